// Arrays and strings.

import { aligned, Codec, EncodingError, expected, within, type Reader, type Writer } from './codec.js';
import { HLAASCIIchar, HLAoctet, HLAunicodeChar, HLAunsignedInteger32BE } from './scalars.js';

const DYNAMIC = 2 ** 31 - 1;
/** Elements of no size would otherwise turn a four-byte count into gigabytes. */
const MOST_EMPTY_ELEMENTS = 1 << 16;

type End = 'fixed' | 'counted' | 'terminated' | 'unmarked';

/** What stands before and after an array's elements. */
class Frame {
  readonly alignment: number;

  constructor(
    readonly unit: number,
    readonly end: End,
    readonly least: number,
    private readonly most: number,
  ) {
    this.alignment = Math.max(unit, end === 'counted' ? 4 : 1);
  }

  write(out: Writer, count: number, elements: () => void): void {
    const { least, most } = this;
    if (count < least || count > most) throw expected(`${least}${least === most ? '' : ` to ${most}`} elements`, count);
    const start = out.add(0, this.alignment);
    if (this.end === 'counted') HLAunsignedInteger32BE.write(out, count);
    elements();
    if (this.end !== 'terminated') return;
    if (this.countToZero(out.bytes, start, out.length) !== undefined) {
      throw new EncodingError('a null-terminated array cannot hold a zero');
    }
    out.add(this.unit);
  }

  read<T>(from: Reader, elements: (count: number | undefined) => T): T {
    let count = this.end === 'fixed' ? this.least : from.length;
    from.length = undefined;
    from.take(0, this.alignment);
    if (this.end === 'counted') {
      count = HLAunsignedInteger32BE.read(from);
      if (count === 0) from.alignIf(from.padsEmptyArrays, this.unit);
    } else if (this.end === 'terminated') {
      count = this.countToZero(from.bytes, from.at, from.end);
      if (count === undefined) throw new EncodingError('the bytes end before the terminating zero');
    }
    const value = elements(count);
    if (this.end === 'terminated') from.take(this.unit);
    return value;
  }

  private countToZero(bytes: Uint8Array, start: number, end: number): number | undefined {
    for (let at = start; at + this.unit <= end; at += this.unit) {
      if (bytes[at] === 0 && !bytes.subarray(at, at + this.unit).some(Boolean)) return (at - start) / this.unit;
    }
    return undefined;
  }
}

function readElements<T>(from: Reader, element: Codec<T>, count: number | undefined): T[] {
  const elements: T[] = [];
  const most = from.end - from.at + MOST_EMPTY_ELEMENTS;
  try {
    while (count === undefined ? aligned(from.at, element.alignment) < from.end : elements.length < count) {
      if (elements.length === most) throw new EncodingError('the array has too many elements to decode');
      elements.push(element.read(from));
    }
  } catch (error) {
    throw within(error, `[${elements.length}]`);
  }
  return elements;
}

function writeElements<T>(out: Writer, element: Codec<T>, elements: ArrayLike<T>): void {
  let index = 0;
  try {
    for (; index < elements.length; index++) element.write(out, elements[index]);
  } catch (error) {
    throw within(error, `[${index}]`);
  }
}

/** An array of elements. `asText` and `asBytes` give the same layout a handier type. */
class ArrayCodec<T> extends Codec<T[]> {
  private readonly frame: Frame;

  constructor(
    private readonly element: Codec<T>,
    end: End,
    least: number,
    most: number,
  ) {
    const frame = new Frame(element.alignment, end, least, most);
    super(
      frame.alignment,
      (out, value) => {
        if (typeof value?.length !== 'number') throw expected('an array', value);
        frame.write(out, value.length, () => writeElements(out, element, value));
      },
      (from) => frame.read(from, (count) => readElements(from, element, count)),
    );
    this.frame = frame;
  }

  /** For an array of characters. A fixed one is filled up with zeros, which decoding drops. */
  asText(this: ArrayCodec<string>): Codec<string> {
    const { frame, element } = this;
    if (element !== HLAASCIIchar && element !== HLAunicodeChar) {
      throw new TypeError('only an array of HLAASCIIchar or HLAunicodeChar is text');
    }
    const fixed = frame.end === 'fixed';
    return new Codec<string>(
      frame.alignment,
      (out, value) => {
        if (typeof value !== 'string') throw expected('a string', value);
        const text = fixed ? value.padEnd(frame.least, '\0') : value;
        frame.write(out, text.length, () => writeElements(out, element, text));
      },
      (from) => {
        const characters = this.read(from);
        while (fixed && characters.at(-1) === '\0') characters.pop();
        return characters.join('');
      },
    );
  }

  /** For an array of octets. */
  asBytes(this: ArrayCodec<number>): Codec<Uint8Array> {
    const { frame } = this;
    if (frame.unit !== 1) throw new TypeError('only an array of octets is bytes');
    return new Codec<Uint8Array>(
      frame.alignment,
      (out, value) => {
        if (!(value instanceof Uint8Array)) throw expected('a Uint8Array', value);
        frame.write(out, value.length, () => out.append(value));
      },
      (from) => frame.read(from, (count) => from.bytes.slice(from.take(count ?? from.end - from.at), from.at)),
    );
  }
}

export type { ArrayCodec };

/** HLAfixedArray: exactly `count` elements. */
export function fixedArray<T>(element: Codec<T>, count: number): ArrayCodec<T> {
  return new ArrayCodec(element, 'fixed', count, count);
}

/** HLAvariableArray: a count, then the elements. */
export function variableArray<T>(element: Codec<T>, least = 0, most = DYNAMIC): ArrayCodec<T> {
  return new ArrayCodec(element, 'counted', least, most);
}

/** RPRlengthlessArray: elements up to the end of the bytes, or as many as the `lengths` of its record say. */
export function lengthlessArray<T>(element: Codec<T>, least = 0, most = DYNAMIC): ArrayCodec<T> {
  return new ArrayCodec(element, 'unmarked', least, most);
}

/** RPRnullTerminatedArray: characters or numbers, then a zero. */
export function nullTerminatedArray<T>(element: Codec<T>, least = 0, most = DYNAMIC): ArrayCodec<T> {
  return new ArrayCodec(element, 'terminated', least, most);
}

export const HLAASCIIstring = variableArray(HLAASCIIchar).asText();
export const HLAunicodeString = variableArray(HLAunicodeChar).asText();
export const HLAopaqueData = variableArray(HLAoctet).asBytes();
/** The bytes as they are, for a value with no known encoding. */
export const raw = lengthlessArray(HLAoctet).asBytes();
