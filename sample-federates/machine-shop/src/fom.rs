//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAinteractionRoot.StartOfShift`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.StartOfShift", serde)]
pub struct StartOfShift {
    #[hla(name = "Seed")] pub seed: Seed,
}

/// `HLAinteractionRoot.Inspection`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Inspection", serde)]
pub struct Inspection {
    #[hla(name = "Machine")] pub machine: Number,
}

/// `HLAinteractionRoot.Finding`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Finding", serde)]
pub struct Finding {
    #[hla(name = "Failed")] pub failed: bool,
}

/// `HLAinteractionRoot.Repair`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Repair", serde)]
pub struct Repair {
    #[hla(name = "Machine")] pub machine: Number,
}

/// `HLAinteractionRoot.EndOfShift`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.EndOfShift", serde)]
pub struct EndOfShift {
}

/// `HLAinteractionRoot.Log`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Log", serde)]
pub struct Log {
    #[hla(name = "Failures")] pub failures: Number,
    #[hla(name = "MinutesDown")] pub minutes_down: Number,
}

/// `Seed`.
pub type Seed = u64;

/// `Number`.
pub type Number = u32;
