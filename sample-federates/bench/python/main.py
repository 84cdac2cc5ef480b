"""Two of the benchmarks' workloads, written as a user would. The federation's `until` is the length."""

import os
import random
import struct
import sys

from wasmrti import Federate, callbacks, rti

STARTING_EVENTS = 16
PAYLOAD = struct.Struct("<dQ")
"""Its own stamp, then a count."""

OWN, COUNT = int(os.environ["WASMRTI_INDEX"]), int(os.environ["WASMRTI_COUNT"])
UNTIL = rti.describe_execution().until or sys.exit("the federation's `until` is the workload's length; set it")


class Lockstep(Federate):
    """Steps of 1, and no messages."""

    grants = -1

    def step(self, time: float) -> None:
        self.grants += 1
        assert time == self.grants, "a step was not granted as asked"

    def execution_ended(self, _: callbacks.ExecutionEnded) -> None:
        assert self.grants == int(UNTIL), "grants are missing"
        if OWN == 0:
            print(f"ok: {self.grants} grants each")


class Phold(Federate):
    """Each event goes on to a random other federate, at now + 1 + exp(mean 1).

    An event that would pass the end is kept, and the first federate checks that all are accounted for.
    """

    kept = 0

    def start(self) -> None:
        self.addresses = [f"Event.To{index}" for index in range(COUNT)]
        for index, address in enumerate(self.addresses):
            (rti.subscribe_interaction_class if index == OWN else rti.publish_interaction_class)(address)
        for _ in range(STARTING_EVENTS):
            self.pass_on()
        self.schedule(UNTIL - 1)

    def send(self, target: int, time: float, count: int) -> None:
        rti.send_interaction(self.addresses[target], {"Data": PAYLOAD.pack(time, count)}, time=time)

    def pass_on(self) -> None:
        time = self.time + 1 + random.expovariate(1)
        if time <= UNTIL - 1:
            self.send((OWN + random.randrange(1, COUNT)) % COUNT, time, 0)
        else:
            self.kept += 1

    def receive_interaction(self, event: callbacks.ReceiveInteraction) -> None:
        stamp, count = PAYLOAD.unpack(event.values["Data"])
        assert stamp == event.time == self.time, "a grant is not for the next event"
        if stamp == UNTIL:
            self.kept += count
        else:
            self.pass_on()

    def handle_event(self, _: None) -> None:
        if OWN != 0:
            self.send(0, UNTIL, self.kept)

    def execution_ended(self, _: callbacks.ExecutionEnded) -> None:
        if OWN == 0:
            assert self.kept == COUNT * STARTING_EVENTS, "events were lost or doubled"
            print(f"ok: all {self.kept} events are accounted for")


match sys.argv[1:]:
    case ["lockstep"]:
        Lockstep().run_stepped(1)
    case ["phold"]:
        Phold().run_event_driven()
    case _:
        sys.exit("usage: lockstep | phold")
