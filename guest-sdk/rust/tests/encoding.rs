//! The exact bytes of each encoding, and what becomes of bytes that do not follow it.

use std::fmt::Debug;

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, ErrorKind, InteractionClass, ObjectClass};

fn hex(text: &str) -> Vec<u8> {
    let digits: Vec<u8> = text.chars().filter_map(|c| c.to_digit(16)).map(|digit| digit as u8).collect();
    digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect()
}

/// Padding is in brackets.
#[track_caller]
fn is<E: Encoding<Value: Debug + PartialEq>>(value: E::Value, bytes: &str) {
    assert_eq!(encode::<E>(&value).unwrap(), hex(bytes));
    assert_eq!(decode::<E>(&hex(bytes)).unwrap(), value);
}

#[track_caller]
fn refuses<E: Encoding<Value: Debug>>(bytes: &str, message: &str) {
    let error = decode::<E>(&hex(bytes)).unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::CouldNotDecode, message));
}

#[track_caller]
fn cannot_write<E: Encoding>(value: E::Value, message: &str) {
    let error = encode::<E>(&value).unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::CouldNotEncode, message));
}

#[derive(Debug, PartialEq, Encoding)]
struct Mixed(u8, bool, f64);

#[derive(Debug, PartialEq, Encoding)]
struct Pair(i32, u8);

#[derive(Debug, PartialEq, Encoding)]
struct Named {
    #[hla(with = Ascii)]
    name: String,
    #[hla(with = Le<i16>)]
    number: i16,
}

#[derive(Debug, PartialEq, Encoding)]
#[hla(discriminant = i32)]
enum Number {
    #[hla(when = 1)]
    Short(i16),
    #[hla(when = 2)]
    Double(f64),
    #[hla(when = 3)]
    Nothing,
}

#[test]
fn the_standard_encodings_pad_before_each_item() {
    is::<String>("Hi".into(), "00000002 0048 0069");
    is::<Mixed>(Mixed(1, true, 1.0), "01 [000000] 00000001 3FF0000000000000");
    is::<[Pair; 2]>([Pair(1, 0xAA), Pair(2, 0xBB)], "00000001 AA [000000] 00000002 BB");
    is::<Vec<f64>>(vec![1.0], "00000001 [00000000] 3FF0000000000000");
    is::<Vec<Ascii>>(vec!["a".into(), "bc".into()], "00000002 00000001 61 [000000] 00000002 6263");
    is::<Named>(Named { name: "abc".into(), number: 258 }, "00000003 616263 [00] 0201");
    is::<Number>(Number::Short(7), "00000001 [00000000] 0007");
    is::<f64>(1.5, "3FF8000000000000");
    is::<String>("🌊".into(), "00000002 D83C DF0A");
    is::<Ascii>("ö".into(), "00000001 F6");
    is::<Narrow<i32, 3>>(-2, "FFFFFE");
    is::<[Narrow<u32, 3, true>; 2]>([0x80_0001, 2], "010080 [00] 020000");
}

#[test]
fn padding_counts_from_the_start_of_the_value() {
    let mut bytes = vec![0xFF];
    encode_into::<Mixed>(&Mixed(1, false, 0.0), &mut bytes).unwrap();
    assert_eq!(bytes, hex("FF 01 [000000] 00000000 0000000000000000"));
}

#[test]
fn what_is_absent_is_written_unpadded_and_read_either_way() {
    #[derive(Debug, PartialEq, Encoding)]
    struct Then(Vec<f64>, i32);
    is::<Then>(Then(vec![], 7), "00000000 00000007");
    assert_eq!(decode::<Then>(&hex("00000000 [00000000] 00000007")), Ok(Then(vec![], 7)));
    is::<Number>(Number::Nothing, "00000003");
    assert_eq!(decode::<Number>(&hex("00000003 [00000000]")), Ok(Number::Nothing));
    assert_eq!(decode::<Pair>(&hex("00000001 AA [000000]")), Ok(Pair(1, 0xAA)));
}

#[derive(Clone, Copy, Debug, PartialEq, Encoding)]
#[hla(repr = u8)]
enum Shape {
    Point,
    #[hla(value = 5 | 9)]
    Line,
    Ring,
    #[hla(other)]
    Unlisted(u8),
}

#[test]
fn enumerators_count_as_rust_does() {
    #[derive(Debug, PartialEq, Encoding)]
    enum Sign {
        Minus = -1,
        Zero,
    }
    is::<[Sign; 2]>([Sign::Minus, Sign::Zero], "FFFFFFFF 00000000");
    refuses::<Sign>("00000001", "Sign has no case for 1");
    is::<[Shape; 4]>([Shape::Point, Shape::Line, Shape::Ring, Shape::Unlisted(7)], "00 05 06 07");
    assert_eq!(decode::<Shape>(&[9]), Ok(Shape::Line));
}

#[derive(Debug, PartialEq, Encoding)]
#[hla(discriminant = Shape, extendable)]
enum Geometry {
    Point(i16),
    #[hla(other)]
    Other(Shape),
}

#[test]
fn an_extendable_variant_skips_what_it_does_not_know() {
    is::<Geometry>(Geometry::Point(7), "00 [000000] 00000002 0007");
    is::<Geometry>(Geometry::Other(Shape::Ring), "06 [000000] 00000000");
    let later_edition = hex("07 [000000] 00000003 AABBCC [0000000000] 00 [000000] 00000004 0007 DDEE");
    assert_eq!(decode::<[Geometry; 2]>(&later_edition), Ok([Geometry::Other(Shape::Unlisted(7)), Geometry::Point(7)]));
    refuses::<Geometry>("00 [000000] 00000001 0007", "the bytes end after 9, but this needs 10");
    cannot_write::<Geometry>(Geometry::Other(Shape::Point), "Geometry has a case of its own for Point");
}

#[derive(Debug, PartialEq, Encoding)]
struct Harmonics {
    order: u8,
    #[hla(with = Lengthless<i16>, length = order * order + 1)]
    terms: Vec<i16>,
    #[hla(with = Flag<u8>)]
    exact: bool,
    #[hla(with = PaddingTo64)]
    padding: (),
}

#[test]
fn the_rpr_encodings() {
    #[derive(Debug, PartialEq, Encoding)]
    struct Marking(#[hla(with = NullTerminatedAscii)] String, #[hla(with = PaddingTo32)] ());
    is::<Marking>(Marking("tank".into(), ()), "74616E6B 00 [000000]");
    is::<NullTerminated<u16>>(vec![1, 2], "0001 0002 0000");
    is::<Lengthless<Pair>>(vec![Pair(1, 2), Pair(3, 4)], "00000001 02 [000000] 00000003 04");
    is::<Harmonics>(Harmonics { order: 1, terms: vec![3, 4], exact: true, padding: () }, "01 [00] 0003 0004 01 [00]");
}

#[test]
fn a_value_that_would_be_misread_is_not_written() {
    let short = Harmonics { order: 2, terms: vec![3], exact: true, padding: () };
    cannot_write::<Harmonics>(short, "terms: the fields before it call for 5 elements, not 1");
    cannot_write::<NullTerminatedAscii>("a\0b".into(), "a null-terminated array cannot hold a zero");
    cannot_write::<NullTerminated<u8>>(vec![1, 0], "a null-terminated array cannot hold a zero");
    cannot_write::<Ascii>("€".into(), "the character '€' does not fit in an HLAASCIIchar");
    cannot_write::<Narrow<u32, 3>>(1 << 24, "16777216 does not fit in 3 bytes");
}

#[test]
fn bad_bytes_are_refused_with_the_field_at_fault() {
    refuses::<Named>("00000003 616263 00 02", "number: the bytes end after 9, but this needs 10");
    refuses::<i16>("0001 00", "the value ends after 2 bytes, but there are 3");
    refuses::<bool>("00000002", "2 is neither false nor true");
    refuses::<String>("00000001 D83C", "the text is not UTF-16");
    refuses::<NullTerminatedAscii>("6162", "the bytes end before the terminating zero");
    refuses::<Number>("00000009", "Number has no case for 9");
}

#[test]
fn a_sender_cannot_exhaust_memory_or_the_stack() {
    #[derive(Debug, Encoding)]
    #[hla(boundary = 4)]
    struct Tree(#[allow(dead_code)] Vec<Tree>);
    refuses::<Vec<[f64; 0]>>("FFFFFFFF", "4294967295 elements are too many for these bytes");
    refuses::<Lengthless<[u8; 0]>>("00", "1 elements are too many for these bytes");
    let error = decode::<Tree>(&hex(&"00000001".repeat(100_000))).unwrap_err();
    assert!(error.message().ends_with("the value nests more than 128 deep"));
}

#[test]
fn a_class_passes_through_serde_with_absent_values_absent() {
    #[derive(Debug, PartialEq, ObjectClass)]
    #[hla(serde)]
    struct Buoy {
        depth: Option<f32>,
        #[hla(with = Ascii)]
        r#type: Option<String>,
    }
    #[derive(Debug, PartialEq, InteractionClass)]
    #[hla(serde)]
    struct Sounding {
        water_depth: f32,
    }
    let buoy = Buoy { depth: None, r#type: Some("bell".into()) };
    let bytes = postcard::to_allocvec(&buoy).unwrap();
    assert_eq!(postcard::from_bytes(&bytes), Ok(buoy));
    assert!(postcard::from_bytes::<Sounding>(&bytes).is_err());
}
