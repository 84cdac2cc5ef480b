"""Callbacks, from the host's packed batch to objects with names."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, TypeAlias

from . import _convert as convert
from . import _host as host
from . import _names as names
from . import _session as session
from . import callbacks as cb
from ._types import (
    OrderType,
    RestoreFailureReason,
    RestoreStatus,
    SaveFailureReason,
    SaveStatus,
    SynchronizationPointFailureReason,
)
from .errors import FederateNotExecutionMember

_Fields: TypeAlias = tuple[Any, ...]

_ORDERS = tuple(OrderType)
_saved: dict[str, bytes] = {}


def decode(batch: host.ambassador.Batch) -> list[cb.Callback]:
    """The batch's callbacks. What they change in the session is in force from now on, as it is in the host."""
    decoded = []
    for packed in batch.callbacks:
        case: type = type(packed)
        try:
            decoded.append(_decoder(case)(getattr(packed, "value", None), batch.data))
        except FederateNotExecutionMember:
            # The batch ends by resigning this federate, so the host has no more names for it.
            continue
    return decoded


@functools.cache
def _decoder(case: type) -> Callable[[Any, Any], cb.Callback]:
    kind = getattr(cb, case.__name__.removeprefix("Callback_"))
    if kind in _MESSAGES:
        return _MESSAGES[kind]
    fields = next((_FIELDS[base] for base in kind.__mro__ if base in _FIELDS), _as_it_is)
    return lambda value, _: kind(*fields(value))


def _as_it_is(value: object) -> _Fields:
    return () if value is None else (value,)


def _envelope(envelope: host.ambassador.Envelope, data: host.ambassador.Data) -> dict[str, Any]:
    tag, regions = envelope.tag, envelope.sent_regions
    return {
        "producing_federate": names.federates.name(envelope.producing_federate),
        "time": convert.optional_time(envelope.time),
        "tag": data.bytes[tag.start : tag.start + tag.len],
        "sent_order": _ORDERS[envelope.sent_order._value_],
        "received_order": _ORDERS[envelope.received_order._value_],
        "transportation": names.transportations.name(envelope.transportation),
        "retraction": envelope.retraction,
        "sent_regions": regions and [_ranges(region) for region in regions],
    }


def _ranges(region: list[host.ambassador.DimensionRange]) -> dict[str, tuple[int, int]]:
    return {names.dimensions.name(one.dimension): (one.range.lower, one.range.upper) for one in region}


def _values(
    members: names.Members, owner: int, envelope: host.ambassador.Envelope, data: host.ambassador.Data
) -> dict[str, bytes]:
    values = {}
    for value in data.values[envelope.values.start : envelope.values.start + envelope.values.len]:
        span = value.bytes
        values[members.name(owner, value.handle)] = data.bytes[span.start : span.start + span.len]
    return values


def _reflection(message: host.ambassador.Reflection, data: host.ambassador.Data) -> cb.Callback:
    name, owner = session.instance(message.object)
    values = _values(names.attributes, owner, message.envelope, data)
    return cb.ReflectAttributeValues(
        name, names.object_classes.name(owner), values, **_envelope(message.envelope, data)
    )


def _interaction(message: host.ambassador.Interaction, data: host.ambassador.Data) -> cb.Callback:
    name = names.interaction_classes.name(message.class_)
    values = _values(names.parameters, message.class_, message.envelope, data)
    return cb.ReceiveInteraction(name, values, **_envelope(message.envelope, data))


def _directed_interaction(message: host.ambassador.DirectedInteraction, data: host.ambassador.Data) -> cb.Callback:
    name, target = names.interaction_classes.name(message.class_), session.instance(message.object)[0]
    values = _values(names.parameters, message.class_, message.envelope, data)
    return cb.ReceiveDirectedInteraction(name, target, values, **_envelope(message.envelope, data))


def _removal(message: host.ambassador.Removal, data: host.ambassador.Data) -> cb.Callback:
    name, owner = session.instance(message.object)
    session.forget(message.object)
    return cb.RemoveObjectInstance(name, names.object_classes.name(owner), **_envelope(message.envelope, data))


_MESSAGES: dict[type, Callable[[Any, Any], cb.Callback]] = {
    cb.ReflectAttributeValues: _reflection,
    cb.ReceiveInteraction: _interaction,
    cb.ReceiveDirectedInteraction: _directed_interaction,
    cb.RemoveObjectInstance: _removal,
}


def _discovery(value: host.ambassador.Discovery) -> _Fields:
    session.remember(value.object, value.name, value.class_)
    return value.name, names.object_classes.name(value.class_), names.federates.name(value.producing_federate)


def _attributes(value: host.ambassador.InstanceAttributes) -> _Fields:
    name, owner = session.instance(value.object)
    return name, names.attributes.names(owner, value.attributes)


def _attribute_transportation(value: Any) -> _Fields:
    return *_attributes(value), names.transportations.name(value.transportation)


def _interaction_transportation(value: host.ambassador.InteractionTransportation) -> _Fields:
    return (
        names.federates.name(value.federate),
        names.interaction_classes.name(value.class_),
        names.transportations.name(value.transportation),
    )


def _granted(time: host.types.LogicalTime) -> _Fields:
    session.state.time = time.value
    return (time.value,)


def _enabled(time: host.types.LogicalTime) -> _Fields:
    # Another federate can make the request through the MOM.
    session.state.enabling = max(0, session.state.enabling - 1)
    return _granted(time)


def _resigned(reason: str) -> _Fields:
    session.state.member = False
    return (reason,)


def _save(value: host.ambassador.SaveInstruction) -> _Fields:
    _saved[value.label] = session.wrap(b"")
    return value.label, convert.optional_time(value.time)


def _restore(value: host.ambassador.RestoreInstruction) -> _Fields:
    if value.label in _saved:
        session.unwrap(_saved[value.label])
    return value.label, value.federate_name


# A callback that is not here, nor its base, has no field or one that needs no change.
_FIELDS: dict[type, Callable[[Any], _Fields]] = {
    cb.FederateResigned: _resigned,
    cb.SynchronizationPointRegistrationFailed: lambda v: (v[0], SynchronizationPointFailureReason[v[1].name]),
    cb.AnnounceSynchronizationPoint: lambda v: (v.label, v.tag),
    cb.FederationSynchronized: lambda v: (v.label, names.federates.names(v.failed)),
    cb.InitiateFederateSave: _save,
    cb.FederationNotSaved: lambda v: (SaveFailureReason[v.name],),
    cb.FederationSaveStatusResponse: lambda v: ({names.federates.name(f): SaveStatus[s.name] for f, s in v},),
    cb.InitiateFederateRestore: _restore,
    cb.FederationNotRestored: lambda v: (RestoreFailureReason[v.name],),
    cb.FederationRestoreStatusResponse: lambda v: (
        {names.federates.name(one.before): RestoreStatus[one.status.name] for one in v},
    ),
    cb.StartRegistrationForObjectClass: lambda v: (names.object_classes.name(v),),
    cb.StopRegistrationForObjectClass: lambda v: (names.object_classes.name(v),),
    cb.TurnInteractionsOn: lambda v: (names.interaction_classes.name(v),),
    cb.TurnInteractionsOff: lambda v: (names.interaction_classes.name(v),),
    cb.DiscoverObjectInstance: _discovery,
    cb._Attributes: _attributes,
    cb._TaggedAttributes: lambda v: (*_attributes(v), v.tag),
    cb.TurnUpdatesOnForObjectInstance: lambda v: (*_attributes(v), v.update_rate),
    cb.ConfirmAttributeTransportationTypeChange: _attribute_transportation,
    cb.ReportAttributeTransportationType: _attribute_transportation,
    cb.ConfirmInteractionTransportationTypeChange: _interaction_transportation,
    cb.ReportInteractionTransportationType: _interaction_transportation,
    cb.InformAttributeOwnership: lambda v: (*_attributes(v), names.federates.name(v.owner)),
    cb.TimeRegulationEnabled: _enabled,
    cb.TimeConstrainedEnabled: _enabled,
    cb.TimeAdvanceGrant: _granted,
    cb.FlushQueueGrant: lambda v: (*_granted(v.time), v.optimistic_time.value),
    cb.TakeState: lambda v: (session.unwrap(v),),
}
