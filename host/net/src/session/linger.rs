//! Decides when an answer waits a moment for a callback, so that the two leave in one write. No I/O.
//!
//! A federate that reacts to a callback with a call mostly waits for the next callback. An answer sent alone costs both
//! sides a system call, and wakes the federate for nothing.

use std::time::Duration;

use tokio::time::Instant;

const LONGEST: Duration = Duration::from_micros(200);
/// A federate for which waiting never pays has one in this many of its answers delayed.
const MOST_SKIPS: u32 = 255;

#[derive(Default)]
pub(super) struct Linger {
    until: Option<Instant>,
    /// It has been sent a callback since its last call.
    reacting: bool,
    /// How many chances to wait are passed over after one that was in vain, and how many of those are left.
    penalty: u32,
    skips: u32,
}

impl Linger {
    /// Notes whether answers and callbacks have been queued since the last time.
    pub fn note(&mut self, now: Instant, answered: bool, told: bool) {
        if told {
            self.penalty /= if self.until.take().is_some() { 2 } else { 1 };
            self.reacting = true;
        } else if self.until.take_if(|until| *until <= now).is_some() {
            self.skips = self.penalty;
            self.penalty = (2 * self.penalty + 1).min(MOST_SKIPS);
        } else if answered && std::mem::take(&mut self.reacting) {
            self.until = (self.skips == 0).then(|| now + LONGEST);
            self.skips = self.skips.saturating_sub(1);
        }
    }

    /// Until when nothing is to be written.
    pub fn until(&self) -> Option<Instant> {
        self.until
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A callback, and a call that reacts to it. Returns whether the answer waits.
    fn reacts(linger: &mut Linger, now: Instant) -> bool {
        linger.note(now, false, true);
        assert_eq!(linger.until(), None);
        linger.note(now, true, false);
        linger.until().is_some()
    }

    #[test]
    fn only_the_answer_to_a_reaction_waits_and_more_calls_do_not_prolong_that() {
        let (mut linger, now) = (Linger::default(), Instant::now());
        linger.note(now, true, false);
        assert_eq!(linger.until(), None);
        assert!((0..10).all(|_| reacts(&mut linger, now)));
        linger.note(now + LONGEST / 2, true, false);
        assert_eq!(linger.until(), Some(now + LONGEST));
        for _ in 0..2 {
            linger.note(now + LONGEST, true, false);
            assert_eq!(linger.until(), None);
        }
    }

    #[test]
    fn waiting_in_vain_becomes_rare() {
        let (mut linger, now) = (Linger::default(), Instant::now());
        let mut in_vain = |_: &u32| {
            let waits = reacts(&mut linger, now);
            linger.note(now + LONGEST, false, false);
            waits
        };
        assert_eq!((0..800).filter(&mut in_vain).collect::<Vec<_>>(), [0, 1, 3, 7, 15, 31, 63, 127, 255, 511, 767]);
    }
}
