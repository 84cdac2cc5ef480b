//! What must hold of any input, shared by the targets.

use wasmrti_fom::{Model, Module};

/// A module is refused in printable words, or it merges with itself and is written back as the same model.
pub fn module(bytes: &[u8]) -> Option<Model> {
    let read = Module::parse("first", bytes).and_then(|module| Model::new(&[module]));
    let model = read.inspect_err(|error| assert!(!error.to_string().contains(char::is_control))).ok()?;
    assert!(!model.warnings().concat().contains(char::is_control));

    let twice = model.merged(&[Module::parse("second", bytes).unwrap()]).unwrap();
    assert_eq!(twice.counts(), model.counts());

    let written = Model::new(&[Module::parse("written", model.to_xml().as_bytes()).unwrap()]).unwrap();
    assert_eq!(written.counts(), model.counts());
    Some(model)
}

/// What decodes also encodes, unless it breaks a cardinality, and then decodes to the same value.
pub fn value(model: &Model, data_type: &str, bytes: &[u8]) -> Option<serde_json::Value> {
    let value = model.decode(data_type, bytes).ok()?;
    match model.encode(data_type, &value) {
        Ok(again) => assert_eq!(model.decode(data_type, &again).as_ref(), Ok(&value), "{data_type}"),
        Err(error) => assert!(error.message.contains("cardinality"), "{error}"),
    }
    Some(value)
}
