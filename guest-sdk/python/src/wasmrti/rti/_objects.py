"""Object instances and messages. A send returns a retraction if anything went in time-stamp order."""

from .. import _convert as convert
from .. import _host as host
from .. import _names as names
from .. import _session as session
from .._types import Names, Retraction, Values
from ._evoke import register


def reserve_object_instance_name(name: str) -> None:
    """Asks for a name. The answer is a callback."""
    host.objects.reserve_object_instance_name(name)


def release_object_instance_name(name: str) -> None:
    """Gives back a reserved name that is not in use."""
    host.objects.release_object_instance_name(name)


def reserve_multiple_object_instance_names(instances: Names) -> None:
    """Asks for all of these names or none. The answer is a callback."""
    host.objects.reserve_multiple_object_instance_names(names.listed(instances))


def release_multiple_object_instance_names(instances: Names) -> None:
    """Gives back reserved names that are not in use."""
    host.objects.release_multiple_object_instance_names(names.listed(instances))


def register_object_instance(object_class: str, name: str | None = None) -> str:
    """Creates an instance and returns its name.

    A `name` that is not reserved yet is reserved first, which ends this turn: subscribe before it.
    """
    handle = names.object_classes.handle(object_class)
    return register(handle, name, lambda: host.objects.register_object_instance(handle, name))


def update_attribute_values(
    instance: str, values: Values, *, time: float | None = None, tie_break: int = 0, tag: bytes = b""
) -> Retraction | None:
    """Sends new values of owned attributes."""
    spans, data = convert.pack(names.attributes, session.class_of(instance), values)
    at = convert.stamp(time, tie_break)
    return convert.retraction(host.objects.update_attribute_values(session.handle_of(instance), spans, data, tag, at))


def send_interaction(
    interaction_class: str,
    values: Values | None = None,
    *,
    time: float | None = None,
    tie_break: int = 0,
    tag: bytes = b"",
) -> Retraction | None:
    """Sends an interaction."""
    handle = names.interaction_classes.handle(interaction_class)
    spans, data = convert.pack(names.parameters, handle, values)
    return convert.retraction(host.objects.send_interaction(handle, spans, data, tag, convert.stamp(time, tie_break)))


def send_directed_interaction(
    interaction_class: str,
    instance: str,
    values: Values | None = None,
    *,
    time: float | None = None,
    tie_break: int = 0,
    tag: bytes = b"",
) -> Retraction | None:
    """Sends an interaction that is directed at an instance."""
    handle = names.interaction_classes.handle(interaction_class)
    spans, data = convert.pack(names.parameters, handle, values)
    target, at = session.handle_of(instance), convert.stamp(time, tie_break)
    return convert.retraction(host.objects.send_directed_interaction(handle, target, spans, data, tag, at))


def delete_object_instance(
    instance: str, *, time: float | None = None, tie_break: int = 0, tag: bytes = b""
) -> Retraction | None:
    """Deletes an instance. The caller must own its HLAprivilegeToDeleteObject."""
    handle = session.handle_of(instance)
    retraction = host.objects.delete_object_instance(handle, tag, convert.stamp(time, tie_break))
    session.forget(handle)
    return convert.retraction(retraction)


def local_delete_object_instance(instance: str) -> None:
    """Forgets an instance, so that it can be discovered again."""
    handle = session.handle_of(instance)
    host.objects.local_delete_object_instance(handle)
    session.forget(handle)


def request_instance_attribute_value_update(instance: str, attributes: Names, *, tag: bytes = b"") -> None:
    """Asks the owners to update these attributes of one instance."""
    host.objects.request_instance_attribute_value_update(
        session.handle_of(instance), names.attributes.handles(session.class_of(instance), attributes), tag
    )


def request_class_attribute_value_update(object_class: str, attributes: Names, *, tag: bytes = b"") -> None:
    """Asks the owners to update these attributes of every instance of the class and its subclasses."""
    host.objects.request_class_attribute_value_update(
        names.object_classes.handle(object_class),
        names.attributes.handles(names.object_classes.handle(object_class), attributes),
        tag,
    )


def request_attribute_transportation_type_change(instance: str, attributes: Names, transportation: str) -> None:
    """Changes the transportation of owned attributes, from the confirming callback on."""
    host.objects.request_attribute_transportation_type_change(
        session.handle_of(instance),
        names.attributes.handles(session.class_of(instance), attributes),
        names.transportations.handle(transportation),
    )


def change_default_attribute_transportation_type(object_class: str, attributes: Names, transportation: str) -> None:
    """Sets the transportation of attributes that this federate comes to own later."""
    host.objects.change_default_attribute_transportation_type(
        names.object_classes.handle(object_class),
        names.attributes.handles(names.object_classes.handle(object_class), attributes),
        names.transportations.handle(transportation),
    )


def query_attribute_transportation_type(instance: str, attribute: str) -> None:
    """Asks for `report_attribute_transportation_type`."""
    host.objects.query_attribute_transportation_type(
        session.handle_of(instance), names.attributes.handle(session.class_of(instance), attribute)
    )


def request_interaction_transportation_type_change(interaction_class: str, transportation: str) -> None:
    """Changes how this federate sends an interaction, from the confirming callback on."""
    host.objects.request_interaction_transportation_type_change(
        names.interaction_classes.handle(interaction_class), names.transportations.handle(transportation)
    )


def query_interaction_transportation_type(federate: str, interaction_class: str) -> None:
    """Asks for `report_interaction_transportation_type`."""
    host.objects.query_interaction_transportation_type(
        host.support.get_federate_handle(federate), names.interaction_classes.handle(interaction_class)
    )
