//! What all sessions of a server share: its executions, its password and its limits.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use subtle::ConstantTimeEq;
use tokio::sync::Semaphore;
use tokio::task::AbortHandle;
use tokio::time::Instant;
use wasmrti_core::TimeType;
use wasmrti_fom::Module;

use crate::bare::Bare;
use crate::session::Door;
use crate::wire::{Credentials, Exception, FomModule, time_type_name, time_type_named};
use crate::{Config, Execution, Limits, modules};

const LONGEST_NAME: usize = 1024;

pub(crate) struct Rti {
    pub limits: Limits,
    password: Option<Credentials>,
    /// If there is one, it is the only execution.
    hosted: Option<Arc<dyn Execution>>,
    created: RefCell<BTreeMap<String, Arc<Bare>>>,
    /// Bounds the memory that modules take while they are unpacked and parsed.
    loading: Semaphore,
    pub sessions: RefCell<HashMap<u64, Door>>,
    /// The tasks of peers that have not connected yet, oldest first.
    pub lobby: RefCell<BTreeMap<u64, AbortHandle>>,
    pub tickets: Cell<u64>,
    /// Sessions that have connected and not ended.
    pub admitted: Cell<usize>,
    /// Bytes of large frames that have partly arrived.
    pub arriving: Rc<Cell<usize>>,
    /// When every session is to end.
    pub closing: Cell<Option<Instant>>,
}

impl Rti {
    pub fn new(config: &Config, hosted: Option<Arc<dyn Execution>>) -> Self {
        // A longer wait is as good as none, and could overflow the clock.
        const LONGEST: Duration = Duration::from_hours(24 * 3650);
        let mut limits = config.limits;
        for wait in [&mut limits.greeting, &mut limits.silence, &mut limits.lost_after] {
            *wait = LONGEST.min(*wait);
        }
        Self {
            limits,
            password: config.password.as_deref().map(Credentials::password),
            hosted,
            created: RefCell::default(),
            loading: Semaphore::new(2),
            sessions: RefCell::default(),
            lobby: RefCell::default(),
            tickets: Cell::new(0),
            admitted: Cell::new(0),
            arriving: Rc::default(),
            closing: Cell::new(None),
        }
    }

    pub fn has_password(&self) -> bool {
        self.password.is_some()
    }

    pub fn is_full(&self) -> bool {
        self.admitted.get() >= self.limits.connections || self.closing.get().is_some()
    }

    pub fn authorize(&self, given: Option<&Credentials>) -> Result<(), Exception> {
        let Some(wanted) = &self.password else { return Ok(()) };
        match given {
            Some(given) if given.kind == wanted.kind => match bool::from(given.data.ct_eq(&wanted.data)) {
                true => Ok(()),
                false => Err(Exception::new("Unauthorized", "the password is wrong")),
            },
            Some(given) if given.kind != "HLAnoCredentials" => {
                Err(Exception::new("InvalidCredentials", "this RTI takes only an HLAplainTextPassword"))
            }
            _ => Err(Exception::new(
                "Unauthorized",
                "this RTI needs a password: give an HLAplainTextPassword, or the setting wasmrti.password",
            )),
        }
    }

    pub fn find(&self, name: &str) -> Result<Arc<dyn Execution>, Exception> {
        let missing = |more: &str| {
            Exception::new("FederationExecutionDoesNotExist", format_args!("there is no execution {name:?}{more}"))
        };
        match &self.hosted {
            Some(hosted) if hosted.name() == name => Ok(hosted.clone()),
            Some(hosted) => Err(missing(&format!("; this RTI runs only {:?}", hosted.name()))),
            None => Ok(self.created.borrow().get(name).ok_or_else(|| missing(""))?.clone()),
        }
    }

    /// Each execution's name, and the name of its time type.
    pub fn list(&self) -> Vec<(String, String)> {
        let created = self.created.borrow();
        let all = self.hosted.as_deref().into_iter().chain(created.values().map(|bare| &**bare as &dyn Execution));
        all.map(|execution| (execution.name(), time_type_name(execution.time_type()).to_owned())).collect()
    }

    /// Runs slow work on another thread, so that no other session waits for it.
    async fn load<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Exception> + Send + 'static,
    ) -> Result<T, Exception> {
        let _permit = self.loading.acquire().await;
        tokio::task::spawn_blocking(work).await.map_err(Exception::internal)?
    }

    fn check_room_for(&self, bytes: usize) -> Result<(), Exception> {
        let held: usize = self.created.borrow().values().map(|bare| bare.module_bytes()).sum();
        let most = self.limits.modules;
        if bytes > 0 && held + bytes > most {
            return Err(Exception::limit(format_args!("the FOM modules of all executions may take {most} bytes")));
        }
        Ok(())
    }

    /// The modules that a joining federate brings.
    pub async fn parse(&self, given: Vec<FomModule>) -> Result<Vec<Module>, Exception> {
        if given.is_empty() {
            return Ok(Vec::new());
        }
        let parsed = self.load(|| modules::parse_all(given)).await?;
        self.check_room_for(modules::size(&parsed))?;
        Ok(parsed)
    }

    fn check_new(&self, name: &str) -> Result<(), Exception> {
        let most = self.limits.executions;
        if self.find(name).is_ok() {
            Err(Exception::new("FederationExecutionAlreadyExists", format_args!("{name:?} exists already")))
        } else if let Some(hosted) = &self.hosted {
            Err(Exception::internal(format_args!("this RTI runs only {:?}, and cannot create {name:?}", hosted.name())))
        } else if !(1..=LONGEST_NAME).contains(&name.len()) {
            Err(Exception::internal(format_args!("an execution's name takes 1 to {LONGEST_NAME} bytes")))
        } else if self.created.borrow().len() >= most {
            Err(Exception::limit(format_args!("this RTI holds at most {most} executions")))
        } else {
            Ok(())
        }
    }

    pub async fn create(
        &self,
        name: String,
        given: Vec<FomModule>,
        mim: Option<FomModule>,
        time: &str,
    ) -> Result<(), Exception> {
        self.check_new(&name)?;
        let time_type = time_type_named(time).or(time.is_empty().then_some(TimeType::Float64)).ok_or_else(|| {
            let details = format_args!("{time:?} is neither HLAfloat64Time nor HLAinteger64Time");
            Exception::new("CouldNotCreateLogicalTimeFactory", details)
        })?;
        let model = self.load(|| modules::model(given, mim)).await?;
        // Another federate may have created it meanwhile.
        self.check_new(&name)?;
        self.check_room_for(modules::size(model.modules().iter().chain(model.mim())))?;
        tracing::info!("created {name:?}");
        self.created.borrow_mut().insert(name.clone(), Bare::start(name, time_type, model));
        Ok(())
    }

    pub fn destroy(&self, name: &str) -> Result<(), Exception> {
        let members = self.find(name)?.members();
        if self.hosted.is_some() {
            return Err(Exception::new("FederatesCurrentlyJoined", format_args!("{name:?} ends when its run does")));
        } else if let Some((first, _)) = members.first() {
            let details = format_args!("{name:?} has {} joined, among them {first:?}", members.len());
            return Err(Exception::new("FederatesCurrentlyJoined", details));
        }
        tracing::info!("destroyed {name:?}");
        self.created.borrow_mut().remove(name);
        Ok(())
    }
}
