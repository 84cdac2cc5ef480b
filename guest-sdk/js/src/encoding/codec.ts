// What all encodings share.

const MAX_DEPTH = 50;

/** A value does not fit its encoding, or bytes do not hold such a value. */
export class EncodingError extends Error {
  override readonly name = 'EncodingError';

  constructor(
    readonly problem: string,
    /** The place in the value, such as `cargo[2].tonnes`. */
    readonly path = '',
  ) {
    super(path ? `${path}: ${problem}` : problem);
  }
}

/** The same problem, seen from one level further out. */
export function within(error: unknown, step: string): unknown {
  if (!(error instanceof EncodingError)) return error;
  return new EncodingError(error.problem, step + (/^[^[]/.test(error.path) ? '.' : '') + error.path);
}

export function expected(what: string, found: unknown): EncodingError {
  let shown = typeof found === 'object' && found !== null ? 'an object' : String(found);
  if (typeof found === 'string' || typeof found === 'bigint') shown = `the ${typeof found} ${shown}`;
  return new EncodingError(`expected ${what}, found ${shown}`);
}

export function aligned(at: number, boundary: number): number {
  return at + (-at & (boundary - 1));
}

export class Writer {
  bytes = new Uint8Array(32);
  view = new DataView(this.bytes.buffer);
  length = 0;

  /** Pads to `boundary`, adds `count` zeros and returns where those start. It may replace `bytes` and `view`. */
  add(count: number, boundary = 1): number {
    const start = aligned(this.length, boundary);
    this.length = start + count;
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      [this.bytes, this.view] = [larger, new DataView(larger.buffer)];
    }
    return start;
  }

  append(bytes: Uint8Array): void {
    const start = this.add(bytes.length);
    this.bytes.set(bytes, start);
  }
}

export class Reader {
  readonly view: DataView;
  at = 0;
  end: number;
  depth = 0;
  ambiguous = false;
  /** What a record's earlier fields say of the length of the array that is read next. */
  length: number | undefined;

  constructor(
    readonly bytes: Uint8Array,
    readonly padsEmptyArrays = false,
    readonly padsEmptyVariants = false,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.end = bytes.length;
  }

  /** Skips padding up to `boundary`, then `count` bytes, and returns where those start. */
  take(count: number, boundary = 1): number {
    const start = aligned(this.at, boundary);
    if (start + count > this.end)
      throw new EncodingError(`the bytes end after ${this.end}, but this needs ${start + count}`);
    this.at = start + count;
    return start;
  }

  /** Encoders disagree on whether padding goes before something that is absent. */
  alignIf(padded: boolean, boundary: number): void {
    this.ambiguous ||= this.at % boundary !== 0;
    if (padded) this.take(0, boundary);
  }
}

const DIALECTS = [
  [false, true],
  [true, false],
  [true, true],
] as const;

/** Turns values of one HLA data type into bytes and back. */
export class Codec<T> {
  /** The octet boundary: 1, 2, 4 or 8. */
  readonly alignment: number;
  private readonly layout: { write(out: Writer, value: T): void; read(from: Reader): T };

  constructor(alignment: number, write: (out: Writer, value: T) => void, read: (from: Reader) => T) {
    this.alignment = alignment;
    this.layout = { write, read };
  }

  /** The bytes of `value`. */
  encode(value: T): Uint8Array {
    const out = new Writer();
    this.write(out, value);
    return out.bytes.slice(0, out.length);
  }

  /** The value that `bytes` hold, with nothing after it but padding. */
  decode(bytes: Uint8Array): T {
    if (!(bytes instanceof Uint8Array)) throw expected('a Uint8Array', bytes);
    const first = new Reader(bytes);
    const value = this.attempt(first);
    if (!(value instanceof EncodingError) && first.at === bytes.length) return value;
    for (const dialect of first.ambiguous ? DIALECTS : []) {
      const other = new Reader(bytes, dialect[0], dialect[1]);
      const found = this.attempt(other);
      if (!(found instanceof EncodingError) && other.at === bytes.length) return found;
    }
    if (value instanceof EncodingError) throw value;
    // Some encoders also pad a value's end, as a C compiler pads a struct.
    if (aligned(first.at, this.alignment) === bytes.length && !bytes.subarray(first.at).some(Boolean)) return value;
    throw new EncodingError(`the value ends after ${first.at} bytes, but there are ${bytes.length}`);
  }

  /** Appends padding up to the alignment, and the value. @internal */
  write(out: Writer, value: T): void {
    this.layout.write(out, value);
  }

  /** Skips the padding, and reads the value. @internal */
  read(from: Reader): T {
    return this.layout.read(from);
  }

  private attempt(from: Reader): T | EncodingError {
    try {
      return this.read(from);
    } catch (error) {
      if (error instanceof EncodingError) return error;
      throw error;
    }
  }
}

/** The type of a codec's values. */
export type ValueOf<C> = C extends Codec<infer T> ? T : never;

/** Stands for a codec inside its own definition. */
export function recursive<T>(codec: () => Codec<T>, alignment: number): Codec<T> {
  return new Codec<T>(
    alignment,
    (out, value) => codec().write(out, value),
    (from) => {
      if (from.depth === MAX_DEPTH)
        throw new EncodingError(`the value is nested deeper than the limit of ${MAX_DEPTH} levels`);
      from.depth++;
      const value = codec().read(from);
      from.depth--;
      return value;
    },
  );
}
