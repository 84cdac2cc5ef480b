//! Applies recorded steps to a new core, and checks that it answers as the old one did.

use wasmrti_core::{Callback, FederateHandle, Federation, Turn};

use crate::Plan;
use crate::journal::Step;

/// A federation that follows a recording. No guest runs.
pub struct Repeater {
    federation: Federation,
    turn: Option<Turn>,
    enrolled: u32,
    scratch: Vec<FederateHandle>,
}

/// The new core's answer, where it differs from the recorded one.
pub type Mismatch = Box<Step>;

fn same(a: &Step, b: &Step) -> bool {
    match (a, b) {
        // The words of a refusal may improve.
        (Step::Call(a), Step::Call(b)) => {
            a.1.as_ref().map_err(|error| error.kind) == b.1.as_ref().map_err(|error| error.kind)
        }
        (Step::Took(Callback::FederateResigned { .. }), Step::Took(Callback::FederateResigned { .. })) => true,
        _ => a == b,
    }
}

impl Repeater {
    pub fn new(plan: &Plan) -> Self {
        let federation = Federation::new(plan.settings.clone(), plan.model.clone());
        Self { federation, turn: None, enrolled: 0, scratch: Vec::new() }
    }

    /// The federation as it stands. This ends the turn in progress, which does no harm after a step of the host.
    pub fn federation(&mut self) -> &mut Federation {
        self.turn.take().into_iter().for_each(|turn| self.federation.end_turn(turn));
        &mut self.federation
    }

    pub(crate) fn into_federation(mut self) -> Federation {
        self.federation();
        self.federation
    }

    /// The outer error says that the step makes no sense here.
    pub fn apply(&mut self, step: &Step) -> Result<Result<(), Mismatch>, &'static str> {
        if !step.is_act() {
            return self.host(step).map(Ok);
        }
        let turn = self.turn.as_mut().ok_or("a federate acts outside its turn")?;
        let now = match step {
            Step::Call(made) => Step::Call(Box::new((made.0.clone(), turn.call(made.0.clone())))),
            Step::Took(_) | Step::Drained => turn.next_callback().map_or(Step::Drained, Step::Took),
            Step::Rested => {
                turn.rest();
                return Ok(Ok(()));
            }
            _ => return Ok(Ok(())),
        };
        Ok(if same(&now, step) { Ok(()) } else { Err(Box::new(now)) })
    }

    fn host(&mut self, step: &Step) -> Result<(), &'static str> {
        self.federation();
        let (federation, enrolled) = (&mut self.federation, self.enrolled);
        let known =
            |handle: FederateHandle| (1..=enrolled).contains(&handle.0).then_some(handle).ok_or("it names no federate");
        match step {
            Step::Turn(handle) => self.turn = Some(federation.begin_turn(known(*handle)?)),
            Step::Enroll(seat) => {
                let handle = federation.enroll((**seat).clone()).map_err(|_| "a federate cannot be enrolled")?;
                self.enrolled = enrolled.max(handle.0);
            }
            Step::Seat(seat) => {
                federation.seat(known(seat.0)?, &seat.1, seat.2.clone()).map_err(|_| "a federate cannot be seated")?
            }
            Step::Join(join) => _ = federation.join(known(join.0)?, &join.1.federate_type, &join.1.modules),
            Step::Resign(handle, fault) => federation.resign_automatically(known(*handle)?, fault.as_deref()),
            Step::Commit => federation.commit(),
            Step::Now(now) => federation.set_clock(*now),
            Step::Horizon(horizon) => federation.set_horizon(*horizon),
            Step::Idle => _ = federation.resolve_idle(),
            _ => {}
        }
        if self.turn.is_none() {
            federation.take_ready(&mut self.scratch);
            federation.take_starters(&mut self.scratch);
            federation.take_log();
            self.scratch.clear();
        }
        Ok(())
    }
}
