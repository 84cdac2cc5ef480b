//! An execution of a bare RTI: the core, a clock and a waker for each member.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::task::Waker;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::{Instant, timeout_at};
use wasmrti_core::{
    Allow, Call, Callback, Error, ErrorKind, FederateHandle, Federation, Model, Reply, Seat, Settings, TimeType, Turn,
};

use crate::{Applicant, Execution, modules};

pub(crate) struct Bare {
    name: String,
    time_type: TimeType,
    started: Instant,
    state: Mutex<State>,
}

struct State {
    federation: Federation,
    wakers: HashMap<FederateHandle, Waker>,
    ready: Vec<FederateHandle>,
    /// The core's next timer, in nanoseconds from the start.
    timer: watch::Sender<Option<u64>>,
    unnamed: u64,
    failed: bool,
}

impl State {
    fn turn<T>(&mut self, federate: FederateHandle, act: impl FnOnce(&mut Turn) -> T) -> T {
        let mut turn = self.federation.begin_turn(federate);
        let result = act(&mut turn);
        let overrun = turn.overrun().map(str::to_owned);
        self.federation.end_turn(turn);
        if overrun.is_some() && self.federation.status(federate).joined {
            self.federation.resign_automatically(federate, overrun.as_deref());
        }
        result
    }

    /// Commits, and wakes whoever may then have a callback.
    fn commit(&mut self) {
        self.federation.commit();
        self.federation.take_ready(&mut self.ready);
        self.ready.drain(..).filter_map(|federate| self.wakers.get(&federate)).for_each(Waker::wake_by_ref);
        for line in self.federation.take_log() {
            tracing::info!("{line:?}");
        }
        let timer = self.federation.next_timer();
        if timer != *self.timer.borrow() {
            self.timer.send_replace(timer);
        }
    }

    /// A name for a federate that gave none.
    fn unused_name(&mut self) -> String {
        loop {
            self.unnamed += 1;
            let name = format!("federate-{}", self.unnamed);
            if self.federation.members().all(|member| member.name != name) {
                return name;
            }
        }
    }
}

impl Bare {
    /// Must be called on the server's thread, where its clock then ticks until it is dropped.
    pub fn start(name: String, time_type: TimeType, model: Model) -> Arc<Self> {
        let federation = Federation::new(Settings::new(&name, time_type), model);
        let (timer, timers) = watch::channel(None);
        let state = Mutex::new(State {
            federation,
            wakers: HashMap::new(),
            ready: Vec::new(),
            timer,
            unnamed: 0,
            failed: false,
        });
        let bare = Arc::new(Self { name, time_type, started: Instant::now(), state });
        tokio::task::spawn_local(tick(Arc::downgrade(&bare), bare.started, timers));
        bare
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Acts on the core and commits. Should the core panic, this execution ends and all others go on.
    fn change<T>(&self, act: impl FnOnce(&mut State) -> Result<T, Error>) -> Result<T, Error> {
        let state = &mut *self.lock();
        let attempt = AssertUnwindSafe(|| {
            (!state.failed).then(|| {
                state.federation.set_clock(self.started.elapsed().as_nanos() as u64);
                let result = act(state);
                state.commit();
                result
            })
        });
        catch_unwind(attempt).unwrap_or_default().unwrap_or_else(|| {
            state.failed = true;
            state.wakers.drain().for_each(|(_, waker)| waker.wake());
            Err(Error::new(ErrorKind::RtiInternalError, "the execution has failed; destroy it and create it again"))
        })
    }

    pub fn module_bytes(&self) -> usize {
        let state = self.lock();
        let model = state.federation.model();
        modules::size(model.modules().iter().chain(model.mim()))
    }
}

async fn tick(bare: Weak<Bare>, started: Instant, mut timers: watch::Receiver<Option<u64>>) {
    loop {
        let due = timers.borrow_and_update().and_then(|at| started.checked_add(Duration::from_nanos(at)));
        let changed = match due {
            Some(due) => timeout_at(due, timers.changed()).await.ok(),
            None => Some(timers.changed().await),
        };
        match (bare.upgrade(), changed) {
            (Some(bare), None) if bare.change(|_| Ok(())).is_ok() => {}
            (Some(_), Some(_)) => {}
            _ => return,
        }
    }
}

impl Execution for Bare {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn time_type(&self) -> TimeType {
        self.time_type
    }

    fn members(&self) -> Vec<(String, String)> {
        let state = self.lock();
        let members = state.federation.members().filter(|_| !state.failed);
        members.map(|member| (member.name.into(), member.federate_type.into())).collect()
    }

    fn join(&self, applicant: Applicant<'_>) -> Result<FederateHandle, Error> {
        self.change(|state| {
            let name = applicant.name.map_or_else(|| state.unused_name(), str::to_owned);
            // No operator has made a rule, so the whole MOM is open, as the standard has it.
            let allow = Allow { manage: true, ..Allow::default() };
            let seat = Seat { allow, edition_2010: applicant.edition_2010, remote: true, ..Seat::new(&name) };
            let federate = state.federation.enroll(seat)?;
            // The MOM has resigned it, and its session has yet to hear of that.
            if state.wakers.contains_key(&federate) {
                return Err(Error::new(ErrorKind::FederateNameAlreadyInUse, format_args!("{name:?} is still leaving")));
            }
            state.federation.join(federate, applicant.federate_type, applicant.modules)?;
            state.wakers.insert(federate, applicant.waker);
            Ok(federate)
        })
    }

    fn call(&self, federate: FederateHandle, call: Call) -> Result<Reply, Error> {
        self.change(|state| state.turn(federate, |turn| turn.call(call)))
    }

    fn callbacks(&self, federate: FederateHandle, take: &mut dyn FnMut(Callback) -> bool) {
        let pulled = self.change(|state| {
            state.turn(federate, |turn| while turn.next_callback().is_some_and(&mut *take) {});
            Ok(())
        });
        if let Err(error) = pulled {
            take(Callback::FederateResigned { reason: error.message });
        }
    }

    fn blocked(&self, federate: FederateHandle) -> bool {
        self.lock().federation.blocked(federate)
    }

    fn leave(&self, federate: FederateHandle, fault: Option<&str>) {
        // A failed execution has no members.
        let _ = self.change(|state| {
            state.wakers.remove(&federate);
            if state.federation.status(federate).joined {
                state.federation.resign_automatically(federate, fault);
            }
            Ok(())
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_ends_one_execution_and_its_members_are_told() {
        let start = async { Bare::start("sea".into(), TimeType::Float64, Model::standard()) };
        let bare = tokio::task::LocalSet::new().run_until(start).await;
        let waker = Waker::noop().clone();
        let applicant = Applicant { name: None, federate_type: "ship", modules: &[], edition_2010: false, waker };
        let federate = bare.join(applicant).unwrap();
        bare.change::<()>(|state| state.turn(federate, |_| panic!("a fault in the core"))).unwrap_err();

        assert_eq!(bare.call(federate, Call::QueryLogicalTime).unwrap_err().kind, ErrorKind::RtiInternalError);
        let mut told = Vec::new();
        bare.callbacks(federate, &mut |callback| {
            told.push(callback);
            true
        });
        assert!(matches!(told[..], [Callback::FederateResigned { .. }]));
        bare.leave(federate, None);
        assert_eq!(bare.members(), []);
    }
}
