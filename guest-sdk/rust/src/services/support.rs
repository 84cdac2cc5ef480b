//! Names, handles, ranges and switches.

use std::ops::Range;

use crate::bindings::support_services;
use crate::convert::{Lift, Lower};
use crate::{
    AttributeHandle, DimensionHandle, FederateHandle, InteractionClassHandle, ObjectClassHandle, ObjectInstanceHandle,
    OrderType, ParameterHandle, RegionHandle, ResignAction, Result, Rti, ServiceGroup, Time, TransportationTypeHandle,
};

services! {
    support_services;

    /// How this federate is resigned if it returns or fails while joined.
    fn get_automatic_resign_directive() -> ResignAction;
    /// Sets how this federate is resigned if it returns or fails while joined.
    fn set_automatic_resign_directive(action: ResignAction);
    /// Finds a joined federate.
    fn get_federate_handle(name: &str) -> FederateHandle;
    /// Names a federate that is or was joined.
    fn get_federate_name(federate: FederateHandle) -> String;
    /// Finds a class by its full path, or by any end of that path which is unique.
    fn get_object_class_handle(name: &str) -> ObjectClassHandle;
    /// The full path of a class.
    fn get_object_class_name(class: ObjectClassHandle) -> String;
    /// The class as which this federate knows an instance.
    fn get_known_object_class_handle(object: ObjectInstanceHandle) -> ObjectClassHandle;
    /// Finds a known instance.
    fn get_object_instance_handle(name: &str) -> ObjectInstanceHandle;
    /// Names a known instance.
    fn get_object_instance_name(object: ObjectInstanceHandle) -> String;
    /// Finds an attribute, declared or inherited.
    fn get_attribute_handle(class: ObjectClassHandle, name: &str) -> AttributeHandle;
    /// Names an attribute.
    fn get_attribute_name(class: ObjectClassHandle, attribute: AttributeHandle) -> String;
    /// The FOM's update rate of that name, per second.
    fn get_update_rate_value(name: &str) -> f64;
    /// The highest rate at which anyone subscribes to the attribute; 0 means unlimited.
    fn get_update_rate_value_for_attribute(object: ObjectInstanceHandle, attribute: AttributeHandle) -> f64;
    /// Finds a class by its full path, or by any end of that path which is unique.
    fn get_interaction_class_handle(name: &str) -> InteractionClassHandle;
    /// The full path of a class.
    fn get_interaction_class_name(class: InteractionClassHandle) -> String;
    /// Finds a parameter, declared or inherited.
    fn get_parameter_handle(class: InteractionClassHandle, name: &str) -> ParameterHandle;
    /// Names a parameter.
    fn get_parameter_name(class: InteractionClassHandle, parameter: ParameterHandle) -> String;
    /// Reads "Receive", "Priority", "Causal", "CausalTotal" or "TimeStamp".
    fn get_order_type(name: &str) -> OrderType;
    /// Names an order type.
    fn get_order_name(order: OrderType) -> String;
    /// Finds a transportation type.
    fn get_transportation_type_handle(name: &str) -> TransportationTypeHandle;
    /// Names a transportation type.
    fn get_transportation_type_name(transportation: TransportationTypeHandle) -> String;
    /// The dimensions that any attribute of the class may use.
    fn get_available_dimensions_for_object_class(class: ObjectClassHandle) -> Vec<DimensionHandle>;
    /// The dimensions that one attribute may use.
    fn get_available_dimensions_for_class_attribute(
        class: ObjectClassHandle,
        attribute: AttributeHandle,
    ) -> Vec<DimensionHandle>;
    /// The dimensions that an interaction may use.
    fn get_available_dimensions_for_interaction_class(class: InteractionClassHandle) -> Vec<DimensionHandle>;
    /// Finds a dimension.
    fn get_dimension_handle(name: &str) -> DimensionHandle;
    /// Names a dimension.
    fn get_dimension_name(dimension: DimensionHandle) -> String;
    /// A dimension spans 0 up to, but not including, this.
    fn get_dimension_upper_bound(dimension: DimensionHandle) -> u64;
    /// The dimensions of one of this federate's regions.
    fn get_dimension_handle_set(region: RegionHandle) -> Vec<DimensionHandle>;
    /// The range that was set last, committed or not.
    fn get_range_bounds(region: RegionHandle, dimension: DimensionHandle) -> Range<u64>;
    /// Sets a range, which acts at `commit_region_modifications`.
    fn set_range_bounds(region: RegionHandle, dimension: DimensionHandle, range: Range<u64>);
    /// A group's point on the HLAserviceGroup dimension.
    fn normalize_service_group(group: ServiceGroup) -> u64;
    /// A federate's point on the HLAfederate dimension.
    fn normalize_federate_handle(federate: FederateHandle) -> u64;
    /// A number for the class that is the same for all federates.
    fn normalize_object_class_handle(class: ObjectClassHandle) -> u64;
    /// A number for the class that is the same for all federates.
    fn normalize_interaction_class_handle(class: InteractionClassHandle) -> u64;
    /// A number for the instance that is the same for all federates.
    fn normalize_object_instance_handle(object: ObjectInstanceHandle) -> u64;
    /// Whether this federate gets `start_` and `stop_registration_for_object_class`.
    fn get_object_class_relevance_advisory_switch() -> bool;
    /// Sets whether this federate gets `start_` and `stop_registration_for_object_class`.
    fn set_object_class_relevance_advisory_switch(on: bool);
    /// Whether this federate gets `turn_updates_on_` and `_off_for_object_instance`.
    fn get_attribute_relevance_advisory_switch() -> bool;
    /// Sets whether this federate gets `turn_updates_on_` and `_off_for_object_instance`.
    fn set_attribute_relevance_advisory_switch(on: bool);
    /// Whether this federate gets `attributes_in_scope` and `attributes_out_of_scope`.
    fn get_attribute_scope_advisory_switch() -> bool;
    /// Sets whether this federate gets `attributes_in_scope` and `attributes_out_of_scope`.
    fn set_attribute_scope_advisory_switch(on: bool);
    /// Whether this federate gets `turn_interactions_on` and `_off`.
    fn get_interaction_relevance_advisory_switch() -> bool;
    /// Sets whether this federate gets `turn_interactions_on` and `_off`.
    fn set_interaction_relevance_advisory_switch(on: bool);
    /// Whether this federate's messages arrive with their senders' regions.
    fn get_convey_region_designator_sets_switch() -> bool;
    /// Sets whether this federate's messages arrive with their senders' regions.
    fn set_convey_region_designator_sets_switch(on: bool);
    /// Whether the MOM reports this federate's calls.
    fn get_service_reporting_switch() -> bool;
    /// Sets whether the MOM reports this federate's calls.
    fn set_service_reporting_switch(on: bool);
    /// Whether the MOM reports this federate's refused calls.
    fn get_exception_reporting_switch() -> bool;
    /// Sets whether the MOM reports this federate's refused calls.
    fn set_exception_reporting_switch(on: bool);
    /// Whether this federate's service reports go to the host's log in place of the MOM.
    fn get_send_service_reports_to_file_switch() -> bool;
    /// Sets whether this federate's service reports go to the host's log in place of the MOM.
    fn set_send_service_reports_to_file_switch(on: bool);
    /// Whether each discovery asks the owners for values.
    fn get_auto_provide_switch() -> bool;
    /// Whether subscriptions are judged at delivery only.
    fn get_delay_subscription_evaluation_switch() -> bool;
    /// Whether relevance advisories follow each subscriber's known class.
    fn get_advisories_use_known_class_switch() -> bool;
    /// Whether the RTI may match regions loosely; this one never does.
    fn get_allow_relaxed_ddm_switch() -> bool;
    /// Whether requests are granted while nobody regulates.
    fn get_non_regulated_grant_switch() -> bool;
    /// Lets `evoke` deliver again.
    fn enable_callbacks();
    /// Makes `evoke` deliver nothing but `execution_ended` until callbacks are enabled.
    fn disable_callbacks();
}
