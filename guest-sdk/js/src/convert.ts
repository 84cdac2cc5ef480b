// Values, between how a federate has them and how the host has them.

import { RtiError, type RtiErrorName } from './errors.js';
import * as host from './host.js';
import * as names from './names.js';
import type { AttributeRegions, SendOptions, Tag, Time, Values } from './types.js';

const FINAL_INTEGER = 2n ** 63n - 1n;
export const NO_BYTES = new Uint8Array(0);

let integerTime: boolean | undefined;
let bigIntTime = false;

/** Makes the RTI give HLAinteger64Time as `bigint`, for times above 2^53. Call it first. */
export function useBigIntTime(): void {
  bigIntTime = true;
}

export function logicalTime(given: number | bigint, refusal: RtiErrorName = 'InvalidLogicalTime'): host.LogicalTime {
  if (typeof given !== 'number' && typeof given !== 'bigint') {
    throw new TypeError(`a time must be a number, not ${typeof given}`);
  }
  // The host would refuse it too, but the bindings trap on a set sign bit, even that of -0.
  if (given < 0) throw new RtiError(refusal, `${given} is negative`);
  integerTime ??= host.federation.describeExecution().time.tag === 'integer';
  if (!integerTime) return { tag: 'real', val: Math.min(Math.abs(Number(given)), Number.MAX_VALUE) };
  if (given === Infinity) return { tag: 'integer', val: FINAL_INTEGER };
  if (typeof given === 'number' ? !Number.isSafeInteger(given) : BigInt.asIntN(64, given) !== given) {
    throw new RangeError(`the federation uses HLAinteger64Time, and ${given} is not an exact integer of 64 bits`);
  }
  return { tag: 'integer', val: BigInt(given) };
}

export function time({ val }: host.LogicalTime): Time {
  let given: number | bigint = val;
  if (typeof val === 'bigint' && !bigIntTime) {
    given = val === FINAL_INTEGER ? Infinity : Number(val);
    if (given !== Infinity && !Number.isSafeInteger(given)) {
      throw new RangeError(`a number cannot hold the time ${val}; call useBigIntTime() first`);
    }
  }
  return given as Time;
}

export function optionalTime(given: host.LogicalTime | undefined): Time | undefined {
  return given && time(given);
}

export function isFinal(given: number | bigint): boolean {
  return given >= (typeof given === 'bigint' ? FINAL_INTEGER : Number.MAX_VALUE);
}

export function unsigned(value: number | bigint, name: string, bits: number): bigint {
  const whole = typeof value === 'bigint' || Number.isInteger(value) ? BigInt(value) : -1n;
  if (BigInt.asUintN(bits, whole) !== whole) {
    throw new RangeError(`${name} must be an integer from 0 to 2^${bits} - 1, not ${value}`);
  }
  return whole;
}

export function stamp(options: SendOptions): { time: host.LogicalTime; tieBreak: number } | undefined {
  if (typeof options !== 'object') throw new TypeError('the options must be an object, such as { time: 1 }');
  const { time, tieBreak = 0 } = options;
  if (tieBreak !== 0) unsigned(tieBreak, 'tieBreak', 32);
  return time === undefined ? undefined : { time: logicalTime(time), tieBreak };
}

export function tag(given: Tag = NO_BYTES): Uint8Array {
  if (typeof given === 'string') return new TextEncoder().encode(given);
  if (!(given instanceof Uint8Array)) throw new TypeError(`expected a Uint8Array or a string, found ${typeof given}`);
  return given;
}

export function pack(members: names.Members, owner: number, values: Values): [host.Value[], Uint8Array] {
  if (values instanceof Map) throw new TypeError('values must be a plain object, not a Map');
  const spans: host.Value[] = [];
  const parts = Object.entries(values);
  let start = 0;
  for (const [name, value] of parts) {
    if (!(value instanceof Uint8Array)) {
      throw new TypeError(`the value of ${name} must be a Uint8Array, not ${typeof value}; see wasmrti/encoding`);
    }
    spans.push({ handle: members.handle(owner, name), bytes: { start, len: value.length } });
    start += value.length;
  }
  const bytes = new Uint8Array(start);
  for (let index = 0; index < parts.length; index++) bytes.set(parts[index][1], spans[index].bytes.start);
  return [spans, bytes];
}

export function attributeRegions(
  owner: number,
  given: AttributeRegions,
): { attributes: Uint32Array; regions: BigUint64Array }[] {
  return Object.entries(given).map(([attribute, regions]) => ({
    attributes: names.attributes.handles(owner, attribute),
    regions: BigUint64Array.from(regions),
  }));
}
