//! Judges a queued message again as it is delivered: subscriptions may have changed, and update rates apply.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::ambassador::Ambassador;
use crate::federate::Federate;
use crate::shared::Shared;
use crate::{AttributeHandle, LogicalTime, Message, ObjectHandle, Subject};

impl Federate {
    /// Whether a queued message is sure to be delivered, update rates apart.
    pub fn still_wants(&self, view: &Shared, message: &Message) -> bool {
        let known = |object| self.instances.known.get(&object);
        match message.subject {
            _ if view.delay_subscription_evaluation => false,
            Subject::Remove(object) => known(object).is_some(),
            Subject::Interaction(class) => !self.declarations.recheck || self.receives_as(view, class, None).is_some(),
            Subject::Directed(class, object) => {
                known(object).is_some_and(|known| self.receives_directed_as(view, class, known.class, true).is_some())
            }
            Subject::Reflect(object) => {
                let interests = known(object).and_then(|known| self.declarations.subscribed_classes.get(&known.class));
                interests
                    .is_some_and(|all| message.payload.handles().any(|one| all.contains_key(&AttributeHandle(one))))
            }
        }
    }
}

impl Ambassador<'_> {
    /// The message as the federate now wants it, if at all.
    #[inline(never)]
    pub fn recheck(&mut self, message: Arc<Message>) -> Option<Arc<Message>> {
        let view = self.view;
        // Regions were matched when it was sent, unless the FOM delays that.
        let sent = message.regions.as_deref().filter(|_| view.delay_subscription_evaluation);
        let (class, at) = match message.subject {
            Subject::Remove(_) => return Some(message),
            Subject::Reflect(object) => return self.recheck_update(object, message),
            Subject::Interaction(class) => (class, self.me.receives_as(view, class, sent)?),
            Subject::Directed(class, object) => {
                (class, self.me.receives_directed_as(view, class, self.known(object).ok()?.class, true)?)
            }
        };
        Some(if at == class { message } else { message.promoted(at, &view.model, &view.names, view.axis) })
    }

    fn recheck_update(&mut self, object: ObjectHandle, message: Arc<Message>) -> Option<Arc<Message>> {
        let (view, class) = (self.view, self.known(object).ok()?.class);
        let interests = self.me.declarations.subscribed_classes.get(&class)?;
        let sent = message.regions.as_deref().filter(|_| view.delay_subscription_evaluation);
        let droppable = view.model.transportation(message.transportation).is_some_and(|found| !found.reliable);
        let seconds = match message.stamp.map(|stamp| stamp.time) {
            Some(LogicalTime::Real(time)) => time,
            _ => view.post.now as f64 / 1e9,
        };
        let mut kept: SmallVec<[u32; 16]> = SmallVec::new();
        for attribute in message.payload.handles().map(AttributeHandle) {
            let Some(interest) = interests.get(&attribute) else { continue };
            let available = view.dimensions(class, attribute);
            if interest.matches(sent.map(<[_]>::iter), &self.me.regions, &available, &view.model).is_none() {
                continue;
            }
            if let Some(rate) = interest.rate.as_ref().filter(|_| droppable) {
                let last = self.me.instances.reflected.entry((object, attribute)).or_insert(f64::NEG_INFINITY);
                // The margin keeps a sender at exactly the rate from losing updates to rounding.
                if (seconds - *last).abs() * rate.per_second < 1.0 - 1e-9 {
                    continue;
                }
                *last = seconds;
            }
            kept.push(attribute.0);
        }
        match kept.len() {
            0 => None,
            all if all == message.payload.handles().len() => Some(message),
            _ => Some(message.narrowed(message.subject, |handle| kept.contains(&handle), &view.names, view.axis)),
        }
    }
}
