"""Waiting for callbacks, and state transfer."""

from collections.abc import Callable

from .. import _host as host
from .. import _session as session
from .. import callbacks as cb
from .._decode import decode
from ..errors import ObjectInstanceNameInUse, ObjectInstanceNameNotReserved

_BATCH = 1024
_backlog: list[cb.Callback] = []
"""What arrived while `register` waited for its name."""


def evoke(timeout: float | None = None, *, most: int = _BATCH) -> list[cb.Callback]:
    """Ends this turn and waits for callbacks. Returns at most `most`, or none once `timeout` seconds have passed.

    The whole list counts as delivered, and a grant is always its last item.
    """
    most = max(1, host.unsigned(most, "most", 32))
    if _backlog:
        taken = _backlog[:most]
        del _backlog[:most]
        return taken
    nanoseconds = None if timeout is None else round(min(max(timeout * 1e9, 0), 2**63))
    return decode(host.ambassador.evoke(most, nanoseconds))


def enable_state_transfer() -> None:
    """Promises to answer the callbacks `GiveState` and `TakeState`. Call it before the first request for time."""
    host.transfer.enable_state_transfer()


def give_state(state: bytes) -> None:
    """Answers the callback `GiveState` with all that the federate needs to go on from there."""
    host.transfer.give_state(session.wrap(state))


def register(object_class: int, name: str | None, attempt: Callable[[], int]) -> str:
    try:
        handle = attempt()
    except ObjectInstanceNameNotReserved:
        if name is None or not _reserve(name):
            raise
        handle = attempt()
    name = name or host.support.get_object_instance_name(handle)
    session.remember(handle, name, object_class)
    return name


def _reserve(name: str) -> bool:
    """Whether the answer came before the federate's end."""
    host.objects.reserve_object_instance_name(name)
    while True:
        # One at a time, so that nothing behind the answer counts as delivered.
        for callback in decode(host.ambassador.evoke(1, None)):
            if callback == cb.ObjectInstanceNameReservationSucceeded(name):
                return True
            if callback == cb.ObjectInstanceNameReservationFailed(name):
                raise ObjectInstanceNameInUse(f"the name {name!r} is taken") from None
            _backlog.append(callback)
            if isinstance(callback, cb.ExecutionEnded | cb.FederateResigned):
                return False
