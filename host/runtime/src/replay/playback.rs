//! A port that answers a guest from a recording, and notices the first call that differs.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;

use wasmrti_core::{Call, Callback, Error, FederateHandle, Reply};

use crate::journal::Step;
use crate::port::{Clock, Evoke, Expectation, Fault, Join, Port, Stream};

/// What a guest did, where the recording has something else.
pub(super) enum Deed {
    Call(Call),
    Other(&'static str),
}

#[derive(Default)]
pub(super) struct Script {
    /// What the guest is to do next.
    pub steps: VecDeque<Step>,
    /// How many of the steps end a wait. A guest is let past one wait only when it is known what it does up to the next.
    pub waits: usize,
    /// Nothing more will be added.
    pub closed: bool,
    /// The guest waits for more steps.
    pub starved: bool,
    pub calls: u64,
    /// What the guest did, and what was recorded.
    pub difference: Option<(Deed, Option<Step>)>,
    /// Its lines are to be shown.
    pub prints: bool,
    /// For a restore: the state that it takes as soon as it can, in place of the rest of the steps.
    pub state: Option<Arc<[u8]>>,
    pub has_state: bool,
    /// For a restore: the run goes on, and the port behind this one answers.
    pub released: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Feed(Arc<Mutex<Script>>);

impl Feed {
    pub(super) fn script(&self) -> MutexGuard<'_, Script> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wrap(&self, inner: Box<dyn Port>) -> Box<dyn Port> {
        let (expectation, clock, released) = Default::default();
        Box::new(Playback { inner, feed: self.clone(), expectation, clock, released })
    }
}

pub(super) fn ends_wait(step: &Step) -> bool {
    matches!(step, Step::Evoked | Step::Ending | Step::Woke | Step::Joined(_) | Step::Ended(_))
}

impl Script {
    /// A new build may read the clock more or less often, which is no difference.
    fn next(&mut self) -> Option<Step> {
        let step = std::iter::from_fn(|| self.steps.pop_front()).find(|step| !matches!(step, Step::Clock(_)))?;
        self.waits -= usize::from(ends_wait(&step));
        Some(step)
    }

    pub fn differ(&mut self, deed: Deed, recorded: Option<Step>) -> Fault {
        self.difference.get_or_insert((deed, recorded));
        Fault::Stopped
    }

    /// Whether the guest may go past the wait that it is in.
    fn may_go_on(&mut self, deed: &'static str) -> Result<bool, Fault> {
        let first = self.steps.iter().find(|step| !matches!(step, Step::Clock(_) | Step::Took(_)));
        match first {
            Some(Step::Call(_) | Step::Malformed(_)) => {
                let recorded = first.cloned();
                Err(self.differ(Deed::Other(deed), recorded))
            }
            Some(Step::Ended(_)) => {
                self.starved = true;
                Ok(false)
            }
            _ => {
                self.starved = self.waits < if self.closed { 1 } else { 2 };
                Ok(!self.starved)
            }
        }
    }
}

struct Playback {
    inner: Box<dyn Port>,
    feed: Feed,
    expectation: Expectation,
    clock: u64,
    released: bool,
}

impl Playback {
    /// `None` once the run has gone on.
    #[inline]
    fn script(&mut self) -> Option<MutexGuard<'_, Script>> {
        if self.released {
            return None;
        }
        let script = self.feed.script();
        if script.released {
            self.released = true;
            self.inner.desk().expectation = self.expectation;
        }
        (!self.released).then_some(script)
    }
}

/// NaN is not equal to itself, but a call that passes one can still be the same call.
fn same(a: &Call, b: &Call) -> bool {
    a == b || postcard::to_allocvec(a).ok() == postcard::to_allocvec(b).ok()
}

impl Port for Playback {
    fn inner(&mut self) -> &mut dyn Port {
        &mut *self.inner
    }

    fn call(&mut self, call: Call) -> Result<Result<Reply, Error>, Fault> {
        let Some(mut script) = self.script() else { return self.inner.call(call) };
        script.calls += 1;
        let reply = match script.next() {
            Some(Step::Call(made)) if same(&made.0, &call) => made.1,
            recorded => return Err(script.differ(Deed::Call(call), recorded)),
        };
        drop(script);
        self.expectation.note_call(&call, reply.is_ok());
        Ok(reply)
    }

    fn malformed(&mut self, service: &str, error: &Error) {
        let Some(mut script) = self.script() else { return self.inner.malformed(service, error) };
        match script.next() {
            Some(Step::Malformed(made)) if made.0 == service => {}
            recorded => _ = script.differ(Deed::Other("made a call with bad arguments"), recorded),
        }
    }

    fn join(&mut self, join: &Join) -> Result<Poll<Result<FederateHandle, Error>>, Fault> {
        let Some(mut script) = self.script() else { return self.inner.join(join) };
        if !script.may_go_on("joined")? {
            return Ok(Poll::Pending);
        }
        match script.next() {
            Some(Step::Joined(made)) if made.0 == *join => Ok(Poll::Ready(made.1)),
            recorded => Err(script.differ(Deed::Other("joined"), recorded)),
        }
    }

    fn evoke(&mut self, evoke: &mut Evoke, batch: &mut Vec<Callback>) -> Result<Poll<()>, Fault> {
        const DEED: &str = "waited for callbacks";
        let can_take_state = self.expectation.can_transfer();
        let Some(mut script) = self.script() else { return self.inner.evoke(evoke, batch) };
        if let Some(state) = script.state.take_if(|_| can_take_state) {
            (script.has_state, script.waits) = (true, 0);
            script.steps.clear();
            batch.push(Callback::TakeState { state });
            return Ok(Poll::Ready(()));
        }
        if !script.may_go_on(DEED)? {
            return Ok(Poll::Pending);
        }
        loop {
            match script.next() {
                Some(Step::Took(callback)) => batch.push(callback),
                Some(Step::Ending) => break batch.push(Callback::ExecutionEnded),
                Some(Step::Evoked) => break,
                recorded => return Err(script.differ(Deed::Other(DEED), recorded)),
            }
        }
        drop(script);
        self.expectation.note_batch(batch);
        Ok(Poll::Ready(()))
    }

    fn enable_state_transfer(&mut self) -> Result<(), Fault> {
        self.expectation.enabled = true;
        self.inner.enable_state_transfer()
    }

    fn clock(&mut self, clock: Clock) -> Result<u64, Fault> {
        let Some(mut script) = self.script() else { return self.inner.clock(clock) };
        let ahead =
            script.steps.iter().take_while(|step| !ends_wait(step)).position(|step| matches!(step, Step::Clock(_)));
        let recorded = ahead.and_then(|place| script.steps.remove(place));
        drop(script);
        self.clock = if let Some(Step::Clock(reading)) = recorded { reading } else { self.clock.saturating_add(1_000) };
        Ok(self.clock)
    }

    fn sleep(&mut self, until: u64) -> Result<Poll<()>, Fault> {
        let Some(mut script) = self.script() else { return self.inner.sleep(until) };
        if !script.may_go_on("slept")? {
            return Ok(Poll::Pending);
        }
        match script.next() {
            Some(Step::Woke) => Ok(Poll::Ready(())),
            recorded => Err(script.differ(Deed::Other("slept"), recorded)),
        }
    }

    fn print(&mut self, stream: Stream, line: &[u8]) {
        if self.script().is_none_or(|script| script.prints) {
            self.inner.print(stream, line);
        }
    }
}
