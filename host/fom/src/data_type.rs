//! The data type tables. A type names other types, which a model need not define.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum DataType {
    Basic(Basic),
    /// Another name for `representation`.
    Simple {
        representation: String,
    },
    /// Refers to an instance of `class` by the value of its `attribute`.
    Reference {
        representation: String,
        class: String,
        attribute: String,
    },
    Enumerated(Enumerated),
    Array(Array),
    FixedRecord(FixedRecord),
    VariantRecord(VariantRecord),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Basic {
    pub bits: u32,
    pub little_endian: bool,
    pub number: Number,
}

/// How the bits of a basic representation are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Number {
    Signed,
    /// Octets and octet pairs too.
    Unsigned,
    Float,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Enumerated {
    pub representation: String,
    pub enumerators: Vec<Enumerator>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Enumerator {
    pub name: String,
    /// Each fits `i64` or `u64`. The first is the one that is written.
    pub values: Vec<i128>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Array {
    pub element: String,
    pub cardinality: Cardinality,
    pub encoding: Encoding,
}

/// How many elements an array has. A fixed array of several dimensions counts them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Cardinality {
    pub min: u32,
    pub max: u32,
}

impl Cardinality {
    pub const DYNAMIC: Self = Self { min: 0, max: i32::MAX as u32 };
}

impl fmt::Display for Cardinality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::DYNAMIC => f.write_str("Dynamic"),
            Self { min, max } if min == max => write!(f, "{min}"),
            Self { min, max } => write!(f, "[{min}..{max}]"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FixedRecord {
    pub fields: Vec<Field>,
    pub encoding: Encoding,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Field {
    pub name: String,
    pub data_type: String,
    /// For an RPRlengthlessArray, the element count that the field's note gives: a sum of products
    /// of earlier fields and integers, such as `Order*Order+2*Order+1`.
    pub length: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct VariantRecord {
    /// The discriminant's name.
    pub discriminant: String,
    pub discriminant_type: String,
    pub alternatives: Vec<Alternative>,
    pub encoding: Encoding,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Alternative {
    pub selectors: Vec<Selector>,
    pub name: String,
    /// `None` if the alternative carries no value.
    pub data_type: Option<String>,
}

/// Which values of the discriminant choose an alternative.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Selector {
    Enumerator(String),
    /// These two enumerators and those that stand between them in the table.
    Range(String, String),
    /// HLAother: all that no other alternative names.
    Other,
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Enumerator(name) => f.write_str(name),
            Self::Range(first, last) => write!(f, "[{first}..{last}]"),
            Self::Other => f.write_str("HLAother"),
        }
    }
}

impl VariantRecord {
    /// The alternative that `enumerator` of the discriminant's type `among` chooses.
    pub fn alternative(&self, among: &Enumerated, enumerator: &str) -> Option<&Alternative> {
        let place = |name: &str| among.enumerators.iter().position(|e| e.name == name);
        let first =
            |chosen: &dyn Fn(&Selector) -> bool| self.alternatives.iter().find(|a| a.selectors.iter().any(chosen));
        first(&|selector| match selector {
            Selector::Enumerator(name) => name == enumerator,
            Selector::Range(from, to) => match (place(from), place(enumerator), place(to)) {
                (Some(from), Some(at), Some(to)) => (from..=to).contains(&at),
                _ => false,
            },
            Selector::Other => false,
        })
        .or_else(|| first(&|selector| *selector == Selector::Other))
    }
}

/// How an array or a record is laid out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Encoding {
    FixedArray,
    VariableArray,
    FixedRecord,
    VariantRecord,
    ExtendableVariantRecord,
    RprLengthlessArray,
    RprNullTerminatedArray,
    RprPaddingTo32Array,
    RprPaddingTo64Array,
    RprExtendedVariantRecord,
    /// The FOM's own words. No codec can follow them.
    Other(String),
}

impl Encoding {
    const KNOWN: [Self; 10] = [
        Self::FixedArray,
        Self::VariableArray,
        Self::FixedRecord,
        Self::VariantRecord,
        Self::ExtendableVariantRecord,
        Self::RprLengthlessArray,
        Self::RprNullTerminatedArray,
        Self::RprPaddingTo32Array,
        Self::RprPaddingTo64Array,
        Self::RprExtendedVariantRecord,
    ];

    pub(crate) fn named(name: &str) -> Self {
        let known = Self::KNOWN.into_iter().find(|known| known.name().eq_ignore_ascii_case(name));
        known.unwrap_or_else(|| Self::Other(name.to_owned()))
    }

    /// As written in a FOM.
    pub fn name(&self) -> &str {
        match self {
            Self::FixedArray => "HLAfixedArray",
            Self::VariableArray => "HLAvariableArray",
            Self::FixedRecord => "HLAfixedRecord",
            Self::VariantRecord => "HLAvariantRecord",
            Self::ExtendableVariantRecord => "HLAextendableVariantRecord",
            Self::RprLengthlessArray => "RPRlengthlessArray",
            Self::RprNullTerminatedArray => "RPRnullTerminatedArray",
            Self::RprPaddingTo32Array => "RPRpaddingTo32Array",
            Self::RprPaddingTo64Array => "RPRpaddingTo64Array",
            Self::RprExtendedVariantRecord => "RPRextendedVariantRecord",
            Self::Other(words) => words,
        }
    }
}

impl Serialize for Encoding {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl Number {
    /// The standard leaves a representation's meaning to prose, so this goes by the first of its
    /// name, encoding and interpretation that gives it away.
    pub(crate) fn described_by(texts: &[&str]) -> Self {
        let clue = |text: &&str| {
            let text = text.to_ascii_lowercase();
            let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
            if has(&["float", "double", "-precision", " precision"]) {
                Some(Self::Float)
            } else if has(&["unsigned", "uint", "octet", "[0,"]) {
                Some(Self::Unsigned)
            } else if has(&["signed", "complement", "hlainteger", "[-"]) {
                Some(Self::Signed)
            } else {
                None
            }
        };
        texts.iter().find_map(clue).unwrap_or(Self::Unsigned)
    }
}

impl DataType {
    /// The names of the types that this one is made of.
    pub fn parts(&self) -> Vec<&str> {
        match self {
            Self::Basic(_) => Vec::new(),
            Self::Simple { representation }
            | Self::Reference { representation, .. }
            | Self::Enumerated(Enumerated { representation, .. }) => vec![representation],
            Self::Array(array) => vec![&array.element],
            Self::FixedRecord(record) => record.fields.iter().map(|f| f.data_type.as_str()).collect(),
            Self::VariantRecord(variant) => {
                let alternatives = variant.alternatives.iter().filter_map(|a| a.data_type.as_deref());
                [variant.discriminant_type.as_str()].into_iter().chain(alternatives).collect()
            }
        }
    }
}
