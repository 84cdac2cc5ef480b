//! Federates that run elsewhere, and whose calls and callbacks another thread carries.

use std::collections::BTreeSet;
use std::task::Waker;

use wasmrti_core::{Allow, Call, Callback, Error, ErrorKind, FederateHandle, Idle, LogicalTime, Reply, Seat};

use crate::plan;
use crate::port::{Evoke, Fault, Join, Port};
use crate::scheduler::{Body, Phase, Scheduler};

/// A run between two rounds, as [`crate::Control::execute`] lends it.
pub type Outside<'a> = Scheduler<'a>;

/// Whether federates from outside have a bearing on the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    /// No hosted federate starts yet.
    Awaited,
    /// One may act at any moment, so the run neither stalls nor ends for want of anything to do.
    Present,
    Absent,
}

#[derive(Default)]
pub(crate) struct Outsiders {
    /// The run listens and awaits nobody in particular, so someone may always come.
    open: bool,
    /// Those who have been admitted and have not left.
    pub attached: BTreeSet<FederateHandle>,
    unnamed: u64,
    stall_noted: bool,
}

fn is_final(time: LogicalTime) -> bool {
    matches!(time, LogicalTime::Real(f64::MAX..) | LogicalTime::Integer(i64::MAX))
}

impl<'a> Outside<'a> {
    fn external_seats(&self) -> impl Iterator<Item = &'a plan::Seat> + use<'a> {
        self.plan.seats.iter().filter(|seat| seat.group.program.is_none())
    }

    /// Says that the run listens. Post it before the run starts.
    pub fn open(&mut self) {
        self.outsiders.open = self.external_seats().next().is_none();
        self.update_presence();
        if self.presence == Presence::Awaited {
            // Those who come first must not run ahead of the rest.
            let zero = self.zero();
            self.federation.set_horizon(Some(zero));
            let names: Vec<&str> = self.external_seats().map(|seat| &*seat.name).take(20).collect();
            self.note(&format!("waiting for {} to join", names.join(", ")));
        }
    }

    /// Whether it has joined, and has enabled what the manifest says that it will.
    fn has_arrived(&self, seat: &plan::Seat) -> bool {
        let (status, policy) = (self.federation.status(seat.handle), &seat.group.policy);
        match self.members[seat.handle.0 as usize - 1].phase {
            Phase::Held => false,
            Phase::Done(_) => true,
            _ => {
                (policy.lookahead.is_none() || status.lookahead.is_some())
                    && (!policy.constrained || status.constrained)
            }
        }
    }

    fn update_presence(&mut self) {
        if self.presence == Presence::Awaited {
            if !self.external_seats().all(|seat| self.has_arrived(seat)) {
                return;
            } else if self.live().rate.is_none() {
                self.federation.set_horizon(None);
            }
        }
        let present = self.outsiders.open || !self.outsiders.attached.is_empty();
        self.presence = if present { Presence::Present } else { Presence::Absent };
    }

    fn choose_seat(&mut self, name: Option<&str>, federate_type: &str) -> Result<Seat, Error> {
        let free = || self.external_seats().filter(|seat| !self.outsiders.attached.contains(&seat.handle));
        let listed = match name {
            Some(name) => self.external_seats().find(|seat| seat.name == name),
            None => free().min_by_key(|seat| seat.name != federate_type && seat.group.federate_type != federate_type),
        };
        if let Some(seat) = listed {
            return Ok(seat.enrolment());
        }
        if self.external_seats().any(|seat| seat.group.allow != Allow::default()) {
            let names: Vec<&str> = free().map(|seat| &*seat.name).take(20).collect();
            let message = format!("only the manifest's external federates may join, and these are free: {names:?}");
            return Err(Error::new(ErrorKind::NotPermitted, message));
        }
        let mut name = name.map(str::to_owned);
        while name.is_none() {
            self.outsiders.unnamed += 1;
            let made = format!("federate-{}", self.outsiders.unnamed);
            name = self.members.iter().all(|member| member.name != made).then_some(made);
        }
        Ok(Seat { remote: true, ..Seat::new(name.unwrap_or_default()) })
    }

    /// Joins a federate. Until it leaves, `waker` is woken when it may have callbacks and when the run ends.
    pub fn admit(
        &mut self,
        name: Option<&str>,
        join: &Join,
        edition_2010: bool,
        waker: Waker,
    ) -> Result<FederateHandle, Error> {
        if self.ended {
            return Err(Error::new(ErrorKind::RtiInternalError, "the execution has ended"));
        }
        let seat = Seat { edition_2010, ..self.choose_seat(name, &join.federate_type)? };
        let known = self.members.iter().find(|member| member.name == seat.name);
        if known.is_some_and(|member| member.hosted || member.waker.is_some()) {
            let message = format!("a federate is called {:?} already", seat.name);
            return Err(Error::new(ErrorKind::FederateNameAlreadyInUse, message));
        }
        let (is_new, name) = (known.is_none(), seat.name.clone());
        // A join that will be refused must leave no federate in the summary.
        self.federation.model().merged(&join.modules).map_err(|error| Error::new(ErrorKind::InconsistentFom, error))?;
        let handle = self.federation.enroll(seat)?;
        if is_new {
            self.add_member(handle, name, Body::Outside);
        }
        // The question and its answer pass the port, as a guest's do, so that extensions see them.
        let _ = self.turn(handle, |port| port.join(join));
        let joined = self.federation.join(handle, &join.federate_type, &join.modules).map(|()| handle);
        let _ = self.turn(handle, |port| {
            port.desk().joined = Some(joined.clone());
            port.join(join)
        });
        joined?;
        waker.wake_by_ref();
        let member = self.member(handle);
        (member.waker, member.phase) = (Some(waker), Phase::Listening);
        self.outsiders.attached.insert(handle);
        self.update_presence();
        Ok(handle)
    }

    /// The name and type of each joined federate.
    pub fn joined(&self) -> Vec<(String, String)> {
        self.federation.members().map(|member| (member.name.into(), member.federate_type.into())).collect()
    }

    /// A turn of an outside federate, committed at once. A fault ends the federate.
    fn turn<T>(
        &mut self,
        handle: FederateHandle,
        work: impl FnOnce(&mut dyn Port) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut runner = self.begin_turn(handle);
        let result = work(runner.port());
        runner.conclude(result.as_ref().err().cloned().map(Err));
        self.end_turn(runner);
        self.commit();
        result
    }

    /// Why a federate that has not left can do nothing more.
    fn dismissal(&mut self, handle: FederateHandle) -> Option<String> {
        let member = self.member(handle);
        matches!(member.phase, Phase::Done(_)).then(|| member.error.as_deref().unwrap_or("it was stopped").to_owned())
    }

    pub fn call(&mut self, handle: FederateHandle, call: Call) -> Result<Reply, Error> {
        if let Some(reason) = self.dismissal(handle) {
            return Err(Error::new(ErrorKind::FederateNotExecutionMember, reason));
        }
        let answer = self.turn(handle, |port| port.call(call));
        answer.unwrap_or_else(|fault| Err(Error::new(ErrorKind::LimitExceeded, fault)))
    }

    /// Whether more of its messages are undelivered than `limits.queued` allows.
    pub fn blocked(&self, handle: FederateHandle) -> bool {
        self.federation.blocked(handle)
    }

    /// A batch of callbacks. Ask again until it is empty: the waker is not woken for what is left.
    pub fn callbacks(&mut self, handle: FederateHandle) -> Vec<Callback> {
        let mut batch = Vec::new();
        self.member(handle).live.missed = false;
        if self.dismissal(handle).is_none() {
            let _ = self.turn(handle, |port| port.evoke(&mut Evoke::new(u32::MAX, None), &mut batch));
        }
        batch.extend(self.dismissal(handle).map(|reason| Callback::FederateResigned { reason }));
        self.member(handle).live.missed |= !batch.is_empty();
        self.update_presence();
        batch
    }

    /// Resigns the federate if it has not resigned. With a `fault`, one that the manifest lists counts as failed.
    pub fn leave(&mut self, handle: FederateHandle, fault: Option<&str>) {
        if self.dismissal(handle).is_none() {
            let listed = handle.0 as usize <= self.plan.seats.len();
            if !listed && fault.is_some() {
                self.federation.resign_automatically(handle, fault);
                self.commit();
            }
            let mut runner = self.begin_turn(handle);
            runner.conclude(Some(fault.filter(|_| listed).map(Fault::failed).map_or(Ok(()), Err)));
            self.end_turn(runner);
            self.commit();
        }
        self.member(handle).waker = None;
        self.outsiders.attached.remove(&handle);
        self.update_presence();
    }

    /// Decides what follows when no hosted federate can move while outsiders are present. `over` says that the scaled
    /// wallclock has passed `until`. Returns whether anything has changed.
    pub(crate) fn resolve_with_outsiders(&mut self, over: bool) -> bool {
        let mut all_wait = true;
        for &handle in &self.outsiders.attached {
            let status = self.federation.status(handle);
            let timed = status.lookahead.is_some() || status.constrained;
            if self.members[handle.0 as usize - 1].live.missed || (timed && status.requested.is_none()) {
                return false;
            }
            all_wait &= status.requested.is_some();
        }
        // One that only waits for messages has not reached the end: an outsider may yet send some.
        let reached = |until: LogicalTime, handle| {
            let status = self.federation.status(handle);
            status.time == until || status.requested.is_some_and(|asked| !is_final(asked))
        };
        let until = self.plan.settings.until;
        let may_end = over
            || (all_wait && !self.outsiders.attached.is_empty())
            || until.is_some_and(|until| self.members.iter().any(|member| reached(until, member.handle)));
        match self.federation.resolve_idle() {
            Idle::Moved => self.commit(),
            Idle::Ended if may_end => self.end_execution(),
            Idle::Stalled(stall) if all_wait && !std::mem::replace(&mut self.outsiders.stall_noted, true) => {
                self.note(&format!(
                    "nobody can move until a federate from outside acts:\n{}",
                    stall.to_string().trim_end()
                ));
            }
            _ => return false,
        }
        true
    }

    /// Gives each federate `execution-ended` and its last turn.
    pub fn end(&mut self) {
        self.end_execution();
    }
}
