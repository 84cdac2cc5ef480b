// Write HLA federates for wasmrti in JavaScript or TypeScript.

export type * from './callbacks.js';
export { useBigIntTime } from './convert.js';
export * from './errors.js';
export { Federate, type AdvanceOptions, type RunOptions } from './federate.js';
export { InteractionClass, ObjectClass } from './model.js';
export { args, env, exit } from './program.js';
export * as rti from './rti/index.js';
export type * from './types.js';
