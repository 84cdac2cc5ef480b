//! How each data type is written where it is used.

use std::collections::{BTreeMap, BTreeSet};
use std::iter;

use wasmrti_fom::{Array, Basic, DataType, Encoding, Enumerated, Model, Number};

use super::names::Scope;

/// Longer chains of aliases and arrays are cut with a struct, since an alias cannot contain itself.
const LONGEST_CHAIN: usize = 40;

/// The longest array for which Rust has a `Default`.
const LONGEST_DEFAULT: u32 = 32;

/// A data type at a place of use.
pub struct Usage {
    /// The Rust type of its values.
    pub value: String,
    /// Present if the value's type is not its own encoding.
    pub encoding: Option<String>,
    /// Present if `Default::default()` will not do.
    pub default: Option<String>,
}

impl Usage {
    fn plain(value: impl Into<String>) -> Self {
        Self { value: value.into(), encoding: None, default: None }
    }

    fn encoded(value: impl Into<String>, encoding: impl Into<String>) -> Self {
        Self { encoding: Some(encoding.into()), ..Self::plain(value) }
    }

    pub fn bytes() -> Self {
        Self::encoded("Vec<u8>", "Lengthless<u8>")
    }

    pub fn codec(&self) -> &str {
        self.encoding.as_ref().unwrap_or(&self.value)
    }

    pub fn default_value(&self) -> &str {
        self.default.as_deref().unwrap_or("Default::default()")
    }

    pub fn boxed(self) -> Self {
        Self {
            value: format!("Box<{}>", self.value),
            encoding: self.encoding.map(|encoding| format!("Box<{encoding}>")),
            default: self.default.map(|default| format!("Box::new({default})")),
        }
    }
}

pub struct Types<'a> {
    pub model: &'a Model,
    /// Of the types that get a definition. Numbers, booleans and the standard's strings are written out instead.
    pub names: BTreeMap<&'a str, String>,
    /// The types that contain themselves, or contain one that does.
    pub recursive: BTreeSet<&'a str>,
}

impl<'a> Types<'a> {
    pub fn of(model: &'a Model, types: &[(&'a str, &'a DataType)], scope: &mut Scope) -> Self {
        let mut all = Self { model, names: BTreeMap::new(), recursive: BTreeSet::new() };
        let mut ahead: BTreeSet<&str> = types.iter().map(|(name, _)| *name).collect();
        for &(name, data_type) in types {
            if data_type.parts().iter().any(|part| ahead.contains(part) || all.recursive.contains(part)) {
                all.recursive.insert(name);
            }
            ahead.remove(name);
            let written_out = match data_type {
                DataType::Basic(_) => true,
                DataType::Enumerated(enumerated) => is_boolean(enumerated),
                DataType::FixedRecord(_) | DataType::VariantRecord(_) => false,
                _ => all.is_padding(name) || (name.starts_with("HLA") && !all.needs_struct(name)),
            };
            if !written_out {
                all.names.insert(name, scope.camel(name));
            }
        }
        all
    }

    pub fn usage(&self, name: &str) -> Usage {
        let Some(identifier) = self.names.get(name) else { return self.expansion(name) };
        match self.model.data_type(name) {
            Some(DataType::Simple { .. } | DataType::Reference { .. } | DataType::Array(_))
                if !self.needs_struct(name) =>
            {
                Usage { value: identifier.clone(), ..self.expansion(name) }
            }
            _ => Usage::plain(identifier),
        }
    }

    /// What a number, a boolean, an alias or an array stands for.
    pub fn expansion(&self, name: &str) -> Usage {
        match self.model.data_type(name) {
            Some(DataType::Basic(basic)) => number(basic),
            Some(DataType::Simple { representation } | DataType::Reference { representation, .. }) => {
                self.usage(representation)
            }
            Some(DataType::Enumerated(enumerated)) => match self.basic(&enumerated.representation).map(number) {
                Some(usage) if usage.codec() != "i32" => Usage::encoded("bool", format!("Flag<{}>", usage.codec())),
                _ => Usage::plain("bool"),
            },
            Some(DataType::Array(array)) => self.array(array),
            _ => Usage::bytes(),
        }
    }

    fn array(&self, array: &Array) -> Usage {
        let is = |character| self.aliases(&array.element).any(|name| name == character);
        let element = || self.usage(&array.element);
        let list = |encoding| {
            let element = element();
            Usage::encoded(format!("Vec<{}>", element.value), format!("{encoding}<{}>", element.codec()))
        };
        let count = array.cardinality.min;
        match array.encoding {
            Encoding::RprPaddingTo32Array => Usage::encoded("()", "PaddingTo32"),
            Encoding::RprPaddingTo64Array => Usage::encoded("()", "PaddingTo64"),
            Encoding::VariableArray if is("HLAunicodeChar") => Usage::plain("String"),
            Encoding::VariableArray if is("HLAASCIIchar") => Usage::encoded("String", "Ascii"),
            Encoding::VariableArray => {
                let Usage { value, encoding, .. } = element();
                Usage { encoding: encoding.map(|it| format!("Vec<{it}>")), ..Usage::plain(format!("Vec<{value}>")) }
            }
            Encoding::RprNullTerminatedArray if is("HLAASCIIchar") => Usage::encoded("String", "NullTerminatedAscii"),
            Encoding::RprNullTerminatedArray => list("NullTerminated"),
            _ if count != array.cardinality.max => list("Lengthless"),
            _ => {
                let element = element();
                Usage {
                    value: format!("[{}; {count}]", element.value),
                    encoding: element.encoding.as_ref().map(|encoding| format!("[{encoding}; {count}]")),
                    default: (count > LONGEST_DEFAULT || element.default.is_some())
                        .then(|| format!("std::array::from_fn(|_| {})", element.default_value())),
                }
            }
        }
    }

    /// `name`, and each type for which it is another name.
    fn aliases<'n>(&self, name: &'n str) -> impl Iterator<Item = &'n str> + use<'n, 'a>
    where
        'a: 'n,
    {
        let model = self.model;
        let next = move |name: &&str| match model.data_type(name)? {
            DataType::Simple { representation } | DataType::Reference { representation, .. } => Some(&**representation),
            _ => None,
        };
        iter::successors(Some(name), next).take(LONGEST_CHAIN)
    }

    /// The type behind all aliases.
    pub fn resolve<'n>(&self, name: &'n str) -> Option<(&'n str, &'a DataType)>
    where
        'a: 'n,
    {
        let name = self.aliases(name).last()?;
        Some((name, self.model.data_type(name)?))
    }

    pub fn basic(&self, name: &str) -> Option<&'a Basic> {
        match self.resolve(name)?.1 {
            DataType::Basic(basic) => Some(basic),
            _ => None,
        }
    }

    fn is_padding(&self, name: &str) -> bool {
        let paddings = [Encoding::RprPaddingTo32Array, Encoding::RprPaddingTo64Array];
        matches!(self.model.data_type(name), Some(DataType::Array(array)) if paddings.contains(&array.encoding))
    }

    pub fn needs_struct(&self, name: &str) -> bool {
        let next = |name: &&str| match self.model.data_type(name)? {
            DataType::Simple { representation } | DataType::Reference { representation, .. } => Some(&**representation),
            DataType::Array(array) => Some(&*array.element),
            _ => None,
        };
        iter::successors(Some(name), next).nth(LONGEST_CHAIN).is_some()
    }
}

pub fn is_boolean(enumerated: &Enumerated) -> bool {
    let has = |word: &str, value| {
        let is_word = |name: &str| name.strip_prefix("HLA").unwrap_or(name).eq_ignore_ascii_case(word);
        enumerated.enumerators.iter().any(|enumerator| is_word(&enumerator.name) && enumerator.values == [value])
    };
    enumerated.enumerators.len() == 2 && has("false", 0) && has("true", 1)
}

fn size(basic: &Basic) -> u32 {
    basic.bits.div_ceil(8)
}

pub fn number(basic: &Basic) -> Usage {
    let letter = match basic.number {
        Number::Signed => 'i',
        Number::Unsigned => 'u',
        Number::Float => 'f',
    };
    let (size, little) = (size(basic), basic.little_endian);
    let value = format!("{letter}{}", 8 * size.next_power_of_two());
    match size {
        3 | 5..=7 => Usage::encoded(&value, format!("Narrow<{value}, {size}, {little}>")),
        2.. if little => Usage::encoded(&value, format!("Le<{value}>")),
        _ => Usage::plain(value),
    }
}

/// `value` as the representation holds it. FOMs do write 255 for a signed octet, and -1 for an unsigned one.
pub fn wrapped(value: i128, basic: &Basic) -> i128 {
    let unused = 128 - 8 * size(basic);
    match basic.number {
        Number::Signed => value << unused >> unused,
        _ => ((value as u128) << unused >> unused) as i128,
    }
}
