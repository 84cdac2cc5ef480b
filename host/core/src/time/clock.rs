//! One federate's place in logical time.

use super::{Axis, NEVER, Tick};
use crate::Advance;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Regulation {
    #[default]
    Off,
    /// The next commit decides from when it regulates.
    Asked,
    /// It holds the others back already, and waits to be moved to this time.
    From(Tick),
    On,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Constraint {
    #[default]
    Off,
    Asked,
    On,
}

impl Advance {
    /// Whether no message with the granted stamp may follow the grant.
    #[inline]
    pub(crate) fn closes(self) -> bool {
        matches!(self, Self::TimeAdvanceRequest | Self::NextMessageRequest)
    }

    /// Whether a message can make the grant earlier than was asked.
    #[inline]
    pub(crate) fn stops_early(self) -> bool {
        !matches!(self, Self::TimeAdvanceRequest | Self::TimeAdvanceRequestAvailable)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub how: Advance,
    pub asked: Tick,
    /// `asked`, or the stamp of a message that was delivered for a request that stops early.
    pub target: Tick,
}

#[derive(Clone, Debug)]
pub(crate) struct Clock {
    pub time: Tick,
    pub regulation: Regulation,
    pub constraint: Constraint,
    pub request: Option<Request>,
    /// The round in which it last asked for anything.
    pub asked_in: u64,
    /// The lookahead that it wants. After a decrease, `floor` keeps the old promise.
    pub lookahead: Tick,
    /// The time and actual lookahead of the last decrease.
    pub decreased: Option<(Tick, Tick)>,
    /// The least stamp that it may send once granted. It never drops.
    pub floor: Tick,
    /// The least stamp that it may still be given.
    pub past: Tick,
    /// The least time that it may ask for after a flush.
    pub optimistic: Tick,
    /// How far a flush may move it, since a message that it was given has been retracted.
    pub undone: Tick,
    pub asynchronous: bool,
    pub wallclock: bool,
    /// A wallclock federate's time stands still from when it reads it until it waits.
    pub reading: bool,
}

impl Default for Clock {
    fn default() -> Self {
        Self {
            time: 0,
            regulation: Regulation::Off,
            constraint: Constraint::Off,
            request: None,
            asked_in: 0,
            lookahead: 0,
            decreased: None,
            floor: 0,
            past: 0,
            optimistic: 0,
            undone: NEVER,
            asynchronous: false,
            wallclock: false,
            reading: false,
        }
    }
}

impl Clock {
    #[inline]
    pub fn regulating(&self) -> bool {
        self.regulation == Regulation::On
    }

    #[inline]
    pub fn constrained(&self) -> bool {
        self.constraint == Constraint::On
    }

    /// The pending request, or the jump of a late regulator, which acts like one.
    #[inline]
    pub fn advance(&self) -> Option<Request> {
        match self.regulation {
            Regulation::From(time) if time > self.time => {
                Some(Request { how: Advance::TimeAdvanceRequestAvailable, asked: time, target: time })
            }
            _ => self.request,
        }
    }

    #[inline]
    pub fn takes_receive_order(&self) -> bool {
        !self.constrained() || self.asynchronous || self.advance().is_some()
    }

    /// Zero lookahead after a request that closes its time is one tick.
    #[inline]
    pub fn reach(&self, how: Advance) -> Tick {
        self.lookahead.max(Tick::from(how.closes()))
    }

    /// The least stamp that it may send now.
    #[inline]
    pub fn bound(&self, axis: Axis) -> Tick {
        match self.request {
            Some(request) => self.floor.max(axis.add(request.asked, self.reach(request.how))),
            None => self.floor,
        }
    }

    pub fn actual_lookahead(&self, axis: Axis) -> Tick {
        match self.decreased {
            Some((time, lookahead)) if time == self.time => lookahead,
            Some((time, lookahead)) => self.lookahead.max(axis.between(self.time, axis.add(time, lookahead))),
            None => self.lookahead,
        }
    }

    #[inline]
    pub fn move_to(&mut self, axis: Axis, time: Tick, how: Advance) {
        self.time = time;
        self.floor = self.floor.max(axis.add(time, self.reach(how)));
        self.past = self.past.max(time + Tick::from(how.closes()));
    }

    /// Moves a wallclock federate to the horizon.
    pub fn follow(&mut self, axis: Axis, horizon: Tick) {
        if self.wallclock && horizon <= axis.last() && horizon >= self.time {
            self.move_to(axis, horizon, Advance::TimeAdvanceRequest);
        }
    }
}
