//! The funnel between a federate and everything outside it.
//!
//! All that a guest learns or does, other than through a mount, is a call of a [`Port`]. The innermost port is the
//! [`Desk`], which holds the federate's turn. Others may wrap it, to watch what passes or to answer in its place.

mod desk;
mod expectation;
mod hub;
mod lines;

use std::any::Any;
use std::fmt;
use std::task::Poll;

use serde::{Deserialize, Serialize};
use wasmrti_core::{Call, Callback, Error, FederateHandle, Reply};
use wasmrti_fom::Module;

pub use desk::Desk;
pub(crate) use desk::{Grant, Moment, Wait};
pub(crate) use expectation::Expectation;
pub(crate) use hub::{Hold, Hub};
pub(crate) use lines::Lines;

/// The date at which a simulated run starts, 1 January 2025, in seconds since 1970.
pub(crate) const FIRST_DATE: u64 = 1_735_689_600;

/// Why a federate goes no further.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Failed(Box<str>),
    /// The host ended it, through no fault of its own.
    Stopped,
}

impl Fault {
    #[cold]
    pub fn failed(why: impl fmt::Display) -> Self {
        Self::Failed(why.to_string().into())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(why) => f.write_str(why),
            Self::Stopped => f.write_str("the host stopped it"),
        }
    }
}

impl std::error::Error for Fault {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stream {
    Stdout,
    Stderr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Clock {
    /// Nanoseconds since the run began.
    Monotonic,
    /// Nanoseconds since 1970.
    Date,
}

/// One call of `evoke`, for as long as it waits.
#[derive(Clone, Copy, Debug)]
pub struct Evoke {
    pub most: u32,
    pub timeout_ns: Option<u64>,
    /// Set by the desk when the call first has to wait.
    deadline: Option<u64>,
}

impl Evoke {
    pub fn new(most: u32, timeout_ns: Option<u64>) -> Self {
        Self { most, timeout_ns, deadline: None }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Join {
    pub federate_type: String,
    pub modules: Vec<Module>,
}

/// What becomes of a guest that has returned or trapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Final,
    /// It ended on a wrong guess, and is to be instantiated again.
    Undone,
}

/// Each method passes its call inwards unless it is overridden.
///
/// `Poll::Pending` ends the federate's turn, and the same question is put again in its next one. The desk notes what
/// it is waiting for; if another port answers `Pending` in its place, the next turn comes at once.
pub trait Port: Any + Send {
    /// The port that this one wraps.
    fn inner(&mut self) -> &mut dyn Port;

    fn desk(&mut self) -> &mut Desk {
        self.inner().desk()
    }

    /// Whether the call may be made now. Sends and requests for time are not asked about, because they cannot wait.
    fn admit(&mut self, call: &Call) -> Result<Poll<()>, Fault> {
        self.inner().admit(call)
    }

    fn call(&mut self, call: Call) -> Result<Result<Reply, Error>, Fault> {
        self.inner().call(call)
    }

    /// A call was refused because its arguments make no [`Call`] or [`Join`]. `service` is the standard's name.
    fn malformed(&mut self, service: &str, error: &Error) {
        self.inner().malformed(service, error);
    }

    fn join(&mut self, join: &Join) -> Result<Poll<Result<FederateHandle, Error>>, Fault> {
        self.inner().join(join)
    }

    /// Fills `batch`, which is empty when given and stays so on a timeout.
    fn evoke(&mut self, evoke: &mut Evoke, batch: &mut Vec<Callback>) -> Result<Poll<()>, Fault> {
        self.inner().evoke(evoke, batch)
    }

    fn enable_state_transfer(&mut self) -> Result<(), Fault> {
        self.inner().enable_state_transfer()
    }

    fn give_state(&mut self, state: Vec<u8>) -> Result<Result<(), Error>, Fault> {
        self.inner().give_state(state)
    }

    fn clock(&mut self, clock: Clock) -> Result<u64, Fault> {
        self.inner().clock(clock)
    }

    /// Waits until the monotonic clock reads `until`.
    fn sleep(&mut self, until: u64) -> Result<Poll<()>, Fault> {
        self.inner().sleep(until)
    }

    fn random(&mut self, bytes: &mut [u8]) -> Result<(), Fault> {
        self.inner().random(bytes)
    }

    /// A line, without its line feed and not yet made harmless. Lines come just before an `evoke`, a wait or the end.
    fn print(&mut self, stream: Stream, line: &[u8]) {
        self.inner().print(stream, line);
    }

    /// Asked of the port nearest to an optimistic guest that has ended.
    fn conclude(&mut self) -> Result<Poll<Ending>, Fault> {
        Ok(Poll::Ready(Ending::Final))
    }

    /// The turn is about to be handed back. This is called on the scheduler's thread, in the order in which turns are
    /// committed. `end` says how the federate has ended, if it has.
    fn end_turn(&mut self, end: Option<&Result<(), Fault>>) {
        self.inner().end_turn(end);
    }
}
