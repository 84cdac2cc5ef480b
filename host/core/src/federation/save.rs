//! The standard's federation save.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::persistence::{SaveEffect, Saving, Snapshot};
use crate::ambassador::Ambassador;
use crate::commit::Commit;
use crate::error::{Result, check_length};
use crate::time::Tick;
use crate::{Callback, FederateHandle, LogicalTime, SaveFailure, SaveStatus};

/// Each save holds a copy of the federation, so only the latest are kept.
const KEPT_SAVES: usize = 16;

impl Ambassador<'_> {
    pub fn request_save(&mut self, label: String, at: Option<LogicalTime>) -> Result {
        self.check_may_save()?;
        check_length("a label", &label)?;
        let (axis, clock) = (self.view.axis, &self.me.clock);
        let time = at.map(|at| axis.tick(at)).transpose()?;
        if let (Some(at), Some(time)) = (at, time) {
            ensure!(
                time >= clock.time,
                LogicalTimeAlreadyPassed,
                "time {at} is below the logical time {}",
                axis.time(clock.time)
            );
            let bound = clock.bound(axis);
            ensure!(
                !clock.regulating() || time >= bound,
                FederateUnableToUseTime,
                "{}",
                self.explain_bound(time, bound)
            );
        }
        self.emit_save(SaveEffect::RequestSave { label, time })
    }

    /// Tells a constrained federate to save, at its place in logical time.
    pub fn initiate_save(&mut self) -> Option<Callback> {
        let saving = self.view.persistence.saving.as_ref()?;
        (self.me.save, self.me.changes.instructed) = (SaveStatus::InstructedToSave, true);
        Some(Callback::InitiateFederateSave {
            label: saving.label.clone(),
            time: saving.time.map(|time| self.view.axis.time(time)),
        })
    }

    pub fn begin_save(&mut self) -> Result {
        ensure!(
            self.me.save == SaveStatus::InstructedToSave,
            SaveNotInitiated,
            "this federate has not been told to save"
        );
        self.me.save = SaveStatus::Saving;
        Ok(())
    }

    pub fn end_save(&mut self, saved: bool) -> Result {
        ensure!(self.me.save == SaveStatus::Saving, FederateHasNotBegunSave, "call federateSaveBegun first");
        self.me.save = SaveStatus::WaitingForFederationToSave;
        self.emit_save(if saved {
            SaveEffect::Saved
        } else {
            SaveEffect::FailSave(SaveFailure::FederateReportedFailure)
        })
    }

    pub fn abort_save(&mut self) -> Result {
        let saving = self.view.persistence.save_started() || self.me.save != SaveStatus::NoSaveInProgress;
        ensure!(saving, SaveNotInProgress, "the federation is not saving");
        self.emit_save(SaveEffect::FailSave(SaveFailure::SaveAborted))
    }

    pub fn query_save_status(&mut self) -> Result {
        self.emit_save(SaveEffect::QuerySave)
    }
}

impl Commit<'_> {
    pub fn request_save(&mut self, requester: FederateHandle, label: String, time: Option<Tick>) {
        let refusal = if self.shared.persistence.restoring.is_some() {
            Some(SaveFailure::RtiUnableToSave)
        } else {
            time.is_some_and(|time| self.latest_pasts()[0].0 > time + 1).then_some(SaveFailure::SaveTimeCannotBeHonored)
        };
        if let Some(reason) = refusal {
            return self.notify(requester, requester, Callback::FederationNotSaved { reason });
        }
        // If another save began in this very round, the requester takes part in that one.
        if !self.shared.persistence.save_started() {
            let (instructed, done) = (BTreeSet::new(), BTreeSet::new());
            self.shared.persistence.saving = Some(Saving { label, time, requester, instructed, done });
            self.touch_everyone();
        }
    }

    pub fn touch_everyone(&mut self) {
        self.federates.places.iter_mut().flatten().for_each(|federate| self.shared.post.touch(federate));
    }

    pub fn fail_save(&mut self, reason: SaveFailure) {
        if !self.shared.persistence.save_started() {
            return;
        }
        let Some(saving) = self.shared.persistence.saving.take() else { return };
        for to in self.federates.joined_handles() {
            if saving.instructed.contains(&to) || to == saving.requester {
                self.notify(to, to, Callback::FederationNotSaved { reason });
            }
        }
        self.touch_everyone();
    }

    pub fn step_save(&mut self) {
        let Some(saving) = &self.shared.persistence.saving else { return };
        if self
            .federates
            .joined()
            .any(|federate| federate.clock.constrained() && !saving.instructed.contains(&federate.handle))
        {
            return;
        }
        // With nobody constrained, a timed save waits until every regulator has passed its time.
        if saving.instructed.is_empty() && saving.time.is_some() {
            let least = self.federates.joined().map(|federate| federate.promise(self.shared).bound).min();
            if least <= saving.time {
                return;
            }
        }
        let (label, time) = (saving.label.clone(), saving.time.map(|time| self.shared.axis.time(time)));
        let everyone = self.federates.joined_handles();
        if everyone.iter().all(|federate| saving.done.contains(federate)) {
            return self.complete_save(label);
        }
        for to in everyone {
            if self.shared.persistence.saving.as_mut().is_some_and(|saving| saving.instructed.insert(to)) {
                self.notify(to, to, Callback::InitiateFederateSave { label: label.clone(), time });
            }
        }
    }

    fn complete_save(&mut self, label: String) {
        let mut persistence = std::mem::take(&mut self.shared.persistence);
        self.shared.mom.last_save = persistence.saving.take().map(|saving| (saving.label, saving.time));
        persistence.snapshots.retain(|snapshot| snapshot.label != label);
        if persistence.snapshots.len() == KEPT_SAVES {
            persistence.snapshots.pop_front();
        }
        let snapshot = Snapshot { label, shared: self.shared.clone(), federates: self.federates.clone() };
        persistence.snapshots.push_back(Arc::new(snapshot));
        self.shared.persistence = persistence;
        self.tell_everyone(&Callback::FederationSaved);
    }
}
