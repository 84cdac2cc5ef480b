//! The instances of HLAfederation and HLAfederate: when they are registered, updated and deleted.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Watch;
use super::attributes::{DURATIONS, FederateState, FederationState, federate_state, is_periodic};
use super::post::{Heading, payload};
use super::values::{text, time};
use crate::commit::Commit;
use crate::error::Result;
use crate::shared::Shared;
use crate::{AttributeHandle, FederateHandle, Model, ObjectClassHandle, ObjectHandle, Payload, RegionHandle, Subject};

const RTI: FederateHandle = FederateHandle::RTI;

/// Periodic updates pause after this many in which their federate did nothing. They would otherwise hide a stall.
const QUIET_PERIODS: u32 = 100;

#[derive(Clone, Debug)]
pub(super) struct Watched {
    object: ObjectHandle,
    shown: FederateState,
    /// Nanoseconds granted and advancing since they were last sent, counted up to `since`.
    pub spent: [u64; 2],
    since: u64,
    advancing: bool,
    /// In nanoseconds; 0 is never.
    period: u64,
    due: u64,
    /// Its sends and grants at the last periodic update, and for how many updates they have been the same.
    activity: u64,
    quiet: u32,
}

impl Watched {
    fn account(&mut self, now: u64) {
        self.spent[usize::from(self.advancing)] += now.saturating_sub(std::mem::replace(&mut self.since, now));
    }
}

impl Watch {
    fn schedule(&mut self, subject: FederateHandle, period: u64, due: u64) {
        let Some(watched) = self.federates.get_mut(&subject) else { return };
        self.due.remove(&(watched.due, subject));
        (watched.period, watched.due) = (period, due);
        self.due.extend((period > 0).then_some((due, subject)));
    }
}

impl Shared {
    pub fn check_not_mom_class(&self, class: ObjectClassHandle) -> Result {
        let name = self.object_class_name(class);
        let reserved = class <= self.mom.last_object_class && name.contains("HLAmanager");
        ensure!(!reserved, NotPermitted, "only the RTI registers instances of {name}");
        Ok(())
    }
}

impl Commit<'_> {
    /// Registers the instances. Nobody could have seen them before, so a federation without a monitor has none.
    pub(super) fn begin_watch(&mut self) {
        if self.shared.mom.watch.is_some() {
            return;
        }
        let federation = self.register_for_rti("HLAfederation", None);
        self.shared.mom.watch = Some(Box::new(Watch {
            federation,
            shown: FederationState::of(self.shared),
            membership: 0,
            federates: BTreeMap::new(),
            subjects: BTreeMap::new(),
            changed: Vec::new(),
            due: BTreeSet::new(),
            remote_monitors: BTreeSet::new(),
        }));
        for subject in (1..self.shared.members.all.len() as u32).map(FederateHandle) {
            if self.shared.members.is_joined(subject) {
                self.watch_federate(subject);
            }
        }
    }

    /// The RTI owns the standard's attributes. Those that a FOM adds are left for federates to acquire.
    fn register_for_rti(&mut self, class: &str, subject: Option<FederateHandle>) -> ObjectHandle {
        let mim = Model::standard();
        let handle = mim.object_class_handle(&format!("HLAmanager.{class}")).expect("the built-in MIM has the class");
        let tally = &mut self.federates[RTI].tally;
        tally.objects += 1;
        let serial = RTI.range(tally.objects);
        let name = subject.map_or(class.to_owned(), |subject| format!("{class}.{}", self.shared.members.name(subject)));
        let extents: BTreeMap<_, _> =
            subject.iter().map(|&it| (RegionHandle(serial), self.shared.point(it, None))).collect();
        let regions: Option<Arc<[RegionHandle]>> = subject.map(|_| [RegionHandle(serial)].into());
        let attributes = mim.object_class(handle).into_iter().flat_map(|class| &class.attributes);
        let owned = attributes.map(|&it| (it, regions.clone().filter(|_| it != AttributeHandle::PRIVILEGE_TO_DELETE)));
        // The values are sent once the instance is known to stand for a federate.
        let auto_provide = std::mem::take(&mut self.shared.auto_provide);
        self.register(RTI, ObjectHandle(serial), handle, name.into(), owned.collect(), &extents);
        self.shared.auto_provide = auto_provide;
        ObjectHandle(serial)
    }

    fn watch_federate(&mut self, subject: FederateHandle) -> Option<ObjectHandle> {
        self.shared.mom.watch.as_ref()?;
        let object = self.register_for_rti("HLAfederate", Some(subject));
        let (watch, federate) = (self.shared.mom.watch.as_mut()?, &self.federates[subject]);
        let watched = Watched {
            object,
            shown: federate_state(federate),
            spent: [0; 2],
            since: self.shared.post.now,
            advancing: federate.clock.request.is_some(),
            period: 0,
            due: 0,
            activity: 0,
            quiet: 0,
        };
        watch.federates.insert(subject, watched);
        watch.subjects.insert(object, subject);
        Some(object)
    }

    pub fn note_mom_join(&mut self, subject: FederateHandle) {
        self.federates[subject].mom.joined_in = self.shared.round;
        if let Some(object) = self.watch_federate(subject) {
            self.shared.mom.watch.iter_mut().for_each(|watch| watch.membership += 1);
            let all = self.shared.auto_provide;
            self.reflect(Some(subject), object, |name| all || !is_periodic(name));
        }
    }

    pub fn note_mom_departure(&mut self, subject: FederateHandle, fault: Option<&str>) {
        if let Some(fault) = fault {
            self.report(Heading::new("HLAreportFederateLost", Some(subject), RTI), |viewer| {
                let lost = &viewer.federates[subject];
                vec![vec![
                    ("HLAfederateName", text(&lost.seat.name)),
                    ("HLAtimeStamp", time(Some(viewer.shared.axis.time(lost.clock.time)))),
                    ("HLAfaultDescription", text(if viewer.sees_all_of(subject) { fault } else { "it failed" })),
                ]]
            });
        }
        let Some(watch) = &mut self.shared.mom.watch else { return };
        watch.schedule(subject, 0, 0);
        watch.remote_monitors.remove(&subject);
        watch.membership += 1;
        let Some(Watched { object, .. }) = watch.federates.remove(&subject) else { return };
        watch.subjects.remove(&object);
        let (message, key) = self.compose_for_rti(Subject::Remove(object), Payload::default(), None);
        self.send(message, key, None);
        self.forget(RTI, object);
    }

    pub(super) fn set_timing(&mut self, from: FederateHandle, subject: FederateHandle, seconds: u64) {
        self.begin_watch();
        let Some(watch) = &mut self.shared.mom.watch else { return };
        let period = seconds * 1_000_000_000;
        watch.schedule(subject, period, self.shared.post.now.saturating_add(period));
        watch.remote_monitors.extend(self.federates[from].seat.remote.then_some(from));
    }

    /// Answers a request for the values of one of the RTI's instances.
    pub fn provide_for_rti(&mut self, payer: FederateHandle, object: ObjectHandle, attributes: &[AttributeHandle]) {
        let model = self.shared.model.clone();
        let names: Vec<&str> = attributes.iter().filter_map(|&it| Some(model.attribute(it)?.name.as_str())).collect();
        self.reflect(Some(payer), object, |name| names.contains(&name));
    }

    /// Updates the `wanted` attributes for all who subscribe to them. Without a `payer`, each receiver pays.
    fn reflect(&mut self, payer: Option<FederateHandle>, object: ObjectHandle, wanted: impl Fn(&str) -> bool) {
        let Shared { mom, registry, post, .. } = &mut *self.shared;
        let (Some(watch), Some(instance)) = (&mut mom.watch, registry.objects.get(&object)) else { return };
        let subject = watch.subjects.get(&object).copied();
        subject.and_then(|it| watch.federates.get_mut(&it)).into_iter().for_each(|it| it.account(post.now));
        for scope in instance.scopes.clone() {
            let (to, payer) = (scope.federate, payer.unwrap_or(scope.federate));
            if self.is_overdrawn(payer) {
                continue;
            }
            let viewer = self.viewer(to);
            let of_federate = subject.map(|subject| viewer.federate_values(subject));
            let value = |name| of_federate.as_ref().map_or_else(|| viewer.federation_value(name), |of| of(name));
            let payload = payload(scope.attributes.iter().filter_map(|&attribute| {
                let name = viewer.shared.model.attribute(attribute)?.name.as_str();
                Some((attribute.0, wanted(name).then(|| value(name))??))
            }));
            drop(of_federate);
            if payload.size() > 0 {
                self.post_from_rti(payer, to, Subject::Reflect(object), payload, None);
            }
        }
        if let Some(watched) = subject.and_then(|it| self.shared.mom.watch.as_mut()?.federates.get_mut(&it)) {
            (0..2).filter(|&place| wanted(DURATIONS[place])).for_each(|place| watched.spent[place] = 0);
        }
    }

    /// Sends the conditional and periodic updates, at the end of a commit.
    #[inline(never)]
    pub fn update_mom(&mut self) {
        let Some(watch) = &mut self.shared.mom.watch else { return };
        let (federation, progress) = (watch.federation, self.shared.progress);
        for subject in std::mem::take(&mut watch.changed) {
            self.update_conditionally(subject);
        }
        let state = FederationState::of(self.shared);
        if let Some(watch) = self.shared.mom.watch.as_mut().filter(|watch| watch.shown != state) {
            let shown = std::mem::replace(&mut watch.shown, state.clone());
            self.reflect(None, federation, |name| state.differs(&shown, name));
        }
        while let Some(&(due, subject)) = self.shared.mom.watch.as_ref().and_then(|watch| watch.due.first())
            && due <= self.shared.post.now
        {
            self.update_periodically(subject);
        }
        if self.shared.progress != progress {
            self.settle();
        }
    }

    fn update_conditionally(&mut self, subject: FederateHandle) {
        let Some(watched) = self.shared.mom.watch.as_mut().and_then(|it| it.federates.get_mut(&subject)) else {
            return;
        };
        let (federate, object) = (&self.federates[subject], watched.object);
        watched.account(self.shared.post.now);
        watched.advancing = federate.clock.request.is_some();
        let state = federate_state(federate);
        let shown = std::mem::replace(&mut watched.shown, state);
        let changed = || state.iter().zip(&shown).filter(|(new, old)| new.1 != old.1);
        if changed().next().is_some() {
            self.reflect(Some(subject), object, |name| changed().any(|(new, _)| new.0 == name));
        }
    }

    fn update_periodically(&mut self, subject: FederateHandle) {
        let (now, tally) = (self.shared.post.now, &self.federates[subject].tally);
        let Some(watch) = &mut self.shared.mom.watch else { return };
        let Some(watched) = watch.federates.get_mut(&subject) else {
            watch.due.pop_first();
            return;
        };
        let activity = tally.sent + tally.grants;
        let same = std::mem::replace(&mut watched.activity, activity) == activity && watch.remote_monitors.is_empty();
        watched.quiet = if same { watched.quiet.saturating_add(1) } else { 0 };
        let Watched { object, period, due, quiet, .. } = *watched;
        // Updates that the clock has jumped over are not made up for.
        match (due + (now - due) / period * period).checked_add(period) {
            Some(next) => watch.schedule(subject, period, next),
            None => watch.schedule(subject, 0, 0),
        }
        if quiet <= QUIET_PERIODS {
            self.reflect(None, object, is_periodic);
        }
    }
}
