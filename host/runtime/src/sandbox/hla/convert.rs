//! Values, between their form in the WIT and their form in the core.

use wasmrti_core as hla;
use wasmrti_core::Reply;
use wasmrti_fom as fom;
use wasmtime::component::{Lift, Lower};

use super::wit;
use crate::port::Fault;

/// A value that a guest passes.
pub(super) trait Argument {
    type Wire: Lift + Send + Sync + 'static;

    fn from_wire(wire: Self::Wire) -> Self;
}

macro_rules! arguments {
    ($($type:ty = $wire:ty, $convert:expr;)*) => {$(
        impl Argument for $type {
            type Wire = $wire;

            #[inline]
            fn from_wire(wire: $wire) -> Self {
                let convert: fn($wire) -> Self = $convert;
                convert(wire)
            }
        }
    )*};
}

arguments! {
    bool = bool, std::convert::identity;
    u8 = u8, std::convert::identity;
    String = String, std::convert::identity;
    hla::FederateHandle = u32, Self;
    hla::ObjectHandle = u64, Self;
    hla::RegionHandle = u64, Self;
    hla::RetractionHandle = u64, Self;
    fom::ObjectClassHandle = u32, Self;
    fom::AttributeHandle = u32, Self;
    fom::InteractionClassHandle = u32, Self;
    fom::ParameterHandle = u32, Self;
    fom::DimensionHandle = u32, Self;
    fom::TransportationHandle = u32, Self;
    fom::Order = wit::OrderType, Self::from;
    fom::ResignAction = wit::ResignAction, Self::from;
    hla::Range = wit::RangeBounds, |range| Self { lower: range.lower, upper: range.upper };
    hla::Stamp = wit::Stamp, |at| Self { time: Argument::from_wire(at.time), tie_break: at.tie_break };
    hla::LogicalTime = wit::LogicalTime, |time| match time {
        wit::LogicalTime::Real(time) => Self::Real(time),
        wit::LogicalTime::Integer(time) => Self::Integer(time),
    };
    hla::AttributeRegions = wit::AttributeRegions, |pair| Self {
        attributes: Argument::from_wire(pair.attributes),
        regions: Argument::from_wire(pair.regions),
    };
    hla::ServiceGroup = wit::ServiceGroup, |group| match group {
        wit::ServiceGroup::FederationManagement => Self::Federation,
        wit::ServiceGroup::DeclarationManagement => Self::Declaration,
        wit::ServiceGroup::ObjectManagement => Self::Object,
        wit::ServiceGroup::OwnershipManagement => Self::Ownership,
        wit::ServiceGroup::TimeManagement => Self::Time,
        wit::ServiceGroup::DataDistributionManagement => Self::DataDistribution,
        wit::ServiceGroup::SupportServices => Self::Support,
    };
}

impl<T: Argument> Argument for Vec<T> {
    type Wire = Vec<T::Wire>;

    fn from_wire(wire: Self::Wire) -> Self {
        wire.into_iter().map(T::from_wire).collect()
    }
}

impl<T: Argument> Argument for Option<T> {
    type Wire = Option<T::Wire>;

    #[inline]
    fn from_wire(wire: Self::Wire) -> Self {
        wire.map(T::from_wire)
    }
}

/// A value that an accepted call returns.
pub(super) trait Answer: Lower + Sized + Send + Sync + 'static {
    fn from_reply(reply: Reply) -> Option<Self>;
}

macro_rules! answers {
    ($($type:ty: $reply:pat => $answer:expr;)*) => {$(
        impl Answer for $type {
            #[inline]
            fn from_reply(reply: Reply) -> Option<Self> {
                if let $reply = reply { Some($answer) } else { None }
            }
        }
    )*};
}

answers! {
    (): Reply::Done => ();
    bool: Reply::Bool(answer) => answer;
    u32: Reply::Number(handle) => handle as u32;
    u64: Reply::Number(number) => number;
    f64: Reply::Rate(rate) => rate;
    String: Reply::Text(text) => text;
    Vec<u32>: Reply::Handles(handles) => handles;
    Option<u64>: Reply::Retraction(retraction) => retraction.map(|handle| handle.0);
    wit::LogicalTime: Reply::Time(Some(time)) => time.into();
    Option<wit::LogicalTime>: Reply::Time(time) => time.map(Into::into);
    wit::RangeBounds: Reply::Range(range) => range.into();
    wit::OrderType: Reply::Order(order) => order.into();
    wit::ResignAction: Reply::ResignAction(action) => action.into();
    wit::Execution: Reply::Execution(execution) => wit::Execution {
        federation_name: execution.federation_name,
        federate_name: execution.federate_name,
        federate: execution.federate.0,
        time: execution.time.into(),
        until: execution.until.map(Into::into),
        lookahead: execution.lookahead.map(Into::into),
        constrained: execution.constrained,
    };
}

/// What a service's function returns to wasmtime.
pub(super) type Answered<T> = wasmtime::Result<(Result<T, wit::Error>,)>;

#[inline]
pub(super) fn answer<T: Answer>(reply: Result<Reply, hla::Error>) -> Answered<T> {
    // Only a port that answers from a damaged file can give the wrong kind of reply.
    let unfit = || Fault::failed("the host's reply does not fit its call");
    Ok((match reply {
        Ok(reply) => Ok(T::from_reply(reply).ok_or_else(unfit)?),
        Err(error) => Err(error.into()),
    },))
}

impl From<hla::LogicalTime> for wit::LogicalTime {
    #[inline]
    fn from(time: hla::LogicalTime) -> Self {
        match time {
            hla::LogicalTime::Real(time) => Self::Real(time),
            hla::LogicalTime::Integer(time) => Self::Integer(time),
        }
    }
}

impl From<hla::Range> for wit::RangeBounds {
    fn from(range: hla::Range) -> Self {
        Self { lower: range.lower, upper: range.upper }
    }
}

impl From<hla::Error> for wit::Error {
    fn from(error: hla::Error) -> Self {
        Self { kind: error.kind.into(), message: error.message }
    }
}

/// Conversions between enums whose cases have the same names.
macro_rules! same_cases {
    ($($from:ty => $to:ty { $($case:ident)* })*) => {$(
        impl From<$from> for $to {
            #[inline]
            fn from(value: $from) -> Self {
                type Source = $from;
                match value { $(Source::$case => Self::$case,)* }
            }
        }
    )*};
}

same_cases! {
    fom::Order => wit::OrderType { Receive Priority Causal CausalTotal Timestamp }
    wit::OrderType => fom::Order { Receive Priority Causal CausalTotal Timestamp }
    fom::ResignAction => wit::ResignAction {
        UnconditionallyDivestAttributes DeleteObjects CancelPendingOwnershipAcquisitions DeleteObjectsThenDivest
        CancelThenDeleteThenDivest NoAction
    }
    wit::ResignAction => fom::ResignAction {
        UnconditionallyDivestAttributes DeleteObjects CancelPendingOwnershipAcquisitions DeleteObjectsThenDivest
        CancelThenDeleteThenDivest NoAction
    }
    hla::SynchronizationFailure => wit::ambassador::SynchronizationPointFailureReason { LabelNotUnique MemberNotJoined }
    hla::SaveFailure => wit::ambassador::SaveFailureReason {
        RtiUnableToSave FederateReportedFailure FederateResigned RtiDetectedFailure SaveTimeCannotBeHonored SaveAborted
    }
    hla::SaveStatus => wit::ambassador::SaveStatus { NoSaveInProgress InstructedToSave Saving WaitingForFederationToSave }
    hla::RestoreFailure => wit::ambassador::RestoreFailureReason {
        RtiUnableToRestore FederateReportedFailure FederateResigned RtiDetectedFailure RestoreAborted
    }
    hla::RestoreStatus => wit::ambassador::RestoreStatus {
        NoRestoreInProgress RestoreRequestPending WaitingForRestoreToBegin PreparedToRestore Restoring
        WaitingForFederationToRestore
    }
    hla::ErrorKind => wit::ErrorKind {
        AsynchronousDeliveryAlreadyDisabled AsynchronousDeliveryAlreadyEnabled AttributeAcquisitionWasNotRequested
        AttributeAlreadyBeingAcquired AttributeAlreadyBeingChanged AttributeAlreadyBeingDivested AttributeAlreadyOwned
        AttributeDivestitureWasNotRequested AttributeNotDefined AttributeNotOwned AttributeNotPublished
        CallNotAllowedFromWithinCallback DeletePrivilegeNotHeld ErrorReadingFom FederateAlreadyExecutionMember
        FederateHandleNotKnown FederateHasNotBegunSave FederateNameAlreadyInUse FederateNotExecutionMember
        FederateOwnsAttributes FederateServiceInvocationsAreBeingReportedViaMom FederateUnableToUseTime IllegalName
        InTimeAdvancingState InconsistentFom InteractionClassAlreadyBeingChanged InteractionClassNotDefined
        InteractionClassNotPublished InteractionParameterNotDefined InvalidAttributeHandle InvalidDimensionHandle
        InvalidFederateHandle InvalidInteractionClassHandle InvalidLogicalTime InvalidLookahead
        InvalidMessageRetractionHandle InvalidObjectClassHandle InvalidObjectInstanceHandle InvalidOrderName
        InvalidOrderType InvalidParameterHandle InvalidRangeBound InvalidRegion InvalidRegionContext
        InvalidResignAction InvalidServiceGroup InvalidTransportationName InvalidTransportationTypeHandle
        InvalidUpdateRateDesignator LogicalTimeAlreadyPassed MessageCanNoLongerBeRetracted NameNotFound NameSetWasEmpty
        NoAcquisitionPending ObjectClassNotDefined ObjectClassNotPublished ObjectInstanceNameInUse
        ObjectInstanceNameNotReserved ObjectInstanceNotKnown OwnershipAcquisitionPending
        RegionDoesNotContainSpecifiedDimension RegionInUseForUpdateOrSubscription RegionNotCreatedByThisFederate
        ReportServiceInvocationsAreSubscribed RequestForTimeConstrainedPending RequestForTimeRegulationPending
        RestoreInProgress RestoreNotInProgress RestoreNotRequested RtiInternalError SaveInProgress SaveNotInProgress
        SaveNotInitiated SynchronizationPointLabelNotAnnounced TimeConstrainedAlreadyEnabled
        TimeConstrainedIsNotEnabled TimeRegulationAlreadyEnabled TimeRegulationIsNotEnabled NotPermitted LimitExceeded
        InvalidArgument
    }
}
