//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAobjectRoot.Aircraft`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.Aircraft", serde)]
pub struct Aircraft {
    #[hla(name = "Track")] pub track: Option<Track>,
}

/// `Kilometres`.
pub type Kilometres = f64;

/// `Speed`.
pub type Speed = f64;

/// `Minutes`.
pub type Minutes = f64;

/// `Track`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct Track {
    #[hla(with = Ascii)] pub callsign: String,
    pub position: Kilometres,
    pub speed: Speed,
    pub time: Minutes,
}
