//! What the Python and the TypeScript generator both need to know of a data type, with aliases followed and
//! enumerators turned into numbers.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail, ensure};
use heck::ToUpperCamelCase;
use wasmrti_fom::{
    Array, Basic, Cardinality, DataType, Encoding, Enumerated, FixedRecord, Model, Number, Selector, VariantRecord,
};

use super::Selection;

/// The standard's types that both SDKs have, beside the basic representations.
const BUILT_IN: [(&str, Plain); 6] = [
    ("HLAASCIIchar", Plain::Text),
    ("HLAunicodeChar", Plain::Text),
    ("HLAASCIIstring", Plain::Text),
    ("HLAunicodeString", Plain::Text),
    ("HLAboolean", Plain::Boolean),
    ("HLAopaqueData", Plain::Bytes),
];

/// A variant's discriminants are written out one by one.
const WIDEST_RANGE: i128 = 1 << 16;

/// A value that the language has a type for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plain {
    Integer,
    /// Of more than 32 bits.
    LongInteger,
    Float,
    Text,
    Boolean,
    Bytes,
    Nothing,
}

/// How one place in the generated file refers to a data type.
#[derive(Clone)]
pub(super) enum Use {
    /// A codec of the SDK, by its name.
    BuiltIn(String, Plain),
    /// An integer for which the standard has no name.
    Integer { size: u32, signed: bool, little_endian: bool },
    /// A type of this file. Its codec has the same identifier, and `Codec`.
    Defined(String),
    /// The same, inside its own definition, with its alignment.
    Recursive(String, usize),
}

impl Use {
    pub fn is_padding(&self) -> bool {
        matches!(self, Self::BuiltIn(_, Plain::Nothing))
    }

    pub fn is_long(&self) -> bool {
        matches!(self, Self::BuiltIn(_, Plain::LongInteger) | Self::Integer { size: 5.., .. })
    }
}

pub(super) enum Shape<'a> {
    Alias(Use),
    Boolean(Use),
    Enumeration(Use, Vec<(&'a str, i128)>),
    /// `whole` is `Text` or `Bytes` if the elements are characters or octets.
    Array {
        layout: Layout,
        element: Use,
        counts: Vec<u32>,
        whole: Option<Plain>,
    },
    Record(Vec<Field<'a>>),
    Variant(Variant<'a>),
}

#[derive(Clone, Copy)]
pub(super) enum Layout {
    Fixed,
    Variable,
    Lengthless,
    NullTerminated,
}

impl Layout {
    /// The SDK's function for it.
    pub fn function(self) -> &'static str {
        match self {
            Self::Fixed => "fixed_array",
            Self::Variable => "variable_array",
            Self::Lengthless => "lengthless_array",
            Self::NullTerminated => "null_terminated_array",
        }
    }
}

pub(super) struct Field<'a> {
    pub name: &'a str,
    pub data_type: Use,
    /// A sum of products.
    pub length: Option<Vec<Vec<Factor>>>,
}

pub(super) enum Factor {
    /// An earlier field, by its place.
    Field(usize),
    Number(u32),
}

pub(super) struct Variant<'a> {
    pub extendable: bool,
    pub discriminant: (&'a str, Use),
    /// `Integer`, `LongInteger` or `Boolean`.
    pub literals: Plain,
    pub cases: Vec<Case<'a>>,
}

pub(super) struct Case<'a> {
    pub name: &'a str,
    pub data_type: Option<Use>,
    /// `None` is HLAother.
    pub when: Option<Vec<i128>>,
}

/// The data types of a selection, in the order in which they are to be defined.
pub(super) struct Plan<'a> {
    model: &'a Model,
    identifiers: BTreeMap<&'a str, String>,
    defined: BTreeSet<&'a str>,
    pub definitions: Vec<(String, Shape<'a>)>,
}

impl<'a> Plan<'a> {
    pub fn of(selection: &Selection<'a>, scope: &mut Scope) -> Result<Self> {
        let model = selection.model;
        let own: Vec<_> = selection.types.iter().filter(|(name, _)| built_in(model, name).is_none()).collect();
        let identifiers = own.iter().map(|(name, _)| (*name, scope.type_name(name))).collect();
        let mut plan = Self { model, identifiers, defined: BTreeSet::new(), definitions: Vec::new() };
        for (name, data_type) in own {
            let shape = plan.shape(name, data_type)?;
            plan.definitions.push((plan.identifiers[name].clone(), shape));
            plan.defined.insert(name);
        }
        Ok(plan)
    }

    /// A member without a data type is plain bytes.
    pub fn member(&self, data_type: Option<&str>) -> Use {
        data_type.and_then(|name| self.find(name)).unwrap_or_else(|| Use::BuiltIn("raw".to_owned(), Plain::Bytes))
    }

    fn find(&self, name: &str) -> Option<Use> {
        built_in(self.model, name).or_else(|| {
            let identifier = self.identifiers.get(name)?.clone();
            if self.defined.contains(name) {
                return Some(Use::Defined(identifier));
            }
            Some(Use::Recursive(identifier, self.model.octet_boundary(name).ok()?))
        })
    }

    fn shape(&self, name: &str, data_type: &'a DataType) -> Result<Shape<'a>> {
        Ok(match data_type {
            DataType::Basic(basic) => Shape::Alias(representation(basic)),
            DataType::Simple { representation } | DataType::Reference { representation, .. } => {
                Shape::Alias(self.member(Some(representation)))
            }
            DataType::Enumerated(enumerated) => self.enumeration(enumerated)?,
            DataType::Array(array) => self.array(array),
            DataType::FixedRecord(record) => Shape::Record(self.fields(name, record)?),
            DataType::VariantRecord(variant) => Shape::Variant(self.variant(name, variant)?),
        })
    }

    fn enumeration(&self, enumerated: &'a Enumerated) -> Result<Shape<'a>> {
        let (basic, rows) = self.table(enumerated)?;
        let rows: Vec<_> = rows.into_iter().map(|(name, values)| (name, values[0])).collect();
        let is = |value, word| {
            rows.iter().any(|row| row.1 == value && row.0.trim_start_matches("HLA").eq_ignore_ascii_case(word))
        };
        let codec = representation(basic);
        Ok(match rows.len() {
            0 => Shape::Alias(codec),
            2 if is(0, "false") && is(1, "true") && !codec.is_long() => Shape::Boolean(codec),
            _ => Shape::Enumeration(codec, rows),
        })
    }

    /// Each enumerator's values as its representation reads them: FOMs write -1 for an octet, and mean the bits.
    fn table(&self, enumerated: &'a Enumerated) -> Result<(&'a Basic, Vec<Row<'a>>)> {
        let Some((DataType::Basic(basic), _)) = resolve(self.model, &enumerated.representation) else {
            bail!("{:?} is not a number", enumerated.representation);
        };
        let span = 1i128 << basic.bits.next_multiple_of(8);
        let least = if basic.number == Number::Signed { -span / 2 } else { 0 };
        let rows = enumerated.enumerators.iter().map(|row| {
            let fitting = row.values.iter().filter(|value| (-span / 2..span).contains(*value));
            (row.name.as_str(), fitting.map(|value| (value - least).rem_euclid(span) + least).collect::<Vec<_>>())
        });
        Ok((basic, rows.filter(|(_, values)| !values.is_empty()).collect()))
    }

    fn array(&self, array: &Array) -> Shape<'a> {
        let Cardinality { min, max } = array.cardinality;
        let layout = match array.encoding {
            Encoding::VariableArray => Layout::Variable,
            Encoding::RprNullTerminatedArray => Layout::NullTerminated,
            _ if min == max => Layout::Fixed,
            _ => Layout::Lengthless,
        };
        let counts = match layout {
            Layout::Fixed => vec![min],
            _ if max != Cardinality::DYNAMIC.max => vec![min, max],
            _ => (min > 0).then_some(min).into_iter().collect(),
        };
        let whole = match resolve(self.model, &array.element) {
            Some((DataType::Basic(_), true)) => Some(Plain::Text),
            Some((DataType::Basic(Basic { bits: ..=8, number: Number::Unsigned, .. }), _)) => Some(Plain::Bytes),
            _ => None,
        };
        Shape::Array { layout, element: self.member(Some(&array.element)), counts, whole }
    }

    fn fields(&self, name: &str, record: &'a FixedRecord) -> Result<Vec<Field<'a>>> {
        let mut fields: Vec<Field> = Vec::new();
        for field in &record.fields {
            let factor = |word: &str| match fields.iter().position(|earlier| earlier.name == word) {
                Some(place) => Ok(Factor::Field(place)),
                None => match word.parse() {
                    Ok(number) => Ok(Factor::Number(number)),
                    Err(_) => bail!("the length of {:?} in {name:?} names no earlier field: {word:?}", field.name),
                },
            };
            let sum = |text: &String| text.split('+').map(|term| term.split('*').map(factor).collect()).collect();
            let length: Option<Result<_>> = field.length.as_ref().map(sum);
            let data_type = self.member(Some(&field.data_type));
            fields.push(Field { name: &field.name, data_type, length: length.transpose()? });
        }
        Ok(fields)
    }

    fn variant(&self, name: &str, record: &'a VariantRecord) -> Result<Variant<'a>> {
        let (discriminant, basic, rows, boolean) = match resolve(self.model, &record.discriminant_type) {
            Some((DataType::Enumerated(enumerated), _)) => {
                let (basic, rows) = self.table(enumerated)?;
                let boolean = matches!(self.enumeration(enumerated)?, Shape::Boolean(_));
                (self.member(Some(&record.discriminant_type)), basic, Some(rows), boolean)
            }
            Some((DataType::Basic(basic), _)) => (representation(basic), basic, None, false),
            _ => bail!("the discriminant of {name:?} is neither an enumeration nor an integer"),
        };
        let between = |first: &str, last: &str| -> Result<Vec<i128>> {
            let Some(rows) = &rows else {
                let (Ok(first), Ok(last)) = (first.parse::<i128>(), last.parse::<i128>()) else {
                    return Ok(Vec::new());
                };
                ensure!(
                    last.saturating_sub(first) < WIDEST_RANGE,
                    "a range of {name:?} has over {WIDEST_RANGE} values"
                );
                return Ok((first..=last).collect());
            };
            let place = |word| rows.iter().position(|row| row.0 == word);
            let chosen = place(first).zip(place(last)).and_then(|(first, last)| rows.get(first..=last));
            Ok(chosen.unwrap_or_default().iter().flat_map(|row| row.1.clone()).collect())
        };

        let (mut cases, mut has_other) = (Vec::new(), false);
        for alternative in &record.alternatives {
            let mut when = Vec::new();
            for selector in &alternative.selectors {
                match selector {
                    Selector::Enumerator(word) => when.extend(between(word, word)?),
                    Selector::Range(first, last) => when.extend(between(first, last)?),
                    Selector::Other => {}
                }
            }
            let other = !has_other && alternative.selectors.contains(&Selector::Other);
            has_other |= other;
            let data_type = alternative.data_type.as_deref().and_then(|name| self.find(name));
            cases.push(Case { name: &alternative.name, data_type, when: (!other).then_some(when) });
        }
        // A case with no value matters only in that HLAother does not take its discriminants.
        let other_has_value = cases.iter().any(|case| case.when.is_none() && case.data_type.is_some());
        cases.retain(|case| case.data_type.is_some() || other_has_value);

        let literals = match boolean {
            true => Plain::Boolean,
            false if representation(basic).is_long() => Plain::LongInteger,
            false => Plain::Integer,
        };
        let extendable = record.encoding != Encoding::VariantRecord;
        Ok(Variant { extendable, discriminant: (&record.discriminant, discriminant), literals, cases })
    }
}

type Row<'a> = (&'a str, Vec<i128>);

fn built_in(model: &Model, name: &str) -> Option<Use> {
    if let Some((name, plain)) = BUILT_IN.iter().find(|(known, _)| *known == name) {
        return Some(Use::BuiltIn((*name).to_owned(), *plain));
    }
    match (model.data_type(name)?, resolve(model, name)?.0) {
        (DataType::Basic(basic), _) => Some(representation(basic)),
        (_, DataType::Array(Array { encoding, .. }))
            if matches!(encoding, Encoding::RprPaddingTo32Array | Encoding::RprPaddingTo64Array) =>
        {
            Some(Use::BuiltIn(encoding.name().to_owned(), Plain::Nothing))
        }
        _ => None,
    }
}

fn representation(basic: &Basic) -> Use {
    let size = basic.bits.div_ceil(8);
    let (kind, plain) = match basic.number {
        Number::Float => ("float", Plain::Float),
        Number::Signed => ("integer", Plain::Integer),
        Number::Unsigned if size == 1 => return Use::BuiltIn("HLAoctet".to_owned(), Plain::Integer),
        Number::Unsigned => ("unsignedInteger", Plain::Integer),
    };
    if ![2, 4, 8].contains(&size) {
        return Use::Integer { size, signed: basic.number == Number::Signed, little_endian: basic.little_endian };
    }
    let name = format!("HLA{kind}{}{}", 8 * size, if basic.little_endian { "LE" } else { "BE" });
    Use::BuiltIn(name, if plain == Plain::Integer && size == 8 { Plain::LongInteger } else { plain })
}

/// What a name stands for, and whether that is a character.
fn resolve<'a>(model: &'a Model, name: &str) -> Option<(&'a DataType, bool)> {
    // A type with a codec has no loop of aliases.
    model.octet_boundary(name).ok()?;
    let (mut name, mut character) = (name, false);
    loop {
        character |= matches!(name, "HLAASCIIchar" | "HLAunicodeChar");
        match model.data_type(name)? {
            DataType::Simple { representation } | DataType::Reference { representation, .. } => name = representation,
            found => return Some((found, character)),
        }
    }
}

/// The identifiers of one scope, and the last number that was added to each.
pub(super) struct Scope(BTreeMap<String, usize>);

impl Scope {
    pub fn without(reserved: &str) -> Self {
        Self(reserved.split_whitespace().map(|word| (word.to_owned(), 1)).collect())
    }

    /// A name that the language can take keeps its spelling. The same with `Codec` is taken too.
    pub fn type_name(&mut self, name: &str) -> String {
        let fits =
            name.starts_with(|c: char| c.is_ascii_uppercase()) && name.chars().all(|c| c.is_ascii_alphanumeric());
        loop {
            let identifier = self.name(name, |name| if fits { name.to_owned() } else { name.to_upper_camel_case() });
            if self.0.insert(format!("{identifier}Codec"), 1).is_none() {
                return identifier;
            }
        }
    }

    /// `case` gets ASCII words, of which the first starts with a letter.
    pub fn name(&mut self, name: &str, case: impl Fn(&str) -> String) -> String {
        let words = name.replace(|c: char| !c.is_ascii_alphanumeric(), " ");
        let lettered = words.trim_start().starts_with(|c: char| c.is_ascii_alphabetic());
        let base = case(&if lettered { words } else { format!("n {words}") });
        let mut identifier = base.clone();
        while self.0.contains_key(&identifier) {
            let number = self.0.entry(base.clone()).or_insert(1);
            *number += 1;
            identifier = format!("{base}{number}");
        }
        self.0.insert(identifier.clone(), 1);
        identifier
    }
}

/// A string literal, which is the same in both languages.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A record's length expression, with each earlier field as `field` writes it.
pub(super) fn sum(terms: &[Vec<Factor>], field: impl Fn(usize) -> String) -> String {
    let factor = |factor: &Factor| match factor {
        Factor::Field(place) => field(*place),
        Factor::Number(number) => number.to_string(),
    };
    join(terms, " + ", |term| join(term, " * ", factor))
}

pub(super) fn join<T>(items: impl IntoIterator<Item = T>, between: &str, text: impl FnMut(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(between)
}

#[cfg(test)]
mod tests {
    use heck::ToSnakeCase;

    use super::Scope;

    #[test]
    fn any_name_becomes_a_distinct_identifier() {
        let mut fields = Scope::without("class");
        let names = ["Class", "XVelocity", "Pad", "Pad", "Pad2", "3D-Größe", "", "\"\n"];
        let names = names.map(|name| fields.name(name, str::to_snake_case));
        assert_eq!(names, ["class2", "x_velocity", "pad", "pad2", "pad22", "n_3d_gr_e", "n", "n2"]);
        let mut types = Scope::without("None");
        let names = ["RTIobjectId", "None", "LotCodec", "Lot", "Ship", "ShipCodec"].map(|name| types.type_name(name));
        assert_eq!(names, ["RTIobjectId", "None2", "LotCodec", "Lot2", "Ship", "ShipCodec2"]);
    }
}
