//! The two types of logical time, and what a federate knows of its own.

use std::fmt::{Debug, Display};
use std::ops::{Add, Sub};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::bindings::federation_management::Execution;
use crate::bindings::types::LogicalTime;
use crate::convert::{Lift, Lower};

/// `f64` for HLAfloat64Time, or `i64` for HLAinteger64Time. An interval has the same type.
pub trait Time:
    Copy
    + PartialOrd
    + Default
    + Add<Output = Self>
    + Sub<Output = Self>
    + Debug
    + Display
    + Serialize
    + DeserializeOwned
    + Lower<Raw = LogicalTime>
    + Lift<LogicalTime>
    + 'static
{
    /// The initial time.
    const ZERO: Self;
    /// The final time.
    const FINAL: Self;

    /// The next time that the type can hold, or the final time.
    #[must_use]
    fn successor(self) -> Self;

    /// The sum as the RTI takes it: at most the final time, and later than `self` unless the interval is 0.
    #[must_use]
    fn after(self, interval: Self) -> Self;
}

impl Time for f64 {
    const ZERO: Self = 0.0;
    const FINAL: Self = f64::MAX;

    #[inline]
    fn successor(self) -> Self {
        self.next_up().min(Self::FINAL)
    }

    #[inline]
    fn after(self, interval: Self) -> Self {
        match self + interval {
            sum if sum > Self::FINAL => Self::FINAL,
            sum if sum == self && interval > 0.0 => self.successor(),
            sum => sum,
        }
    }
}

impl Time for i64 {
    const ZERO: Self = 0;
    const FINAL: Self = i64::MAX;

    #[inline]
    fn successor(self) -> Self {
        self.saturating_add(1)
    }

    #[inline]
    fn after(self, interval: Self) -> Self {
        self.saturating_add(interval)
    }
}

macro_rules! conversions {
    ($($type:ty: $case:ident),*) => {$(
        impl Lower for $type {
            type Raw = LogicalTime;
            #[inline]
            fn lower(self) -> LogicalTime {
                LogicalTime::$case(self)
            }
        }

        impl Lift<LogicalTime> for $type {
            #[inline]
            fn lift(raw: LogicalTime) -> Self {
                match raw {
                    LogicalTime::$case(time) => time,
                    _ => unreachable!("`Rti::connect` has checked the time type"),
                }
            }
        }
    )*};
}

conversions!(f64: Real, i64: Integer);

/// Whether a federate with lookahead 0 may still send at the time that it asked for.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Bound {
    Open,
    Closed,
}

/// A copy of the federate's time state, so that reading it costs no call. The host alone enforces the rules.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Clock<T> {
    pub now: T,
    pub pending: Option<(T, Bound)>,
    /// Whether `now` itself is closed to sending.
    passed: bool,
    pub lookahead: Option<T>,
    /// Differs from `lookahead` until a decrease has run its course.
    pub wanted_lookahead: Option<T>,
    pub constrained: bool,
    pub joined: bool,
}

impl<T: Time> Clock<T> {
    pub fn of(execution: &Execution) -> Self {
        let lookahead = Lift::lift(execution.lookahead);
        Self {
            now: T::lift(execution.time),
            pending: None,
            passed: false,
            lookahead,
            wanted_lookahead: lookahead,
            constrained: execution.constrained,
            joined: true,
        }
    }

    pub fn leave(&mut self) {
        *self =
            Self { pending: None, lookahead: None, wanted_lookahead: None, constrained: false, joined: false, ..*self };
    }

    #[inline]
    pub fn request(&mut self, time: T, bound: Bound) {
        self.pending = Some((time, bound));
    }

    #[inline]
    pub fn grant(&mut self, time: T) {
        let open = matches!(self.pending.take(), Some((_, Bound::Open)));
        self.passed = open || (self.passed && time == self.now);
        self.now = time;
    }

    #[inline]
    pub fn earliest(&self) -> T {
        let (base, bound) = self.pending.unwrap_or((self.now, Bound::Closed));
        match self.lookahead {
            None => self.now,
            Some(lookahead) if lookahead > T::ZERO => base.after(lookahead),
            Some(_) if bound == Bound::Open || (self.passed && base == self.now) => base.successor(),
            Some(_) => base,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clock(lookahead: i64) -> Clock<i64> {
        let lookahead = Some(lookahead);
        Clock {
            now: 0,
            pending: None,
            passed: false,
            lookahead,
            wanted_lookahead: lookahead,
            constrained: true,
            joined: true,
        }
    }

    #[test]
    fn the_earliest_stamp_follows_the_request_and_drops_back_at_an_earlier_grant() {
        let mut clock = clock(2);
        assert_eq!(clock.earliest(), 2);
        clock.request(10, Bound::Open);
        assert_eq!(clock.earliest(), 12);
        clock.grant(4);
        assert_eq!(clock.earliest(), 6);
    }

    #[test]
    fn with_no_lookahead_a_time_once_closed_stays_closed() {
        let mut clock = clock(0);
        for (time, bound, earliest) in
            [(5, Bound::Closed, 5), (5, Bound::Open, 6), (5, Bound::Closed, 6), (7, Bound::Closed, 7)]
        {
            clock.request(time, bound);
            assert_eq!(clock.earliest(), earliest);
            clock.grant(time);
            assert_eq!(clock.earliest(), earliest);
        }
    }

    #[test]
    fn sums_move_and_saturate() {
        assert_eq!(1e17.after(1.0), 1e17_f64.next_up());
        assert_eq!(f64::MAX.after(f64::MAX), f64::MAX);
        assert_eq!(i64::MAX.after(1), i64::MAX);
    }
}
