//! The connection to the RTI, and the loop that takes callbacks.

use std::collections::{BTreeMap, VecDeque};
use std::env;
use std::time::Duration;

use crate::bindings::federate_ambassador::{self, Callback as Raw};
use crate::bindings::types::LogicalTime;
use crate::bindings::{federation_management, state_transfer};
use crate::class::Packer;
use crate::convert::Lift;
use crate::time::Clock;
use crate::{Batch, Callback, Error, ErrorKind, FederateHandle, Result, Time};

/// Enough to make the cost of a batch vanish, and little enough to bound the federate's memory.
const BATCH: u32 = 1024;

/// The RTI, as a federate sees it. Every HLA service is a method, under the standard's name.
///
/// `T` is the federation's time type. The host has joined the federate, with the manifest's time policy in force,
/// before `main` starts.
pub struct Rti<T: Time = f64> {
    federation: String,
    name: String,
    handle: FederateHandle,
    until: Option<T>,
    pub(crate) clock: Clock<T>,
    pub(crate) ended: bool,
    pub(crate) stopped: bool,
    pub(crate) packer: Packer,
    /// What arrived while a call waited for its own answer.
    pub(crate) backlog: VecDeque<Batch<T>>,
    /// Time-stamp-order messages that wait for their grant.
    pub(crate) held: Vec<Batch<T>>,
    /// By label, the state and what was held.
    pub(crate) saves: BTreeMap<String, (Vec<u8>, Vec<Batch<T>>)>,
}

impl<T: Time> Rti<T> {
    /// Call it once. Fails if `T` is not the federation's time type.
    pub fn connect() -> Result<Self> {
        let execution = federation_management::describe_execution();
        let name = |time| match time {
            LogicalTime::Real(_) => "f64",
            LogicalTime::Integer(_) => "i64",
        };
        let (ours, theirs) = (name(T::ZERO.lower()), name(execution.time));
        if ours != theirs {
            let message = format!("the federation's time is {theirs}, but this federate was written for Rti<{ours}>");
            return Err(Error::new(ErrorKind::FederateUnableToUseTime, message));
        }
        Ok(Self {
            clock: Clock::of(&execution),
            federation: execution.federation_name,
            name: execution.federate_name,
            handle: Lift::lift(execution.federate),
            until: Lift::lift(execution.until),
            ended: false,
            stopped: false,
            packer: Packer::default(),
            backlog: VecDeque::new(),
            held: Vec::new(),
            saves: BTreeMap::new(),
        })
    }

    /// The federation's name.
    pub fn federation(&self) -> &str {
        &self.federation
    }

    /// This federate's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// This federate's handle.
    pub fn handle(&self) -> FederateHandle {
        self.handle
    }

    /// Which of the manifest's `count` copies this is, from 0.
    pub fn index(&self) -> u32 {
        variable("WASMRTI_INDEX").unwrap_or(0)
    }

    /// The manifest's `count` for this federate.
    pub fn count(&self) -> u32 {
        variable("WASMRTI_COUNT").unwrap_or(1)
    }

    /// The time of the last grant, from the moment that its batch arrives.
    #[inline]
    pub fn now(&self) -> T {
        self.clock.now
    }

    /// No grant passes this time.
    pub fn until(&self) -> Option<T> {
        self.until
    }

    /// The lookahead in force, if this federate regulates.
    pub fn lookahead(&self) -> Option<T> {
        self.clock.lookahead
    }

    /// Whether this federate receives in time-stamp order.
    pub fn is_constrained(&self) -> bool {
        self.clock.constrained
    }

    /// Whether a request for time is waiting for its grant.
    pub fn is_advancing(&self) -> bool {
        self.clock.pending.is_some()
    }

    /// The lowest stamp that this federate may send: its time, or the time that it has asked for, plus its lookahead.
    ///
    /// With `clock = "wall"` the bound follows the wallclock instead; add the lookahead to `query_logical_time`.
    #[inline]
    pub fn earliest(&self) -> T {
        self.clock.earliest()
    }

    /// False once the execution has ended, this federate has resigned, or [`stop`](Self::stop) has been called.
    #[inline]
    pub fn is_running(&self) -> bool {
        !self.stopped && self.clock.joined && (!self.ended || !self.backlog.is_empty())
    }

    /// Makes the loop that is running return after the present batch.
    pub fn stop(&mut self) {
        self.stopped = true;
    }

    /// Waits for callbacks. The whole batch counts as delivered, and a grant ends it.
    #[inline]
    pub fn evoke(&mut self) -> Batch<T> {
        self.evoke_at_most(BATCH, None)
    }

    /// As [`evoke`](Self::evoke), but returns an empty batch once the timeout has passed.
    pub fn evoke_within(&mut self, timeout: Duration) -> Batch<T> {
        self.evoke_at_most(BATCH, Some(timeout))
    }

    /// As [`evoke`](Self::evoke), with at most `most` callbacks.
    #[inline]
    pub fn evoke_at_most(&mut self, most: u32, timeout: Option<Duration>) -> Batch<T> {
        if self.backlog.is_empty() { self.fetch(most, timeout) } else { self.take_backlog(most) }
    }

    /// Passes each callback to `handle` until the pending request is granted, and returns the granted time. Returns
    /// `None` if the federate has stopped running first.
    #[inline]
    pub fn await_grant(&mut self, mut handle: impl FnMut(&mut Self, Callback<'_, T>) -> Result) -> Result<Option<T>> {
        if !self.is_advancing() && self.backlog.is_empty() && self.is_running() {
            return Err(Error::other("`await_grant` needs a request for time, and none is pending"));
        }
        while self.is_running() {
            let batch = self.evoke();
            for callback in &batch {
                handle(self, callback)?;
            }
            if let Some(time) = batch.grant() {
                return Ok(Some(time));
            }
        }
        Ok(None)
    }

    /// Promises to answer [`Callback::GiveState`] and [`Callback::TakeState`]. Call it before the first request for
    /// time. A [`Federate`](crate::Federate) sets its `STATE` instead.
    pub fn enable_state_transfer(&mut self) {
        state_transfer::enable_state_transfer();
    }

    /// Answers [`Callback::GiveState`] with all that the federate needs to go on. The SDK adds its own part.
    pub fn give_state(&mut self, state: &[u8]) -> Result {
        let mut whole = crate::state::append(&self.clock, Vec::new())?;
        whole.extend_from_slice(state);
        Ok(state_transfer::give_state(&whole)?)
    }

    pub(crate) fn fetch(&mut self, most: u32, timeout: Option<Duration>) -> Batch<T> {
        let timeout = timeout.map(|timeout| u64::try_from(timeout.as_nanos()).unwrap_or(u64::MAX));
        let mut raw = federate_ambassador::evoke(most, timeout);
        // Whatever changes the federate's state ends its batch.
        match raw.callbacks.last_mut() {
            Some(Raw::TimeAdvanceGrant(time)) => self.granted(*time),
            Some(Raw::FlushQueueGrant(grant)) => self.granted(grant.time),
            Some(Raw::TimeRegulationEnabled(time)) => self.granted(*time),
            Some(Raw::TimeConstrainedEnabled(time)) => {
                self.clock.constrained = true;
                self.granted(*time);
            }
            Some(Raw::TakeState(state)) => match self.take_clock(state) {
                Ok(used) => drop(state.drain(..used)),
                Err(error) => panic!("the host handed back a state that this federate did not give: {error}"),
            },
            Some(Raw::FederateResigned(_)) => self.clock.leave(),
            Some(Raw::ExecutionEnded) => self.ended = true,
            _ => {}
        }
        Batch::new(raw)
    }

    /// Takes the SDK's part from the start of a state, and returns its length.
    pub(crate) fn take_clock(&mut self, state: &[u8]) -> Result<usize> {
        let (clock, rest) = crate::state::take(state)?;
        self.clock = clock;
        self.held.clear();
        Ok(state.len() - rest.len())
    }

    #[inline]
    fn granted(&mut self, time: LogicalTime) {
        self.clock.grant(T::lift(time));
        if self.clock.lookahead != self.clock.wanted_lookahead {
            self.refresh_lookahead();
        }
    }

    #[cold]
    pub(crate) fn refresh_lookahead(&mut self) {
        self.clock.lookahead = self.query_lookahead().ok();
    }

    #[cold]
    fn take_backlog(&mut self, most: u32) -> Batch<T> {
        let mut batch = self.backlog.pop_front().expect("the caller has checked");
        if let Some(rest) = batch.split_off(most.max(1) as usize) {
            self.backlog.push_front(rest);
        }
        batch
    }
}

fn variable(name: &str) -> Option<u32> {
    env::var(name).ok()?.parse().ok()
}
