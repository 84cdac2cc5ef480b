//! A model's data types with names resolved and alignments worked out, once for all values.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Problem;
use super::scalar::{Enumeration, Scalar};
use crate::lookup::suggestion;
use crate::{Array, Cardinality, DataType, Encoding, FixedRecord, Model, Selector, VariantRecord};

/// An index into [`Layouts`].
pub(super) type Id = usize;

/// The longest chain of simple types.
const MAX_ALIASES: usize = 32;

/// Why a type has no codec.
type Reason = Arc<str>;

pub(crate) struct Layouts {
    /// A simple type shares the entry of what it stands for, unless that is a scalar.
    ids: BTreeMap<String, Id>,
    layouts: Vec<Result<Layout, Reason>>,
}

pub(super) struct Layout {
    pub boundary: usize,
    pub shape: Shape,
}

pub(super) enum Shape {
    Scalar(Scalar),
    Enumeration(Enumeration),
    /// Zeros up to a multiple of this many bytes.
    Padding(usize),
    Array(Sequence),
    Record(Vec<Member>),
    Variant(Variant),
}

pub(super) struct Sequence {
    pub element: Id,
    pub cardinality: Cardinality,
    pub end: End,
}

/// How a reader finds the end of an array.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Fixed,
    Counted,
    Terminated,
    /// By other fields of its record, or else at the end of the bytes.
    Unmarked,
}

pub(super) struct Member {
    pub name: String,
    pub id: Id,
    pub length: Option<String>,
}

pub(super) struct Variant {
    pub discriminant: Member,
    /// The alternative's length in bytes follows the discriminant.
    pub extendable: bool,
    alternatives: Vec<Option<Member>>,
    /// Places in the discriminant's table, or its values if it has none, and the alternative they choose.
    selectors: Vec<(RangeInclusive<i128>, usize)>,
    other: Option<usize>,
}

impl Layouts {
    pub fn of(model: &Model) -> Self {
        let types: Vec<(&str, &DataType)> = model.data_types().collect();
        let mut ids: BTreeMap<String, Id> =
            types.iter().zip(0..).map(|((name, _), id)| (name.to_string(), id)).collect();
        for (name, _) in &types {
            if let Ok((target, found, _)) = resolve(model, name)
                && !matches!(found, DataType::Basic(_))
            {
                ids.insert(name.to_string(), ids[target]);
            }
        }
        let mut all = Self { ids, layouts: Vec::new() };
        // Variants come second, because they look into their discriminant's table.
        all.layouts = types.iter().map(|(name, data_type)| all.layout(model, name, data_type)).collect();
        for (id, (name, data_type)) in types.iter().enumerate() {
            if let DataType::VariantRecord(variant) = data_type {
                all.layouts[id] = all.variant(name, variant);
            }
        }
        all.spread();
        all
    }

    pub(super) fn find(&self, name: &str) -> Result<Id, Problem> {
        self.ids.get(name).copied().ok_or_else(|| {
            let nearest = suggestion(name, self.ids.keys().map(String::as_str));
            Problem::new(format!("no module defines this data type{nearest}"))
        })
    }

    pub(super) fn get(&self, id: Id) -> Result<&Layout, Problem> {
        self.layouts[id].as_ref().map_err(Problem::new)
    }

    /// The representation of a number, a character or an enumeration.
    pub(super) fn scalar(&self, id: Id) -> Result<Scalar, Problem> {
        match &self.get(id)?.shape {
            Shape::Scalar(scalar) => Ok(*scalar),
            Shape::Enumeration(enumeration) => Ok(enumeration.scalar),
            _ => Err(Problem::new("the FOM has an array or a record where only a number can stand")),
        }
    }

    /// The alternative that a discriminant of `bits` chooses, if it carries a value.
    pub(super) fn alternative<'a>(&self, variant: &'a Variant, bits: u64) -> Result<Option<&'a Member>, Problem> {
        let key = match &self.get(variant.discriminant.id)?.shape {
            Shape::Enumeration(enumeration) => enumeration.place_of_bits(bits).map(|place| place as i128),
            _ => Some(self.scalar(variant.discriminant.id)?.integer(bits)),
        };
        let chosen = key.and_then(|key| {
            let from = variant.selectors.partition_point(|(range, _)| *range.end() < key);
            variant.selectors.get(from).filter(|(range, _)| range.contains(&key))
        });
        Ok(chosen.map(|(_, index)| *index).or(variant.other).and_then(|index| variant.alternatives[index].as_ref()))
    }

    fn id(&self, name: &str) -> Result<Id, Reason> {
        self.ids.get(name).copied().ok_or_else(|| undefined(name))
    }

    fn layout(&self, model: &Model, name: &str, data_type: &DataType) -> Result<Layout, Reason> {
        match data_type {
            DataType::Basic(_) | DataType::Simple { .. } | DataType::Reference { .. } => {
                scalar(model, name).map(|scalar| Layout { boundary: scalar.boundary(), shape: Shape::Scalar(scalar) })
            }
            DataType::Enumerated(enumerated) => match scalar(model, &enumerated.representation)? {
                scalar if scalar.is_float() => Err(format!("the enumeration {name} is represented by a float").into()),
                scalar => Ok(Layout {
                    boundary: scalar.boundary(),
                    shape: Shape::Enumeration(Enumeration::of(enumerated, scalar)),
                }),
            },
            DataType::Array(array) => self.array(name, array),
            DataType::FixedRecord(record) => self.record(name, record),
            DataType::VariantRecord(_) => Err(bad_discriminant(name)),
        }
    }

    fn array(&self, name: &str, array: &Array) -> Result<Layout, Reason> {
        let cardinality = array.cardinality;
        let (boundary, end) = match &array.encoding {
            Encoding::RprPaddingTo32Array => return Ok(Layout { boundary: 1, shape: Shape::Padding(4) }),
            Encoding::RprPaddingTo64Array => return Ok(Layout { boundary: 1, shape: Shape::Padding(8) }),
            Encoding::VariableArray => (4, End::Counted),
            Encoding::RprNullTerminatedArray => (1, End::Terminated),
            Encoding::FixedArray | Encoding::RprLengthlessArray if cardinality.min == cardinality.max => {
                (1, End::Fixed)
            }
            Encoding::FixedArray | Encoding::RprLengthlessArray => (1, End::Unmarked),
            other => return Err(unknown_encoding(name, other)),
        };
        Ok(Layout { boundary, shape: Shape::Array(Sequence { element: self.id(&array.element)?, cardinality, end }) })
    }

    fn record(&self, name: &str, record: &FixedRecord) -> Result<Layout, Reason> {
        if record.encoding != Encoding::FixedRecord {
            return Err(unknown_encoding(name, &record.encoding));
        }
        let mut taken = BTreeSet::new();
        let mut members = Vec::new();
        for (field, number) in record.fields.iter().zip(1..) {
            // FOMs do name two fields alike, such as "Padding", and a JSON object cannot.
            let mut name = field.name.clone();
            while !taken.insert(name.clone()) {
                name = format!("{name}_{number}");
            }
            members.push(Member { name, id: self.id(&field.data_type)?, length: field.length.clone() });
        }
        Ok(Layout { boundary: 1, shape: Shape::Record(members) })
    }

    fn variant(&self, name: &str, record: &VariantRecord) -> Result<Layout, Reason> {
        let extendable = match &record.encoding {
            Encoding::VariantRecord => false,
            Encoding::ExtendableVariantRecord | Encoding::RprExtendedVariantRecord => true,
            other => return Err(unknown_encoding(name, other)),
        };
        let id = self.id(&record.discriminant_type)?;
        let table = match &self.layouts[id].as_ref().map_err(Reason::clone)?.shape {
            Shape::Enumeration(enumeration) => Some(enumeration),
            Shape::Scalar(scalar) if !scalar.is_float() => None,
            _ => return Err(bad_discriminant(name)),
        };
        let key = |word: &str| match table {
            Some(table) => table.place_of_name(word).map(|place| place as i128),
            None => word.parse().ok(),
        };
        let discriminant = Member { name: record.discriminant.clone(), id, length: None };
        let mut variant =
            Variant { discriminant, extendable, alternatives: Vec::new(), selectors: Vec::new(), other: None };
        for (index, alternative) in record.alternatives.iter().enumerate() {
            for selector in &alternative.selectors {
                let ends = match selector {
                    Selector::Enumerator(word) => key(word).zip(key(word)),
                    Selector::Range(first, last) => key(first).zip(key(last)),
                    Selector::Other => {
                        variant.other.get_or_insert(index);
                        None
                    }
                };
                variant.selectors.extend(ends.filter(|(first, last)| first <= last).map(|(a, b)| (a..=b, index)));
            }
            let suffix = if alternative.name == record.discriminant { "_2" } else { "" };
            let member = |id| Member { name: format!("{}{suffix}", alternative.name), id, length: None };
            variant
                .alternatives
                .push(alternative.data_type.as_ref().map(|name| self.id(name).map(member)).transpose()?);
        }
        variant.selectors.sort_by_key(|(range, _)| *range.start());
        if variant.selectors.windows(2).any(|pair| pair[0].0.end() >= pair[1].0.start()) {
            return Err(format!("the variant record {name} names an enumerator twice").into());
        }
        Ok(Layout { boundary: if extendable { 8 } else { 1 }, shape: Shape::Variant(variant) })
    }

    /// Raises each boundary to that of the parts. A part with no codec has no known boundary, so the
    /// whole has no codec either. Types may be recursive, and each changes at most four times.
    fn spread(&mut self) {
        let mut wholes = vec![Vec::new(); self.layouts.len()];
        for (id, layout) in self.layouts.iter().enumerate() {
            let parts = match layout.as_ref().map(|layout| &layout.shape) {
                Ok(Shape::Array(array)) => vec![array.element],
                Ok(Shape::Record(members)) => members.iter().map(|member| member.id).collect(),
                Ok(Shape::Variant(variant)) if !variant.extendable => {
                    variant.alternatives.iter().flatten().chain([&variant.discriminant]).map(|part| part.id).collect()
                }
                _ => Vec::new(),
            };
            parts.into_iter().for_each(|part| wholes[part].push(id));
        }
        let mut changed: Vec<Id> = (0..self.layouts.len()).collect();
        while let Some(part) = changed.pop() {
            let boundary = self.layouts[part].as_ref().map(|layout| layout.boundary).map_err(Reason::clone);
            for &whole in &wholes[part] {
                match (&mut self.layouts[whole], &boundary) {
                    (Ok(layout), Ok(boundary)) if layout.boundary < *boundary => layout.boundary = *boundary,
                    (layout @ Ok(_), Err(reason)) => *layout = Err(reason.clone()),
                    _ => continue,
                }
                changed.push(whole);
            }
        }
    }
}

/// The name and definition that `name` stands for, and whether it is a character.
fn resolve<'a>(model: &'a Model, name: &'a str) -> Result<(&'a str, &'a DataType, bool), Reason> {
    let (mut current, mut character) = (name, false);
    for _ in 0..MAX_ALIASES {
        character |= matches!(current, "HLAASCIIchar" | "HLAunicodeChar");
        match model.data_type(current).ok_or_else(|| undefined(current))? {
            DataType::Simple { representation } | DataType::Reference { representation, .. } => {
                current = representation
            }
            found => return Ok((current, found, character)),
        }
    }
    Err(format!("the data type {name} leads back to itself, or through more than {MAX_ALIASES} other names").into())
}

fn scalar(model: &Model, name: &str) -> Result<Scalar, Reason> {
    let (name, DataType::Basic(basic), character) = resolve(model, name)? else {
        return Err(format!("{name} is used as a representation but is not a number").into());
    };
    let scalar =
        Scalar::of(basic).ok_or_else(|| format!("{name} has {} bits, for which there is no codec", basic.bits))?;
    Ok(if character { scalar.as_character() } else { scalar })
}

fn undefined(name: &str) -> Reason {
    format!("no module defines the data type \"{name}\"").into()
}

fn bad_discriminant(name: &str) -> Reason {
    format!("the variant record {name} is, or has, a discriminant that is neither an enumeration nor an integer").into()
}

fn unknown_encoding(name: &str, encoding: &Encoding) -> Reason {
    format!("{name} has the encoding \"{}\", for which there is no codec", encoding.name()).into()
}
