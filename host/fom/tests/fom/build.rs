//! Small modules, written in few words.

use wasmrti_fom::{Model, Module};

pub fn xml(body: &str) -> String {
    format!("<objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\">\n{body}\n</objectModel>\n")
}

pub fn module(name: &str, body: &str) -> Module {
    Module::parse(name, xml(body).as_bytes()).unwrap()
}

/// `<tag>` with a child element for each `key=value`, and then `rest`.
pub fn row(tag: &str, columns: &str, rest: &str) -> String {
    let column = |word: &str| {
        let (key, value) = word.split_once('=').unwrap();
        format!("<{key}>{value}</{key}>")
    };
    format!("<{tag}>{}{rest}</{tag}>", columns.split_whitespace().map(column).collect::<String>())
}

pub fn data_types(rows: &[String]) -> String {
    format!("<dataTypes><table>{}</table></dataTypes>", rows.concat())
}

pub fn types(rows: &[String]) -> Model {
    Model::new(&[module("types.xml", &data_types(rows))]).unwrap()
}

pub fn array(name: &str, element: &str, cardinality: &str, encoding: &str) -> String {
    row("arrayData", &format!("name={name} dataType={element} cardinality={cardinality} encoding={encoding}"), "")
}

/// `fields` is `name:Type name:Type`.
pub fn record(name: &str, fields: &str) -> String {
    let field = |word: &str| row("field", &format!("name={}", word.replace(':', " dataType=")), "");
    row("fixedRecordData", &format!("name={name}"), &fields.split_whitespace().map(field).collect::<String>())
}

/// `enumerators` is `name:value name:value`.
pub fn enumerated(name: &str, representation: &str, enumerators: &str) -> String {
    let one = |word: &str| row("enumerator", &format!("name={}", word.replace(':', " value=")), "");
    let rows: String = enumerators.split_whitespace().map(one).collect();
    row("enumeratedData", &format!("name={name} representation={representation}"), &rows)
}

/// `alternatives` is `selector:name:Type selector:name:Type`. The discriminant is called Kind.
pub fn variant(name: &str, discriminant: &str, encoding: &str, alternatives: &str) -> String {
    let one = |word: &str| {
        let columns = word.replacen(':', " name=", 1).replacen(':', " dataType=", 1);
        row("alternative", &format!("enumerator={columns}"), "")
    };
    let columns = format!("name={name} discriminant=Kind dataType={discriminant} encoding={encoding}");
    row("variantRecordData", &columns, &alternatives.split_whitespace().map(one).collect::<String>())
}

/// Hexadecimal digits, with anything else left out.
pub fn hex(text: &str) -> Vec<u8> {
    let digits: Vec<u8> = text.chars().filter_map(|c| c.to_digit(16)).map(|digit| digit as u8).collect();
    digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect()
}

/// An object class under the root. `attributes` are rows.
pub fn object(name: &str, attributes: &str) -> String {
    let class = row("objectClass", &format!("name={name}"), attributes);
    row("objects", "", &row("objectClass", "name=HLAobjectRoot", &class))
}

pub fn attribute(columns: &str) -> String {
    row("attribute", columns, "")
}

pub fn interaction(columns: &str, parameters: &str) -> String {
    row(
        "interactions",
        "",
        &row("interactionClass", "name=HLAinteractionRoot", &row("interactionClass", columns, parameters)),
    )
}

/// Why `text` cannot be read.
pub fn refusal(text: impl AsRef<[u8]>) -> String {
    let error = Module::parse("bad.xml", text.as_ref()).unwrap_err();
    assert!(!error.is_conflict());
    error.to_string()
}
