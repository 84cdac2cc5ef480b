//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAinteractionRoot.Event`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Event", serde)]
pub struct Event {
    #[hla(name = "Hops")] pub hops: Count,
    #[hla(name = "Load")] pub load: Bits,
}

/// `Count`.
pub type Count = u32;

/// `Bits`.
pub type Bits = u64;
