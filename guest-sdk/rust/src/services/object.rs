//! Object instances. The services that send a message are in `sending`.

use crate::bindings::object_management;
use crate::convert::{Lift, Lower};
use crate::{
    AttributeHandle, FederateHandle, InteractionClassHandle, ObjectClassHandle, ObjectInstanceHandle, Result, Rti,
    Time, TransportationTypeHandle,
};

services! {
    object_management;

    /// Asks for a name. The answer is a callback.
    fn reserve_object_instance_name(name: &str);
    /// Gives back a reserved name that is not in use.
    fn release_object_instance_name(name: &str);
    /// Asks for all of these names or none. The answer is a callback.
    fn reserve_multiple_object_instance_names(names: &[&str]);
    /// Gives back reserved names that are not in use.
    fn release_multiple_object_instance_names(names: &[&str]);
    /// Creates an instance, with a reserved name or one that the RTI makes.
    fn register_object_instance(class: ObjectClassHandle, name: Option<&str>) -> ObjectInstanceHandle;
    /// Forgets an instance, so that it can be discovered again.
    fn local_delete_object_instance(object: ObjectInstanceHandle);
    /// Asks the owners to update these attributes of one instance.
    fn request_instance_attribute_value_update(
        object: ObjectInstanceHandle,
        attributes: &[AttributeHandle],
        tag: &[u8],
    );
    /// Asks the owners to update these attributes of every instance of the class and its subclasses.
    fn request_class_attribute_value_update(class: ObjectClassHandle, attributes: &[AttributeHandle], tag: &[u8]);
    /// Changes the transportation of owned attributes, from the confirming callback on.
    fn request_attribute_transportation_type_change(
        object: ObjectInstanceHandle,
        attributes: &[AttributeHandle],
        transportation: TransportationTypeHandle,
    );
    /// Sets the transportation of attributes that this federate comes to own later.
    fn change_default_attribute_transportation_type(
        class: ObjectClassHandle,
        attributes: &[AttributeHandle],
        transportation: TransportationTypeHandle,
    );
    /// Asks for `report_attribute_transportation_type`.
    fn query_attribute_transportation_type(object: ObjectInstanceHandle, attribute: AttributeHandle);
    /// Changes how this federate sends an interaction, from the confirming callback on.
    fn request_interaction_transportation_type_change(
        class: InteractionClassHandle,
        transportation: TransportationTypeHandle,
    );
    /// Asks for `report_interaction_transportation_type`.
    fn query_interaction_transportation_type(federate: FederateHandle, class: InteractionClassHandle);
}
