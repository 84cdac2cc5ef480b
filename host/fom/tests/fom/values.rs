//! A model with every encoding, and seeded random values of any model's data types. The generators' tests use them too.

use std::sync::LazyLock;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Map, Value, json};
use wasmrti_fom::{Array, DataType, Encoding, Model, Number};

use crate::build::*;

pub const VARIABLE: &str = "HLAvariableArray";

pub static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let noted = "<fixedRecordData><name>Harmonic</name>\
        <field><name>Order</name><dataType>HLAoctet</dataType></field>\
        <field notes='other length'><name>Terms</name><dataType>Shorts</dataType></field>\
        <field><name>Last</name><dataType>HLAoctet</dataType></field></fixedRecordData>";
    let rows = [
        record("Mixed", "a:HLAoctet b:HLAboolean c:HLAfloat64BE"),
        record("Pair", "n:HLAinteger32BE o:HLAoctet"),
        array("TwoPairs", "Pair", "2", "HLAfixedArray"),
        array("Doubles", "HLAfloat64BE", "Dynamic", VARIABLE),
        array("Strings", "HLAASCIIstring", "Dynamic", VARIABLE),
        record("Labelled", "s:HLAASCIIstring n:HLAinteger16LE"),
        enumerated("Size", "HLAinteger32BE", "Short:1 Long:2 None:3 Later:4"),
        variant("Number", "Size", "HLAvariantRecord", "Short:s:HLAinteger16BE Long:l:HLAfloat64BE None:NA:NA"),
        record("OctetDouble", "a:HLAoctet b:HLAfloat64BE"),
        array("ThreeShorts", "HLAinteger16BE", "3", "HLAfixedArray"),
        record("ShortShort", "a:HLAinteger16BE b:HLAinteger16BE"),
        record("Outer", "r:ShortShort c:HLAinteger16BE"),
        record("OctetShort", "a:HLAoctet b:HLAinteger16BE"),
        record("Offset", "o:HLAoctet r:OctetShort"),
        array("Matrix", "HLAoctet", "2,2", "HLAfixedArray"),
        array("Few", "HLAoctet", "[1..2]", VARIABLE),
        array("Callsign", "HLAASCIIchar", "4", "HLAfixedArray"),
        array("Marking", "HLAoctet", "4", "HLAfixedArray"),
        row("simpleData", "name=Name representation=HLAunicodeString", ""),
        row("basicData", "name=Int24 size=24 endian=Little encoding=signed", ""),
        array("Int24s", "Int24", "2", "HLAfixedArray"),
        enumerated("Rank", "HLAoctet", "A:0 B:5 C:2 D:3,4 E:-1"),
        variant("Ranked", "Rank", "HLAvariantRecord", "[A..C],E:low:HLAoctet HLAother:Kind:HLAinteger16BE"),
        variant("ByNumber", "HLAinteger16BE", "HLAvariantRecord", "[-2..2]:near:HLAoctet"),
        variant("Open", "Rank", "HLAextendableVariantRecord", "A:s:HLAinteger16BE B:rest:Shorts"),
        record("OpenThen", "v:Open o:HLAoctet"),
        variant("Extended", "Size", "RPRextendedVariantRecord", "Long:l:HLAfloat64BE"),
        record("Indexed", "i:HLAinteger32BE v:Extended"),
        array("Shorts", "HLAinteger16BE", "Dynamic", "RPRlengthlessArray"),
        array("Pairs", "Pair", "Dynamic", "RPRlengthlessArray"),
        array("Id", "HLAASCIIchar", "Dynamic", "RPRnullTerminatedArray"),
        array("Ids", "Id", "Dynamic", VARIABLE),
        array("Codes", "HLAinteger16BE", "Dynamic", "RPRnullTerminatedArray"),
        array("To32", "HLAoctet", "Dynamic", "RPRpaddingTo32Array"),
        array("To64", "HLAoctet", "Dynamic", "RPRpaddingTo64Array"),
        record("Padded", "a:HLAopaqueData p:To32 b:HLAoctet q:To64"),
        noted.to_owned(),
        record("DoublesThen", "d:Doubles n:HLAinteger32BE"),
        record("NumberThen", "v:Number o:HLAoctet"),
        record("Twice", "Pad:HLAoctet Pad:HLAoctet"),
        record("Tree", "weight:HLAfloat64BE children:Trees"),
        array("Trees", "Tree", "Dynamic", VARIABLE),
    ];
    let note = "<notes><note><label>length</label>\
        <semantics>RPRlengthlessArrayLength=Order*Order+2*Order+1</semantics></note></notes>";
    Model::new(&[module("values.xml", &(data_types(&rows) + note))]).unwrap()
});

pub struct Values<'a> {
    model: &'a Model,
    random: TestRng,
    depth: usize,
}

impl<'a> Values<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, random: TestRng::deterministic_rng(RngAlgorithm::XorShift), depth: 0 }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    /// `None` for padding.
    pub fn of(&mut self, name: &str, length: Option<usize>) -> Option<Value> {
        self.depth += 1;
        let value = match self.model.data_type(name).unwrap() {
            _ if name == "HLAASCIIchar" => Some(json!(['a', '~', 'é'][self.below(3)])),
            _ if name == "HLAunicodeChar" => Some(json!(['a', 'é', '語'][self.below(3)])),
            DataType::Basic(basic) => {
                let (bits, shift) = (self.random.next_u64(), 64 - basic.bits);
                Some(match basic.number {
                    Number::Signed => json!(bits as i64 >> shift),
                    // Never zero, which would end a null-terminated array.
                    Number::Unsigned => json!((bits >> shift).max(1)),
                    Number::Float if basic.bits == 32 => json!(f64::from(bits as i16) / 10.0),
                    Number::Float => json!(bits as i64 as f64 / 1e7),
                })
            }
            DataType::Simple { representation } | DataType::Reference { representation, .. } => {
                self.of(representation, length)
            }
            DataType::Enumerated(table) => {
                let enumerator = &table.enumerators[self.below(table.enumerators.len())];
                Some(self.as_decoded(name, &enumerator.name))
            }
            DataType::Array(array) => self.array(array, length),
            DataType::FixedRecord(record) => {
                let mut fields = Map::new();
                for (field, place) in record.fields.iter().zip(1..) {
                    // Every field that a length is worked out from is 1.
                    let mut lengths = record.fields.iter().filter_map(|field| field.length.as_deref());
                    let counts = lengths.any(|length| length.split(['*', '+']).any(|word| word == field.name));
                    let product = |term: &str| term.split('*').map(|word| word.parse().unwrap_or(1)).product::<usize>();
                    let length = field.length.as_ref().map(|length| length.split('+').map(product).sum());
                    let value = if counts { Some(json!(1)) } else { self.of(&field.data_type, length) };
                    let repeated = fields.contains_key(&field.name);
                    let key = if repeated { format!("{}_{place}", field.name) } else { field.name.clone() };
                    fields.extend(value.map(|value| (key, value)));
                }
                Some(fields.into())
            }
            DataType::VariantRecord(variant) => {
                let Some(DataType::Enumerated(table)) = self.model.data_type(&variant.discriminant_type) else {
                    self.depth -= 1;
                    return Some(json!({&variant.discriminant: 100}));
                };
                let enumerator = &table.enumerators[self.below(table.enumerators.len())].name;
                let mut fields = Map::new();
                fields.insert(variant.discriminant.clone(), self.as_decoded(&variant.discriminant_type, enumerator));
                if let Some(chosen) = variant.alternative(table, enumerator)
                    && let Some(data_type) = &chosen.data_type
                {
                    let suffix = if chosen.name == variant.discriminant { "_2" } else { "" };
                    fields.extend(self.of(data_type, None).map(|value| (format!("{}{suffix}", chosen.name), value)));
                }
                Some(fields.into())
            }
        };
        self.depth -= 1;
        value
    }

    /// A boolean, or the first of several names for one value.
    fn as_decoded(&self, data_type: &str, enumerator: &str) -> Value {
        let Some(DataType::Enumerated(table)) = self.model.data_type(data_type) else { unreachable!() };
        let value = table.enumerators.iter().find(|e| e.name == enumerator).unwrap().values[0];
        match data_type {
            "HLAboolean" | "RPRboolean" => json!(value == 1),
            _ => json!(table.enumerators.iter().find(|e| e.values[0] == value).unwrap().name),
        }
    }

    fn array(&mut self, array: &Array, length: Option<usize>) -> Option<Value> {
        if matches!(array.encoding, Encoding::RprPaddingTo32Array | Encoding::RprPaddingTo64Array) {
            return None;
        }
        let more = if self.depth < 8 { self.below(4) } else { 0 };
        let count = length.unwrap_or((array.cardinality.min as usize + more).min(array.cardinality.max as usize));
        let elements: Vec<Value> = (0..count).filter_map(|_| self.of(&array.element, None)).collect();
        Some(match array.element.as_str() {
            "HLAASCIIchar" | "HLAunicodeChar" => elements.iter().filter_map(Value::as_str).collect::<String>().into(),
            _ => elements.into(),
        })
    }
}
