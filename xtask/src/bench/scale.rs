//! How wasmrti grows with threads, federates, objects and time.

use super::rows::Bench;
use super::workload::{Mode, Ran, SHORTEST, WORKLOADS, Workload};
use crate::shell::Result;

impl Bench<'_> {
    pub fn threads(&mut self) -> Result {
        let heavy = Workload { name: "heavy-8", ..WORKLOADS[0] };
        let length = self.length(&heavy, 1.0)?;
        let pairs = self.pairs((&heavy, Mode::Threads(1), length), (&heavy, Mode::Threads(2), length))?;
        pairs.iter().try_for_each(|(one, two)| one.agrees_with(two))?;
        let row = ("heavy-8: speed on two threads against one, with one digest", "×", "at least 1.7");
        self.add(row, &pairs, |one, two| Some(one.seconds / two.seconds));
        Ok(())
    }

    pub fn federates(&mut self) -> Result {
        let [lockstep, _, _, _, few, _] = WORKLOADS;
        let many = Workload { name: "phold-1000", federates: 1000, ..few };
        let lengths = (self.length(&few, 1.0)?, self.length(&many, 1.0)?);
        // Each federate publishes a class for each other one, which takes a million calls before the first event.
        let steady = |workload, length| -> Result<Ran> {
            let start = self.host.run(workload, Mode::Default, SHORTEST)?;
            Ok(self.host.run(workload, Mode::Default, length)?.beyond(&start))
        };
        let pairs = (0..self.options.runs).map(|_| Ok((steady(&few, lengths.0)?, steady(&many, lengths.1)?)));
        let pairs: Vec<_> = pairs.collect::<Result<_>>()?;
        let row = ("phold: events/s of 1,000 federates against 64, without declarations", "×", "at least 0.5");
        self.add(row, &pairs, |few, many| Some(many.rate() / few.rate()));

        let crowd = Workload { name: "lockstep-10000", federates: 10_000, ..lockstep };
        let pairs = self.pairs((&lockstep, Mode::Default, 10_000), (&crowd, Mode::Default, 10))?;
        let row = ("10,000 federates in lockstep: start, ten steps and exit", "s", "under 5");
        self.add(row, &pairs, |_, crowd| Some(crowd.elapsed));
        let added = (crowd.federates - lockstep.federates) as f64;
        let row = ("10,000 federates in lockstep: resident memory for each", "KB", "under 400");
        self.add(row, &pairs, |few, crowd| Some((crowd.peak? - few.peak?) / added / 1000.0));
        Ok(())
    }

    pub fn objects(&mut self) -> Result {
        let objects = Workload { name: "objects-100000", federates: 2, ..WORKLOADS[2] };
        let pairs = self.pairs((&objects, Mode::Default, 100_000), (&objects, Mode::Default, 1_000_000))?;
        let row = ("register, update and delete: time for 1,000,000 objects against 100,000", "×", "about 10");
        self.add(row, &pairs, |few, many| Some(many.seconds / few.seconds));
        Ok(())
    }

    pub fn memory(&mut self) -> Result {
        for workload in &WORKLOADS {
            let length = self.length(workload, 0.1)?;
            let pairs = self.pairs((workload, Mode::Default, length), (workload, Mode::Default, 10 * length))?;
            let what = format!("{}: peak memory at ten times the length", workload.name);
            self.add((&what, "×", "about 1"), &pairs, |short, long| Some(long.peak? / short.peak?));
        }
        Ok(())
    }
}
