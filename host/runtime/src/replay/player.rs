//! Takes guests, and a core, through the steps of a recording.

use std::fmt;
use std::sync::Arc;

use wasmrti_core::{Callback, FederateHandle, LogicalTime, Model};

use super::playback::{Deed, Feed, Script, ends_wait};
use super::{Repeater, describe};
use crate::journal::{End, Step};
use crate::sandbox::Step as Turn;
use crate::scheduler::{Body, Member};
use crate::{Error, Event, printable};

/// The steps that one guest may have waiting. It has this many only if it never waits.
const MOST_QUEUED: usize = 1 << 23;

/// Where a replay parts from its recording.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Difference {
    pub federate: String,
    /// How many calls it had made, and its last grant.
    pub calls: u64,
    pub time: Option<crate::manifest::Time>,
    pub recorded: String,
    pub now: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} parts from the recording at its call {}", printable(&self.federate), self.calls)?;
        self.time.iter().try_for_each(|time| write!(f, ", at time {time}"))?;
        write!(f, "\n  recorded: it {}\n       now: it {}", self.recorded, self.now)
    }
}

pub(crate) enum Halt {
    Bad(Error),
    Differs(Box<Difference>),
}

/// What the player knows of one federate.
#[derive(Default)]
pub(crate) struct Part {
    /// Present if it is run.
    pub feed: Option<Feed>,
    calls: u64,
    time: Option<LogicalTime>,
    /// How the recording ends it, and how the guest has ended.
    pub recorded: Option<End>,
    ended: Option<End>,
    started: bool,
}

impl Part {
    pub fn played(prints: bool, state: Option<Arc<[u8]>>) -> Self {
        let feed = Feed::default();
        *feed.script() = Script { prints, state, ..Script::default() };
        Self { feed: Some(feed), ..Self::default() }
    }

    /// Lets the run go on from where the guest stands.
    pub fn release(&self) {
        self.feed.iter().for_each(|feed| feed.script().released = true);
    }
}

pub(crate) struct Player<'a> {
    pub file: String,
    pub model: Model,
    /// Both by handle, less one. Federates from outside have a part and may have no member.
    pub members: &'a mut [Member],
    pub parts: Vec<Part>,
    pub core: Option<Repeater>,
    pub current: Option<usize>,
    pub events: &'a mut dyn FnMut(Event<'_>),
}

impl Player<'_> {
    fn nonsense(&self, why: &str) -> Halt {
        Halt::Bad(Error::new(&self.file, format!("the file is damaged: {why}")))
    }

    fn differs(&self, index: usize, calls: u64, time: Option<LogicalTime>, recorded: String, now: String) -> Halt {
        let federate =
            self.members.get(index).map_or_else(|| format!("federate {}", index + 1), |member| member.name.clone());
        Halt::Differs(Box::new(Difference { federate, calls, time: time.map(Into::into), recorded, now }))
    }

    pub fn play(&mut self, step: Step) -> Result<(), Halt> {
        let applied =
            self.core.as_mut().map_or(Ok(Ok(())), |core| core.apply(&step)).map_err(|why| self.nonsense(why))?;
        match &step {
            Step::Turn(FederateHandle(handle)) => self.current = (*handle as usize).checked_sub(1),
            Step::Join(join) => self.model = self.model.merged(&join.1.modules).unwrap_or_else(|_| self.model.clone()),
            _ => {}
        }
        let Some(index) = self.current.filter(|&index| step.is_act() && index < wasmrti_core::MAX_FEDERATES * 4) else {
            return Ok(());
        };
        if self.parts.len() <= index {
            self.parts.resize_with(index + 1, Part::default);
        }
        let part = &mut self.parts[index];
        part.calls += u64::from(matches!(step, Step::Call(_)));
        if let Err(now) = applied {
            let (calls, time, describe) = (part.calls, part.time, |step| describe::step(&self.model, step));
            return Err(self.differs(index, calls, time, describe(&step), describe(&now)));
        }
        let (waits, last) = (ends_wait(&step), matches!(step, Step::Ended(_)));
        if let Step::Ended(end) = &step {
            part.recorded = Some(end.clone());
        }
        let Some(feed) = part
            .feed
            .clone()
            .filter(|_| !matches!(step, Step::Drained | Step::Rested | Step::Numbered(_) | Step::Printed(..)))
        else {
            return Ok(());
        };
        let granted = match step {
            Step::Took(Callback::TimeAdvanceGrant { time } | Callback::FlushQueueGrant { time, .. }) => Some(time),
            _ => None,
        };
        let mut script = feed.script();
        if script.has_state {
            return Ok(());
        }
        if script.steps.len() >= MOST_QUEUED {
            return Err(Halt::Bad(Error::new(&self.file, "a federate made too many calls in one turn to be replayed")));
        }
        script.steps.push_back(step);
        script.waits += usize::from(waits);
        drop(script);
        if waits {
            self.run(index, last)?;
        }
        self.parts[index].time = granted.or(self.parts[index].time);
        Ok(())
    }

    /// Runs a guest as far as its steps go. `last` says that they end with its end.
    pub fn run(&mut self, index: usize, last: bool) -> Result<(), Halt> {
        let (part, member) = (&mut self.parts[index], &mut self.members[index]);
        let (Some(feed), Some(runner)) = (part.feed.clone(), member.runner.as_mut()) else { return Ok(()) };
        // A late joiner may have been stopped before it began.
        if !std::mem::replace(&mut part.started, true) && part.calls == 0 && part.recorded == Some(End::Stopped) {
            return Ok(());
        }
        while part.ended.is_none() && !std::mem::take(&mut feed.script().starved) {
            runner.run(0);
            if let Turn::Ended(end) = std::mem::replace(&mut runner.step, Turn::Waiting) {
                (part.ended, runner.body) = (Some(End::from(&end)), Body::Outside);
            }
            runner.port().desk().lines.drain(|stream, line| {
                (self.events)(Event::Line {
                    federate: &member.name,
                    stream,
                    text: &printable(&String::from_utf8_lossy(line)),
                });
            });
        }
        let (mut script, time) = (feed.script(), part.time);
        let describe = |step: &Step| describe::step(&self.model, step);
        let alike = |a: &End, b: &End| std::mem::discriminant(a) == std::mem::discriminant(b);
        let (recorded, now) = match (script.difference.take(), &part.ended) {
            // The host can fail a federate in any call, or between two.
            (Some((_, Some(Step::Ended(End::Failed(_) | End::Stopped)))), _) => return Ok(()),
            (Some((deed, recorded)), _) => {
                let now = match deed {
                    Deed::Call(call) => format!("called {}", printable(&describe::call(&self.model, &call))),
                    Deed::Other(deed) => deed.to_owned(),
                };
                (recorded.as_ref().map_or_else(|| "did nothing more".to_owned(), describe), now)
            }
            (None, Some(ended)) => {
                match script.steps.iter().find(|step| !matches!(step, Step::Clock(_) | Step::Took(_))) {
                    Some(Step::Ended(recorded)) if alike(recorded, ended) || *recorded == End::Stopped => return Ok(()),
                    Some(recorded) => (describe(recorded), describe(&Step::Ended(ended.clone()))),
                    None => return Ok(()),
                }
            }
            (None, None) if last && part.recorded == Some(End::Finished) => {
                ("finished".into(), "went on waiting".into())
            }
            (None, None) => return Ok(()),
        };
        Err(self.differs(index, script.calls, time, recorded, now))
    }

    /// For a restore: runs every guest to where the steps end.
    pub fn close(&mut self, has_begun: impl Fn(usize) -> bool) -> Result<(), Halt> {
        for index in 0..self.parts.len().min(self.members.len()) {
            let part = &self.parts[index];
            let Some(feed) = part.feed.clone().filter(|_| part.recorded.is_none()) else { continue };
            feed.script().closed = true;
            if has_begun(index) {
                self.run(index, false)?;
            }
            if feed.script().state.is_some() || self.parts[index].ended.is_some() {
                return Err(self.nonsense("a federate does not reach the point of the save"));
            }
        }
        Ok(())
    }
}
