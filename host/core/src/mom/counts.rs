//! What each federate has sent and received. A monitor may join at any time, so this always runs, at the price of an
//! increment for each message.

use std::collections::BTreeMap;

use crate::ambassador::Ambassador;
use crate::federate::Federate;
use crate::object::Known;
use crate::shared::Shared;
use crate::{AttributeHandle, Message, ObjectClassHandle, ObjectHandle, Subject, TransportationHandle};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Counted {
    #[default]
    Updates,
    Reflections,
    /// This and the next six count instances.
    Updated,
    Reflected,
    Deletable,
    Registered,
    Discovered,
    Deleted,
    Removed,
    /// From here on, by interaction class.
    Sent,
    Received,
    DirectedSent,
    DirectedReceived,
}

impl Counted {
    pub(super) fn is_of_interactions(self) -> bool {
        self >= Self::Sent
    }
}

/// A class, and a transportation or 0.
pub(super) type Column = (u32, u32);

#[derive(Clone, Debug, Default)]
pub(crate) struct Counts {
    /// The latest interactions, placed by class, so that most need no search.
    recent: [((Counted, Column), u32); 8],
    rest: BTreeMap<(Counted, Column), u64>,
}

impl Counts {
    #[inline]
    pub fn interaction(&mut self, what: Counted, class: u32, transportation: TransportationHandle) {
        let (key, place) = ((what, (class, transportation.0)), (2 * class as usize + what as usize) % 8);
        match &mut self.recent[place] {
            (recent, count) if *recent == key && *count < u32::MAX => *count += 1,
            other => {
                let ((what, column), count) = std::mem::replace(other, (key, 1));
                self.add(what, column, count);
            }
        }
    }

    #[inline(never)]
    fn add(&mut self, what: Counted, column: Column, count: u32) {
        if count > 0 {
            *self.rest.entry((what, column)).or_default() += u64::from(count);
        }
    }
}

/// The updates and the reflections of one instance: reliable, best effort, and all other. It stands with what the
/// federate knows of the instance, which every such message looks up anyway.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traffic([[u32; 3]; 2]);

impl Traffic {
    fn each(self, class: ObjectClassHandle, mut add: impl FnMut(Counted, Column, u32)) {
        let kinds = [(Counted::Updates, Counted::Updated), (Counted::Reflections, Counted::Reflected)];
        for ((messages, instances), counts) in kinds.into_iter().zip(self.0) {
            add(messages, (class.0, TransportationHandle::RELIABLE.0), counts[0]);
            add(messages, (class.0, TransportationHandle::BEST_EFFORT.0), counts[1]);
            add(instances, (class.0, 0), u32::from(counts != [0; 3]));
        }
    }
}

impl Shared {
    pub(super) fn registered_class(&self, object: ObjectHandle, known: ObjectClassHandle) -> ObjectClassHandle {
        self.registry.objects.get(&object).map_or(known, |object| object.class)
    }
}

impl Ambassador<'_> {
    /// Counts one of [`Counted::Updates`] or [`Counted::Reflections`], and returns whether the instance is known.
    #[inline]
    pub fn count_values(&mut self, what: Counted, object: ObjectHandle, transportation: TransportationHandle) -> bool {
        let Some(known) = self.me.instances.known.get_mut(&object) else { return false };
        let place = (transportation.0.wrapping_sub(1) as usize).min(2);
        let count = &mut known.traffic.0[usize::from(what == Counted::Reflections)][place];
        *count = count.saturating_add(1);
        if place == 2 {
            let class = self.view.registered_class(object, known.class);
            self.me.mom.counts.add(what, (class.0, transportation.0), 1);
        }
        true
    }

    pub fn count_instance(&mut self, what: Counted, object: ObjectHandle, known: ObjectClassHandle) {
        self.me.mom.counts.add(what, (self.view.registered_class(object, known).0, 0), 1);
    }

    /// Counts a message that is about to be delivered. Returns false if it is about an instance that is not known.
    #[inline]
    pub fn count_delivery(&mut self, message: &Message) -> bool {
        let (me, transportation) = (&mut *self.me, message.transportation);
        match message.subject {
            Subject::Reflect(object) => return self.count_values(Counted::Reflections, object, transportation),
            Subject::Interaction(class) => me.mom.counts.interaction(Counted::Received, class.0, transportation),
            Subject::Directed(_, object) if !me.instances.known.contains_key(&object) => return false,
            Subject::Directed(class, _) => {
                me.mom.counts.interaction(Counted::DirectedReceived, class.0, transportation)
            }
            Subject::Remove(object) => {
                let Some(class) = me.instances.known.get(&object).map(|known| known.class) else { return false };
                self.count_instance(Counted::Removed, object, class);
            }
        }
        true
    }

    /// Keeps the counts of an instance that the federate forgets.
    pub fn keep_counts(&mut self, object: ObjectHandle, known: &Known) {
        let class = self.view.registered_class(object, known.class);
        known.traffic.each(class, |what, column, count| self.me.mom.counts.add(what, column, count));
    }
}

impl Federate {
    /// All that it has counted since it joined.
    pub(super) fn counted(&self, shared: &Shared) -> BTreeMap<(Counted, Column), u64> {
        let mut all = self.mom.counts.clone();
        self.mom.counts.recent.into_iter().for_each(|((what, column), count)| all.add(what, column, count));
        for (&object, known) in &self.instances.known {
            let class = shared.registered_class(object, known.class);
            known.traffic.each(class, |what, column, count| all.add(what, column, count));
            all.add(
                Counted::Deletable,
                (class.0, 0),
                known.owned(AttributeHandle::PRIVILEGE_TO_DELETE).is_some().into(),
            );
        }
        for (&(_, object), (_, known)) in &self.instances.deleted {
            let class = shared.registered_class(object, known.class);
            known.traffic.each(class, |what, column, count| all.add(what, column, count));
        }
        all.rest
    }
}
