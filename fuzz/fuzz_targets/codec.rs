//! The codec. The first byte picks a data type, and the rest is tried as its bytes and as its JSON.
#![no_main]

use std::sync::LazyLock;

use wasmrti_fom::{Model, Module};

static MODEL: LazyLock<Model> =
    LazyLock::new(|| Model::new(&[Module::parse("types", include_bytes!("../seeds/xml/types.xml")).unwrap()]).unwrap());
static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| MODEL.data_types().map(|(name, _)| name).collect());

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&pick, bytes)) = input.split_first() else { return };
    let name = NAMES[usize::from(pick) % NAMES.len()];
    wasmrti_fuzz::value(&MODEL, name, bytes);
    if let Ok(json) = serde_json::from_slice(bytes)
        && let Ok(encoded) = MODEL.encode(name, &json)
    {
        assert!(wasmrti_fuzz::value(&MODEL, name, &encoded).is_some(), "{name}: {json}");
    }
});
