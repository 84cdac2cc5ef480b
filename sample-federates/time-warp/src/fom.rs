//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAinteractionRoot.Arrival`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Arrival", serde)]
pub struct Arrival {
    #[hla(name = "Boat")] pub boat: String,
    #[hla(name = "Passage")] pub passage: Minutes,
}

/// `HLAinteractionRoot.Departure`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Departure", serde)]
pub struct Departure {
    #[hla(name = "Boat")] pub boat: String,
}

/// `Minutes`.
pub type Minutes = f64;
