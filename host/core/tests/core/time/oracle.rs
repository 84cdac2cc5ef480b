//! The rules of time management, restated as plainly as they can be. It shares nothing with the core.

use std::collections::VecDeque;

use wasmrti_core::Advance::{self, *};

pub const NEVER: f64 = f64::INFINITY;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Regulation {
    #[default]
    Off,
    Asked,
    /// It counts for the others, and is to be told this time.
    From(f64),
    On,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Constraint {
    #[default]
    Off,
    Asked,
    On,
}

#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub how: Advance,
    pub time: f64,
    /// The least stamp that has been delivered for it.
    pub first: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Federate {
    pub joined: bool,
    pub subscribes: [bool; 2],
    pub time: f64,
    pub regulation: Regulation,
    pub constraint: Constraint,
    pub asynchronous: bool,
    pub request: Option<Request>,
    pub asked_this_round: bool,
    pub lookahead: f64,
    /// The least stamp that it may send once granted.
    pub floor: f64,
    /// The least stamp that may be sent to it, and the least that it may be given.
    pub past: f64,
    pub passed: f64,
    pub optimistic: f64,
    /// Its GALT when a message that it had flushed was retracted.
    pub undone: Option<f64>,
    /// As of the last commit.
    pub galt: f64,
    /// Each message's stamp and number.
    pub stamped: Vec<(f64, usize)>,
    pub unordered: VecDeque<usize>,
    pub retractions: VecDeque<usize>,
    pub received: Vec<usize>,
    pub flushed: Vec<usize>,
    pub last_in_order: Option<usize>,
    /// Messages that whatever it sends with the same stamp must follow.
    pub causes: Vec<usize>,
    pub retractable: Vec<usize>,
}

/// Integer times are small here, so a float holds them too.
#[derive(Clone, Copy)]
pub struct Rules {
    pub float: bool,
    pub network: bool,
}

pub fn closes(how: Advance) -> bool {
    matches!(how, TimeAdvanceRequest | NextMessageRequest)
}

pub fn stops_early(how: Advance) -> bool {
    !matches!(how, TimeAdvanceRequest | TimeAdvanceRequestAvailable)
}

impl Federate {
    pub fn head(&self) -> f64 {
        self.stamped.iter().map(|queued| queued.0).fold(NEVER, f64::min)
    }

    /// The request, or a late regulator's jump.
    pub fn advance(&self) -> Option<Request> {
        match self.regulation {
            Regulation::From(time) if time > self.time && self.constraint != Constraint::Asked => {
                Some(Request { how: TimeAdvanceRequestAvailable, time, first: NEVER })
            }
            _ => self.request,
        }
    }

    pub fn takes_unordered(&self) -> bool {
        self.constraint != Constraint::On || self.asynchronous || self.advance().is_some()
    }

    /// The time that it would be granted if nothing more were sent.
    pub fn goal(&self, request: Request) -> f64 {
        let undone = self.undone.filter(|_| request.how == FlushQueueRequest).unwrap_or(NEVER);
        match stops_early(request.how) && self.constraint == Constraint::On {
            true => request.time.min(request.first).min(self.head()).min(undone),
            false => request.time,
        }
    }
}

impl Rules {
    pub fn after(self, time: f64) -> f64 {
        if self.float { time.next_up() } else { time + 1.0 }
    }

    /// The least stamp that may be sent from `time`.
    pub fn reach(self, time: f64, lookahead: f64, closed: bool) -> f64 {
        if lookahead > 0.0 || closed { (time + lookahead).max(self.after(time)) } else { time }
    }

    pub fn bound(self, it: &Federate) -> f64 {
        it.request.map_or(it.floor, |request| it.floor.max(self.reach(request.time, it.lookahead, closes(request.how))))
    }

    /// Lowers every regulator's promise until none changes.
    pub fn solve(self, all: &mut [Federate]) {
        all.iter_mut().for_each(|it| it.galt = NEVER);
        loop {
            let promise = |it: &Federate| match (it.regulation, it.request) {
                (Regulation::Off | Regulation::Asked, _) => NEVER,
                (_, Some(request)) if stops_early(request.how) && it.constraint == Constraint::On => {
                    it.floor.max(self.reach(it.goal(request).min(it.galt), it.lookahead, closes(request.how)))
                }
                _ => self.bound(it),
            };
            let promises: Vec<f64> = all.iter().map(promise).collect();
            let mut changed = false;
            for (own, it) in all.iter_mut().enumerate() {
                let galt = (0..promises.len())
                    .filter(|&other| other != own)
                    .map(|other| promises[other])
                    .fold(NEVER, f64::min);
                changed |= std::mem::replace(&mut it.galt, galt) != galt;
            }
            if !changed {
                return;
            }
        }
    }

    /// Whether the head of its queue may be delivered.
    pub fn may_deliver(self, it: &Federate, horizon: f64) -> bool {
        let Some(request) = it.advance().filter(|_| it.head() < NEVER) else { return false };
        let (head, goal) = (it.head(), it.goal(request));
        let safe = head < it.galt || head == it.galt && head == goal && !closes(request.how);
        request.how == FlushQueueRequest || head <= goal && head <= horizon && safe
    }

    /// The time that it may be granted now.
    pub fn may_grant(self, it: &Federate, horizon: f64) -> Option<f64> {
        let request = it.advance()?;
        let goal = it.goal(request);
        let time = match request.how {
            _ if it.constraint != Constraint::On => Some(goal),
            // A flush does not wait for messages in transit, but they count as queued.
            FlushQueueRequest => (it.stamped.is_empty() || self.network).then(|| goal.min(it.galt).max(it.time)),
            how => (it.head() > goal && if closes(how) { goal < it.galt } else { goal <= it.galt }).then_some(goal),
        };
        time.filter(|&time| time <= horizon)
    }

    pub fn has_callback(self, it: &Federate, horizon: f64) -> bool {
        !it.retractions.is_empty()
            || !it.unordered.is_empty() && it.takes_unordered()
            || it.regulation == Regulation::From(it.time)
            || it.constraint == Constraint::Asked && it.time <= it.galt
            || self.may_deliver(it, horizon)
            || self.may_grant(it, horizon).is_some()
    }
}
