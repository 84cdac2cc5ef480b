//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAobjectRoot.Weather`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.Weather", serde)]
pub struct Weather {
    #[hla(name = "Wind")] pub wind: Option<Knots>,
    #[hla(name = "Outlook")] pub outlook: Option<String>,
}

/// `HLAobjectRoot.Crane`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.Crane", serde)]
pub struct Crane {
    #[hla(name = "Moved")] pub moved: Option<TotalTonnes>,
}

/// `HLAinteractionRoot.Arrival`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Arrival", serde)]
pub struct Arrival {
    #[hla(name = "Ship", with = Ascii)] pub ship: String,
    #[hla(name = "Cargo")] pub cargo: Lots,
}

/// `HLAinteractionRoot.Berthing`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Berthing", serde)]
pub struct Berthing {
    #[hla(name = "Ship", with = Ascii)] pub ship: String,
    #[hla(name = "Tonnes", with = Le<i32>)] pub tonnes: WeighedTonnes,
}

/// `HLAinteractionRoot.Departure`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.Departure", serde)]
pub struct Departure {
    #[hla(name = "Ship", with = Ascii)] pub ship: String,
    #[hla(name = "Waited")] pub waited: bool,
    #[hla(name = "Fee")] pub fee: Money,
}

/// `Knots`.
pub type Knots = i16;

/// `TotalTonnes`.
pub type TotalTonnes = i64;

/// `CargoKind`.
pub type CargoKind = u8;

/// `Tonnes`.
pub type Tonnes = i32;

/// `Lot`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct Lot {
    pub kind: CargoKind,
    pub tonnes: Tonnes,
}

/// `Lots`, of cardinality `Dynamic`.
pub type Lots = Vec<Lot>;

/// `WeighedTonnes`.
pub type WeighedTonnes = i32;

/// `Money`.
pub type Money = f64;
