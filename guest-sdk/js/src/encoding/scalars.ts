// Numbers and characters. Integers of more than 32 bits are `bigint`.

import { Codec, expected } from './codec.js';

interface Layout {
  signed: boolean;
  littleEndian?: boolean;
}

/** An integer of 1 to 4 bytes. */
export function integer(size: number, { signed, littleEndian = false }: Layout): Codec<number> {
  const boundary = size === 3 ? 4 : size;
  const low = signed ? -(2 ** (8 * size - 1)) : 0;
  const high = low + 2 ** (8 * size) - 1;
  return new Codec<number>(
    boundary,
    (out, value) => {
      if (!Number.isInteger(value) || value < low || value > high)
        throw expected(`an integer from ${low} to ${high}`, value);
      const start = out.add(size, boundary);
      for (let byte = 0; byte < size; byte++)
        out.bytes[start + (littleEndian ? byte : size - 1 - byte)] = value >> (8 * byte);
    },
    (from) => {
      const start = from.take(size, boundary);
      let value = 0;
      for (let byte = 0; byte < size; byte++)
        value = value * 256 + from.bytes[start + (littleEndian ? size - 1 - byte : byte)];
      return value > high ? value - 2 ** (8 * size) : value;
    },
  );
}

/** An integer of 5 to 8 bytes. */
export function bigInteger(size: number, { signed, littleEndian = false }: Layout): Codec<bigint> {
  const wrapped = (value: bigint) => (signed ? BigInt.asIntN(8 * size, value) : BigInt.asUintN(8 * size, value));
  const scratch = new Uint8Array(8);
  const view = new DataView(scratch.buffer);
  const used = littleEndian ? scratch.subarray(0, size) : scratch.subarray(8 - size);
  return new Codec<bigint>(
    8,
    (out, given) => {
      const value = Number.isSafeInteger(given) ? BigInt(given) : given;
      if (typeof value !== 'bigint' || wrapped(value) !== value) {
        throw expected(`${signed ? 'a signed' : 'an unsigned'} bigint of ${8 * size} bits`, given);
      }
      view.setBigUint64(0, value, littleEndian);
      out.add(0, 8);
      out.append(used);
    },
    (from) => {
      used.set(from.bytes.subarray(from.take(size, 8), from.at));
      return wrapped(view.getBigUint64(0, littleEndian));
    },
  );
}

function float(size: 4 | 8, littleEndian: boolean): Codec<number> {
  return new Codec<number>(
    size,
    (out, value) => {
      if (typeof value !== 'number' || (size === 4 && Number.isFinite(value) && !Number.isFinite(Math.fround(value)))) {
        throw expected(`a number that fits ${8 * size} bits`, value);
      }
      const start = out.add(size, size);
      if (size === 4) out.view.setFloat32(start, value, littleEndian);
      else out.view.setFloat64(start, value, littleEndian);
    },
    (from) => {
      const start = from.take(size, size);
      return size === 4 ? from.view.getFloat32(start, littleEndian) : from.view.getFloat64(start, littleEndian);
    },
  );
}

function character(size: 1 | 2): Codec<string> {
  const unit = integer(size, { signed: false });
  return new Codec<string>(
    size,
    (out, value) => {
      if (typeof value !== 'string' || value.length !== 1 || value.charCodeAt(0) >> (8 * size)) {
        throw expected(`one character of ${8 * size} bits`, value);
      }
      unit.write(out, value.charCodeAt(0));
    },
    (from) => String.fromCharCode(unit.read(from)),
  );
}

/** False as 0 and true as 1. */
export function boolean(representation: Codec<number>): Codec<boolean> {
  return new Codec<boolean>(
    representation.alignment,
    (out, value) => {
      if (typeof value !== 'boolean') throw expected('true or false', value);
      representation.write(out, Number(value));
    },
    (from) => representation.read(from) !== 0,
  );
}

export const HLAinteger16BE = integer(2, { signed: true });
export const HLAinteger16LE = integer(2, { signed: true, littleEndian: true });
export const HLAinteger32BE = integer(4, { signed: true });
export const HLAinteger32LE = integer(4, { signed: true, littleEndian: true });
export const HLAinteger64BE = bigInteger(8, { signed: true });
export const HLAinteger64LE = bigInteger(8, { signed: true, littleEndian: true });
export const HLAunsignedInteger16BE = integer(2, { signed: false });
export const HLAunsignedInteger16LE = integer(2, { signed: false, littleEndian: true });
export const HLAunsignedInteger32BE = integer(4, { signed: false });
export const HLAunsignedInteger32LE = integer(4, { signed: false, littleEndian: true });
export const HLAunsignedInteger64BE = bigInteger(8, { signed: false });
export const HLAunsignedInteger64LE = bigInteger(8, { signed: false, littleEndian: true });
export const HLAfloat32BE = float(4, false);
export const HLAfloat32LE = float(4, true);
export const HLAfloat64BE = float(8, false);
export const HLAfloat64LE = float(8, true);
export const HLAoctet = integer(1, { signed: false });
export const HLAbyte = HLAoctet;
export const HLAoctetPairBE = HLAunsignedInteger16BE;
export const HLAoctetPairLE = HLAunsignedInteger16LE;
export const HLAASCIIchar = character(1);
export const HLAunicodeChar = character(2);
export const HLAboolean = boolean(HLAinteger32BE);
export const HLAfloat64Time = HLAfloat64BE;
export const HLAinteger64Time = HLAinteger64BE;
