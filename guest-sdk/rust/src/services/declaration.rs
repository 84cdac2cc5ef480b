//! What a federate sends, and what it wants to receive. Each declaration adds to the earlier ones.

use crate::bindings::declaration_management;
use crate::convert::{Lift, Lower};
use crate::{AttributeHandle, InteractionClassHandle, ObjectClassHandle, Result, Rti, Time};

services! {
    declaration_management;

    /// Declares attributes that this federate may own. The privilege to delete comes with them.
    fn publish_object_class_attributes(class: ObjectClassHandle, attributes: &[AttributeHandle]);
    /// Withdraws all attributes of the class, and divests them.
    fn unpublish_object_class(class: ObjectClassHandle);
    /// Withdraws these attributes, and divests them.
    fn unpublish_object_class_attributes(class: ObjectClassHandle, attributes: &[AttributeHandle]);
    /// Declares an interaction that this federate may send.
    fn publish_interaction_class(class: InteractionClassHandle);
    /// Withdraws an interaction.
    fn unpublish_interaction_class(class: InteractionClassHandle);
    /// Declares interactions that this federate may direct at instances of the class.
    fn publish_object_class_directed_interactions(class: ObjectClassHandle, interactions: &[InteractionClassHandle]);
    /// Withdraws these directed interactions, or all of them.
    fn unpublish_object_class_directed_interactions(
        class: ObjectClassHandle,
        interactions: Option<&[InteractionClassHandle]>,
    );
    /// Asks for instances of the class and its subclasses. A passive subscription (`active` false) causes no
    /// advisories.
    fn subscribe_object_class_attributes(
        class: ObjectClassHandle,
        attributes: &[AttributeHandle],
        active: bool,
        update_rate: Option<&str>,
    );
    /// Ends the subscription to all attributes of the class. Known instances stay known.
    fn unsubscribe_object_class(class: ObjectClassHandle);
    /// Ends the subscription to these attributes.
    fn unsubscribe_object_class_attributes(class: ObjectClassHandle, attributes: &[AttributeHandle]);
    /// Asks for interactions of the class and its subclasses. A passive subscription causes no advisories.
    fn subscribe_interaction_class(class: InteractionClassHandle, active: bool);
    /// Ends the subscription to an interaction.
    fn unsubscribe_interaction_class(class: InteractionClassHandle);
    /// Asks for interactions directed at instances of which this federate owns an attribute or, universally, at any
    /// that it knows.
    fn subscribe_object_class_directed_interactions(
        class: ObjectClassHandle,
        interactions: &[InteractionClassHandle],
        universally: bool,
    );
    /// Ends the subscription to these directed interactions, or to all of them.
    fn unsubscribe_object_class_directed_interactions(
        class: ObjectClassHandle,
        interactions: Option<&[InteractionClassHandle]>,
    );
}
