//! The messages of the diagram. Over budget, the class that takes the most is halved, so rare ones stay whole.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use serde_json::{Value, json};
use wasmrti_core::{FederateHandle, Order, RetractionHandle, Stamp, Subject};

use super::{MOST_LANES, Place, lane, place};
use crate::journal::{Context, Happening, Note, What};
use crate::text::excerpt;

/// About the bytes that messages may take in the page.
const BUDGET: usize = 5 << 20;
const MESSAGE_BYTES: usize = 120;
const RECEIPT_BYTES: usize = 24;
const LONGEST_VALUES: usize = 4000;

type Key = (FederateHandle, u64);

#[derive(Serialize)]
struct Class {
    name: String,
    kind: &'static str,
    /// How many were sent.
    count: u64,
    /// One in two to this power is kept.
    #[serde(skip)]
    halvings: u32,
    #[serde(skip)]
    bytes: usize,
}

#[derive(Serialize)]
struct Message {
    class: usize,
    /// The sender's lane; none for the host.
    lane: Option<usize>,
    at: Place,
    /// Each receiver's lane and place.
    to: Vec<(usize, Place)>,
    /// As text, which is exact for integer times too.
    stamp: Option<String>,
    /// JSON as text, for the same reason.
    values: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    object: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tag: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    retracted: bool,
    #[serde(skip)]
    identity: (Subject, Option<Stamp>),
    /// It went as at most this many messages.
    #[serde(skip)]
    parts: u64,
    #[serde(skip)]
    retraction: Option<RetractionHandle>,
    #[serde(skip)]
    bytes: usize,
}

#[derive(Default)]
pub(super) struct Messages {
    classes: Vec<Class>,
    /// Classes by their kind, and then by their path.
    places: [HashMap<String, usize>; 3],
    kept: BTreeMap<Key, Message>,
    retractable: HashMap<RetractionHandle, Key>,
    last_sent: HashMap<FederateHandle, u64>,
    bytes: usize,
}

/// Every so-manyth message would fall in step with a federate's own cycle, so the choice is by a hash.
fn chosen((sender, sequence): Key, halvings: u32) -> bool {
    let mixed = (sequence ^ u64::from(sender.0) << 44).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93).leading_zeros() >= halvings
}

impl Messages {
    pub fn see(&mut self, context: &Context, happening: &Happening<'_>) {
        match happening.what {
            What::Sent(note) => {
                let class = self.class(context, note.subject);
                self.classes[class].count += 1;
                self.last_sent.insert(note.sender, note.sequence);
                self.add(context, &note, class, place(context, happening.time));
            }
            What::Received(note, order) => self.receive(context, happening, &note, order),
            What::Retracted(retraction) => {
                let message = self.retractable.get(&retraction).and_then(|key| self.kept.get_mut(key));
                message.into_iter().for_each(|message| message.retracted = true);
            }
            _ => return,
        }
        while self.bytes > BUDGET {
            self.thin();
        }
    }

    fn class(&mut self, context: &Context, subject: Subject) -> usize {
        let (kind, places) = match subject {
            Subject::Reflect(_) => ("update", &mut self.places[0]),
            Subject::Remove(_) => ("removal", &mut self.places[1]),
            Subject::Interaction(_) | Subject::Directed(..) => ("interaction", &mut self.places[2]),
        };
        let path = context.class(subject).unwrap_or("unknown");
        places.get(path).copied().unwrap_or_else(|| {
            let name = excerpt(path.split_once('.').map_or(path, |(_, below)| below), 300);
            self.classes.push(Class { name, kind, count: 0, halvings: 0, bytes: 0 });
            places.insert(path.into(), self.classes.len() - 1);
            self.classes.len() - 1
        })
    }

    fn add(&mut self, context: &Context, note: &Note<'_>, class: usize, at: Place) {
        let key = (note.sender, note.sequence);
        // An optimistic sender may be confirmed after its receivers.
        if let Some(known) = self.kept.get_mut(&key) {
            known.at = at;
            return;
        }
        if !chosen(key, self.classes[class].halvings) {
            return;
        }
        let (values, tag) = (Value::from(context.values(note)).to_string(), note.payload.tag());
        let tag = (!tag.is_empty()).then(|| context.decode(None, tag)).map(|tag| match tag {
            Value::String(text) => excerpt(&text, 300),
            bytes => excerpt(&bytes.to_string(), 300),
        });
        let object = note.subject.object().and_then(|object| context.instance(object)).map(|it| excerpt(&it.name, 300));
        let values = excerpt(&values, LONGEST_VALUES);
        let bytes = MESSAGE_BYTES + values.len() + tag.iter().chain(&object).map(String::len).sum::<usize>();
        let message = Message {
            class,
            lane: lane(note.sender),
            at,
            to: Vec::new(),
            stamp: note.stamp.map(|stamp| stamp.time.to_string()),
            values,
            object,
            tag,
            retracted: false,
            identity: (note.subject, note.stamp),
            parts: if let Subject::Reflect(_) = note.subject { note.payload.values().len().max(1) as u64 } else { 1 },
            retraction: note.retraction,
            bytes,
        };
        self.retractable.extend(note.retraction.map(|retraction| (retraction, key)));
        self.kept.insert(key, message);
        self.classes[class].bytes += bytes;
        self.bytes += bytes;
    }

    /// The kept message that a receipt belongs to. An update whose attributes travel apart has a run of numbers.
    fn find(&self, note: &Note<'_>) -> Option<Key> {
        let (&key, message) = self.kept.range((note.sender, 0)..=(note.sender, note.sequence)).next_back()?;
        let later = note.sequence - key.1;
        let part = later < message.parts && message.identity == (note.subject, note.stamp);
        (later == 0 || part).then_some(key)
    }

    fn receive(&mut self, context: &Context, happening: &Happening<'_>, note: &Note<'_>, order: Order) {
        let stamp = note.stamp.map(|stamp| stamp.time);
        // The host's own messages, and the deletions of one who resigns, are seen only as they arrive.
        if self.find(note).is_none() && self.last_sent.get(&note.sender).is_none_or(|&last| note.sequence > last) {
            let class = self.class(context, note.subject);
            self.add(context, note, class, place(context, stamp.or(happening.time)));
        }
        let message = self.find(note).and_then(|key| self.kept.get_mut(&key));
        let (Some(message), Some(lane)) = (message, lane(happening.federate)) else { return };
        // A federate that takes no part in time management has no time of its own.
        let time = stamp.filter(|_| order == Order::Timestamp).or(happening.time).or(stamp);
        let receipt = (lane, (time.map_or(message.at.0, |time| time.as_f64()), context.round));
        if message.to.last() != Some(&receipt) && message.to.len() <= MOST_LANES {
            message.to.push(receipt);
            message.bytes += RECEIPT_BYTES;
            self.classes[message.class].bytes += RECEIPT_BYTES;
            self.bytes += RECEIPT_BYTES;
        }
    }

    fn thin(&mut self) {
        let Some(most) = self.classes.iter().map(|class| class.bytes).max() else { return };
        // With many classes of a size, one at a time would mean a pass over all messages for each.
        self.classes.iter_mut().filter(|class| class.bytes > most / 2).for_each(|class| class.halvings += 1);
        self.kept.retain(|&key, message| {
            let class = &mut self.classes[message.class];
            let keep = chosen(key, class.halvings);
            if !keep {
                class.bytes -= message.bytes;
                self.bytes -= message.bytes;
                message.retraction.map(|retraction| self.retractable.remove(&retraction));
            }
            keep
        });
    }

    pub fn finish(self) -> Value {
        let mut kept: Vec<_> = self.kept.values().collect();
        kept.sort_by_key(|message| message.at.1);
        json!({ "classes": self.classes, "kept": kept, "thinned": self.classes.iter().any(|class| class.halvings > 0) })
    }
}
