//! The grant rule: what a federate is to be given next in logical time, and when that is safe.

use super::{Constraint, Leaf, NEVER, Regulation, Request, Tick};
use crate::ambassador::Ambassador;
use crate::federate::Federate;
use crate::shared::Shared;
use crate::{Advance, Callback, Delivery};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The head of the time-stamp queue.
    Deliver,
    Grant,
    Regulated,
    Constrained,
    Save,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub step: Step,
    /// The logical time of the step, which may not pass `until` or the scaled wallclock.
    pub at: Tick,
    /// The GALT that makes it safe.
    pub need: Tick,
}

impl Federate {
    #[inline(always)]
    pub fn plan(&self, view: &Shared) -> Option<Plan> {
        let clock = &self.clock;
        let plan = |step, at, need| Some(Plan { step, at, need });
        if clock.regulation == Regulation::From(clock.time) {
            return plan(Step::Regulated, 0, 0);
        }
        if clock.constraint == Constraint::Asked {
            return plan(Step::Constrained, 0, clock.time);
        }
        let request = clock.advance()?;
        let how = request.how;
        let head = self.inbox.stamped.least();
        let goal = if how.stops_early() { request.target.min(head) } else { request.target };
        let save = view.persistence.save_time().filter(|_| clock.constrained());
        if let Some(None) = save {
            return plan(Step::Save, 0, 0);
        }
        let save = save.flatten().unwrap_or(NEVER);
        if how == Advance::FlushQueueRequest && clock.constrained() {
            return self.plan_flush(view, request, save);
        }
        if head <= goal && head <= save {
            // A message that was sent ahead can be retracted until its sender's bound has passed it.
            let early = || self.inbox.stamped.early_at_head();
            return plan(Step::Deliver, head, head + Tick::from(how.closes() || head < goal || early()));
        }
        let need = goal + Tick::from(how.closes());
        if need > save {
            return plan(Step::Save, save, save + 1);
        }
        if goal == view.axis.last() && how.stops_early() && view.settings.hosted {
            return None;
        }
        plan(Step::Grant, goal, if clock.constrained() { need } else { 0 })
    }

    fn plan_flush(&self, view: &Shared, request: Request, save: Tick) -> Option<Plan> {
        let head = self.inbox.stamped.least();
        if head <= view.until && self.inbox.stamped.arrival() <= view.post.now {
            return Some(Plan { step: Step::Deliver, at: 0, need: 0 });
        }
        let goal = self.wakes_by(request).min(view.safe(self.handle)).max(self.clock.time);
        if goal > save {
            return Some(Plan { step: Step::Save, at: save, need: 0 });
        }
        let never = goal == view.axis.last() && view.settings.hosted;
        (!never).then_some(Plan { step: Step::Grant, at: goal, need: 0 })
    }

    /// The latest time that a request which stops early can be granted, whatever else arrives.
    #[inline]
    fn wakes_by(&self, request: Request) -> Tick {
        let undone = if request.how == Advance::FlushQueueRequest { self.clock.undone } else { NEVER };
        request.target.min(self.inbox.stamped.least()).min(undone)
    }

    /// What this federate promises the others.
    #[inline]
    pub fn promise(&self, view: &Shared) -> Leaf {
        let clock = &self.clock;
        if matches!(clock.regulation, Regulation::Off | Regulation::Asked) {
            return Leaf::ABSENT;
        }
        let latest = match clock.request {
            Some(request) if request.how.stops_early() && clock.constrained() => {
                let reach = clock.reach(request.how);
                let bound = clock.floor.max(view.axis.add(self.wakes_by(request), reach));
                Leaf { bound, floor: clock.floor, reach, need: NEVER }
            }
            _ => Leaf { bound: clock.bound(view.axis), ..Leaf::ABSENT },
        };
        self.ahead().map_or(latest, |warp| self.promise_ahead(warp, view, latest))
    }
}

impl Ambassador<'_> {
    /// The next message or grant that is safe.
    #[inline(always)]
    pub fn next_in_time<T>(&mut self, grants: bool, give: impl FnOnce(Callback) -> T) -> Option<T> {
        loop {
            let Plan { step, at, need } = self.me.plan(self.view)?;
            if need > self.view.safe(self.me.handle) || at > self.view.horizon || self.waits_for_commit(step) {
                return None;
            }
            let callback = match step {
                Step::Deliver if self.me.inbox.stamped.arrival() > self.view.post.now => None,
                Step::Deliver => match self.deliver_stamped() {
                    None => continue,
                    Some(delivery) => return Some(give(Callback::Message(delivery))),
                },
                _ if !grants => None,
                Step::Grant => Some(self.grant(at)),
                Step::Regulated => {
                    self.me.clock.regulation = Regulation::On;
                    Some(Callback::TimeRegulationEnabled { time: self.view.axis.time(self.me.clock.time) })
                }
                Step::Constrained => {
                    let clock = &mut self.me.clock;
                    (clock.constraint, clock.past) = (Constraint::On, clock.time);
                    Some(Callback::TimeConstrainedEnabled { time: self.view.axis.time(clock.time) })
                }
                // The federate may still be answering what it has just been given, which a save would refuse.
                Step::Save if !self.me.inbox.released.is_empty() => None,
                Step::Save => self.initiate_save(),
            };
            return callback.map(give);
        }
    }

    /// What nothing holds back waits for the end of the round. A federate could otherwise run on for ever in one turn,
    /// past one that begins to regulate in the same round.
    #[inline]
    fn waits_for_commit(&self, step: Step) -> bool {
        let clock = &self.me.clock;
        clock.asked_in == self.view.round
            && step != Step::Regulated
            && (self.view.galt.of(self.me.handle) == NEVER
                || !clock.constrained()
                || clock.request.is_some_and(|request| request.how == Advance::FlushQueueRequest))
    }

    #[inline(always)]
    fn deliver_stamped(&mut self) -> Option<Delivery> {
        let request = self.me.clock.advance()?;
        let entry = self.me.inbox.stamped.pop()?;
        let key = entry.key;
        let flushed = request.how == Advance::FlushQueueRequest;
        let delivery = self.open(entry, true, flushed)?;
        let clock = &mut self.me.clock;
        if let Some(request) = clock.request.as_mut().filter(|request| request.how.stops_early()) {
            request.target = request.target.min(key.time);
        }
        if !flushed {
            let more_may_tie = !request.how.closes() && (request.how.stops_early() || key.time == request.target);
            clock.past = clock.past.max(key.time + Tick::from(!more_may_tie));
            if more_may_tie {
                self.me.changes.note_tie(key);
            }
        }
        Some(delivery)
    }

    #[inline]
    pub fn grant(&mut self, time: Tick) -> Callback {
        let (axis, clock) = (self.view.axis, &mut self.me.clock);
        let Some(request) = clock.request.take() else {
            clock.move_to(axis, time, Advance::TimeAdvanceRequestAvailable);
            clock.regulation = Regulation::On;
            return Callback::TimeRegulationEnabled { time: axis.time(time) };
        };
        clock.move_to(axis, time, request.how);
        let optimistic = request.target.min(clock.undone).min(self.me.inbox.stamped.least()).max(time);
        let reports_flush = request.how == Advance::FlushQueueRequest && !self.me.seat.edition_2010;
        (clock.optimistic, clock.undone) = (if reports_flush { optimistic } else { 0 }, NEVER);
        let (past, floor) = (clock.past, clock.floor);
        self.me.tally.grants += 1;
        if !self.me.inbox.flushed.is_empty() {
            self.confirm_flushed(past);
        }
        if self.me.ahead().is_none() {
            self.confirm_deletions(floor);
        }
        if reports_flush {
            Callback::FlushQueueGrant { time: axis.time(time), optimistic_time: axis.time(optimistic) }
        } else {
            Callback::TimeAdvanceGrant { time: axis.time(time) }
        }
    }
}
