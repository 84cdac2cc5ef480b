//! Synchronization points.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::ambassador::Ambassador;
use crate::commit::{Commit, Effect};
use crate::error::{Result, check_length, quote};
use crate::{Callback, FederateHandle, SynchronizationFailure};

#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub registrar: FederateHandle,
    pub tag: Arc<[u8]>,
    /// Whether federates that join while it is pending belong to it.
    pub everybody: bool,
    pub waiting: BTreeSet<FederateHandle>,
    pub achieved: BTreeSet<FederateHandle>,
    pub failed: BTreeSet<FederateHandle>,
}

#[derive(Clone, Debug)]
pub(crate) enum PointEffect {
    Register { label: String, tag: Arc<[u8]>, members: BTreeSet<FederateHandle> },
    Achieve { label: String, successfully: bool },
}

impl Ambassador<'_> {
    pub fn register_point(&mut self, label: String, tag: Vec<u8>, members: Vec<FederateHandle>) -> Result {
        check_length("a label", &label)?;
        members.iter().try_for_each(|&member| self.member(member).map(drop))?;
        self.check_names(1)?;
        let (tag, members) = (self.kept_tag(tag)?, BTreeSet::from_iter(members));
        self.me.account.points += 1;
        let bytes = label.len() + tag.len() + 8 * members.len();
        self.emit(Effect::Point(Box::new(PointEffect::Register { label, tag, members })), bytes);
        Ok(())
    }

    pub fn achieve_point(&mut self, label: String, successfully: bool) -> Result {
        ensure!(
            self.me.announced.remove(&label),
            SynchronizationPointLabelNotAnnounced,
            "the point {} has not been announced to this federate, or is achieved already",
            quote(&label)
        );
        self.emit(Effect::Point(Box::new(PointEffect::Achieve { label, successfully })), 0);
        Ok(())
    }
}

impl Commit<'_> {
    pub fn apply_point(&mut self, from: FederateHandle, effect: PointEffect) {
        match effect {
            PointEffect::Register { label, tag, members } => self.register_point(from, label, tag, members),
            PointEffect::Achieve { label, successfully } => {
                let Some(point) = self.shared.points.get_mut(&label) else { return };
                point.waiting.remove(&from);
                point.achieved.insert(from);
                point.failed.extend((!successfully).then_some(from));
                self.complete_point(label);
            }
        }
    }

    fn register_point(
        &mut self,
        from: FederateHandle,
        label: String,
        tag: Arc<[u8]>,
        members: BTreeSet<FederateHandle>,
    ) {
        let joined = &self.shared.members;
        let failure = if self.shared.points.contains_key(&label) {
            Some(SynchronizationFailure::LabelNotUnique)
        } else {
            members.iter().any(|&member| !joined.is_joined(member)).then_some(SynchronizationFailure::MemberNotJoined)
        };
        if let Some(reason) = failure {
            self.federates[from].account.points -= 1;
            return self.notify(from, from, Callback::SynchronizationPointRegistrationFailed { label, reason });
        }
        let everybody = members.is_empty();
        let all = || self.federates.all().map(|federate| federate.handle).filter(|&handle| joined.is_joined(handle));
        let waiting = if everybody { all().collect() } else { members };
        self.notify(from, from, Callback::SynchronizationPointRegistrationSucceeded { label: label.clone() });
        for &member in &waiting {
            self.notify(
                from,
                member,
                Callback::AnnounceSynchronizationPoint { label: label.clone(), tag: tag.clone() },
            );
        }
        let (achieved, failed) = Default::default();
        self.shared.points.insert(label, Point { registrar: from, tag, everybody, waiting, achieved, failed });
    }

    fn complete_point(&mut self, label: String) {
        if self.shared.points.get(&label).is_none_or(|point| !point.waiting.is_empty()) {
            return;
        }
        let Some(point) = self.shared.points.remove(&label) else { return };
        self.federates[point.registrar].account.points -= 1;
        let failed: Arc<[FederateHandle]> = point.failed.into_iter().collect();
        for member in point.achieved {
            self.notify(
                member,
                member,
                Callback::FederationSynchronized { label: label.clone(), failed: failed.clone() },
            );
        }
    }

    pub fn announce_to_joiner(&mut self, joiner: FederateHandle) {
        for (label, point) in self.shared.points.iter_mut().filter(|(_, point)| point.everybody) {
            point.waiting.insert(joiner);
            let announcement = Callback::AnnounceSynchronizationPoint { label: label.clone(), tag: point.tag.clone() };
            self.shared.post.notify(point.registrar, &mut self.federates[joiner], announcement);
        }
    }

    pub fn leave_points(&mut self, from: FederateHandle) {
        let mut left = Vec::new();
        for (label, point) in &mut self.shared.points {
            point.achieved.remove(&from);
            point.failed.remove(&from);
            if point.waiting.remove(&from) {
                left.push(label.clone());
            }
        }
        left.into_iter().for_each(|label| self.complete_point(label));
    }
}
