//! Rounds on a real clock, in which a slow federate delays no one.
//!
//! A turn begins on the scheduler's thread. If it is still running after a tick or two it is preempted: what it has
//! done is committed with the round, and it goes on in a thread of its own, where each call is committed at once.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, SendError, Sender};
use std::time::{Duration, Instant};

use wasmrti_core::{FederateHandle, Idle, LogicalTime, TimeType};

use super::pace::{Lateness, Pacer};
use super::{Body, Phase, Runner, Scheduler};
use crate::Reason;
use crate::control::Command;
use crate::outside::Presence;
use crate::port::Grant;
use crate::sandbox::Step;

/// A first turn has longer, because its subscriptions are to catch what the others send in theirs.
const FIRST_TURN_TICKS: u32 = 1000;
const TURN_TICKS: u32 = 2;
/// A federate whose turn took longer than this begins its next few in its own thread.
const SLOW_TURN: Duration = Duration::from_micros(500);
const QUICK_TURNS_TO_RETURN: u8 = 16;

/// How often the core is told the time while a guest could be reading it.
const CLOCK_STEP: Duration = Duration::from_millis(1);
/// With wallclock federates, a bound may yet move this long after everyone has begun to wait.
const SETTLING: Duration = Duration::from_millis(5);
/// A live run that has done nothing but poll for this long has stalled.
const POLLING_NS: u64 = 60_000_000_000;

pub(crate) struct Live {
    pub rate: Option<f64>,
    /// It starts once the first round is over.
    pacer: Option<Pacer>,
    pub(super) lateness: Lateness,
    pub away: usize,
    /// When it is next to be asked whether anything has happened.
    next_look: u64,
    idle_since: Option<Instant>,
}

impl Live {
    pub fn new(rate: Option<f64>) -> Self {
        Self { rate, pacer: None, lateness: Lateness::default(), away: 0, next_look: 0, idle_since: None }
    }
}

/// What a live run knows of one federate.
#[derive(Default)]
pub(crate) struct Habits {
    /// The core named it while it was away, or, if it is outside, since it last took its callbacks.
    pub missed: bool,
    pub overruns: u64,
    granted: Option<LogicalTime>,
    /// For how many more turns it counts as slow.
    slow: u8,
    thread: Option<Sender<Box<Runner>>>,
}

impl Habits {
    /// Lets its thread end.
    pub fn retired(&self) -> Self {
        Self { overruns: self.overruns, ..Self::default() }
    }
}

/// A runner whose turn has ended in its own thread.
pub(crate) struct Returned {
    runner: Box<Runner>,
    took: Duration,
}

impl Returned {
    fn after_turn(mut runner: Box<Runner>) -> Self {
        let start = Instant::now();
        runner.run(0);
        Self { runner, took: start.elapsed() }
    }
}

impl Scheduler<'_> {
    pub(crate) fn live(&mut self) -> &mut Live {
        self.live.get_or_insert_with(|| Live::new(None))
    }

    pub(crate) fn zero(&self) -> LogicalTime {
        match self.plan.settings.time_type {
            TimeType::Float64 => LogicalTime::Real(0.0),
            TimeType::Integer64 => LogicalTime::Integer(0),
        }
    }

    pub(super) fn start_live(&mut self) {
        self.control.signals.live.store(true, Ordering::Relaxed);
        self.set_paused(self.paused);
        if self.live().rate.is_some() {
            let zero = self.zero();
            self.federation.set_horizon(Some(zero));
        }
    }

    pub(crate) fn set_pace(&mut self, rate: Option<f64>) {
        if self.live.is_none() {
            if rate.is_none() {
                return;
            }
            self.live = Some(Live::new(None));
            self.start_live();
        }
        // The time of a wallclock federate has nothing else to follow.
        if rate.is_none() && self.has_wallclocks() {
            return self.note("the run stays paced, because it has federates with `clock = \"wall\"`");
        }
        let now = self.clock.now();
        let live = self.live();
        live.rate = rate;
        live.pacer = live.pacer.zip(rate).map(|(pacer, rate)| pacer.at_rate(rate, now));
        if rate.is_none() {
            self.federation.set_horizon(None);
        }
    }

    fn has_wallclocks(&self) -> bool {
        self.plan.manifest.federate.iter().any(|federate| federate.clock == crate::manifest::Clock::Wall)
    }

    fn move_horizon(&mut self, now: u64) {
        let first_round_is_over = self.rounds > 0 || self.ready.is_empty();
        if let (Some(rate), None, true) = (self.live().rate, self.live().pacer, first_round_is_over) {
            let origin = self.federation.least_time().unwrap_or(self.zero());
            self.live().pacer = Some(Pacer::new(origin, rate, now));
        }
        if let Some(pacer) = self.live().pacer {
            self.federation.set_horizon(Some(pacer.horizon(now)));
        }
    }

    /// Takes a round if anyone is ready, and returns whether it did.
    pub(super) fn step_live_once(&mut self) -> bool {
        let now = self.clock.now();
        self.tell_time(now);
        self.move_horizon(now);
        self.collect_ready();
        if now >= self.live().next_look {
            self.live().next_look = now.saturating_add(POLLING_NS);
            if self.nothing_has_happened() && self.nothing_is_coming() {
                self.resolve_idle(Reason::Polling);
                return true;
            }
        }
        if self.ready.is_empty() {
            return false;
        }
        self.live().idle_since = None;
        self.round();
        self.federation.give_way();
        true
    }

    pub(super) fn step_live(&mut self) {
        if self.step_live_once() {
            return;
        }
        let (now, pacer) = (self.clock.now(), self.live().pacer);
        let due = |time: Option<LogicalTime>| Some(pacer?.due(time?));
        let end = due(self.plan.settings.until);
        let over = end.is_some_and(|end| end <= now);
        if self.presence == Presence::Present {
            if !self.ended && (over || self.timers.is_empty()) && self.is_still() && self.resolve_with_outsiders(over) {
                return;
            }
        } else if self.nothing_is_coming() {
            let settling =
                self.has_wallclocks() && self.live().idle_since.get_or_insert(Instant::now()).elapsed() < SETTLING;
            if self.timers.is_empty() {
                return if settling {
                    self.wait_for_command(Some(CLOCK_STEP))
                } else {
                    self.resolve_idle(Reason::Stall)
                };
            }
            // Those who poll or sleep would keep the run going for ever, so the scaled wallclock ends it.
            match over.then(|| self.federation.resolve_idle()) {
                Some(Idle::Ended) => return self.end_execution(),
                Some(Idle::Moved) => return self.commit(),
                Some(Idle::Stalled(_)) | None => {}
            }
        }
        let wakes = [due(self.federation.next_paced()), end.filter(|&end| end > now), self.next_timer()];
        let wait = wakes.into_iter().flatten().min().map(|at| Duration::from_nanos(at.saturating_sub(now)));
        let watched = self.live().away > 0 || self.has_wallclocks();
        self.wait_for_command(wait.into_iter().chain(watched.then_some(CLOCK_STEP)).min());
    }

    fn nothing_is_coming(&mut self) -> bool {
        self.presence == Presence::Absent && self.is_still()
    }

    /// Whether the core waits for no clock, and no turn is under way.
    fn is_still(&mut self) -> bool {
        let federation = &self.federation;
        let clocked = federation.next_timer().is_some() || federation.next_paced().is_some();
        !clocked && self.live().away == 0
    }

    pub(super) fn take_live_turns(&mut self, round: &[FederateHandle]) {
        let mut leaving = Vec::new();
        for &handle in round {
            let member = self.member(handle);
            let (slow, first) = (member.live.slow > 0, member.turns == 0);
            let mut runner = if slow { self.begin_with(handle, None) } else { self.begin_turn(handle) };
            if matches!(runner.body, Body::Guest(_)) {
                runner.port().desk().hub.get_or_insert_with(|| (self.hub.clone(), handle));
            }
            if !slow {
                runner.run(if first { FIRST_TURN_TICKS } else { TURN_TICKS });
                if !matches!(runner.step, Step::Preempted) {
                    self.end_turn(runner);
                    continue;
                }
                if let Some((turn, mut acts)) = self.hub.take_returned_turn() {
                    self.federation.append(handle, &mut acts);
                    self.federation.end_turn(turn);
                }
                self.member(handle).live.slow = QUICK_TURNS_TO_RETURN;
            }
            leaving.push(runner);
        }
        leaving.into_iter().for_each(|runner| self.send_away(runner));
    }

    fn send_away(&mut self, runner: Box<Runner>) {
        self.live().away += 1;
        let control = self.control;
        let member = self.member(runner.handle);
        (member.phase, member.live.missed) = (Phase::Away, false);
        let thread = member.live.thread.get_or_insert_with(|| {
            let ((sender, runners), control) = (mpsc::channel(), control.clone());
            let work = move || runners.iter().for_each(|it| control.send(Command::Returned(Returned::after_turn(it))));
            let _ = std::thread::Builder::new().name("slow federate".into()).spawn(work);
            sender
        });
        // With no thread to be had, the others must wait after all.
        if let Err(SendError(runner)) = thread.send(runner) {
            let returned = self.federation.without(|| Returned::after_turn(runner));
            control.send(Command::Returned(returned));
        }
    }

    pub(super) fn welcome_back(&mut self, Returned { runner, took }: Returned) {
        self.live().away -= 1;
        let handle = runner.handle;
        self.end_turn(runner);
        let ended = self.ended;
        let member = self.member(handle);
        member.live.slow = if took > SLOW_TURN { QUICK_TURNS_TO_RETURN } else { member.live.slow.saturating_sub(1) };
        match member.phase {
            Phase::Listening if member.live.missed || ended => self.make_ready(handle),
            Phase::Sleeping if ended => self.make_ready(handle),
            _ => {}
        }
        self.commit();
    }

    pub(super) fn note_grant(&mut self, handle: FederateHandle, grant: Grant) {
        let Some(pacer) = self.live().pacer else { return };
        let habits = &mut self.member(handle).live;
        // A time that it already had, or that the run had passed when pacing began, has no moment to keep.
        if habits.granted.replace(grant.time) == Some(grant.time) || !pacer.is_ahead(grant.time) {
            return;
        }
        let due = pacer.due(grant.time);
        let overrun = grant.asked > due;
        habits.overruns += u64::from(overrun);
        let first_overrun = overrun && habits.overruns == 1;
        self.live().lateness.add(grant.given.saturating_sub(due), overrun);
        if first_overrun {
            let (name, late) = (&self.member(handle).name, (grant.asked - due) as f64 / 1e6);
            let note = format!("{name} has overrun: it asked for time {} {late:.3} ms after its moment", grant.time);
            self.note(&note);
        }
    }
}
