//! Ownership management.
//!
//! The federation's record of an owner changes at a commit, and the new owner's own record when it is told. Between the
//! two the attribute is that federate's to everyone else, so there are never two owners.

mod notices;
mod services;
mod transfers;

use std::sync::Arc;

pub(crate) use transfers::Transfers;

use crate::{AttributeHandle, ObjectHandle};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Divesting {
    No,
    Offered,
    /// It has been asked to confirm.
    Wanted,
}

/// A federate's request for an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Acquiring {
    pub if_available: bool,
    pub stage: Stage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Pending,
    Cancelling,
    /// The answer is queued, and is a refusal or a cancellation.
    Lost,
    /// The notification is queued.
    Won,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Handover {
    Divest,
    Offer,
    CancelOffer,
    Acquire,
    AcquireIfAvailable,
    CancelAcquisition,
    Deny,
    Query,
}

#[derive(Clone, Debug)]
pub(crate) struct OwnershipEffect {
    pub how: Handover,
    pub object: ObjectHandle,
    pub attributes: Vec<AttributeHandle>,
    pub tag: Arc<[u8]>,
}
