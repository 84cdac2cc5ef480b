//! Who subscribes to what, so that routing need not ask everyone.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::commit::{Commit, Declared};
use crate::regions::RegionIndex;
use crate::{AttributeHandle, Extent, FederateHandle, InteractionClassHandle, ObjectClassHandle, ObjectHandle, Switch};

type Set = BTreeSet<FederateHandle>;

#[derive(Clone, Debug, Default)]
pub(crate) struct ClassSubscribers {
    /// Those who want some attribute with the default region.
    pub plain: Set,
    /// Those who want the attribute with regions.
    pub regional: BTreeMap<AttributeHandle, Set>,
    /// All who want the attribute, with their update rates; 0 is unlimited.
    pub rates: BTreeMap<AttributeHandle, BTreeMap<FederateHandle, f64>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct InteractionSubscribers {
    pub plain: Set,
    pub regional: Set,
    /// Those who want it when it is directed at any instance that they know.
    pub universal: Set,
}

/// An interaction class, and the regions that it is sent with.
type Sent = (InteractionClassHandle, Option<Arc<[Extent]>>);

/// Each receiver of an interaction, with the class as which it receives it.
pub(crate) type Receivers = Box<[(FederateHandle, InteractionClassHandle)]>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Directory {
    pub classes: BTreeMap<ObjectClassHandle, ClassSubscribers>,
    pub interactions: BTreeMap<InteractionClassHandle, InteractionSubscribers>,
    /// The regions that are in use for subscriptions.
    pub regions: RegionIndex,
    /// Routes that were worked out since a subscription last changed, and how much they hold.
    pub routes: FxHashMap<Sent, Receivers>,
    pub routed: usize,
    /// Those with a relevance advisory on for classes or interactions.
    pub advised: Set,
}

impl Directory {
    pub fn forget_routes(&mut self) {
        if !self.routes.is_empty() {
            (self.routes, self.routed) = (FxHashMap::default(), 0);
        }
    }
}

fn keep(set: &mut Set, federate: FederateHandle, member: bool) {
    if member {
        set.insert(federate);
    } else {
        set.remove(&federate);
    }
}

impl Commit<'_> {
    /// Brings the directory up to date with one federate's declarations, and tells everyone what follows.
    pub fn declare(&mut self, handle: FederateHandle, declared: &Declared) {
        self.shared.progress += 1;
        self.note_mom_subscriptions(handle, declared);
        let moved = self.list(handle, declared);
        let mut objects = self.instances_of(declared.subscribed_classes.iter().copied());
        if !self.federates[handle].declarations.subscribed_classes.is_empty() {
            objects.extend(self.shared.registry.updated_within(&moved));
        }
        objects.sort_unstable();
        objects.dedup();
        for object in objects {
            self.rescope(handle, object, &[handle]);
        }
        if !declared.published_classes.is_empty() {
            self.offer_all_to(handle);
        }
        if declared.switches {
            let owned: Vec<ObjectHandle> = self.federates[handle].instances.sorted(|known| !known.owned.is_empty());
            owned.into_iter().for_each(|object| self.advise_updates(handle, object));
        }
        self.advise_publishers(handle, declared);
    }

    /// Returns the old and new extents of the subscription regions that have changed.
    pub fn list(&mut self, handle: FederateHandle, declared: &Declared) -> Vec<Extent> {
        let (directory, federate) = (&mut self.shared.directory, &self.federates[handle]);
        let declarations = &federate.declarations;
        for class in &declared.subscribed_classes {
            let subscribers = directory.classes.entry(*class).or_default();
            subscribers.regional.values_mut().for_each(|set| _ = set.remove(&handle));
            subscribers.rates.values_mut().for_each(|rates| _ = rates.remove(&handle));
            let interests = || declarations.subscribed_classes.get(class).into_iter().flatten();
            keep(&mut subscribers.plain, handle, interests().any(|(_, interest)| interest.plain.is_some()));
            for (&attribute, interest) in interests() {
                keep(subscribers.regional.entry(attribute).or_default(), handle, !interest.regions.is_empty());
                let rate = interest.rate.as_ref().map_or(0.0, |rate| rate.per_second);
                subscribers.rates.entry(attribute).or_default().insert(handle, rate);
            }
        }
        for &class in &declared.interactions {
            let subscribers = directory.interactions.entry(class).or_default();
            let interest = declarations.subscribed_interactions.get(&class);
            keep(&mut subscribers.plain, handle, interest.is_some_and(|interest| interest.plain.is_some()));
            keep(&mut subscribers.regional, handle, interest.is_some_and(|interest| !interest.regions.is_empty()));
            let mut directed = declarations.subscribed_directed.iter();
            keep(&mut subscribers.universal, handle, directed.any(|(&(own, _), &universal)| own == class && universal));
        }
        let mut moved = Vec::new();
        for &region in &declared.regions {
            let own = federate.regions.get(region).filter(|region| region.subscriptions > 0);
            let new = own.and_then(|region| region.committed.clone());
            let old = directory.regions.set(region, new.clone());
            moved.extend(old.iter().chain(&new).map(|extent| extent[0].clone()));
        }
        if !declared.interactions.is_empty() || !moved.is_empty() && !declarations.subscribed_interactions.is_empty() {
            directory.forget_routes();
        }
        let advised = [Switch::ObjectClassRelevanceAdvisory, Switch::InteractionRelevanceAdvisory];
        keep(&mut directory.advised, handle, advised.into_iter().any(|switch| federate.switch(switch)));
        moved
    }
}
