//! An event-driven gunner with guided missiles. It schedules each detonation as it fires, and retracts a hit if the
//! target reaches cover first.

use convoy::fom::{DamageStatusEnum32 as Damage, DetonationResultCodeEnum8 as Outcome, *};
use convoy::{dead_reckon, is_hidden};
use serde::{Deserialize, Serialize};
use wasmrti_sdk::{
    Discovery, Federate, Instance, MessageRetractionHandle, Mirror, ObjectInstanceHandle, Reflection, Removal, Result,
    Rng, Rti, Transfer,
};

const POSITION: WorldLocationStruct = WorldLocationStruct { x: 1800.0, y: 0.0, z: 0.0 };
const MISSILE_SPEED: f64 = 150.0;
const HIT_CHANCE: f64 = 0.7;
const MEAN_RELOAD: f64 = 4.0;

#[derive(Serialize, Deserialize)]
struct Gunner {
    vehicles: Mirror<GroundVehicle>,
    rng: Rng,
    ready_at: f64,
    shots: u16,
    /// The missile in flight, while it is set to hit.
    guiding: Option<Missile>,
}

#[derive(Serialize, Deserialize)]
struct Missile {
    target: ObjectInstanceHandle,
    detonation: MunitionDetonation,
    lands_at: f64,
    retraction: MessageRetractionHandle,
}

fn is_visible(vehicle: &Instance<GroundVehicle>) -> bool {
    dead_reckon(&vehicle.attributes, 0.0).is_some_and(|place| !is_hidden(&place))
}

impl Gunner {
    fn fire(&mut self, rti: &mut Rti) -> Result {
        let is_whole = |vehicle: &&Instance<GroundVehicle>| vehicle.attributes.damage_state != Some(Damage::Destroyed);
        let targets: Vec<_> = self.vehicles.iter().filter(is_whole).filter(|vehicle| is_visible(vehicle)).collect();
        if targets.is_empty() {
            return Ok(());
        }
        let target = targets[self.rng.below(targets.len() as u32) as usize];
        let aim = |seconds| dead_reckon(&target.attributes, seconds).ok_or("a visible vehicle has no place");
        let place = aim(0.0)?;
        let fired_at = rti.earliest();
        let lands_at = fired_at + (place.x - POSITION.x).hypot(place.y - POSITION.y) / MISSILE_SPEED;
        let hits = self.rng.chance(HIT_CHANCE);

        self.shots = self.shots.wrapping_add(1);
        let fire = WeaponFire {
            event_identifier: EventIdentifierStruct {
                event_count: self.shots,
                issuing_object_identifier: rti.name().into(),
            },
            firing_location: POSITION,
            target_object_identifier: target.name.clone(),
        };
        rti.send(&fire, fired_at)?;
        let detonation = MunitionDetonation {
            detonation_location: aim(lands_at - rti.now())?,
            detonation_result_code: if hits { Outcome::EntityImpact } else { Outcome::GroundImpact },
            event_identifier: fire.event_identifier,
            target_object_identifier: fire.target_object_identifier,
        };
        let retraction = rti.send(&detonation, lands_at)?.ok_or("MunitionDetonation must be in time-stamp order")?;
        self.guiding = hits.then_some(Missile { target: target.handle, detonation, lands_at, retraction });
        self.ready_at = lands_at + self.rng.exponential(MEAN_RELOAD);
        Ok(())
    }
}

impl Federate for Gunner {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn step(&mut self, rti: &mut Rti) -> Result {
        // Only an event beyond the lookahead can be taken back.
        let is_lost = |missile: &mut Missile| {
            missile.lands_at > rti.earliest() && !self.vehicles.get(missile.target).is_some_and(is_visible)
        };
        if let Some(Missile { detonation, lands_at, retraction, .. }) = self.guiding.take_if(is_lost) {
            println!("{:6.1}  lost sight of {}; the hit is retracted", rti.now(), detonation.target_object_identifier);
            rti.retract(retraction)?;
            rti.send(&MunitionDetonation { detonation_result_code: Outcome::GroundImpact, ..detonation }, lands_at)?;
        }
        if rti.now() >= self.ready_at {
            // If there is nothing to shoot at, it looks again after a pause.
            self.ready_at = rti.now() + MEAN_RELOAD;
            self.fire(rti)?;
        }
        Ok(())
    }

    fn next_event(&self) -> Option<f64> {
        Some(self.ready_at)
    }

    fn discover_object_instance(&mut self, _: &mut Rti, discovery: Discovery) -> Result {
        self.vehicles.discover(&discovery);
        Ok(())
    }

    fn reflect_attribute_values(&mut self, _: &mut Rti, reflection: Reflection) -> Result {
        self.vehicles.reflect(&reflection).map(drop)
    }

    fn remove_object_instance(&mut self, _: &mut Rti, removal: Removal) -> Result {
        self.vehicles.remove(removal.object);
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    rti.subscribe::<GroundVehicle>()?;
    rti.publish::<WeaponFire>()?;
    rti.publish::<MunitionDetonation>()?;
    rti.run_events(&mut Gunner {
        vehicles: Mirror::default(),
        rng: Rng::new()?,
        ready_at: 0.0,
        shots: 0,
        guiding: None,
    })
}
