"""Write HLA federates for wasmrti in Python.

`rti` has the services, `callbacks` what they answer, and `Federate` a class with one method for each callback.
"""

from . import callbacks, encoding, errors, rti
from ._federate import Federate
from ._model import InteractionClass, ObjectClass
from ._types import (
    Execution,
    OrderType,
    Region,
    ResignAction,
    RestoreFailureReason,
    RestoreStatus,
    Retraction,
    SaveFailureReason,
    SaveStatus,
    ServiceGroup,
    SynchronizationPointFailureReason,
)
from .errors import RtiError

__all__ = [
    "Execution",
    "Federate",
    "InteractionClass",
    "ObjectClass",
    "OrderType",
    "Region",
    "ResignAction",
    "RestoreFailureReason",
    "RestoreStatus",
    "Retraction",
    "RtiError",
    "SaveFailureReason",
    "SaveStatus",
    "ServiceGroup",
    "SynchronizationPointFailureReason",
    "callbacks",
    "encoding",
    "errors",
    "rti",
]
