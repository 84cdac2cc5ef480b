//! Repeats a run from its recording: each guest against its recorded inputs, and a new core against their calls.

mod describe;
mod playback;
mod player;
mod repeat;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use serde::Serialize;

use crate::journal::{End, Step};
use crate::plan::Program;
use crate::port::{Desk, Port};
use crate::recording::Recording;
use crate::sandbox::Guest;
use crate::scheduler::{self, Body, Member, ticker};
use crate::{Cache, Compiled, Control, Error, Event, Summary};

pub use describe::step as describe;
pub use player::Difference;
pub(crate) use player::{Halt, Part, Player};
pub use repeat::{Mismatch, Repeater};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Run this federate alone.
    pub only: Option<String>,
    /// Another build of that federate: its name for errors, and its bytes.
    pub program: Option<(String, Vec<u8>)>,
    pub cache: Cache,
}

/// How a replay went.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Replayed {
    /// The digest and the counts are the new core's.
    #[serde(flatten)]
    pub summary: Summary,
    pub difference: Option<Difference>,
    /// The file stops before the run did.
    pub warning: Option<String>,
}

pub struct Replay {
    recording: Recording,
    compiled: Compiled,
    only: Option<usize>,
    control: Control,
}

impl Replay {
    /// Opens the file and compiles what is to be run.
    pub fn open(path: &Path, options: Options) -> Result<Self, Error> {
        let recording = Recording::open_with(path, true)?;
        let (plan, file) = (recording.plan(), recording.name());
        let find = |name: &String| {
            let found = plan.seats.iter().position(|seat| seat.name == *name && seat.group.program.is_some());
            let hosted = plan.seats.iter().filter(|seat| seat.group.program.is_some()).take(20);
            let names = hosted.map(|seat| seat.name.as_str()).collect::<Vec<_>>().join(", ");
            found.ok_or_else(|| {
                Error::new(file, format!("it has no component called \"{name}\"")).help(format!("it has {names}"))
            })
        };
        let only = options.only.as_ref().map(find).transpose()?;
        let needed =
            |name: &&String| options.program.is_none() && options.only.as_ref().is_none_or(|only| only == *name);
        if let Some(name) = recording.withheld().iter().find(needed) {
            let error = Error::new(file, format!("the component of \"{name}\" is withheld from this recording"));
            return Err(error.help("replay the others one at a time, with --only"));
        }
        let compiled = match (only.and_then(|only| plan.seats[only].group.program), options.program) {
            (Some(_), Some((name, bytes))) => {
                Compiled::alone(plan, &Program { name, bytes: Arc::new(bytes) }, &options.cache)?
            }
            (Some(program), None) => Compiled::alone(plan, &plan.programs[program], &options.cache)?,
            (None, _) => Compiled::new(plan, &options.cache)?,
        };
        Ok(Self { recording, compiled, only, control: Control::new().0 })
    }

    /// Only [`Control::stop`] has an effect.
    pub fn control(&self) -> Control {
        self.control.clone()
    }

    pub fn run(self, events: &mut dyn FnMut(Event<'_>)) -> Result<Replayed, Error> {
        let control = self.control.clone();
        ticker::while_ticking(&control, None, || self.play(events))
    }

    fn play(mut self, events: &mut dyn FnMut(Event<'_>)) -> Result<Replayed, Error> {
        let (plan, stop) = (self.recording.plan().clone(), &self.control.signals.stop);
        let (mut members, mut parts) = (Vec::new(), Vec::new());
        for (index, seat) in plan.seats.iter().enumerate() {
            let program = seat.group.program.filter(|_| self.only.is_none_or(|only| only == index));
            let part = program.map_or_else(Part::default, |_| Part::played(true, None));
            let desk: Box<dyn Port> = Box::new(Desk::new(plan.seed(), &seat.name));
            let port = part.feed.iter().fold(desk, |desk, feed| feed.wrap(desk));
            let port = if seat.group.optimistic { crate::rollback::wrap(port, self.recording.is_live()) } else { port };
            let body = program
                .map_or(Body::Outside, |program| Body::Guest(Guest::new(&self.compiled, program, seat, stop.clone())));
            members.push(Member::new(seat.handle, seat.name.clone(), body, port));
            parts.push(part);
        }
        // A withheld state cannot be given to the core again, so then the digest is the recorded one.
        let core = self.recording.withheld().is_empty().then(|| Repeater::new(&plan));
        let (file, model, began) = (self.recording.name().to_owned(), plan.model.clone(), Instant::now());
        let mut player = Player { file, model, members: &mut members, parts, core, current: None, events };
        let (mut names, mut recorded, mut difference) = (Vec::new(), None, None);
        for step in self.recording.by_ref().take_while(|_| !stop.load(std::sync::atomic::Ordering::Relaxed)) {
            let step = step?;
            match &step {
                Step::Enroll(seat) if !names.contains(&seat.name) => names.push(seat.name.clone()),
                Step::Summary(text) => recorded = serde_json::from_str::<Summary>(text).ok(),
                _ => {}
            }
            match player.play(step) {
                Ok(()) => {}
                Err(Halt::Bad(error)) => return Err(error),
                Err(Halt::Differs(found)) => {
                    difference = Some(*found);
                    break;
                }
            }
        }
        let ends: Vec<Option<End>> = player.parts.iter().map(|part| part.recorded.clone()).collect();
        let core = player.core.as_mut().map(|core| &*core.federation());
        let mut summary = scheduler::replayed_summary(core, &names, &ends, recorded, plan.seed());
        summary.wall_seconds = began.elapsed().as_secs_f64();
        if difference.is_some() {
            (summary.outcome, summary.reason) = (crate::Outcome::Failed, None);
        }
        let warning = self
            .recording
            .warning()
            .filter(|_| difference.is_none() && !stop.load(std::sync::atomic::Ordering::Relaxed));
        Ok(Replayed { summary, difference, warning })
    }
}
