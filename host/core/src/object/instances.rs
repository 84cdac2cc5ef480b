//! The instances that one federate knows: registering, discovering, deleting and forgetting them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::{ByHandle, ObjectEffect, RegionSet};
use crate::ambassador::Ambassador;
use crate::error::{Result, quote};
use crate::federate::Account;
use crate::mom::{Counted, Traffic};
use crate::ownership::{Acquiring, Divesting};
use crate::regions::Regions;
use crate::time::Tick;
use crate::{
    AttributeHandle, AttributeRegions, ObjectClassHandle, ObjectHandle, Order, Payload, Reply, RetractionHandle, Stamp,
    Subject, TransportationHandle,
};

#[derive(Clone, Debug)]
pub(crate) struct Owned {
    pub attribute: AttributeHandle,
    pub order: Order,
    pub transportation: TransportationHandle,
    pub changing: bool,
    pub divesting: Divesting,
    pub regions: RegionSet,
}

#[derive(Clone, Debug)]
pub(crate) struct Known {
    pub class: ObjectClassHandle,
    pub name: Arc<str>,
    /// For the digest of this federate's messages about it.
    pub origin: u64,
    /// Both in ascending order of attribute.
    pub owned: Vec<Owned>,
    pub acquiring: Vec<(AttributeHandle, Acquiring)>,
    pub traffic: Traffic,
}

impl Known {
    #[inline]
    pub fn owned(&self, attribute: AttributeHandle) -> Option<&Owned> {
        self.owned.binary_search_by_key(&attribute, |owned| owned.attribute).ok().map(|place| &self.owned[place])
    }

    pub fn owned_mut(&mut self, attribute: AttributeHandle) -> Option<&mut Owned> {
        self.owned.binary_search_by_key(&attribute, |owned| owned.attribute).ok().map(|place| &mut self.owned[place])
    }
}

/// What the rollback manager needs to put an instance back as it was.
#[derive(Clone, Debug)]
pub(crate) enum Undo {
    Registered(ObjectHandle),
    Buried(ObjectHandle, Known),
    Deleted(Tick, ObjectHandle),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Instances {
    /// What the call in progress has changed, while the federate is ahead.
    pub undo: Vec<Undo>,
    pub known: ByHandle<Known>,
    /// All but the automatic names. Federates choose the keys, so this one needs a keyed hash. Its order is never used.
    by_name: HashMap<Arc<str>, ObjectHandle>,
    /// Its reserved names that are not in use.
    pub reserved: BTreeSet<String>,
    /// Names that it has asked for and not heard about.
    pub reserving: u64,
    /// What it has deleted in its future and can still bring back, with the sequence number of the removal.
    pub deleted: BTreeMap<(Tick, ObjectHandle), (u64, Known)>,
    /// Answers about those instances, which it is given if it brings them back.
    pub unheard: BTreeMap<ObjectHandle, Vec<crate::Callback>>,
    /// What it has refused to release since the last commit.
    pub denied: Vec<(ObjectHandle, AttributeHandle)>,
    /// When it was last given each attribute for which it has an update rate, in seconds.
    pub reflected: BTreeMap<(ObjectHandle, AttributeHandle), f64>,
}

impl Instances {
    /// In ascending order, so that nothing depends on the hash.
    pub fn sorted(&self, keep: impl Fn(&Known) -> bool) -> Vec<ObjectHandle> {
        let mut objects: Vec<_> =
            self.known.iter().filter(|(_, known)| keep(known)).map(|(&object, _)| object).collect();
        objects.sort_unstable();
        objects
    }

    pub fn revert(&mut self, undo: Undo, regions: &mut Regions, account: &mut Account) {
        match undo {
            Undo::Registered(object) => {
                let Some(known) = self.remove(object) else { return };
                known.owned.iter().for_each(|owned| regions.count_updates(&owned.regions, -1));
                self.reserved.extend((!known.name.starts_with("HLA")).then(|| known.name.to_string()));
                account.objects -= 1;
            }
            Undo::Buried(object, known) => {
                known.owned.iter().for_each(|owned| regions.count_updates(&owned.regions, 1));
                self.insert(object, known);
            }
            Undo::Deleted(time, object) => {
                self.deleted.remove(&(time, object)).into_iter().for_each(|(_, known)| self.insert(object, known));
            }
        }
    }

    fn insert(&mut self, object: ObjectHandle, known: Known) {
        if !object.has_automatic_name(&known.name) {
            self.by_name.insert(known.name.clone(), object);
        }
        self.known.insert(object, known);
    }

    fn remove(&mut self, object: ObjectHandle) -> Option<Known> {
        let known = self.known.swap_remove(&object)?;
        // A new instance may have the name already.
        if !object.has_automatic_name(&known.name)
            && let Some((name, other)) = self.by_name.remove_entry(&known.name).filter(|(_, other)| *other != object)
        {
            self.by_name.insert(name, other);
        }
        let all = (object, AttributeHandle(0))..=(object, AttributeHandle(u32::MAX));
        self.reflected.extract_if(all, |_, _| true).for_each(drop);
        Some(known)
    }
}

impl Ambassador<'_> {
    #[inline]
    pub fn known(&self, object: ObjectHandle) -> Result<&Known> {
        let known = self.me.instances.known.get(&object);
        known.ok_or_else(|| error!(ObjectInstanceNotKnown, "this federate knows no instance {}", object.0))
    }

    pub fn known_as(&self, name: &str) -> Option<ObjectHandle> {
        let Instances { known, by_name, .. } = &self.me.instances;
        by_name.get(name).copied().or_else(|| {
            let object = ObjectHandle::of_automatic_name(name, |name| self.view.members.by_name.get(name).copied())?;
            (*known.get(&object)?.name == *name).then_some(object)
        })
    }

    /// An attribute as a new owner has it.
    pub fn fresh(&self, class: ObjectClassHandle, attribute: AttributeHandle) -> Owned {
        let (own, defined) = (&self.me.declarations, self.view.model.attribute(attribute));
        let order = own.default_orders.get(&(class, attribute)).or(defined.map(|defined| &defined.order));
        let transportation =
            own.default_transportations.get(&(class, attribute)).or(defined.map(|defined| &defined.transportation));
        Owned {
            attribute,
            order: order.copied().unwrap_or(Order::Receive),
            transportation: transportation.copied().unwrap_or(TransportationHandle::RELIABLE),
            changing: false,
            divesting: Divesting::No,
            regions: None,
        }
    }

    pub fn published(&self, class: ObjectClassHandle) -> Result<&BTreeSet<AttributeHandle>> {
        let name = &self.view.object_class(class)?.name;
        let published = self.me.declarations.published_classes.get(&class);
        published.ok_or_else(|| error!(ObjectClassNotPublished, "this federate does not publish {name}"))
    }

    pub fn check_published(&self, class: ObjectClassHandle, attribute: AttributeHandle) -> Result {
        ensure!(
            self.published(class)?.contains(&attribute),
            AttributeNotPublished,
            "this federate does not publish {} of {}",
            self.view.attribute_name(attribute),
            self.view.object_class_name(class)
        );
        Ok(())
    }

    pub fn register(
        &mut self,
        class: ObjectClassHandle,
        pairs: Vec<AttributeRegions>,
        name: Option<String>,
    ) -> Result<Reply> {
        let owned: Vec<Owned> = self.published(class)?.iter().map(|&attribute| self.fresh(class, attribute)).collect();
        self.view.check_not_mom_class(class)?;
        let associations = self.associations(class, pairs, true)?;
        associations.keys().try_for_each(|&attribute| self.check_published(class, attribute))?;
        let most = self.me.seat.limits.objects;
        ensure!(self.me.account.objects < most, LimitExceeded, "limits.objects is {most}");
        if let Some(name) = name.as_deref().filter(|name| !self.me.instances.reserved.remove(*name)) {
            let used = self.known_as(name).is_some() || self.view.registry.name_is_used(name);
            ensure!(!used, ObjectInstanceNameInUse, "an instance is called {} already", quote(name));
            return Err(error!(ObjectInstanceNameNotReserved, "this federate has not reserved {}", quote(name)));
        }
        self.me.account.objects += 1;
        self.me.tally.objects += 1;
        let serial = self.me.tally.objects;
        let object = ObjectHandle(self.me.handle.range(serial));
        let name: Arc<str> = name.unwrap_or_else(|| object.automatic_name(&self.me.seat.name)).into();
        self.count_instance(Counted::Registered, object, class);
        let mut sets: Vec<_> = owned.iter().map(|owned| (owned.attribute, None)).collect();
        let origin = self.view.names.origin(self.me.name_hash, class, &name);
        self.me.instances.insert(
            object,
            Known { class, name: name.clone(), origin, owned, acquiring: Vec::new(), traffic: Traffic::default() },
        );
        for (attribute, regions) in self.apply_associations(object, associations, true) {
            if let Ok(place) = sets.binary_search_by_key(&attribute, |(attribute, _)| *attribute) {
                sets[place].1 = regions;
            }
        }
        let (extents, bytes) = (self.extents_of(&sets), 24 * sets.len());
        self.emit_object(ObjectEffect::Register { object, class, name, owned: sets, extents }, bytes);
        self.note_undo(|| Undo::Registered(object));
        Ok(Reply::Number(object.0))
    }

    fn note_undo(&mut self, undo: impl FnOnce() -> Undo) {
        if self.me.ahead().is_some() {
            self.me.instances.undo.push(undo());
        }
    }

    pub fn learn(&mut self, object: ObjectHandle, class: ObjectClassHandle, name: Arc<str>) {
        self.count_instance(Counted::Discovered, object, class);
        let origin = self.view.names.origin(self.me.name_hash, class, &name);
        self.me.instances.insert(
            object,
            Known { class, name, origin, owned: Vec::new(), acquiring: Vec::new(), traffic: Traffic::default() },
        );
    }

    pub fn forget(&mut self, object: ObjectHandle) {
        if let Some(known) = self.me.instances.remove(object) {
            self.bury(object, &known);
            self.note_undo(|| Undo::Buried(object, known));
        }
    }

    /// This is no call of the federate's, so it does not count against `limits.queued`.
    fn bury(&mut self, object: ObjectHandle, known: &Known) {
        self.me.instances.unheard.remove(&object);
        self.keep_counts(object, known);
        known.owned.iter().for_each(|owned| self.me.regions.count_updates(&owned.regions, -1));
        self.me.outbox.push(crate::commit::Effect::Object(Box::new(ObjectEffect::Forget { object })));
    }

    pub fn delete(&mut self, object: ObjectHandle, tag: &[u8], at: Option<Stamp>) -> Result<Option<RetractionHandle>> {
        let known = self.known(object)?;
        let Some(privilege) = known.owned(AttributeHandle::PRIVILEGE_TO_DELETE) else {
            return Err(error!(
                DeletePrivilegeNotHeld,
                "HLAprivilegeToDeleteObject of {:?} is not this federate's", known.name
            ));
        };
        let (payload, origin, class) = (Payload::new(tag)?, known.origin, known.class);
        let timing = self.timing(privilege.order, at)?;
        let retraction = self.retraction_handle(timing);
        let draft = super::send::Draft { subject: Subject::Remove(object), origin, payload, regions: None };
        self.post(draft, timing, TransportationHandle::RELIABLE, retraction);
        self.count_instance(Counted::Deleted, object, class);
        if !timing.retractable {
            self.forget(object);
        } else if let Some(known) = self.me.instances.remove(object) {
            self.me.instances.deleted.insert((timing.time, object), (self.me.tally.sequence, known));
            self.note_undo(|| Undo::Deleted(timing.time, object));
        }
        Ok(retraction)
    }

    pub fn undelete(&mut self, time: Tick, object: ObjectHandle) {
        self.me.inbox.put_back(self.me.instances.unheard.remove(&object).unwrap_or_default());
        if let Some((_, known)) = self.me.instances.deleted.remove(&(time, object)) {
            self.me.instances.insert(object, known);
        }
    }

    /// Makes final the deletions that the federate's bound has reached.
    #[inline]
    pub fn confirm_deletions(&mut self, bound: Tick) {
        if !self.me.instances.deleted.is_empty() {
            self.confirm_deletions_before(bound, u64::MAX);
        }
    }

    /// The same, for those that it sent up to this sequence number.
    pub fn confirm_deletions_before(&mut self, bound: Tick, last: u64) {
        let reached = ..=(bound, ObjectHandle(u64::MAX));
        let confirmed: Vec<_> =
            self.me.instances.deleted.extract_if(reached, |_, (sequence, _)| *sequence <= last).collect();
        confirmed.into_iter().for_each(|((_, object), (_, known))| self.bury(object, &known));
    }

    pub fn local_delete(&mut self, object: ObjectHandle) -> Result {
        let known = self.known(object)?;
        ensure!(
            known.acquiring.is_empty(),
            OwnershipAcquisitionPending,
            "attributes of {:?} are being acquired",
            known.name
        );
        ensure!(known.owned.is_empty(), FederateOwnsAttributes, "this federate owns attributes of {:?}", known.name);
        self.forget(object);
        Ok(())
    }
}
