// A fake host, and the compiled SDK on top of it. The type checker compares the SDK's arguments with the WIT.

import { register } from 'node:module';
import { beforeEach } from 'node:test';
import { runInNewContext } from 'node:vm';
import { camel, example, functions } from './wit.js';

const results = new Map(functions().map(({ name, result }) => [camel(name), result]));

/** A copy in another realm, as the real bindings make their values. */
const foreign = runInNewContext(`(function copy(value) {
  if (typeof value !== 'object') return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value);
  if (Array.isArray(value)) return Array.from(value, copy);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, copy(field)]));
})`);

/** Records each call. It answers from `answers`, or with an example, and `evoke` from `batches`. */
export const host = {
  call(name, given) {
    this.calls.push([name, ...given]);
    if (name !== 'evoke') return name in this.answers ? this.answers[name](...given) : example(results.get(name));
    const batch = this.batches.shift() ?? [{ tag: 'execution-ended' }];
    return foreign({ callbacks: typeof batch === 'function' ? batch() : batch, data: example('data') });
  },
  called(name) {
    return this.calls.filter((call) => call[0] === name).map((call) => call.slice(1));
  },
};

export function refusing(kind) {
  return () => {
    throw Object.assign(new Error(), { payload: { kind, message: "the host's words" } });
  };
}

globalThis.fakeHost = host;
register('./hooks.js', import.meta.url);
export const sdk = await import('../dist/index.js');
export const session = await import('../dist/session.js');

beforeEach(() => {
  Object.assign(host, { calls: [], answers: {}, batches: [] });
  session.joined();
});
