//! Seeded random values of every data type survive encoding and decoding.

use wasmrti_fom::Model;

use crate::values::{MODEL, Values};

/// Returns the number of data types.
pub fn every_type_survives(model: &Model, rounds: usize) -> usize {
    let mut values = Values::new(model);
    for (name, _) in model.data_types() {
        for _ in 0..rounds {
            let value = values.of(name, None).unwrap_or_default();
            let mut bytes = model.encode(name, &value).unwrap_or_else(|error| panic!("{error}: {value}"));
            assert_eq!(model.decode(name, &bytes).as_ref(), Ok(&value), "{name}: {bytes:02x?}");
            // Damaged bytes are refused, or read as a value that is stable from then on.
            bytes.truncate(bytes.len().saturating_sub(values.below(2)));
            if !bytes.is_empty() {
                let at = values.below(bytes.len());
                bytes[at] ^= 1 << values.below(8);
            }
            if let Ok(other) = model.decode(name, &bytes)
                && let Ok(again) = model.encode(name, &other)
            {
                assert_eq!(model.decode(name, &again), Ok(other), "{name}: {bytes:02x?}");
            }
        }
    }
    model.data_types().count()
}

#[test]
fn the_standard_types_and_every_encoding() {
    assert!(every_type_survives(&MODEL, 100) > 120);
}

#[test]
fn the_written_fdd_reads_as_the_same_types() {
    let fdd = wasmrti_fom::Module::parse("fdd", MODEL.to_xml().as_bytes()).unwrap();
    assert!(Model::new(&[fdd]).unwrap().data_types().eq(MODEL.data_types()));
}
