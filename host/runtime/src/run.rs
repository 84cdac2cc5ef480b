//! A federation that is ready to run.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::task::Poll;

use wasmrti_core::{FederateHandle, Federation, Seat, TimePolicy};

use crate::control::Command;
use crate::journal::{self, Journaled, Sink};
use crate::manifest::Key::{Index, Name};
use crate::port::{Fault, Hub, Port, Stream};
use crate::recording::Recording;
use crate::replay::Part;
use crate::scheduler::{SaveRequest, Scheduler, ticker};
use crate::testing::{Expectations, Injector};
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
pub(crate) trait Agent: Send {
    /// Takes one turn. It returns `Pending` when the port has, and `Ready` when it is finished.
    fn turn(&mut self, port: &mut dyn Port) -> Result<Poll<()>, Fault>;
}

/// Puts a port of its own round a federate's.
pub type Wrapper = Box<dyn Fn(Box<dyn Port>) -> Box<dyn Port> + Send>;

pub(crate) type SeatedAgent = (FederateHandle, String, Box<dyn Agent>);

pub struct Run {
    plan: Plan,
    compiled: Compiled,
    options: Options,
    federation: Journaled,
    wrapper: Option<Wrapper>,
    save: Option<Recording>,
    saves: Vec<SaveRequest>,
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
        let mut federation = Journaled::new(Federation::new(plan.settings.clone(), plan.model.clone()));
        for seat in &plan.seats {
            let group = &seat.group;
            let seated = federation.enroll(seat.enrolment()).and_then(|handle| match group.program {
                Some(_) => federation.seat(handle, &group.federate_type, group.policy.clone()),
                None => Ok(()),
            });
            seated.map_err(|error| plan.source.error(&[Name("federate"), Index(group.entry)], error.message))?;
        }
        Expectations::new(&plan)?;
        let injector = Injector::new(&plan)?;
        let (control, commands) = Control::new();
        let (options, (wrapper, save, saves, agents)) = (options.clone(), Default::default());
        let mut run = Self { plan, compiled, options, federation, wrapper, save, saves, agents, control, commands };
        if let Some((injector, policy)) = injector {
            run.add_agent(Seat::new(Injector::NAME), policy, Box::new(injector)).map_err(|_| {
                let error =
                    run.plan.source.error(&[Name("inject")], "[[inject]] is sent by a federate called \"inject\"");
                error.help("give the federate of that name another")
            })?;
        }
        Ok(run)
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn control(&self) -> Control {
        self.control.clone()
    }

    /// Joins a federate that the manifest does not list. Its handle follows theirs.
    fn add_agent(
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

    /// For tests that answer in the RTI's place.
    #[doc(hidden)]
    pub fn wrap_ports(&mut self, wrapper: Wrapper) {
        self.wrapper = Some(wrapper);
    }

    /// Makes the run go on from a save, which must be of this federation.
    pub fn restore(&mut self, save: Recording) -> Result<(), Error> {
        save.check_same(&self.plan)?;
        self.save = Some(save);
        Ok(())
    }

    /// Saves once the federation has reached `time`. The result arrives when the save is on disk.
    pub fn save_at(&mut self, time: &str) -> Result<Receiver<Result<(), String>>, Error> {
        let parsed = time.parse().map_err(|_| format!("`{time}` is not a number"));
        let at = parsed.and_then(|time| crate::plan::logical_time("--save-at", time, self.plan.settings.time_type));
        let at = at.map_err(|why| Error::new("--save-at", why))?;
        if self.plan.settings.until.is_some_and(|until| at > until) {
            return Err(Error::new("--save-at", format!("{at} lies past `until`")));
        }
        let (done, result) = mpsc::channel();
        self.saves.push(SaveRequest { at: Some(at), done: Box::new(move |saved| _ = done.send(saved)) });
        Ok(result)
    }

    /// Runs to the end, on this thread and any that it starts. Only a restore can fail.
    pub fn run(self, sinks: &mut [&mut dyn Sink], events: &mut dyn FnMut(Event<'_>)) -> Result<Summary, Error> {
        /// How many parcels of steps may wait for the sinks.
        const PARCELS: usize = 4;
        let Self { plan, compiled, options, mut federation, wrapper, save, saves, agents, control, commands } = self;
        let (parcels, receiver) = mpsc::sync_channel(PARCELS);
        federation.connect((!sinks.is_empty()).then_some(parcels));
        let waker = control.clone();
        let hub = Arc::new(Hub::new(federation, Box::new(move || waker.wake())));
        let mut events = |event: Event<'_>| events(event);
        let states = save.iter().flat_map(|save| &save.save_point).flat_map(|point| &point.members);
        let parts: Vec<Part> =
            states.map(|resume| Part::played(false, resume.state.as_deref().map(Arc::from))).collect();
        let run = || {
            let mut scheduler = Scheduler::new(&plan, &options, &hub, &control, commands, &mut events);
            scheduler.wrapper = wrapper;
            scheduler.populate(&compiled, agents, &parts);
            scheduler.saves = saves;
            match save.map_or(Ok(()), |save| scheduler.restore(save, parts)) {
                Ok(()) => Ok(scheduler.run()),
                Err(error) => {
                    scheduler.federation.connect(None);
                    Err(error)
                }
            }
        };
        std::thread::scope(|scope| {
            if !sinks.is_empty() {
                let control = control.clone();
                scope.spawn(move || journal::feed(&receiver, sinks, || control.post(|run| run.federation.send())));
            }
            ticker::while_ticking(&control, plan.manifest.federation.timeout.map(|span| span.0), run)
        })
    }
}
