//! Why a call failed.

use std::fmt;

use crate::bindings::types;

/// The result of every call that can fail.
pub type Result<V = (), E = Error> = std::result::Result<V, E>;

/// A refused call, a value that does not fit its encoding, or a federate's own failure.
///
/// `Debug` prints the message too, so that `fn main() -> Result` ends with a readable line.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<(ErrorKind, String)>);

impl Error {
    /// An error of any kind.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new((kind, message.into())))
    }

    /// A failure of the federate's own.
    #[cold]
    pub fn other(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Other, message.to_string())
    }

    /// The standard's exception, or the SDK's.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// What went wrong, with the numbers.
    pub fn message(&self) -> &str {
        &self.0.1
    }

    /// Puts the name of the value or field at fault before the message.
    #[cold]
    #[must_use]
    pub fn within(mut self, name: &str) -> Self {
        self.0.1 = format!("{name}: {}", self.0.1);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            ErrorKind::Other => f.write_str(self.message()),
            kind => write!(f, "{} ({kind:?})", self.message()),
        }
    }
}

impl std::error::Error for Error {}

impl From<types::Error> for Error {
    #[cold]
    #[inline(never)]
    fn from(raw: types::Error) -> Self {
        Self::new(ErrorKind::of(raw.kind), raw.message)
    }
}

macro_rules! other_errors {
    ($($type:ty),*) => {$(
        impl From<$type> for Error {
            fn from(error: $type) -> Self {
                Self::other(error)
            }
        }
    )*};
}

other_errors!(
    &str,
    String,
    std::io::Error,
    std::num::ParseIntError,
    std::num::ParseFloatError,
    Box<dyn std::error::Error>
);

macro_rules! kinds {
    ($($name:ident,)*) => {
        /// One case for each of the standard's exceptions, and a few more.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorKind {
            $(#[doc = concat!("The RTI's `", stringify!($name), "`.")] $name,)*
            /// A value does not fit its encoding, or a state could not be serialised.
            CouldNotEncode,
            /// Bytes do not follow their encoding, or a required value is missing.
            CouldNotDecode,
            /// The execution ended before the answer that a call waits for.
            ExecutionEnded,
            /// The federate's own failure.
            Other,
        }

        impl ErrorKind {
            fn of(raw: types::ErrorKind) -> Self {
                match raw {
                    $(types::ErrorKind::$name => Self::$name,)*
                }
            }
        }
    };
}

kinds! {
    AsynchronousDeliveryAlreadyDisabled, AsynchronousDeliveryAlreadyEnabled, AttributeAcquisitionWasNotRequested,
    AttributeAlreadyBeingAcquired, AttributeAlreadyBeingChanged, AttributeAlreadyBeingDivested, AttributeAlreadyOwned,
    AttributeDivestitureWasNotRequested, AttributeNotDefined, AttributeNotOwned, AttributeNotPublished,
    CallNotAllowedFromWithinCallback, DeletePrivilegeNotHeld, ErrorReadingFom, FederateAlreadyExecutionMember,
    FederateHandleNotKnown, FederateHasNotBegunSave, FederateNameAlreadyInUse, FederateNotExecutionMember,
    FederateOwnsAttributes, FederateServiceInvocationsAreBeingReportedViaMom, FederateUnableToUseTime, IllegalName,
    InTimeAdvancingState, InconsistentFom, InteractionClassAlreadyBeingChanged, InteractionClassNotDefined,
    InteractionClassNotPublished, InteractionParameterNotDefined, InvalidAttributeHandle, InvalidDimensionHandle,
    InvalidFederateHandle, InvalidInteractionClassHandle, InvalidLogicalTime, InvalidLookahead,
    InvalidMessageRetractionHandle, InvalidObjectClassHandle, InvalidObjectInstanceHandle, InvalidOrderName,
    InvalidOrderType, InvalidParameterHandle, InvalidRangeBound, InvalidRegion, InvalidRegionContext,
    InvalidResignAction, InvalidServiceGroup, InvalidTransportationName, InvalidTransportationTypeHandle,
    InvalidUpdateRateDesignator, LogicalTimeAlreadyPassed, MessageCanNoLongerBeRetracted, NameNotFound, NameSetWasEmpty,
    NoAcquisitionPending, ObjectClassNotDefined, ObjectClassNotPublished, ObjectInstanceNameInUse,
    ObjectInstanceNameNotReserved, ObjectInstanceNotKnown, OwnershipAcquisitionPending,
    RegionDoesNotContainSpecifiedDimension, RegionInUseForUpdateOrSubscription, RegionNotCreatedByThisFederate,
    ReportServiceInvocationsAreSubscribed, RequestForTimeConstrainedPending, RequestForTimeRegulationPending,
    RestoreInProgress, RestoreNotInProgress, RestoreNotRequested, RtiInternalError, SaveInProgress, SaveNotInProgress,
    SaveNotInitiated, SynchronizationPointLabelNotAnnounced, TimeConstrainedAlreadyEnabled, TimeConstrainedIsNotEnabled,
    TimeRegulationAlreadyEnabled, TimeRegulationIsNotEnabled, NotPermitted, LimitExceeded, InvalidArgument,
}
