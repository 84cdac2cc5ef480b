//! The XML readers, the merge, and the codec on whatever types they let through.
#![no_main]

use wasmrti_fom::Model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(model) = wasmrti_fuzz::module(bytes) else { return };
    let standard = Model::standard();
    for (name, _) in model.data_types().filter(|(name, _)| standard.data_type(name).is_none()) {
        for sample in [&[0; 8][..], &[0, 0, 0, 1, 0, 0, 0, 4, 0, 0, 0, 1]] {
            // An odd type may have no way to write what it reads, but it must not panic or hang.
            let _ = model.decode(name, sample).and_then(|value| model.encode(name, &value));
        }
    }
});
