"""A rocket climbs, and a radar follows it. The first argument picks the role."""

import sys

from wasmrti import Federate, callbacks, rti
from wasmrti.encoding import HLAfloat64BE, HLAunicodeString


class Rocket(Federate):
    def start(self) -> None:
        rti.publish_object_class_attributes("Rocket", ["Altitude"])
        rti.publish_interaction_class("Burnout")
        self.rocket = rti.register_object_instance("Rocket")

    def step(self, time: float) -> None:
        altitude = HLAfloat64BE.encode(100 * (time + 1))
        rti.update_attribute_values(self.rocket, {"Altitude": altitude}, time=time + 1)
        if time == 4:
            name = HLAunicodeString.encode(rti.describe_execution().federate_name)
            rti.send_interaction("Burnout", {"Rocket": name}, time=time + 1)


class Radar(Federate):
    def start(self) -> None:
        rti.subscribe_object_class_attributes("Rocket", ["Altitude"])
        rti.subscribe_interaction_class("Burnout")

    def reflect_attribute_values(self, update: callbacks.ReflectAttributeValues) -> None:
        altitude = HLAfloat64BE.decode(update.values["Altitude"])
        print(f"time {self.time:g}: altitude {altitude:g} m")

    def receive_interaction(self, burnout: callbacks.ReceiveInteraction) -> None:
        name = HLAunicodeString.decode(burnout.values["Rocket"])
        print(f"time {self.time:g}: burnout of {name}")


if __name__ == "__main__":
    if sys.argv[1] == "rocket":
        Rocket().run_stepped(1)
    else:
        Radar().run_event_driven()
