//! Boats pass a canal lock one at a time, in the order of their arrival. Time is in minutes.
//!
//! The lock is a Time Warp federate that does its own rollback. The keeper is conservative, and checks its results.

mod fom;
mod lock;

use std::collections::VecDeque;

use fom::{Arrival, Departure};
use wasmrti_sdk::{Federate, Interaction, MessageRetractionHandle, Result, Rng, Rti};

/// No passage is shorter. It must be above the lock's lookahead, or a departure could not be retracted.
const SHORTEST_PASSAGE: f64 = 2.0;

/// The model, for the lock and the keeper alike.
fn departure(free_at: f64, arrival: f64, passage: f64) -> f64 {
    free_at.max(arrival) + passage
}

/// Announces boats up to half an hour ahead, so not in the order of their arrival. Some turn back.
struct River {
    rng: Rng,
    boats: u32,
    last: Option<(f64, MessageRetractionHandle)>,
}

impl Federate for River {
    fn step(&mut self, rti: &mut Rti) -> Result {
        if let Some((time, retraction)) = self.last.take()
            && time > rti.earliest()
            && self.rng.chance(0.15)
        {
            rti.retract(retraction)?;
        }
        self.boats += 1;
        let time = rti.earliest() + self.rng.uniform(0.0..30.0);
        let arrival =
            Arrival { boat: format!("boat-{}", self.boats), passage: SHORTEST_PASSAGE + self.rng.exponential(2.0) };
        self.last = rti.send(&arrival, time)?.map(|retraction| (time, retraction));
        Ok(())
    }
}

#[derive(Default)]
struct Keeper {
    free_at: f64,
    due: VecDeque<(f64, String)>,
    departures: u32,
}

impl Federate for Keeper {
    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction) -> Result {
        if let Some(Arrival { boat, passage }) = interaction.decode()? {
            self.free_at = departure(self.free_at, rti.now(), passage);
            self.due.push_back((self.free_at, boat));
        } else if let Some(Departure { boat }) = interaction.decode()? {
            let (due, seen) = (self.due.pop_front(), Some((rti.now(), boat)));
            if seen != due {
                return Err(format!("the lock reports {seen:?}, but {due:?} is due").into());
            }
            self.departures += 1;
        }
        Ok(())
    }

    fn execution_ended(&mut self, rti: &mut Rti) -> Result {
        if let Some((time, boat)) = self.due.front().filter(|(time, _)| Some(*time) <= rti.until()) {
            return Err(format!("{boat} was due to leave at {time}").into());
        }
        println!("{} departures, each as computed here", self.departures);
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    match std::env::args().nth(1).as_deref() {
        Some("river") => {
            rti.publish::<Arrival>()?;
            rti.run_stepped(&mut River { rng: Rng::new()?, boats: 0, last: None }, 5.0)
        }
        Some("lock") => lock::run(&mut rti),
        Some("keeper") => {
            rti.subscribe::<Arrival>()?;
            rti.subscribe::<Departure>()?;
            rti.run_events(&mut Keeper::default())
        }
        _ => Err("usage: river | lock | keeper".into()),
    }
}
