//! Logical times, and the ticks in which the core counts them.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::TimeType;
use crate::error::Result;

/// HLAfloat64Time or HLAinteger64Time, or an interval of either.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub enum LogicalTime {
    Real(f64),
    Integer(i64),
}

impl LogicalTime {
    /// For display and pacing only: a large integer time loses digits.
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Real(time) => time,
            Self::Integer(time) => time as f64,
        }
    }
}

impl fmt::Display for LogicalTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Real(time) if time != 0.0 && !(1e-9..1e18).contains(&time.abs()) => write!(f, "{time:e}"),
            Self::Real(time) => write!(f, "{time}"),
            Self::Integer(time) => write!(f, "{time}"),
        }
    }
}

/// An integer time, or the bits of a float time, which sort as the times do. The next tick is the
/// next time that can be represented, so "after t" is exactly `t + 1` and needs no epsilon.
pub(crate) type Tick = u64;

/// Later than every time: an undefined GALT, an empty queue.
pub(crate) const NEVER: Tick = u64::MAX;

/// The federation's kind of time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis(pub TimeType);

impl Axis {
    #[inline]
    pub fn last(self) -> Tick {
        match self.0 {
            TimeType::Float64 => f64::MAX.to_bits(),
            TimeType::Integer64 => i64::MAX as u64,
        }
    }

    #[inline]
    fn read(self, time: LogicalTime) -> Option<Tick> {
        match (self.0, time) {
            (TimeType::Float64, LogicalTime::Real(time)) if time >= 0.0 => Some(time.abs().to_bits().min(self.last())),
            (TimeType::Integer64, LogicalTime::Integer(time)) => u64::try_from(time).ok(),
            _ => None,
        }
    }

    #[cold]
    fn fault(self, time: LogicalTime) -> &'static str {
        match (self.0, time) {
            (TimeType::Float64, LogicalTime::Integer(_)) => "is an integer, but the federation uses HLAfloat64Time",
            (TimeType::Integer64, LogicalTime::Real(_)) => "is a float, but the federation uses HLAinteger64Time",
            (_, LogicalTime::Real(time)) if time.is_nan() => "is not a number",
            _ => "is negative",
        }
    }

    /// Infinity counts as the final time.
    #[inline]
    pub fn tick(self, time: LogicalTime) -> Result<Tick> {
        self.read(time).ok_or_else(|| error!(InvalidLogicalTime, "time {time} {}", self.fault(time)))
    }

    pub fn lookahead(self, interval: LogicalTime) -> Result<Tick> {
        self.read(interval).ok_or_else(|| error!(InvalidLookahead, "lookahead {interval} {}", self.fault(interval)))
    }

    #[inline]
    pub fn time(self, tick: Tick) -> LogicalTime {
        let tick = tick.min(self.last());
        match self.0 {
            TimeType::Float64 => LogicalTime::Real(f64::from_bits(tick)),
            TimeType::Integer64 => LogicalTime::Integer(tick as i64),
        }
    }

    pub fn defined(self, tick: Tick) -> Option<LogicalTime> {
        (tick != NEVER).then(|| self.time(tick))
    }

    /// A non-zero interval always moves the time. A sum that overflows lies just past the final time,
    /// so that federates which all ask for the final time can be granted it.
    #[inline]
    pub fn add(self, time: Tick, interval: Tick) -> Tick {
        let last = self.last();
        if time > last {
            return time;
        }
        let sum = match self.0 {
            TimeType::Float64 if interval > 1 => {
                (f64::from_bits(time) + f64::from_bits(interval)).to_bits().max(time + 1)
            }
            _ => time.saturating_add(interval),
        };
        sum.min(last + 1)
    }

    pub fn between(self, earlier: Tick, later: Tick) -> Tick {
        let later = later.min(self.last());
        match self.0 {
            TimeType::Float64 => (f64::from_bits(later) - f64::from_bits(earlier)).max(0.0).to_bits(),
            TimeType::Integer64 => later.saturating_sub(earlier),
        }
    }

    /// The least time from `from` on that `interval` carries to `bound`. The plain difference goes before a lesser
    /// float whose sum only rounds up to the bound.
    pub fn least_reaching(self, from: Tick, interval: Tick, bound: Tick) -> Tick {
        let plain = self.between(interval, bound).max(from);
        if self.add(plain, interval) >= bound && self.add(from, interval) < bound {
            return plain;
        }
        let (mut low, mut high) = (from, bound.min(self.last()).max(from));
        while low < high {
            let middle = low + (high - low) / 2;
            if self.add(middle, interval) >= bound {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        low
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FLOAT: Axis = Axis(TimeType::Float64);
    const INTEGER: Axis = Axis(TimeType::Integer64);

    #[test]
    fn sums_move_and_saturate() {
        let large = 1e30_f64.to_bits();
        assert_eq!(FLOAT.add(large, 1.0_f64.to_bits()), large + 1);
        assert_eq!(FLOAT.add(large, 0), large);
        assert_eq!(FLOAT.add(FLOAT.last(), FLOAT.last()), FLOAT.last() + 1);
        assert_eq!(INTEGER.add((1 << 53) + 1, 2), (1 << 53) + 3);
        assert_eq!(INTEGER.time(INTEGER.add(INTEGER.last(), 7)), LogicalTime::Integer(i64::MAX));
    }

    #[test]
    fn only_times_of_the_federations_kind_are_read() {
        use LogicalTime::{Integer, Real};
        assert_eq!(FLOAT.tick(Real(-0.0)), Ok(0));
        assert_eq!(FLOAT.tick(Real(f64::INFINITY)), Ok(FLOAT.last()));
        for (axis, time) in [(FLOAT, Real(f64::NAN)), (FLOAT, Real(-1.0)), (FLOAT, Integer(1)), (INTEGER, Real(1.0))] {
            assert!(axis.tick(time).is_err(), "{time}");
        }
        assert!(INTEGER.lookahead(Integer(-1)).is_err());
    }
}
