//! The machines and the technician, each as conditions and what follows from them.

use std::mem;

use wasmrti_sdk::{Interaction, Result, Rti};

use crate::fom::{EndOfShift, Finding, Inspection, Log, Repair, StartOfShift};
use crate::scanning::Activities;
use crate::shop::{Statistics, Times, WALK};

#[derive(Default)]
pub struct Machine {
    number: u32,
    /// Known once the shift has started.
    times: Option<Times>,
    fails_at: Option<u32>,
    down_since: Option<u32>,
    log: Log,
    starting: bool,
    inspected: bool,
    asked_for_log: bool,
}

impl Machine {
    pub fn new(rti: &Rti) -> Result<Self> {
        rti.subscribe::<StartOfShift>()?;
        rti.subscribe::<Inspection>()?;
        rti.subscribe::<Repair>()?;
        rti.subscribe::<EndOfShift>()?;
        rti.publish::<Finding>()?;
        rti.publish::<Log>()?;
        Ok(Self { number: rti.index(), ..Self::default() })
    }

    fn close_downtime(&mut self, minute: u32) {
        self.log.minutes_down += self.down_since.take().map_or(0, |since| minute - since);
    }
}

impl Activities for Machine {
    fn hear(&mut self, interaction: &Interaction) -> Result {
        if let Some(StartOfShift { seed }) = interaction.decode()? {
            (self.times, self.starting) = (Some(Times::of_machine(seed, self.number)), true);
        }
        self.starting |= interaction.decode()? == Some(Repair { machine: self.number });
        self.inspected |= interaction.decode()? == Some(Inspection { machine: self.number });
        self.asked_for_log |= interaction.decode::<EndOfShift>()?.is_some();
        Ok(())
    }

    fn act(&mut self, rti: &mut Rti, minute: u32) -> Result {
        if mem::take(&mut self.starting) {
            self.close_downtime(minute);
            self.fails_at = self.times.as_mut().map(|times| minute + times.run());
        }
        // A failure comes before an inspection in the same minute.
        if self.fails_at.take_if(|&mut time| time <= minute).is_some() {
            self.down_since = Some(minute);
            self.log.failures += 1;
        }
        if mem::take(&mut self.inspected) {
            rti.send(&Finding { failed: self.down_since.is_some() }, f64::from(minute))?;
        }
        if mem::take(&mut self.asked_for_log) {
            self.close_downtime(minute);
            rti.send(&self.log, f64::from(minute))?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Task {
    Opening,
    Walking { until: u32 },
    Inspecting { failed: Option<bool> },
    Repairing { until: u32 },
    Closed,
}

pub struct Technician {
    seed: u64,
    machines: u32,
    last_minute: u32,
    times: Times,
    at: u32,
    task: Task,
    logs: u32,
    statistics: Statistics,
}

impl Technician {
    pub fn new(rti: &Rti, seed: u64, machines: u32, last_minute: u32) -> Result<Self> {
        if machines == 0 {
            return Err("a shop needs a machine".into());
        }
        rti.publish::<StartOfShift>()?;
        rti.publish::<Inspection>()?;
        rti.publish::<Repair>()?;
        rti.publish::<EndOfShift>()?;
        rti.subscribe::<Finding>()?;
        rti.subscribe::<Log>()?;
        let (times, statistics) = (Times::of_technician(seed), Statistics::default());
        Ok(Self { seed, machines, last_minute, times, at: 0, task: Task::Opening, logs: 0, statistics })
    }

    fn walk_on(&mut self, minute: u32) -> Task {
        self.at = (self.at + 1) % self.machines;
        Task::Walking { until: minute + WALK }
    }
}

impl Activities for Technician {
    fn hear(&mut self, interaction: &Interaction) -> Result {
        if let Some(Finding { failed }) = interaction.decode()? {
            self.task = Task::Inspecting { failed: Some(failed) };
        } else if let Some(Log { failures, minutes_down }) = interaction.decode()? {
            self.logs += 1;
            self.statistics.failures += failures;
            self.statistics.minutes_down += minutes_down;
        }
        Ok(())
    }

    fn act(&mut self, rti: &mut Rti, minute: u32) -> Result {
        let now = f64::from(minute);
        loop {
            self.task = match self.task {
                Task::Opening => {
                    rti.send(&StartOfShift { seed: self.seed }, now)?;
                    Task::Walking { until: minute }
                }
                Task::Walking { until } if until == minute => {
                    self.statistics.inspections += 1;
                    rti.send(&Inspection { machine: self.at }, now)?;
                    Task::Inspecting { failed: None }
                }
                Task::Inspecting { failed: Some(false) } => self.walk_on(minute),
                Task::Inspecting { failed: Some(true) } => Task::Repairing { until: minute + self.times.repair() },
                Task::Repairing { until } if until == minute => {
                    self.statistics.repairs += 1;
                    rti.send(&Repair { machine: self.at }, now)?;
                    self.walk_on(minute)
                }
                Task::Walking { .. } | Task::Repairing { .. } if minute == self.last_minute => {
                    rti.send(&EndOfShift {}, now)?;
                    Task::Closed
                }
                _ => return Ok(()),
            };
        }
    }

    fn finish(&self) {
        match self.machines.abs_diff(self.logs) {
            0 => println!("{}", self.statistics),
            missing => println!("{missing} logs are missing"),
        }
    }
}
