// The component's imports. The SDK's own checks add their exact types, which are generated from the WIT.

declare module 'wasmrti:hla/*';
declare module 'wasi:cli/*';
