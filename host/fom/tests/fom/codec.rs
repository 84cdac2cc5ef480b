//! Values and their bytes. Padding stands in brackets.

use serde_json::{Value, json};

use crate::build::*;
use crate::values::{MODEL, VARIABLE};

#[track_caller]
fn both_ways(data_type: &str, value: Value, bytes: &str) {
    assert_eq!(MODEL.encode(data_type, &value), Ok(hex(bytes)), "{data_type}");
    assert_eq!(MODEL.decode(data_type, &hex(bytes)), Ok(value), "{data_type}");
}

#[test]
fn standard_encodings() {
    both_ways("HLAunicodeString", json!("Hi"), "00000002 0048 0069");
    both_ways("Mixed", json!({"a": 1, "b": true, "c": 1.0}), "01 [000000] 00000001 3FF0000000000000");
    both_ways("TwoPairs", json!([{"n": 1, "o": 0xAA}, {"n": 2, "o": 0xBB}]), "00000001 AA [000000] 00000002 BB");
    both_ways("Doubles", json!([1.0]), "00000001 [00000000] 3FF0000000000000");
    both_ways("Strings", json!(["a", "bc"]), "00000002 00000001 61 [000000] 00000002 6263");
    both_ways("Labelled", json!({"s": "abc", "n": 258}), "00000003 616263 [00] 0201");
    both_ways("Number", json!({"Kind": "Short", "s": 7}), "00000001 [00000000] 0007");
    both_ways("HLAfloat64Time", json!(1.5), "3FF8000000000000");
}

#[test]
fn each_part_is_aligned_by_its_own_type_and_fixed_arrays_have_no_count() {
    both_ways("OctetDouble", json!({"a": 1, "b": 2.0}), "01 [00000000000000] 4000000000000000");
    both_ways("ThreeShorts", json!([1, 2, -1]), "0001 0002 FFFF");
    both_ways("Outer", json!({"r": {"a": 1, "b": 2}, "c": 3}), "0001 0002 0003");
    both_ways("Offset", json!({"o": 1, "r": {"a": 2, "b": 3}}), "01 [00] 02 [00] 0003");
    both_ways("Matrix", json!([1, 2, 3, 4]), "01020304");
    both_ways("Int24s", json!([-2, 0x010203]), "FEFFFF [00] 030201");
    both_ways("HLAtoken", json!([]), "");
    both_ways("Twice", json!({"Pad": 1, "Pad_2": 2}), "0102");
    both_ways("Trees", json!([{"weight": 0.0, "children": []}]), "00000001 [00000000] 0000000000000000 00000000");
    assert_eq!(
        ["HLAoctet", "Offset", "Strings", "Trees"].map(|name| MODEL.octet_boundary(name).unwrap()),
        [1, 2, 4, 8]
    );
}

#[test]
fn numbers_are_exact() {
    both_ways("HLAinteger64BE", json!(i64::MIN), "8000000000000000");
    both_ways("HLAunsignedInteger64LE", json!(u64::MAX - 1), "FEFFFFFFFFFFFFFF");
    both_ways("HLAoctetPairBE", json!(65535), "FFFF");
    both_ways("HLAfloat32BE", json!(0.1), "3DCCCCCD");
    both_ways("HLAfloat32LE", json!("-Infinity"), "000080FF");
    both_ways("HLAfloat32BE", json!("NaN"), "7FC00000");
    both_ways("HLAfloat64BE", json!(-0.0), "8000000000000000");
    // The one float whose shortest digits round to its neighbour when they pass through a double.
    let odd = hex("15AE43FD");
    assert_eq!(MODEL.encode("HLAfloat32BE", &MODEL.decode("HLAfloat32BE", &odd).unwrap()), Ok(odd));
    assert_eq!(MODEL.encode("HLAinteger16BE", &json!(2.0)), Ok(hex("0002")));
    assert_eq!(MODEL.encode("HLAinteger64BE", &json!("9007199254740993")), Ok(hex("0020000000000001")));
}

#[test]
fn text() {
    both_ways("Name", json!("é𝄞"), "00000003 00E9 D834 DD1E");
    both_ways("HLAunicodeString", json!([0x41, 0xD834]), "00000002 0041 D834");
    both_ways("HLAASCIIstring", json!("é"), "00000001 E9");
    both_ways("HLAASCIIchar", json!("7"), "37");
    both_ways("Callsign", json!("AB"), "41420000");
    both_ways("HLAopaqueData", json!([0, 255]), "00000002 00FF");
    assert_eq!(MODEL.encode("Marking", &json!("Aé")), Ok(hex("41C3A900")));
}

#[test]
fn enumerations_and_variants() {
    both_ways("Rank", json!("D"), "03");
    both_ways("Rank", json!(4), "04");
    both_ways("Rank", json!("E"), "FF");
    both_ways("HLAboolean", json!(2), "00000002");
    assert_eq!(MODEL.encode("HLAboolean", &json!("HLAtrue")), Ok(hex("00000001")));
    both_ways("Ranked", json!({"Kind": "B", "low": 9}), "05 [00] 09");
    both_ways("Ranked", json!({"Kind": "E", "low": 9}), "FF [00] 09");
    both_ways("Ranked", json!({"Kind": "D", "Kind_2": 9}), "03 [00] 0009");
    both_ways("Ranked", json!({"Kind": 77, "Kind_2": 9}), "4D [00] 0009");
    both_ways("ByNumber", json!({"Kind": -1, "near": 9}), "FFFF 09");
    both_ways("ByNumber", json!({"Kind": 3}), "0003");
    both_ways("Number", json!({"Kind": "None"}), "00000003");
    both_ways("Number", json!({"Kind": "Later"}), "00000004");
}

#[test]
fn an_extendable_variant_can_be_passed_over() {
    both_ways("Open", json!({"Kind": "A", "s": 7}), "00 [000000] 00000002 0007");
    both_ways("Open", json!({"Kind": "C"}), "02 [000000] 00000000");
    both_ways("OpenThen", json!({"v": {"Kind": "B", "rest": [1, 2]}, "o": 9}), "05 [000000] 00000004 00010002 09");
    both_ways("OpenThen", json!({"v": {"Kind": 8, "HLAother": [1, 2, 3]}, "o": 9}), "08 [000000] 00000003 010203 09");
    let longer = MODEL.decode("OpenThen", &hex("00 [000000] 00000004 0007 ABCD 09"));
    assert_eq!(longer, Ok(json!({"v": {"Kind": "A", "s": 7}, "o": 9})));
}

#[test]
fn rpr_encodings() {
    both_ways("Shorts", json!([1, 2]), "0001 0002");
    both_ways("Shorts", json!([]), "");
    both_ways("Pairs", json!([{"n": 1, "o": 2}, {"n": 3, "o": 4}]), "00000001 02 [000000] 00000003 04");
    both_ways("Harmonic", json!({"Order": 1, "Terms": [1, 2, 3, 4], "Last": 9}), "01 [00] 0001000200030004 09");
    both_ways("Ids", json!(["ab", "", "c"]), "00000003 616200 00 6300");
    both_ways("Codes", json!([256, 1]), "0100 0001 0000");
    both_ways("Padded", json!({"a": [1], "b": 2}), "00000001 01 [000000] 02 [00000000000000]");
    let value = json!({"i": 1, "v": {"Kind": "Long", "l": 1.0}});
    both_ways("Indexed", value, "00000001 [00000000] 00000002 00000008 3FF0000000000000");
}

#[test]
fn other_encoders_padding_is_read() {
    both_ways("Doubles", json!([]), "00000000");
    both_ways("DoublesThen", json!({"d": [], "n": 5}), "00000000 00000005");
    both_ways("NumberThen", json!({"v": {"Kind": "None"}, "o": 5}), "00000003 05");
    for (data_type, bytes, value) in [
        ("Doubles", "00000000 [00000000]", json!([])),
        ("DoublesThen", "00000000 [00000000] 00000005", json!({"d": [], "n": 5})),
        ("Number", "00000003 [00000000]", json!({"Kind": "None"})),
        ("NumberThen", "00000003 [00000000] 05", json!({"v": {"Kind": "None"}, "o": 5})),
        ("Pair", "00000001 02 [000000]", json!({"n": 1, "o": 2})),
        ("Pairs", "00000001 02 [000000]", json!([{"n": 1, "o": 2}])),
        ("Few", "00000000", json!([])),
    ] {
        assert_eq!(MODEL.decode(data_type, &hex(bytes)), Ok(value), "{data_type}");
    }
}

#[test]
fn a_bad_value_is_named_by_its_path() {
    for (data_type, value, error) in [
        (
            "TwoPairs",
            json!([{"n": 1, "o": 2}, {"n": 1, "o": 256}]),
            "TwoPairs[1].o: expected an integer from 0 to 255, found 256",
        ),
        ("Pair", json!({"n": 1.5, "o": 2}), "Pair.n: expected an integer from -2147483648 to 2147483647, found 1.5"),
        ("Pair", json!({"n": 1}), "Pair.o: this field is missing"),
        ("Pair", json!([1, 2]), "Pair: expected an object, found an array"),
        ("Tree", json!({"wieght": 1}), "Tree: there is no field \"wieght\" here; did you mean \"weight\"?"),
        ("Number", json!({"Kind": "Lnog"}), "Number.Kind: there is no enumerator \"Lnog\"; did you mean \"Long\"?"),
        ("Number", json!({"Kind": "None", "s": 1}), "Number: there is no field \"s\" here; the fields are [Kind]"),
        ("Number", json!({"Kind": "Long"}), "Number.l: this field is missing"),
        ("Few", json!([1, 2, 3]), "Few: the cardinality is [1..2], but there are 3 elements"),
        ("Callsign", json!("ABCDE"), "Callsign: the cardinality is 4, but there are 5 elements"),
        ("Ids", json!(["a\0"]), "Ids[0][1]: a null-terminated array cannot hold a zero"),
        ("Codes", json!([0]), "Codes[0]: a null-terminated array cannot hold a zero"),
        ("Id", json!("€"), "Id: the character '€' does not fit in an HLAASCIIchar"),
        ("Name", json!(5), "Name: expected a string, found 5"),
        ("HLAfloat32BE", json!(1e39), "HLAfloat32BE: expected a number that fits a 32-bit float, found 1e+39"),
        ("Rank", json!("\x1b[2J"), "Rank: there is no enumerator \"\\u{1b}[2J\""),
        ("Doubels", json!([]), "Doubels: no module defines this data type; did you mean \"Doubles\"?"),
        (
            "Harmonic",
            json!({"Order": 0, "Terms": [], "Last": 0}),
            "Harmonic.Terms: the fields before it call for 1 elements, not 0",
        ),
    ] {
        assert_eq!(MODEL.encode(data_type, &value).unwrap_err().to_string(), error);
    }
}

#[test]
fn bad_bytes_are_named_by_their_path() {
    for (data_type, bytes, error) in [
        ("Mixed", "01 000000 00000001 3FF0", "Mixed.c: the bytes end after 10, but this needs 16"),
        ("Doubles", "FFFFFFFF", "Doubles[0]: the bytes end after 4, but this needs 8"),
        ("Name", "7FFFFFFF", "Name: the bytes end after 4, but this needs 4294967298"),
        ("Pair", "00000001 02 000001", "Pair: the value ends after 5 bytes, but there are 8"),
        ("HLAinteger32BE", "0000000100000000", "HLAinteger32BE: the value ends after 4 bytes, but there are 8"),
        ("Shorts", "0001 02", "Shorts[1]: the bytes end after 3, but this needs 4"),
        ("Id", "6162", "Id: the bytes end before the terminating zero"),
        ("OpenThen", "00 000000 00000001 0007", "OpenThen.v.s: the bytes end after 9, but this needs 10"),
    ] {
        assert_eq!(MODEL.decode(data_type, &hex(bytes)).unwrap_err().to_string(), error);
    }
}

#[test]
fn hostile_types_and_counts_are_bounded() {
    let mut rows = vec![
        array("Tokens", "HLAtoken", "Dynamic", VARIABLE),
        array("Endless", "HLAtoken", "Dynamic", "RPRlengthlessArray"),
        array("Huge", "HLAASCIIchar", "4000000000", "HLAfixedArray"),
        record("Itself", "again:Itself"),
        row("simpleData", "name=Loop representation=Loop", ""),
        array("Prose", "HLAoctet", "2", "see_the_manual"),
        record("Holder", "a:HLAoctet p:Prose"),
        record("Lacking", "a:Absent"),
        record("Doubling0", ""),
    ];
    rows.extend((1..60).map(|n| record(&format!("Doubling{n}"), &format!("a:Doubling{0} b:Doubling{0}", n - 1))));
    let model = types(&rows);
    for (data_type, bytes, message) in [
        ("Tokens", "7FFFFFFF", "too many parts"),
        ("Endless", "00", "too many parts"),
        ("Doubling59", "", "too many parts"),
        ("Itself", "", "deeper than the limit of 100"),
        ("Loop", "", "leads back to itself"),
        ("Holder", "000000", "Prose has the encoding \"see_the_manual\""),
        ("Lacking", "", "no module defines the data type \"Absent\""),
    ] {
        let error = model.decode(data_type, &hex(bytes)).unwrap_err();
        assert!(error.message.contains(message), "{error}");
    }
    assert!(model.encode("Huge", &json!("")).unwrap_err().message.contains("16 MiB"));
}
