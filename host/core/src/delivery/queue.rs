//! The time-stamp queue, and the one order in which everyone takes messages from it.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::Ticket;
use crate::Message;
use crate::time::{NEVER, Tick};

/// A message's place in the total order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub time: Tick,
    /// Above that of every message with this time that was delivered before this one was sent.
    pub depth: u32,
    pub tie_break: u32,
    /// The sender's handle, then its sequence number.
    pub id: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub key: Key,
    pub message: Arc<Message>,
    pub ticket: Ticket,
    /// In the time-stamp queue, when the network model lets it arrive. Elsewhere, its place among all callbacks.
    pub arrival: u64,
}

/// Messages mostly come in order, and then a deque is enough. The rest go to a tree.
#[derive(Clone, Debug, Default)]
pub(crate) struct StampQueue {
    run: VecDeque<Entry>,
    rest: BTreeMap<Key, Entry>,
}

/// How many entries may be shifted to keep a message in the deque.
const SHIFT: usize = 24;

impl StampQueue {
    #[inline(always)]
    pub fn push(&mut self, entry: Entry) {
        if self.run.back().is_none_or(|last| last.key < entry.key) {
            return self.run.push_back(entry);
        }
        self.insert(entry);
    }

    #[inline(never)]
    fn insert(&mut self, entry: Entry) {
        let place = self.run.partition_point(|queued| queued.key < entry.key);
        if place.min(self.run.len() - place) <= SHIFT {
            self.run.insert(place, entry);
        } else {
            self.rest.insert(entry.key, entry);
        }
    }

    #[inline]
    fn rest_leads(&self) -> bool {
        !self.rest.is_empty()
            && self.run.front().is_none_or(|first| self.rest.keys().next().is_some_and(|key| *key < first.key))
    }

    #[inline]
    pub fn head(&self) -> Option<&Entry> {
        if self.rest_leads() { self.rest.values().next() } else { self.run.front() }
    }

    #[inline]
    pub fn least(&self) -> Tick {
        self.head().map_or(NEVER, |entry| entry.key.time)
    }

    #[inline]
    pub fn arrival(&self) -> u64 {
        self.head().map_or(0, |entry| entry.arrival)
    }

    /// Whether none up to `time` is still on its way at `now`.
    pub fn arrived(&self, time: Tick, now: u64) -> bool {
        let due = |entry: &&Entry| entry.key.time <= time;
        self.run.iter().take_while(due).chain(self.rest.values().take_while(due)).all(|entry| entry.arrival <= now)
    }

    pub fn early_at_head(&self) -> bool {
        self.head().is_some_and(|entry| entry.message.mark.early)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Entry> {
        if self.rest_leads() { self.rest.pop_first().map(|(_, entry)| entry) } else { self.run.pop_front() }
    }

    pub fn remove(&mut self, key: Key) -> Option<Entry> {
        match self.run.binary_search_by_key(&key, |entry| entry.key) {
            Ok(place) => self.run.remove(place),
            Err(_) => self.rest.remove(&key),
        }
    }

    pub fn len(&self) -> usize {
        self.run.len() + self.rest.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.run.is_empty() && self.rest.is_empty()
    }

    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.run.iter().chain(self.rest.values())
    }
}
