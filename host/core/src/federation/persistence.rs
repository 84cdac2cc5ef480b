//! What the standard's save and restore have in common. A save is a copy of the federation, kept in memory.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use crate::ambassador::Ambassador;
use crate::commit::{Commit, Effect};
use crate::error::Result;
use crate::federate::Federates;
use crate::shared::Shared;
use crate::time::Tick;
use crate::{Callback, FederateHandle, RestoreFailure, RestoreStatus, SaveFailure, SaveStatus};

#[derive(Debug)]
pub(crate) struct Snapshot {
    pub label: String,
    pub shared: Shared,
    pub federates: Federates,
}

#[derive(Clone, Debug)]
pub(crate) struct Saving {
    pub label: String,
    pub time: Option<Tick>,
    pub requester: FederateHandle,
    pub instructed: BTreeSet<FederateHandle>,
    pub done: BTreeSet<FederateHandle>,
}

#[derive(Clone, Debug)]
pub(crate) struct Restoring {
    pub snapshot: Arc<Snapshot>,
    /// Each federate's handle before and after.
    pub handles: BTreeMap<FederateHandle, FederateHandle>,
    pub done: BTreeSet<FederateHandle>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Persistence {
    pub saving: Option<Saving>,
    pub restoring: Option<Restoring>,
    /// Oldest first.
    pub snapshots: VecDeque<Arc<Snapshot>>,
    pub identities: Identities,
}

/// The handles that hosts enrolled and the handles that restores have given those federates, where they differ.
#[derive(Clone, Debug, Default)]
pub(crate) struct Identities {
    by_host: BTreeMap<FederateHandle, FederateHandle>,
    hosts: BTreeMap<FederateHandle, FederateHandle>,
}

impl Identities {
    #[inline]
    pub fn of(&self, host: FederateHandle) -> FederateHandle {
        if self.by_host.is_empty() { host } else { self.by_host.get(&host).copied().unwrap_or(host) }
    }

    pub fn host(&self, identity: FederateHandle) -> FederateHandle {
        self.hosts.get(&identity).copied().unwrap_or(identity)
    }

    #[inline]
    pub fn to_host(&self, identities: &mut [FederateHandle]) {
        if !self.hosts.is_empty() {
            identities.iter_mut().for_each(|identity| *identity = self.host(*identity));
        }
    }

    /// Gives a host an identity, and its old one to whoever had that.
    pub fn assign(&mut self, host: FederateHandle, identity: FederateHandle) {
        let (old, other) = (self.of(host), self.host(identity));
        if old != identity {
            self.by_host.extend([(host, identity), (other, old)]);
            self.hosts.extend([(identity, host), (old, other)]);
        }
    }
}

impl Persistence {
    #[inline]
    pub fn active(&self) -> bool {
        self.saving.is_some() || self.restoring.is_some()
    }

    /// The time of the requested save, if there is one.
    #[inline]
    pub fn save_time(&self) -> Option<Option<Tick>> {
        self.saving.as_ref().map(|saving| saving.time)
    }

    pub fn save_started(&self) -> bool {
        self.saving.as_ref().is_some_and(|saving| !saving.instructed.is_empty())
    }

    pub fn busy(&self) -> bool {
        self.save_started() || self.restoring.is_some()
    }

    pub fn check_idle(&self) -> Result {
        ensure!(!self.save_started(), SaveInProgress, "the federation is saving");
        ensure!(self.restoring.is_none(), RestoreInProgress, "the federation is restoring");
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum SaveEffect {
    RequestSave { label: String, time: Option<Tick> },
    Saved,
    FailSave(SaveFailure),
    QuerySave,
    RequestRestore { label: String },
    Restored,
    FailRestore(RestoreFailure),
    QueryRestore,
}

impl Ambassador<'_> {
    pub fn emit_save(&mut self, effect: SaveEffect) -> Result {
        self.emit(Effect::Save(Box::new(effect)), 0);
        Ok(())
    }

    pub fn check_may_save(&self) -> Result {
        ensure!(self.me.seat.allow.save, NotPermitted, "allow.save is false for this federate");
        self.view.persistence.check_idle()
    }

    pub fn note_persistence(&mut self, callback: &Callback) {
        let me = &mut *self.me;
        match callback {
            Callback::InitiateFederateSave { .. } => me.save = SaveStatus::InstructedToSave,
            Callback::FederationSaved | Callback::FederationNotSaved { .. } => me.save = SaveStatus::NoSaveInProgress,
            Callback::RequestFederationRestoreSucceeded { .. } => me.restore = RestoreStatus::WaitingForRestoreToBegin,
            Callback::FederationRestoreBegun => me.restore = RestoreStatus::PreparedToRestore,
            Callback::InitiateFederateRestore { .. } => me.restore = RestoreStatus::Restoring,
            Callback::RequestFederationRestoreFailed { .. } if me.restoring() => {}
            Callback::RequestFederationRestoreFailed { .. }
            | Callback::FederationRestored
            | Callback::FederationNotRestored { .. } => me.restore = RestoreStatus::NoRestoreInProgress,
            _ => {}
        }
    }
}

impl Commit<'_> {
    pub fn apply_save(&mut self, from: FederateHandle, effect: SaveEffect) {
        let persistence = &mut self.shared.persistence;
        match effect {
            SaveEffect::RequestSave { label, time } => self.request_save(from, label, time),
            SaveEffect::Saved => {
                let saving = persistence.saving.iter_mut().filter(|saving| saving.instructed.contains(&from));
                saving.for_each(|saving| _ = saving.done.insert(from));
            }
            SaveEffect::FailSave(reason) => self.fail_save(reason),
            SaveEffect::QuerySave => {
                let statuses = self.federates.joined().map(|federate| (federate.handle, federate.save)).collect();
                self.notify(from, from, Callback::FederationSaveStatusResponse { statuses });
            }
            SaveEffect::RequestRestore { label } => self.request_restore(from, label),
            SaveEffect::Restored => {
                persistence.restoring.iter_mut().for_each(|restoring| _ = restoring.done.insert(from))
            }
            SaveEffect::FailRestore(reason) => self.fail_restore(reason),
            SaveEffect::QueryRestore => {
                let after = |handle| persistence.restoring.as_ref().and_then(|it| it.handles.get(&handle).copied());
                let statuses =
                    self.federates.joined().map(|it| (it.handle, after(it.handle).unwrap_or(it.handle), it.restore));
                let statuses = statuses.collect();
                self.notify(from, from, Callback::FederationRestoreStatusResponse { statuses });
            }
        }
    }

    pub fn step_persistence(&mut self) {
        self.step_save();
        self.step_restore();
    }

    pub fn leave_persistence(&mut self, from: FederateHandle) {
        if self.shared.persistence.save_started() {
            self.fail_save(SaveFailure::FederateResigned);
        }
        if self.shared.persistence.restoring.as_ref().is_some_and(|restoring| restoring.handles.contains_key(&from)) {
            self.fail_restore(RestoreFailure::FederateResigned);
        }
    }

    pub fn tell_everyone(&mut self, callback: &Callback) {
        self.federates.joined_handles().into_iter().for_each(|to| self.notify(to, to, callback.clone()));
    }
}
