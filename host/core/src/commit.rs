//! Applies what federates did in their turns.

use std::collections::BTreeSet;
use std::mem::take;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::delivery::Key;
use crate::federate::Federates;
use crate::federation::{Departure, PointEffect, SaveEffect};
use crate::mom::MomEffect;
use crate::object::ObjectEffect;
use crate::ownership::OwnershipEffect;
use crate::shared::Shared;
use crate::time::Tick;
use crate::{
    AttributeHandle, Callback, Extent, FederateHandle, InteractionClassHandle, Message, Notice, ObjectClassHandle,
    ObjectHandle, RegionHandle, RetractionHandle,
};

/// A call's effect on others. A federate's effects are applied in the order of its calls.
#[derive(Clone, Debug)]
pub(crate) enum Effect {
    /// `retractable` is where the message's record was put, if it has one.
    Send {
        message: Arc<Message>,
        key: Key,
        retractable: Option<u32>,
    },
    Retract(RetractionHandle),
    /// The messages with these identities, which were sent ahead, are final.
    Confirm(RangeInclusive<u64>),
    Regulate,
    /// A region that is in use for updates has new ranges.
    MoveRegion(RegionHandle, Arc<[Extent]>),
    Object(Box<ObjectEffect>),
    Ownership(Box<OwnershipEffect>),
    Point(Box<PointEffect>),
    Save(Box<SaveEffect>),
    Mom(Box<MomEffect>),
    /// An answer to the federate itself.
    Answer(Box<Callback>),
    Resign(Box<Departure>),
}

/// What a turn has changed that counts before anyone's effects, so that a subscription catches all sends of its round.
#[derive(Clone, Debug, Default)]
pub(crate) struct Changes {
    pub declared: Option<Box<Declared>>,
    /// The deepest message delivered at each time at which more may follow.
    pub ties: Vec<(Tick, u32)>,
    /// It has been told to save, so that save can no longer be replaced.
    pub instructed: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declared {
    pub subscribed_classes: BTreeSet<ObjectClassHandle>,
    pub published_classes: BTreeSet<ObjectClassHandle>,
    pub interactions: BTreeSet<InteractionClassHandle>,
    /// Regions that moved, or that came into or out of use for subscriptions.
    pub regions: BTreeSet<RegionHandle>,
    pub switches: bool,
}

impl Changes {
    pub fn declared(&mut self) -> &mut Declared {
        self.declared.get_or_insert_default()
    }

    pub fn note_tie(&mut self, key: Key) {
        match self.ties.last_mut() {
            Some((time, depth)) if *time == key.time => *depth = key.depth,
            _ => self.ties.push((key.time, key.depth)),
        }
    }
}

/// The whole federation, between turns.
pub(crate) struct Commit<'a> {
    pub shared: &'a mut Shared,
    pub federates: &'a mut Federates,
}

/// A sender fails when what it has caused passes this many times `limits.queued`. It waits long before.
const OVERRUN_FACTOR: u64 = 3;

impl Commit<'_> {
    /// Applies the turns that have ended, and whatever federates are made to do meanwhile.
    pub fn run(&mut self) {
        self.shared.round += 1;
        while !self.federates.ended.is_empty() {
            let mut ended = take(&mut self.federates.ended);
            if !ended.is_sorted() {
                ended.sort_unstable();
            }
            if let Some(watch) = &mut self.shared.mom.watch {
                watch.changed.extend(&ended);
            }
            for &handle in &ended {
                self.take_changes(handle);
            }
            let mut regulators = Vec::new();
            for &handle in &ended {
                if !self.federates[handle].outbox.is_empty() {
                    self.apply_outbox(handle, &mut regulators);
                }
            }
            if !self.shared.transfers.cancelled.is_empty() {
                self.cancel_acquisitions();
            }
            if !regulators.is_empty() {
                self.regulate(&regulators);
            }
            if self.federates.ended.is_empty() {
                ended.clear();
                self.federates.ended = ended;
            }
        }
        if self.shared.persistence.active() {
            self.step_persistence();
        }
        self.settle();
        if self.shared.mom.watch.is_some() {
            self.update_mom();
        }
        self.shared.post.forget_ties(self.shared.galt.least);
    }

    #[inline]
    fn take_changes(&mut self, handle: FederateHandle) {
        let (post, federate) = (&mut self.shared.post, &mut self.federates[handle]);
        (federate.ended, federate.account.reprieved) = (false, false);
        post.touch(federate);
        self.shared.progress += federate.inbox.released.len() as u64;
        for ticket in federate.inbox.released.drain(..) {
            post.tickets.release(ticket, &mut post.touched);
        }
        for (time, depth) in federate.changes.ties.drain(..) {
            post.note_tie(time, depth);
        }
        if let Some(saving) = self.shared.persistence.saving.as_mut().filter(|_| take(&mut federate.changes.instructed))
        {
            saving.instructed.insert(handle);
        }
        if let Some(declared) = federate.changes.declared.take() {
            self.declare(handle, &declared);
        }
    }

    #[inline]
    fn apply_outbox(&mut self, from: FederateHandle, regulators: &mut Vec<FederateHandle>) {
        let federate = &mut self.federates[from];
        let mut outbox = take(&mut federate.outbox);
        let most = federate.seat.limits.queued.saturating_mul(OVERRUN_FACTOR);
        federate.account.outbox = 0;
        federate.instances.denied.clear();
        self.shared.progress += 1;
        for effect in outbox.drain(..) {
            if self.shared.post.tickets.queued(from) > most && self.overrun(from, &effect) {
                continue;
            }
            match effect {
                Effect::Send { message, key, retractable } => self.send(message, key, retractable),
                Effect::Retract(handle) => self.retract(from, handle),
                Effect::Confirm(identities) => self.confirm(from, identities),
                Effect::Regulate => regulators.push(from),
                Effect::MoveRegion(region, extent) => self.move_update_region(from, region, extent),
                Effect::Object(effect) => self.apply_object(from, *effect),
                Effect::Ownership(effect) => self.apply_ownership(from, *effect),
                Effect::Point(effect) => self.apply_point(from, *effect),
                Effect::Save(effect) => self.apply_save(from, *effect),
                Effect::Mom(effect) => self.apply_mom(from, *effect),
                Effect::Answer(callback) => self.notify(from, from, *callback),
                Effect::Resign(departure) => self.depart(from, *departure),
            }
        }
        let federate = &mut self.federates[from];
        if federate.outbox.is_empty() {
            federate.retractable.prune(federate.confirmed_clock().floor);
            federate.outbox = outbox;
        }
    }

    /// One call can cause a callback at every federate. Fails a sender that has caused far too much.
    pub fn is_overdrawn(&mut self, from: FederateHandle) -> bool {
        let federate = &mut self.federates[from];
        let limit = federate.seat.limits.queued;
        if self.shared.post.tickets.queued(from) <= limit.saturating_mul(OVERRUN_FACTOR) {
            return false;
        }
        federate.account.overrun.get_or_insert_with(|| {
            format!("what it sent takes up over {OVERRUN_FACTOR} times limits.queued ({limit} bytes) at its receivers")
        });
        self.shared.schedule.ready.push(from);
        true
    }

    /// Fails the sender, and returns whether to drop the effect.
    #[cold]
    fn overrun(&mut self, from: FederateHandle, effect: &Effect) -> bool {
        self.is_overdrawn(from);
        match effect {
            Effect::Send { message, .. } => !matches!(message.subject, crate::Subject::Remove(_)),
            Effect::Object(effect) => effect.multiplies(),
            Effect::Point(effect) => matches!(**effect, PointEffect::Register { .. }),
            Effect::Save(effect) => matches!(**effect, SaveEffect::QuerySave | SaveEffect::QueryRestore),
            Effect::Ownership(effect) => effect.how == crate::ownership::Handover::Offer,
            Effect::MoveRegion(..) | Effect::Mom(_) | Effect::Answer(_) => true,
            Effect::Retract(_) | Effect::Confirm(_) | Effect::Regulate | Effect::Resign(_) => false,
        }
    }

    /// Queues a callback, at the cost of `payer`.
    pub fn notify(&mut self, payer: FederateHandle, to: FederateHandle, callback: Callback) {
        self.shared.post.notify(payer, &mut self.federates[to], callback);
    }

    /// Queues a callback about some attributes, unless there are none.
    pub fn notice(
        &mut self,
        payer: FederateHandle,
        to: FederateHandle,
        object: ObjectHandle,
        attributes: Vec<AttributeHandle>,
        notice: Notice,
    ) {
        if !attributes.is_empty() {
            self.notify(payer, to, Callback::Attributes { object, attributes, notice });
        }
    }
}
