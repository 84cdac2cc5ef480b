//! One round: the turns, and then the commit.

use std::mem::{replace, take};

use wasmrti_core::FederateHandle;

use super::{Body, Phase, Runner, Scheduler};
use crate::manifest::OnFailure;
use crate::port::{Fault, Lines, Wait};
use crate::sandbox::Step;
use crate::{Event, Reason, Status, printable, printable_lines};

/// `evoke` answers without ending the turn while it has something to give, up to this often.
const BATCHES_PER_TURN: u32 = 64;

/// A wait of more than ten years has no timer, so that the clock cannot be run out.
const LONGEST_TIMER_NS: u64 = 10 * 365 * 24 * 3600 * 1_000_000_000;

impl Scheduler<'_> {
    #[inline]
    pub(super) fn round(&mut self) {
        let mut round = replace(&mut self.ready, take(&mut self.scratch));
        if !round.is_sorted() {
            round.sort_unstable();
        }
        if self.live.is_some() {
            self.take_live_turns(&round);
        } else {
            self.take_turns(&round);
        }
        self.rounds += 1;
        round.clear();
        self.scratch = round;
        self.commit();
    }

    #[inline]
    pub(super) fn make_ready(&mut self, handle: FederateHandle) {
        let member = self.member(handle);
        member.phase = Phase::Ready;
        if let Some(at) = member.timer.take() {
            self.timers.remove(&(at, handle));
        }
        self.ready.push(handle);
    }

    #[inline]
    pub(crate) fn begin_turn(&mut self, handle: FederateHandle) -> Box<Runner> {
        let turn = self.federation.begin_turn(handle);
        self.begin_with(handle, Some(turn))
    }

    #[inline]
    pub(super) fn begin_with(&mut self, handle: FederateHandle, turn: Option<wasmrti_core::Turn>) -> Box<Runner> {
        let (clock, ended) = (self.clock, self.ended);
        let member = self.member(handle);
        // All subscribe in their first turns before anyone is given anything.
        let batches = if member.turns == 0 && member.hosted { 0 } else { BATCHES_PER_TURN };
        member.turns += 1;
        let mut runner = member.runner.take().expect("a federate has one turn at a time");
        let desk = runner.port().desk();
        desk.begin(turn, clock, batches);
        desk.ended = ended;
        runner
    }

    #[inline]
    pub(crate) fn end_turn(&mut self, mut runner: Box<Runner>) {
        let handle = runner.handle;
        let end = match replace(&mut runner.step, Step::Waiting) {
            Step::Ended(end) => Some(end),
            _ => None,
        };
        let port = runner.port();
        port.end_turn(end.as_ref());
        let desk = port.desk();
        self.federation.append(handle, &mut desk.acts);
        if let Some(turn) = desk.turn.take() {
            self.federation.end_turn(turn);
        }
        if !desk.lines.is_empty() {
            self.print(handle, &mut desk.lines);
        }
        if let Some(grant) = desk.grant.take() {
            self.note_grant(handle, grant);
        }
        let wait = replace(&mut desk.wait, Wait::Round);
        match end {
            Some(end) => {
                runner.body = Body::Outside;
                self.retire(handle, end);
            }
            None if self.member(handle).hosted => self.schedule(handle, wait),
            None => {}
        }
        self.member(handle).runner = Some(runner);
    }

    #[inline]
    fn schedule(&mut self, handle: FederateHandle, wait: Wait) {
        let (phase, timer) = match wait {
            Wait::Round => return self.make_ready(handle),
            Wait::Join(join) => return self.joins.push((handle, join)),
            Wait::Callback { deadline } => (Phase::Listening, deadline),
            Wait::Sleep { until } => (Phase::Sleeping, Some(until)),
        };
        let timer = timer.filter(|at| at.saturating_sub(self.clock.ns) <= LONGEST_TIMER_NS);
        if let Some(at) = timer {
            self.timers.insert((at, handle));
        }
        let member = self.member(handle);
        (member.phase, member.timer) = (phase, timer);
    }

    #[cold]
    fn print(&mut self, handle: FederateHandle, lines: &mut Lines) {
        let federate = &self.members[handle.0 as usize - 1].name;
        lines.drain(|stream, line| {
            (self.events)(Event::Line { federate, stream, text: &printable(&String::from_utf8_lossy(line)) });
        });
    }

    #[cold]
    fn retire(&mut self, handle: FederateHandle, end: Result<(), Fault>) {
        let member = &mut self.members[handle.0 as usize - 1];
        self.alive -= usize::from(member.hosted);
        member.live = member.live.retired();
        match end {
            Ok(()) => {
                member.phase = Phase::Done(Status::Finished);
                self.federation.resign_automatically(handle, None);
            }
            // It stays joined, so that the stall report can tell what it was waiting for.
            Err(Fault::Stopped) => {
                let running = matches!(member.phase, Phase::Ready | Phase::Away) && self.reason.is_none();
                member.phase = Phase::Done(Status::Stopped);
                if running && self.control.signals.reason.get().is_some() {
                    self.caught_running.push(handle);
                } else if running {
                    let note = format!("{} was stopped, because it went on waiting after execution-ended", member.name);
                    self.note(&note);
                }
            }
            Err(Fault::Failed(error)) => {
                let error = printable_lines(&error);
                member.phase = Phase::Done(Status::Failed);
                (self.events)(Event::Failed { federate: &member.name, error: &error });
                // Others can learn the reason through the MOM, but not what the federate printed.
                self.federation.resign_automatically(handle, error.lines().next());
                member.error = Some(error.into());
                if self.plan.manifest.federation.on_failure == OnFailure::Stop {
                    self.reason = self.reason.or(Some(Reason::OnFailure));
                }
            }
        }
    }

    #[inline]
    pub(crate) fn commit(&mut self) {
        self.federation.commit();
        if !self.joins.is_empty() {
            self.join_again();
        }
        for report in self.federation.take_log() {
            self.note(&report);
        }
        self.collect_ready();
    }

    #[cold]
    fn join_again(&mut self) {
        self.rejoined = self.rounds;
        for (handle, join) in take(&mut self.joins) {
            let joined = self.federation.join(handle, &join.federate_type, &join.modules);
            if let Some(runner) = &mut self.member(handle).runner {
                runner.port().desk().joined = Some(joined.map(|()| handle));
            }
            self.make_ready(handle);
        }
    }

    /// Readies those whom the core has something for, if they are waiting for it.
    #[inline]
    pub(super) fn collect_ready(&mut self) {
        let mut named = take(&mut self.scratch);
        self.federation.take_starters(&mut named);
        for handle in named.drain(..) {
            if self.member(handle).phase == Phase::Held {
                self.make_ready(handle);
            }
        }
        self.federation.take_ready(&mut named);
        for handle in named.drain(..) {
            let Some(member) = self.members.get_mut((handle.0 as usize).wrapping_sub(1)) else { continue };
            match member.phase {
                _ if !member.hosted => {
                    member.live.missed = true;
                    member.waker.iter().for_each(std::task::Waker::wake_by_ref);
                }
                Phase::Listening => self.make_ready(handle),
                Phase::Away => member.live.missed = true,
                _ => {}
            }
        }
        self.scratch = named;
    }
}
