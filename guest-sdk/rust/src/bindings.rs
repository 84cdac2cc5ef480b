//! The WIT, as wit-bindgen writes it. None of its names is public.

wit_bindgen::generate!({ world: "federate", path: "wit" });

pub(crate) use wasmrti::hla::*;
