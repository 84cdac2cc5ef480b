//! A federation that is ready to run.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::task::Poll;

use wasmrti_core::{FederateHandle, Federation, Seat, TimePolicy};

use crate::control::Command;
use crate::manifest::Key::{Index, Name};
use crate::port::{Fault, Hub, Port, Stream};
use crate::scheduler::{Scheduler, ticker};
use crate::{Cache, Compiled, Control, Error, Plan, Summary};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The most threads that a round may use. The default is the number of processors.
    pub threads: Option<NonZeroUsize>,
    pub cache: Cache,
    /// Run on real time even without a pace, as federates on the network need.
    pub live: bool,
}

/// Something to show while a run goes on. All its text is safe for a terminal.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    Line {
        federate: &'a str,
        stream: Stream,
        text: &'a str,
    },
    /// A remark of the host's, or a service report.
    Note(&'a str),
    /// `error` may have several lines.
    Failed {
        federate: &'a str,
        error: &'a str,
    },
}

/// A federate that is part of the host.
pub trait Agent: Send {
    /// Takes one turn. It returns `Pending` when the port has, and `Ready` when it is finished.
    fn turn(&mut self, port: &mut dyn Port) -> Result<Poll<()>, Fault>;
}

/// Watches a run, or takes a part in it. Its methods are called on the scheduler's thread.
pub trait Extension {
    /// Called once for each federate, before it starts. The port of a later extension lies nearer to the guest.
    fn wrap(&mut self, _handle: FederateHandle, _name: &str, port: Box<dyn Port>) -> Box<dyn Port> {
        port
    }

    /// A round has been committed.
    fn committed(&mut self, _federation: &mut Federation) {}

    fn finish(&mut self, _federation: &Federation, _summary: &mut Summary) {}
}

pub(crate) type SeatedAgent = (FederateHandle, String, Box<dyn Agent>);

pub struct Run {
    plan: Plan,
    compiled: Compiled,
    options: Options,
    federation: Federation,
    agents: Vec<SeatedAgent>,
    control: Control,
    commands: Receiver<Command>,
}

impl Run {
    /// Compiles the programs and joins the federates. After this, nothing more counts as bad input.
    pub fn new(plan: Plan, options: &Options) -> Result<Self, Error> {
        let compiled = Compiled::new(&plan, &options.cache)?;
        Self::with_compiled(plan, compiled, options)
    }

    /// `compiled` must come from a plan with the same programs.
    pub fn with_compiled(plan: Plan, compiled: Compiled, options: &Options) -> Result<Self, Error> {
        let mut federation = Federation::new(plan.settings.clone(), plan.model.clone());
        for seat in &plan.seats {
            let group = &seat.group;
            let seated = federation.enroll(seat.enrolment()).and_then(|handle| match group.program {
                Some(_) => federation.seat(handle, &group.federate_type, group.policy.clone()),
                None => Ok(()),
            });
            seated.map_err(|error| plan.source.error(&[Name("federate"), Index(group.entry)], error.message))?;
        }
        let (control, commands) = Control::new();
        Ok(Self { plan, compiled, options: options.clone(), federation, agents: Vec::new(), control, commands })
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn control(&self) -> Control {
        self.control.clone()
    }

    /// Joins a federate that the manifest does not list. Its handle follows theirs.
    pub fn add_agent(
        &mut self,
        seat: Seat,
        policy: TimePolicy,
        agent: Box<dyn Agent>,
    ) -> Result<FederateHandle, wasmrti_core::Error> {
        let name = seat.name.clone();
        let handle = self.federation.enroll(seat)?;
        if handle.0 as usize <= self.plan.seats.len() + self.agents.len() {
            let message = format!("the name \"{name}\" is used twice");
            return Err(wasmrti_core::Error::new(wasmrti_core::ErrorKind::FederateNameAlreadyInUse, message));
        }
        self.federation.seat(handle, &name, policy)?;
        self.agents.push((handle, name, agent));
        Ok(handle)
    }

    /// Runs to the end, on this thread and any that it starts.
    pub fn run(self, events: &mut dyn FnMut(Event<'_>)) -> Summary {
        self.run_with(&mut [], events)
    }

    pub fn run_with(self, extensions: &mut [&mut dyn Extension], events: &mut dyn FnMut(Event<'_>)) -> Summary {
        let Self { plan, compiled, options, federation, agents, control, commands } = self;
        let waker = control.clone();
        let hub = Arc::new(Hub::new(federation, Box::new(move || waker.wake())));
        let extensions = extensions.iter_mut().map(|extension| &mut **extension as &mut dyn Extension).collect();
        let mut events = |event: Event<'_>| events(event);
        ticker::while_ticking(&control, plan.manifest.federation.timeout.map(|span| span.0), || {
            let mut scheduler = Scheduler::new(&plan, &options, &hub, &control, commands, extensions, &mut events);
            scheduler.populate(&compiled, agents);
            scheduler.run()
        })
    }
}
