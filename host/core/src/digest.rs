//! The digest of what federates receive. It is made of names, so it does not depend on handles or the FOM's order.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed, xxh3_128, xxh3_128_with_seed};

use crate::time::{NEVER, Tick};
use crate::{Message, Model, ObjectClassHandle, Subject};

pub(crate) fn name(name: &str) -> u64 {
    xxh3_64(name.as_bytes())
}

#[inline]
pub(crate) fn pair(first: u64, second: u64) -> u64 {
    xxh3_64_with_seed(&first.to_le_bytes(), second)
}

#[inline]
pub(crate) fn chain(digest: u128, next: u128) -> u128 {
    let mut bytes = [0; 32];
    bytes[..16].copy_from_slice(&digest.to_le_bytes());
    bytes[16..].copy_from_slice(&next.to_le_bytes());
    xxh3_128(&bytes)
}

/// The hash of each name in the model, by handle.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    object_classes: Vec<u64>,
    attributes: Vec<u64>,
    interaction_classes: Vec<u64>,
    parameters: Vec<u64>,
}

impl Names {
    pub fn new(model: &Model) -> Self {
        fn table<'a>(names: impl Iterator<Item = &'a String>) -> Vec<u64> {
            [0].into_iter().chain(names.map(|text| name(text))).collect()
        }
        Self {
            object_classes: table(model.object_classes().map(|(_, class)| &class.name)),
            attributes: table(model.attributes().map(|(_, attribute)| &attribute.name)),
            interaction_classes: table(model.interaction_classes().map(|(_, class)| &class.name)),
            parameters: table(model.parameters().map(|(_, parameter)| &parameter.name)),
        }
    }

    /// The origin of a federate's messages about an instance.
    pub fn origin(&self, sender: u64, class: ObjectClassHandle, instance: &str) -> u64 {
        xxh3_64_with_seed(instance.as_bytes(), pair(sender, self.object_classes[class.0 as usize]))
    }

    #[inline]
    pub fn hash(&self, message: &Message, time: Option<Tick>) -> u128 {
        let (class, members) = match message.subject {
            Subject::Reflect(_) => (1, &self.attributes),
            Subject::Remove(_) => (2, &self.attributes),
            Subject::Interaction(class) | Subject::Directed(class, _) => {
                (self.interaction_classes[class.0 as usize], &self.parameters)
            }
        };
        // A sum, because the values of a message are a set.
        let tag = message.payload.tag();
        let mut content = if tag.is_empty() { 0 } else { xxh3_128(tag) };
        for (handle, value) in message.payload.values() {
            content = content.wrapping_add(xxh3_128_with_seed(value, members[handle as usize]));
        }
        let mut bytes = [0; 32];
        bytes[..8].copy_from_slice(&message.mark.origin.to_le_bytes());
        bytes[8..16].copy_from_slice(&time.unwrap_or(NEVER).to_le_bytes());
        bytes[16..].copy_from_slice(&content.to_le_bytes());
        xxh3_128_with_seed(&bytes, class)
    }
}
