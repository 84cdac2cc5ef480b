//! An observer, constrained but not regulating. It tells the story, and fails if the story makes no sense.

use convoy::fom::{DetonationResultCodeEnum8 as Outcome, *};
use serde::{Deserialize, Serialize};
use wasmrti_sdk::{Federate, Interaction, Message, OrderType, Reflection, Result, Rti, Transfer};

#[derive(Default, Serialize, Deserialize)]
struct Observer {
    time: f64,
    in_flight: Vec<EventIdentifierStruct>,
    shots: u32,
    hits: u32,
}

impl Observer {
    fn keep_time(&mut self, message: &Message) -> Result {
        let time = message.time().filter(|&time| message.received_order() == OrderType::Timestamp && time >= self.time);
        self.time = time.ok_or("a message is out of time-stamp order")?;
        Ok(())
    }
}

impl Federate for Observer {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn reflect_attribute_values(&mut self, rti: &mut Rti, reflection: Reflection) -> Result {
        self.keep_time(&reflection)?;
        if let Some(GroundVehicle { damage_state: Some(damage), .. }) = reflection.decode()? {
            println!("{:6.1}  {}: {damage:?}", self.time, rti.get_object_instance_name(reflection.object)?);
        }
        Ok(())
    }

    fn receive_interaction(&mut self, _: &mut Rti, interaction: Interaction) -> Result {
        self.keep_time(&interaction)?;
        if let Some(fire) = interaction.decode::<WeaponFire>()? {
            self.shots += 1;
            self.in_flight.push(fire.event_identifier);
        } else if let Some(detonation) = interaction.decode::<MunitionDetonation>()? {
            // A retracted detonation that arrived all the same would make two for one missile.
            let missile = self.in_flight.iter().position(|missile| *missile == detonation.event_identifier);
            self.in_flight.swap_remove(missile.ok_or("a detonation has no missile")?);
            let hit = detonation.detonation_result_code == Outcome::EntityImpact;
            self.hits += u32::from(hit);
            let (missile, verb) = (detonation.event_identifier.event_count, if hit { "hits" } else { "misses" });
            println!("{:6.1}  missile {missile} {verb} {}", self.time, detonation.target_object_identifier);
        }
        Ok(())
    }

    fn execution_ended(&mut self, _: &mut Rti) -> Result {
        println!("{} shots and {} hits, all in time-stamp order", self.shots, self.hits);
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    rti.subscribe::<GroundVehicle>()?;
    rti.subscribe::<WeaponFire>()?;
    rti.subscribe::<MunitionDetonation>()?;
    rti.run_events(&mut Observer::default())
}
