//! The scaled wallclock, and how punctually it is kept.

use std::collections::{BTreeMap, VecDeque};

use wasmrti_core::LogicalTime;

use crate::Pacing;

/// scaled wallclock = origin + offset + rate × (clock − since). Every moment is worked out from these, so lateness
/// never adds up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pacer {
    /// Kept apart from `offset`, so that a large integer time stays exact.
    origin: LogicalTime,
    offset: f64,
    /// Units of logical time per second.
    rate: f64,
    since: u64,
}

impl Pacer {
    pub fn new(origin: LogicalTime, rate: f64, now: u64) -> Self {
        Self { origin, offset: 0.0, rate, since: now }
    }

    pub fn at_rate(self, rate: f64, now: u64) -> Self {
        Self { offset: self.past_origin(now), rate, since: now, ..self }
    }

    fn past_origin(self, now: u64) -> f64 {
        self.offset + self.rate * (now.saturating_sub(self.since) as f64 / 1e9)
    }

    pub fn horizon(self, now: u64) -> LogicalTime {
        match self.origin {
            LogicalTime::Real(origin) => LogicalTime::Real((origin + self.past_origin(now)).min(f64::MAX)),
            LogicalTime::Integer(origin) => LogicalTime::Integer(origin.saturating_add(self.past_origin(now) as i64)),
        }
    }

    /// How far `time` lies beyond where the scaled wallclock stood when this rate was set.
    fn ahead(self, time: LogicalTime) -> f64 {
        let past_origin = match (time, self.origin) {
            (LogicalTime::Integer(time), LogicalTime::Integer(origin)) => time.saturating_sub(origin) as f64,
            _ => time.as_f64() - self.origin.as_f64(),
        };
        past_origin - self.offset
    }

    pub fn is_ahead(self, time: LogicalTime) -> bool {
        self.ahead(time) > 0.0
    }

    /// The run's clock at the moment of `time`.
    pub fn due(self, time: LogicalTime) -> u64 {
        self.since.saturating_add((self.ahead(time) / self.rate * 1e9).ceil() as u64)
    }
}

/// How late grants were, in bounded memory.
#[derive(Default)]
pub(super) struct Lateness {
    grants: u64,
    overruns: u64,
    /// By nanoseconds, cut to their first eight bits.
    counts: BTreeMap<u64, u64>,
    most: u64,
    first: Vec<u64>,
    last: VecDeque<u64>,
}

const SAMPLE: usize = 100;

impl Lateness {
    pub fn add(&mut self, late_ns: u64, overrun: bool) {
        self.grants += 1;
        self.overruns += u64::from(overrun);
        let cut = (u64::BITS - late_ns.leading_zeros()).saturating_sub(8);
        *self.counts.entry(late_ns >> cut << cut).or_default() += 1;
        self.most = self.most.max(late_ns);
        if self.first.len() < SAMPLE {
            self.first.push(late_ns);
        } else {
            self.last.pop_front();
        }
        self.last.push_back(late_ns);
    }

    fn percentile(&self, percent: u64) -> u64 {
        let mut seen = 0;
        let reached = self.counts.iter().find(|&(_, count)| {
            seen += count;
            seen * 100 >= self.grants * percent
        });
        reached.map_or(0, |(&late, _)| late)
    }

    pub fn summary(&self) -> Pacing {
        let ms = |ns: u64| (ns / 1000) as f64 / 1e3;
        let median = |mut sample: Vec<u64>| {
            sample.sort_unstable();
            sample.get(sample.len() / 2).copied().unwrap_or(0)
        };
        Pacing {
            grants: self.grants,
            overruns: self.overruns,
            median_late_ms: ms(self.percentile(50)),
            p99_late_ms: ms(self.percentile(99)),
            max_late_ms: ms(self.most),
            first_late_ms: ms(median(self.first.clone())),
            last_late_ms: ms(median(self.last.clone().into())),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.grants == 0
    }
}

#[cfg(test)]
mod tests {
    use LogicalTime::{Integer, Real};

    use super::*;

    const SECOND: u64 = 1_000_000_000;

    #[test]
    fn a_change_of_rate_goes_on_from_where_the_clock_stood() {
        let slow = Pacer::new(Real(10.0), 2.0, 5 * SECOND);
        assert_eq!((slow.horizon(8 * SECOND), slow.due(Real(16.0))), (Real(16.0), 8 * SECOND));
        let fast = slow.at_rate(100.0, 8 * SECOND);
        assert_eq!((fast.horizon(9 * SECOND), fast.due(Real(216.0))), (Real(116.0), 10 * SECOND));
        assert!(!fast.is_ahead(Real(16.0)) && fast.is_ahead(Real(16.5)));
        assert_eq!(fast.due(Real(f64::MAX)), u64::MAX);
    }

    #[test]
    fn a_large_integer_time_is_reached_at_its_moment_and_not_before() {
        let origin = (1 << 60) + 1;
        let pacer = Pacer::new(Integer(origin), 4.0, 0);
        let due = pacer.due(Integer(origin + 1));
        assert_eq!((pacer.horizon(due - 1), pacer.horizon(due)), (Integer(origin), Integer(origin + 1)));
    }

    #[test]
    fn lateness_is_summed_up_within_one_percent() {
        let mut lateness = Lateness::default();
        (1..=1000).for_each(|ms| lateness.add(ms * 1_000_000, ms > 990));
        let pacing = lateness.summary();
        assert_eq!((pacing.grants, pacing.overruns, pacing.max_late_ms), (1000, 10, 1000.0));
        assert_eq!((pacing.first_late_ms, pacing.last_late_ms), (51.0, 951.0));
        assert!((495.0..=500.0).contains(&pacing.median_late_ms) && (980.0..=990.0).contains(&pacing.p99_late_ms));
    }
}
