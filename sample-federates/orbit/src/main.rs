//! A chaser catches up with a station by a Hohmann transfer, and a tracker measures the range between them.
//!
//! Logical time is in microseconds, as the Space Reference FOM has it. All else is in metres and seconds.

mod fom;
mod kepler;

use fom::{AttitudeQuaternion, PhysicalEntity, ReferenceFrameTranslation as Motion, SpaceTimeCoordinateState};
use serde::{Deserialize, Serialize};
use wasmrti_sdk::{Discovery, Federate, Mirror, ObjectInstanceHandle, Reflection, Result, Transfer};

type Rti = wasmrti_sdk::Rti<i64>;

const SECOND: i64 = 1_000_000;
const STEP: i64 = 2 * SECOND;
const START: &str = "initialization_completed";

fn seconds(time: i64) -> f64 {
    time as f64 / SECOND as f64
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Phase {
    Waiting,
    Climbing { until: f64 },
    Coasting,
}

#[derive(Serialize, Deserialize)]
struct Craft {
    object: ObjectInstanceHandle,
    motion: Motion,
    phase: Phase,
    station: Option<Motion>,
}

impl Craft {
    /// Makes the burn that is due, and returns the new status.
    fn manoeuvre(&mut self, now: f64) -> Option<&'static str> {
        let (own, goal) = (kepler::radius(&self.motion), kepler::radius(self.station.as_ref()?));
        let (speed, phase, status) = match self.phase {
            Phase::Waiting
                if kepler::lead(&self.motion, self.station.as_ref()?) <= kepler::lead_for_transfer(own, goal) =>
            {
                let until = now + kepler::transfer_time(own, goal);
                (kepler::speed(own, (own + goal) / 2.0), Phase::Climbing { until }, "climbing")
            }
            Phase::Climbing { until } if now >= until => (kepler::speed(own, own), Phase::Coasting, "arrived"),
            _ => return None,
        };
        println!("{now:5.0} s  burn of {:.1} m/s", kepler::burn(&mut self.motion, speed));
        self.phase = phase;
        Some(status)
    }
}

impl Federate<i64> for Craft {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn step(&mut self, rti: &mut Rti) -> Result {
        let status = self.manoeuvre(seconds(rti.now())).map(str::to_owned);
        kepler::coast(&mut self.motion, seconds(STEP));
        let time = rti.now() + STEP;
        let mut state = SpaceTimeCoordinateState {
            translational_state: self.motion.clone(),
            time: seconds(time),
            ..Default::default()
        };
        state.rotational_state.attitude_quaternion = AttitudeQuaternion { scalar: 1.0, vector: [0.0; 3] };
        rti.update(self.object, &PhysicalEntity { state: Some(state), status, ..Default::default() }, time)?;
        Ok(())
    }

    fn reflect_attribute_values(&mut self, _: &mut Rti, reflection: Reflection<i64>) -> Result {
        if let Some(PhysicalEntity { state: Some(state), .. }) = reflection.decode()? {
            self.station = Some(state.translational_state);
        }
        Ok(())
    }
}

fn fly(mut rti: Rti, altitude: f64, angle: f64, phase: Phase) -> Result {
    rti.publish::<PhysicalEntity>()?;
    if phase == Phase::Waiting {
        rti.subscribe_attributes(&[PhysicalEntity::STATE])?;
    }
    let name = rti.name().to_owned();
    let object = rti.register_named::<PhysicalEntity>(&name)?;
    rti.synchronize(START)?;

    let parent_reference_frame = Some("EarthCentricInertial".to_owned());
    rti.update(object, &PhysicalEntity { name: Some(name), parent_reference_frame, ..Default::default() }, STEP)?;
    rti.run_stepped(&mut Craft { object, motion: kepler::circular(altitude, angle), phase, station: None }, STEP)
}

#[derive(Default, Serialize, Deserialize)]
struct Tracker {
    craft: Mirror<PhysicalEntity>,
    /// The range and its time.
    closest: Option<(f64, f64)>,
}

impl Federate<i64> for Tracker {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn step(&mut self, rti: &mut Rti) -> Result {
        let mut states = self.craft.iter().filter_map(|craft| craft.attributes.state.as_ref());
        let (Some(one), Some(other)) = (states.next(), states.next()) else { return Ok(()) };
        let (range, now) = (kepler::range(&one.translational_state, &other.translational_state), seconds(rti.now()));
        if one.time != now || other.time != now {
            return Err(format!("at {now} s the states are those of {} s and {} s", one.time, other.time).into());
        }
        if self.closest.is_none_or(|(closest, _)| range < closest) {
            self.closest = Some((range, now));
        }
        if rti.now() % (600 * SECOND) == 0 {
            println!("{now:5.0} s  range {:.1} km", range / 1000.0);
        }
        Ok(())
    }

    fn discover_object_instance(&mut self, _: &mut Rti, discovery: Discovery) -> Result {
        self.craft.discover(&discovery);
        Ok(())
    }

    fn reflect_attribute_values(&mut self, _: &mut Rti, reflection: Reflection<i64>) -> Result {
        self.craft.reflect(&reflection).map(drop)
    }

    fn execution_ended(&mut self, _: &mut Rti) -> Result {
        if let Some((range, time)) = self.closest {
            println!("closest approach: {range:.0} m at {time:.0} s");
        }
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    match std::env::args().nth(1).as_deref() {
        Some("station") => fly(rti, 420e3, 4.0, Phase::Coasting),
        Some("chaser") => fly(rti, 300e3, 0.0, Phase::Waiting),
        Some("tracker") => {
            rti.subscribe::<PhysicalEntity>()?;
            rti.synchronize(START)?;
            rti.run_events(&mut Tracker::default())
        }
        _ => Err("usage: station | chaser | tracker".into()),
    }
}
