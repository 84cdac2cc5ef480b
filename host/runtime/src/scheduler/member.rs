//! A federate, as the scheduler keeps it.

use std::task::{Poll, Waker};

use wasmrti_core::FederateHandle;

use crate::port::{Fault, Port};
use crate::sandbox::{Guest, Step};
use crate::{Agent, Status};

pub(crate) enum Body {
    Guest(Guest),
    Agent(Box<dyn Agent>),
    /// It runs elsewhere, or it has ended.
    Outside,
}

/// All that a turn needs, in one piece that can go to another thread.
pub(crate) struct Runner {
    pub handle: FederateHandle,
    pub body: Body,
    port: Option<Box<dyn Port>>,
    /// How its last turn ended.
    pub step: Step,
}

impl Runner {
    /// # Panics
    /// In the middle of a turn that was preempted.
    #[inline]
    pub fn port(&mut self) -> &mut dyn Port {
        self.port.as_deref_mut().expect("a guest has its port only during a turn")
    }

    /// Puts another port in the place of its own.
    pub fn wrap(&mut self, wrap: impl FnOnce(Box<dyn Port>) -> Box<dyn Port>) {
        self.port = self.port.take().map(wrap);
    }

    /// Takes a turn, or goes on with one. A guest is preempted after that many ticks, unless that is 0.
    #[inline]
    pub fn run(&mut self, preempt_after: u32) {
        match (&mut self.body, &mut self.port) {
            (Body::Guest(guest), port) => self.step = guest.poll(port, preempt_after),
            (Body::Agent(agent), Some(port)) => match agent.turn(&mut **port) {
                Ok(Poll::Pending) => self.conclude(None),
                result => self.conclude(Some(result.map(drop))),
            },
            _ => self.conclude(None),
        }
    }

    pub fn conclude(&mut self, end: Option<Result<(), Fault>>) {
        self.step = end.map_or(Step::Waiting, Step::Ended);
    }

    /// Ends it between two turns.
    pub fn stop(&mut self) {
        if let (Body::Guest(guest), Some(port)) = (&self.body, &mut self.port) {
            guest.finish_printing(&mut **port);
        }
        self.conclude(Some(Err(Fault::Stopped)));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// It has not started.
    Held,
    /// It takes a turn in this round or the next.
    Ready,
    /// It waits for a callback.
    Listening,
    Sleeping,
    /// Its turn goes on in a thread of its own.
    Away,
    Done(Status),
}

pub(crate) struct Member {
    pub handle: FederateHandle,
    pub phase: Phase,
    /// Absent during its turn.
    pub runner: Option<Box<Runner>>,
    /// Its entry in the scheduler's timers.
    pub timer: Option<u64>,
    pub turns: u64,
    /// It is a guest or an agent.
    pub hosted: bool,
    pub name: String,
    pub error: Option<String>,
    /// Tells an outside federate that it may have callbacks.
    pub waker: Option<Waker>,
    pub live: super::live::Habits,
}

impl Member {
    pub fn new(handle: FederateHandle, name: String, body: Body, port: Box<dyn Port>) -> Self {
        Self {
            handle,
            phase: Phase::Held,
            hosted: !matches!(body, Body::Outside),
            runner: Some(Box::new(Runner { handle, body, port: Some(port), step: Step::Waiting })),
            timer: None,
            turns: 0,
            name,
            error: None,
            waker: None,
            live: Default::default(),
        }
    }
}
