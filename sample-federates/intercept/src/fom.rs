//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAinteractionRoot.TakeOff`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.TakeOff", serde)]
pub struct TakeOff {
    #[hla(name = "Aircraft")] pub aircraft: String,
}

/// `HLAinteractionRoot.Attack`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Attack", serde)]
pub struct Attack {
    #[hla(name = "Aircraft")] pub aircraft: String,
}
