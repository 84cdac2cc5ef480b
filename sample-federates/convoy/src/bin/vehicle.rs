//! A time-stepped vehicle. It keeps its distance from the one ahead, and each hit slows it.

use convoy::fom::{DamageStatusEnum32 as Damage, DetonationResultCodeEnum8 as Outcome, *};
use convoy::{LAP, ROAD_RADIUS, along_road, dead_reckon};
use serde::{Deserialize, Serialize};
use wasmrti_sdk::{
    Discovery, Federate, Interaction, Mirror, ObjectInstanceHandle, Reflection, Removal, Result, Rti, Transfer,
};

const STEP: f64 = 1.0;
const GAP: f64 = 60.0;
const REPAIR_TIME: f64 = 45.0;

#[derive(Serialize, Deserialize)]
struct Vehicle {
    object: ObjectInstanceHandle,
    others: Mirror<GroundVehicle>,
    /// Along the road, from the start of its first lap.
    distance: f64,
    damage: Damage,
    reported: Option<Damage>,
    last_hit: f64,
}

impl Vehicle {
    /// Wrecks are pushed off the road, so they hold nobody up.
    fn room_ahead(&self) -> f64 {
        let driving = self.others.iter().filter(|other| other.attributes.damage_state != Some(Damage::Destroyed));
        let places = driving.filter_map(|other| dead_reckon(&other.attributes, 0.0));
        places.map(|place| (along_road(&place) - self.distance).rem_euclid(LAP)).fold(LAP, f64::min)
    }

    fn spatial(&self, speed: f64) -> SpatialVariantStruct {
        let angle = self.distance / ROAD_RADIUS;
        let (sin, cos) = angle.sin_cos();
        let world_location = WorldLocationStruct { x: ROAD_RADIUS * cos, y: ROAD_RADIUS * sin, z: 0.0 };
        let orientation = OrientationStruct { psi: cos.atan2(-sin) as f32, ..Default::default() };
        if speed == 0.0 {
            return SpatialVariantStruct::SpatialStatic(SpatialStaticStruct {
                world_location,
                is_frozen: false,
                orientation,
            });
        }
        let velocity_vector = VelocityVectorStruct {
            x_velocity: (-speed * sin) as f32,
            y_velocity: (speed * cos) as f32,
            z_velocity: 0.0,
        };
        SpatialVariantStruct::SpatialFPW(SpatialFPStruct {
            world_location,
            is_frozen: false,
            orientation,
            velocity_vector,
        })
    }
}

impl Federate for Vehicle {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn step(&mut self, rti: &mut Rti) -> Result {
        if rti.now() >= self.last_hit + REPAIR_TIME {
            self.damage = Damage::NoDamage;
        }
        let top_speed = match self.damage {
            Damage::NoDamage => 12.0,
            Damage::SlightDamage => 9.0,
            Damage::ModerateDamage => 5.0,
            _ => 0.0,
        };
        let speed = top_speed * (2.0 * self.room_ahead() / GAP - 1.0).clamp(0.0, 1.0);
        self.distance += speed * STEP;

        let changed = self.reported.replace(self.damage) != Some(self.damage);
        let update = GroundVehicle { spatial: Some(self.spatial(speed)), damage_state: changed.then_some(self.damage) };
        rti.update(self.object, &update, rti.earliest())?;
        Ok(())
    }

    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction) -> Result {
        if let Some(detonation) = interaction.decode::<MunitionDetonation>()?
            && detonation.target_object_identifier == rti.name()
            && detonation.detonation_result_code == Outcome::EntityImpact
        {
            self.last_hit = interaction.time().ok_or("a detonation has no time")?;
            self.damage = match self.damage {
                Damage::NoDamage => Damage::SlightDamage,
                Damage::SlightDamage => Damage::ModerateDamage,
                _ => Damage::Destroyed,
            };
        }
        Ok(())
    }

    fn discover_object_instance(&mut self, _: &mut Rti, discovery: Discovery) -> Result {
        self.others.discover(&discovery);
        Ok(())
    }

    fn reflect_attribute_values(&mut self, _: &mut Rti, reflection: Reflection) -> Result {
        self.others.reflect(&reflection).map(drop)
    }

    fn remove_object_instance(&mut self, _: &mut Rti, removal: Removal) -> Result {
        self.others.remove(removal.object);
        Ok(())
    }

    fn execution_ended(&mut self, rti: &mut Rti) -> Result {
        println!("drove {:.0} m", self.distance + GAP * f64::from(rti.index()));
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    rti.publish::<GroundVehicle>()?;
    rti.subscribe::<GroundVehicle>()?;
    rti.subscribe::<MunitionDetonation>()?;
    let name = rti.name().to_owned();
    let mut vehicle = Vehicle {
        object: rti.register_named::<GroundVehicle>(&name)?,
        others: Mirror::default(),
        distance: -GAP * f64::from(rti.index()),
        damage: Damage::NoDamage,
        reported: None,
        last_hit: 0.0,
    };
    rti.run_stepped(&mut vehicle, STEP)
}
