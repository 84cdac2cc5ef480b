//! The enumerations and records that services take.

use serde::{Deserialize, Serialize};

use crate::bindings::{
    data_distribution_management, federate_ambassador, federation_management, support_services, types,
};
use crate::convert::{Lift, Lower};
use crate::{AttributeHandle, RegionHandle};

macro_rules! enumerations {
    ($($(#[$doc:meta])* $interface:ident::$name:ident { $($case:ident),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        #[expect(missing_docs, reason = "the cases have the standard's names")]
        pub enum $name {
            $($case),*
        }

        impl Lower for $name {
            type Raw = $interface::$name;
            fn lower(self) -> Self::Raw {
                match self {
                    $(Self::$case => $interface::$name::$case),*
                }
            }
        }

        impl Lift<$interface::$name> for $name {
            #[inline]
            fn lift(raw: $interface::$name) -> Self {
                match raw {
                    $($interface::$name::$case => Self::$case),*
                }
            }
        }
    )*};
}

enumerations! {
    /// The standard's two orders, and the three that Fujimoto and Weatherly put between them.
    types::OrderType { Receive, Priority, Causal, CausalTotal, Timestamp }
    /// What becomes of a resigning federate's objects, attributes and acquisitions.
    types::ResignAction {
        UnconditionallyDivestAttributes, DeleteObjects, CancelPendingOwnershipAcquisitions, DeleteObjectsThenDivest,
        CancelThenDeleteThenDivest, NoAction,
    }
    /// The values of the MOM's HLAserviceGroup dimension.
    support_services::ServiceGroup {
        FederationManagement, DeclarationManagement, ObjectManagement, OwnershipManagement, TimeManagement,
        DataDistributionManagement, SupportServices,
    }
    /// Why a synchronization point is not registered.
    federate_ambassador::SynchronizationPointFailureReason { LabelNotUnique, MemberNotJoined }
    /// Why a save has failed.
    federate_ambassador::SaveFailureReason {
        RtiUnableToSave, FederateReportedFailure, FederateResigned, RtiDetectedFailure, SaveTimeCannotBeHonored,
        SaveAborted,
    }
    /// How far a federate is with a save.
    federate_ambassador::SaveStatus { NoSaveInProgress, InstructedToSave, Saving, WaitingForFederationToSave }
    /// Why a restore has failed.
    federate_ambassador::RestoreFailureReason {
        RtiUnableToRestore, FederateReportedFailure, FederateResigned, RtiDetectedFailure, RestoreAborted,
    }
    /// How far a federate is with a restore.
    federate_ambassador::RestoreStatus {
        NoRestoreInProgress, RestoreRequestPending, WaitingForRestoreToBegin, PreparedToRestore, Restoring,
        WaitingForFederationToRestore,
    }
}

/// Regions for a set of attributes.
#[derive(Clone, Copy, Debug)]
pub struct AttributeRegions<'a> {
    /// The attributes.
    pub attributes: &'a [AttributeHandle],
    /// The regions of each of them.
    pub regions: &'a [RegionHandle],
}

impl Lower for &[AttributeRegions<'_>] {
    type Raw = Vec<data_distribution_management::AttributeRegions>;
    fn lower(self) -> Self::Raw {
        let lower = |pair: &AttributeRegions| data_distribution_management::AttributeRegions {
            attributes: pair.attributes.lower().to_vec(),
            regions: pair.regions.lower().to_vec(),
        };
        self.iter().map(lower).collect()
    }
}

/// A FOM module in any format that the host reads.
#[derive(Clone, Copy, Debug)]
pub struct FomModule<'a> {
    /// What error messages call it.
    pub name: &'a str,
    /// The file's bytes.
    pub content: &'a [u8],
}

impl Lower for &[FomModule<'_>] {
    type Raw = Vec<federation_management::FomModule>;
    fn lower(self) -> Self::Raw {
        let lower = |module: &FomModule| federation_management::FomModule {
            name: module.name.to_owned(),
            content: module.content.to_vec(),
        };
        self.iter().map(lower).collect()
    }
}
