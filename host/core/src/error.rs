//! The standard's exceptions.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! kinds {
    ($($kind:ident)*) => {
        /// Which exception a refused call raises. The order is that of the WIT and of recordings.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum ErrorKind { $($kind,)* }

        impl ErrorKind {
            pub const ALL: &[Self] = &[$(Self::$kind,)*];

            /// The exception's name as IEEE 1516.1-2025 spells it.
            pub fn name(self) -> &'static str {
                match self {
                    Self::ErrorReadingFom => "ErrorReadingFOM",
                    Self::InconsistentFom => "InconsistentFOM",
                    Self::RtiInternalError => "RTIinternalError",
                    Self::FederateServiceInvocationsAreBeingReportedViaMom => {
                        "FederateServiceInvocationsAreBeingReportedViaMOM"
                    }
                    _ => [$(stringify!($kind),)*][self as usize],
                }
            }
        }
    };
}

kinds! {
    AsynchronousDeliveryAlreadyDisabled
    AsynchronousDeliveryAlreadyEnabled
    AttributeAcquisitionWasNotRequested
    AttributeAlreadyBeingAcquired
    AttributeAlreadyBeingChanged
    AttributeAlreadyBeingDivested
    AttributeAlreadyOwned
    AttributeDivestitureWasNotRequested
    AttributeNotDefined
    AttributeNotOwned
    AttributeNotPublished
    CallNotAllowedFromWithinCallback
    DeletePrivilegeNotHeld
    ErrorReadingFom
    FederateAlreadyExecutionMember
    FederateHandleNotKnown
    FederateHasNotBegunSave
    FederateNameAlreadyInUse
    FederateNotExecutionMember
    FederateOwnsAttributes
    FederateServiceInvocationsAreBeingReportedViaMom
    FederateUnableToUseTime
    IllegalName
    InTimeAdvancingState
    InconsistentFom
    InteractionClassAlreadyBeingChanged
    InteractionClassNotDefined
    InteractionClassNotPublished
    InteractionParameterNotDefined
    InvalidAttributeHandle
    InvalidDimensionHandle
    InvalidFederateHandle
    InvalidInteractionClassHandle
    InvalidLogicalTime
    InvalidLookahead
    InvalidMessageRetractionHandle
    InvalidObjectClassHandle
    InvalidObjectInstanceHandle
    InvalidOrderName
    InvalidOrderType
    InvalidParameterHandle
    InvalidRangeBound
    InvalidRegion
    InvalidRegionContext
    InvalidResignAction
    InvalidServiceGroup
    InvalidTransportationName
    InvalidTransportationTypeHandle
    InvalidUpdateRateDesignator
    LogicalTimeAlreadyPassed
    MessageCanNoLongerBeRetracted
    NameNotFound
    NameSetWasEmpty
    NoAcquisitionPending
    ObjectClassNotDefined
    ObjectClassNotPublished
    ObjectInstanceNameInUse
    ObjectInstanceNameNotReserved
    ObjectInstanceNotKnown
    OwnershipAcquisitionPending
    RegionDoesNotContainSpecifiedDimension
    RegionInUseForUpdateOrSubscription
    RegionNotCreatedByThisFederate
    ReportServiceInvocationsAreSubscribed
    RequestForTimeConstrainedPending
    RequestForTimeRegulationPending
    RestoreInProgress
    RestoreNotInProgress
    RestoreNotRequested
    RtiInternalError
    SaveInProgress
    SaveNotInProgress
    SaveNotInitiated
    SynchronizationPointLabelNotAnnounced
    TimeConstrainedAlreadyEnabled
    TimeConstrainedIsNotEnabled
    TimeRegulationAlreadyEnabled
    TimeRegulationIsNotEnabled
    NotPermitted
    LimitExceeded
    InvalidArgument
}

/// A refused call, which has changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    pub kind: ErrorKind,
    pub message: String,
}

impl Error {
    #[cold]
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind.name(), self.message)
    }
}

impl std::error::Error for Error {}

pub(crate) type Result<T = (), E = Error> = std::result::Result<T, E>;

/// Builds an [`Error`] of a kind, with a formatted message.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format_args!($($message)+))
    };
}

/// Refuses the call unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(error!($($error)+));
        }
    };
}

impl From<&wasmrti_fom::Error> for Error {
    fn from(error: &wasmrti_fom::Error) -> Self {
        Self::new(if error.is_conflict() { ErrorKind::InconsistentFom } else { ErrorKind::ErrorReadingFom }, error)
    }
}

/// The longest name or label, in bytes. Names outlive the call, so they must be bounded.
const LONGEST_NAME: usize = 1024;

pub(crate) fn check_length(what: &str, name: &str) -> Result {
    ensure!(name.len() <= LONGEST_NAME, LimitExceeded, "{what} may be {LONGEST_NAME} bytes long, not {}", name.len());
    Ok(())
}

/// A federate's text, quoted for a message: escaped, and cut if it is long.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(200) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
