//! The calls of ownership management.

use std::sync::Arc;

use super::{Acquiring, Divesting, Handover, OwnershipEffect, Stage};
use crate::ambassador::Ambassador;
use crate::commit::Effect;
use crate::error::Result;
use crate::object::Known;
use crate::{AttributeHandle, ObjectHandle, Payload, Reply};

type Attributes = Vec<AttributeHandle>;

impl Known {
    pub fn acquiring(&mut self, attribute: AttributeHandle) -> Option<&mut Acquiring> {
        let place = self.acquiring.binary_search_by_key(&attribute, |(own, _)| *own).ok()?;
        Some(&mut self.acquiring[place].1)
    }

    fn asks_for(&self, attribute: AttributeHandle) -> bool {
        self.acquiring.iter().any(|(own, acquiring)| *own == attribute && !acquiring.if_available)
    }
}

impl Ambassador<'_> {
    fn hand_over(&mut self, how: Handover, object: ObjectHandle, attributes: Attributes, tag: Arc<[u8]>) {
        if !attributes.is_empty() {
            let bytes = tag.len() + 4 * attributes.len();
            self.emit(Effect::Ownership(Box::new(OwnershipEffect { how, object, attributes, tag })), bytes);
        }
    }

    /// A tag that the federation may keep for later callbacks.
    pub fn kept_tag(&mut self, tag: Vec<u8>) -> Result<Arc<[u8]>> {
        Payload::check_size(tag.len())?;
        let (limit, length) = (self.me.seat.limits.queued, tag.len() as u64);
        if self.me.account.kept_tags + length > limit {
            // The count only ever grows, so find out what is really kept.
            let points = self.view.points.values().filter(|point| point.registrar == self.me.handle);
            let kept =
                self.view.transfers.tag_bytes(self.me.handle) + points.map(|point| point.tag.len() as u64).sum::<u64>();
            self.me.account.kept_tags = kept + self.me.account.outbox;
        }
        ensure!(
            length == 0 || self.me.account.kept_tags + length <= limit,
            LimitExceeded,
            "the tags of this federate's pending requests pass limits.queued ({limit} bytes)"
        );
        self.me.account.kept_tags += length;
        Ok(tag.into())
    }

    pub fn give_up(&mut self, object: ObjectHandle, attributes: Attributes, tag: Arc<[u8]>) {
        let Some(known) = self.me.instances.known.get_mut(&object) else { return };
        for owned in known.owned.extract_if(.., |owned| attributes.binary_search(&owned.attribute).is_ok()) {
            self.me.regions.count_updates(&owned.regions, -1);
        }
        self.hand_over(Handover::Divest, object, attributes, tag);
    }

    fn is_wanted(&self, object: ObjectHandle, attribute: AttributeHandle) -> bool {
        self.view.transfers.is_wanted(object, attribute) && !self.me.instances.denied.contains(&(object, attribute))
    }

    pub fn divest(&mut self, object: ObjectHandle, attributes: Attributes, tag: Vec<u8>, confirming: bool) -> Result {
        let attributes = self.owned_set(object, attributes)?;
        if confirming {
            if let Some(attribute) = self.find_owned(object, &attributes, |owned| owned.divesting != Divesting::Wanted)
            {
                return Err(error!(
                    AttributeDivestitureWasNotRequested,
                    "no confirmation was requested for {attribute}"
                ));
            }
            if let Some(attribute) =
                self.find_owned(object, &attributes, |owned| !self.is_wanted(object, owned.attribute))
            {
                return Err(error!(NoAcquisitionPending, "nobody wants {attribute} any longer"));
            }
        }
        let tag = self.kept_tag(tag)?;
        self.give_up(object, attributes, tag);
        Ok(())
    }

    pub fn divest_if_wanted(&mut self, object: ObjectHandle, attributes: Attributes, tag: Vec<u8>) -> Result<Reply> {
        let mut attributes = self.owned_set(object, attributes)?;
        let tag = self.kept_tag(tag)?;
        attributes.retain(|&attribute| self.is_wanted(object, attribute));
        let reply = Reply::Handles(attributes.iter().map(|attribute| attribute.0).collect());
        self.give_up(object, attributes, tag);
        Ok(reply)
    }

    pub fn offer(&mut self, object: ObjectHandle, attributes: Attributes, tag: Vec<u8>) -> Result {
        let attributes = self.owned_set(object, attributes)?;
        if let Some(attribute) = self.find_owned(object, &attributes, |owned| owned.divesting != Divesting::No) {
            return Err(error!(AttributeAlreadyBeingDivested, "{attribute} is on offer already"));
        }
        let tag = self.kept_tag(tag)?;
        self.edit_owned(object, &attributes, |owned| owned.divesting = Divesting::Offered);
        self.hand_over(Handover::Offer, object, attributes, tag);
        Ok(())
    }

    pub fn cancel_offer(&mut self, object: ObjectHandle, attributes: Attributes) -> Result {
        let attributes = self.owned_set(object, attributes)?;
        if let Some(attribute) = self.find_owned(object, &attributes, |owned| owned.divesting == Divesting::No) {
            return Err(error!(AttributeDivestitureWasNotRequested, "{attribute} is not on offer"));
        }
        self.edit_owned(object, &attributes, |owned| owned.divesting = Divesting::No);
        self.hand_over(Handover::CancelOffer, object, attributes, Arc::default());
        Ok(())
    }

    pub fn deny_release(&mut self, object: ObjectHandle, attributes: Attributes, tag: Vec<u8>) -> Result {
        let attributes = self.owned_set(object, attributes)?;
        Payload::check_size(tag.len())?;
        let wanted: Vec<_> =
            attributes.iter().map(|&one| (object, one)).filter(|&(_, one)| self.is_wanted(object, one)).collect();
        self.me.instances.denied.extend(wanted);
        self.hand_over(Handover::Deny, object, attributes, tag.into());
        Ok(())
    }

    pub fn acquire(&mut self, object: ObjectHandle, attributes: Attributes, tag: Vec<u8>, how: Handover) -> Result {
        let (known, if_available) = (self.known(object)?, how == Handover::AcquireIfAvailable);
        let mut attributes = self.view.attribute_set(known.class, attributes)?;
        self.published(known.class)?;
        for &attribute in &attributes {
            self.check_published(known.class, attribute)?;
            let (name, object) = (self.view.attribute_name(attribute), &known.name);
            ensure!(
                known.owned(attribute).is_none(),
                FederateOwnsAttributes,
                "this federate owns {name} of {object:?}"
            );
            ensure!(
                !(if_available && known.asks_for(attribute)),
                AttributeAlreadyBeingAcquired,
                "{name} of {object:?} is being acquired"
            );
        }
        let tag = self.kept_tag(tag)?;
        let Some(known) = self.me.instances.known.get_mut(&object) else { return Ok(()) };
        attributes.retain(|&attribute| {
            let request = Acquiring { if_available, stage: Stage::Pending };
            match known.acquiring.binary_search_by_key(&attribute, |(own, _)| *own) {
                Ok(place) if known.acquiring[place].1.stage == Stage::Won => return false,
                Ok(place) => known.acquiring[place].1 = request,
                Err(place) => known.acquiring.insert(place, (attribute, request)),
            }
            true
        });
        self.hand_over(how, object, attributes, tag);
        Ok(())
    }

    pub fn cancel_acquisition(&mut self, object: ObjectHandle, attributes: Attributes) -> Result {
        let known = self.known(object)?;
        let mut attributes = self.view.attribute_set(known.class, attributes)?;
        for &attribute in &attributes {
            let (name, object) = (self.view.attribute_name(attribute), &known.name);
            ensure!(known.owned(attribute).is_none(), AttributeAlreadyOwned, "this federate owns {name} of {object:?}");
            ensure!(
                known.asks_for(attribute),
                AttributeAcquisitionWasNotRequested,
                "{name} of {object:?} is not being acquired"
            );
        }
        let Some(known) = self.me.instances.known.get_mut(&object) else { return Ok(()) };
        // A request whose answer is queued needs no other.
        attributes.retain(|&attribute| {
            let pending = known.acquiring(attribute).filter(|acquiring| acquiring.stage == Stage::Pending);
            pending.map(|acquiring| acquiring.stage = Stage::Cancelling).is_some()
        });
        self.hand_over(Handover::CancelAcquisition, object, attributes, Arc::default());
        Ok(())
    }

    pub fn query_ownership(&mut self, object: ObjectHandle, attributes: Attributes) -> Result {
        let attributes = self.view.attribute_set(self.known(object)?.class, attributes)?;
        self.hand_over(Handover::Query, object, attributes, Arc::default());
        Ok(())
    }

    pub fn owns(&self, object: ObjectHandle, attribute: AttributeHandle) -> Result<bool> {
        let known = self.known(object)?;
        self.view.check_attribute(known.class, attribute)?;
        Ok(known.owned(attribute).is_some())
    }
}
