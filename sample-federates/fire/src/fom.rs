//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAinteractionRoot.Shot`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Shot", serde)]
pub struct Shot {
    #[hla(name = "Target")] pub target: String,
}

/// `HLAinteractionRoot.Kill`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Kill", serde)]
pub struct Kill {
    #[hla(name = "Target")] pub target: String,
}
