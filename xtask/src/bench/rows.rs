//! The figures that compare wasmrti with itself, in groups.

use super::workload::{Host, Mode, Ran, Workload};
use super::{Options, median};
use crate::shell::Result;

type Group = (&'static str, fn(&mut Bench) -> Result);

pub const GROUPS: [Group; 8] = [
    ("threads", |bench| bench.threads()),
    ("federates", |bench| bench.federates()),
    ("objects", |bench| bench.objects()),
    ("memory", |bench| bench.memory()),
    ("recording", |bench| bench.recording()),
    ("pacing", |bench| bench.pacing()),
    ("rollback", |bench| bench.rollback()),
    ("languages", |bench| bench.languages()),
];

pub struct Row {
    pub what: String,
    pub value: f64,
    pub unit: &'static str,
    pub aim: &'static str,
}

/// What is measured, its unit and the aim.
pub type Label<'a> = (&'a str, &'static str, &'static str);
pub type Setting<'a> = (&'a Workload, Mode, u64);

pub struct Bench<'a> {
    pub host: &'a Host,
    pub options: &'a Options,
    rows: Vec<Row>,
}

pub fn measure(host: &Host, options: &Options) -> Result<Vec<Row>> {
    let mut bench = Bench { host, options, rows: Vec::new() };
    for (group, measure) in GROUPS {
        if options.wants(group) {
            eprintln!("xtask: {group}");
            measure(&mut bench)?;
        }
    }
    Ok(bench.rows)
}

impl Bench<'_> {
    /// Runs two settings in turn, several times.
    pub fn pairs(&self, first: Setting, second: Setting) -> Result<Vec<(Ran, Ran)>> {
        let run = |(workload, mode, length): Setting| self.host.run(workload, mode, length);
        (0..self.options.runs).map(|_| Ok((run(first)?, run(second)?))).collect()
    }

    pub fn push(&mut self, (what, unit, aim): Label, value: f64) {
        self.rows.push(Row { what: what.to_owned(), value, unit, aim });
    }

    /// Adds the median of a figure, unless this system cannot tell it.
    pub fn add(&mut self, label: Label, pairs: &[(Ran, Ran)], figure: impl Fn(&Ran, &Ran) -> Option<f64>) {
        match pairs.iter().map(|(first, second)| figure(first, second)).collect() {
            Some(values) => self.push(label, median(values)),
            None => eprintln!("xtask: this system does not tell: {}", label.0),
        }
    }

    pub fn length(&self, workload: &Workload, share: f64) -> Result<u64> {
        self.host.length_for(workload, Mode::Threads(1), self.options.seconds * share)
    }
}
