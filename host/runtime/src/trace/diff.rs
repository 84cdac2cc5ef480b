//! Where two recordings first part.
//!
//! Each federate's events are compared in order, by name. So runs that were only scheduled differently are the same.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::path::Path;

use serde::Serialize;
use serde_json::Value;

use super::{event, leaves};
use crate::journal::{View, What};
use crate::recording::Recording;
use crate::text::excerpt;
use crate::{Error, Plan};

/// How far one file may get ahead of the other, in bytes of events.
const MOST_AHEAD: usize = 1 << 30;
const MOST_FIELDS: usize = 12;

/// It displays as text that is safe for a terminal.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// What the runs were given that differs: the likely causes.
    pub inputs: Vec<String>,
    /// How many events are the same, before any parting.
    pub same_events: u64,
    pub parting: Option<Parting>,
    pub warnings: Vec<String>,
}

/// One federate's next event in each file, as `trace` has it. It is null where that file has no more.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Parting {
    pub federate: String,
    pub a: Value,
    pub b: Value,
}

/// A federate's name, and whether these are its printed lines: an optimistic federate's come later than its calls.
type Strand = (String, bool);

struct Side {
    recording: Recording,
    view: View,
    /// Events that the other side has not had yet, each with its place in this file.
    ahead: BTreeMap<Strand, VecDeque<(u64, String)>>,
    bytes_ahead: usize,
    read: u64,
    ended: bool,
}

impl Side {
    fn open(path: &Path) -> Result<Self, Error> {
        let recording = Recording::open(path)?;
        let view = View::new(recording.plan());
        Ok(Self { recording, view, ahead: BTreeMap::new(), bytes_ahead: 0, read: 0, ended: false })
    }

    fn next_events(&mut self, withheld: &[String]) -> Result<Vec<(Strand, String)>, Error> {
        let mut events = Vec::new();
        while events.is_empty() && !self.ended {
            let Some(step) = self.recording.next().transpose()? else {
                self.ended = true;
                break;
            };
            self.view.step(&step, &mut |context, happening| {
                let (name, printed) =
                    (context.federate(happening.federate).to_owned(), matches!(happening.what, What::Printed(..)));
                let is_withheld = withheld.contains(&name);
                if matches!(happening.what, What::RolledBack(_)) || printed && is_withheld {
                    return;
                }
                let mut fields = event::fields(context, &happening);
                // A handle says where in the manifest its federate stands, and how often that was rolled back.
                fields.shift_remove("retraction");
                if printed {
                    fields.shift_remove("time");
                } else if is_withheld {
                    fields.shift_remove("error");
                }
                events.push(((name, printed), Value::Object(fields).to_string()));
            });
        }
        Ok(events)
    }

    fn take(&mut self, strand: &Strand) -> Option<String> {
        let (_, event) = self.ahead.get_mut(strand)?.pop_front()?;
        self.bytes_ahead -= event.len();
        Some(event)
    }

    fn earliest(&self) -> Option<(u64, &Strand, &String)> {
        self.ahead
            .iter()
            .filter_map(|(strand, events)| events.front().map(|(place, event)| (*place, strand, event)))
            .min()
    }
}

fn parting((federate, _): &Strand, events: [Option<&String>; 2]) -> Parting {
    let [a, b] = events.map(|event| event.and_then(|event| event.parse().ok()).unwrap_or_default());
    Parting { federate: federate.clone(), a, b }
}

pub fn diff(a: &Path, b: &Path) -> Result<Comparison, Error> {
    let mut sides = [Side::open(a)?, Side::open(b)?];
    let withheld = [sides[0].recording.withheld(), sides[1].recording.withheld()].concat();
    let inputs = inputs(sides[0].recording.plan(), sides[1].recording.plan(), &withheld);
    let mut same_events = 0;
    let parting = compare(&mut sides, &withheld, &mut same_events)?;
    let warnings = sides.iter().filter(|side| side.ended).filter_map(|side| side.recording.warning()).collect();
    Ok(Comparison { inputs, same_events, parting, warnings })
}

fn compare(sides: &mut [Side; 2], withheld: &[String], same: &mut u64) -> Result<Option<Parting>, Error> {
    loop {
        let unanswered = (0..2).filter(|&side| sides[1 - side].ended && sides[side].bytes_ahead > 0);
        let first = unanswered.filter_map(|side| Some((sides[side].earliest()?, side))).min();
        if let Some(((_, strand, event), side)) = first {
            return Ok(Some(parting(strand, [0, 1].map(|it| (it == side).then_some(event)))));
        }
        let Some(side) = (0..2).filter(|&side| !sides[side].ended).min_by_key(|&side| sides[side].read) else {
            return Ok(None);
        };
        for (strand, event) in sides[side].next_events(withheld)? {
            sides[side].read += 1;
            match sides[1 - side].take(&strand) {
                Some(other) if other == event => *same += 1,
                Some(other) => {
                    return Ok(Some(parting(&strand, [0, 1].map(|it| Some(if it == side { &event } else { &other })))));
                }
                None => {
                    let side = &mut sides[side];
                    side.bytes_ahead += event.len();
                    side.ahead.entry(strand).or_default().push_back((side.read, event));
                }
            }
        }
        if sides[side].bytes_ahead > MOST_AHEAD {
            return Err(Error::new(sides[side].recording.name(), "the two runs have too little in common to compare"));
        }
    }
}

fn inputs(a: &Plan, b: &Plan, withheld: &[String]) -> Vec<String> {
    let mut found = Vec::new();
    if a.seed() != b.seed() {
        found.push(format!("the seed is {} in A and {} in B", a.seed(), b.seed()));
    }
    if a.settings.until != b.settings.until {
        found.push("`until` differs".into());
    }
    let (lines_a, lines_b) = (a.source.text.lines(), b.source.text.lines());
    let line = lines_a.map(Some).chain([None]).zip(lines_b.map(Some).chain([None])).position(|(a, b)| a != b);
    found.extend(line.map(|line| format!("the manifests differ, first at line {}", line + 1)));
    let fom = |plan: &Plan| plan.model.modules().iter().map(|module| module.text().to_owned()).collect::<Vec<_>>();
    if fom(a) != fom(b) {
        found.push("the FOM differs".into());
    }
    let programs = |plan: &Plan| -> BTreeMap<_, _> {
        let firsts = plan.seats.iter().filter(|seat| seat.index == 0 && !withheld.contains(&seat.name));
        firsts.filter_map(|seat| Some((seat.name.clone(), plan.programs[seat.group.program?].bytes.clone()))).collect()
    };
    let others = programs(b);
    let changed = programs(a).into_iter().filter(|(name, bytes)| others.get(name).is_some_and(|other| other != bytes));
    found.extend(changed.take(MOST_FIELDS).map(|(name, _)| format!("the component of {name} differs")));
    found
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.parting {
            None => write!(f, "the runs are the same in all {} events", self.same_events)?,
            Some(parting) => write!(f, "after {} equal events, {parting}", self.same_events)?,
        }
        self.inputs.iter().try_for_each(|input| write!(f, "\nnote: {}", excerpt(input, 300)))
    }
}

impl fmt::Display for Parting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the runs part at {}", excerpt(&self.federate, 200))?;
        let shown =
            |event: &Value| if event.is_null() { "nothing more".into() } else { excerpt(&event.to_string(), 600) };
        write!(f, "\n  A: {}\n  B: {}", shown(&self.a), shown(&self.b))?;
        if self.a["event"] != self.b["event"] {
            return Ok(());
        }
        let mut fields = BTreeMap::<String, [Value; 2]>::new();
        for (side, event) in [&self.a, &self.b].into_iter().enumerate() {
            leaves("", event, &mut |path, value| {
                fields.entry(path.trim_start_matches('.').into()).or_default()[side] = value.clone()
            });
        }
        for (path, [a, b]) in fields.iter().filter(|(_, [a, b])| a != b).take(MOST_FIELDS) {
            let (a, b) = (excerpt(&a.to_string(), 200), excerpt(&b.to_string(), 200));
            write!(f, "\n  {} is {a} in A and {b} in B", excerpt(path, 200))?;
        }
        Ok(())
    }
}
