// The HLA encodings, and the five of the RPR FOM. Each codec has `encode(value)` and `decode(bytes)`.

export * from './arrays.js';
export { EncodingError, recursive, type Codec, type ValueOf } from './codec.js';
export * from './records.js';
export * from './scalars.js';
