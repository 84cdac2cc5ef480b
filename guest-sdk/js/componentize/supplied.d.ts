// What build.js supplies to launcher.ts.

declare module '@jridgewell/trace-mapping';
declare module 'wasmrti-program';

// eslint-disable-next-line no-var -- only a `var` is a property of `globalThis`
declare var wasmrtiSourceMap: string;
