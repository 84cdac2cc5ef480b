//! Gives federates their turns.
//!
//! In a round, each federate that has something to do takes one turn; then the round is committed. A live run has the
//! same rounds on a real clock, except that a turn which takes long leaves its round for a thread of its own.

mod idle;
mod live;
mod member;
mod pace;
mod replayed;
mod report;
mod round;
mod save;
pub(crate) mod ticker;
mod workers;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use wasmrti_core::FederateHandle;

use crate::control::Command;
use crate::outside::{Outsiders, Presence};
use crate::port::{Desk, Hold, Hub, Join, Moment, Port};
use crate::replay::Part;
use crate::run::SeatedAgent;
use crate::sandbox::{Guest, Step};
use crate::{Compiled, Control, Event, Options, Plan, Reason, Summary};

pub(crate) use live::Returned;
pub(crate) use member::{Body, Member, Phase, Runner};
pub(crate) use replayed::replayed_summary;
pub(crate) use save::SaveRequest;

/// How far a round moves the simulated clock while a timer is set, so that it fires though others are busy.
const ROUND_NS: u64 = 10_000;

pub struct Scheduler<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) federation: Hold<'a>,
    hub: &'a Arc<Hub>,
    control: &'a Control,
    commands: Receiver<Command>,
    events: &'a mut dyn FnMut(Event<'_>),

    /// By handle, less one.
    pub(crate) members: Vec<Member>,
    /// How many guests and agents have not ended.
    alive: usize,
    pub(crate) presence: Presence,
    pub(crate) outsiders: Outsiders,
    /// Those who take a turn in the next round.
    ready: Vec<FederateHandle>,
    scratch: Vec<FederateHandle>,
    timers: BTreeSet<(u64, FederateHandle)>,
    joins: Vec<(FederateHandle, Box<Join>)>,
    /// The round in which someone last joined again, and has yet to be told.
    rejoined: u64,
    pub(crate) wrapper: Option<crate::run::Wrapper>,
    pub(crate) saves: Vec<SaveRequest>,

    clock: Moment,
    rounds: u64,
    began: Instant,
    paused: bool,
    /// The execution has ended, and the last turns are being taken.
    pub(crate) ended: bool,
    /// Why the run is over before its time.
    reason: Option<Reason>,
    live: Option<live::Live>,
    quiet: idle::Quiet,
    workers: workers::Workers,
    /// Those whom the host's order to stop found running.
    caught_running: Vec<FederateHandle>,
}

impl<'a> Scheduler<'a> {
    pub(crate) fn new(
        plan: &'a Plan,
        options: &Options,
        hub: &'a Arc<Hub>,
        control: &'a Control,
        commands: Receiver<Command>,
        events: &'a mut dyn FnMut(Event<'_>),
    ) -> Self {
        let awaited = plan.seats.iter().any(|seat| seat.group.program.is_none());
        Self {
            plan,
            federation: Hold::new(hub),
            hub,
            control,
            commands,
            events,
            members: Vec::with_capacity(plan.seats.len()),
            alive: 0,
            presence: if awaited { Presence::Awaited } else { Presence::Absent },
            outsiders: Outsiders::default(),
            ready: Vec::new(),
            scratch: Vec::new(),
            timers: BTreeSet::new(),
            joins: Vec::new(),
            rejoined: 0,
            wrapper: None,
            saves: Vec::new(),
            clock: Moment::default(),
            rounds: 0,
            began: Instant::now(),
            paused: false,
            ended: false,
            reason: None,
            live: (options.live || awaited || plan.pace.is_some()).then(|| live::Live::new(plan.pace)),
            quiet: idle::Quiet::default(),
            workers: workers::Workers::new(plan, options.threads),
            caught_running: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn member(&mut self, handle: FederateHandle) -> &mut Member {
        &mut self.members[handle.0 as usize - 1]
    }

    pub(crate) fn add_member(&mut self, handle: FederateHandle, name: String, body: Body) {
        self.add_member_with(handle, name, body, None);
    }

    fn add_member_with(&mut self, handle: FederateHandle, name: String, body: Body, part: Option<&Part>) {
        let mut desk = Desk::new(self.plan.seed(), &name);
        desk.acts.0 = self.federation.is_watched().then(Vec::new);
        let desk =
            part.iter().flat_map(|part| &part.feed).fold(Box::new(desk) as Box<dyn Port>, |desk, feed| feed.wrap(desk));
        let desk = self.wrapper.iter().fold(desk, |desk, wrap| wrap(desk));
        let optimistic = self.plan.seats.get(handle.0 as usize - 1).is_some_and(|seat| seat.group.optimistic);
        let port = if optimistic { crate::rollback::wrap(desk, self.live.is_some()) } else { desk };
        let member = Member::new(handle, name, body, port);
        self.alive += usize::from(member.hosted);
        self.members.push(member);
    }

    /// Instantiates every guest, late joiners too, so that no round has to. With `parts`, a restore will do that.
    pub(crate) fn populate(&mut self, compiled: &Compiled, agents: Vec<SeatedAgent>, parts: &[Part]) {
        for seat in &self.plan.seats {
            let stop = &self.control.signals.stop;
            let guest = seat.group.program.map(|program| Guest::new(compiled, program, seat, stop.clone()));
            let body = guest.map_or(Body::Outside, Body::Guest);
            self.add_member_with(seat.handle, seat.name.clone(), body, parts.get(self.members.len()));
            if parts.is_empty() && !stop.load(Ordering::Relaxed) {
                self.instantiate(seat.handle);
            }
        }
        for (handle, name, agent) in agents {
            self.add_member_with(handle, name, Body::Agent(agent), parts.get(self.members.len()));
        }
    }

    fn instantiate(&mut self, handle: FederateHandle) {
        let Some(mut runner) = self.member(handle).runner.take_if(|it| matches!(it.body, Body::Guest(_))) else {
            return;
        };
        runner.run(0);
        match runner.step {
            Step::Ended(_) => self.end_turn(runner),
            _ => self.member(handle).runner = Some(runner),
        }
    }

    pub(crate) fn run(mut self) -> Summary {
        self.start();
        while self.reason.is_none() && self.goes_on() {
            if !self.saves.is_empty() {
                self.save_if_due();
            }
            if self.control.signals.attention.load(Ordering::Acquire) {
                self.obey_all();
            } else if self.paused || self.presence == Presence::Awaited {
                self.wait_for_command(None);
            } else if self.live.is_some() {
                self.step_live();
            } else {
                self.step_simulated();
            }
        }
        self.finish()
    }

    fn goes_on(&self) -> bool {
        self.alive > 0 || !self.outsiders.attached.is_empty() || (self.presence == Presence::Awaited && !self.ended)
    }

    fn start(&mut self) {
        self.began = Instant::now();
        if self.live.is_some() {
            self.start_live();
        }
        for index in 0..self.members.len() {
            let Member { handle, hosted, phase, .. } = self.members[index];
            let late = self.plan.seats.get(index).is_some_and(|seat| seat.group.policy.start_at.is_some());
            if hosted && phase == Phase::Held && self.rounds == 0 && !late && self.federation.status(handle).joined {
                self.make_ready(handle);
            }
        }
        // After a restore, the last commit is made already.
        if self.rounds == 0 {
            self.commit();
        }
        // The first round may take long, and until it ends there would be nothing to show.
        self.publish_progress(true);
    }

    #[inline]
    fn step_simulated(&mut self) {
        if self.ready.is_empty() {
            let Some(next) = self.next_timer() else { return self.resolve_idle(Reason::Stall) };
            self.clock.ns = self.clock.ns.max(next);
        } else if self.next_timer().is_some() {
            self.clock.ns = self.clock.ns.saturating_add(ROUND_NS);
        }
        self.tell_time(self.clock.ns);
        let turns = self.ready.len();
        self.round();
        self.count_turns(turns);
    }

    fn next_timer(&self) -> Option<u64> {
        self.timers.first().map(|&(at, _)| at).into_iter().chain(self.federation.next_timer()).min()
    }

    /// Readies all whose timers have run out.
    #[inline]
    fn tell_time(&mut self, now: u64) {
        let arrives = self.federation.next_timer().is_some_and(|at| at <= now);
        self.federation.set_clock(now);
        if arrives {
            self.federation.commit();
            self.collect_ready();
        }
        while let Some(&(at, handle)) = self.timers.first()
            && at <= now
        {
            self.make_ready(handle);
        }
    }

    fn obey_all(&mut self) {
        // A flood of commands must not keep the federates from their turns.
        const AT_ONCE: usize = 256;
        self.control.signals.attention.swap(false, Ordering::AcqRel);
        for _ in 0..AT_ONCE {
            let Ok(command) = self.commands.try_recv() else { return };
            self.obey(command);
        }
        if !self.paused && self.presence != Presence::Awaited && self.live.is_some() {
            self.step_live_once();
        }
        self.control.signals.attention.store(true, Ordering::Release);
    }

    fn wait_for_command(&mut self, most: Option<Duration>) {
        self.federation.send_if_stale();
        let commands = &self.commands;
        let received = self.federation.without(|| match most {
            Some(most) => commands.recv_timeout(most).ok(),
            None => commands.recv().ok(),
        });
        received.into_iter().for_each(|command| self.obey(command));
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Task(task) => task(self),
            Command::Returned(returned) => self.welcome_back(returned),
            Command::Wake => {}
        }
        self.reason = self.reason.or(self.control.signals.reason.get().copied());
        self.collect_ready();
    }

    pub(crate) fn set_paused(&mut self, paused: bool) {
        self.paused = paused;
        self.control.signals.paused.store(paused, Ordering::Relaxed);
        self.clock = Moment { ns: self.clock.now(), live: (self.live.is_some() && !paused).then(Instant::now) };
    }

    pub(crate) fn note(&mut self, text: &str) {
        (self.events)(Event::Note(&crate::printable_lines(text)));
    }
}
