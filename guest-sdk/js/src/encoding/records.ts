// Fixed and variant records. Their values are plain objects.

import { Codec, EncodingError, expected, within, type Reader, type ValueOf, type Writer } from './codec.js';
import { HLAunsignedInteger32BE } from './scalars.js';

type Fields = Record<string, unknown>;
type Member = readonly [name: string, codec: Codec<unknown>];

function padding(boundary: number): Codec<undefined> {
  return new Codec<undefined>(
    1,
    (out) => out.add(0, boundary),
    (from) => void from.take(0, boundary),
  );
}

/** As a field of a record: zeros up to a multiple of 4 bytes. The record's values have no such field. */
export const RPRpaddingTo32Array = padding(4);
/** The same, up to a multiple of 8 bytes. */
export const RPRpaddingTo64Array = padding(8);

function writeField(out: Writer, record: Fields, [name, codec]: Member): void {
  if (typeof record !== 'object' || record === null) throw expected('an object', record);
  try {
    codec.write(out, record[name]);
  } catch (error) {
    throw record[name] === undefined ? new EncodingError('this field is missing', name) : within(error, name);
  }
}

function readField(from: Reader, record: Fields, [name, codec]: Member): void {
  try {
    const value = codec.read(from);
    if (value !== undefined) record[name] = value;
  } catch (error) {
    throw within(error, name);
  }
}

/** The values of a fixed record with these fields. */
export type RecordOf<F> = { [K in keyof F as F[K] extends Codec<undefined> ? never : K]: ValueOf<F[K]> };

/**
 * HLAfixedRecord, with the fields in this order. For a field that is a `lengthlessArray`, `lengths` can work out its
 * count from the fields before it.
 */
export function fixedRecord<F extends Record<string, Codec<unknown>>>(
  fields: F,
  lengths: { [K in keyof F]?: (earlier: RecordOf<F>) => number } = {},
): Codec<RecordOf<F>> {
  const members = Object.entries(fields);
  const counts = new Map(Object.entries(lengths as Record<string, (earlier: Fields) => number>));
  const alignment = Math.max(1, ...members.map(([, codec]) => codec.alignment));
  return new Codec<Fields>(
    alignment,
    (out, record) => {
      out.add(0, alignment);
      for (const member of members) writeField(out, record, member);
      for (const [name, count] of counts) {
        const [stated, found] = [count(record), (record[name] as unknown[]).length];
        if (stated !== found)
          throw new EncodingError(`the fields before it call for ${stated} elements, not ${found}`, name);
      }
    },
    (from) => {
      from.take(0, alignment);
      const record: Fields = {};
      for (const member of members) {
        const count = (from.length = counts.get(member[0])?.(record));
        if (count !== undefined && !(count >= 0))
          throw new EncodingError(`the fields before it call for ${count} elements`, member[0]);
        readField(from, record, member);
      }
      return record;
    },
  ) as Codec<RecordOf<F>>;
}

/** One case of a variant record. */
export interface Alternative {
  /** Absent if the case carries no value. */
  codec?: Codec<unknown>;
  /** The discriminants that choose it. Absent, it is HLAother: all that no other case names. */
  when?: readonly unknown[];
}

/** The values of a variant record: its discriminant, and the one case that this chooses. */
export type VariantOf<Name extends string, Discriminant, Cases> = Record<Name, Discriminant> & {
  [K in keyof Cases]?: Cases[K] extends { codec: Codec<infer T> } ? T : never;
};

/** Finds the case that a record's discriminant chooses, if that carries a value. */
function chooser(
  discriminant: Member,
  alternatives: Record<string, Alternative>,
): (record: Fields) => Member | undefined {
  const chosen = new Map<unknown, Member | undefined>();
  // A bigint codec also takes numbers.
  const key = (value: unknown) =>
    typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  let other: Member | undefined;
  for (const [name, { codec, when }] of Object.entries(alternatives)) {
    if (when) when.forEach((value) => chosen.set(key(value), codec && [name, codec]));
    else other = codec && [name, codec];
  }
  return (record) => {
    const value = key(record[discriminant[0]]);
    return chosen.has(value) ? chosen.get(value) : other;
  };
}

/** HLAvariantRecord. */
export function variantRecord<Name extends string, Discriminant, Cases extends Record<string, Alternative>>(
  discriminant: readonly [name: Name, codec: Codec<Discriminant>],
  alternatives: Cases,
): Codec<VariantOf<Name, Discriminant, Cases>> {
  const choose = chooser(discriminant, alternatives);
  const alignment = Math.max(
    discriminant[1].alignment,
    ...Object.values(alternatives).map(({ codec }) => codec?.alignment ?? 1),
  );
  return new Codec<Fields>(
    alignment,
    (out, record) => {
      out.add(0, alignment);
      writeField(out, record, discriminant);
      const member = choose(record);
      if (!member) return;
      out.add(0, alignment);
      writeField(out, record, member);
    },
    (from) => {
      const record: Fields = {};
      from.take(0, alignment);
      readField(from, record, discriminant);
      const member = choose(record);
      if (member) {
        from.take(0, alignment);
        readField(from, record, member);
      } else {
        from.alignIf(from.padsEmptyVariants, alignment);
      }
      return record;
    },
  ) as Codec<VariantOf<Name, Discriminant, Cases>>;
}

/**
 * HLAextendableVariantRecord and RPRextendedVariantRecord, which state the length of their value. The bytes of a case
 * that is not listed are in the field `HLAother`.
 */
export function extendableVariantRecord<Name extends string, Discriminant, Cases extends Record<string, Alternative>>(
  discriminant: readonly [name: Name, codec: Codec<Discriminant>],
  alternatives: Cases,
): Codec<VariantOf<Name, Discriminant, Cases> & { HLAother?: Uint8Array }> {
  const choose = chooser(discriminant, alternatives);
  return new Codec<Fields>(
    8,
    (out, record) => {
      out.add(0, 8);
      writeField(out, record, discriminant);
      const header = out.add(4, 4);
      const [member, unknown] = [choose(record), record.HLAother];
      if (!member && !(unknown instanceof Uint8Array && unknown.length)) return;
      const start = out.add(0, 8);
      if (member) writeField(out, record, member);
      else out.append(unknown as Uint8Array);
      out.view.setUint32(header, out.length - start);
    },
    (from) => {
      const record: Fields = {};
      from.take(0, 8);
      readField(from, record, discriminant);
      const [member, length] = [choose(record), HLAunsignedInteger32BE.read(from)];
      if (!member && !length) {
        from.alignIf(from.padsEmptyVariants, 8);
        return record;
      }
      const [start, end, outerEnd] = [from.take(length, 8), from.at, from.end];
      if (!member) return { ...record, HLAother: from.bytes.slice(start, end) };
      // What the alternative leaves of its length is padding, or a later edition's fields.
      [from.at, from.end] = [start, end];
      readField(from, record, member);
      [from.at, from.end] = [end, outerEnd];
      return record;
    },
  ) as Codec<VariantOf<Name, Discriminant, Cases>>;
}
