//! The classes and data types of an object model. `wasmrti bindgen --lang rust` wrote this file; do not edit it.

#![cfg_attr(rustfmt, rustfmt_skip)]
#![allow(dead_code, missing_docs, non_camel_case_types, unused_imports, clippy::all, clippy::pedantic)]

use wasmrti_sdk::encoding::*;
use wasmrti_sdk::{Encoding, InteractionClass, ObjectClass};

/// `HLAobjectRoot.BaseEntity`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.BaseEntity", serde)]
pub struct BaseEntity {
    #[hla(name = "Spatial")] pub spatial: Option<SpatialVariantStruct>,
}

/// `HLAobjectRoot.BaseEntity.PhysicalEntity`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.BaseEntity.PhysicalEntity", serde)]
pub struct PhysicalEntity {
    #[hla(name = "Spatial")] pub spatial: Option<SpatialVariantStruct>,
    #[hla(name = "DamageState")] pub damage_state: Option<DamageStatusEnum32>,
}

/// `HLAobjectRoot.BaseEntity.PhysicalEntity.Platform`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.BaseEntity.PhysicalEntity.Platform", serde)]
pub struct Platform {
    #[hla(name = "Spatial")] pub spatial: Option<SpatialVariantStruct>,
    #[hla(name = "DamageState")] pub damage_state: Option<DamageStatusEnum32>,
}

/// `HLAobjectRoot.BaseEntity.PhysicalEntity.Platform.GroundVehicle`.
#[derive(Clone, Debug, Default, PartialEq, ObjectClass)]
#[hla(name = "HLAobjectRoot.BaseEntity.PhysicalEntity.Platform.GroundVehicle", serde)]
pub struct GroundVehicle {
    #[hla(name = "Spatial")] pub spatial: Option<SpatialVariantStruct>,
    #[hla(name = "DamageState")] pub damage_state: Option<DamageStatusEnum32>,
}

/// `HLAinteractionRoot.WeaponFire`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.WeaponFire", serde)]
pub struct WeaponFire {
    #[hla(name = "EventIdentifier")] pub event_identifier: EventIdentifierStruct,
    #[hla(name = "FiringLocation")] pub firing_location: WorldLocationStruct,
    #[hla(name = "TargetObjectIdentifier", with = NullTerminatedAscii)] pub target_object_identifier: RTIobjectId,
}

/// `HLAinteractionRoot.MunitionDetonation`.
#[derive(Clone, Debug, Default, PartialEq, InteractionClass)]
#[hla(name = "HLAinteractionRoot.MunitionDetonation", serde)]
pub struct MunitionDetonation {
    #[hla(name = "DetonationLocation")] pub detonation_location: WorldLocationStruct,
    #[hla(name = "DetonationResultCode")] pub detonation_result_code: DetonationResultCodeEnum8,
    #[hla(name = "EventIdentifier")] pub event_identifier: EventIdentifierStruct,
    #[hla(name = "TargetObjectIdentifier", with = NullTerminatedAscii)] pub target_object_identifier: RTIobjectId,
}

/// `DeadReckoningAlgorithmEnum8`.
#[derive(Clone, Debug, Copy, Default, Eq, Hash, PartialEq, Encoding)]
#[hla(repr = u8, serde)]
pub enum DeadReckoningAlgorithmEnum8 {
    #[default] #[hla(value = 0)] Other,
    #[hla(value = 1)] Static,
    #[hla(value = 2)] DrmFpw,
    #[hla(other)] Unlisted(u8),
}

/// `MeterFloat64`.
pub type MeterFloat64 = f64;

/// `WorldLocationStruct`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct WorldLocationStruct {
    pub x: MeterFloat64,
    pub y: MeterFloat64,
    pub z: MeterFloat64,
}

/// `AngleRadianFloat32`.
pub type AngleRadianFloat32 = f32;

/// `OrientationStruct`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct OrientationStruct {
    pub psi: AngleRadianFloat32,
    pub theta: AngleRadianFloat32,
    pub phi: AngleRadianFloat32,
}

/// `SpatialStaticStruct`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct SpatialStaticStruct {
    pub world_location: WorldLocationStruct,
    #[hla(with = Flag<u8>)] pub is_frozen: bool,
    pub orientation: OrientationStruct,
}

/// `VelocityMeterPerSecondFloat32`.
pub type VelocityMeterPerSecondFloat32 = f32;

/// `VelocityVectorStruct`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct VelocityVectorStruct {
    pub x_velocity: VelocityMeterPerSecondFloat32,
    pub y_velocity: VelocityMeterPerSecondFloat32,
    pub z_velocity: VelocityMeterPerSecondFloat32,
}

/// `SpatialFPStruct`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct SpatialFPStruct {
    pub world_location: WorldLocationStruct,
    #[hla(with = Flag<u8>)] pub is_frozen: bool,
    pub orientation: OrientationStruct,
    pub velocity_vector: VelocityVectorStruct,
}

/// `SpatialVariantStruct`.
#[derive(Clone, Debug, PartialEq, Encoding)]
#[hla(discriminant = DeadReckoningAlgorithmEnum8, serde)]
pub enum SpatialVariantStruct {
    #[hla(when = Static)] SpatialStatic(SpatialStaticStruct),
    #[hla(when = DrmFpw)] SpatialFPW(SpatialFPStruct),
    #[hla(other)] Other(DeadReckoningAlgorithmEnum8),
}

impl Default for SpatialVariantStruct {
    fn default() -> Self {
        Self::SpatialStatic(Default::default())
    }
}

/// `DamageStatusEnum32`.
#[derive(Clone, Debug, Copy, Default, Eq, Hash, PartialEq, Encoding)]
#[hla(repr = u32, serde)]
pub enum DamageStatusEnum32 {
    #[default] #[hla(value = 0)] NoDamage,
    #[hla(value = 1)] SlightDamage,
    #[hla(value = 2)] ModerateDamage,
    #[hla(value = 3)] Destroyed,
    #[hla(other)] Unlisted(u32),
}

/// `UnsignedInteger16`.
pub type UnsignedInteger16 = u16;

/// `RTIobjectId`, of cardinality `Dynamic`.
pub type RTIobjectId = String;

/// `EventIdentifierStruct`.
#[derive(Clone, Debug, Default, PartialEq, Encoding)]
#[hla(serde)]
pub struct EventIdentifierStruct {
    pub event_count: UnsignedInteger16,
    #[hla(with = NullTerminatedAscii)] pub issuing_object_identifier: RTIobjectId,
}

/// `DetonationResultCodeEnum8`.
#[derive(Clone, Debug, Copy, Default, Eq, Hash, PartialEq, Encoding)]
#[hla(repr = u8, serde)]
pub enum DetonationResultCodeEnum8 {
    #[default] #[hla(value = 0)] Other,
    #[hla(value = 1)] EntityImpact,
    #[hla(value = 3)] GroundImpact,
    #[hla(other)] Unlisted(u8),
}
