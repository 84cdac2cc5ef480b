//! Takes a round's turns on this thread or on several, whichever has been measured to be quicker.
//!
//! No federate can tell the difference: turns see only the federation as the round began.

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};
use wasmrti_core::FederateHandle;

use super::{Runner, Scheduler};
use crate::Plan;

/// A round that takes less than this on one thread cannot pay for waking another.
const LEAST_ROUND_NS: f64 = 100_000.0;
/// How often a round is timed while rounds are light, and how often the slower way is tried again while they are not.
/// It is a prime, so that it does not fall in step with a model's own period.
const SAMPLE_EVERY: u64 = 61;
/// After a heavy round, this many more are timed.
const FOLLOW_UP: u64 = 4;
/// With `--threads`, this many rounds use them whatever they cost, so that comparing two counts shows something.
const SHOWN_ROUNDS: u32 = 64;
const MOST_THREADS: usize = 256;

pub(super) struct Workers {
    threads: usize,
    pool: Option<ThreadPool>,
    rounds_to_show: u32,
    rounds: u64,
    /// Every round up to this one is timed.
    timed_until: u64,
    /// The real time per turn on one thread, and on several.
    turn_ns: [f64; 2],
}

impl Workers {
    pub fn new(plan: &Plan, asked: Option<NonZeroUsize>) -> Self {
        let mounting = || plan.seats.iter().map(|seat| &seat.group.mounts).filter(|mounts| !mounts.is_empty());
        // Through a folder that one writes and another reads, they could see each other's timing.
        let share_files = mounting().nth(1).is_some() && mounting().flatten().any(|mount| mount.write);
        let threads = asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
        Self {
            threads: if share_files { 1 } else { threads.min(plan.seats.len()).min(MOST_THREADS) },
            pool: None,
            rounds_to_show: asked.map_or(0, |_| SHOWN_ROUNDS),
            rounds: 0,
            timed_until: SAMPLE_EVERY,
            turn_ns: [0.0; 2],
        }
    }

    /// Whether to spread this round, or `None` to keep it here and not even time it.
    #[inline]
    fn choose(&mut self, turns: usize) -> Option<bool> {
        if turns < 2 || self.threads < 2 {
            return None;
        }
        if self.rounds_to_show > 0 {
            self.rounds_to_show -= 1;
            return Some(true);
        }
        self.rounds += 1;
        let ([alone, spread], sample) = (self.turn_ns, self.rounds.is_multiple_of(SAMPLE_EVERY));
        if alone * (turns as f64) < LEAST_ROUND_NS {
            return (sample || self.rounds <= self.timed_until).then_some(false);
        }
        Some((spread < alone * 0.9) != sample)
    }

    fn measured(&mut self, spread: bool, turns: usize, round_ns: f64) {
        if round_ns >= LEAST_ROUND_NS {
            self.timed_until = self.timed_until.max(self.rounds + FOLLOW_UP);
        }
        // A moving mean, in which a round that the kernel interrupted counts for little.
        let (estimate, turn_ns) = (&mut self.turn_ns[usize::from(spread)], round_ns / turns as f64);
        *estimate = if *estimate == 0.0 { turn_ns } else { *estimate * 0.75 + turn_ns.min(*estimate * 8.0) * 0.25 };
    }

    fn spread(&mut self, runners: &mut [Box<Runner>]) {
        if self.pool.is_none() {
            let builder = ThreadPoolBuilder::new().num_threads(self.threads - 1);
            self.pool = builder.thread_name(|_| "worker".into()).build().ok();
        }
        let Some(pool) = &self.pool else {
            self.threads = 1;
            return runners.iter_mut().for_each(|runner| runner.run(0));
        };
        let helpers = self.threads.min(runners.len()) - 1;
        let share = runners.len().div_ceil(self.threads * 16);
        let shares = Mutex::new(runners.chunks_mut(share));
        let next = || shares.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || std::iter::from_fn(next).flatten().for_each(|runner| runner.run(0));
        pool.in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| work()));
            work();
        });
    }
}

impl Scheduler<'_> {
    #[inline]
    pub(super) fn take_turns(&mut self, round: &[FederateHandle]) {
        let choice = self.workers.choose(round.len()).map(|spread| (spread, Instant::now()));
        if let Some((true, _)) = choice {
            let mut runners: Vec<_> = round.iter().map(|&handle| self.begin_turn(handle)).collect();
            self.workers.spread(&mut runners);
            runners.into_iter().for_each(|runner| self.end_turn(runner));
        } else {
            for &handle in round {
                let mut runner = self.begin_turn(handle);
                runner.run(0);
                self.end_turn(runner);
            }
        }
        if let Some((spread, start)) = choice {
            self.workers.measured(spread, round.len(), start.elapsed().as_nanos() as f64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of 1,000 rounds of eight turns are spread. `alone` gives each round's cost on one thread.
    fn spread_rounds(workers: &mut Workers, speed_up: f64, alone: impl Fn(u32) -> f64) -> usize {
        const WAKING_NS: f64 = 40e3;
        let mut is_spread = |round| {
            let cost = |spread| if spread { alone(round) / speed_up + WAKING_NS } else { alone(round) };
            workers.choose(8).inspect(|&spread| workers.measured(spread, 8, cost(spread))) == Some(true)
        };
        (0..1000).filter(|&round| is_spread(round)).count()
    }

    fn workers() -> Workers {
        Workers { threads: 2, pool: None, rounds_to_show: 0, rounds: 0, timed_until: SAMPLE_EVERY, turn_ns: [0.0; 2] }
    }

    #[test]
    fn threads_are_used_while_they_pay() {
        let workers = &mut workers();
        assert_eq!(spread_rounds(workers, 2.0, |_| 4e3), 0);
        assert_eq!(spread_rounds(workers, 2.0, |round| if round % 50 == 7 { 1e7 } else { 4e3 }), 0);
        assert!(spread_rounds(workers, 2.0, |_| 8e6) > 900);
        assert!(spread_rounds(workers, 2.0, |_| 8e6) > 980);
        assert!(spread_rounds(workers, 0.5, |_| 8e6) < 30);
        assert!(spread_rounds(workers, 2.0, |_| 4e3) < 100);
    }

    #[test]
    fn light_rounds_between_heavy_ones_do_not_hide_them() {
        assert!(spread_rounds(&mut workers(), 2.0, |round| if round % 2 == 1 { 8e6 } else { 4e3 }) > 800);
    }
}
