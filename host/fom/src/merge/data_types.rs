//! Merges data types. A repeat must be equal, except that enumerations and variant records may grow.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::stated::{Origin, Stated};
use crate::declarations::Named;
use crate::{Alternative, DataType, Encoding, Enumerated, Error, Selector, VariantRecord};

/// Each repeat of a type looks through its rows, so many repeats of a long one would take quadratic time.
const MAX_COMPARED: usize = 4_000_000;

/// What differs, how the new module has it, and how the model has it.
struct Difference(String, String, String);

pub(super) fn add(
    types: &mut BTreeMap<String, Stated<Arc<DataType>>>,
    new: &Named<DataType>,
    at: &Origin,
    compared: &mut usize,
) -> Result<(), Error> {
    let copy = || Arc::new(new.value.clone());
    let Some(old) = types.get_mut(&new.name) else {
        types.insert(new.name.clone(), Stated { value: copy(), origin: at.clone() });
        return Ok(());
    };
    if *old.value == new.value || old.absorbs(copy, at) {
        return Ok(());
    }
    *compared += rows(&old.value);
    if *compared > MAX_COMPARED {
        return Err(at.conflict(&format!("the data type {} is extended too often; join its parts into one", new.name)));
    }
    match (Arc::make_mut(&mut old.value), &new.value) {
        (DataType::Enumerated(old), DataType::Enumerated(new)) => extend_enumerated(old, new),
        (DataType::VariantRecord(old), DataType::VariantRecord(new)) => extend_variant(old, new),
        (old, new) => same("definition", &describe(old), &describe(new)),
    }
    .map_err(|Difference(part, here, there)| {
        at.disagreement(&old.origin, &format!("the {part} of the data type {}", new.name), &here, &there)
    })
}

fn rows(data_type: &DataType) -> usize {
    match data_type {
        DataType::Enumerated(enumerated) => enumerated.enumerators.len(),
        DataType::VariantRecord(variant) => variant.alternatives.iter().map(|a| a.selectors.len()).sum(),
        DataType::FixedRecord(record) => record.fields.len(),
        _ => 0,
    }
}

fn same(part: &str, old: &str, new: &str) -> Result<(), Difference> {
    if old == new { Ok(()) } else { Err(Difference(part.to_owned(), new.to_owned(), old.to_owned())) }
}

/// An empty column is one that its module left to another.
fn fill(part: &str, old: &mut String, new: &str) -> Result<(), Difference> {
    if old.is_empty() {
        new.clone_into(old);
    }
    if new.is_empty() { Ok(()) } else { same(part, old, new) }
}

fn extend_enumerated(old: &mut Enumerated, new: &Enumerated) -> Result<(), Difference> {
    fill("representation", &mut old.representation, &new.representation)?;
    let known: BTreeMap<&str, &[i128]> = old.enumerators.iter().map(|e| (e.name.as_str(), &e.values[..])).collect();
    let mut added = Vec::new();
    for enumerator in &new.enumerators {
        match known.get(enumerator.name.as_str()) {
            None => added.push(enumerator.clone()),
            Some(&values) if values == enumerator.values => {}
            Some(&values) => {
                let part = format!("enumerator {}", enumerator.name);
                same(&part, &format!("{values:?}"), &format!("{:?}", enumerator.values))?;
            }
        }
    }
    old.enumerators.extend(added);
    Ok(())
}

fn extend_variant(old: &mut VariantRecord, new: &VariantRecord) -> Result<(), Difference> {
    // A part that leaves out the discriminant's type may have left out the encoding too.
    if old.discriminant_type.is_empty() && old.encoding == Encoding::VariantRecord {
        old.encoding = new.encoding.clone();
    } else if !new.discriminant_type.is_empty() || new.encoding != Encoding::VariantRecord {
        same("encoding", old.encoding.name(), new.encoding.name())?;
    }
    fill("discriminant", &mut old.discriminant, &new.discriminant)?;
    fill("discriminant's type", &mut old.discriminant_type, &new.discriminant_type)?;
    let known: BTreeMap<&Selector, &Alternative> =
        old.alternatives.iter().flat_map(|a| a.selectors.iter().map(move |selector| (selector, a))).collect();
    let show = |a: &Alternative| format!("\"{}: {}\"", a.name, a.data_type.as_deref().unwrap_or("NA"));
    let mut added = Vec::new();
    for alternative in &new.alternatives {
        let mut selectors = Vec::new();
        for selector in &alternative.selectors {
            match known.get(selector) {
                Some(other) => same(&format!("alternative for {selector}"), &show(other), &show(alternative))?,
                // A new alternative could move the padding of the others, or take values from HLAother.
                None if old.encoding == Encoding::VariantRecord && !known.is_empty() => {
                    same(&format!("alternative for {selector}"), "absent", &show(alternative))?;
                }
                None => selectors.push(selector.clone()),
            }
        }
        if !selectors.is_empty() {
            added.push(Alternative { selectors, ..alternative.clone() });
        }
    }
    old.alternatives.extend(added);
    Ok(())
}

/// All of a definition that bears on its values.
fn describe(data_type: &DataType) -> String {
    match data_type {
        DataType::Basic(basic) => {
            let endian = if basic.little_endian { "little" } else { "big" };
            format!("{} bits, {endian} endian, {:?}", basic.bits, basic.number).to_lowercase()
        }
        DataType::Simple { representation } => representation.clone(),
        DataType::Reference { representation, class, attribute } => {
            format!("a reference to {class} by {attribute}, as {representation}")
        }
        DataType::Enumerated(_) => "an enumeration".to_owned(),
        DataType::Array(array) => format!("{} of {} ({})", array.encoding.name(), array.element, array.cardinality),
        DataType::FixedRecord(record) => {
            let fields: Vec<String> = record.fields.iter().map(|f| format!("{}: {}", f.name, f.data_type)).collect();
            format!("{} {{{}}}", record.encoding.name(), fields.join(", "))
        }
        DataType::VariantRecord(_) => "a variant record".to_owned(),
    }
}
