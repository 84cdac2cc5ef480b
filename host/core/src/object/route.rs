//! Finds the receivers of each message.

use std::sync::Arc;

use smallvec::SmallVec;

use super::send::{Draft, Timing};
use crate::ambassador::Ambassador;
use crate::commit::Commit;
use crate::declaration::Receivers;
use crate::delivery::{Key, Parcel};
use crate::digest::Names;
use crate::federate::Federate;
use crate::shared::Shared;
use crate::time::{Axis, Tick};
use crate::{
    AttributeHandle, Extent, FederateHandle, InteractionClassHandle, Message, Model, ObjectClassHandle, ObjectHandle,
    Order, ParameterHandle, Payload, Subject, TransportationHandle,
};

/// How many receivers and extents the cache of routes may hold.
const MOST_ROUTED: usize = 1 << 20;

impl Message {
    /// A copy with fewer values, or of a superclass.
    pub(crate) fn narrowed(
        &self,
        subject: Subject,
        keep: impl FnMut(u32) -> bool,
        names: &Names,
        axis: Axis,
    ) -> Arc<Self> {
        let (regions, mark) = (self.regions.clone(), self.mark.clone());
        let mut copy = Self { subject, payload: self.payload.only(keep), regions, mark, ..*self };
        copy.mark.hash = names.hash(&copy, copy.stamp.and_then(|stamp| axis.tick(stamp.time).ok()));
        Arc::new(copy)
    }

    pub(crate) fn promoted(
        &self,
        class: InteractionClassHandle,
        model: &Model,
        names: &Names,
        axis: Axis,
    ) -> Arc<Self> {
        let subject =
            self.subject.object().map_or(Subject::Interaction(class), |object| Subject::Directed(class, object));
        let parameters = model.interaction_class(class).map_or(&[][..], |class| &class.parameters);
        self.narrowed(subject, |handle| parameters.binary_search(&ParameterHandle(handle)).is_ok(), names, axis)
    }
}

impl Federate {
    /// The nearest class at which it subscribes to an interaction with these regions.
    pub fn receives_as(
        &self,
        view: &Shared,
        class: InteractionClassHandle,
        sent: Option<&[Extent]>,
    ) -> Option<InteractionClassHandle> {
        let available = &view.model.interaction_class(class)?.dimensions;
        view.interaction_lineage(class).find(|at| {
            let interest = self.declarations.subscribed_interactions.get(at);
            interest.and_then(|it| it.matches(sent.map(<[_]>::iter), &self.regions, available, &view.model)).is_some()
        })
    }

    /// The same for an interaction that is directed at an instance which it knows as `known`.
    pub fn receives_directed_as(
        &self,
        view: &Shared,
        class: InteractionClassHandle,
        known: ObjectClassHandle,
        owner: bool,
    ) -> Option<InteractionClassHandle> {
        view.interaction_lineage(class).find(|&at| {
            let subscribed = |known| self.declarations.subscribed_directed.get(&(at, known));
            view.object_lineage(known).filter_map(subscribed).any(|&universal| universal || owner)
        })
    }
}

impl Commit<'_> {
    #[inline]
    pub fn send(&mut self, message: Arc<Message>, key: Key, retractable: Option<u32>) {
        let shared = &mut *self.shared;
        shared.post.messages += 1;
        let key = if message.sent_order == Order::Timestamp { shared.post.place(key) } else { key };
        let mut parcel = Parcel::new(key, shared.is_reliable(message.transportation), retractable.is_some());
        parcel.early = message.mark.early;
        match message.subject {
            Subject::Reflect(object) => self.route_update(object, &message, &mut parcel),
            Subject::Interaction(class) => self.route_interaction(class, &message, &mut parcel),
            Subject::Directed(class, object) => self.route_directed(class, object, &message, &mut parcel),
            Subject::Remove(object) => self.route_removal(object, &message, &mut parcel, None),
        }
        if let (Some(position), Some(receivers)) = (retractable, parcel.receivers)
            && let Some(sent) = self.federates[message.sender].retractable.find(position as usize, key.id)
        {
            (sent.key, sent.receivers, sent.deferred) = (key, receivers, parcel.deferred);
            sent.round = self.shared.round;
        }
    }

    #[inline]
    fn route_update(&mut self, handle: ObjectHandle, message: &Arc<Message>, parcel: &mut Parcel) {
        let Shared { registry, post, names, axis, delay_subscription_evaluation, model, .. } = &mut *self.shared;
        let Some(object) = registry.objects.get_mut(&handle) else { return };
        if message.sent_order == Order::Timestamp {
            object.last_stamp = object.last_stamp.max(Some(parcel.key.time));
        }
        if *delay_subscription_evaluation {
            let name = model.object_class(object.class).map_or("", |class| &class.name);
            for &(knower, _) in object.knowers.iter().filter(|(knower, _)| *knower != message.sender) {
                if self.federates[knower].seat.allow.subscribe.contains(name) {
                    post.deliver(parcel, &mut self.federates[knower], message);
                }
            }
            return;
        }
        let mut part: Option<(&[AttributeHandle], Arc<Message>)> = None;
        for scope in object.scopes.iter().filter(|scope| scope.federate != message.sender) {
            let reaches = |handle| scope.attributes.binary_search(&AttributeHandle(handle)).is_ok();
            if message.payload.handles().all(reaches) {
                post.deliver(parcel, &mut self.federates[scope.federate], message);
            } else if message.payload.handles().any(reaches) {
                part = part.filter(|(attributes, _)| **attributes == *scope.attributes);
                let (_, part) = part.get_or_insert_with(|| {
                    (&scope.attributes, message.narrowed(message.subject, reaches, names, *axis))
                });
                post.deliver_copy(parcel, &mut self.federates[scope.federate], part);
            }
        }
    }

    #[inline]
    fn route_interaction(&mut self, class: InteractionClassHandle, message: &Arc<Message>, parcel: &mut Parcel) {
        let route = (class, message.regions.clone());
        loop {
            let Shared { directory, post, names, axis, model, .. } = &mut *self.shared;
            if let Some(receivers) = directory.routes.get(&route) {
                let mut promoted = None;
                for &(to, at) in receivers.iter().filter(|(to, _)| *to != message.sender) {
                    if at == class {
                        post.deliver(parcel, &mut self.federates[to], message);
                    } else {
                        promoted = promoted.filter(|(last, _)| *last == at);
                        let (_, copy) = promoted.get_or_insert_with(|| (at, message.promoted(at, model, names, *axis)));
                        post.deliver_copy(parcel, &mut self.federates[to], copy);
                    }
                }
                return;
            }
            let receivers = self.receivers(class, route.1.as_deref());
            let directory = &mut self.shared.directory;
            if directory.routed > MOST_ROUTED {
                directory.forget_routes();
            }
            directory.routed += 8 + receivers.len() + 8 * route.1.as_ref().map_or(0, |extents| extents.len());
            directory.routes.insert(route.clone(), receivers);
        }
    }

    #[inline(never)]
    pub fn receivers(&mut self, class: InteractionClassHandle, sent: Option<&[Extent]>) -> Receivers {
        let mut candidates = Vec::new();
        if let Some(sent) = sent {
            self.shared.directory.regions.search(sent, |region| candidates.push(FederateHandle::of(region.0)));
        }
        let shared = &*self.shared;
        for subscribers in shared.interaction_lineage(class).filter_map(|at| shared.directory.interactions.get(&at)) {
            candidates
                .extend(subscribers.plain.iter().chain(subscribers.regional.iter().take_while(|_| sent.is_none())));
        }
        if shared.delay_subscription_evaluation {
            candidates = self.federates.joined_handles();
        }
        candidates.sort_unstable();
        candidates.dedup();
        let name = shared.interaction_class_name(class);
        let permitted =
            candidates.into_iter().map(|to| &self.federates[to]).filter(|to| to.seat.allow.subscribe.contains(name));
        let at = |to: &Federate| {
            if shared.delay_subscription_evaluation { Some(class) } else { to.receives_as(shared, class, sent) }
        };
        permitted.filter_map(|to| Some((to.handle, at(to)?))).collect()
    }

    fn route_directed(
        &mut self,
        class: InteractionClassHandle,
        handle: ObjectHandle,
        message: &Arc<Message>,
        parcel: &mut Parcel,
    ) {
        let shared = &*self.shared;
        let Some(object) = shared.registry.objects.get(&handle) else { return };
        let owners = object.holdings.chunk_by(|a, b| a.owner == b.owner).map(|same| same[0].owner);
        let mut candidates: SmallVec<[FederateHandle; 8]> = owners.clone().collect();
        for subscribers in shared.interaction_lineage(class).filter_map(|at| shared.directory.interactions.get(&at)) {
            candidates.extend(subscribers.universal.iter().copied());
        }
        candidates.sort_unstable();
        candidates.dedup();
        let name = shared.interaction_class_name(class);
        let receivers = candidates.into_iter().filter(|&to| to != message.sender).filter_map(|to| {
            let (federate, owner) = (&self.federates[to], owners.clone().any(|owner| owner == to));
            let at = federate.receives_directed_as(shared, class, object.known_class(to)?, owner)?;
            federate.seat.allow.subscribe.contains(name).then_some((to, at))
        });
        for (to, at) in receivers.collect::<SmallVec<[_; 8]>>() {
            let Shared { post, model, names, axis, .. } = &mut *self.shared;
            if at == class {
                post.deliver(parcel, &mut self.federates[to], message);
            } else {
                post.deliver_copy(parcel, &mut self.federates[to], &message.promoted(at, model, names, *axis));
            }
        }
    }

    /// With `after`, it goes behind the time-stamped messages up to that time at each receiver that has any queued.
    fn route_removal(
        &mut self,
        handle: ObjectHandle,
        message: &Arc<Message>,
        parcel: &mut Parcel,
        after: Option<Tick>,
    ) {
        let Shared { registry, post, .. } = &mut *self.shared;
        let Some(object) = registry.objects.get_mut(&handle).filter(|object| object.deleted_by.is_none()) else {
            return;
        };
        object.deleted_by = Some(message.sender);
        for &(knower, _) in object.knowers.iter().filter(|(knower, _)| *knower != message.sender) {
            let to = &mut self.federates[knower];
            match after {
                Some(last) => post.deliver_as(to.inbox.stamped.least() <= last, parcel, to, message),
                None => post.deliver(parcel, to, message),
            }
        }
    }

    /// Deletes an instance for a federate that resigns, so that nobody loses its last update. If it regulates, `bound`
    /// is past both its promise and that update.
    pub fn remove_on_resign(&mut self, from: FederateHandle, handle: ObjectHandle, bound: Option<Tick>) {
        let Some(object) = self.shared.registry.objects.get(&handle) else { return };
        let Some(known) = self.federates[from].instances.known.get(&handle) else { return };
        let (last, origin) = (object.last_stamp, known.origin);
        let time = bound.or(last).unwrap_or(0);
        let order = if bound.is_some() { Order::Timestamp } else { Order::Receive };
        let timing = Timing { order, stamped: bound.is_some(), time, tie_break: u32::MAX, retractable: false };
        let mut sender = Ambassador { me: &mut self.federates[from], view: self.shared };
        let draft = Draft { subject: Subject::Remove(handle), origin, payload: Payload::default(), regions: None };
        let retraction = sender.retraction_handle(timing);
        let (message, key) = sender.compose(draft, timing, TransportationHandle::RELIABLE, retraction);
        self.shared.post.messages += 1;
        let key = if bound.is_some() { self.shared.post.place(key) } else { Key { depth: u32::MAX, ..key } };
        let mut parcel = Parcel::new(key, true, false);
        self.route_removal(handle, &message, &mut parcel, last.filter(|_| bound.is_none()));
    }
}
