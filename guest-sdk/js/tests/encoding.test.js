// Values and their bytes. Padding stands in brackets.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as hla from '../dist/encoding/index.js';

const { fixedRecord: record, HLAoctet: octet } = hla;
const unhex = (text) => Uint8Array.from(Buffer.from(text.replace(/[[\] ]/g, ''), 'hex'));

const CASES = { short: { codec: hla.HLAinteger16BE, when: [1] }, long: { codec: hla.HLAfloat64BE, when: [2] } };
const NUMBER = hla.variantRecord(['kind', hla.HLAinteger32BE], CASES);
const OPEN = hla.extendableVariantRecord(['kind', octet], CASES);
const DOUBLES = hla.variableArray(hla.HLAfloat64BE);
const SHORTS = hla.lengthlessArray(hla.HLAinteger16BE);
const COUNTED = record({ n: octet, s: SHORTS, z: octet }, { s: ({ n }) => n });
const NAME = hla.nullTerminatedArray(hla.HLAASCIIchar).asText();
const NESTED = hla.variableArray(hla.recursive(() => NESTED, 4));
const PAIR = record({ n: hla.HLAinteger32BE, o: octet });

test('both ways', () => {
  for (const [codec, value, text] of [
    [hla.HLAunicodeString, 'Hi', '00000002 0048 0069'],
    [
      record({ a: octet, b: hla.HLAboolean, c: hla.HLAfloat64BE }),
      { a: 1, b: true, c: 1 },
      '01 [000000] 00000001 3FF0000000000000',
    ],
    [
      hla.fixedArray(PAIR, 2),
      [
        { n: 1, o: 0xaa },
        { n: 2, o: 0xbb },
      ],
      '00000001 AA [000000] 00000002 BB',
    ],
    [DOUBLES, [1], '00000001 [00000000] 3FF0000000000000'],
    [hla.variableArray(hla.HLAASCIIstring), ['a', 'bc'], '00000002 00000001 61 [000000] 00000002 6263'],
    [record({ s: hla.HLAASCIIstring, n: hla.HLAinteger16LE }), { s: 'abc', n: 258 }, '00000003 616263 [00] 0201'],
    [NUMBER, { kind: 1, short: 7 }, '00000001 [00000000] 0007'],
    [hla.HLAfloat64Time, 1.5, '3FF8000000000000'],
    [hla.HLAinteger64LE, -2n, 'FEFFFFFFFFFFFFFF'],
    [hla.HLAunsignedInteger32BE, 2 ** 32 - 2, 'FFFFFFFE'],
    [hla.HLAunicodeString, '\ufeff🌊', '00000003 FEFF D83C DF0A'],
    [hla.HLAopaqueData, new Uint8Array(100).fill(1), `00000064 ${'01'.repeat(100)}`],
    [hla.fixedArray(hla.HLAASCIIchar, 4).asText(), 'é', 'E9000000'],
    [DOUBLES, [], '00000000'],
    [NUMBER, { kind: 3 }, '00000003'],
    [NESTED, [[], [[]]], '00000002 00000000 00000001 00000000'],
    [NAME, 'ab', '6162 00'],
    [hla.nullTerminatedArray(hla.HLAinteger16BE), [256, 1], '0100 0001 0000'],
    [SHORTS, [1, 2], '0001 0002'],
    [COUNTED, { n: 1, s: [5], z: 9 }, '01 [00] 0005 09'],
    [
      record({ a: octet, p: hla.RPRpaddingTo32Array, b: octet, q: hla.RPRpaddingTo64Array }),
      { a: 1, b: 2 },
      '01 [000000] 02 [000000]',
    ],
    [OPEN, { kind: 1, short: 7 }, '01 [000000] 00000002 0007'],
    [OPEN, { kind: 9, HLAother: Uint8Array.of(0xab) }, '09 [000000] 00000001 AB'],
  ]) {
    assert.deepEqual(codec.encode(value), unhex(text));
    assert.deepEqual(codec.decode(unhex(`FF ${text}`).subarray(1)), value);
  }
});

test('what other encoders write', () => {
  for (const [codec, value, text] of [
    [DOUBLES, [], '00000000 [00000000]'],
    [record({ d: DOUBLES, n: hla.HLAinteger32BE }), { d: [], n: 5 }, '00000000 [00000000] 00000005'],
    [record({ v: NUMBER, o: octet }), { v: { kind: 3 }, o: 5 }, '00000003 [00000000] 05'],
    [PAIR, { n: 1, o: 2 }, '00000001 02 [000000]'],
    [record({ v: OPEN, o: octet }), { v: { kind: 1, short: 7 }, o: 5 }, '01 [000000] 00000003 0007 FF 05'],
  ]) {
    assert.deepEqual(codec.decode(unhex(text)), value);
  }
});

test('values that do not fit', () => {
  for (const [codec, value, message] of [
    [hla.variableArray(PAIR), [{ n: 1, o: 256 }], /^\[0\]\.o: expected an integer from 0 to 255/],
    [hla.HLAinteger16BE, 1.5, /from -32768 to 32767, found 1.5/],
    [hla.HLAinteger64BE, 2n ** 63n, /a signed bigint of 64 bits/],
    [hla.HLAfloat32BE, 1e300, /fits 32 bits/],
    [hla.HLAASCIIstring, '🌊', /one character of 8 bits/],
    [hla.fixedArray(octet, 2), [1], /expected 2 elements, found 1/],
    [NUMBER, { kind: 2, short: 1 }, /long: this field is missing/],
    [NAME, 'a\0b', /cannot hold a zero/],
    [COUNTED, { n: 2, s: [5], z: 9 }, /s: the fields before it call for 2 elements/],
  ]) {
    assert.throws(() => codec.encode(value), { name: 'EncodingError', message });
  }
});

test('bytes that hold no value', () => {
  for (const [codec, text, message] of [
    [hla.HLAinteger32BE, '0000', /the bytes end after 2/],
    [hla.HLAinteger32BE, '0000000000', /ends after 4 bytes, but there are 5/],
    [DOUBLES, 'FFFFFFFF', /the bytes end/],
    [hla.variableArray(record({})), '7FFFFFFF', /too many elements/],
    [NESTED, '00000001'.repeat(1000), /nested deeper/],
    [NAME, '6162', /before the terminating zero/],
  ]) {
    assert.throws(() => codec.decode(unhex(text)), { name: 'EncodingError', message });
  }
  assert.throws(() => octet.decode(undefined), /expected a Uint8Array, found undefined/);
});
