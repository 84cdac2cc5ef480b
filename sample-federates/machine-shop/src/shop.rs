//! What both versions of the model share: its random times and its statistics.

use std::fmt;

use wasmrti_sdk::Rng;

/// From one machine to the next.
pub const WALK: u32 = 2;

const MEAN_RUN: f64 = 240.0;
const MEAN_REPAIR: f64 = 10.0;

/// Each machine and the technician draw from a stream of their own, so the order of their draws does not matter.
#[derive(Clone)]
pub struct Times(Rng);

impl Times {
    pub fn of_machine(seed: u64, machine: u32) -> Self {
        Self(Rng::seeded(Rng::seeded(seed ^ u64::from(machine)).bits()))
    }

    pub fn of_technician(seed: u64) -> Self {
        Self::of_machine(seed, u32::MAX)
    }

    pub fn run(&mut self) -> u32 {
        1 + self.0.exponential(MEAN_RUN) as u32
    }

    pub fn repair(&mut self) -> u32 {
        1 + self.0.exponential(MEAN_REPAIR) as u32
    }
}

#[derive(Default)]
pub struct Statistics {
    pub inspections: u32,
    pub repairs: u32,
    pub failures: u32,
    pub minutes_down: u32,
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { inspections, repairs, failures, minutes_down } = self;
        write!(f, "{inspections} inspections, {failures} failures, {repairs} repairs, {minutes_down} minutes down")
    }
}
