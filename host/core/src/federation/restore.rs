//! The standard's federation restore.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::{replace, take};

use super::persistence::{Restoring, SaveEffect, Snapshot};
use crate::ambassador::Ambassador;
use crate::commit::Commit;
use crate::error::{Result, check_length};
use crate::federate::Federate;
use crate::shared::Member;
use crate::{Callback, FederateHandle, RestoreFailure, RestoreStatus, SaveStatus};

impl Ambassador<'_> {
    pub fn request_restore(&mut self, label: String) -> Result {
        self.check_may_save()?;
        check_length("a label", &label)?;
        self.me.restore = RestoreStatus::RestoreRequestPending;
        self.emit_save(SaveEffect::RequestRestore { label })
    }

    pub fn end_restore(&mut self, restored: bool) -> Result {
        ensure!(
            self.me.restore == RestoreStatus::Restoring,
            RestoreNotRequested,
            "this federate has not been told to restore"
        );
        self.me.restore = RestoreStatus::WaitingForFederationToRestore;
        self.emit_save(if restored {
            SaveEffect::Restored
        } else {
            SaveEffect::FailRestore(RestoreFailure::FederateReportedFailure)
        })
    }

    pub fn abort_restore(&mut self) -> Result {
        ensure!(self.view.persistence.restoring.is_some(), RestoreNotInProgress, "the federation is not restoring");
        self.emit_save(SaveEffect::FailRestore(RestoreFailure::RestoreAborted))
    }

    pub fn query_restore_status(&mut self) -> Result {
        self.emit_save(SaveEffect::QueryRestore)
    }
}

impl Commit<'_> {
    /// Pairs each federate with a saved one of its type: itself where it can, else the first that is left. Where the
    /// host gave out the seats, each has its own rules, so nobody may take another's.
    fn pair_with(&self, snapshot: &Snapshot) -> Option<BTreeMap<FederateHandle, FederateHandle>> {
        let (now, then) = (&self.shared.members, &snapshot.shared.members);
        let same_type = |a: FederateHandle, b: FederateHandle| {
            now.all[a.index()].federate_type == then.all[b.index()].federate_type
        };
        let mut left: BTreeSet<FederateHandle> = snapshot.federates.joined_handles().into_iter().collect();
        let (same, others): (Vec<_>, Vec<_>) =
            self.federates.joined_handles().into_iter().partition(|&own| left.contains(&own) && same_type(own, own));
        same.iter().for_each(|own| _ = left.remove(own));
        let mut pairs: BTreeMap<_, _> = same.into_iter().map(|own| (own, own)).collect();
        for own in others {
            let saved = left.iter().copied().find(|&saved| !self.shared.settings.hosted && same_type(own, saved))?;
            left.remove(&saved);
            pairs.insert(own, saved);
        }
        (left.is_empty() && self.shared.schedule.late == snapshot.shared.schedule.late).then_some(pairs)
    }

    pub fn request_restore(&mut self, from: FederateHandle, label: String) {
        let persistence = &self.shared.persistence;
        let snapshot = persistence.snapshots.iter().find(|snapshot| snapshot.label == label && !persistence.busy());
        let Some((snapshot, handles)) =
            snapshot.and_then(|snapshot| Some((snapshot.clone(), self.pair_with(snapshot)?)))
        else {
            return self.notify(from, from, Callback::RequestFederationRestoreFailed { label });
        };
        self.notify(from, from, Callback::RequestFederationRestoreSucceeded { label: label.clone() });
        for (&to, &federate) in &handles {
            let federate_name = snapshot.shared.members.name(federate).to_owned();
            self.notify(to, to, Callback::FederationRestoreBegun);
            self.notify(to, to, Callback::InitiateFederateRestore { label: label.clone(), federate_name, federate });
        }
        self.shared.persistence.saving = None;
        self.shared.persistence.restoring = Some(Restoring { snapshot, handles, done: BTreeSet::new() });
    }

    pub fn fail_restore(&mut self, reason: RestoreFailure) {
        if self.shared.persistence.restoring.take().is_some() {
            self.tell_everyone(&Callback::FederationNotRestored { reason });
        }
    }

    pub fn step_restore(&mut self) {
        let complete = |restoring: &mut Restoring| restoring.done.len() == restoring.handles.len();
        let Some(Restoring { snapshot, handles, .. }) = self.shared.persistence.restoring.take_if(complete) else {
            return;
        };
        let mut old = replace(self.shared, snapshot.shared.clone());
        let present = replace(self.federates, snapshot.federates.clone());

        // The host's clocks, the model and the seats do not go back.
        let shared = &mut *self.shared;
        (shared.round, shared.progress, shared.post.now) = (old.round, old.progress + 1, old.post.now);
        (shared.pace, shared.horizon, shared.log) = (old.pace, old.horizon, take(&mut old.log));
        (shared.model, shared.names, shared.members.by_name) = (old.model, old.names, old.members.by_name);
        shared.mom.logged = old.mom.logged;
        shared.persistence = old.persistence;
        shared.schedule.started.clear();
        for later in present.all().skip(self.federates.places.len() - 1) {
            shared.members.all.push(Member {
                name: later.seat.name.clone(),
                federate_type: String::new(),
                joined: false,
            });
            shared.post.tickets.set_limit(later.handle, later.seat.limits.queued);
            shared.schedule.bounds.make_room(later.handle);
            self.federates.places.push(Some(Box::new(Federate::new(later.handle, later.seat.clone()))));
        }
        let hosts: Vec<_> =
            handles.iter().map(|(&before, &after)| (shared.persistence.identities.host(before), after)).collect();
        hosts.into_iter().for_each(|(host, after)| shared.persistence.identities.assign(host, after));
        for &handle in handles.values() {
            let federate = &mut self.federates[handle];
            (federate.save, federate.restore) =
                (SaveStatus::NoSaveInProgress, RestoreStatus::WaitingForFederationToRestore);
            federate.callbacks_enabled = true;
            for ticket in federate.inbox.urgent.drain(..).filter_map(|stale| stale.ticket) {
                shared.post.tickets.release(ticket, &mut shared.post.touched);
            }
        }
        self.touch_everyone();
        self.tell_everyone(&Callback::FederationRestored);
    }
}
