"""The component's imports, made to raise ordinary exceptions."""

import operator
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import TYPE_CHECKING, Any, NoReturn, get_args

from . import errors

__all__ = [
    "ambassador",
    "declaration",
    "federation",
    "objects",
    "ownership",
    "regions",
    "support",
    "time",
    "transfer",
    "types",
    "unsigned",
]


def unsigned(value: int, name: str, bits: int = 64) -> int:
    """`value`, if it is an integer that fits."""
    number = operator.index(value)
    if number < 0 or number >> bits:
        raise ValueError(f"{name} must be from 0 to 2**{bits} - 1, not {number}")
    return number


def _guarded(function: FunctionType) -> Callable[..., Any]:
    # An argument of the wrong type would trap in the bindings, and leave no traceback. So would a lone surrogate.
    checks = [
        (index, name, hint, get_args(hint) or (hint,))
        for index, (name, hint) in enumerate(function.__annotations__.items())
        if name != "return" and hint in (str, bytes, bool, int, str | None)
    ]
    narrow = function.__name__.endswith("_name") and "object_instance" not in function.__name__

    def call(*arguments: Any) -> Any:
        for index, name, hint, allowed in checks:
            argument = arguments[index]
            if not isinstance(argument, allowed):
                raise TypeError(f"{name} must be {allowed[0].__name__}, not {type(argument).__name__}")
            if hint is int:
                unsigned(argument, name, 32 if narrow else 64)
            elif isinstance(argument, str):
                argument.encode()
        try:
            return function(*arguments)
        except Err as refusal:
            error = refusal.value
        raise getattr(errors, error.kind.name.title().replace("_", ""))(error.message)

    return call


def _guard(module: ModuleType) -> None:
    for name, function in list(vars(module).items()):
        if isinstance(function, FunctionType) and function.__module__ == module.__name__:
            setattr(module, name, _guarded(function))


class _Absent:
    """Lets a federate's modules be imported by its unit tests."""

    def __getattr__(self, name: str) -> NoReturn:
        raise RuntimeError("the RTI exists only inside a component: use `wasmrti build` and `wasmrti run`")


try:
    from componentize_py_types import Err
    from wit_world.imports import data_distribution_management as regions
    from wit_world.imports import declaration_management as declaration
    from wit_world.imports import federate_ambassador as ambassador
    from wit_world.imports import federation_management as federation
    from wit_world.imports import object_management as objects
    from wit_world.imports import ownership_management as ownership
    from wit_world.imports import state_transfer as transfer
    from wit_world.imports import support_services as support
    from wit_world.imports import time_management as time
    from wit_world.imports import types
except ModuleNotFoundError:
    if not TYPE_CHECKING:
        ambassador = declaration = federation = objects = ownership = _Absent()
        regions = support = time = transfer = types = _Absent()
else:
    for _module in (declaration, federation, objects, ownership, regions, support, time, transfer):
        _guard(_module)
