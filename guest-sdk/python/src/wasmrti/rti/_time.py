"""Logical time. Each request is answered by a callback. `math.inf` stands for the final time."""

import math

from .. import _convert as convert
from .. import _host as host
from .. import _names as names
from .. import _session as session
from .._types import (
    Names,
    OrderType,
    Retraction,
)


def enable_time_regulation(lookahead: float) -> None:
    """Starts to hold others back, and to send in time-stamp order. Lookahead 0 is exact."""
    host.time.enable_time_regulation(convert.logical_time(lookahead))
    session.state.enabling += 1


def disable_time_regulation() -> None:
    """Stops regulating. What was sent stays in order."""
    host.time.disable_time_regulation()


def enable_time_constrained() -> None:
    """Starts to receive in time-stamp order."""
    host.time.enable_time_constrained()
    session.state.enabling += 1


def disable_time_constrained() -> None:
    """Stops being constrained. Queued messages flow at once."""
    host.time.disable_time_constrained()


def time_advance_request(time: float) -> None:
    """Asks for `time`, after every message up to and including it."""
    host.time.time_advance_request(convert.logical_time(time))


def time_advance_request_available(time: float) -> None:
    """Asks for `time`; more messages with that very stamp may follow."""
    host.time.time_advance_request_available(convert.logical_time(time))


def next_message_request(time: float = math.inf) -> None:
    """Asks for the time of the next message or `time`, whichever is earlier."""
    host.time.next_message_request(convert.logical_time(time))


def next_message_request_available(time: float = math.inf) -> None:
    """As `next_message_request`; more messages with the granted stamp may follow."""
    host.time.next_message_request_available(convert.logical_time(time))


def flush_queue_request(time: float) -> None:
    """Asks for every queued message, safe or not, and then `flush_queue_grant`."""
    host.time.flush_queue_request(convert.logical_time(time))


def enable_asynchronous_delivery() -> None:
    """Lets a constrained federate have receive-order messages while it is not advancing."""
    host.time.enable_asynchronous_delivery()


def disable_asynchronous_delivery() -> None:
    """Holds receive-order messages until the next advance."""
    host.time.disable_asynchronous_delivery()


def query_galt() -> float | None:
    """The least stamp that another federate may still send; None if no other regulates."""
    return convert.optional_time(host.time.query_galt())


def query_logical_time() -> float:
    """This federate's time."""
    return host.time.query_logical_time().value


def query_lits() -> float | None:
    """The least stamp that this federate may still receive."""
    return convert.optional_time(host.time.query_lits())


def modify_lookahead(lookahead: float) -> None:
    """An increase acts at once, a decrease as time advances."""
    host.time.modify_lookahead(convert.logical_time(lookahead))


def query_lookahead() -> float:
    """The lookahead in force."""
    return host.time.query_lookahead().value


def retract(retraction: Retraction) -> None:
    """Takes back a message whose stamp is above this federate's bound."""
    host.time.retract(retraction)


def change_attribute_order_type(instance: str, attributes: Names, order: OrderType) -> None:
    """Changes the order of owned attributes."""
    host.time.change_attribute_order_type(
        session.handle_of(instance),
        names.attributes.handles(session.class_of(instance), attributes),
        host.types.OrderType[order.name],
    )


def change_default_attribute_order_type(object_class: str, attributes: Names, order: OrderType) -> None:
    """Sets the order of attributes that this federate comes to own later."""
    host.time.change_default_attribute_order_type(
        names.object_classes.handle(object_class),
        names.attributes.handles(names.object_classes.handle(object_class), attributes),
        host.types.OrderType[order.name],
    )


def change_interaction_order_type(interaction_class: str, order: OrderType) -> None:
    """Changes the order in which this federate sends an interaction."""
    host.time.change_interaction_order_type(
        names.interaction_classes.handle(interaction_class), host.types.OrderType[order.name]
    )
