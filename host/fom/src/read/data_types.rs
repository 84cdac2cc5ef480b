//! The data type tables of an XML module. The RTI's services treat values as bytes, so a type that
//! cannot be read is left out with a warning.

use std::collections::BTreeMap;

use super::element::Element;
use crate::declarations::Declarations;
use crate::error::Fault;
use crate::{
    Alternative, Array, Basic, Cardinality, DataType, Encoding, Enumerated, Enumerator, Field, FixedRecord, Number,
    Selector, VariantRecord,
};

/// By the label of its note, each expression for the length of an RPRlengthlessArray.
type Lengths = BTreeMap<String, String>;

pub(super) fn read(root: Element, module: &mut Declarations) {
    let lengths = root.rows("notes", "note").filter_map(length_note).collect();
    let tables = root.all("dataTypes").flat_map(Element::children);
    for row in tables.flat_map(Element::children) {
        let line = row.line();
        let read =
            data_type(row, &lengths).and_then(|value| value.map(|value| row.named("data type", value)).transpose());
        match read {
            Ok(found) => module.data_types.extend(found),
            Err(fault) => {
                let message = format!("the data type \"{}\" is left out: {}", row.written("name"), fault.message);
                module.warnings.push((fault.line.unwrap_or(line), message));
            }
        }
    }
}

fn length_note(note: Element) -> Option<(String, String)> {
    let semantics = note.written("semantics");
    let expression = semantics.strip_prefix("RPRlengthlessArrayLength=").filter(|text| text.len() <= 256)?;
    Some((note.get("label").or_else(|| note.get("name"))?, expression.replace(' ', "")))
}

fn data_type(row: Element, lengths: &Lengths) -> Result<Option<DataType>, Fault> {
    // A module that extends a type may leave out what another module has said.
    let part = |key| row.data_type(key).map(Option::unwrap_or_default);
    let encoding = |usual| row.get("encoding").map_or(usual, |name| Encoding::named(&name));
    Ok(Some(match row.tag() {
        "basicData" => DataType::Basic(basic(row)?),
        "simpleData" => DataType::Simple { representation: required(row, "representation")? },
        "referenceDataType" | "referenceData" => DataType::Reference {
            representation: required(row, "representation")?,
            class: row.written("referenceClass"),
            attribute: row.written("referencedAttribute"),
        },
        "enumeratedData" => DataType::Enumerated(Enumerated {
            representation: part("representation")?,
            enumerators: row.all("enumerator").map(enumerator).collect::<Result<_, _>>()?,
        }),
        "arrayData" => {
            let cardinality = cardinality(row)?;
            let fixed = cardinality.min == cardinality.max;
            DataType::Array(Array {
                element: required(row, "dataType")?,
                cardinality,
                encoding: encoding(if fixed { Encoding::FixedArray } else { Encoding::VariableArray }),
            })
        }
        "fixedRecordData" => DataType::FixedRecord(FixedRecord {
            fields: row.all("field").map(|row| field(row, lengths)).collect::<Result<_, _>>()?,
            encoding: encoding(Encoding::FixedRecord),
        }),
        "variantRecordData" => DataType::VariantRecord(VariantRecord {
            discriminant: row.written("discriminant"),
            discriminant_type: part("dataType")?,
            alternatives: row.all("alternative").map(alternative).collect::<Result<_, _>>()?,
            encoding: encoding(Encoding::VariantRecord),
        }),
        _ => return Ok(None),
    }))
}

fn required(row: Element, key: &'static str) -> Result<String, Fault> {
    row.data_type(key)?.ok_or_else(|| Fault::at(row.line(), format!("<{}> has no {key}", row.tag())))
}

fn basic(row: Element) -> Result<Basic, Fault> {
    let size = row.written("size");
    let prose = ["name", "encoding", "interpretation"].map(|key| row.written(key));
    Ok(Basic {
        bits: size.parse().map_err(|_| Fault::new(format!("its size \"{size}\" is not a number of bits")))?,
        little_endian: row.written("endian").eq_ignore_ascii_case("Little"),
        number: Number::described_by(&prose.each_ref().map(String::as_str)),
    })
}

fn enumerator(row: Element) -> Result<Enumerator, Fault> {
    let name = row.name("enumerator")?;
    let texts = row.all("value").map(Element::text).chain(row.get("values")).chain(row.attribute("value"));
    let mut values = Vec::new();
    for text in texts {
        for word in text.split([',', ' ']).filter(|word| !word.is_empty()) {
            let unreadable = || Fault::at(row.line(), format!("the value \"{word}\" of {name} is not an integer"));
            values.push(integer(word).ok_or_else(unreadable)?);
        }
    }
    if values.is_empty() {
        return Err(Fault::at(row.line(), format!("{name} has no value")));
    }
    Ok(Enumerator { name, values })
}

/// Decimal, hexadecimal after "0x", or one character for its code.
fn integer(word: &str) -> Option<i128> {
    let value = match (word.strip_prefix("0x").or(word.strip_prefix("0X")), word.trim_matches('\'').as_bytes()) {
        (Some(digits), _) => i128::from_str_radix(digits, 16).ok()?,
        (None, [letter]) if word.parse::<u8>().is_err() => (*letter).into(),
        (None, _) => word.parse().ok()?,
    };
    (i64::MIN.into()..=u64::MAX.into()).contains(&value).then_some(value)
}

fn cardinality(row: Element) -> Result<Cardinality, Fault> {
    let text = row.written("cardinality");
    let one = |text: &str| {
        let text = text.trim().trim_matches(['[', ']', '(', ')']);
        if text.is_empty() || text.eq_ignore_ascii_case("Dynamic") {
            return Some(Cardinality::DYNAMIC);
        }
        let (min, max) = text.split_once("..").unwrap_or((text, text));
        let (min, max) = (min.trim().parse().ok()?, max.trim().parse().ok()?);
        (min <= max).then_some(Cardinality { min, max })
    };
    let product = |a: Option<Cardinality>, b: Option<Cardinality>| {
        let (a, b) = (a?, b?);
        let count = a.min.checked_mul(b.min).filter(|_| a.min == a.max && b.min == b.max)?;
        Some(Cardinality { min: count, max: count })
    };
    text.split(',').map(one).reduce(product).flatten().ok_or_else(|| {
        let message = format!("its cardinality \"{text}\" is not a count, a list of counts, [min..max] or Dynamic");
        Fault::at(row.line_of("cardinality"), message)
    })
}

fn field(row: Element, lengths: &Lengths) -> Result<Field, Fault> {
    // Notes may hang on the field or on any of its columns.
    let holders = [row].into_iter().chain(row.children());
    let notes =
        holders.flat_map(|holder| holder.node.attributes()).filter(|a| a.name().to_ascii_lowercase().contains("note"));
    let length = notes.flat_map(|a| a.value().split_whitespace()).find_map(|label| lengths.get(label));
    Ok(Field { name: row.name("field")?, data_type: required(row, "dataType")?, length: length.cloned() })
}

fn alternative(row: Element) -> Result<Alternative, Fault> {
    let selector = |text: &str| match text.trim_matches(['[', ']']).split_once("..") {
        Some((first, last)) => Selector::Range(first.trim().to_owned(), last.trim().to_owned()),
        None if text == "HLAother" => Selector::Other,
        None => Selector::Enumerator(text.to_owned()),
    };
    let listed = row.written("enumerator");
    let data_type = row.data_type("dataType")?;
    Ok(Alternative {
        selectors: listed.split(',').map(str::trim).filter(|text| !text.is_empty()).map(selector).collect(),
        name: if data_type.is_some() { row.name("alternative")? } else { row.get("name").unwrap_or_default() },
        data_type,
    })
}
