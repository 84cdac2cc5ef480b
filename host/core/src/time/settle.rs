//! The end of a commit: new bounds, and who can move now.

use std::collections::BTreeSet;

use super::{Bounds, Leaf, NEVER, Regulation, Step, Tick};
use crate::commit::Commit;
use crate::federate::Federate;
use crate::shared::Shared;
use crate::{Advance, FederateHandle};

/// Who waits for what.
#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    pub bounds: Bounds,
    /// Those who may have a callback, since the host last asked.
    pub ready: Vec<FederateHandle>,
    /// Those who wait for the scaled wallclock, by the time that they wait for.
    pub paced: BTreeSet<(Tick, FederateHandle)>,
    /// Late joiners, by their time. Each holds the others back until it has started.
    pub late: BTreeSet<(Tick, FederateHandle)>,
    pub started: Vec<FederateHandle>,
    pub wallclocks: BTreeSet<FederateHandle>,
    /// Those whose flush would pass the horizon. Its time depends on the GALT, which a late regulator can lower.
    pub flushing: Vec<FederateHandle>,
}

impl Federate {
    /// The GALT at which it has a callback, and the time for which it must otherwise wait on the horizon.
    #[inline]
    fn need(&self, view: &Shared) -> (Tick, Tick) {
        let Some(warp) = &self.warp else { return self.conservative_need(view) };
        let ahead = if self.callbacks_enabled && !self.paused() { self.need_ahead(warp, view) } else { NEVER };
        let (need, at) = self.conservative_need(view);
        (if self.ahead().is_some() { ahead } else { need.min(ahead) }, at)
    }

    #[inline]
    fn conservative_need(&self, view: &Shared) -> (Tick, Tick) {
        const NOW: (Tick, Tick) = (0, NEVER);
        const NOT: (Tick, Tick) = (NEVER, NEVER);
        if !self.callbacks_enabled {
            return NOT;
        }
        if !self.inbox.urgent.is_empty() {
            return NOW;
        }
        let blocked = self.withheld(view);
        if self.paused() || !self.joined || blocked && !self.account.reprieved {
            return NOT;
        }
        if self.inbox.has_untimed(self.clock.takes_receive_order()) {
            return NOW;
        }
        match self.plan(view) {
            None => NOT,
            Some(plan) if plan.at > view.horizon => (NEVER, plan.at),
            Some(plan) if plan.step != Step::Deliver && blocked => NOT,
            Some(plan) if plan.step == Step::Deliver && self.inbox.stamped.arrival() > view.post.now => NOT,
            Some(plan) => (plan.need, NEVER),
        }
    }

    fn flushing(&self) -> bool {
        self.clock.constrained() && self.clock.request.is_some_and(|request| request.how == Advance::FlushQueueRequest)
    }
}

impl Commit<'_> {
    /// Decides from when those who asked to regulate do so: from the least time that is in nobody's past.
    pub fn regulate(&mut self, asked: &[FederateHandle]) {
        let pasts = self.latest_pasts();
        for &handle in asked {
            let past = pasts.iter().find(|(_, whose)| *whose != handle).map_or(0, |(past, _)| *past);
            let (axis, clock) = (self.shared.axis, &mut self.federates[handle].clock);
            if clock.regulation == Regulation::Asked {
                let from = axis.least_reaching(clock.time, clock.lookahead, past);
                clock.regulation = Regulation::From(from);
                clock.floor = axis.add(from, clock.lookahead).max(past);
            }
        }
    }

    /// The two latest pasts of constrained federates.
    pub fn latest_pasts(&self) -> [(Tick, FederateHandle); 2] {
        let mut latest = [(0, FederateHandle::RTI); 2];
        for federate in self.federates.joined().filter(|federate| federate.clock.constrained()) {
            latest[1] = latest[1].max((federate.confirmed_clock().past, federate.handle));
            latest.sort_unstable_by(|a, b| b.cmp(a));
        }
        latest
    }

    pub fn settle(&mut self) {
        loop {
            let moving = self.solve();
            if moving || !self.start_late_joiners() {
                return;
            }
        }
    }

    /// Returns whether anyone can go on in logical time.
    #[inline]
    pub fn solve(&mut self) -> bool {
        let shared = &mut *self.shared;
        if !shared.post.tickets.drained.is_empty() {
            shared.schedule.ready.append(&mut shared.post.tickets.drained);
        }
        while let Some(handle) = shared.post.touched.pop() {
            let federate = &mut self.federates[handle];
            federate.touched = false;
            if handle == FederateHandle::RTI {
                continue;
            }
            let mut leaf = match &federate.starts {
                Some(start) => Leaf { bound: start.time, ..Leaf::ABSENT },
                None => federate.promise(shared),
            };
            if federate.flushing() {
                shared.schedule.flushing.push(handle);
            } else {
                leaf.need = Self::note_need(shared, federate);
            }
            shared.schedule.bounds.set(handle, leaf);
        }
        let galt = shared.schedule.bounds.solve(shared.axis);
        if (galt.least, galt.second) != (shared.galt.least, shared.galt.second) {
            shared.progress += 1;
        }
        shared.galt = galt;
        let (safe, holder_safe) = (shared.safe(FederateHandle::LAST), shared.safe(galt.holder));
        let Schedule { bounds, ready, .. } = &mut shared.schedule;
        let mut greatest = 0;
        if holder_safe < safe {
            // With the non-regulated-grant switch off, a lone regulator may not move though the others may.
            let need = bounds.take_need(galt.holder, NEVER);
            ready.extend(need.filter(|&need| need <= holder_safe).map(|_| galt.holder));
            shared.post.touched.extend(need.filter(|&need| need > holder_safe).map(|_| galt.holder));
        }
        greatest = greatest.max(bounds.wake(safe, ready));
        if holder_safe > safe
            && let Some(need) = bounds.take_need(galt.holder, holder_safe)
        {
            ready.push(galt.holder);
            greatest = greatest.max(need);
        }
        if !shared.schedule.flushing.is_empty() {
            self.wake_flushing();
        }
        greatest > 0
    }

    #[inline]
    fn note_need(shared: &mut Shared, federate: &mut Federate) -> Tick {
        let (need, at) = federate.need(shared);
        let at = if at <= shared.until { at } else { NEVER };
        if federate.paced != at {
            shared.schedule.paced.remove(&(federate.paced, federate.handle));
            shared.schedule.paced.extend((at != NEVER).then_some((at, federate.handle)));
            federate.paced = at;
        }
        need
    }

    /// What a flush gives depends on the new GALT, so it is planned last.
    fn wake_flushing(&mut self) {
        let mut flushing = std::mem::take(&mut self.shared.schedule.flushing);
        flushing.sort_unstable();
        flushing.dedup();
        flushing.retain(|&handle| {
            let federate = &mut self.federates[handle];
            if !federate.flushing() {
                return false;
            }
            let ready = Self::note_need(self.shared, federate) == 0;
            self.shared.schedule.ready.extend(ready.then_some(handle));
            !ready
        });
        self.shared.schedule.flushing = flushing;
    }

    fn start_late_joiners(&mut self) -> bool {
        let mut started = false;
        while let Some(&(time, handle)) = self.shared.schedule.late.first() {
            if time > self.shared.galt.of(handle) || time > self.shared.horizon || self.shared.persistence.busy() {
                break;
            }
            self.shared.schedule.late.pop_first();
            if let Some(start) = self.federates[handle].starts.take() {
                self.admit(handle, start.federate_type, start.clock);
                self.shared.schedule.started.push(handle);
                started = true;
            }
        }
        started
    }

    pub fn set_horizon(&mut self, pace: Tick) {
        let shared = &mut *self.shared;
        (shared.pace, shared.horizon) = (pace, pace.min(shared.until));
        for &(_, handle) in shared.schedule.paced.range(..=(shared.horizon, FederateHandle::LAST)) {
            shared.post.touch(&mut self.federates[handle]);
        }
        for &handle in &shared.schedule.wallclocks {
            let federate = &mut self.federates[handle];
            if !federate.clock.reading {
                federate.clock.follow(shared.axis, shared.wallclock());
                shared.post.touch(federate);
            }
        }
    }
}
