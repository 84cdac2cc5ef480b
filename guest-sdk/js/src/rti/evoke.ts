// Waiting for callbacks, and state transfer.

import type { Callback } from '../callbacks.js';
import * as convert from '../convert.js';
import { decode } from '../decode.js';
import { RtiError } from '../errors.js';
import * as host from '../host.js';
import * as session from '../session.js';

const BATCH = 1024;

/** What arrived while `register` waited for its name. */
const backlog: Callback[] = [];

/**
 * Ends this turn and waits for callbacks. Returns at most `most`, or none once `timeout` milliseconds have passed. The
 * whole array counts as delivered, and a grant is always its last item.
 */
export function evoke({ timeout, most = BATCH }: { timeout?: number; most?: number } = {}): Callback[] {
  if (most !== BATCH) convert.unsigned(most, 'most', 32);
  if (backlog.length) return backlog.splice(0, Math.max(1, most));
  const nanoseconds =
    timeout === undefined ? undefined : BigInt(Math.round(Math.min(Math.max(timeout * 1e6, 0), 2 ** 63)));
  return decode(host.ambassador.evoke(most, nanoseconds));
}

/** Promises to answer the callbacks `giveState` and `takeState`. Call it before the first request for time. */
export function enableStateTransfer(): void {
  host.transfer.enableStateTransfer();
}

/** Answers the callback `giveState` with all that the federate needs to go on from there. */
export function giveState(state: Uint8Array): void {
  host.transfer.giveState(session.wrap(state));
}

export function register(objectClass: number, name: string | undefined, attempt: () => bigint): string {
  let handle;
  try {
    handle = attempt();
  } catch (error) {
    const unreserved = error instanceof RtiError && error.name === 'ObjectInstanceNameNotReserved';
    if (!unreserved || name === undefined || !reserve(name)) throw error;
    handle = attempt();
  }
  const registered: string = name ?? host.support.getObjectInstanceName(handle);
  session.remember(handle, registered, objectClass);
  return registered;
}

/** Whether the answer came before the federate's end. */
function reserve(name: string): boolean {
  host.objects.reserveObjectInstanceName(name);
  for (;;) {
    // One at a time, so that nothing behind the answer counts as delivered.
    for (const callback of decode(host.ambassador.evoke(1, undefined))) {
      if (callback.kind === 'objectInstanceNameReservationSucceeded' && callback.name === name) return true;
      if (callback.kind === 'objectInstanceNameReservationFailed' && callback.name === name) {
        throw new RtiError('ObjectInstanceNameInUse', `the name "${name}" is taken`);
      }
      backlog.push(callback);
      if (callback.kind === 'executionEnded' || callback.kind === 'federateResigned') return false;
    }
  }
}
