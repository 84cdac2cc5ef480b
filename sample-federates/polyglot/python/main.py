"""The harbour of ../README.md. The first argument is the role."""

import sys
from dataclasses import dataclass

from wasmrti import Federate, callbacks, rti
from wasmrti import encoding as hla


@dataclass
class Lot:
    kind: int
    tonnes: int


LOTS = hla.variable_array(hla.fixed_record(Lot, {"kind": hla.HLAoctet, "tonnes": hla.HLAinteger32BE}))


@dataclass
class Lehmer:
    state: int

    def below(self, bound: int) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state % bound


class Weather(Federate):
    def start(self) -> None:
        self.random, self.wind = Lehmer(26), 12
        rti.publish_object_class_attributes("Weather", ["Wind", "Outlook"])
        rti.register_object_instance("Weather", "sky")

    def step(self, time: float) -> None:
        self.wind = min(40, max(0, self.wind + self.random.below(13) - 6))
        outlook = "calm" if self.wind < 10 else "böig" if self.wind < 25 else "storm 🌊"
        values = {"Wind": hla.HLAinteger16BE.encode(self.wind), "Outlook": hla.HLAunicodeString.encode(outlook)}
        rti.update_attribute_values("sky", values, time=time + 1)


class WindWatcher(Federate):
    def start(self) -> None:
        self.wind = 0
        rti.subscribe_object_class_attributes("Weather", ["Wind"])

    def reflect_attribute_values(self, update: callbacks.ReflectAttributeValues) -> None:
        self.wind = hla.HLAinteger16BE.decode(update.values["Wind"])


class Sea(WindWatcher):
    def start(self) -> None:
        super().start()
        self.random, self.ships = Lehmer(22), 0
        rti.publish_interaction_class("Arrival")

    def step(self, time: float) -> None:
        below = self.random.below
        if self.wind >= 25 or below(3) != 0:
            return
        self.ships += 1
        cargo = [Lot(kind=below(5), tonnes=10 + below(90)) for _ in range(1 + below(4))]
        values = {"Ship": hla.HLAASCIIstring.encode(f"ship-{self.ships}"), "Cargo": LOTS.encode(cargo)}
        rti.send_interaction("Arrival", values, time=time + 1)


class Pilot(WindWatcher):
    def start(self) -> None:
        super().start()
        rti.publish_interaction_class("Berthing")
        rti.subscribe_interaction_class("Arrival")

    def receive_interaction(self, arrival: callbacks.ReceiveInteraction) -> None:
        tonnes = sum(lot.tonnes for lot in LOTS.decode(arrival.values["Cargo"]))
        values = {"Ship": arrival.values["Ship"], "Tonnes": hla.HLAinteger32LE.encode(tonnes)}
        rti.send_interaction("Berthing", values, time=self.time + 1 + self.wind // 4, tag=b"pilot")


class Crane(Federate):
    def start(self) -> None:
        self.random, self.moved = Lehmer(33), 0
        self.free = self.time
        rti.publish_object_class_attributes("Crane", ["Moved"])
        rti.publish_interaction_class("Departure")
        rti.subscribe_interaction_class("Berthing")
        rti.register_object_instance("Crane", "crane-1")

    def receive_interaction(self, berthing: callbacks.ReceiveInteraction) -> None:
        tonnes = hla.HLAinteger32LE.decode(berthing.values["Tonnes"])
        waited = self.free > self.time
        self.free = max(self.free, self.time) + 1 + tonnes // 16 + self.random.below(3)
        self.moved += tonnes
        departure = {
            "Ship": berthing.values["Ship"],
            "Waited": hla.HLAboolean.encode(waited),
            "Fee": hla.HLAfloat64BE.encode(tonnes * 0.25),
        }
        rti.send_interaction("Departure", departure, time=self.free)
        rti.update_attribute_values("crane-1", {"Moved": hla.HLAinteger64BE.encode(self.moved)}, time=self.free)


class Office(Federate):
    def start(self) -> None:
        self.arrived = self.left = self.waited = self.moved = 0
        self.fees, self.outlook = 0.0, ""
        rti.subscribe_object_class_attributes("Weather", ["Wind", "Outlook"])
        rti.subscribe_object_class_attributes("Crane", ["Moved"])
        for interaction in ("Arrival", "Berthing", "Departure"):
            rti.subscribe_interaction_class(interaction)

    def reflect_attribute_values(self, update: callbacks.ReflectAttributeValues) -> None:
        if update.object_class == "Weather":
            self.outlook = hla.HLAunicodeString.decode(update.values["Outlook"])
        else:
            self.moved = hla.HLAinteger64BE.decode(update.values["Moved"])

    def receive_interaction(self, interaction: callbacks.ReceiveInteraction) -> None:
        if interaction.interaction_class == "Arrival":
            self.arrived += 1
        elif interaction.interaction_class == "Departure":
            self.left += 1
            self.waited += hla.HLAboolean.decode(interaction.values["Waited"])
            self.fees += hla.HLAfloat64BE.decode(interaction.values["Fee"])

    def execution_ended(self, _: callbacks.ExecutionEnded) -> None:
        print(
            f"{self.arrived} arrived, {self.left} left, {self.waited} waited, {self.moved} tonnes, "
            f"fees {self.fees:.2f}, outlook {self.outlook}"
        )


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["weather"]:
            Weather().run_stepped(10, transfer_state=True)
        case ["sea"]:
            Sea().run_stepped(4, transfer_state=True)
        case ["pilot"]:
            Pilot().run_event_driven(transfer_state=True)
        case ["crane"]:
            Crane().run_event_driven(transfer_state=True)
        case ["office"]:
            Office().run_event_driven(transfer_state=True)
        case _:
            sys.exit("the argument must be weather, sea, pilot, crane or office")
