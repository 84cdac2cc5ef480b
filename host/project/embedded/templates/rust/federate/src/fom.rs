//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAobjectRoot.Rocket`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.Rocket", serde)]
pub struct Rocket {
    #[hla(name = "Altitude")] pub altitude: Option<Metres>,
}

/// `HLAinteractionRoot.Burnout`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Burnout", serde)]
pub struct Burnout {
    #[hla(name = "Rocket")] pub rocket: String,
}

/// `Metres`.
pub type Metres = f64;
