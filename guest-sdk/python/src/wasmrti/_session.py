"""What the SDK remembers of the execution. It goes back with the federate in a rollback or a restore."""

import pickle
from dataclasses import dataclass, field

from . import _host as host
from . import _names as names


@dataclass
class State:
    member: bool = True
    time: float | None = None
    enabling: int = 0
    """How many requests to enable regulation or constraint await their answer."""
    # A batch counts as delivered at once, so the host may no longer know an instance that the batch speaks of.
    instances: dict[int, tuple[str, int]] = field(default_factory=dict)
    """The name and class of each known instance."""
    handles: dict[str, int] = field(default_factory=dict)


state = State()


def joined() -> None:
    global state
    state = State()


def now() -> float:
    if state.time is None:
        state.time = host.federation.describe_execution().time.value
    return state.time


def remember(handle: int, name: str, object_class: int) -> None:
    state.instances[handle] = name, object_class
    state.handles[name] = handle


def forget(handle: int) -> None:
    known = state.instances.pop(handle, None)
    if known and state.handles.get(known[0]) == handle:
        del state.handles[known[0]]


def instance(handle: int) -> tuple[str, int]:
    return state.instances.get(handle) or (
        host.support.get_object_instance_name(handle),
        host.support.get_known_object_class_handle(handle),
    )


def handle_of(name: str) -> int:
    return state.handles.get(name) or host.support.get_object_instance_handle(name)


def class_of(name: str) -> int:
    return instance(handle_of(name))[1]


def wrap(own: bytes) -> bytes:
    """The federate's `own` state together with the SDK's."""
    return pickle.dumps((state, names.object_classes.spellings, names.interaction_classes.spellings, own))


def unwrap(wrapped: bytes) -> bytes:
    """Puts the SDK's state back, and returns the federate's."""
    global state
    state, object_classes, interaction_classes, own = pickle.loads(wrapped)
    names.object_classes.spellings.update(object_classes)
    names.interaction_classes.spellings.update(interaction_classes)
    return bytes(own)
