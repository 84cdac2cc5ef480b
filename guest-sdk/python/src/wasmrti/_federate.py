"""A federate as a class, and the loops that drive it."""

from __future__ import annotations

import copyreg
import heapq
import io
import math
import pickle
import random
import re
import sys
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from . import _convert as convert
from . import _session as session
from . import callbacks as cb
from . import rti
from ._ambassador import FederateAmbassador
from ._types import OrderType

_METHODS = {
    kind: re.sub(r"(?<=.)([A-Z])", r"_\1", name).lower() for name, kind in vars(cb).items() if isinstance(kind, type)
}
_FREEZING = (cb.InitiateFederateSave, cb.FederationRestoreBegun)
_THAWING = (cb.FederationSaved, cb.FederationNotSaved, cb.FederationRestored, cb.FederationNotRestored)


class _Phase(Enum):
    ACT = auto()
    REQUEST = auto()
    WAIT = auto()


@dataclass
class _Progress:
    """The part of a loop that goes back in a rollback or a restore."""

    phase: _Phase = _Phase.ACT
    origin: float | None = None
    steps: int = 0
    requested: float = math.inf
    held: list[cb.Message] = field(default_factory=list)
    events: list[tuple[float, int, Any]] = field(default_factory=list)
    scheduled: int = 0
    stopped: bool = False


class Federate(FederateAmbassador):
    """Override `start` and the callbacks that matter, then call one of the three `run` methods.

    With `transfer_state=True` the host can roll the federate back and save it, through `save_state` and
    `restore_state`.
    """

    __loop: _Loop | None = None

    @property
    def time(self) -> float:
        """The logical time that was granted last."""
        return session.now()

    def start(self) -> None:
        """Runs once, in the first turn. Publish and subscribe here."""

    def step(self, time: float, /) -> None:
        """Runs at each step of `run_stepped`, after every message up to and including `time`."""

    def handle_event(self, event: Any, /) -> None:
        """Runs for each event given to `schedule`, once its time is granted."""

    def run(self, *, transfer_state: bool = False) -> None:
        """Calls the callback methods until the execution ends. Requests for time are left to them."""
        self.__run(_Loop(self, transfer_state))

    def run_stepped(self, step: float, *, available: bool = False, transfer_state: bool = False) -> None:
        """Calls `step` now and after each advance by `step`. `available` selects that form of the request."""
        if not step > 0:
            raise ValueError(f"the step must be above 0, not {step}")
        self.__run(_Stepped(self, transfer_state, available, step))

    def run_event_driven(self, *, available: bool = False, transfer_state: bool = False) -> None:
        """Advances from one message or scheduled event to the next. `available` selects that form of the request.

        A message in time-stamp order is handled once its time is granted, so that its method can answer it.
        """
        self.__run(_EventDriven(self, transfer_state, available))

    def schedule(self, time: float, event: Any = None) -> None:
        """Has `handle_event` called at `time`, after the messages of that time. Equal times keep their order."""
        self.__running().schedule(time, event)

    def stop(self) -> None:
        """Makes the `run` method return once the current method has."""
        self.__running().progress.stopped = True

    def save_state(self) -> Any:
        """All that the federate needs to go on, in any form that `pickle` takes. By default, its attributes."""
        return {name: value for name, value in vars(self).items() if name != "_Federate__loop"}

    def restore_state(self, state: Any, /) -> None:
        """Takes back a copy of what `save_state` returned."""
        loop = self.__loop
        vars(self).clear()
        vars(self).update(state)
        self.__loop = loop

    def initiate_federate_save(self, callback: cb.InitiateFederateSave, /) -> None:
        """Completes the save. With `transfer_state`, it first keeps the state under the save's label."""
        loop = self.__running()
        rti.federate_save_begun()
        if loop.transfer_state:
            loop.saves[callback.label] = loop.snapshot()
        rti.federate_save_complete()

    def initiate_federate_restore(self, callback: cb.InitiateFederateRestore, /) -> None:
        """Takes back the state that was kept under the label. Without one, it fails the restore."""
        loop = self.__running()
        if callback.label in loop.saves:
            loop.restore(loop.saves[callback.label])
            rti.federate_restore_complete()
        else:
            cure = "" if loop.transfer_state else "; run the federate with transfer_state=True"
            print(f"cannot restore {callback.label!r}: no state was kept under that label{cure}", file=sys.stderr)
            rti.federate_restore_not_complete()

    def __run(self, loop: _Loop) -> None:
        self.__loop = loop
        try:
            loop.run()
        finally:
            self.__loop = None

    def __running(self) -> _Loop:
        if self.__loop is None:
            raise RuntimeError("the federate is not running yet; do this in `start`")
        return self.__loop


_restoring: list[Federate] = []


def _the_federate() -> Federate:
    return _restoring[-1]


class _Loop:
    """Hands out callbacks, and answers those of state transfer."""

    def __init__(self, federate: Federate, transfer_state: bool) -> None:
        self.federate = federate
        self.transfer_state = transfer_state
        self.progress = _Progress()
        self.saves: dict[str, bytes] = {}
        self.frozen = False
        """Whether a save or a restore is under way, during which the host refuses most calls."""

    def run(self) -> None:
        if self.transfer_state:
            rti.enable_state_transfer()
        self.federate.start()
        while True:
            self.proceed()
            if self.progress.stopped or not session.state.member:
                return
            for callback in rti.evoke():
                self.receive(callback)
                if self.progress.stopped:
                    return

    def proceed(self) -> None:
        """Does what is due before the next wait."""

    def schedule(self, time: float, event: Any) -> None:
        raise RuntimeError("events need `run_stepped` or `run_event_driven`")

    def receive(self, callback: cb.Callback) -> None:
        kind = type(callback)
        if kind is cb.GiveState:
            rti.give_state(self.snapshot())
        elif isinstance(callback, cb.TakeState):
            self.restore(callback.state)
        else:
            if kind in _FREEZING or kind in _THAWING:
                self.frozen = kind in _FREEZING
            self.dispatch(callback)
            if kind is cb.ExecutionEnded:
                self.progress.stopped = True

    def dispatch(self, callback: cb.Callback) -> None:
        getattr(self.federate, _METHODS[type(callback)])(callback)

    def snapshot(self) -> bytes:
        def reduce(federate: Federate) -> Any:
            # Parts of the state may point back at the federate, which must stay the one that is running.
            return (_the_federate, ()) if federate is self.federate else federate.__reduce_ex__(5)

        out = io.BytesIO()
        pickler = pickle.Pickler(out, 5)
        pickler.dispatch_table = {**copyreg.dispatch_table, type(self.federate): reduce}
        try:
            pickler.dump((self.progress, random.getstate(), self.federate.save_state()))
        except (pickle.PicklingError, TypeError, AttributeError) as error:
            error.add_note("Leave out of the state what cannot be pickled: override save_state and restore_state.")
            raise
        return out.getvalue()

    def restore(self, snapshot: bytes) -> None:
        _restoring.append(self.federate)
        try:
            self.progress, generator, state = pickle.loads(snapshot)
        finally:
            _restoring.pop()
        random.setstate(generator)
        self.federate.restore_state(state)


class _Advancing(_Loop):
    """Acts at each grant, and then asks for the next."""

    def __init__(self, federate: Federate, transfer_state: bool, available: bool) -> None:
        super().__init__(federate, transfer_state)
        self.available = available

    def act(self) -> None:
        progress, now = self.progress, session.now()
        while progress.events and progress.events[0][0] <= now and not progress.stopped:
            self.federate.handle_event(heapq.heappop(progress.events)[2])

    def request(self) -> None:
        raise NotImplementedError

    def proceed(self) -> None:
        progress = self.progress
        if progress.phase is _Phase.ACT and self.free():
            progress.phase = _Phase.REQUEST
            self.act()
        if progress.phase is _Phase.REQUEST and self.free():
            progress.phase = _Phase.WAIT
            if session.now() < convert.final_time():
                self.request()

    def free(self) -> bool:
        return session.state.member and not (self.frozen or session.state.enabling or self.progress.stopped)

    def schedule(self, time: float, event: Any) -> None:
        progress = self.progress
        if not time >= session.now():
            raise ValueError(f"time {time} has passed: the logical time is {session.now()}")
        progress.scheduled += 1
        heapq.heappush(progress.events, (time, progress.scheduled, event))

    def receive(self, callback: cb.Callback) -> None:
        if type(callback) is cb.TimeAdvanceGrant:
            self.progress.phase = _Phase.ACT
        super().receive(callback)


class _Stepped(_Advancing):
    def __init__(self, federate: Federate, transfer_state: bool, available: bool, step: float) -> None:
        super().__init__(federate, transfer_state, available)
        self.step = step

    def act(self) -> None:
        super().act()
        if not self.progress.stopped:
            self.federate.step(session.now())

    def request(self) -> None:
        progress, now = self.progress, session.now()
        # Multiplying keeps rounding errors from adding up. Enabling regulation can move the time off the steps.
        if progress.origin is None or now != progress.requested:
            progress.origin, progress.steps = now, 0
        progress.steps += 1
        progress.requested = min(progress.origin + progress.steps * self.step, convert.final_time())
        (rti.time_advance_request_available if self.available else rti.time_advance_request)(progress.requested)


class _EventDriven(_Advancing):
    def request(self) -> None:
        progress = self.progress
        progress.requested = max(progress.events[0][0], session.now()) if progress.events else math.inf
        (rti.next_message_request_available if self.available else rti.next_message_request)(progress.requested)

    def schedule(self, time: float, event: Any) -> None:
        progress = self.progress
        if progress.phase is _Phase.WAIT and time < progress.requested:
            raise ValueError(
                f"an event at {time} comes too late: the federate is waiting for time {progress.requested}. "
                "Schedule it in `start`, in `handle_event` or for a message in time-stamp order"
            )
        super().schedule(time, event)

    def receive(self, callback: cb.Callback) -> None:
        progress = self.progress
        # While the request is pending, the host would refuse an answer stamped below the requested time.
        if isinstance(callback, cb.Message) and callback.received_order is OrderType.TIMESTAMP:
            progress.held.append(callback)
            return
        if isinstance(callback, cb.TimeAdvanceGrant | cb.ExecutionEnded):
            progress.phase = _Phase.ACT
            held, progress.held = progress.held, []
            for message in held:
                self.dispatch(message)
                if progress.stopped:
                    return
        super().receive(callback)
