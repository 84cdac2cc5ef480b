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
const SAMPLE_EVERY: u64 = 64;
/// With `--threads`, this many rounds use them whatever they cost, so that comparing two counts shows something.
const SHOWN_ROUNDS: u32 = 64;
const MOST_THREADS: usize = 256;

pub(super) struct Workers {
    threads: usize,
    pool: Option<ThreadPool>,
    rounds_to_show: u32,
    rounds: u64,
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
            return (sample || self.rounds < SAMPLE_EVERY).then_some(false);
        }
        Some((spread < alone * 0.9) != sample)
    }

    fn measured(&mut self, spread: bool, turn_ns: f64) {
        // Noise only ever adds time, so a low reading is believed at once and a high one by degrees.
        let estimate = &mut self.turn_ns[usize::from(spread)];
        *estimate =
            if *estimate == 0.0 { turn_ns } else { turn_ns.min(*estimate * 2.0).min((*estimate + turn_ns) / 2.0) };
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
            self.workers.measured(spread, start.elapsed().as_nanos() as f64 / round.len() as f64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of 1,000 rounds of eight turns are spread, given what a turn costs each way.
    fn spread_rounds(workers: &mut Workers, alone: f64, spread: f64) -> usize {
        let mut round = || {
            let choice = workers.choose(8);
            choice.inspect(|&choice| workers.measured(choice, if choice { spread } else { alone })) == Some(true)
        };
        (0..1000).filter(|_| round()).count()
    }

    #[test]
    fn threads_are_used_while_they_pay() {
        let mut workers = Workers { threads: 2, pool: None, rounds_to_show: 0, rounds: 0, turn_ns: [0.0; 2] };
        assert_eq!(spread_rounds(&mut workers, 500.0, 5e3), 0);
        assert!(spread_rounds(&mut workers, 1e6, 5e5) > 500);
        assert!(spread_rounds(&mut workers, 1e6, 5e5) > 980);
        assert!(spread_rounds(&mut workers, 1e6, 2e6) < 30);
        assert!(spread_rounds(&mut workers, 500.0, 5e3) < 70);
    }
}
