//! A waterworks in which each federate keeps time in its own way, and none knows how the others do. Time is in minutes.

mod fom;

use std::time::Duration;

use fom::{Reading, Setpoint, Switch, Tower};
use serde::{Deserialize, Serialize};
use wasmrti_sdk::{Callback, Federate, Interaction, ObjectInstanceHandle, Reflection, Result, Rng, Rti, Transfer};

const STEP: f64 = 0.5;

/// Metres a minute.
const INFLOW: f64 = 0.5;
const PUMP_KILOWATTS: f64 = 30.0;

/// How far the level may stray from the setpoint.
const BAND: f64 = 0.25;

/// Time-stepped: the pump fills it, and the town draws from it.
struct Tank {
    object: ObjectInstanceHandle,
    rng: Rng,
    level: f64,
    filling: bool,
}

impl Federate for Tank {
    fn step(&mut self, rti: &mut Rti) -> Result {
        let flow = if self.filling { INFLOW } else { 0.0 } - self.rng.uniform(0.1..0.3);
        self.level = (self.level + flow * STEP).max(0.0);
        rti.update(self.object, &Tower { level: Some(self.level) }, rti.earliest()).map(drop)
    }

    fn receive_interaction(&mut self, _: &mut Rti, interaction: Interaction) -> Result {
        self.filling = interaction.parameters::<Switch>()?.on;
        Ok(())
    }
}

/// Event-driven: switches the pump when the level leaves the band.
struct Controller {
    setpoint: f64,
    on: bool,
}

impl Federate for Controller {
    fn reflect_attribute_values(&mut self, rti: &mut Rti, reflection: Reflection) -> Result {
        if let Some(Tower { level: Some(level) }) = reflection.decode()?
            && if self.on { level > self.setpoint + BAND } else { level < self.setpoint - BAND }
        {
            self.on = !self.on;
            rti.send(&Switch { on: self.on }, rti.earliest())?;
        }
        Ok(())
    }

    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction) -> Result {
        self.setpoint = interaction.parameters::<Setpoint>()?.level;
        println!("{:5.1}  the setpoint is {} m", rti.now(), self.setpoint);
        Ok(())
    }
}

/// Optimistic: it counts each minute's energy ahead of time, and a switch rolls it back.
#[derive(Default, Serialize, Deserialize)]
struct Meter {
    on: bool,
    counted_until: f64,
    energy: f64,
    next_reading: f64,
}

impl Meter {
    fn count(&mut self, now: f64) {
        self.energy += if self.on { PUMP_KILOWATTS * (now - self.counted_until) / 60.0 } else { 0.0 };
        self.counted_until = now;
    }
}

impl Federate for Meter {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn step(&mut self, rti: &mut Rti) -> Result {
        if rti.now() >= self.next_reading {
            self.count(rti.now());
            self.next_reading += 1.0;
            rti.send(&Reading { energy: self.energy }, rti.earliest())?;
        }
        Ok(())
    }

    fn next_event(&self) -> Option<f64> {
        Some(self.next_reading)
    }

    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction) -> Result {
        self.count(rti.now());
        self.on = interaction.parameters::<Switch>()?.on;
        Ok(())
    }
}

/// On the wallclock: it never asks for time. After a while it raises the setpoint, as a person at a desk would.
fn operator(rti: &mut Rti) -> Result {
    rti.subscribe::<Tower>()?;
    rti.subscribe::<Reading>()?;
    rti.publish::<Setpoint>()?;
    let (mut tower, mut reading, mut raised) = (Tower::default(), Reading::default(), false);
    while rti.is_running() {
        for callback in &rti.evoke_within(Duration::from_millis(50)) {
            match callback {
                Callback::ReflectAttributeValues(reflection) => reflection.apply_to(&mut tower)?,
                Callback::ReceiveInteraction(interaction) => reading = interaction.parameters()?,
                _ => {}
            }
        }
        let now = rti.query_logical_time()?;
        if !raised && now >= 10.0 {
            raised = true;
            rti.send(&Setpoint { level: 6.0 }, now + rti.query_lookahead()?)?;
        }
    }
    println!("the level is {:.1} m, and the pump has used {:.1} kWh", tower.level.unwrap_or(0.0), reading.energy);
    Ok(())
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    match std::env::args().nth(1).as_deref() {
        Some("tower") => {
            rti.publish::<Tower>()?;
            rti.subscribe::<Switch>()?;
            rti.run_stepped(
                &mut Tank { object: rti.register::<Tower>()?, rng: Rng::new()?, level: 4.0, filling: false },
                STEP,
            )
        }
        Some("controller") => {
            rti.subscribe::<Tower>()?;
            rti.subscribe::<Setpoint>()?;
            rti.publish::<Switch>()?;
            rti.run_events(&mut Controller { setpoint: 4.0, on: false })
        }
        Some("meter") => {
            rti.subscribe::<Switch>()?;
            rti.publish::<Reading>()?;
            rti.run_events(&mut Meter::default())
        }
        Some("operator") => operator(&mut rti),
        _ => Err("usage: tower | controller | meter | operator".into()),
    }
}
