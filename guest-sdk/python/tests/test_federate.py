"""The loops of `Federate`, against scripted callbacks."""

import dataclasses
import random
import sys

import pytest
from conftest import example
from wit_world.imports import federate_ambassador as wire
from wit_world.imports.types import LogicalTime_Real as Real
from wit_world.imports.types import OrderType

from wasmrti import Federate, rti


def grant(time):
    return wire.Callback_TimeAdvanceGrant(Real(float(time)))


def message(order=OrderType.TIMESTAMP):
    return wire.Callback_ReceiveInteraction(
        wire.Interaction(7, dataclasses.replace(example(wire.Envelope), received_order=order))
    )


def requested(host, service):
    return [time.value for (time,) in host.called(service)]


class Logger(Federate):
    def start(self):
        self.log = []

    def step(self, time):
        self.log.append(("step", time))

    def handle_event(self, event):
        self.log.append((event, self.time))

    def receive_interaction(self, interaction):
        self.log.append((interaction.received_order.name, self.time))


def test_steps_do_not_drift(host):
    host.batches.extend([lambda: [grant(requested(host, "time_advance_request")[-1])]] * 10)
    federate = Logger()
    federate.run_stepped(0.1)
    assert federate.log == [("step", count * 0.1) for count in range(11)]
    assert federate.time == 1


def test_the_first_step_waits_for_regulation(host):
    class Late(Logger):
        def start(self):
            super().start()
            rti.enable_time_regulation(1)

    host.batches.extend([[wire.Callback_FederationSaved()], [wire.Callback_TimeRegulationEnabled(Real(5.0))]])
    federate = Late()
    federate.run_stepped(2, available=True)
    assert (federate.log, requested(host, "time_advance_request_available")) == ([("step", 5)], [7])


def test_stamped_messages_wait_for_their_grant_and_come_before_events(host):
    class Planner(Logger):
        def start(self):
            super().start()
            for time, event in [(4, "b"), (2, "a"), (4, "c")]:
                self.schedule(time, event)

    host.batches.extend([[message(), message(OrderType.RECEIVE)], [grant(2)], [grant(4)]])
    federate = Planner()
    federate.run_event_driven()
    assert federate.log == [("RECEIVE", 0), ("TIMESTAMP", 2), ("a", 2), ("b", 4), ("c", 4)]
    assert requested(host, "next_message_request") == [2, 4, sys.float_info.max]


def test_an_event_before_the_pending_request_is_refused(host):
    class Hasty(Federate):
        def receive_interaction(self, _):
            self.schedule(1)

    host.batches.append([message(OrderType.RECEIVE)])
    with pytest.raises(ValueError, match="comes too late"):
        Hasty().run_event_driven()


def test_no_request_follows_the_final_time_a_stop_or_a_resignation(host):
    host.batches.append([grant(sys.float_info.max)])
    Federate().run_event_driven()
    assert len(host.called("next_message_request")) == 1
    for leave in (Federate.stop, lambda _: rti.resign_federation_execution()):
        host.calls.clear()
        type("Leaver", (Federate,), {"step": lambda self, _, leave=leave: leave(self)})().run_stepped(1)
        assert not host.called("time_advance_request") and not host.called("evoke")


class Gambler(Logger):
    def start(self):
        super().start()
        self.parts = {"owner": self}

    def step(self, time):
        self.log.append((time, random.random()))
        DRAWN.append(self.log[-1])
        if time == 2:
            self.later = True


DRAWN = []


def test_taking_state_rewinds_fields_time_steps_and_random_numbers(host):
    DRAWN.clear()
    take = lambda: [wire.Callback_TakeState(*host.called("give_state")[0])]  # noqa: E731
    host.batches.extend([[wire.Callback_GiveState()], [grant(1)], [grant(2)], take, [grant(1)]])
    federate = Gambler()
    federate.run_stepped(1, transfer_state=True)
    assert federate.log == DRAWN[:2] and DRAWN[3] == DRAWN[1]
    assert federate.parts["owner"] is federate and not hasattr(federate, "later")
    assert requested(host, "time_advance_request") == [1, 2, 3, 2]
    assert host.calls[0] == ("enable_state_transfer",)


@pytest.mark.parametrize("transfer_state", [True, False])
def test_the_standard_save_and_restore_are_answered(host, transfer_state, capsys):
    save = wire.Callback_InitiateFederateSave(wire.SaveInstruction("a", None))
    restore = wire.Callback_InitiateFederateRestore(wire.RestoreInstruction("a", "me", 1))
    host.batches.extend([[message(), save], [wire.Callback_FederationSaved()], [grant(3)]])
    host.batches.extend([[wire.Callback_FederationRestoreBegun()], [restore], [wire.Callback_FederationRestored()]])
    federate = Logger()
    federate.run_event_driven(transfer_state=transfer_state)
    answers = [call[0] for call in host.calls if call[0].startswith("federate_")]
    last = "federate_restore_complete" if transfer_state else "federate_restore_not_complete"
    assert answers == ["federate_save_begun", "federate_save_complete", last]
    # The message that was held at the save is handled again, here when the execution ends.
    assert federate.log == [("TIMESTAMP", 0 if transfer_state else 3)]
    assert ("transfer_state=True" in capsys.readouterr().err) != transfer_state


def test_state_that_cannot_be_pickled_names_the_cure(host):
    federate = Federate()
    federate.lines = (line for line in "ab")
    host.batches.append([wire.Callback_GiveState()])
    with pytest.raises(TypeError, match="override save_state"):
        federate.run(transfer_state=True)
