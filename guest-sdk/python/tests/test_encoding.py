"""Values and their bytes. Padding stands in brackets."""

import enum
import pickle
import re

import pytest

from wasmrti import encoding as hla


def record(**fields):
    return hla.fixed_record(dict, fields)


def unhex(text):
    return bytes.fromhex(re.sub(r"[][ ]", "", text))


class Size(hla.Enumeration):
    SHORT = 1


CASES = [hla.Alternative("short", hla.HLAinteger16BE, [1]), hla.Alternative("long", hla.HLAfloat64BE, [2])]
NUMBER = hla.variant_record(dict, ("kind", hla.HLAinteger32BE), CASES)
OPEN = hla.extendable_variant_record(dict, ("kind", hla.HLAoctet), CASES, "unknown")
DOUBLES = hla.variable_array(hla.HLAfloat64BE)
SHORTS = hla.lengthless_array(hla.HLAinteger16BE)
COUNTED = hla.fixed_record(dict, {"n": hla.HLAoctet, "s": SHORTS, "z": hla.HLAoctet}, {"s": lambda found: found["n"]})
NAME = hla.null_terminated_array(hla.HLAASCIIchar).as_text()
NESTED = hla.variable_array(hla.recursive(lambda: NESTED, 4))

EXAMPLES = [
    (hla.HLAunicodeString, "Hi", "00000002 0048 0069"),
    (
        record(a=hla.HLAoctet, b=hla.HLAboolean, c=hla.HLAfloat64BE),
        {"a": 1, "b": True, "c": 1.0},
        "01 [000000] 00000001 3FF0000000000000",
    ),
    (
        hla.fixed_array(record(n=hla.HLAinteger32BE, o=hla.HLAoctet), 2),
        [{"n": 1, "o": 0xAA}, {"n": 2, "o": 0xBB}],
        "00000001 AA [000000] 00000002 BB",
    ),
    (DOUBLES, [1.0], "00000001 [00000000] 3FF0000000000000"),
    (hla.variable_array(hla.HLAASCIIstring), ["a", "bc"], "00000002 00000001 61 [000000] 00000002 6263"),
    (record(s=hla.HLAASCIIstring, n=hla.HLAinteger16LE), {"s": "abc", "n": 258}, "00000003 616263 [00] 0201"),
    (NUMBER, {"kind": 1, "short": 7}, "00000001 [00000000] 0007"),
    (hla.HLAfloat64Time, 1.5, "3FF8000000000000"),
    (hla.HLAinteger64LE, -2, "FEFFFFFFFFFFFFFF"),
    (hla.HLAunicodeString, "\ufeff🌊", "00000003 FEFF D83C DF0A"),
    (hla.HLAopaqueData, b"\0\1", "00000002 0001"),
    (hla.fixed_array(hla.HLAASCIIchar, 4).as_text(), "é", "E9000000"),
    (DOUBLES, [], "00000000"),
    (NUMBER, {"kind": 3}, "00000003"),
    (NESTED, [[], [[]]], "00000002 00000000 00000001 00000000"),
    (NAME, "ab", "6162 00"),
    (hla.null_terminated_array(hla.HLAinteger16BE), [256, 1], "0100 0001 0000"),
    (SHORTS, [1, 2], "0001 0002"),
    (COUNTED, {"n": 1, "s": [5], "z": 9}, "01 [00] 0005 09"),
    (
        record(a=hla.HLAoctet, p=hla.RPRpaddingTo32Array, b=hla.HLAoctet, q=hla.RPRpaddingTo64Array),
        {"a": 1, "b": 2},
        "01 [000000] 02 [000000]",
    ),
    (OPEN, {"kind": 1, "short": 7}, "01 [000000] 00000002 0007"),
    (OPEN, {"kind": 9, "unknown": b"\xab"}, "09 [000000] 00000001 AB"),
]


@pytest.mark.parametrize(("codec", "value", "text"), EXAMPLES)
def test_both_ways(codec, value, text):
    assert codec.encode(value) == unhex(text)
    assert codec.decode(unhex(text)) == value


@pytest.mark.parametrize(
    ("codec", "value", "text"),
    [
        (DOUBLES, [], "00000000 [00000000]"),
        (record(d=DOUBLES, n=hla.HLAinteger32BE), {"d": [], "n": 5}, "00000000 [00000000] 00000005"),
        (record(v=NUMBER, o=hla.HLAoctet), {"v": {"kind": 3}, "o": 5}, "00000003 [00000000] 05"),
        (record(n=hla.HLAinteger32BE, o=hla.HLAoctet), {"n": 1, "o": 2}, "00000001 02 [000000]"),
        (record(v=OPEN, o=hla.HLAoctet), {"v": {"kind": 1, "short": 7}, "o": 5}, "01 [000000] 00000003 0007 FF 05"),
    ],
)
def test_what_other_encoders_write(codec, value, text):
    assert codec.decode(unhex(text)) == value


@pytest.mark.parametrize(
    ("codec", "value", "words"),
    [
        (
            hla.variable_array(record(o=hla.HLAoctet)),
            [{"o": 1}, {"o": 256}],
            "[1].o: expected an integer from 0 to 255",
        ),
        (hla.HLAinteger16BE, 1.5, "from -32768 to 32767, found 1.5"),
        (hla.HLAfloat32BE, 1e300, "fits 32 bits"),
        (hla.HLAASCIIstring, "🌊", "does not fit in an HLAASCIIchar"),
        (hla.fixed_array(hla.HLAoctet, 2), [1], "expected 2 elements, found 1"),
        (NUMBER, {"kind": 2, "short": 1}, "long: this field is missing"),
        (NAME, "a\0b", "cannot hold a zero"),
        (COUNTED, {"n": 2, "s": [5], "z": 9}, "s: the fields before it call for 2 elements"),
    ],
)
def test_values_that_do_not_fit(codec, value, words):
    with pytest.raises(hla.EncodingError, match=re.escape(words)):
        codec.encode(value)


@pytest.mark.parametrize(
    ("codec", "text", "words"),
    [
        (hla.HLAinteger32BE, "0000", "the bytes end after 2"),
        (hla.HLAinteger32BE, "0000000000", "ends after 4 bytes, but there are 5"),
        (DOUBLES, "FFFFFFFF", "the bytes end"),
        (hla.variable_array(record()), "7FFFFFFF", "too many elements"),
        (NESTED, "00000001" * 1000, "nested deeper"),
        (NAME, "6162", "before the terminating zero"),
        (hla.enumerated(enum.IntEnum("Strict", "A"), hla.HLAoctet), "05", "not a valid Strict"),
    ],
)
def test_bytes_that_hold_no_value(codec, text, words):
    with pytest.raises(hla.EncodingError, match=words):
        codec.decode(unhex(text))


def test_an_enumeration_keeps_values_that_have_no_name():
    codec = hla.enumerated(Size, hla.HLAoctet)
    assert codec.decode(b"\1") is Size.SHORT
    unnamed = pickle.loads(pickle.dumps(codec.decode(b"\7")))
    assert (type(unnamed), codec.encode(unnamed)) == (Size, b"\7")
