//! Compiling and running one job, and saying how it goes.

use std::fs;
use std::path::Path;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasmrti_runtime::journal::Sink;
use wasmrti_runtime::recording::Recording;
use wasmrti_runtime::testing::Expectations;
use wasmrti_runtime::{self as runtime, Cache, Control, Options, Run};

use super::child::tell;
use super::keep::{self, Keeper, WantedSave};
use super::process::Briefing;
use super::{Event, Failure, Line, Order, Stream, Used, Verdict, confine};
use crate::bundle::{Bundle, PRYING, seat_path};
use crate::error::{Error, Result};
use crate::{data, lock};

const TICK: Duration = Duration::from_millis(200);

/// What the thread that runs shares with those that take orders and report.
#[derive(Clone, Default)]
struct Bridge {
    /// Absent while the components compile.
    control: Option<Control>,
    /// Orders that came before that was done.
    backlog: Vec<Order>,
    /// What is in the scratch folder and counted elsewhere: the unpacked bundle has a quota of its own.
    unpacked: Option<u64>,
    wanted: Arc<WantedSave>,
}

pub(super) fn run(briefing: &Briefing, orders: Receiver<Order>) {
    let bridge = Arc::new(Mutex::new(Bridge::default()));
    let (steered, watched, scratch) = (bridge.clone(), bridge.clone(), briefing.scratch.clone());
    std::thread::spawn(move || orders.iter().for_each(|order| lock(&steered).obey(order)));
    std::thread::spawn(move || report(&watched, &scratch));

    let result = execute(briefing, &bridge);
    tell(&Event::Used(confine::used()));
    if let Err(error) = result {
        tell(&Event::Failed(failure(error, briefing)));
    }
}

fn execute(briefing: &Briefing, bridge: &Mutex<Bridge>) -> Result<()> {
    let Briefing { job, scratch } = briefing;
    let folder = scratch.join("bundle");
    fs::create_dir(&folder)?;
    let names: Vec<_> = job.seats.iter().map(|seat| seat.name.as_str()).collect();
    let bundle = Bundle::open(&job.bundle, &folder, &job.quotas, &names)?;
    lock(bridge).unpacked = Some(data::size(scratch));

    let components = job.seats.iter().map(|seat| Ok((seat.name.as_str(), fs::read(&seat.component)?)));
    let plan = bundle.plan(&job.quotas, components.collect::<Result<_>>()?, job.pace.map(|pace| pace.pace))?;
    let options = Options { cache: job.cache.as_ref().map_or(Cache::OFF, Cache::at), ..Options::default() };
    let mut run = Run::new(plan, &options)?;
    if let Some(save) = &job.restore {
        run.restore(Recording::open_save(save).map_err(anyhow::Error::from)?).map_err(anyhow::Error::from)?;
    }
    let (name, mut expectations) = (run.plan().settings.name.clone(), Expectations::new(run.plan())?);
    let seated = |name: &String| job.seats.iter().any(|seat| seat.federates.contains(name));
    if run.plan().seats.iter().any(|seat| seated(&seat.name) && expectations.read_text_of(seat.handle)) {
        return Err(Error::Invalid(PRYING.into()));
    }
    let sinks = if run.plan().manifest.expect.is_empty() { 1 } else { 2 };
    let wanted = lock(bridge).wanted.clone();
    let mut keeper = Keeper::new(run.plan(), briefing, &wanted)?;
    lock(bridge).connect(run.control());

    let summary = run.run(&mut [&mut keeper as &mut dyn Sink, &mut expectations][..sinks], &mut |event| {
        tell(&Event::Line(line(event)))
    });
    let summary = summary.map_err(anyhow::Error::from)?;
    tell(&Event::Finished(Verdict { exit_code: summary.exit_code(), summary: recast(&summary)?, error: None }));
    keep::write_junit(briefing, name, &expectations, summary)?;
    let recording = keeper.finish()?;
    let counted_as_a_result = recording.metadata()?.len();
    lock(bridge).unpacked.iter_mut().for_each(|bytes| *bytes += counted_as_a_result);
    keep::write_views(briefing, &recording)
}

/// From one of the runtime's types to the server's of the same fields.
fn recast<T: DeserializeOwned>(value: &impl Serialize) -> Result<T> {
    Ok(serde_json::from_value(serde_json::to_value(value)?)?)
}

fn line(event: runtime::Event<'_>) -> Line {
    let (federate, stream, text) = match event {
        runtime::Event::Line { federate, stream: runtime::Stream::Stdout, text } => {
            (Some(federate), Stream::Stdout, text)
        }
        runtime::Event::Line { federate, text, .. } => (Some(federate), Stream::Stderr, text),
        runtime::Event::Failed { federate, error } => (Some(federate), Stream::Failure, error),
        runtime::Event::Note(text) => (None, Stream::Note, text),
    };
    Line { federate: federate.map(String::from), stream, text: text.into() }
}

fn failure(error: Error, Briefing { job, scratch }: &Briefing) -> Failure {
    let (mut message, quota) = match error {
        Error::Invalid(message) => (message, None),
        Error::Over { quota, message } => (message, Some(quota)),
        error => {
            // The tenant has no use for the server's own paths.
            let folders = [scratch, &job.results].map(|folder| folder.join("").display().to_string());
            return Failure::new(folders.iter().fold(format!("{error:#}"), |text, folder| text.replace(folder, "")));
        }
    };
    // What is wrong with a component is for the tenant who supplied it to read.
    let named = |position| message.contains(&*seat_path(position).to_string_lossy());
    if let Some(seat) = job.seats.iter().find(|seat| named(seat.position as usize)) {
        tell(&Event::Line(Line { federate: seat.federates.first().cloned(), stream: Stream::Failure, text: message }));
        message = format!("the component for the seat \"{}\" cannot be loaded; its tenant has the reason", seat.name);
    }
    Failure { message, bad_input: true, quota }
}

impl Bridge {
    fn connect(&mut self, control: Control) {
        self.control = Some(control);
        std::mem::take(&mut self.backlog).into_iter().for_each(|order| self.obey(order));
    }

    fn obey(&mut self, order: Order) {
        match (order, &self.control) {
            // A compile cannot be interrupted, and there is nothing to keep yet.
            (Order::Stop, None) => std::process::exit(0),
            (Order::Save(_), None) => tell(&Event::NotSaved("the exercise is still being compiled".into())),
            (_, None) => self.backlog.push(order),
            (Order::Pause, Some(control)) => control.pause(),
            (Order::Resume, Some(control)) => control.resume(),
            (Order::Pace(pace), Some(control)) => control.set_pace(pace.pace),
            (Order::Stop, Some(control)) => control.stop(),
            (Order::Save(number), Some(control)) => {
                let (control, wanted) = (control.clone(), self.wanted.clone());
                // It may have to wait for a long turn, which a stop must still cut short.
                std::thread::spawn(move || {
                    *lock(&wanted) = (number, serde_json::json!(control.pulse().time));
                    control.save().unwrap_or_else(|why| tell(&Event::NotSaved(why)));
                });
            }
        }
    }
}

fn report(bridge: &Mutex<Bridge>, scratch: &Path) {
    let mut disk_bytes = 0;
    for tick in 0u64.. {
        std::thread::sleep(TICK);
        let Bridge { control, unpacked, .. } = lock(bridge).clone();
        if let Some(unpacked) = unpacked.filter(|_| tick.is_multiple_of(5)) {
            disk_bytes = data::size(scratch).saturating_sub(unpacked);
        }
        tell(&Event::Used(Used { disk_bytes, ..confine::used() }));
        let progress = control.map(|control| control.progress()).filter(|progress| !progress.federates.is_empty());
        if let Some(Ok(progress)) = progress.as_ref().map(recast) {
            tell(&Event::Progress(progress));
        }
    }
}
