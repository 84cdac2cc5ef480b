// What the manifest gives the program.

import { getArguments, getEnvironment } from 'wasi:cli/environment@0.2.0';
import { exit as exitWith } from 'wasi:cli/exit@0.2.0';

/** The manifest's `args`, without the program's name. */
export function args(): string[] {
  return [...getArguments()].slice(1);
}

/** The manifest's `env`, and WASMRTI_NAME, WASMRTI_INDEX and WASMRTI_COUNT. */
export function env(): Record<string, string | undefined> {
  return Object.fromEntries(getEnvironment());
}

/** Ends the federate at once. Any status but 0 fails it. */
export function exit(status = 0): never {
  exitWith({ tag: status === 0 ? 'ok' : 'err', val: undefined });
  throw new Error('the host did not end the federate');
}
