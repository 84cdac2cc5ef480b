//! Seeded random values of every data type survive encoding and decoding.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Map, Value, json};
use wasmrti_fom::{Array, DataType, Encoding, Model, Number};

struct Values<'a> {
    model: &'a Model,
    random: TestRng,
    depth: usize,
}

impl Values<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    /// `None` for padding.
    fn of(&mut self, name: &str, length: Option<usize>) -> Option<Value> {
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

/// Returns the number of data types.
pub fn every_type_survives(model: &Model, rounds: usize) -> usize {
    let mut values = Values { model, random: TestRng::deterministic_rng(RngAlgorithm::XorShift), depth: 0 };
    for (name, _) in model.data_types() {
        for _ in 0..rounds {
            let value = values.of(name, None).unwrap_or_default();
            let mut bytes = model.encode(name, &value).unwrap_or_else(|error| panic!("{error}: {value}"));
            assert_eq!(model.decode(name, &bytes).as_ref(), Ok(&value), "{name}: {bytes:02x?}");
            // Damaged bytes are refused, or read as a value that is stable from then on.
            bytes.truncate(bytes.len().saturating_sub(values.below(2)));
            if !bytes.is_empty() {
                let at = values.below(bytes.len());
                bytes[at] ^= 1 << values.below(8);
            }
            if let Ok(other) = model.decode(name, &bytes)
                && let Ok(again) = model.encode(name, &other)
            {
                assert_eq!(model.decode(name, &again), Ok(other), "{name}: {bytes:02x?}");
            }
        }
    }
    model.data_types().count()
}

#[test]
fn the_standard_types_and_every_encoding() {
    assert!(every_type_survives(&crate::codec::MODEL, 100) > 120);
}

#[test]
fn the_written_fdd_reads_as_the_same_types() {
    let fdd = wasmrti_fom::Module::parse("fdd", crate::codec::MODEL.to_xml().as_bytes()).unwrap();
    assert!(Model::new(&[fdd]).unwrap().data_types().eq(crate::codec::MODEL.data_types()));
}
