//! PHOLD: a fixed number of events hop between processes, each hop to a random one after a random delay.
//!
//! It is written for plain next-message requests. Its `STATE` is all that the host needs to run it optimistically.

mod fom;

use fom::Event;
use serde::{Deserialize, Serialize};
use wasmrti_sdk::{Federate, Interaction, InteractionClassHandle, Result, Rng, Rti, Transfer};

const STARTING_EVENTS: u32 = 4;
const MEAN_DELAY: f64 = 1.0;

/// The number of events between two lines of output.
const REPORT_EVERY: u32 = 500;

#[derive(Serialize, Deserialize)]
struct Process {
    others: Vec<InteractionClassHandle>,
    work: u32,
    rng: Rng,
    events: u32,
    /// Depends on every event so far, and on their order.
    checksum: u64,
}

impl Process {
    fn pass_on(&mut self, rti: &mut Rti, hops: u32) -> Result {
        let target = self.others[self.rng.below(self.others.len() as u32) as usize];
        let time = rti.earliest() + self.rng.exponential(MEAN_DELAY);
        rti.send_as(target, &Event { hops, load: self.checksum }, time).map(drop)
    }
}

impl Federate for Process {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction) -> Result {
        let Event { hops, load } = interaction.parameters()?;
        self.checksum = (0..=self.work).fold(self.checksum ^ load, |state, _| Rng::seeded(state).bits());
        self.events += 1;
        if self.events.is_multiple_of(REPORT_EVERY) {
            println!("{:8.3}  event {} has made {hops} hops", rti.now(), self.events);
        }
        self.pass_on(rti, hops + 1)
    }

    fn execution_ended(&mut self, _: &mut Rti) -> Result {
        println!("{} events, checksum {:016x}", self.events, self.checksum);
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    let work = std::env::args().nth(1).ok_or("usage: WORK, the rounds of arithmetic for each event")?.parse()?;
    let address = |index| rti.get_interaction_class_handle(&format!("Event.To{index}"));
    let own = rti.index();
    let others = (0..rti.count()).filter(|&index| index != own).map(address).collect::<Result<Vec<_>>>()?;
    if others.is_empty() {
        return Err("this model needs a `count` of 2 or more".into());
    }
    rti.subscribe_interaction_class(address(own)?, true)?;
    others.iter().try_for_each(|&class| rti.publish_interaction_class(class))?;

    let mut process = Process { others, work, rng: Rng::new()?, events: 0, checksum: own.into() };
    (0..STARTING_EVENTS).try_for_each(|_| process.pass_on(&mut rti, 0))?;
    rti.run_events(&mut process)
}
