// Makes a module behave as an ordinary program. The component is a snapshot of the engine after this file has run, so
// the SDK is loaded once for all federates. The program's own modules run at each start.

import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { args, env, exit } from 'wasmrti';
import { random } from '../src/random.ts';

/** Frames that only pass calls on. */
const HIDDEN = /^wasmrti\/(componentize\/|src\/(host|loops|federate)\.ts)/;

/** An error as Node.js would print it, with the places in the program's own files. */
function describe(error, depth = 0) {
  if (!(error instanceof Error)) return `Uncaught ${typeof error === 'object' ? JSON.stringify(error) : String(error)}`;
  const map = new TraceMap(globalThis.wasmrtiSourceMap);
  const lines = [`${error.name}: ${error.message}`];
  for (const [, name, line, column] of `${error.stack}`.matchAll(/^(.*)@[^@\n]*\bbundle\.js:(\d+):(\d+)$/gm)) {
    const place = originalPositionFor(map, { line: Number(line), column: Math.max(0, column - 1) });
    if (place.source === null || HIDDEN.test(place.source)) continue;
    const where = `${place.source}:${place.line}:${place.column + 1}`;
    lines.push(
      /^[\w$.#]+$/.test(name) && !/\.[cm]?[jt]s$/.test(name) ? `    at ${name} (${where})` : `    at ${where}`,
    );
  }
  if (error.cause !== undefined && depth < 10) lines.push(`Caused by: ${describe(error.cause, depth + 1)}`);
  return lines.join('\n');
}

function fail(error) {
  console.error(describe(error));
  exit(1);
}

// The engine forgets a rejection that nobody handles. The bundler turns async functions into calls of `Promise`, so
// this class sees them all.
const NativePromise = Promise;
const rejections = new Map();
const handled = new WeakSet();
let observing = false;

globalThis.Promise = class Promise extends NativePromise {
  constructor(executor) {
    super(executor);
    if (observing) return;
    observing = true;
    super.then(undefined, (error) => handled.has(this) || rejections.set(this, error));
    observing = false;
  }

  then(onFulfilled, onRejected) {
    handled.add(this);
    rejections.delete(this);
    return super.then(onFulfilled, onRejected);
  }

  static [Symbol.hasInstance](value) {
    return value instanceof NativePromise;
  }
};

// A program lasts as long as it has timers, and an error in one is uncaught.
const timers = new Set();
const { setTimeout: later, clearTimeout: cancel } = globalThis;
let finish;

/** Runs once the promise jobs that are due have. */
function settle() {
  later(() => {
    rejections.forEach(fail);
    if (timers.size === 0) finish?.();
  }, 0);
}

for (const [name, repeats] of [
  ['setTimeout', false],
  ['setInterval', true],
]) {
  const set = globalThis[name];
  globalThis[name] = (callback, delay = 0, ...values) => {
    const id = set(() => {
      if (!repeats) timers.delete(id);
      try {
        callback(...values);
      } catch (error) {
        fail(error);
      }
      settle();
    }, delay);
    timers.add(id);
    return id;
  };
}

globalThis.clearTimeout = globalThis.clearInterval = (id) => {
  if (timers.delete(id)) cancel(id);
};

Math.random = random;

export const run = {
  run() {
    // For libraries that expect Node.js.
    globalThis.process = { argv: ['wasmrti', 'main.js', ...args()], env: env(), exit };
    return new NativePromise((resolve) => {
      import('wasmrti-program').then(() => {
        finish = resolve;
        settle();
      }, fail);
    });
  },
};
