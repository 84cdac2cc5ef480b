//! Watching and steering a run from other threads.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::manifest::Time;
use crate::scheduler::{Returned, SaveRequest};
use crate::{Outside, Reason};

/// How a run stands.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    pub paused: bool,
    pub pace: Option<f64>,
    /// The time of the hindmost federate that takes part in time management.
    pub time: Option<Time>,
    pub until: Option<Time>,
    pub messages: u64,
    pub wall_seconds: f64,
    pub federates: Vec<FederateProgress>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FederateProgress {
    pub name: String,
    pub status: Activity,
    pub time: Time,
    /// Present while it regulates.
    pub lookahead: Option<Time>,
    pub constrained: bool,
    /// The time that it has asked for and not been granted.
    pub requested: Option<Time>,
    /// The federate whose bound keeps it from that.
    pub held_by: Option<String>,
    /// Messages and callbacks that wait for it.
    pub queued: u64,
    pub sent: u64,
    pub received: u64,
    pub grants: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Activity {
    /// It has not started or joined yet.
    Pending,
    Running,
    Waiting,
    Sleeping,
    Finished,
    Failed,
    Stopped,
}

pub(crate) enum Command {
    Task(Box<dyn FnOnce(&mut Outside<'_>) + Send>),
    Returned(Returned),
    Wake,
}

#[derive(Default)]
pub(crate) struct Signals {
    /// There may be a command. Looking at this costs a round less than looking at the channel.
    pub attention: AtomicBool,
    /// Running guests read this at each tick.
    pub stop: Arc<AtomicBool>,
    pub reason: OnceLock<Reason>,
    pub paused: AtomicBool,
    pub live: AtomicBool,
    progress: Mutex<Progress>,
}

/// A handle on a run. Once the run has ended, its methods do nothing.
#[derive(Clone)]
pub struct Control {
    commands: Sender<Command>,
    pub(crate) signals: Arc<Signals>,
}

impl Control {
    pub(crate) fn new() -> (Self, Receiver<Command>) {
        let (commands, receiver) = mpsc::channel();
        (Self { commands, signals: Arc::default() }, receiver)
    }

    pub(crate) fn send(&self, command: Command) {
        let _ = self.commands.send(command);
        self.signals.attention.store(true, Ordering::Release);
    }

    pub(crate) fn wake(&self) {
        if !self.signals.attention.swap(true, Ordering::AcqRel) {
            let _ = self.commands.send(Command::Wake);
        }
    }

    pub(crate) fn stop_for(&self, reason: Reason) {
        let _ = self.signals.reason.set(reason);
        self.signals.stop.store(true, Ordering::Release);
        self.send(Command::Wake);
    }

    /// Ends the run now, even in the middle of a turn.
    pub fn stop(&self) {
        self.stop_for(Reason::Interrupted);
    }

    /// No new turn begins, and the run's clocks stand still, until [`Control::resume`].
    pub fn pause(&self) {
        self.post(|run| run.set_paused(true));
    }

    pub fn resume(&self) {
        self.post(|run| run.set_paused(false));
    }

    /// Goes on from the present logical time at this many units per second, or with `None` as fast as it can. A rate
    /// makes the run live from then on. One that is not a number above 0 is ignored.
    pub fn set_pace(&self, pace: Option<f64>) {
        if pace.is_none_or(crate::plan::is_rate) {
            self.post(move |run| run.set_pace(pace));
        }
    }

    /// Saves the run as soon as no turn is under way, and returns once that is on disk. The run needs a
    /// [`crate::recording::Recorder`] with a file to save to.
    pub fn save(&self) -> Result<(), String> {
        let (done, result) = mpsc::channel();
        self.post(move |run| {
            run.saves.push(SaveRequest { at: None, done: Box::new(move |saved| _ = done.send(saved)) })
        });
        result.recv().unwrap_or_else(|_| Err("the run has ended".into()))
    }

    /// How the run stands, or how it last stood if a round is taking long.
    pub fn progress(&self) -> Progress {
        self.refresh(true)
    }

    /// As [`Control::progress`], but cheaper: `federates` may be empty.
    pub fn pulse(&self) -> Progress {
        self.refresh(false)
    }

    fn refresh(&self, with_federates: bool) -> Progress {
        let (done, wait) = mpsc::sync_channel::<()>(0);
        self.post(move |run| {
            run.publish_progress(with_federates);
            drop(done);
        });
        let _ = wait.recv_timeout(Duration::from_millis(200));
        self.signals.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn publish(&self, progress: Progress) {
        *self.signals.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }

    /// Has the scheduler's thread do `task` between two rounds.
    pub fn post(&self, task: impl FnOnce(&mut Outside<'_>) + Send + 'static) {
        self.send(Command::Task(Box::new(task)));
    }

    /// As [`Control::post`], and waits for the result. `None` means that the run has ended.
    pub fn execute<T: Send + 'static>(&self, task: impl FnOnce(&mut Outside<'_>) -> T + Send + 'static) -> Option<T> {
        let (done, result) = mpsc::sync_channel(1);
        self.post(move |run| drop(done.send(task(run))));
        result.recv().ok()
    }
}
