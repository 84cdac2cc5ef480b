// Makes a module behave as an ordinary program. The component is a snapshot of the engine after this file has run, so
// the SDK is loaded once for all federates. The program's own modules run at each start.

import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { args, env, exit } from '../src/index.js';
import { random } from '../src/random.js';

/** Frames that only pass calls on. */
const HIDDEN = /^wasmrti\/(componentize\/|src\/(errors|host|loops|federate|encoding\/codec)\.ts)/;
const MOST_FRAMES = 50;

/** An error as Node.js would print it, with the places in the program's own files. */
function describe(error: unknown, depth = 0): string {
  if (!(error instanceof Error)) return `Uncaught ${String(error)}`;
  const map = new TraceMap(globalThis.wasmrtiSourceMap);
  const lines = [`${error.name}: ${error.message}`];
  for (const [, name, line, column] of `${error.stack}`.matchAll(/^(.*)@[^@\n]*\bbundle\.js:(\d+):(\d+)$/gm)) {
    const place = originalPositionFor(map, { line: Number(line), column: Math.max(0, Number(column) - 1) });
    if (place.source === null || HIDDEN.test(place.source) || lines.length > MOST_FRAMES) continue;
    const where = `${place.source}:${place.line}:${place.column + 1}`;
    const named = /^[\w$.#]+$/.test(name) && !/\.[cm]?[jt]s$/.test(name);
    lines.push(named ? `    at ${name} (${where})` : `    at ${where}`);
  }
  if (error.cause !== undefined && depth < 10) lines.push(`Caused by: ${describe(error.cause, depth + 1)}`);
  return lines.join('\n');
}

function fail(error: unknown): void {
  console.error(describe(error));
  exit(1);
}

// The engine forgets a rejection that nobody handles. The bundler turns async functions into calls of `Promise`, so
// this class sees them all.
const NativePromise = Promise;
const rejections = new Map<object, unknown>();
const handled = new WeakSet<object>();
let observing = false;

class WatchedPromise<T> extends NativePromise<T> {
  constructor(executor: (resolve: (value: T | PromiseLike<T>) => void, reject: (error: unknown) => void) => void) {
    super(executor);
    if (observing) return;
    observing = true;
    super.then(undefined, (error) => handled.has(this) || rejections.set(this, error));
    observing = false;
  }

  override then<A = T, B = never>(
    onFulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    onRejected?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    handled.add(this);
    rejections.delete(this);
    return super.then(onFulfilled, onRejected);
  }

  static [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof NativePromise;
  }
}

// A program lasts as long as it has timers, and an error in one is uncaught.
type Callback = (...values: unknown[]) => void;
const engine = { setTimeout, setInterval, clearTimeout };
const timers = new Set<unknown>();
let finish: (() => void) | undefined;

/** Runs once the promise jobs that are due have. */
function settle(): void {
  engine.setTimeout(() => {
    rejections.forEach(fail);
    if (timers.size === 0) finish?.();
  }, 0);
}

function timer(kind: 'setTimeout' | 'setInterval') {
  return (callback: Callback, delay = 0, ...values: unknown[]) => {
    const id = engine[kind](() => {
      if (kind === 'setTimeout') timers.delete(id);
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

function clear(id: number): void {
  if (timers.delete(id)) engine.clearTimeout(id);
}

Object.assign(globalThis, {
  Promise: WatchedPromise,
  setTimeout: timer('setTimeout'),
  setInterval: timer('setInterval'),
  clearTimeout: clear,
  clearInterval: clear,
});
Math.random = random;

export const run = {
  run(): Promise<void> {
    // For libraries that expect Node.js.
    Object.assign(globalThis, { process: { argv: ['wasmrti', 'main.js', ...args()], env: env(), exit } });
    return new NativePromise((resolve) => {
      import('wasmrti-program').then(() => {
        finish = resolve;
        settle();
      }, fail);
    });
  },
};
