//! What happens when nobody can move, or when all that anyone does is poll.

use std::hash::{DefaultHasher, Hash, Hasher};

use wasmrti_core::Idle;

use super::{Phase, Scheduler};
use crate::Reason;

/// A stretch of a simulated run is this many turns, or this many for each federate if that is more.
const STRETCH_TURNS: usize = 100_000;
const STRETCH_TURNS_EACH: usize = 1_000;
/// One who sleeps for long may yet act, so each must have woken this often to no effect.
const IDLE_WAKINGS: u64 = 3;

/// Looks now and then at whether anything has happened.
#[derive(Default)]
pub(super) struct Quiet {
    turns: usize,
    fingerprint: Option<u64>,
    /// How many turns each member had taken when the fingerprint last changed.
    turns_then: Vec<u64>,
}

impl Scheduler<'_> {
    #[cold]
    pub(super) fn resolve_idle(&mut self, reason: Reason) {
        match self.federation.resolve_idle() {
            Idle::Moved => self.commit(),
            Idle::Ended => self.end_execution(),
            Idle::Stalled(_) => self.reason = Some(reason),
        }
    }

    /// Gives everyone who has started a last turn.
    pub(crate) fn end_execution(&mut self) {
        self.ended = true;
        for index in 0..self.members.len() {
            let member = &mut self.members[index];
            let handle = member.handle;
            match member.phase {
                _ if !member.hosted => member.waker.iter().for_each(std::task::Waker::wake_by_ref),
                Phase::Listening | Phase::Sleeping => self.make_ready(handle),
                Phase::Held => self.stop_member(handle),
                Phase::Ready | Phase::Away | Phase::Done(_) => {}
            }
        }
    }

    #[inline]
    pub(super) fn count_turns(&mut self, turns: usize) {
        self.quiet.turns += turns;
        if self.quiet.turns >= STRETCH_TURNS.max(self.alive * STRETCH_TURNS_EACH) {
            self.quiet.turns = 0;
            if self.nothing_has_happened() {
                self.resolve_idle(Reason::Polling);
            }
        }
    }

    /// Whether no message, callback or time has moved since the last look, though all who have a timer have woken.
    #[cold]
    pub(super) fn nothing_has_happened(&mut self) -> bool {
        let mut hasher = DefaultHasher::new();
        (self.federation.progress(), self.alive).hash(&mut hasher);
        for member in &self.members {
            self.federation.status(member.handle).time.to_string().hash(&mut hasher);
        }
        let fingerprint = Some(hasher.finish());
        if std::mem::replace(&mut self.quiet.fingerprint, fingerprint) != fingerprint {
            self.quiet.turns_then = self.members.iter().map(|member| member.turns).collect();
            return false;
        }
        let mut timed = self.members.iter().zip(&self.quiet.turns_then).filter(|(member, _)| member.timer.is_some());
        self.federation.next_timer().is_none() && timed.all(|(member, then)| member.turns - then >= IDLE_WAKINGS)
    }
}
