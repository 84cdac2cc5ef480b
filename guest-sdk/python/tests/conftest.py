"""A fake host behind the bindings that componentize-py generates from the WIT. `cargo xtask test` supplies those."""

import dataclasses
import enum
import functools
import importlib
import pkgutil
import typing
from collections import deque
from types import FunctionType, NoneType, UnionType

import pytest
import wit_world.imports
from wit_world.imports import federate_ambassador as wire


def conforms(value, hint):
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, UnionType):
        return any(conforms(value, case) for case in arguments)
    if origin is list:
        return type(value) is list and all(conforms(item, arguments[0]) for item in value)
    if origin is tuple:
        return type(value) is tuple and len(value) == len(arguments) and all(map(conforms, value, arguments))
    if origin is dict:
        return type(value) is dict and all(conforms(item, tuple[arguments]) for item in value.items())
    if dataclasses.is_dataclass(hint) and type(value) is hint:
        return all(conforms(getattr(value, name), part) for name, part in typing.get_type_hints(hint).items())
    return type(value) is getattr(hint, "__supertype__", hint or NoneType)


def example(hint):
    """A value of a type of the bindings, with every option present and no list empty."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, UnionType):
        return example(arguments[0])
    if origin is list:
        return [example(arguments[0])]
    if origin is tuple:
        return tuple(map(example, arguments))
    if hint is wire.types.Span:
        return hint(0, 1)
    if dataclasses.is_dataclass(hint):
        return hint(*map(example, typing.get_type_hints(hint).values()))
    if isinstance(hint, enum.EnumType):
        return list(hint)[-1]
    return {int: 7, float: 0.0, str: "name", bytes: b"bytes", bool: True}.get(hint)


class Host:
    """Checks and records each call. It answers from `answers`, or with an example, and `evoke` from `batches`."""

    services: typing.ClassVar = []

    def reset(self):
        self.calls, self.answers, self.batches = [], {}, deque()

    def call(self, function, arguments):
        hints = dict(function.__annotations__)
        result, name = hints.pop("return"), function.__name__
        assert conforms(arguments, tuple[tuple(hints.values())]) if hints else not arguments, (name, arguments)
        self.calls.append((name, *arguments))
        if name == "evoke":
            batch = self.batches.popleft() if self.batches else [wire.Callback_ExecutionEnded()]
            return wire.Batch(batch() if callable(batch) else batch, example(wire.Data))
        return self.answers[name](*arguments) if name in self.answers else example(result)

    def called(self, name):
        return [call[1:] for call in self.calls if call[0] == name]


HOST = Host()

for found in pkgutil.iter_modules(wit_world.imports.__path__, "wit_world.imports."):
    module = importlib.import_module(found.name)
    for name, function in list(vars(module).items()):
        if isinstance(function, FunctionType) and function.__module__ == found.name:
            Host.services.append(name)
            setattr(module, name, functools.wraps(function)(lambda *given, _=function: HOST.call(_, given)))


@pytest.fixture
def host():
    from wasmrti import _convert, _names, _session
    from wasmrti.rti import _evoke

    HOST.reset()
    _session.joined()
    _convert._integer_time.cache_clear()
    _evoke._backlog.clear()
    importlib.reload(_names)
    return HOST
