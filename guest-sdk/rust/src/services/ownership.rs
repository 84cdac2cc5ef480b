//! Who may update an attribute of an instance.

use crate::bindings::ownership_management;
use crate::convert::{Lift, Lower};
use crate::{AttributeHandle, ObjectInstanceHandle, Result, Rti, Time};

services! {
    ownership_management;

    /// Gives up attributes at once.
    fn unconditional_attribute_ownership_divestiture(
        object: ObjectInstanceHandle,
        attributes: &[AttributeHandle],
        tag: &[u8],
    );
    /// Offers attributes, and keeps them until someone wants them.
    fn negotiated_attribute_ownership_divestiture(
        object: ObjectInstanceHandle,
        attributes: &[AttributeHandle],
        tag: &[u8],
    );
    /// Answers `request_divestiture_confirmation`, and hands the attributes over.
    fn confirm_divestiture(object: ObjectInstanceHandle, attributes: &[AttributeHandle], tag: &[u8]);
    /// Asks for attributes, and asks their owners to release them.
    fn attribute_ownership_acquisition(object: ObjectInstanceHandle, attributes: &[AttributeHandle], tag: &[u8]);
    /// Asks for attributes that are unowned or on offer. Owners are not asked to release any.
    fn attribute_ownership_acquisition_if_available(
        object: ObjectInstanceHandle,
        attributes: &[AttributeHandle],
        tag: &[u8],
    );
    /// Refuses those who wait for these attributes.
    fn attribute_ownership_release_denied(object: ObjectInstanceHandle, attributes: &[AttributeHandle], tag: &[u8]);
    /// Hands over those of the attributes for which someone waits, and returns them.
    fn attribute_ownership_divestiture_if_wanted(
        object: ObjectInstanceHandle,
        attributes: &[AttributeHandle],
        tag: &[u8],
    ) -> Vec<AttributeHandle>;
    /// Takes back an offer.
    fn cancel_negotiated_attribute_ownership_divestiture(object: ObjectInstanceHandle, attributes: &[AttributeHandle]);
    /// Takes back a request. The answer is a confirmation, or the notification if the transfer came first.
    fn cancel_attribute_ownership_acquisition(object: ObjectInstanceHandle, attributes: &[AttributeHandle]);
    /// Asks who owns these attributes. The answer is one callback for each owner.
    fn query_attribute_ownership(object: ObjectInstanceHandle, attributes: &[AttributeHandle]);
    /// Tells whether this federate owns the attribute.
    fn is_attribute_owned_by_federate(object: ObjectInstanceHandle, attribute: AttributeHandle) -> bool;
}
