//! Random values of a model's data types: as the host's JSON, and as the words that Rust's `Debug` must show.

use serde_json::{Map, Value, json};
use wasmrti_fom::{Array, DataType, Encoding, Enumerated, FixedRecord, Model, Number, VariantRecord};

pub struct Cases<'a> {
    model: &'a Model,
    state: u64,
    depth: u32,
    words: Vec<String>,
}

/// Whether the words stand in `debug` in this order, apart from case and punctuation.
pub fn shows(debug: &str, words: &[String]) -> bool {
    let mut shown = debug.split(|c: char| !c.is_alphanumeric() && !"_.-".contains(c)).map(plain);
    // A repeated name gets a suffix.
    let matches = |word: &str, it: &str| it == word || (word.contains(char::is_alphabetic) && it.starts_with(word));
    words.iter().all(|word| shown.any(|it| matches(word, &it)))
}

fn plain(word: &str) -> String {
    if word.parse::<f64>().is_ok() {
        return word.to_lowercase();
    }
    word.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

impl<'a> Cases<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, state: 1, depth: 0, words: Vec::new() }
    }

    pub fn next(&mut self, data_type: &str) -> (Value, Vec<String>) {
        (self.value(data_type, None), std::mem::take(&mut self.words))
    }

    fn below(&mut self, count: u64) -> u64 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state ^ self.state >> 29) % count
    }

    fn shown(&mut self, value: Value) -> Value {
        self.words.push(value.to_string());
        value
    }

    /// Of two names for one value, a decoder gives the first.
    fn enumerator<'t>(&mut self, table: &'t Enumerated) -> &'t str {
        let chosen = &table.enumerators[self.below(table.enumerators.len() as u64) as usize];
        &table.enumerators.iter().find(|it| it.values.contains(&chosen.values[0])).unwrap().name
    }

    /// The definition behind all aliases, and whether one of them is a character.
    fn resolve(&self, name: &str) -> (&'a DataType, bool) {
        match self.model.data_type(name).unwrap() {
            DataType::Simple { representation } | DataType::Reference { representation, .. } => {
                let (found, character) = self.resolve(representation);
                (found, character || name == "HLAASCIIchar" || name == "HLAunicodeChar")
            }
            found => (found, false),
        }
    }

    fn value(&mut self, name: &str, length: Option<u64>) -> Value {
        self.depth += 1;
        let value = match self.resolve(name).0 {
            DataType::Basic(basic) => {
                let unused = 64 - basic.bits;
                let bits = (self.below(u64::MAX) | 1) << unused;
                self.shown(match basic.number {
                    Number::Float => json!((bits as i64 >> 50) as f64 + 0.5),
                    Number::Signed => json!(bits as i64 >> unused),
                    Number::Unsigned => json!(bits >> unused),
                })
            }
            DataType::Enumerated(table) if table.enumerators.is_empty() => self.shown(json!(1)),
            DataType::Enumerated(table) => {
                let name = self.enumerator(table);
                let word = if matches!(name, "HLAtrue" | "HLAfalse") { &name[3..] } else { name };
                self.words.push(plain(&format!("_{word}")));
                json!(name)
            }
            DataType::Array(array) => self.array(array, length),
            DataType::FixedRecord(record) => self.record(record),
            DataType::VariantRecord(variant) => self.variant(variant),
            _ => unreachable!("aliases are resolved"),
        };
        self.depth -= 1;
        value
    }

    fn array(&mut self, array: &Array, length: Option<u64>) -> Value {
        let (min, max) = (u64::from(array.cardinality.min), u64::from(array.cardinality.max));
        let count = length.unwrap_or_else(|| if self.depth > 6 { min } else { max.min(min + self.below(4)) });
        match array.encoding {
            Encoding::RprPaddingTo32Array | Encoding::RprPaddingTo64Array => Value::Null,
            Encoding::VariableArray | Encoding::RprNullTerminatedArray if self.resolve(&array.element).1 => {
                let text: String = (0..count).map(|_| char::from(b'a' + self.below(26) as u8)).collect();
                self.words.push(text.clone());
                json!(text)
            }
            _ => (0..count).map(|_| self.value(&array.element, None)).collect(),
        }
    }

    fn record(&mut self, record: &FixedRecord) -> Value {
        let mut fields = Map::new();
        for (field, place) in record.fields.iter().zip(1..) {
            let factor = |word: &str| word.parse().unwrap_or_else(|_| fields[word].as_u64().unwrap());
            let product = |term: &str| term.split('*').map(factor).product::<u64>();
            let length = field.length.as_ref().map(|sum| sum.split('+').map(product).sum());
            let mut lengths = record.fields.iter().filter_map(|it| it.length.as_deref());
            let value = if lengths.any(|sum| sum.split(['+', '*']).any(|word| word == field.name)) {
                let count = 1 + self.below(3);
                self.shown(json!(count))
            } else {
                self.value(&field.data_type, length)
            };
            let key =
                if fields.contains_key(&field.name) { format!("{}_{place}", field.name) } else { field.name.clone() };
            if !value.is_null() {
                fields.insert(key, value);
            }
        }
        fields.into()
    }

    fn variant(&mut self, variant: &VariantRecord) -> Value {
        let (chosen, alternative) = match self.resolve(&variant.discriminant_type).0 {
            DataType::Enumerated(table) => {
                // Most enumerators of a large table choose nothing.
                let mut draws = (0..20).map(|_| self.enumerator(table));
                let first = draws.next().unwrap();
                let name = draws.find(|name| variant.alternative(table, name).is_some()).filter(|_| self.below(4) > 0);
                let name = name.unwrap_or(first);
                (json!(name), variant.alternative(table, name))
            }
            _ => {
                let alternative = &variant.alternatives[self.below(variant.alternatives.len() as u64) as usize];
                (json!(alternative.selectors[0].to_string().parse::<i64>().unwrap()), Some(alternative))
            }
        };
        let mut fields = Map::from_iter([(variant.discriminant.clone(), chosen)]);
        if let Some((alternative, data_type)) = alternative.and_then(|it| Some((it, it.data_type.as_ref()?))) {
            let suffix = if alternative.name == variant.discriminant { "_2" } else { "" };
            fields.insert(format!("{}{suffix}", alternative.name), self.value(data_type, None));
        }
        fields.into()
    }
}
