//! Saves a run between two rounds, and takes one up again.

use std::task::Poll;

use wasmrti_core::{Call, Callback, Error as Refusal, ErrorKind, LogicalTime, Reply};

use super::{Body, Phase, Scheduler};
use crate::journal::End;
use crate::port::{Clock, Evoke, Fault, Port, Stream};
use crate::recording::{Recording, Resume, SavePoint, Waits};
use crate::replay::{Halt, Part, Player, Repeater};
use crate::sandbox::Step;
use crate::{Error, Status};

/// Asks a guest for its state, and lets nothing else that it does reach the run.
struct Inquiry {
    inner: Option<Box<dyn Port>>,
    asked: bool,
    state: Option<Vec<u8>>,
}

impl Port for Inquiry {
    fn inner(&mut self) -> &mut dyn Port {
        self.inner.as_deref_mut().expect("the port is taken back only after the inquiry")
    }

    fn call(&mut self, _: Call) -> Result<Result<Reply, Refusal>, Fault> {
        Ok(Err(Refusal::new(ErrorKind::SaveInProgress, "the host has asked for this federate's state")))
    }

    fn malformed(&mut self, _: &str, _: &Refusal) {}

    fn evoke(&mut self, _: &mut Evoke, batch: &mut Vec<Callback>) -> Result<Poll<()>, Fault> {
        if std::mem::replace(&mut self.asked, true) {
            return Ok(Poll::Pending);
        }
        batch.push(Callback::GiveState);
        Ok(Poll::Ready(()))
    }

    fn give_state(&mut self, state: Vec<u8>) -> Result<Result<(), Refusal>, Fault> {
        self.state = Some(state);
        Ok(Ok(()))
    }

    fn clock(&mut self, _: Clock) -> Result<u64, Fault> {
        Ok(self.desk().clock)
    }

    fn sleep(&mut self, _: u64) -> Result<Poll<()>, Fault> {
        Ok(Poll::Ready(()))
    }

    fn random(&mut self, bytes: &mut [u8]) -> Result<(), Fault> {
        self.desk().random.clone().fill(bytes);
        Ok(())
    }

    fn print(&mut self, _: Stream, _: &[u8]) {}
}

/// A wish for a save, and whom to tell how it went.
pub(crate) struct SaveRequest {
    /// `None` is as soon as it can.
    pub at: Option<LogicalTime>,
    pub done: Box<dyn FnOnce(Result<(), String>) + Send>,
}

impl Scheduler<'_> {
    #[cold]
    pub(super) fn save_if_due(&mut self) {
        // The simulated clock stands still while no timer is set, and a save must come due even then.
        let seconds = self.clock.ns.max(self.rounds.saturating_mul(super::ROUND_NS)) as f64 / 1e9;
        let due = |at: LogicalTime| self.federation.has_reached(at).unwrap_or(seconds >= at.as_f64());
        let quiet =
            || !self.ended && self.rounds > self.rejoined && self.members.iter().all(|member| member.runner.is_some());
        let Some(place) = self.saves.iter().position(|request| request.at.is_none_or(due) && quiet()) else { return };
        let request = self.saves.remove(place);
        (request.done)(self.save());
    }

    fn save(&mut self) -> Result<(), String> {
        if let Some(member) = self.members.iter().find(|member| !member.hosted) {
            return Err(format!("{} runs elsewhere, so the host cannot save it", member.name));
        }
        let members = (0..self.members.len()).map(|index| self.resume_of(index)).collect::<Result<_, _>>()?;
        self.federation.save(SavePoint { clock: self.clock.now(), members }).map_err(|error| error.to_string())
    }

    fn resume_of(&mut self, index: usize) -> Result<Resume, String> {
        // A state would skip what it has written to a mount since it started, and starting may empty its files.
        let replayed = self.plan.seats.get(index).is_some_and(|seat| {
            seat.group.optimistic || self.plan.manifest.federate[seat.group.entry].mounts.iter().any(|it| it.write)
        });
        let member = &mut self.members[index];
        let (handle, timer, turns) = (member.handle, member.timer, member.turns);
        let waits = match member.phase {
            Phase::Held => Waits::ToStart,
            Phase::Ready | Phase::Away => Waits::ForNothing,
            Phase::Listening => Waits::ForCallbacks,
            Phase::Sleeping => Waits::Asleep,
            Phase::Done(_) => Waits::Ended,
        };
        let runner = member.runner.as_mut().ok_or("a federate is in the middle of a turn")?;
        let is_guest = matches!(runner.body, Body::Guest(_));
        let desk = runner.port().desk();
        let (clock, drawn, deadline) = (desk.clock, desk.random.position(), desk.deadline);
        let mut state = None;
        if is_guest && !replayed && desk.in_evoke && desk.expectation.can_transfer() {
            desk.resumed = true;
            runner.wrap(|port| Box::new(Inquiry { inner: Some(port), asked: false, state: None }));
            runner.run(0);
            runner.wrap(|mut port| {
                let inquiry = (&mut *port as &mut dyn std::any::Any).downcast_mut::<Inquiry>();
                let inner = inquiry.and_then(|inquiry| {
                    state = inquiry.state.take();
                    inquiry.inner.take()
                });
                inner.unwrap_or(port)
            });
            if matches!(runner.step, Step::Ended(_)) {
                return Err(self.lose(index));
            }
        }
        Ok(Resume { handle, waits, timer, deadline, turns, clock, drawn, state })
    }

    /// A guest has ended while it gave its state.
    fn lose(&mut self, index: usize) -> String {
        let handle = self.members[index].handle;
        self.ready.retain(|&ready| ready != handle);
        self.timers.retain(|&(_, sleeper)| sleeper != handle);
        self.members[index].runner.take().into_iter().for_each(|runner| self.end_turn(runner));
        self.commit();
        format!("{} ended when it was asked for its state", self.members[index].name)
    }

    /// Brings the core and every guest to where the save was made.
    pub(crate) fn restore(&mut self, mut save: Recording, parts: Vec<Part>) -> Result<(), Error> {
        let file = save.name().to_owned();
        let point = save.save_point.take().filter(|point| point.members.len() == self.members.len());
        let point = point.ok_or_else(|| Error::new(&file, "it was made by a run with other federates"))?;
        self.federation.start_anew(Repeater::new(self.plan).into_federation());
        let (model, core, mut silent) =
            (self.plan.model.clone(), Some(Repeater::new(self.plan)), |_: crate::Event<'_>| {});
        let mut player = Player {
            file: file.clone(),
            model,
            members: &mut self.members,
            parts,
            core,
            current: None,
            events: &mut silent,
        };
        let halted = |halt| match halt {
            Halt::Bad(error) => error,
            Halt::Differs(difference) => Error::new(&file, format!("it cannot be restored: {difference}")),
        };
        for step in save {
            let step = step?;
            self.federation.note(|| step.clone());
            self.federation.send_if_full();
            player.play(step).map_err(halted)?;
        }
        player.close(|index| point.members[index].turns > 0).map_err(halted)?;
        let Player { parts, core, .. } = player;
        core.into_iter().for_each(|core| **self.federation = core.into_federation());
        self.clock.ns = point.clock;
        self.rounds = 1;
        for ((index, resume), part) in point.members.into_iter().enumerate().zip(parts) {
            self.resume(index, &resume, &part);
        }
        if self.plan.pace.is_none() {
            self.federation.set_horizon(None);
        }
        Ok(())
    }

    fn resume(&mut self, index: usize, resume: &Resume, part: &Part) {
        part.release();
        if resume.turns == 0 && part.recorded.is_none() {
            self.instantiate(self.members[index].handle);
        }
        let member = &mut self.members[index];
        let handle = member.handle;
        member.turns = resume.turns;
        let Some(runner) = &mut member.runner else { return };
        let desk = runner.port().desk();
        desk.random.set_position(resume.drawn);
        (desk.clock, desk.deadline, desk.resumed) = (resume.clock, resume.deadline, true);
        if let Some(end) = &part.recorded {
            runner.body = Body::Outside;
            self.alive -= 1;
            member.phase = Phase::Done(match end {
                End::Finished => Status::Finished,
                End::Stopped => Status::Stopped,
                End::Failed(why) => {
                    member.error = Some(crate::printable_lines(why).into());
                    Status::Failed
                }
            });
            return;
        }
        match resume.waits {
            Waits::ToStart | Waits::Ended => {}
            Waits::ForNothing => self.make_ready(handle),
            Waits::ForCallbacks | Waits::Asleep => {
                member.phase = if resume.waits == Waits::Asleep { Phase::Sleeping } else { Phase::Listening };
                member.timer = resume.timer;
                self.timers.extend(resume.timer.map(|at| (at, handle)));
            }
        }
    }
}
