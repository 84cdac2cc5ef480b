//! Every instance of the federation: who knows it, who owns what, and with which regions.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use smallvec::SmallVec;

use super::{ByHandle, Extents, RegionSet};
use crate::commit::Commit;
use crate::regions::RegionIndex;
use crate::time::Tick;
use crate::{AttributeHandle, Extent, FederateHandle, ObjectClassHandle, ObjectHandle, RegionHandle};

/// An attribute that has an owner.
#[derive(Clone, Debug)]
pub(crate) struct Holding {
    pub attribute: AttributeHandle,
    pub owner: FederateHandle,
    pub regions: RegionSet,
    /// The update rate that the owner was last told is wanted; 0 is unlimited.
    pub relevant: Option<f64>,
}

/// The attributes of an instance whose updates reach one federate.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub federate: FederateHandle,
    pub attributes: SmallVec<[AttributeHandle; 4]>,
}

/// Each list is in ascending order of its first field.
#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub class: ObjectClassHandle,
    pub name: Arc<str>,
    pub holdings: Vec<Holding>,
    /// With the known class. Includes those whose discovery is still queued.
    pub knowers: SmallVec<[(FederateHandle, ObjectClassHandle); 2]>,
    pub scopes: Vec<Scope>,
    /// A deleted instance stays until everyone has forgotten it.
    pub deleted_by: Option<FederateHandle>,
    /// The latest stamp of an update sent in time-stamp order.
    pub last_stamp: Option<Tick>,
}

impl Object {
    pub fn holding(&self, attribute: AttributeHandle) -> Option<&Holding> {
        self.holdings
            .binary_search_by_key(&attribute, |holding| holding.attribute)
            .ok()
            .map(|place| &self.holdings[place])
    }

    pub fn owner(&self, attribute: AttributeHandle) -> Option<FederateHandle> {
        self.holding(attribute).map(|holding| holding.owner)
    }

    pub fn owned_by(&self, federate: FederateHandle) -> Vec<AttributeHandle> {
        self.holdings.iter().filter(|holding| holding.owner == federate).map(|holding| holding.attribute).collect()
    }

    pub fn known_class(&self, federate: FederateHandle) -> Option<ObjectClassHandle> {
        self.knowers.binary_search_by_key(&federate, |(knower, _)| *knower).ok().map(|place| self.knowers[place].1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameUse {
    Reserved(FederateHandle),
    Instance,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Registry {
    pub objects: ByHandle<Object>,
    /// By registered class.
    pub by_class: BTreeMap<ObjectClassHandle, BTreeSet<ObjectHandle>>,
    /// The names that federates chose. Its order is never used.
    pub names: HashMap<Arc<str>, NameUse>,
    /// The regions that are in use for updates, and with how many attributes of which instances.
    pub regions: RegionIndex,
    users: BTreeMap<(RegionHandle, ObjectHandle), u32>,
}

impl Registry {
    pub fn name_is_used(&self, name: &str) -> bool {
        self.names.get(name) == Some(&NameUse::Instance)
    }

    pub fn users(&self, region: RegionHandle) -> impl Iterator<Item = ObjectHandle> {
        self.users.range((region, ObjectHandle(0))..=(region, ObjectHandle(u64::MAX))).map(|(&(_, object), _)| object)
    }

    /// The instances with an update region that may overlap one of these.
    pub fn updated_within(&mut self, extents: &[Extent]) -> Vec<ObjectHandle> {
        let mut regions = Vec::new();
        if !extents.is_empty() {
            self.regions.search(extents, |region| regions.push(region));
        }
        regions.into_iter().flat_map(|region| self.users(region)).collect()
    }

    pub fn extents<'a>(&'a self, regions: &'a RegionSet) -> Option<impl Iterator<Item = &'a Extent> + Clone> {
        Some(regions.as_ref()?.iter().filter_map(|&region| self.regions.get(region)?.first()))
    }

    fn link(&mut self, object: ObjectHandle, regions: &RegionSet, extents: &Extents) {
        for &region in regions.iter().flat_map(|regions| regions.iter()) {
            *self.users.entry((region, object)).or_default() += 1;
            if self.regions.get(region).is_none() {
                self.regions.set(region, extents.get(&region).cloned());
            }
        }
    }

    fn unlink(&mut self, object: ObjectHandle, regions: &RegionSet) {
        for &region in regions.iter().flat_map(|regions| regions.iter()) {
            let Some(count) = self.users.get_mut(&(region, object)) else { continue };
            *count -= 1;
            if *count == 0 {
                self.users.remove(&(region, object));
                if self.users(region).next().is_none() {
                    self.regions.set(region, None);
                }
            }
        }
    }

    /// Changes an attribute's owner. The old owner's regions go with it.
    pub fn set_owner(&mut self, handle: ObjectHandle, attribute: AttributeHandle, owner: Option<FederateHandle>) {
        let Some(Object { holdings, .. }) = self.objects.get_mut(&handle) else { return };
        let found = holdings.binary_search_by_key(&attribute, |holding| holding.attribute);
        let old = found.ok().map(|place| holdings.remove(place));
        if let (Some(owner), Ok(place) | Err(place)) = (owner, found) {
            holdings.insert(place, Holding { attribute, owner, regions: None, relevant: None });
        }
        if let Some(old) = old {
            self.unlink(handle, &old.regions);
        }
    }
}

impl Commit<'_> {
    pub fn register(
        &mut self,
        from: FederateHandle,
        handle: ObjectHandle,
        class: ObjectClassHandle,
        name: Arc<str>,
        owned: Vec<(AttributeHandle, RegionSet)>,
        extents: &Extents,
    ) {
        let registry = &mut self.shared.registry;
        if !name.starts_with("HLA") {
            registry.names.insert(name.clone(), NameUse::Instance);
        }
        owned.iter().for_each(|(_, regions)| registry.link(handle, regions, extents));
        let holdings =
            owned.into_iter().map(|(attribute, regions)| Holding { attribute, owner: from, regions, relevant: None });
        let (holdings, knowers) = (holdings.collect(), [(from, class)].into_iter().collect());
        let object = Object { class, name, holdings, knowers, scopes: Vec::new(), deleted_by: None, last_stamp: None };
        registry.objects.insert(handle, object);
        registry.by_class.entry(class).or_default().insert(handle);
        self.rescope_all(from, handle);
    }

    pub fn associate(
        &mut self,
        from: FederateHandle,
        handle: ObjectHandle,
        changed: Vec<(AttributeHandle, RegionSet)>,
        extents: &Extents,
    ) {
        let registry = &mut self.shared.registry;
        for (attribute, regions) in changed {
            let Some(object) = registry.objects.get_mut(&handle) else { return };
            let own =
                object.holdings.iter_mut().find(|holding| holding.attribute == attribute && holding.owner == from);
            if let Some(old) = own.map(|holding| std::mem::replace(&mut holding.regions, regions.clone())) {
                registry.link(handle, &regions, extents);
                registry.unlink(handle, &old);
            }
        }
        self.rescope_all(from, handle);
    }

    /// Only subscribers near the old or the new place can be affected.
    pub fn move_update_region(&mut self, from: FederateHandle, region: RegionHandle, extent: Arc<[Extent]>) {
        let objects: SmallVec<[ObjectHandle; 2]> = self.shared.registry.users(region).collect();
        if objects.is_empty() {
            return;
        }
        let old = self.shared.registry.regions.set(region, Some(extent.clone()));
        let mut near: SmallVec<[FederateHandle; 16]> = SmallVec::new();
        for extent in old.iter().chain([&extent]) {
            self.shared.directory.regions.search(extent, |region| near.push(FederateHandle::of(region.0)));
        }
        near.sort_unstable();
        near.dedup();
        objects.into_iter().for_each(|object| self.rescope(from, object, &near));
    }

    /// The instances of these classes and their subclasses, in no particular order.
    pub fn instances_of(&self, classes: impl Iterator<Item = ObjectClassHandle> + Clone) -> Vec<ObjectHandle> {
        if classes.clone().next().is_none() {
            return Vec::new();
        }
        let within = |class| self.shared.object_lineage(class).any(|at| classes.clone().any(|wanted| wanted == at));
        let populated = self.shared.registry.by_class.iter().filter(|(class, _)| within(**class));
        populated.flat_map(|(_, objects)| objects).copied().collect()
    }

    pub fn undelete(&mut self, deleter: FederateHandle, handle: ObjectHandle) {
        let object = self.shared.registry.objects.get_mut(&handle);
        if object.and_then(|object| object.deleted_by.take_if(|by| *by == deleter)).is_some() {
            self.reopen_transfers(deleter, handle);
            self.rescope_all(deleter, handle);
        }
    }

    pub fn forget(&mut self, from: FederateHandle, handle: ObjectHandle) {
        self.withdraw(from, handle);
        let registry = &mut self.shared.registry;
        let Some(object) = registry.objects.get_mut(&handle) else { return };
        object.knowers.retain(|(knower, _)| *knower != from);
        object.scopes.retain(|scope| scope.federate != from);
        let Some(deleter) = object.deleted_by else { return self.rescope(from, handle, &[from]) };
        if deleter == from {
            // The deletion is final, so the name is free, whoever has yet to hear of it.
            object.deleted_by = Some(FederateHandle::RTI);
            registry.names.remove(&object.name);
        }
        if object.knowers.is_empty() {
            registry.by_class.entry(object.class).or_default().remove(&handle);
            registry.objects.swap_remove(&handle);
            self.shared.transfers.forget(handle);
            let account = &mut self.federates[FederateHandle::of(handle.0)].account;
            account.objects = account.objects.saturating_sub(1);
        }
    }
}
