"""The values that services and callbacks share."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import NewType, TypeAlias

Region = NewType("Region", int)
"""One of this federate's regions."""

Retraction = NewType("Retraction", int)
"""Identifies a message that was sent in time-stamp order."""

Names: TypeAlias = str | Iterable[str]
"""One name or several."""

Values: TypeAlias = Mapping[str, bytes]
"""Encoded attributes or parameters, by name."""

AttributeRegions: TypeAlias = Mapping[str, Iterable[Region]]
"""The regions of each attribute."""


@dataclass(frozen=True, slots=True)
class Execution:
    """What the host has set up for this federate."""

    federation_name: str
    federate_name: str
    time: float
    """An `int` if the federation uses HLAinteger64Time, like every time that it gives."""
    until: float | None
    """No grant passes this time."""
    lookahead: float | None
    """Present while the federate is regulating."""
    constrained: bool


class OrderType(Enum):
    """The standard's two orders, and three that lie between them."""

    RECEIVE = auto()
    PRIORITY = auto()
    CAUSAL = auto()
    CAUSAL_TOTAL = auto()
    TIMESTAMP = auto()


class ResignAction(Enum):
    """What becomes of a resigning federate's objects, attributes and acquisitions."""

    UNCONDITIONALLY_DIVEST_ATTRIBUTES = auto()
    DELETE_OBJECTS = auto()
    CANCEL_PENDING_OWNERSHIP_ACQUISITIONS = auto()
    DELETE_OBJECTS_THEN_DIVEST = auto()
    CANCEL_THEN_DELETE_THEN_DIVEST = auto()
    NO_ACTION = auto()


class ServiceGroup(Enum):
    """The values of the MOM's HLAserviceGroup dimension."""

    FEDERATION_MANAGEMENT = auto()
    DECLARATION_MANAGEMENT = auto()
    OBJECT_MANAGEMENT = auto()
    OWNERSHIP_MANAGEMENT = auto()
    TIME_MANAGEMENT = auto()
    DATA_DISTRIBUTION_MANAGEMENT = auto()
    SUPPORT_SERVICES = auto()


class SynchronizationPointFailureReason(Enum):
    """Why a point was not registered."""

    LABEL_NOT_UNIQUE = auto()
    MEMBER_NOT_JOINED = auto()


class SaveFailureReason(Enum):
    """Why a save has failed."""

    RTI_UNABLE_TO_SAVE = auto()
    FEDERATE_REPORTED_FAILURE = auto()
    FEDERATE_RESIGNED = auto()
    RTI_DETECTED_FAILURE = auto()
    SAVE_TIME_CANNOT_BE_HONORED = auto()
    SAVE_ABORTED = auto()


class SaveStatus(Enum):
    """How far a federate is in a save."""

    NO_SAVE_IN_PROGRESS = auto()
    INSTRUCTED_TO_SAVE = auto()
    SAVING = auto()
    WAITING_FOR_FEDERATION_TO_SAVE = auto()


class RestoreFailureReason(Enum):
    """Why a restore has failed."""

    RTI_UNABLE_TO_RESTORE = auto()
    FEDERATE_REPORTED_FAILURE = auto()
    FEDERATE_RESIGNED = auto()
    RTI_DETECTED_FAILURE = auto()
    RESTORE_ABORTED = auto()


class RestoreStatus(Enum):
    """How far a federate is in a restore."""

    NO_RESTORE_IN_PROGRESS = auto()
    RESTORE_REQUEST_PENDING = auto()
    WAITING_FOR_RESTORE_TO_BEGIN = auto()
    PREPARED_TO_RESTORE = auto()
    RESTORING = auto()
    WAITING_FOR_FEDERATION_TO_RESTORE = auto()
