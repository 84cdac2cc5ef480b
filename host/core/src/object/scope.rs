//! Which federates know an instance, and which of its attributes reach each. Updates are routed by this alone.

use smallvec::SmallVec;

use super::registry::{Holding, Object, Scope};
use crate::commit::Commit;
use crate::declaration::Interest;
use crate::federate::Federate;
use crate::shared::Shared;
use crate::{AttributeHandle, Callback, Extent, FederateHandle, Notice, ObjectClassHandle, ObjectHandle, Switch};

type Attributes = SmallVec<[AttributeHandle; 4]>;

/// The federate's subscription to the attribute at a class, if its updates match it; and whether actively.
fn interest<'a>(
    shared: &Shared,
    federate: &'a Federate,
    class: ObjectClassHandle,
    holding: &Holding,
) -> Option<(&'a Interest, bool)> {
    let interest = federate.declarations.subscribed_classes.get(&class)?.get(&holding.attribute)?;
    let (sent, available) = (shared.registry.extents(&holding.regions), shared.dimensions(class, holding.attribute));
    let active = interest.matches(sent, &federate.regions, &available, &shared.model)?;
    (holding.owner != federate.handle).then_some((interest, active))
}

/// The class as which the federate knows or would discover the instance, and the attributes that reach it.
fn evaluate(shared: &Shared, federate: &Federate, object: &Object) -> Option<(ObjectClassHandle, Attributes)> {
    // A subscription to a superclass must not show what `allow` hides.
    if !federate.seat.allow.subscribe.contains(shared.object_class_name(object.class)) {
        return None;
    }
    let class = object.known_class(federate.handle).or_else(|| {
        let subscribed = |class: &ObjectClassHandle| federate.declarations.subscribed_classes.contains_key(class);
        shared.object_lineage(object.class).find(subscribed).filter(|_| object.deleted_by.is_none() && federate.joined)
    })?;
    let reaching = object.holdings.iter().filter(|holding| interest(shared, federate, class, holding).is_some());
    Some((class, reaching.map(|holding| holding.attribute).collect()))
}

fn difference(all: &[AttributeHandle], but: &[AttributeHandle]) -> Vec<AttributeHandle> {
    all.iter().copied().filter(|attribute| but.binary_search(attribute).is_err()).collect()
}

impl Commit<'_> {
    /// After a change to the instance's owners or regions.
    pub fn rescope_all(&mut self, payer: FederateHandle, handle: ObjectHandle) {
        let shared = &*self.shared;
        let Some(object) = shared.registry.objects.get(&handle) else { return };
        let mut candidates: SmallVec<[FederateHandle; 16]> = object.scopes.iter().map(|scope| scope.federate).collect();
        let mut regional = false;
        for subscribers in shared.object_lineage(object.class).filter_map(|class| shared.directory.classes.get(&class))
        {
            candidates.extend(subscribers.plain.iter().copied());
            for holding in &object.holdings {
                let Some(all) = subscribers.regional.get(&holding.attribute) else { continue };
                regional |= !all.is_empty();
                candidates.extend(all.iter().copied().take_while(|_| holding.regions.is_none()));
            }
        }
        if regional {
            let sets = object.holdings.chunk_by(|a, b| a.regions == b.regions).map(|same| &same[0].regions);
            let extents: Vec<Extent> = sets.filter_map(|set| shared.registry.extents(set)).flatten().cloned().collect();
            self.shared.directory.regions.search(&extents, |region| candidates.push(FederateHandle::of(region.0)));
        }
        candidates.sort_unstable();
        candidates.dedup();
        self.rescope(payer, handle, &candidates);
    }

    /// Works out again what reaches these federates, and tells them and the owners.
    pub fn rescope(&mut self, payer: FederateHandle, handle: ObjectHandle, federates: &[FederateHandle]) {
        for &federate in federates {
            self.rescope_one(payer, handle, federate);
        }
        self.advise_updates(payer, handle);
    }

    fn rescope_one(&mut self, payer: FederateHandle, handle: ObjectHandle, to: FederateHandle) {
        let Some(object) = self.shared.registry.objects.get(&handle) else { return };
        let Some((class, attributes)) = evaluate(self.shared, &self.federates[to], object) else { return };
        let place = object.scopes.binary_search_by_key(&to, |scope| scope.federate);
        let old = place.map_or(&[][..], |place| &object.scopes[place].attributes);
        if *old == *attributes {
            return;
        }
        let advised = self.federates[to].switch(Switch::AttributeScopeAdvisory) && object.deleted_by.is_none();
        let changes = advised.then(|| (difference(&attributes, old), difference(old, &attributes)));
        let Some(object) = self.shared.registry.objects.get_mut(&handle) else { return };
        let new = object.knowers.binary_search_by_key(&to, |(knower, _)| *knower).err();
        let asked =
            (new.is_some() && self.shared.auto_provide).then(|| attributes.iter().map(|&one| (one, None)).collect());
        match place {
            Ok(place) if attributes.is_empty() => _ = object.scopes.remove(place),
            Ok(place) => object.scopes[place].attributes = attributes,
            Err(place) => {
                object.scopes.reserve_exact(usize::from(object.scopes.is_empty()));
                object.scopes.insert(place, Scope { federate: to, attributes });
            }
        }
        if let Some(place) = new {
            object.knowers.insert(place, (to, class));
            let (name, producing_federate) = (object.name.clone(), FederateHandle::of(handle.0));
            self.notify(
                payer,
                to,
                Callback::DiscoverObjectInstance { object: handle, class, name, producing_federate },
            );
            self.offer_to(payer, handle, to);
        }
        if let Some((gained, lost)) = changes {
            self.notice(payer, to, handle, gained, Notice::AttributesInScope);
            self.notice(payer, to, handle, lost, Notice::AttributesOutOfScope);
        }
        if let Some(asked) = asked {
            self.ask_owners(payer, to, handle, &asked, &Default::default());
        }
    }

    /// The highest rate at which anyone actively wants the attribute; 0 is unlimited.
    fn wanted_rate(&self, object: &Object, holding: &Holding) -> Option<(f64, Option<String>)> {
        let shared = &*self.shared;
        let reached =
            object.scopes.iter().filter_map(|scope| Some((scope.federate, object.known_class(scope.federate)?)));
        // Unless the switch says otherwise, a subscription counts though its holder knows the instance as another class.
        let any_class = !shared.model.switches().advisories_use_known_class.unwrap_or(false);
        let others = shared.object_lineage(object.class).filter(|_| any_class).flat_map(|class| {
            let plain = shared.directory.classes.get(&class).into_iter().flat_map(|subscribers| &subscribers.plain);
            plain.filter(|&&federate| object.known_class(federate).is_some()).map(move |&federate| (federate, class))
        });
        let mut highest = None;
        for (federate, class) in reached.chain(others) {
            match interest(shared, &self.federates[federate], class, holding) {
                Some((Interest { rate: None, .. }, true)) => return Some((0.0, None)),
                Some((Interest { rate: Some(rate), .. }, true))
                    if highest.as_ref().is_none_or(|(so_far, _)| rate.per_second > *so_far) =>
                {
                    highest = Some((rate.per_second, Some(rate.name.to_string())));
                }
                _ => {}
            }
        }
        highest
    }

    /// Tells owners whose switch is on which of their attributes are wanted.
    pub fn advise_updates(&mut self, payer: FederateHandle, handle: ObjectHandle) {
        let Some(object) = self.shared.registry.objects.get(&handle).filter(|object| object.deleted_by.is_none())
        else {
            return;
        };
        let mut changes = Vec::new();
        for (place, holding) in object.holdings.iter().enumerate() {
            if self.federates[holding.owner].switch(Switch::AttributeRelevanceAdvisory) {
                let wanted = self.wanted_rate(object, holding);
                if wanted.as_ref().map(|(rate, _)| *rate) != holding.relevant {
                    changes.push((holding.owner, wanted, place));
                }
            }
        }
        changes.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        for group in changes.chunk_by(|a, b| (a.0, &a.1) == (b.0, &b.1)) {
            let (owner, wanted, _) = &group[0];
            let Some(object) = self.shared.registry.objects.get_mut(&handle) else { return };
            let attributes = group.iter().map(|&(_, _, place)| {
                object.holdings[place].relevant = wanted.as_ref().map(|(rate, _)| *rate);
                object.holdings[place].attribute
            });
            let attributes = attributes.collect();
            let notice = match wanted {
                Some((_, update_rate)) => Notice::TurnUpdatesOnForObjectInstance { update_rate: update_rate.clone() },
                None => Notice::TurnUpdatesOffForObjectInstance,
            };
            self.notice(payer, *owner, handle, attributes, notice);
        }
    }
}
