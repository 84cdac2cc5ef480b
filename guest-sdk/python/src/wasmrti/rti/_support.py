"""Names, ranges and switches. Handles are needed only inside the values of the management object model."""

from .. import _host as host
from .. import _names as names
from .. import _session as session
from .._types import OrderType, Region, ResignAction, ServiceGroup


def get_automatic_resign_directive() -> ResignAction:
    """How this federate is resigned if it returns or fails while joined."""
    return ResignAction[host.support.get_automatic_resign_directive().name]


def set_automatic_resign_directive(action: ResignAction) -> None:
    """Sets how this federate is resigned if it returns or fails while joined."""
    host.support.set_automatic_resign_directive(host.types.ResignAction[action.name])


def get_federate_handle(name: str) -> int:
    """Finds a joined federate."""
    return host.support.get_federate_handle(name)


def get_federate_name(handle: int) -> str:
    """Names a federate that is or was joined."""
    return host.support.get_federate_name(handle)


def get_object_class_handle(name: str) -> int:
    """Finds a class by its full path, or by any end of that path which is unique."""
    return host.support.get_object_class_handle(name)


def get_object_class_name(handle: int) -> str:
    """The full path of a class."""
    return host.support.get_object_class_name(handle)


def get_known_object_class_handle(instance: str) -> int:
    """The class as which this federate knows an instance."""
    return host.support.get_known_object_class_handle(session.handle_of(instance))


def get_object_instance_handle(name: str) -> int:
    """Finds a known instance."""
    return host.support.get_object_instance_handle(name)


def get_object_instance_name(handle: int) -> str:
    """Names a known instance."""
    return host.support.get_object_instance_name(handle)


def get_attribute_handle(object_class: str, name: str) -> int:
    """Finds an attribute, declared or inherited."""
    return host.support.get_attribute_handle(names.object_classes.handle(object_class), name)


def get_attribute_name(object_class: str, handle: int) -> str:
    """Names an attribute."""
    return host.support.get_attribute_name(names.object_classes.handle(object_class), handle)


def get_update_rate_value(name: str) -> float:
    """The FOM's update rate of that name, per second."""
    return host.support.get_update_rate_value(name)


def get_update_rate_value_for_attribute(instance: str, attribute: str) -> float:
    """The highest rate at which anyone subscribes to the attribute; 0 means unlimited."""
    return host.support.get_update_rate_value_for_attribute(
        session.handle_of(instance), names.attributes.handle(session.class_of(instance), attribute)
    )


def get_interaction_class_handle(name: str) -> int:
    """Finds a class by its full path, or by any end of that path which is unique."""
    return host.support.get_interaction_class_handle(name)


def get_interaction_class_name(handle: int) -> str:
    """The full path of a class."""
    return host.support.get_interaction_class_name(handle)


def get_parameter_handle(interaction_class: str, name: str) -> int:
    """Finds a parameter, declared or inherited."""
    return host.support.get_parameter_handle(names.interaction_classes.handle(interaction_class), name)


def get_parameter_name(interaction_class: str, handle: int) -> str:
    """Names a parameter."""
    return host.support.get_parameter_name(names.interaction_classes.handle(interaction_class), handle)


def get_order_type(name: str) -> OrderType:
    """Reads "Receive", "Priority", "Causal", "CausalTotal" or "TimeStamp"."""
    return OrderType[host.support.get_order_type(name).name]


def get_order_name(order: OrderType) -> str:
    """Names an order type."""
    return host.support.get_order_name(host.types.OrderType[order.name])


def get_transportation_type_handle(name: str) -> int:
    """Finds a transportation type."""
    return host.support.get_transportation_type_handle(name)


def get_transportation_type_name(handle: int) -> str:
    """Names a transportation type."""
    return host.support.get_transportation_type_name(handle)


def get_available_dimensions_for_object_class(object_class: str) -> list[str]:
    """The dimensions that any attribute of the class may use."""
    return names.dimensions.names(
        host.support.get_available_dimensions_for_object_class(names.object_classes.handle(object_class))
    )


def get_available_dimensions_for_class_attribute(object_class: str, attribute: str) -> list[str]:
    """The dimensions that one attribute may use."""
    return names.dimensions.names(
        host.support.get_available_dimensions_for_class_attribute(
            names.object_classes.handle(object_class),
            names.attributes.handle(names.object_classes.handle(object_class), attribute),
        )
    )


def get_available_dimensions_for_interaction_class(interaction_class: str) -> list[str]:
    """The dimensions that an interaction may use."""
    return names.dimensions.names(
        host.support.get_available_dimensions_for_interaction_class(names.interaction_classes.handle(interaction_class))
    )


def get_dimension_handle(name: str) -> int:
    """Finds a dimension."""
    return host.support.get_dimension_handle(name)


def get_dimension_name(handle: int) -> str:
    """Names a dimension."""
    return host.support.get_dimension_name(handle)


def get_dimension_upper_bound(dimension: str) -> int:
    """A dimension spans 0 up to, but not including, this."""
    return host.support.get_dimension_upper_bound(names.dimensions.handle(dimension))


def get_dimension_handle_set(region: Region) -> list[str]:
    """The dimensions of one of this federate's regions."""
    return names.dimensions.names(host.support.get_dimension_handle_set(region))


def get_range_bounds(region: Region, dimension: str) -> tuple[int, int]:
    """The half-open range that was set last, committed or not."""
    bounds = host.support.get_range_bounds(region, names.dimensions.handle(dimension))
    return bounds.lower, bounds.upper


def set_range_bounds(region: Region, dimension: str, lower: int, upper: int) -> None:
    """Sets a half-open range, which acts at `commit_region_modifications`."""
    bounds = host.types.RangeBounds(host.unsigned(lower, "lower"), host.unsigned(upper, "upper"))
    host.support.set_range_bounds(region, names.dimensions.handle(dimension), bounds)


def normalize_service_group(group: ServiceGroup) -> int:
    """A group's point on the HLAserviceGroup dimension."""
    return host.support.normalize_service_group(host.support.ServiceGroup[group.name])


def normalize_federate_handle(federate: str) -> int:
    """A federate's point on the HLAfederate dimension."""
    return host.support.normalize_federate_handle(host.support.get_federate_handle(federate))


def normalize_object_class_handle(object_class: str) -> int:
    """A number for the class that is the same for all federates."""
    return host.support.normalize_object_class_handle(names.object_classes.handle(object_class))


def normalize_interaction_class_handle(interaction_class: str) -> int:
    """A number for the class that is the same for all federates."""
    return host.support.normalize_interaction_class_handle(names.interaction_classes.handle(interaction_class))


def normalize_object_instance_handle(instance: str) -> int:
    """A number for the instance that is the same for all federates."""
    return host.support.normalize_object_instance_handle(session.handle_of(instance))


def get_object_class_relevance_advisory_switch() -> bool:
    """Whether this federate gets the callbacks that start and stop registration."""
    return host.support.get_object_class_relevance_advisory_switch()


def set_object_class_relevance_advisory_switch(on: bool) -> None:
    """Sets whether this federate gets the callbacks that start and stop registration."""
    host.support.set_object_class_relevance_advisory_switch(on)


def get_attribute_relevance_advisory_switch() -> bool:
    """Whether this federate gets the callbacks that turn updates on and off."""
    return host.support.get_attribute_relevance_advisory_switch()


def set_attribute_relevance_advisory_switch(on: bool) -> None:
    """Sets whether this federate gets the callbacks that turn updates on and off."""
    host.support.set_attribute_relevance_advisory_switch(on)


def get_attribute_scope_advisory_switch() -> bool:
    """Whether this federate gets `attributes_in_scope` and `attributes_out_of_scope`."""
    return host.support.get_attribute_scope_advisory_switch()


def set_attribute_scope_advisory_switch(on: bool) -> None:
    """Sets whether this federate gets `attributes_in_scope` and `attributes_out_of_scope`."""
    host.support.set_attribute_scope_advisory_switch(on)


def get_interaction_relevance_advisory_switch() -> bool:
    """Whether this federate gets the callbacks that turn interactions on and off."""
    return host.support.get_interaction_relevance_advisory_switch()


def set_interaction_relevance_advisory_switch(on: bool) -> None:
    """Sets whether this federate gets the callbacks that turn interactions on and off."""
    host.support.set_interaction_relevance_advisory_switch(on)


def get_convey_region_designator_sets_switch() -> bool:
    """Whether this federate's messages arrive with their senders' regions."""
    return host.support.get_convey_region_designator_sets_switch()


def set_convey_region_designator_sets_switch(on: bool) -> None:
    """Sets whether this federate's messages arrive with their senders' regions."""
    host.support.set_convey_region_designator_sets_switch(on)


def get_service_reporting_switch() -> bool:
    """Whether the MOM reports this federate's calls."""
    return host.support.get_service_reporting_switch()


def set_service_reporting_switch(on: bool) -> None:
    """Sets whether the MOM reports this federate's calls."""
    host.support.set_service_reporting_switch(on)


def get_exception_reporting_switch() -> bool:
    """Whether the MOM reports this federate's refused calls."""
    return host.support.get_exception_reporting_switch()


def set_exception_reporting_switch(on: bool) -> None:
    """Sets whether the MOM reports this federate's refused calls."""
    host.support.set_exception_reporting_switch(on)


def get_send_service_reports_to_file_switch() -> bool:
    """Whether this federate's service reports go to the host's log in place of the MOM."""
    return host.support.get_send_service_reports_to_file_switch()


def set_send_service_reports_to_file_switch(on: bool) -> None:
    """Sets whether this federate's service reports go to the host's log in place of the MOM."""
    host.support.set_send_service_reports_to_file_switch(on)


def get_auto_provide_switch() -> bool:
    """Whether each discovery asks the owners for values."""
    return host.support.get_auto_provide_switch()


def get_delay_subscription_evaluation_switch() -> bool:
    """Whether subscriptions are judged at delivery only."""
    return host.support.get_delay_subscription_evaluation_switch()


def get_advisories_use_known_class_switch() -> bool:
    """Whether relevance advisories follow each subscriber's known class."""
    return host.support.get_advisories_use_known_class_switch()


def get_allow_relaxed_ddm_switch() -> bool:
    """Whether the RTI may match regions loosely; this one never does."""
    return host.support.get_allow_relaxed_ddm_switch()


def get_non_regulated_grant_switch() -> bool:
    """Whether requests are granted while nobody regulates."""
    return host.support.get_non_regulated_grant_switch()


def enable_callbacks() -> None:
    """Lets `evoke` deliver again."""
    host.support.enable_callbacks()


def disable_callbacks() -> None:
    """Makes `evoke` deliver nothing but `execution_ended` until callbacks are enabled."""
    host.support.disable_callbacks()
