//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAobjectRoot.Tower`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.Tower", serde)]
pub struct Tower {
    #[hla(name = "Level")] pub level: Option<Metres>,
}

/// `HLAinteractionRoot.Setpoint`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Setpoint", serde)]
pub struct Setpoint {
    #[hla(name = "Level")] pub level: Metres,
}

/// `HLAinteractionRoot.Switch`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Switch", serde)]
pub struct Switch {
    #[hla(name = "On")] pub on: bool,
}

/// `HLAinteractionRoot.Reading`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Reading", serde)]
pub struct Reading {
    #[hla(name = "Energy")] pub energy: KilowattHours,
}

/// `Metres`.
pub type Metres = f64;

/// `KilowattHours`.
pub type KilowattHours = f64;
