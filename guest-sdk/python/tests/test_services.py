"""Every function, callback, error and enumeration of the WIT has its counterpart."""

import inspect
import math
import re
import sys
import typing

import pytest
from componentize_py_types import Err
from conftest import Host, conforms, example
from wit_world.imports import federate_ambassador as wire
from wit_world.imports import federation_management, support_services, types

import wasmrti
from wasmrti import Federate, _session, callbacks, errors, rti

ARGUMENTS = {
    "regions": [wasmrti.Region(1)],
    "region": 1,
    "retraction": 1,
    "values": {"A": b"1"},
    "order": wasmrti.OrderType.CAUSAL,
    "action": wasmrti.ResignAction.NO_ACTION,
    "group": wasmrti.ServiceGroup.TIME_MANAGEMENT,
    "additional_fom_modules": {"A.xml": b"<"},
    "time": 1,
    "lookahead": 1,
    "timeout": 1,
}


def refusing(kind):
    def refuse(*_):
        raise Err(types.Error(kind, "the host's words"))

    return refuse


@pytest.mark.parametrize("with_options", [False, True])
@pytest.mark.parametrize("service", Host.services)
def test_each_service_reaches_the_host(host, service, with_options):
    assert service in rti.__all__
    function = getattr(rti, service)
    hints, given = typing.get_type_hints(function), {}
    for name, parameter in inspect.signature(function).parameters.items():
        if hints[name] == wasmrti._types.AttributeRegions:
            given[name] = {"A": [1]}
        elif with_options or parameter.default is parameter.empty:
            given[name] = ARGUMENTS.get(name) or example(hints[name])
    host.batches.append([])
    assert conforms(function(**given), hints["return"])
    assert len(host.called(service)) == 1


@pytest.mark.parametrize("case", typing.get_args(wire.Callback))
def test_each_callback_has_a_class_and_a_method(host, case):
    name = case.__name__.removeprefix("Callback_")
    host.batches.append([case(_session.wrap(b"own")) if name == "TakeState" else example(case)])
    [callback] = rti.evoke()
    assert conforms(callback, getattr(callbacks, name))
    if name not in ("GiveState", "TakeState"):
        method = getattr(Federate, re.sub("(?<=.)([A-Z])", r"_\1", name).lower())
        assert typing.get_type_hints(method)["callback"] is type(callback)


@pytest.mark.parametrize("kind", types.ErrorKind)
def test_each_refusal_has_its_own_exception(host, kind):
    host.answers["retract"] = refusing(kind)
    with pytest.raises(wasmrti.RtiError, match="the host's words") as raised:
        rti.retract(1)
    assert raised.type.__name__.upper() == kind.name.replace("_", "")
    assert raised.value.__context__ is None


def test_enumerations_are_those_of_the_wit():
    modules = (types, wire, support_services)
    theirs = {
        name: kind for module in modules for name, kind in vars(module).items() if hasattr(kind, "_member_names_")
    }
    for name in theirs.keys() - {"ErrorKind", "Enum", "Flag"}:
        assert list(getattr(wasmrti, name).__members__) == list(theirs[name].__members__)


def test_values_are_packed_in_order_and_names_are_asked_for_once(host):
    host.answers["get_parameter_handle"] = lambda _, name: ord(name)
    for _ in range(2):
        rti.send_interaction("Shot", {"b": b"12", "a": b"345"}, time=2, tie_break=3, tag=b"t")
    spans = [types.Value(98, types.Span(0, 2)), types.Value(97, types.Span(2, 3))]
    assert host.called("send_interaction")[1] == (7, spans, b"12345", b"t", types.Stamp(types.LogicalTime_Real(2.0), 3))
    assert len(host.called("get_parameter_handle")) == 2


def test_a_class_is_named_as_in_its_subscription(host):
    rti.publish_interaction_class("HLAinteractionRoot.Shot")
    rti.subscribe_interaction_class("Shot")
    host.batches.append([example(wire.Callback_ReceiveInteraction)])
    [shot] = rti.evoke()
    assert (shot.interaction_class, shot.values, shot.tag) == ("Shot", {"name": b"b"}, b"b")


def test_an_instance_that_comes_and_goes_in_one_batch_keeps_its_name(host):
    host.answers["get_object_instance_name"] = refusing(types.ErrorKind.OBJECT_INSTANCE_NOT_KNOWN)
    cases = (
        wire.Callback_DiscoverObjectInstance,
        wire.Callback_ReflectAttributeValues,
        wire.Callback_RemoveObjectInstance,
    )
    host.batches.append(list(map(example, cases)))
    assert [callback.instance for callback in rti.evoke()] == ["name"] * 3
    assert _session.state.instances == _session.state.handles == {}


def test_integer_times_are_exact(host):
    host.answers["describe_execution"] = lambda: federation_management.Execution(
        "", "", 1, types.LogicalTime_Integer(0), None, None, True
    )
    for time in (2**62 + 1, 3.0, math.inf):
        rti.time_advance_request(time)
    assert [time.value for (time,) in host.called("time_advance_request")] == [2**62 + 1, 3, 2**63 - 1]
    for time in (0.5, math.nan, 2**63):
        with pytest.raises(ValueError, match="HLAinteger64Time"):
            rti.time_advance_request(time)


def test_the_final_float_time_is_finite(host):
    rti.next_message_request()
    assert host.called("next_message_request") == [(types.LogicalTime_Real(sys.float_info.max),)]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: rti.send_interaction("A", {"B": 1.5}), "the value of B must be bytes, not float"),
        (lambda: rti.send_interaction("A", tag="text"), "tag must be bytes, not str"),
        (lambda: rti.send_interaction("A", time=1, tie_break=-1), "tie_break must be from 0"),
        (lambda: rti.publish_interaction_class(5), "name must be str, not int"),
        (lambda: rti.publish_interaction_class("\ud800"), "surrogates not allowed"),
        (lambda: rti.reserve_multiple_object_instance_names(["\ud800"]), "surrogates not allowed"),
        (lambda: rti.get_object_class_name(2**32), "must be from 0"),
        (lambda: rti.time_advance_request("1"), "a time must be a number"),
        (lambda: rti.set_range_bounds(1, "X", -1, 5), "lower must be from 0"),
    ],
)
def test_an_argument_that_would_trap_raises(host, call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_registering_reserves_the_name_and_keeps_what_arrives_meanwhile(host):
    def register(*_):
        host.answers.clear()
        refusing(types.ErrorKind.OBJECT_INSTANCE_NAME_NOT_RESERVED)()

    host.answers["register_object_instance"] = register
    host.batches.extend(
        [[wire.Callback_FederationSaved()], [wire.Callback_ObjectInstanceNameReservationSucceeded("sky")]]
    )
    assert rti.register_object_instance("Weather", "sky") == "sky"
    assert rti.evoke() == [callbacks.FederationSaved()]

    host.answers["register_object_instance"] = register
    host.batches.append([wire.Callback_ObjectInstanceNameReservationFailed("sea")])
    with pytest.raises(errors.ObjectInstanceNameInUse, match="sea"):
        rti.register_object_instance("Weather", "sea")
