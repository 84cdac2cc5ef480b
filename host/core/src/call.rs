//! Every service that a joined federate can call, and what it answers.
//!
//! Recordings store these by position: add variants at the end, and never reorder them.

use serde::{Deserialize, Serialize};

use crate::{
    AttributeHandle, DimensionHandle, FederateHandle, InteractionClassHandle, LogicalTime, ObjectClassHandle,
    ObjectHandle, Order, ParameterHandle, Payload, Range, RegionHandle, ResignAction, RetractionHandle, Stamp,
    TransportationHandle,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ServiceGroup {
    Federation,
    Declaration,
    Object,
    Ownership,
    Time,
    DataDistribution,
    Support,
}

/// The five ways to ask for time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Advance {
    TimeAdvanceRequest,
    TimeAdvanceRequestAvailable,
    NextMessageRequest,
    NextMessageRequestAvailable,
    FlushQueueRequest,
}

/// The first eight belong to a federate, which may set them; the rest belong to the federation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Switch {
    ObjectClassRelevanceAdvisory,
    AttributeRelevanceAdvisory,
    AttributeScopeAdvisory,
    InteractionRelevanceAdvisory,
    ConveyRegionDesignatorSets,
    ServiceReporting,
    ExceptionReporting,
    SendServiceReportsToFile,
    AutoProvide,
    DelaySubscriptionEvaluation,
    AdvisoriesUseKnownClass,
    AllowRelaxedDdm,
    NonRegulatedGrant,
}

/// Regions for a set of attributes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AttributeRegions {
    pub attributes: Vec<AttributeHandle>,
    pub regions: Vec<RegionHandle>,
}

type Attributes = Vec<AttributeHandle>;
type Interactions = Vec<InteractionClassHandle>;
type Tag = Vec<u8>;

macro_rules! services {
    ($($group:ident { $($service:ident $({ $($field:ident: $type:ty),* })?)* })*) => {
        /// A call, named as the WIT names it. Joining needs the whole federation: see [`crate::Federation::join`].
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Call { $($($service $({ $($field: $type),* })?,)*)* }

        impl Call {
            pub fn group(&self) -> ServiceGroup {
                match self { $($(Self::$service { .. } => ServiceGroup::$group,)*)* }
            }

            fn variant(&self) -> &'static str {
                match self { $($(Self::$service { .. } => stringify!($service),)*)* }
            }
        }
    };
}

services! {
    Federation {
        DescribeExecution
        ResignFederationExecution { action: ResignAction }
        RegisterFederationSynchronizationPoint { label: String, tag: Tag, members: Vec<FederateHandle> }
        SynchronizationPointAchieved { label: String, successfully: bool }
        RequestFederationSave { label: String, time: Option<LogicalTime> }
        FederateSaveBegun
        FederateSaveComplete
        FederateSaveNotComplete
        AbortFederationSave
        QueryFederationSaveStatus
        RequestFederationRestore { label: String }
        FederateRestoreComplete
        FederateRestoreNotComplete
        AbortFederationRestore
        QueryFederationRestoreStatus
    }
    Declaration {
        PublishObjectClassAttributes { class: ObjectClassHandle, attributes: Attributes }
        UnpublishObjectClass { class: ObjectClassHandle }
        UnpublishObjectClassAttributes { class: ObjectClassHandle, attributes: Attributes }
        PublishInteractionClass { class: InteractionClassHandle }
        UnpublishInteractionClass { class: InteractionClassHandle }
        PublishObjectClassDirectedInteractions { class: ObjectClassHandle, interactions: Interactions }
        UnpublishObjectClassDirectedInteractions { class: ObjectClassHandle, interactions: Option<Interactions> }
        SubscribeObjectClassAttributes {
            class: ObjectClassHandle, attributes: Attributes, active: bool, update_rate: Option<String>
        }
        UnsubscribeObjectClass { class: ObjectClassHandle }
        UnsubscribeObjectClassAttributes { class: ObjectClassHandle, attributes: Attributes }
        SubscribeInteractionClass { class: InteractionClassHandle, active: bool }
        UnsubscribeInteractionClass { class: InteractionClassHandle }
        SubscribeObjectClassDirectedInteractions {
            class: ObjectClassHandle, interactions: Interactions, universally: bool
        }
        UnsubscribeObjectClassDirectedInteractions { class: ObjectClassHandle, interactions: Option<Interactions> }
    }
    Object {
        ReserveObjectInstanceName { name: String }
        ReleaseObjectInstanceName { name: String }
        ReserveMultipleObjectInstanceNames { names: Vec<String> }
        ReleaseMultipleObjectInstanceNames { names: Vec<String> }
        RegisterObjectInstance { class: ObjectClassHandle, name: Option<String> }
        UpdateAttributeValues { object: ObjectHandle, payload: Payload, at: Option<Stamp> }
        SendInteraction { class: InteractionClassHandle, payload: Payload, at: Option<Stamp> }
        SendDirectedInteraction {
            class: InteractionClassHandle, object: ObjectHandle, payload: Payload, at: Option<Stamp>
        }
        DeleteObjectInstance { object: ObjectHandle, tag: Tag, at: Option<Stamp> }
        LocalDeleteObjectInstance { object: ObjectHandle }
        RequestInstanceAttributeValueUpdate { object: ObjectHandle, attributes: Attributes, tag: Tag }
        RequestClassAttributeValueUpdate { class: ObjectClassHandle, attributes: Attributes, tag: Tag }
        RequestAttributeTransportationTypeChange {
            object: ObjectHandle, attributes: Attributes, transportation: TransportationHandle
        }
        ChangeDefaultAttributeTransportationType {
            class: ObjectClassHandle, attributes: Attributes, transportation: TransportationHandle
        }
        QueryAttributeTransportationType { object: ObjectHandle, attribute: AttributeHandle }
        RequestInteractionTransportationTypeChange {
            class: InteractionClassHandle, transportation: TransportationHandle
        }
        QueryInteractionTransportationType { federate: FederateHandle, class: InteractionClassHandle }
    }
    Ownership {
        UnconditionalAttributeOwnershipDivestiture { object: ObjectHandle, attributes: Attributes, tag: Tag }
        NegotiatedAttributeOwnershipDivestiture { object: ObjectHandle, attributes: Attributes, tag: Tag }
        ConfirmDivestiture { object: ObjectHandle, attributes: Attributes, tag: Tag }
        AttributeOwnershipAcquisition { object: ObjectHandle, attributes: Attributes, tag: Tag }
        AttributeOwnershipAcquisitionIfAvailable { object: ObjectHandle, attributes: Attributes, tag: Tag }
        AttributeOwnershipReleaseDenied { object: ObjectHandle, attributes: Attributes, tag: Tag }
        AttributeOwnershipDivestitureIfWanted { object: ObjectHandle, attributes: Attributes, tag: Tag }
        CancelNegotiatedAttributeOwnershipDivestiture { object: ObjectHandle, attributes: Attributes }
        CancelAttributeOwnershipAcquisition { object: ObjectHandle, attributes: Attributes }
        QueryAttributeOwnership { object: ObjectHandle, attributes: Attributes }
        IsAttributeOwnedByFederate { object: ObjectHandle, attribute: AttributeHandle }
    }
    Time {
        EnableTimeRegulation { lookahead: LogicalTime }
        DisableTimeRegulation
        EnableTimeConstrained
        DisableTimeConstrained
        Advance { how: Advance, time: LogicalTime }
        EnableAsynchronousDelivery
        DisableAsynchronousDelivery
        QueryGalt
        QueryLogicalTime
        QueryLits
        ModifyLookahead { lookahead: LogicalTime }
        QueryLookahead
        Retract { retraction: RetractionHandle }
        ChangeAttributeOrderType { object: ObjectHandle, attributes: Attributes, order: Order }
        ChangeDefaultAttributeOrderType { class: ObjectClassHandle, attributes: Attributes, order: Order }
        ChangeInteractionOrderType { class: InteractionClassHandle, order: Order }
    }
    DataDistribution {
        CreateRegion { dimensions: Vec<DimensionHandle> }
        CommitRegionModifications { regions: Vec<RegionHandle> }
        DeleteRegion { region: RegionHandle }
        RegisterObjectInstanceWithRegions {
            class: ObjectClassHandle, regions: Vec<AttributeRegions>, name: Option<String>
        }
        AssociateRegionsForUpdates { object: ObjectHandle, regions: Vec<AttributeRegions> }
        UnassociateRegionsForUpdates { object: ObjectHandle, regions: Vec<AttributeRegions> }
        SubscribeObjectClassAttributesWithRegions {
            class: ObjectClassHandle, regions: Vec<AttributeRegions>, active: bool, update_rate: Option<String>
        }
        UnsubscribeObjectClassAttributesWithRegions { class: ObjectClassHandle, regions: Vec<AttributeRegions> }
        SubscribeInteractionClassWithRegions {
            class: InteractionClassHandle, regions: Vec<RegionHandle>, active: bool
        }
        UnsubscribeInteractionClassWithRegions { class: InteractionClassHandle, regions: Vec<RegionHandle> }
        SendInteractionWithRegions {
            class: InteractionClassHandle, regions: Vec<RegionHandle>, payload: Payload, at: Option<Stamp>
        }
        RequestAttributeValueUpdateWithRegions { class: ObjectClassHandle, regions: Vec<AttributeRegions>, tag: Tag }
    }
    Support {
        GetAutomaticResignDirective
        SetAutomaticResignDirective { action: ResignAction }
        GetFederateHandle { name: String }
        GetFederateName { federate: FederateHandle }
        GetObjectClassHandle { name: String }
        GetObjectClassName { class: ObjectClassHandle }
        GetKnownObjectClassHandle { object: ObjectHandle }
        GetObjectInstanceHandle { name: String }
        GetObjectInstanceName { object: ObjectHandle }
        GetAttributeHandle { class: ObjectClassHandle, name: String }
        GetAttributeName { class: ObjectClassHandle, attribute: AttributeHandle }
        GetUpdateRateValue { name: String }
        GetUpdateRateValueForAttribute { object: ObjectHandle, attribute: AttributeHandle }
        GetInteractionClassHandle { name: String }
        GetInteractionClassName { class: InteractionClassHandle }
        GetParameterHandle { class: InteractionClassHandle, name: String }
        GetParameterName { class: InteractionClassHandle, parameter: ParameterHandle }
        GetOrderType { name: String }
        GetOrderName { order: Order }
        GetTransportationTypeHandle { name: String }
        GetTransportationTypeName { transportation: TransportationHandle }
        GetAvailableDimensionsForObjectClass { class: ObjectClassHandle }
        GetAvailableDimensionsForClassAttribute { class: ObjectClassHandle, attribute: AttributeHandle }
        GetAvailableDimensionsForInteractionClass { class: InteractionClassHandle }
        GetDimensionHandle { name: String }
        GetDimensionName { dimension: DimensionHandle }
        GetDimensionUpperBound { dimension: DimensionHandle }
        GetDimensionHandleSet { region: RegionHandle }
        GetRangeBounds { region: RegionHandle, dimension: DimensionHandle }
        SetRangeBounds { region: RegionHandle, dimension: DimensionHandle, range: Range }
        NormalizeServiceGroup { group: ServiceGroup }
        NormalizeFederateHandle { federate: FederateHandle }
        NormalizeObjectClassHandle { class: ObjectClassHandle }
        NormalizeInteractionClassHandle { class: InteractionClassHandle }
        NormalizeObjectInstanceHandle { object: ObjectHandle }
        GetSwitch { switch: Switch }
        SetSwitch { switch: Switch, on: bool }
        EnableCallbacks
        DisableCallbacks
    }
    // These are not the standard's. A host makes them for a federate that it runs optimistically.
    Time {
        EnableRollback
        GiveState { state: Vec<u8> }
        AwaitConfirmation
    }
}

impl Call {
    /// The service's name as the standard spells it, such as `timeAdvanceRequest`.
    pub fn name(&self) -> String {
        let mut name = match self {
            Self::Advance { how, .. } => format!("{how:?}"),
            Self::GetSwitch { switch } => format!("Get{switch:?}Switch").replace("Ddm", "DDM"),
            Self::SetSwitch { switch, .. } => format!("Set{switch:?}Switch"),
            Self::QueryGalt => "QueryGALT".to_owned(),
            Self::QueryLits => "QueryLITS".to_owned(),
            other => other.variant().to_owned(),
        };
        name[..1].make_ascii_lowercase();
        name
    }
}

/// What the host has set up for a federate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Execution {
    pub federation_name: String,
    pub federate_name: String,
    pub federate: FederateHandle,
    pub time: LogicalTime,
    pub until: Option<LogicalTime>,
    pub lookahead: Option<LogicalTime>,
    pub constrained: bool,
}

/// What an accepted call returns. Each service always returns the same variant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    Done,
    Bool(bool),
    /// A handle of any kind, an upper bound or a normalized value.
    Number(u64),
    /// Attribute or dimension handles, in ascending order.
    Handles(Vec<u32>),
    Text(String),
    Rate(f64),
    /// A time or a lookahead. Only GALT and LITS can be `None`.
    Time(Option<LogicalTime>),
    /// The answer to every send and delete.
    Retraction(Option<RetractionHandle>),
    Range(Range),
    Order(Order),
    ResignAction(ResignAction),
    Execution(Box<Execution>),
}
