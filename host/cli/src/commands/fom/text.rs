//! What `wasmrti fom` prints for people.

use std::collections::BTreeMap;

use serde_json::Value;
use wasmrti_fom::{DataType, Model, Selector};

use super::is_management;

pub fn tree(model: &Model, mom: bool) -> String {
    let (mut attributes, mut parameters) = (BTreeMap::new(), BTreeMap::new());
    model.attributes().for_each(|(_, attribute)| *attributes.entry(attribute.class).or_insert(0) += 1);
    model.parameters().for_each(|(_, parameter)| *parameters.entry(parameter.class).or_insert(0) += 1);
    let objects = model.object_classes().map(|(handle, class)| (&class.name, attributes.get(&handle)));
    let interactions = model.interaction_classes().map(|(handle, class)| (&class.name, parameters.get(&handle)));

    let mut lines = Vec::new();
    for (mut classes, member) in [(objects.collect::<Vec<_>>(), "attribute"), (interactions.collect(), "parameter")] {
        classes.retain(|(path, _)| mom || !is_management(path));
        classes.sort_by(|(a, _), (b, _)| a.split('.').cmp(b.split('.')));
        for (path, members) in classes {
            let indent = "  ".repeat(path.matches('.').count());
            let members = members.map(|&count| format!("  ({})", counted(count, member, "s"))).unwrap_or_default();
            lines.push(format!("{indent}{}{members}", path.rsplit('.').next().unwrap_or_default()));
        }
        lines.push(String::new());
    }
    let counts = model.counts();
    lines.push(format!(
        "{}, {}, {}, {}\n",
        counted(counts.object_classes, "object class", "es"),
        counted(counts.attributes, "attribute", "s"),
        counted(counts.interaction_classes, "interaction class", "es"),
        counted(counts.parameters, "parameter", "s"),
    ));
    lines.join("\n")
}

fn counted(count: usize, noun: &str, plural: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { plural })
}

/// A class, from its JSON.
pub fn class(class: &Value) -> String {
    fn list(value: &Value) -> &[Value] {
        value.as_array().map_or(&[], Vec::as_slice)
    }
    let word = |value: &Value| value.as_str().unwrap_or("NA").to_owned();
    let details = |of: &Value, indent: &str| {
        let mut words: Vec<String> =
            ["order", "transportation"].iter().filter_map(|key| of.get(key)).map(word).collect();
        words.extend(list(&of["dimensions"]).iter().map(|name| format!("dimension {}", word(name))));
        let words = if words.is_empty() { String::new() } else { format!("  [{}]", words.join(", ")) };
        let prose = of["semantics"].as_str().map(|prose| format!("{indent}{prose}\n")).unwrap_or_default();
        format!("{words}\n{prose}")
    };
    let mut text = word(&class["name"]) + &details(class, "  ");
    for interaction in list(&class["directed_interactions"]) {
        text += &format!("  directed interaction {}\n", word(interaction));
    }
    let mut members: Vec<&Value> = list(&class["attributes"]).iter().chain(list(&class["parameters"])).collect();
    members.sort_by_key(|member| member["declared_by"].as_str());
    for group in members.chunk_by(|a, b| a["declared_by"] == b["declared_by"]) {
        text += &format!("\nfrom {}\n", word(&group[0]["declared_by"]));
        for member in group {
            text +=
                &format!("  {}: {}{}", word(&member["name"]), word(&member["data_type"]), details(member, "      "));
        }
    }
    text
}

pub fn data_types(types: &[(&str, &DataType)]) -> String {
    let rows = |rows: Vec<String>| rows.iter().map(|row| format!("\n  {row}")).collect::<String>();
    let definition = |data_type: &DataType| match data_type {
        DataType::Basic(basic) => {
            let endian = if basic.little_endian { "little" } else { "big" };
            format!("{} bits, {:?}, {endian} endian", basic.bits, basic.number).to_lowercase()
        }
        DataType::Simple { representation } => representation.clone(),
        DataType::Reference { representation, class, attribute } => {
            format!("{representation}, a reference to {class} by {attribute}")
        }
        DataType::Enumerated(table) => {
            let values = |values: &[i128]| values.iter().map(i128::to_string).collect::<Vec<_>>().join(", ");
            let enumerators = table.enumerators.iter().map(|e| format!("{} = {}", e.name, values(&e.values)));
            format!("enumeration of {}{}", table.representation, rows(enumerators.collect()))
        }
        DataType::Array(array) => format!("{} of {} ({})", array.encoding.name(), array.element, array.cardinality),
        DataType::FixedRecord(record) => {
            let fields = record.fields.iter().map(|field| format!("{}: {}", field.name, field.data_type));
            format!("{}{}", record.encoding.name(), rows(fields.collect()))
        }
        DataType::VariantRecord(variant) => {
            let alternatives = variant.alternatives.iter().map(|alternative| {
                let selectors: Vec<String> = alternative.selectors.iter().map(Selector::to_string).collect();
                let value = alternative.data_type.as_ref().map(|name| format!("{}: {name}", alternative.name));
                format!("{} => {}", selectors.join(", "), value.as_deref().unwrap_or("NA"))
            });
            let (encoding, alternatives) = (variant.encoding.name(), rows(alternatives.collect()));
            format!("{encoding} on {}: {}{alternatives}", variant.discriminant, variant.discriminant_type)
        }
    };
    types.iter().map(|(name, data_type)| format!("{name}: {}\n", definition(data_type))).collect()
}
