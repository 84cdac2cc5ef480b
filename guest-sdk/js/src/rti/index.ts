// The RTI ambassador: one function for each service, by the standard's name. Classes, attributes, parameters,
// dimensions, federates and object instances are all given by name. A refused call throws `RtiError`.

export * from './declaration.js';
export * from './federation.js';
export * from './objects.js';
export * from './ownership.js';
export * from './regions.js';
export * from './support.js';
export * from './time.js';
export { enableStateTransfer, evoke, giveState } from './evoke.js';
