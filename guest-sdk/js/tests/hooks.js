// Resolves the component's imports to the fake host, with one export for each function of the WIT.

import { camel, functions } from './wit.js';

export function resolve(specifier, context, next) {
  return /^(wasmrti|wasi):/.test(specifier) ? { url: specifier, shortCircuit: true } : next(specifier, context);
}

export function load(url, context, next) {
  if (!/^(wasmrti|wasi):/.test(url)) return next(url, context);
  const names = url.startsWith('wasi:')
    ? ['getArguments', 'getEnvironment', 'exit']
    : functions(/\/(.*)@/.exec(url)[1]).map(({ name }) => camel(name));
  const source = names.map(
    (name) => `export const ${name} = (...given) => globalThis.fakeHost.call('${name}', given);`,
  );
  return { format: 'module', source: source.join('\n'), shortCircuit: true };
}
