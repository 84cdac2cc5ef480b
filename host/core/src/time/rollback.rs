//! The rollback manager: it runs a federate that was written for conservative requests ahead of its GALT.
//!
//! Each request that it answers early is a frame, which holds all that is needed to undo it. A frame is confirmed by
//! the rule that would have granted it, and rolled back by a straggler, by a retraction, or by any callback that has no
//! time stamp. So the confirmed frames are exactly the conservative run.

use std::collections::VecDeque;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Clock, Leaf, NEVER, Tick};
use crate::ambassador::Ambassador;
use crate::commit::Effect;
use crate::delivery::{Entry, Key};
use crate::error::Result;
use crate::federate::{Federate, Tally};
use crate::object::Undo;
use crate::shared::Shared;
use crate::{Call, Callback, Reply, RetractionHandle, ServiceGroup};

/// Run-ahead is at most this many frames. The window halves at a rollback and grows with each confirmation.
const MOST_FRAMES: usize = 256;
/// Frames may hold this much, or a quarter of `limits.queued` if that is less.
const MOST_BYTES: u64 = 32 << 20;

#[derive(Clone, Debug)]
struct Frame {
    time: Tick,
    /// The federate as it was before the frame.
    state: Arc<[u8]>,
    clock: Clock,
    tally: Tally,
    entries: SmallVec<[Entry; 1]>,
    delivered: usize,
    granted: bool,
    /// Effects that cannot be taken back. They are applied when the frame is confirmed.
    held: Vec<Effect>,
    undo: Vec<Undo>,
    bytes: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Warp {
    /// Oldest first.
    frames: VecDeque<Frame>,
    window: usize,
    bytes: u64,
    /// The time of the first frame with held effects. Later effects are held too, to keep their order.
    holding: Option<Tick>,
    /// The least stamp of a message that a frame has taken and that has been retracted.
    retracted: Option<Tick>,
    /// It has given its state once, which its host needs to start it anew.
    primed: bool,
    asked: bool,
    /// Its host waits until no frame is left.
    awaiting: bool,
    returning: Option<Arc<[u8]>>,
}

impl Call {
    /// Whether the rollback manager can take the call back. Any other must wait until no frame is left.
    pub fn can_be_undone(&self) -> bool {
        use Call::*;
        match self {
            Advance { .. }
            | DescribeExecution
            | QueryLogicalTime
            | QueryLookahead
            | IsAttributeOwnedByFederate { .. } => true,
            UpdateAttributeValues { .. } | SendInteraction { .. } | SendDirectedInteraction { .. } => true,
            SendInteractionWithRegions { .. } | DeleteObjectInstance { .. } => true,
            RegisterObjectInstance { .. } | RegisterObjectInstanceWithRegions { .. } => true,
            EnableRollback | GiveState { .. } | AwaitConfirmation => true,
            SetAutomaticResignDirective { .. } | SetRangeBounds { .. } | SetSwitch { .. } => false,
            EnableCallbacks | DisableCallbacks => false,
            // What these answer depends on how far the others have come.
            GetFederateHandle { .. } | GetUpdateRateValueForAttribute { .. } => false,
            other => other.group() == ServiceGroup::Support,
        }
    }
}

impl Warp {
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.frames.iter().flat_map(|frame| &frame.entries)
    }

    /// Takes a retracted message out of the frame that has it.
    pub fn retract(&mut self, key: Key) -> Option<Entry> {
        let first = self.frames.partition_point(|frame| frame.time < key.time);
        let frame = self.frames.get_mut(first)?;
        let place = frame.entries.iter().position(|entry| entry.key == key)?;
        frame.delivered -= usize::from(place < frame.delivered);
        self.retracted = Some(self.retracted.map_or(key.time, |time| time.min(key.time)));
        Some(frame.entries.remove(place))
    }

    fn find_holding(&mut self) {
        self.holding = self.holding.and_then(|_| Some(self.frames.iter().find(|frame| !frame.held.is_empty())?.time));
    }
}

impl Federate {
    /// The rollback manager, if it has frames.
    #[inline]
    pub fn ahead(&self) -> Option<&Warp> {
        self.warp.as_deref().filter(|warp| !warp.frames.is_empty())
    }

    /// Whether a time-stamped message goes out at once, though it may have to be retracted.
    #[inline]
    pub fn sends_early(&self) -> bool {
        self.ahead().is_some_and(|warp| warp.holding.is_none())
    }

    /// The clock without what may be undone.
    #[inline]
    pub fn confirmed_clock(&self) -> &Clock {
        self.ahead().map_or(&self.clock, |warp| &warp.frames[0].clock)
    }

    /// The same for its counts and digest.
    pub fn confirmed_tally(&self) -> &Tally {
        self.ahead().map_or(&self.tally, |warp| &warp.frames[0].tally)
    }

    /// The time of the first frame.
    pub fn unconfirmed(&self) -> Option<Tick> {
        self.ahead().map(|warp| warp.frames[0].time)
    }

    /// Frames at this time or later are wrong.
    fn doubt(&self, warp: &Warp) -> Tick {
        self.inbox.stamped.least().min(warp.retracted.unwrap_or(NEVER))
    }

    /// Whether something has come that has no place in logical time.
    fn disturbed(&self, view: &Shared) -> bool {
        self.inbox.has_untimed(true) || !self.inbox.urgent.is_empty() || view.persistence.active()
    }

    /// What it promises while it is ahead. Any message may send it back, as if it waited for its next one.
    pub fn promise_ahead(&self, warp: &Warp, view: &Shared, latest: Leaf) -> Leaf {
        let reach = latest.reach.min(self.clock.lookahead.max(1));
        let (floor, back) = (warp.frames[0].clock.floor, self.doubt(warp).min(warp.holding.unwrap_or(NEVER)));
        // A frame that is still being delivered has not sent its answers.
        let open = warp.frames.back().filter(|frame| !frame.granted).map_or(NEVER, |frame| frame.time);
        let bound = latest.bound.min(floor.max(view.axis.add(back.min(open), reach)));
        Leaf { bound, floor, reach, need: NEVER }
    }

    /// The time of the frame that may be opened now.
    fn next_frame(&self, warp: &Warp, view: &Shared) -> Option<Tick> {
        let request = self.clock.request.filter(|request| request.how.closes() && self.clock.constrained())?;
        let goal =
            if request.how.stops_early() { request.target.min(self.inbox.stamped.least()) } else { request.target };
        let room = warp.frames.len() < warp.window && warp.bytes < MOST_BYTES.min(self.seat.limits.queued / 4);
        // A late joiner must get what is sent from its time on, and only that.
        let late = view.schedule.late.first().map_or(NEVER, |&(time, _)| time);
        let timely = goal <= view.horizon && goal < late.min(view.axis.last()) && goal >= view.safe(self.handle);
        let plain = !self.declarations.rated
            && !self.is_reported(view)
            && !self.disturbed(view)
            && !view.post.tickets.blocked(self.handle);
        // A frame that lacked one of its messages would be undone at once, and opened again without end.
        let arrived = view.post.network.is_none() || self.inbox.stamped.arrived(goal, view.post.now);
        // A message about an instance that it does not know is dropped, and would not stop the request.
        let head = self.inbox.stamped.head().filter(|head| head.key.time <= goal);
        let wanted = head.is_none_or(|head| self.still_wants(view, &head.message));
        (room && timely && plain && arrived && wanted && !warp.awaiting && self.inbox.flushed.is_empty())
            .then_some(goal)
    }

    /// The GALT at which the rollback manager has something to do.
    pub fn need_ahead(&self, warp: &Warp, view: &Shared) -> Tick {
        let (Some(first), Some(last)) = (warp.frames.front(), warp.frames.back()) else {
            let primes = !warp.primed && self.clock.request.is_some();
            return if primes || warp.returning.is_some() || self.next_frame(warp, view).is_some() { 0 } else { NEVER };
        };
        let wrong = self.doubt(warp) <= last.time || self.disturbed(view);
        let goes_on = !last.granted && !warp.awaiting || self.next_frame(warp, view).is_some();
        if wrong || goes_on || warp.returning.is_some() { 0 } else { first.time + 1 }
    }
}

impl Ambassador<'_> {
    pub fn enable_rollback(&mut self) -> Result {
        self.me.warp.get_or_insert_with(|| Box::new(Warp { window: 8, ..Warp::default() }));
        Ok(())
    }

    pub fn await_confirmation(&mut self) -> Result {
        self.me.warp.iter_mut().for_each(|warp| warp.awaiting = !warp.frames.is_empty());
        Ok(())
    }

    /// Makes a call in a frame.
    #[inline(never)]
    pub fn call_ahead(&mut self, call: Call) -> Result<Reply> {
        ensure!(call.can_be_undone(), NotPermitted, "{} cannot be undone, and this federate is ahead", call.name());
        let (before, bytes) = (self.me.outbox.len(), self.me.account.outbox);
        let reply = self.serve(call);
        self.hold(before, self.me.account.outbox - bytes);
        reply
    }

    /// Moves the new effects to the last frame, unless they can be retracted.
    fn hold(&mut self, before: usize, bytes: u64) {
        let me = &mut *self.me;
        let Some(warp) = me.warp.as_deref_mut() else { return };
        let Some(frame) = warp.frames.back_mut() else { return };
        frame.undo.append(&mut me.instances.undo);
        frame.bytes += bytes;
        warp.bytes += bytes;
        let early = |effect: &Effect| matches!(effect, Effect::Send { message, .. } if message.mark.early);
        let held = frame.held.len();
        frame.held.extend(me.outbox.extract_if(before.., |effect| !early(effect)));
        if frame.held.len() > held {
            warp.holding = warp.holding.or(Some(frame.time));
        }
    }

    /// Opens a frame, if that is still what is wanted. Returns whether it did.
    pub fn give_state(&mut self, state: Vec<u8>) -> Result<Reply> {
        let asked = self.me.warp.as_mut().is_some_and(|warp| std::mem::take(&mut warp.asked));
        ensure!(asked, SaveNotInitiated, "the host has not asked for this federate's state");
        let time = self.me.warp.as_ref().and_then(|warp| self.me.next_frame(warp, self.view));
        let me = &mut *self.me;
        let (Some(time), Some(warp)) = (time, me.warp.as_deref_mut()) else { return Ok(Reply::Bool(false)) };
        let mut entries = SmallVec::new();
        while me.inbox.stamped.least() <= time {
            entries.extend(me.inbox.stamped.pop());
        }
        let bytes = (size_of::<Frame>() + state.len()) as u64;
        warp.bytes += bytes;
        let (state, clock, tally, held, undo) =
            (state.into(), me.clock.clone(), me.tally.clone(), Vec::new(), Vec::new());
        warp.frames.push_back(Frame {
            time,
            state,
            clock,
            tally,
            entries,
            delivered: 0,
            granted: false,
            held,
            undo,
            bytes,
        });
        Ok(Reply::Bool(true))
    }

    #[inline(never)]
    pub fn next_optimistic(&mut self) -> Option<Callback> {
        let warp = self.me.warp.as_deref_mut()?;
        if let Some(state) = warp.returning.take() {
            return Some(Callback::TakeState { state });
        }
        if !warp.primed && self.me.clock.request.is_some() {
            (warp.primed, warp.asked) = (true, true);
            return Some(Callback::GiveState);
        }
        let callback = match warp.frames.back() {
            None => self.take_callback(),
            Some(last) if !last.granted && !warp.awaiting => Some(self.deliver_frame()),
            Some(_) => self.confirm().or_else(|| self.roll_back(false)),
        };
        callback.or_else(|| {
            let usable = self.me.callbacks_enabled && self.me.joined && !self.me.paused();
            self.me.next_frame(self.me.warp.as_ref().filter(|_| usable)?, self.view)?;
            self.me.warp.as_mut()?.asked = true;
            Some(Callback::GiveState)
        })
    }

    fn last_frame(&mut self) -> Option<&mut Frame> {
        self.me.warp.as_mut()?.frames.back_mut()
    }

    fn deliver_frame(&mut self) -> Callback {
        let before = self.me.outbox.len();
        while let Some(entry) = self.last_frame().and_then(|frame| {
            let entry = frame.entries.get(frame.delivered)?.clone();
            frame.delivered += 1;
            Some(entry)
        }) {
            let delivery = self.open(entry, true, false);
            // The frame keeps the ticket until it is confirmed.
            self.me.inbox.released.pop();
            self.hold(before, 0);
            if let Some(delivery) = delivery {
                return Callback::Message(delivery);
            }
        }
        let time = self.last_frame().map_or(0, |frame| {
            frame.granted = true;
            frame.time
        });
        self.grant(time)
    }

    fn confirm(&mut self) -> Option<Callback> {
        let safe = self.view.safe(self.me.handle).min(self.me.doubt(self.me.warp.as_ref()?));
        let me = &mut *self.me;
        let warp = me.warp.as_deref_mut()?;
        let frames = warp.frames.partition_point(|frame| frame.time < safe);
        let first = warp.frames.front().filter(|_| frames > 0)?.tally.sequence + 1;
        let last = warp.frames.get(frames).map_or(me.tally.sequence, |next| next.tally.sequence);
        if first <= last {
            me.outbox.push(Effect::Confirm(me.handle.range(first)..=me.handle.range(last)));
        }
        for mut frame in warp.frames.drain(..frames) {
            warp.bytes -= frame.bytes;
            if let Some(request) = me.clock.request.as_mut().filter(|_| !frame.granted) {
                // The rest of it is delivered as to any federate.
                frame.entries.drain(frame.delivered..).for_each(|entry| me.inbox.stamped.push(entry));
                request.target = frame.time;
                me.clock.past = me.clock.past.max(frame.time + 1);
            }
            me.inbox.released.extend(frame.entries.iter().map(|entry| entry.ticket));
            me.outbox.append(&mut frame.held);
        }
        warp.window = (warp.window + frames).min(MOST_FRAMES);
        warp.awaiting &= !warp.frames.is_empty();
        warp.find_holding();
        let floor = me.confirmed_clock().floor;
        self.confirm_deletions_before(floor, last);
        Some(Callback::Confirmed { frames: frames as u32 })
    }

    /// Undoes the frames that are wrong, or all of them.
    pub fn roll_back(&mut self, all: bool) -> Option<Callback> {
        let warp = self.me.warp.as_deref()?;
        let doubt = if all || self.me.disturbed(self.view) { 0 } else { self.me.doubt(warp) };
        let (kept, count) = (warp.frames.partition_point(|frame| frame.time < doubt), warp.frames.len());
        let me = &mut *self.me;
        let warp = me.warp.as_deref_mut().filter(|_| kept < count)?;
        let (sequence, rollbacks) = (me.tally.sequence, me.tally.rollbacks + 1);
        let cascades = me.tally.cascades + u64::from(warp.retracted.take().is_some());
        while let Some(frame) = warp.frames.pop_back() {
            warp.bytes -= frame.bytes;
            // Its entries do not tell what it saw, since a retraction takes them away.
            me.inbox.seen.split_off(&frame.clock.time.saturating_add(1));
            frame.entries.into_iter().rev().for_each(|entry| me.inbox.stamped.push(entry));
            for undo in frame.undo.into_iter().rev() {
                me.instances.revert(undo, &mut me.regions, &mut me.account);
            }
            (me.clock, me.tally, warp.returning) = (frame.clock, frame.tally, Some(frame.state));
            if warp.frames.len() == kept {
                break;
            }
        }
        let first = RetractionHandle(me.handle.range(me.tally.sequence + 1));
        // Numbers of messages are never used twice, so that a recording can tell them apart.
        (me.tally.sequence, me.tally.rollbacks, me.tally.cascades) = (sequence, rollbacks, cascades);
        (warp.window, warp.awaiting) = ((warp.window / 2).max(2), false);
        warp.find_holding();
        me.outbox.extend(me.retractable.take_from(first).map(Effect::Retract));
        Some(Callback::RolledBack { frames: (count - kept) as u32 })
    }
}
