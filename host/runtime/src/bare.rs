//! The bare boundary, for benchmarks: the same guests make the same calls, and the host does nothing for them.
//!
//! The federation is run once to learn what each guest is told. Then the guests run again with no core behind them.
//! Their arguments are still lifted, their batches lowered, and their fibers switched wherever they had to wait.

use std::sync::Arc;
use std::task::Poll;
use std::time::Instant;
use std::vec::IntoIter;

use wasmrti_core::{Call, Callback, Error as Refusal, Reply, RetractionHandle};

use crate::journal::{Sink, Step};
use crate::port::{Desk, Evoke, Fault, Port};
use crate::sandbox::{Guest, Step as Turn};
use crate::scheduler::ticker;
use crate::{Compiled, Control, Error, Options, Plan, Run, Summary};

/// What one guest was told.
#[derive(Default)]
struct Told {
    replies: Vec<Result<Reply, Refusal>>,
    callbacks: Vec<Callback>,
    /// Where each batch ends, and whether the guest had to wait for it.
    batches: Vec<(usize, bool)>,
    waited: bool,
}

/// The calls that a workload repeats need no recorded reply.
fn constant_reply(call: &Call) -> Option<Reply> {
    match call {
        Call::Advance { .. } => Some(Reply::Done),
        Call::UpdateAttributeValues { at, .. } | Call::SendInteraction { at, .. } => {
            Some(Reply::Retraction(at.map(|_| RetractionHandle(1))))
        }
        _ => None,
    }
}

struct Listener(Vec<Told>, usize);

impl Sink for Listener {
    fn step(&mut self, step: &Step) {
        if let Step::Turn(federate) = step {
            self.1 = federate.0 as usize - 1;
        }
        let Some(told) = self.0.get_mut(self.1) else { return };
        match step {
            Step::Turn(_) => told.waited = true,
            Step::Call(made) if constant_reply(&made.0).is_none() => told.replies.push(made.1.clone()),
            Step::Took(callback) => told.callbacks.push(callback.clone()),
            Step::Evoked | Step::Ending => {
                told.callbacks.extend(matches!(step, Step::Ending).then_some(Callback::ExecutionEnded));
                told.batches.push((told.callbacks.len(), std::mem::take(&mut told.waited)));
            }
            _ => {}
        }
    }
}

struct Bare {
    desk: Desk,
    replies: IntoIter<Result<Reply, Refusal>>,
    callbacks: Vec<Callback>,
    batches: IntoIter<(usize, bool)>,
    given: usize,
}

impl Port for Bare {
    fn inner(&mut self) -> &mut dyn Port {
        &mut self.desk
    }

    fn call(&mut self, call: Call) -> Result<Result<Reply, Refusal>, Fault> {
        constant_reply(&call).map(Ok).or_else(|| self.replies.next()).ok_or(Fault::Stopped)
    }

    fn evoke(&mut self, _: &mut Evoke, batch: &mut Vec<Callback>) -> Result<Poll<()>, Fault> {
        let (end, waits) = self.batches.as_mut_slice().first_mut().ok_or(Fault::Stopped)?;
        if std::mem::take(waits) {
            return Ok(Poll::Pending);
        }
        batch.extend_from_slice(&self.callbacks[std::mem::replace(&mut self.given, *end)..*end]);
        self.batches.next();
        Ok(Poll::Ready(()))
    }
}

/// The summary of the real run, with the time that the guests then took alone.
pub fn run(plan: Plan, options: &Options) -> Result<Summary, Error> {
    let compiled = Compiled::new(&plan, &options.cache)?;
    let mut listener = Listener(plan.seats.iter().map(|_| Told::default()).collect(), 0);
    let mut summary =
        Run::with_compiled(plan.clone(), compiled.clone(), options)?.run(&mut [&mut listener], &mut |_| {})?;
    let mut guests = Vec::new();
    for (seat, Told { replies, callbacks, batches, .. }) in plan.seats.iter().zip(listener.0) {
        let Some(program) = seat.group.program else { continue };
        let (desk, replies, batches) = (Desk::new(plan.seed(), &seat.name), replies.into_iter(), batches.into_iter());
        let mut port: Option<Box<dyn Port>> = Some(Box::new(Bare { desk, replies, callbacks, batches, given: 0 }));
        let mut guest = Guest::new(&compiled, program, seat, Arc::default());
        let running = matches!(guest.poll(&mut port, 0), Turn::Waiting);
        guests.push((guest, port, running));
    }
    ticker::while_ticking(&Control::new().0, None, || {
        let (began, mut left) = (Instant::now(), guests.iter().filter(|guest| guest.2).count());
        while left > 0 {
            for (guest, port, running) in guests.iter_mut().filter(|guest| guest.2) {
                if let Turn::Ended(end) = guest.poll(port, 0) {
                    end.map_err(|fault| Error::new(&plan.source.name, format!("a guest cannot run bare: {fault}")))?;
                    (*running, left) = (false, left - 1);
                }
            }
        }
        summary.wall_seconds = began.elapsed().as_secs_f64();
        Ok(summary)
    })
}
