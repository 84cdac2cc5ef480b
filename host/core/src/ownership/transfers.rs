//! Who waits for which attribute, and who gets it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Handover, OwnershipEffect, Stage};
use crate::commit::Commit;
use crate::{AttributeHandle, FederateHandle, Notice, ObjectHandle};

type Tag = Arc<[u8]>;
type Place = (ObjectHandle, AttributeHandle);

#[derive(Clone, Debug)]
struct Acquirer {
    federate: FederateHandle,
    if_available: bool,
    tag: Tag,
}

#[derive(Clone, Debug)]
struct Offer {
    from: FederateHandle,
    tag: Tag,
    made_to: BTreeSet<FederateHandle>,
}

#[derive(Clone, Debug, Default)]
struct Transfer {
    /// Earliest first.
    acquirers: Vec<Acquirer>,
    /// It is divested, or its owner wants to divest it.
    offer: Option<Offer>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Transfers {
    pending: BTreeMap<Place, Transfer>,
    /// Cancellations wait for the end of the commit: an owner may have been told in this round that they were wanted.
    pub cancelled: Vec<(FederateHandle, ObjectHandle, Vec<AttributeHandle>)>,
}

fn all_of(object: ObjectHandle) -> RangeInclusive<Place> {
    (object, AttributeHandle(0))..=(object, AttributeHandle(u32::MAX))
}

impl Transfers {
    pub fn is_wanted(&self, object: ObjectHandle, attribute: AttributeHandle) -> bool {
        self.pending.get(&(object, attribute)).is_some_and(|transfer| !transfer.acquirers.is_empty())
    }

    fn attributes(&self, object: ObjectHandle) -> Vec<AttributeHandle> {
        self.pending.range(all_of(object)).map(|(&(_, attribute), _)| attribute).collect()
    }

    pub fn forget(&mut self, object: ObjectHandle) {
        self.pending.extract_if(all_of(object), |_, _| true).for_each(drop);
    }

    /// For an attribute that nobody is acquiring.
    pub fn drop_offer(&mut self, object: ObjectHandle, attribute: AttributeHandle) {
        self.pending.remove(&(object, attribute));
    }

    pub fn tag_bytes(&self, federate: FederateHandle) -> u64 {
        let tags = self.pending.values().flat_map(|transfer| {
            let asked = transfer.acquirers.iter().map(|acquirer| (acquirer.federate, &acquirer.tag));
            asked.chain(transfer.offer.iter().map(|offer| (offer.from, &offer.tag)))
        });
        let distinct: BTreeMap<_, _> =
            tags.filter(|(whose, _)| *whose == federate).map(|(_, tag)| (tag.as_ptr(), tag.len())).collect();
        distinct.values().map(|&length| length as u64).sum()
    }
}

/// Callbacks about one instance, gathered so that each federate gets one for all attributes alike.
#[derive(Default)]
struct Notices(BTreeMap<FederateHandle, Vec<(Notice, Vec<AttributeHandle>)>>);

impl Notices {
    fn add(&mut self, to: FederateHandle, attribute: AttributeHandle, notice: Notice) {
        let queued = self.0.entry(to).or_default();
        match queued.iter_mut().find(|(same, _)| *same == notice) {
            Some((_, attributes)) if attributes.last() == Some(&attribute) => {}
            Some((_, attributes)) => attributes.push(attribute),
            None => queued.push((notice, vec![attribute])),
        }
    }
}

impl Commit<'_> {
    fn send_notices(&mut self, payer: FederateHandle, object: ObjectHandle, notices: Notices) {
        for (to, mut queued) in notices.0 {
            // A new owner must learn that it is one before it is asked to release.
            queued
                .sort_by_key(|(notice, _)| !matches!(notice, Notice::AttributeOwnershipAcquisitionNotification { .. }));
            queued.into_iter().for_each(|(notice, attributes)| self.notice(payer, to, object, attributes, notice));
        }
    }

    fn stage(&mut self, federate: FederateHandle, (object, attribute): Place) -> Option<&mut Stage> {
        let instances = &mut self.federates[federate].instances;
        let deleted = instances.deleted.iter_mut().filter(|((_, own), _)| *own == object).map(|(_, (_, known))| known);
        let known = instances.known.get_mut(&object).into_iter().chain(deleted).next()?;
        Some(&mut known.acquiring(attribute)?.stage)
    }

    fn end_request(&mut self, federate: FederateHandle, place: Place, notice: Notice, notices: &mut Notices) {
        let won = matches!(notice, Notice::AttributeOwnershipAcquisitionNotification { .. });
        if let Some(stage) = self.stage(federate, place) {
            *stage = if won { Stage::Won } else { Stage::Lost };
        }
        notices.add(federate, place.1, notice);
    }

    /// `allow` binds the registered class, whichever class the federate knows.
    pub fn may_own(&self, federate: FederateHandle, object: ObjectHandle) -> bool {
        let class = self.shared.registry.objects.get(&object).map(|object| self.shared.object_class_name(object.class));
        class.is_some_and(|class| self.federates[federate].seat.allow.publish.contains(class))
    }

    pub fn apply_ownership(&mut self, from: FederateHandle, effect: OwnershipEffect) {
        let OwnershipEffect { how, object, attributes, tag } = effect;
        if how == Handover::CancelAcquisition {
            return self.shared.transfers.cancelled.push((from, object, attributes));
        }
        let (mut notices, mut moved) = (Notices::default(), false);
        for attribute in attributes {
            let Some(found) = self.shared.registry.objects.get(&object) else { return };
            let (place, owner) = ((object, attribute), found.owner(attribute));
            let mut transfer = self.shared.transfers.pending.remove(&place).unwrap_or_default();
            match how {
                Handover::Query => notices.add(
                    from,
                    attribute,
                    match owner {
                        Some(FederateHandle::RTI) => Notice::AttributeIsOwnedByRti,
                        Some(owner) => Notice::InformAttributeOwnership { owner },
                        None => Notice::AttributeIsNotOwned,
                    },
                ),
                Handover::Acquire | Handover::AcquireIfAvailable => {
                    let acquirer = Acquirer {
                        federate: from,
                        if_available: how == Handover::AcquireIfAvailable,
                        tag: tag.clone(),
                    };
                    self.join_acquirers(place, owner, &mut transfer, acquirer, &mut notices);
                }
                _ if owner != Some(from) => {}
                Handover::Divest | Handover::Offer => {
                    let made_to = transfer.offer.take().map_or_else(|| [from].into(), |offer| offer.made_to);
                    transfer.offer = Some(Offer { from, tag: tag.clone(), made_to });
                    if how == Handover::Divest {
                        self.shared.registry.set_owner(object, attribute, None);
                        moved = true;
                    } else if let Some(first) = transfer.acquirers.first() {
                        notices.add(from, attribute, Notice::RequestDivestitureConfirmation { tag: first.tag.clone() });
                    }
                }
                Handover::CancelOffer => {
                    transfer.offer = None;
                    self.ask_to_release(place, from, &mut transfer, &mut notices);
                }
                Handover::Deny => {
                    for Acquirer { federate, .. } in transfer.acquirers.drain(..) {
                        self.end_request(
                            federate,
                            place,
                            Notice::AttributeOwnershipUnavailable { tag: tag.clone() },
                            &mut notices,
                        );
                    }
                }
                Handover::CancelAcquisition => {}
            }
            moved |= self.resolve(place, transfer, &mut notices);
        }
        self.send_notices(from, object, notices);
        if moved {
            self.rescope_all(from, object);
        }
    }

    fn join_acquirers(
        &mut self,
        place: Place,
        owner: Option<FederateHandle>,
        transfer: &mut Transfer,
        acquirer: Acquirer,
        notices: &mut Notices,
    ) {
        let (from, tag) = (acquirer.federate, acquirer.tag.clone());
        if owner == Some(from) {
            return;
        }
        let kept = owner.is_some() && transfer.offer.is_none();
        if owner == Some(FederateHandle::RTI) || kept && acquirer.if_available || !self.may_own(from, place.0) {
            return self.end_request(from, place, Notice::AttributeOwnershipUnavailable { tag }, notices);
        }
        // An earlier effect of this commit may have answered an earlier request.
        if let Some(stage) = self.stage(from, place).filter(|stage| **stage == Stage::Lost) {
            *stage = Stage::Pending;
        }
        match transfer.acquirers.iter_mut().find(|earlier| earlier.federate == from) {
            Some(earlier) => {
                *earlier = Acquirer { if_available: earlier.if_available && acquirer.if_available, ..acquirer }
            }
            None => transfer.acquirers.push(acquirer),
        }
        if let Some(owner) = owner {
            let notice = if kept {
                Notice::RequestAttributeOwnershipRelease { tag }
            } else {
                Notice::RequestDivestitureConfirmation { tag }
            };
            notices.add(owner, place.1, notice);
        }
    }

    /// The attribute has an owner who has not offered it.
    fn ask_to_release(&mut self, place: Place, owner: FederateHandle, transfer: &mut Transfer, notices: &mut Notices) {
        for Acquirer { federate, tag, .. } in transfer.acquirers.extract_if(.., |acquirer| acquirer.if_available) {
            self.end_request(federate, place, Notice::AttributeOwnershipUnavailable { tag }, notices);
        }
        if let Some(first) = transfer.acquirers.first() {
            notices.add(owner, place.1, Notice::RequestAttributeOwnershipRelease { tag: first.tag.clone() });
        }
    }

    /// Gives an unowned attribute to whoever asked first, or offers it. Returns whether it has a new owner.
    fn resolve(&mut self, place: Place, mut transfer: Transfer, notices: &mut Notices) -> bool {
        let Some(object) = self.shared.registry.objects.get(&place.0) else { return false };
        let (live, unowned) = (object.deleted_by.is_none(), object.owner(place.1).is_none());
        let moves = live && unowned && !transfer.acquirers.is_empty();
        if moves {
            let first = transfer.acquirers.remove(0);
            let tag = transfer.offer.take().map_or(first.tag, |offer| offer.tag);
            self.shared.registry.set_owner(place.0, place.1, Some(first.federate));
            self.end_request(first.federate, place, Notice::AttributeOwnershipAcquisitionNotification { tag }, notices);
            self.ask_to_release(place, first.federate, &mut transfer, notices);
        } else if let Some(offer) = transfer.offer.as_mut().filter(|_| live && transfer.acquirers.is_empty()) {
            for &(knower, class) in &object.knowers {
                let able =
                    self.federates[knower].declarations.publishes(class, place.1) && self.may_own(knower, place.0);
                if able && offer.made_to.insert(knower) {
                    notices.add(
                        knower,
                        place.1,
                        Notice::RequestAttributeOwnershipAssumption { tag: offer.tag.clone() },
                    );
                }
            }
        }
        if transfer.offer.is_some() || !transfer.acquirers.is_empty() {
            self.shared.transfers.pending.insert(place, transfer);
        }
        moves
    }

    /// Looks at all of an instance's transfers again, after `edit`.
    fn revisit(&mut self, payer: FederateHandle, object: ObjectHandle, mut edit: impl FnMut(&mut Transfer)) -> bool {
        let (mut notices, mut moved) = (Notices::default(), false);
        for attribute in self.shared.transfers.attributes(object) {
            let mut transfer = self.shared.transfers.pending.remove(&(object, attribute)).unwrap_or_default();
            edit(&mut transfer);
            moved |= self.resolve((object, attribute), transfer, &mut notices);
        }
        self.send_notices(payer, object, notices);
        moved
    }

    /// After a retracted deletion. The owner may have missed requests meanwhile.
    pub fn reopen_transfers(&mut self, payer: FederateHandle, object: ObjectHandle) {
        let mut notices = Notices::default();
        for (&(_, attribute), transfer) in self.shared.transfers.pending.range(all_of(object)) {
            let owner = self.shared.registry.objects.get(&object).and_then(|object| object.owner(attribute));
            let Some(Acquirer { tag, .. }) = transfer.acquirers.first().filter(|_| owner == Some(payer)).cloned()
            else {
                continue;
            };
            notices.add(
                payer,
                attribute,
                match transfer.offer {
                    Some(_) => Notice::RequestDivestitureConfirmation { tag },
                    None => Notice::RequestAttributeOwnershipRelease { tag },
                },
            );
        }
        self.send_notices(payer, object, notices);
        self.revisit(payer, object, |_| {});
    }

    /// After a discovery.
    pub fn offer_to(&mut self, payer: FederateHandle, object: ObjectHandle, federate: FederateHandle) {
        if !self.shared.transfers.pending.is_empty()
            && !self.federates[federate].declarations.published_classes.is_empty()
        {
            self.revisit(payer, object, |_| {});
        }
    }

    /// After a publication.
    pub fn offer_all_to(&mut self, federate: FederateHandle) {
        let offered = self.shared.transfers.pending.iter().filter(|(_, transfer)| transfer.offer.is_some());
        let mut objects: Vec<ObjectHandle> = offered.map(|(&(object, _), _)| object).collect();
        objects.dedup();
        objects.into_iter().for_each(|object| self.offer_to(federate, object, federate));
    }

    pub fn cancel_acquisitions(&mut self) {
        for (from, object, attributes) in std::mem::take(&mut self.shared.transfers.cancelled) {
            let mut notices = Notices::default();
            for place in attributes.into_iter().map(|attribute| (object, attribute)) {
                if self.stage(from, place).is_some_and(|stage| *stage == Stage::Cancelling) {
                    let mut transfer = self.shared.transfers.pending.remove(&place).unwrap_or_default();
                    transfer.acquirers.retain(|acquirer| acquirer.federate != from);
                    self.end_request(
                        from,
                        place,
                        Notice::ConfirmAttributeOwnershipAcquisitionCancellation,
                        &mut notices,
                    );
                    self.resolve(place, transfer, &mut notices);
                }
            }
            self.send_notices(from, object, notices);
        }
    }

    /// Ends a federate's requests for an instance, and divests what it owns of it.
    pub fn withdraw(&mut self, from: FederateHandle, handle: ObjectHandle) {
        if !self.shared.transfers.pending.is_empty() {
            self.revisit(from, handle, |transfer| {
                transfer.acquirers.retain(|acquirer| acquirer.federate != from);
                transfer.offer.iter_mut().for_each(|offer| _ = offer.from != from && offer.made_to.remove(&from));
            });
        }
        let Some(object) = self.shared.registry.objects.get(&handle) else { return };
        let attributes = object.owned_by(from);
        if object.deleted_by.is_some_and(|deleter| deleter == from || deleter == FederateHandle::RTI) {
            attributes.into_iter().rev().for_each(|attribute| self.shared.registry.set_owner(handle, attribute, None));
        } else if !attributes.is_empty() {
            self.apply_ownership(
                from,
                OwnershipEffect { how: Handover::Divest, object: handle, attributes, tag: Arc::default() },
            );
        }
    }
}
