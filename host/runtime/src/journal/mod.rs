//! All that happens in a run, as one stream of steps. A recording stores it, and a [`Sink`] can watch it.
//!
//! Recordings store these types by position: add variants at the end, and never reorder them.

mod keeper;
mod view;

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use wasmrti_core::{Call, Callback, Error, FederateHandle, LogicalTime, Reply, Seat, TimePolicy};

use crate::Stream;
use crate::port::{Fault, Join};
use crate::recording::SavePoint;

pub(crate) use keeper::Journaled;
pub(crate) use view::undescribed;
pub use view::{Context, Happening, Instance, Note, View, What};

/// One thing that a federate or the host did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Step {
    /// The steps that follow, up to the next `Turn` or step of the host, are this federate's.
    Turn(FederateHandle),
    Call(Box<(Call, Result<Reply, Error>)>),
    /// The core gave it a callback.
    Took(Callback),
    /// The core had nothing more for it.
    Drained,
    /// `evoke` returned what it has taken since the last time, which is nothing on a timeout.
    Evoked,
    /// `evoke` returned `execution-ended`.
    Ending,
    Clock(u64),
    /// It went to sleep in a live run.
    Rested,
    Woke,
    Printed(Stream, Vec<u8>),
    /// A call whose arguments made no sense, by the service's name.
    Malformed(Box<(String, Error)>),
    Joined(Box<(Join, Result<FederateHandle, Error>)>),
    Ended(End),
    /// The number of its last message, where that is not the count of its sends.
    Numbered(u64),

    /// This and the rest are the host's. A new name gets the next handle, from 1.
    Enroll(Box<Seat>),
    Seat(Box<(FederateHandle, String, TimePolicy)>),
    Join(Box<(FederateHandle, Join)>),
    Resign(FederateHandle, Option<String>),
    /// The end of a round.
    Commit,
    /// The run's clock, in nanoseconds.
    Now(u64),
    Horizon(Option<LogicalTime>),
    Idle,
    /// The last step: the summary, as `--json` prints it.
    Summary(String),
}

/// How a federate ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum End {
    Finished,
    Failed(String),
    Stopped,
}

impl From<&Result<(), Fault>> for End {
    fn from(end: &Result<(), Fault>) -> Self {
        match end {
            Ok(()) => Self::Finished,
            Err(Fault::Failed(why)) => Self::Failed(why.to_string()),
            Err(Fault::Stopped) => Self::Stopped,
        }
    }
}

impl Step {
    /// Whether a federate took it.
    pub fn is_act(&self) -> bool {
        use Step::*;
        !matches!(
            self,
            Turn(_) | Enroll(_) | Seat(_) | Join(_) | Resign(..) | Commit | Now(_) | Horizon(_) | Idle | Summary(_)
        )
    }
}

/// Watches the steps of a run, on a thread of its own. A slow sink slows the run.
pub trait Sink: Send {
    fn step(&mut self, step: &Step);

    /// Comes a few times a second, and at the end.
    fn flush(&mut self) {}

    /// Writes a save of the steps so far, if this sink is one that can.
    fn save(&mut self, _point: &SavePoint) -> Option<io::Result<()>> {
        None
    }
}

/// The steps of a federate's turn, if anyone watches.
#[derive(Default)]
pub(crate) struct Acts(pub Option<Vec<Step>>);

impl Acts {
    #[inline]
    pub fn note(&mut self, step: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.0 {
            steps.push(step());
        }
    }

    #[inline]
    pub fn note_took(&mut self, callback: &Callback) {
        match (&mut self.0, callback) {
            // By far the most frequent step, so it is built in place.
            (Some(steps), Callback::Message(delivery)) => {
                steps.extend(std::iter::once_with(|| Step::Took(Callback::Message(delivery.clone()))));
            }
            _ => self.note(|| Step::Took(callback.clone())),
        }
    }
}

pub(crate) enum Parcel {
    Steps(Vec<Vec<Step>>),
    Save(Box<SavePoint>, Sender<io::Result<()>>),
}

const FLUSH_EVERY: Duration = Duration::from_millis(200);

/// Feeds the sinks until the run ends. `hungry` asks the scheduler for what it has so far.
pub(crate) fn feed(parcels: &Receiver<Parcel>, sinks: &mut [&mut dyn Sink], hungry: impl Fn()) {
    let mut flushed = std::time::Instant::now();
    loop {
        match parcels.recv_timeout(FLUSH_EVERY) {
            Ok(Parcel::Steps(runs)) => {
                runs.iter().flatten().for_each(|step| sinks.iter_mut().for_each(|sink| sink.step(step)))
            }
            Ok(Parcel::Save(point, done)) => {
                let saved = sinks.iter_mut().find_map(|sink| sink.save(&point));
                let _ = done.send(saved.unwrap_or_else(|| Err(io::Error::other("the run has no file to save to"))));
            }
            Err(RecvTimeoutError::Timeout) => hungry(),
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if flushed.elapsed() >= FLUSH_EVERY {
            sinks.iter_mut().for_each(|sink| sink.flush());
            flushed = std::time::Instant::now();
        }
    }
    sinks.iter_mut().for_each(|sink| sink.flush());
}
