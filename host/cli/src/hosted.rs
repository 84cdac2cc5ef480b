//! A run, as the execution that the Federate Protocol serves.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use wasmrti_core::{Call, Callback, Error, ErrorKind, FederateHandle, Reply, TimeType};
use wasmrti_net::{Applicant, Config, Execution, Server, StartError};
use wasmrti_runtime::port::Join;
use wasmrti_runtime::{Control, Run};

/// How long federates have to disconnect once the run has ended.
const GRACE: Duration = Duration::from_secs(2);

/// Lets federates join a run. Drop it once the run has ended.
pub struct Door(Option<Server>);

impl Door {
    pub fn open(config: Config, run: &Run) -> Result<Self, StartError> {
        let (settings, control) = (&run.plan().settings, run.control());
        control.post(|run| run.open());
        let (name, time_type) = (settings.name.clone(), settings.time_type);
        let server = Server::hosted(config, Arc::new(Hosted { name, time_type, control, blocked: Mutex::default() }))?;
        crate::listen::announce(&server, &mut std::io::stderr());
        Ok(Self(Some(server)))
    }
}

impl Drop for Door {
    fn drop(&mut self) {
        if let Some(server) = self.0.take() {
            server.stop(GRACE);
        }
    }
}

struct Hosted {
    name: String,
    time_type: TimeType,
    control: Control,
    /// Those whom their last call left blocked. Nobody else need be asked about.
    blocked: Mutex<HashSet<FederateHandle>>,
}

fn ended(kind: ErrorKind) -> Error {
    Error::new(kind, "the execution has ended")
}

impl Hosted {
    fn were_blocked(&self) -> MutexGuard<'_, HashSet<FederateHandle>> {
        self.blocked.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Execution for Hosted {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn time_type(&self) -> TimeType {
        self.time_type
    }

    fn members(&self) -> Vec<(String, String)> {
        self.control.execute(|run| run.joined()).unwrap_or_default()
    }

    fn join(&self, applicant: Applicant<'_>) -> Result<FederateHandle, Error> {
        let Applicant { name, federate_type, modules, edition_2010, waker, .. } = applicant;
        let (name, join) =
            (name.map(str::to_owned), Join { federate_type: federate_type.into(), modules: modules.into() });
        let joined = self.control.execute(move |run| run.admit(name.as_deref(), &join, edition_2010, waker));
        joined.unwrap_or_else(|| Err(ended(ErrorKind::RtiInternalError)))
    }

    fn call(&self, federate: FederateHandle, call: Call) -> Result<Reply, Error> {
        let answered = self.control.execute(move |run| (run.call(federate, call), run.blocked(federate)));
        let (answer, blocked) = answered.ok_or_else(|| ended(ErrorKind::FederateNotExecutionMember))?;
        match blocked {
            true => self.were_blocked().insert(federate),
            false => self.were_blocked().remove(&federate),
        };
        answer
    }

    fn callbacks(&self, federate: FederateHandle, take: &mut dyn FnMut(Callback) -> bool) {
        loop {
            let batch = self.control.execute(move |run| run.callbacks(federate));
            let mut room = false;
            // A batch counts as delivered, so all of it goes even if the window fills halfway.
            for callback in batch.unwrap_or_else(|| vec![Callback::ExecutionEnded]) {
                room = take(callback);
            }
            if !room {
                return;
            }
        }
    }

    fn blocked(&self, federate: FederateHandle) -> bool {
        let was = self.were_blocked().contains(&federate);
        was && self.control.execute(move |run| run.blocked(federate)) == Some(true)
    }

    fn leave(&self, federate: FederateHandle, fault: Option<&str>) {
        let fault = fault.map(str::to_owned);
        self.control.post(move |run| run.leave(federate, fault.as_deref()));
    }
}
