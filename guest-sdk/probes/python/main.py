"""The first argument is the role."""

import importlib
import os
import random
import sys
import time
from collections.abc import Callable
from typing import cast

from fom import Bid, Crate, Fruit, Stall

from wasmrti import Federate, callbacks, errors, rti

AT_IMPORT = os.environ.get("SIDE")


def program() -> None:
    print(f"args {'|'.join(sys.argv[2:])}, side {AT_IMPORT}, name {os.environ['WASMRTI_NAME']}")
    print(f"random {random.random()} {os.urandom(4).hex()}")
    before = time.time()
    time.sleep(3600)
    print(f"slept {round(time.time() - before)} s from {before}")
    print("library", importlib.import_module("fractions").Fraction(2, 4), end="")


class Crasher(Federate):
    def step(self, time: float) -> None:
        if time == 2:
            raise ValueError("the probe has crashed")


def refused() -> None:
    calls: list[Callable[[], None]] = [
        lambda: rti.publish_interaction_class("Nothing"),
        lambda: rti.time_advance_request(-1),
        lambda: rti.publish_interaction_class(cast(str, 5)),
    ]
    for call in calls:
        try:
            call()
        except (errors.RtiError, TypeError) as error:
            print("caught", type(error).__name__)
    Bid(price=1).send()


def seller() -> None:
    Stall.publish()
    near, far = rti.create_region({"Street": (0, 10)}), rti.create_region({"Street": (50, 60)})
    rti.register_object_instance_with_regions("Stall", {"Stock": [far]}, "far")
    stall = rti.register_object_instance_with_regions("Stall", {"Stock": [near]}, "near")
    Stall(stock=[Crate(Fruit.PEAR, 1.5, "Zoë 🍐")]).update(stall, tag=b"fresh")
    while True:
        for callback in rti.evoke():
            match callback:
                case callbacks.RequestAttributeOwnershipRelease(instance, attributes):
                    print("released", *rti.attribute_ownership_divestiture_if_wanted(instance, attributes))
                case callbacks.AnnounceSynchronizationPoint(label):
                    rti.synchronization_point_achieved(label)
                case callbacks.FederationSynchronized() | callbacks.ExecutionEnded():
                    return


class Buyer(Federate):
    def start(self) -> None:
        Stall.publish()
        rti.subscribe_object_class_attributes_with_regions("Stall", {"Stock": [rti.create_region({"Street": (5, 20)})]})

    def discover_object_instance(self, found: callbacks.DiscoverObjectInstance) -> None:
        print(f"discovered {found.instance}, a {found.object_class} of {found.producing_federate}")

    def reflect_attribute_values(self, update: callbacks.ReflectAttributeValues) -> None:
        if stall := Stall.decode(update):
            for crate in stall.stock or []:
                print(f"{update.tag.decode()}: {crate.kilos} kg of {int(crate.fruit)} from {crate.grower}")
        rti.attribute_ownership_acquisition(update.instance, "Stock")

    def attribute_ownership_acquisition_notification(
        self, gained: callbacks.AttributeOwnershipAcquisitionNotification
    ) -> None:
        print("acquired", *gained.attributes, "of", gained.instance)
        rti.register_federation_synchronization_point("closing")

    def announce_synchronization_point(self, point: callbacks.AnnounceSynchronizationPoint) -> None:
        rti.synchronization_point_achieved(point.label)

    def remove_object_instance(self, removal: callbacks.RemoveObjectInstance) -> None:
        print("removed", removal.instance)


class Bidder(Federate):
    """Bids at random times, by what it has heard so far."""

    def start(self) -> None:
        self.total = 0
        Bid.publish()
        Bid.subscribe()
        self.schedule(0)

    def handle_event(self, _: None) -> None:
        Bid(price=(self.total + random.randrange(100)) % 1000).send(time=self.time + 1)
        self.schedule(self.time + random.randint(1, 8))

    def receive_interaction(self, message: callbacks.ReceiveInteraction) -> None:
        if bid := Bid.decode(message):
            self.total += bid.price or 0

    def execution_ended(self, _: callbacks.ExecutionEnded) -> None:
        print("total", self.total)


RESTORED = False


class Saver(Federate):
    """Saves at time 2, and goes back there once from time 4."""

    def start(self) -> None:
        self.steps = 0

    def step(self, time: float) -> None:
        global RESTORED
        self.steps += 1
        print(f"step {self.steps} at {time:g}")
        if time == 0:
            rti.request_federation_save("early", time=2)
        elif time == 4 and not RESTORED:
            RESTORED = True
            rti.request_federation_restore("early")


if __name__ == "__main__":
    roles: dict[str, Callable[[], None]] = {
        "program": program,
        "crash": lambda: Crasher().run_stepped(1),
        "refused": refused,
        "exit": lambda: sys.exit(int(sys.argv[2])),
        "seller": seller,
        "buyer": lambda: Buyer().run(),
        "bidder": lambda: Bidder().run_event_driven(transfer_state=True),
        "saver": lambda: Saver().run_stepped(1, transfer_state=True),
    }
    roles[sys.argv[1]]()
