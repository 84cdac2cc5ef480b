//! Everything that the RTI tells a federate.
//!
//! Recordings store these by position: add variants at the end, and never reorder them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    AttributeHandle, FederateHandle, InteractionClassHandle, LogicalTime, Message, ObjectClassHandle, ObjectHandle,
    Order, RetractionHandle, TransportationHandle,
};

/// A message as one federate receives it. Its class and values are already cut to the subscription.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Delivery {
    pub message: Arc<Message>,
    pub received_order: Order,
    /// Whether this federate is to be shown the sender's regions.
    pub convey_regions: bool,
}

/// The callbacks that name an instance and some of its attributes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notice {
    AttributesInScope,
    AttributesOutOfScope,
    ProvideAttributeValueUpdate { tag: Arc<[u8]> },
    TurnUpdatesOnForObjectInstance { update_rate: Option<String> },
    TurnUpdatesOffForObjectInstance,
    ConfirmAttributeTransportationTypeChange { transportation: TransportationHandle },
    ReportAttributeTransportationType { transportation: TransportationHandle },
    RequestAttributeOwnershipAssumption { tag: Arc<[u8]> },
    RequestDivestitureConfirmation { tag: Arc<[u8]> },
    AttributeOwnershipAcquisitionNotification { tag: Arc<[u8]> },
    AttributeOwnershipUnavailable { tag: Arc<[u8]> },
    RequestAttributeOwnershipRelease { tag: Arc<[u8]> },
    ConfirmAttributeOwnershipAcquisitionCancellation,
    InformAttributeOwnership { owner: FederateHandle },
    AttributeIsNotOwned,
    AttributeIsOwnedByRti,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Callback {
    /// A reflection, an interaction, a directed interaction or a removal.
    Message(Delivery),
    TimeAdvanceGrant {
        time: LogicalTime,
    },
    FlushQueueGrant {
        time: LogicalTime,
        optimistic_time: LogicalTime,
    },
    TimeRegulationEnabled {
        time: LogicalTime,
    },
    TimeConstrainedEnabled {
        time: LogicalTime,
    },
    RequestRetraction {
        retraction: RetractionHandle,
    },
    DiscoverObjectInstance {
        object: ObjectHandle,
        class: ObjectClassHandle,
        name: Arc<str>,
        producing_federate: FederateHandle,
    },
    Attributes {
        object: ObjectHandle,
        attributes: Vec<AttributeHandle>,
        notice: Notice,
    },
    ObjectInstanceNameReservation {
        name: String,
        succeeded: bool,
    },
    MultipleObjectInstanceNameReservation {
        names: Vec<String>,
        succeeded: bool,
    },
    StartRegistrationForObjectClass {
        class: ObjectClassHandle,
    },
    StopRegistrationForObjectClass {
        class: ObjectClassHandle,
    },
    TurnInteractionsOn {
        class: InteractionClassHandle,
    },
    TurnInteractionsOff {
        class: InteractionClassHandle,
    },
    ConfirmInteractionTransportationTypeChange {
        federate: FederateHandle,
        class: InteractionClassHandle,
        transportation: TransportationHandle,
    },
    ReportInteractionTransportationType {
        federate: FederateHandle,
        class: InteractionClassHandle,
        transportation: TransportationHandle,
    },
    SynchronizationPointRegistrationSucceeded {
        label: String,
    },
    SynchronizationPointRegistrationFailed {
        label: String,
        reason: SynchronizationFailure,
    },
    AnnounceSynchronizationPoint {
        label: String,
        tag: Arc<[u8]>,
    },
    FederationSynchronized {
        label: String,
        failed: Arc<[FederateHandle]>,
    },
    InitiateFederateSave {
        label: String,
        time: Option<LogicalTime>,
    },
    FederationSaved,
    FederationNotSaved {
        reason: SaveFailure,
    },
    FederationSaveStatusResponse {
        statuses: Vec<(FederateHandle, SaveStatus)>,
    },
    RequestFederationRestoreSucceeded {
        label: String,
    },
    RequestFederationRestoreFailed {
        label: String,
    },
    FederationRestoreBegun,
    InitiateFederateRestore {
        label: String,
        federate_name: String,
        federate: FederateHandle,
    },
    FederationRestored,
    FederationNotRestored {
        reason: RestoreFailure,
    },
    /// Each federate's handle before and after the restore, and its status.
    FederationRestoreStatusResponse {
        statuses: Vec<(FederateHandle, FederateHandle, RestoreStatus)>,
    },
    FederateResigned {
        reason: String,
    },
    /// [`crate::Call::GiveState`] answers this. If its reply is true, what follows is a frame that may be undone.
    GiveState,
    TakeState {
        state: Arc<[u8]>,
    },
    /// This comes from the host, never from the core.
    ExecutionEnded,
    /// So many of the oldest frames are final. This and the next are for the host of an optimistic federate.
    Confirmed {
        frames: u32,
    },
    /// So many of the newest frames are undone. [`Self::TakeState`] follows.
    RolledBack {
        frames: u32,
    },
}

impl Callback {
    /// Whether a batch must end here. The state changes for a whole batch at once, so a handler
    /// of an earlier callback would otherwise find that its calls are refused.
    #[inline]
    pub fn ends_batch(&self) -> bool {
        matches!(
            self,
            Self::TimeAdvanceGrant { .. }
                | Self::FlushQueueGrant { .. }
                | Self::TimeRegulationEnabled { .. }
                | Self::TimeConstrainedEnabled { .. }
                | Self::InitiateFederateSave { .. }
                | Self::FederationSaved
                | Self::FederationNotSaved { .. }
                | Self::FederationRestoreBegun
                | Self::InitiateFederateRestore { .. }
                | Self::FederationRestored
                | Self::FederationNotRestored { .. }
                | Self::FederateResigned { .. }
                | Self::GiveState
                | Self::TakeState { .. }
                | Self::ExecutionEnded
                | Self::Confirmed { .. }
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SynchronizationFailure {
    LabelNotUnique,
    MemberNotJoined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SaveFailure {
    RtiUnableToSave,
    FederateReportedFailure,
    FederateResigned,
    RtiDetectedFailure,
    SaveTimeCannotBeHonored,
    SaveAborted,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum SaveStatus {
    #[default]
    NoSaveInProgress,
    InstructedToSave,
    Saving,
    WaitingForFederationToSave,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum RestoreFailure {
    RtiUnableToRestore,
    FederateReportedFailure,
    FederateResigned,
    RtiDetectedFailure,
    RestoreAborted,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum RestoreStatus {
    #[default]
    NoRestoreInProgress,
    RestoreRequestPending,
    WaitingForRestoreToBegin,
    PreparedToRestore,
    Restoring,
    WaitingForFederationToRestore,
}
