//! Checks updates and interactions, and turns them into messages.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Known, Owned};
use crate::ambassador::Ambassador;
use crate::commit::Effect;
use crate::delivery::Key;
use crate::error::Result;
use crate::mom::Counted;
use crate::time::{Retractable, Tick};
use crate::{
    AttributeHandle, Extent, InteractionClassHandle, Mark, Message, ObjectHandle, Order, ParameterHandle, Payload,
    RegionHandle, RetractionHandle, Stamp, Subject, TransportationHandle,
};

/// Whom an interaction is for.
pub(crate) enum Route {
    Plain,
    Regions(Vec<RegionHandle>),
    Directed(ObjectHandle),
}

/// How a message is sent, given the preferred order and the stamp.
#[derive(Clone, Copy)]
pub(crate) struct Timing {
    pub order: Order,
    pub stamped: bool,
    pub time: Tick,
    pub tie_break: u32,
    pub retractable: bool,
}

pub(crate) struct Draft {
    pub subject: Subject,
    pub origin: u64,
    pub payload: Payload,
    pub regions: Option<Arc<[Extent]>>,
}

impl Owned {
    #[inline]
    fn travels_with(&self, other: &Self) -> bool {
        self.order == other.order && self.transportation == other.transportation && self.regions == other.regions
    }
}

impl Ambassador<'_> {
    #[inline]
    pub fn timing(&self, preferred: Order, at: Option<Stamp>) -> Result<Timing> {
        let Some(Stamp { time, tie_break }) = at else {
            let order =
                if matches!(preferred, Order::Timestamp | Order::Priority) { Order::Receive } else { preferred };
            return Ok(Timing { order, stamped: false, time: 0, tie_break: 0, retractable: false });
        };
        let time = self.view.axis.tick(time)?;
        let mut timing = Timing { order: preferred, stamped: true, time, tie_break, retractable: false };
        if preferred == Order::Timestamp {
            if !self.me.clock.regulating() {
                timing.order = Order::Receive;
            } else if self.check_stamp(time)? {
                self.check_retractable_room()?;
                timing.retractable = true;
            }
        }
        Ok(timing)
    }

    /// The handle of the next send.
    #[inline]
    pub fn retraction_handle(&self, timing: Timing) -> Option<RetractionHandle> {
        (timing.order == Order::Timestamp).then(|| RetractionHandle(self.me.handle.range(self.me.tally.sequence + 1)))
    }

    #[inline]
    pub fn post(
        &mut self,
        draft: Draft,
        timing: Timing,
        transportation: TransportationHandle,
        retraction: Option<RetractionHandle>,
    ) {
        let bytes = draft.payload.weight() + draft.regions.as_deref().map_or(0, size_of_val);
        let (message, key) = self.compose(draft, timing, transportation, retraction);
        let retractable = retraction.filter(|_| timing.retractable || message.mark.early).map(|handle| {
            let sent = &mut self.me.retractable.sent;
            sent.push(Retractable {
                handle,
                key,
                receivers: SmallVec::new(),
                round: Retractable::HELD,
                subject: message.subject,
                deferred: Vec::new(),
                live: true,
            });
            sent.len() as u32 - 1
        });
        self.emit(Effect::Send { message, key, retractable }, bytes);
    }

    #[inline]
    pub fn compose(
        &mut self,
        draft: Draft,
        timing: Timing,
        transportation: TransportationHandle,
        retraction: Option<RetractionHandle>,
    ) -> (Arc<Message>, Key) {
        let (me, Timing { order, time, tie_break, .. }) = (&mut *self.me, timing);
        me.tally.sequence += 1;
        me.tally.sent += 1;
        let sequence = me.tally.sequence;
        if matches!(order, Order::Causal | Order::CausalTotal) && self.view.post.network.is_some() {
            me.causes.add(me.handle, sequence);
        }
        let early = order == Order::Timestamp && !matches!(draft.subject, Subject::Remove(_)) && me.sends_early();
        let mut message = Message {
            subject: draft.subject,
            sender: me.handle,
            sequence,
            payload: draft.payload,
            stamp: timing.stamped.then(|| Stamp { time: self.view.axis.time(time), tie_break }),
            sent_order: order,
            transportation,
            retraction: retraction.filter(|_| order == Order::Timestamp),
            regions: draft.regions,
            mark: Mark { origin: draft.origin, hash: 0, causes: me.causes.clone(), early },
        };
        message.mark.hash = self.view.names.hash(&message, timing.stamped.then_some(time));
        let cause = if me.inbox.seen.is_empty() || order != Order::Timestamp { None } else { me.inbox.seen.get(&time) };
        let depth = cause.map_or(0, |depth| depth.saturating_add(1));
        (Arc::new(message), Key { time, depth, tie_break, id: me.handle.range(sequence) })
    }

    #[inline]
    pub fn owned<'k>(&self, known: &'k Known, attribute: AttributeHandle) -> Result<&'k Owned> {
        match known.owned(attribute) {
            Some(owned) => Ok(owned),
            None => {
                self.view.check_attribute(known.class, attribute)?;
                let attribute = self.view.attribute_name(attribute);
                Err(error!(AttributeNotOwned, "this federate does not own {attribute} of {:?}", known.name))
            }
        }
    }

    #[inline]
    pub fn update(
        &mut self,
        object: ObjectHandle,
        payload: Payload,
        at: Option<Stamp>,
    ) -> Result<Option<RetractionHandle>> {
        let known = self.known(object)?;
        let mut groups: SmallVec<[&Owned; 2]> = SmallVec::new();
        for attribute in payload.handles() {
            let owned = self.owned(known, AttributeHandle(attribute))?;
            if !groups.iter().any(|group| group.travels_with(owned)) {
                groups.push(owned);
            }
        }
        payload.check_distinct()?;
        let draft = |group: &Owned, payload| {
            let regions = group.regions.as_ref().map(|regions| self.me.regions.extents(regions));
            Draft { subject: Subject::Reflect(object), origin: known.origin, payload, regions }
        };
        if let [group] = groups[..] {
            let (timing, transportation) = (self.timing(group.order, at)?, group.transportation);
            let (draft, retraction) = (draft(group, payload), self.retraction_handle(timing));
            drop(groups);
            self.count_values(Counted::Updates, object, transportation);
            self.post(draft, timing, transportation, retraction);
            return Ok(retraction);
        }
        // Each group of equal order, transportation and regions is a message of its own.
        self.timing(Order::Receive, at)?;
        groups.sort_by_key(|group| (group.order, group.transportation, group.regions.clone()));
        let mut messages = Vec::with_capacity(groups.len());
        for group in groups {
            let member = |handle| known.owned(AttributeHandle(handle)).is_some_and(|owned| owned.travels_with(group));
            messages.push((draft(group, payload.only(member)), self.timing(group.order, at)?, group.transportation));
        }
        let retraction = messages.iter().find_map(|(_, timing, _)| self.retraction_handle(*timing));
        if let Some(&(_, _, transportation)) = messages.first() {
            self.count_values(Counted::Updates, object, transportation);
        }
        for (draft, timing, transportation) in messages {
            self.post(draft, timing, transportation, retraction);
        }
        Ok(retraction)
    }

    #[inline]
    pub fn send_interaction(
        &mut self,
        handle: InteractionClassHandle,
        route: Route,
        payload: Payload,
        at: Option<Stamp>,
    ) -> Result<Option<RetractionHandle>> {
        let class = self.view.interaction_class(handle)?;
        let declarations = &self.me.declarations;
        let mut publication = declarations.published_interactions.get(&handle);
        let mut draft =
            Draft { subject: Subject::Interaction(handle), origin: self.me.name_hash, payload, regions: None };
        if let Route::Directed(object) = route {
            let known = self.known(object)?;
            let published = |at| declarations.published_directed.contains(&(at, handle));
            publication = publication.filter(|_| self.view.object_lineage(known.class).any(published));
            (draft.subject, draft.origin) = (Subject::Directed(handle, object), known.origin);
        } else {
            publication = publication.filter(|publication| publication.undirected);
        }
        let Some(&publication) = publication else {
            return Err(error!(InteractionClassNotPublished, "this federate does not publish {}", class.name));
        };
        for parameter in draft.payload.handles().map(ParameterHandle) {
            ensure!(
                class.parameters.binary_search(&parameter).is_ok(),
                InteractionParameterNotDefined,
                "{} has no parameter {}",
                class.name,
                self.view
                    .model
                    .parameter(parameter)
                    .map_or_else(|| parameter.0.to_string(), |found| found.name.clone())
            );
        }
        draft.payload.check_distinct()?;
        if let Route::Regions(regions) = route {
            let regions = self.region_set(regions, Some((&class.name, &class.dimensions)))?;
            draft.regions = Some(self.me.regions.extents(&regions));
        }
        let timing = self.timing(publication.order, at)?;
        let retraction = self.retraction_handle(timing);
        let command = if self.view.mom.defines(handle) { self.check_command(handle, &draft.payload)? } else { None };
        let counted = if draft.subject.object().is_some() { Counted::DirectedSent } else { Counted::Sent };
        self.me.mom.counts.interaction(counted, handle.0, publication.transportation);
        self.post(draft, timing, publication.transportation, retraction);
        if let Some((effect, bytes)) = command {
            self.emit(effect, bytes);
        }
        Ok(retraction)
    }
}
