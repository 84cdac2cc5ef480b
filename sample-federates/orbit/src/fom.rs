//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAobjectRoot.PhysicalEntity`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.PhysicalEntity", serde)]
pub struct PhysicalEntity {
    #[hla(name = "name")] pub name: Option<String>,
    #[hla(name = "status")] pub status: Option<String>,
    #[hla(name = "parent_reference_frame")] pub parent_reference_frame: Option<String>,
    #[hla(name = "state")] pub state: Option<SpaceTimeCoordinateState>,
}

/// `Length`.
pub type Length = f64;

/// `PositionVector`, of cardinality `3`.
pub type PositionVector = [Length; 3];

/// `Velocity`.
pub type Velocity = f64;

/// `VelocityVector`, of cardinality `3`.
pub type VelocityVector = [Velocity; 3];

/// `ReferenceFrameTranslation`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct ReferenceFrameTranslation {
    #[hla(with = [Le<f64>; 3])] pub position: PositionVector,
    #[hla(with = [Le<f64>; 3])] pub velocity: VelocityVector,
}

/// `Scalar`.
pub type Scalar = f64;

/// `Vector`, of cardinality `3`.
pub type Vector = [Scalar; 3];

/// `AttitudeQuaternion`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct AttitudeQuaternion {
    #[hla(with = Le<f64>)] pub scalar: Scalar,
    #[hla(with = [Le<f64>; 3])] pub vector: Vector,
}

/// `AngularRate`.
pub type AngularRate = f64;

/// `AngularVelocityVector`, of cardinality `3`.
pub type AngularVelocityVector = [AngularRate; 3];

/// `ReferenceFrameRotation`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct ReferenceFrameRotation {
    pub attitude_quaternion: AttitudeQuaternion,
    #[hla(with = [Le<f64>; 3])] pub angular_velocity: AngularVelocityVector,
}

/// `Time`.
pub type Time = f64;

/// `SpaceTimeCoordinateState`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct SpaceTimeCoordinateState {
    pub translational_state: ReferenceFrameTranslation,
    pub rotational_state: ReferenceFrameRotation,
    #[hla(with = Le<f64>)] pub time: Time,
}
