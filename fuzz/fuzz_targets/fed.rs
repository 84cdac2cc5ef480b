//! The HLA 1.3 reader and the merge.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    wasmrti_fuzz::module(&[b";\n", bytes].concat());
});
