"""Arguments, from how a federate gives them to how the host takes them."""

from __future__ import annotations

import functools
import math
import operator
import sys
from collections.abc import Iterable
from typing import cast

from . import _host as host
from . import _names as names
from ._types import AttributeRegions, Region, Retraction, Values

_FINAL_INTEGER = 2**63 - 1


@functools.cache
def _integer_time() -> bool:
    return isinstance(host.federation.describe_execution().time, host.types.LogicalTime_Integer)


def final_time() -> float:
    return _FINAL_INTEGER if _integer_time() else sys.float_info.max


def logical_time(time: float) -> host.types.LogicalTime:
    if time == math.inf:
        time = final_time()
    if not _integer_time():
        if isinstance(time, str | bytes):
            raise TypeError(f"a time must be a number, not {type(time).__name__}")
        return host.types.LogicalTime_Real(float(time))
    if isinstance(time, float) and not time.is_integer():
        raise ValueError(f"the federation uses HLAinteger64Time, and {time} is not a whole number")
    whole = int(time) if isinstance(time, float) else operator.index(time)
    if abs(whole) > _FINAL_INTEGER:
        raise ValueError(f"{whole} does not fit in HLAinteger64Time")
    return host.types.LogicalTime_Integer(whole)


def optional_time(time: host.types.LogicalTime | None) -> float | None:
    return None if time is None else time.value


def stamp(time: float | None, tie_break: int) -> host.types.Stamp | None:
    if time is None:
        return None
    return host.types.Stamp(logical_time(time), host.unsigned(tie_break, "tie_break", 32))


def retraction(handle: int | None) -> Retraction | None:
    return cast("Retraction | None", handle)


def pack(members: names.Members, owner: int, values: Values | None) -> tuple[list[host.types.Value], bytes]:
    if not values:
        return [], b""
    spans, start = [], 0
    for name, value in values.items():
        if not isinstance(value, bytes | bytearray):
            raise TypeError(f"the value of {name} must be bytes, not {type(value).__name__}; see wasmrti.encoding")
        spans.append(host.types.Value(members.handle(owner, name), host.types.Span(start, len(value))))
        start += len(value)
    return spans, b"".join(values.values())


def regions(given: Iterable[Region]) -> list[int]:
    return [host.unsigned(region, "a region") for region in given]


def attribute_regions(owner: int, given: AttributeRegions) -> list[host.regions.AttributeRegions]:
    return [
        host.regions.AttributeRegions([names.attributes.handle(owner, attribute)], regions(its_regions))
        for attribute, its_regions in given.items()
    ]
