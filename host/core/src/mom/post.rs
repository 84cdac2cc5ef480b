//! Sends the RTI's own messages, each made for one receiver.

use std::sync::Arc;

use super::counts::Counted;
use super::values::{self, Bytes};
use crate::ambassador::Ambassador;
use crate::commit::Commit;
use crate::delivery::Parcel;
use crate::federate::{Federate, Federates};
use crate::object::{Draft, Timing};
use crate::shared::Shared;
use crate::{
    Classes, Extent, FederateHandle, InteractionClassHandle, Message, ObjectClassHandle, Order, Payload, Range,
    ServiceGroup, Subject, TransportationHandle,
};

/// The federation as one receiver may see it.
#[derive(Clone, Copy)]
pub(super) struct Viewer<'a> {
    pub shared: &'a Shared,
    pub federates: &'a Federates,
    pub me: &'a Federate,
}

impl Viewer<'_> {
    pub fn sees_objects(self, class: ObjectClassHandle) -> bool {
        self.me.seat.allow.subscribe.contains(self.shared.object_class_name(class))
    }

    pub fn sees_interactions(self, class: InteractionClassHandle) -> bool {
        self.me.seat.allow.subscribe.contains(self.shared.interaction_class_name(class))
    }

    pub fn sees_count(self, what: Counted, class: u32) -> bool {
        match what.is_of_interactions() {
            true => self.sees_interactions(InteractionClassHandle(class)),
            false => self.sees_objects(ObjectClassHandle(class)),
        }
    }

    pub fn sees_message(self, message: &Message) -> bool {
        let instance = |object| self.shared.registry.objects.get(&object).is_some_and(|it| self.sees_objects(it.class));
        match message.subject {
            Subject::Interaction(class) => self.sees_interactions(class),
            Subject::Directed(class, object) => self.sees_interactions(class) && instance(object),
            Subject::Reflect(object) | Subject::Remove(object) => instance(object),
        }
    }

    /// Whether it may read text about `subject`, which could hold any name or value.
    pub fn sees_all_of(self, subject: FederateHandle) -> bool {
        self.me.handle == subject || self.me.seat.allow.subscribe == Classes::All
    }

    /// Where the editions give a parameter different types, a federate on the network gets its API's, and any other the
    /// model's.
    pub fn reads_2025(self) -> bool {
        match self.me.seat.remote {
            true => !self.me.seat.edition_2010,
            false => self.shared.model.data_type("HLAargumentList").is_some_and(|list| list.parts() == ["HLAargument"]),
        }
    }
}

/// One interaction: its parameters by name.
pub(super) type Report = Vec<(&'static str, Bytes)>;

/// Which report is sent, and on whose account.
#[derive(Clone, Copy)]
pub(super) struct Heading<'a> {
    /// The class's own name.
    pub name: &'a str,
    /// The federate that it is about; `None` is the federation.
    pub subject: Option<FederateHandle>,
    pub group: Option<ServiceGroup>,
    pub payer: FederateHandle,
}

impl<'a> Heading<'a> {
    pub fn new(name: &'a str, subject: Option<FederateHandle>, payer: FederateHandle) -> Self {
        Self { name, subject, group: None, payer }
    }
}

impl Shared {
    /// The region of a federate's instance and reports.
    pub(super) fn point(&self, subject: FederateHandle, group: Option<ServiceGroup>) -> Arc<[Extent]> {
        let values = [("HLAfederate", Some(subject.0.into())), ("HLAserviceGroup", group.map(|group| group as u64))];
        let ranges = values.into_iter().filter_map(|(name, value)| {
            Some((self.model.dimension_handle(name)?, Range { lower: value?, upper: value? + 1 }))
        });
        Arc::new([ranges.collect()])
    }
}

impl Commit<'_> {
    pub(super) fn viewer(&self, handle: FederateHandle) -> Viewer<'_> {
        Viewer { shared: self.shared, federates: self.federates, me: &self.federates[handle] }
    }

    /// Sends each subscriber the interactions that `make` gives for it.
    pub(super) fn report(&mut self, heading: Heading, make: impl Fn(Viewer) -> Vec<Report>) {
        if !self.shared.mom.heard {
            return;
        }
        let Heading { name, subject, group, payer } = heading;
        let branch = if subject.is_some() { "HLAfederate" } else { "HLAfederation" };
        let Some(class) = self.shared.model.interaction_class_handle(&format!("HLAmanager.{branch}.HLAreport.{name}"))
        else {
            return;
        };
        let regions = subject.map(|subject| self.shared.point(subject, group));
        for (to, at) in self.receivers(class, regions.as_deref()) {
            if self.is_overdrawn(payer) {
                return;
            }
            for mut report in make(self.viewer(to)) {
                report.extend(subject.map(|subject| ("HLAfederate", values::handle(subject.0))));
                let model = &self.shared.model;
                // At a superclass, the subclass's parameters have no handle.
                let values =
                    report.iter().filter_map(|(name, bytes)| Some((model.parameter_handle(at, name)?.0, bytes)));
                let payload = payload(values);
                self.post_from_rti(payer, to, Subject::Interaction(at), payload, regions.clone());
            }
        }
    }

    pub(super) fn compose_for_rti(
        &mut self,
        subject: Subject,
        payload: Payload,
        regions: Option<Arc<[Extent]>>,
    ) -> (Arc<Message>, crate::delivery::Key) {
        let (shared, me) = (&*self.shared, &mut self.federates[FederateHandle::RTI]);
        let instance = subject.object().and_then(|object| shared.registry.objects.get(&object));
        let origin = instance.map_or(me.name_hash, |it| shared.names.origin(me.name_hash, it.class, &it.name));
        let timing = Timing { order: Order::Receive, stamped: false, time: 0, tie_break: 0, retractable: false };
        let draft = Draft { subject, origin, payload, regions };
        Ambassador { me, view: shared }.compose(draft, timing, TransportationHandle::RELIABLE, None)
    }

    /// While the message waits, it counts against the `limits.queued` of `payer`.
    pub(super) fn post_from_rti(
        &mut self,
        payer: FederateHandle,
        to: FederateHandle,
        subject: Subject,
        payload: Payload,
        regions: Option<Arc<[Extent]>>,
    ) {
        let (message, key) = self.compose_for_rti(subject, payload, regions);
        let post = &mut self.shared.post;
        let ticket = post.tickets.issue(payer, (size_of::<Message>() + message.payload.weight()) as u64);
        let mut parcel = Parcel { ticket: Some(ticket), ..Parcel::new(key, true, false) };
        post.deliver(&mut parcel, &mut self.federates[to], &message);
        post.tickets.release(ticket, &mut post.touched);
        self.shared.progress += 1;
    }
}

/// A value that would make the message too large, such as a huge FOM, is left out.
pub(super) fn payload(values: impl Iterator<Item = (u32, impl AsRef<[u8]>)>) -> Payload {
    let mut payload = Payload::default();
    values.for_each(|(handle, bytes)| _ = payload.push(handle, bytes.as_ref()));
    payload
}
