//! A federation execution, as its host drives it.

use std::sync::Arc;

use serde::Serialize;

use crate::commit::Commit;
use crate::federate::Federates;
use crate::federation::stall;
use crate::shared::Shared;
use crate::time::NEVER;
use crate::{Error, FederateHandle, Idle, LogicalTime, Model, Module, Seat, Settings, Stall, TimePolicy, Turn, digest};

/// A federation execution.
///
/// # Panics
/// A method that takes a handle panics unless [`Federation::enroll`] returned it. One that changes the federation may
/// panic while a [`Turn`] is lent out.
#[derive(Clone, Debug)]
pub struct Federation {
    shared: Arc<Shared>,
    federates: Federates,
}

/// How a federate stands.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Status {
    pub joined: bool,
    pub time: LogicalTime,
    /// Present while it regulates.
    pub lookahead: Option<LogicalTime>,
    pub constrained: bool,
    /// The time that it has asked for and not been granted.
    pub requested: Option<LogicalTime>,
    pub sent: u64,
    pub received: u64,
    pub grants: u64,
    pub rollbacks: u64,
    /// The rollbacks that another federate's retraction caused.
    pub cascades: u64,
    /// Messages and callbacks that wait for it.
    pub queued: u64,
}

/// A joined federate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Membership<'a> {
    pub handle: FederateHandle,
    pub name: &'a str,
    pub federate_type: &'a str,
}

impl Federation {
    pub fn new(settings: Settings, model: Model) -> Self {
        let mut federation = Self { shared: Arc::new(Shared::new(settings, model)), federates: Federates::default() };
        federation.edit().found();
        federation
    }

    #[inline]
    fn edit(&mut self) -> Commit<'_> {
        Commit { shared: Arc::make_mut(&mut self.shared), federates: &mut self.federates }
    }

    /// A restore can give a federate another's identity. The host goes on using the handle that it enrolled.
    #[inline]
    fn identity(&self, handle: FederateHandle) -> FederateHandle {
        self.shared.persistence.identities.of(handle)
    }

    /// Gives a federate its handle. A name that has resigned gets the same one again.
    pub fn enroll(&mut self, seat: Seat) -> Result<FederateHandle, Error> {
        let handle = self.edit().enroll(seat)?;
        Ok(self.shared.persistence.identities.host(handle))
    }

    /// Joins a federate with its time policy in force. A late joiner waits for [`Federation::take_starters`].
    pub fn seat(&mut self, handle: FederateHandle, federate_type: &str, policy: TimePolicy) -> Result<(), Error> {
        let handle = self.identity(handle);
        self.edit().seat(handle, federate_type, &policy)
    }

    /// Joins a federate as the standard does, with no time policy. Commits the turns that have ended.
    pub fn join(&mut self, handle: FederateHandle, federate_type: &str, modules: &[Module]) -> Result<(), Error> {
        self.commit();
        let handle = self.identity(handle);
        let joined = self.edit().join(handle, federate_type, modules);
        self.commit();
        joined
    }

    /// Adds the late joiners whose time has come. They are joined now.
    pub fn take_starters(&mut self, starters: &mut Vec<FederateHandle>) {
        if !self.shared.schedule.started.is_empty() {
            starters.append(&mut self.edit().shared.schedule.started);
        }
    }

    #[inline]
    pub fn begin_turn(&mut self, handle: FederateHandle) -> Turn {
        let index = self.identity(handle).index();
        let federate = self.federates.places[index].take().expect("a federate has one turn at a time");
        Turn { federate, view: self.shared.clone() }
    }

    #[inline]
    pub fn end_turn(&mut self, turn: Turn) {
        let handle = turn.federate.handle;
        self.federates.places[handle.index()] = Some(turn.federate);
        self.federates.mark_ended(handle);
    }

    /// Applies the turns that have ended, in order of handle, and works out who can go on.
    #[inline]
    pub fn commit(&mut self) {
        self.edit().run();
    }

    /// Adds, in ascending order, the federates that may have a callback since the last call.
    #[inline]
    pub fn take_ready(&mut self, ready: &mut Vec<FederateHandle>) {
        if self.shared.schedule.ready.is_empty() {
            return;
        }
        let shared = Arc::make_mut(&mut self.shared);
        let woken = &mut shared.schedule.ready;
        shared.persistence.identities.to_host(woken);
        if !woken.is_sorted_by(|a, b| a < b) {
            woken.sort_unstable();
            woken.dedup();
        }
        ready.append(woken);
    }

    /// Resigns a federate that has returned or, with a `fault`, failed. It takes effect at the next commit.
    pub fn resign_automatically(&mut self, handle: FederateHandle, fault: Option<&str>) {
        let mut turn = self.begin_turn(handle);
        turn.ambassador().resign_automatically(fault);
        self.end_turn(turn);
    }

    /// Decides what follows when nobody is ready and nothing waits for a clock.
    pub fn resolve_idle(&mut self) -> Idle {
        self.edit().resolve_idle()
    }

    /// Who waits for whom, and why.
    pub fn stall_report(&self) -> Stall {
        stall::report(&self.shared, &self.federates)
    }

    /// Sets the clock of the network model and of update rates, in nanoseconds. It never runs backwards.
    #[inline]
    pub fn set_clock(&mut self, nanoseconds: u64) {
        if nanoseconds > self.shared.post.now {
            self.edit().set_clock(nanoseconds);
        }
    }

    /// When the clock next matters.
    #[inline]
    pub fn next_timer(&self) -> Option<u64> {
        self.shared.post.next_timer().into_iter().chain(self.shared.mom.next_timer()).min()
    }

    /// Sets the scaled wallclock. No grant passes it, and the time of wallclock federates follows it.
    pub fn set_horizon(&mut self, horizon: Option<LogicalTime>) {
        let pace = horizon.map_or(NEVER, |horizon| self.shared.axis.tick(horizon).unwrap_or(0));
        let mut commit = self.edit();
        commit.set_horizon(pace);
        commit.run();
    }

    /// The least time for which someone waits on the scaled wallclock.
    pub fn next_paced(&self) -> Option<LogicalTime> {
        let (shared, schedule) = (&self.shared, &self.shared.schedule);
        let late = schedule.late.first().filter(|(time, _)| *time > shared.horizon && *time <= shared.until);
        schedule.paced.first().into_iter().chain(late).min().map(|&(time, _)| shared.axis.time(time))
    }

    /// Takes the service reports that federates have asked to be written to the host's log.
    pub fn take_log(&mut self) -> Vec<String> {
        if self.shared.log.is_empty() { Vec::new() } else { std::mem::take(&mut self.edit().shared.log) }
    }

    pub fn status(&self, handle: FederateHandle) -> Status {
        let (federate, axis) = (&self.federates[self.identity(handle)], self.shared.axis);
        let (clock, tally) = (federate.confirmed_clock(), federate.confirmed_tally());
        Status {
            joined: federate.joined,
            time: axis.time(clock.time),
            lookahead: clock.regulating().then(|| axis.time(clock.actual_lookahead(axis))),
            constrained: clock.constrained(),
            requested: clock.request.map(|request| axis.time(request.asked)),
            sent: tally.sent,
            received: tally.received,
            grants: tally.grants,
            rollbacks: federate.tally.rollbacks,
            cascades: federate.tally.cascades,
            queued: federate.inbox.len() as u64,
        }
    }

    /// As [`Turn::blocked`].
    pub fn blocked(&self, handle: FederateHandle) -> bool {
        self.shared.post.tickets.blocked(self.identity(handle))
    }

    /// The federate whose bound keeps this one from its next message or grant.
    pub fn held_by(&self, handle: FederateHandle) -> Option<FederateHandle> {
        let (handle, shared) = (self.identity(handle), &self.shared);
        self.federates.get(handle)?.plan(shared).filter(|plan| plan.need > shared.safe(handle))?;
        shared.galt.set_by(handle).map(|holder| shared.persistence.identities.host(holder))
    }

    /// The joined federates, with the handles that they know each other by.
    pub fn members(&self) -> impl Iterator<Item = Membership<'_>> {
        let members = (0..).map(FederateHandle).zip(&self.shared.members.all).skip(1);
        members.filter(|(_, member)| member.joined).map(|(handle, member)| Membership {
            handle,
            name: &member.name,
            federate_type: &member.federate_type,
        })
    }

    /// Covers the committed messages that each federate has received, in order.
    pub fn digest(&self) -> u128 {
        self.federates.all().fold(0, |all, federate| digest::chain(all, federate.confirmed_tally().digest))
    }

    /// How many messages have been sent and not retracted.
    pub fn messages(&self) -> u64 {
        self.shared.post.messages
    }

    /// A number that changes whenever a message, a callback or a bound moves.
    #[inline]
    pub fn progress(&self) -> u64 {
        self.shared.progress
    }

    /// The time of the hindmost federate that takes part in time management.
    pub fn least_time(&self) -> Option<LogicalTime> {
        let timed = self.federates.joined().filter(|federate| federate.tally.grants > 0 || federate.clock.wallclock);
        timed.map(|federate| federate.confirmed_clock().time).min().map(|time| self.shared.axis.time(time))
    }

    /// Whether nothing is left to be sent, delivered or granted at `time` or before. `None` if nobody uses logical time.
    pub fn has_reached(&self, time: LogicalTime) -> Option<bool> {
        let (shared, time) = (&self.shared, self.shared.axis.tick(time).ok()?);
        if shared.galt.least <= time {
            return Some(false);
        }
        let mut timed =
            self.federates.joined().filter(|it| it.clock.request.is_some() || it.tally.grants > 0).peekable();
        (timed.peek().is_some() || shared.galt.least != NEVER)
            .then(|| timed.all(|federate| federate.plan(shared).is_none_or(|plan| plan.at > time)))
    }

    pub fn model(&self) -> &Model {
        &self.shared.model
    }

    pub fn settings(&self) -> &Settings {
        &self.shared.settings
    }
}
