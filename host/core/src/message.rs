//! A message, shared by all who receive it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::delivery::Causes;
use crate::error::Result;
use crate::{
    Extent, FederateHandle, InteractionClassHandle, LogicalTime, ObjectHandle, Order, RetractionHandle,
    TransportationHandle,
};

/// The most bytes in one message: its values and its tag.
pub const MAX_MESSAGE_BYTES: usize = 16 << 20;

/// When a message happens. Among messages with equal times, the lower tie-break comes first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    pub time: LogicalTime,
    pub tie_break: u32,
}

impl From<LogicalTime> for Stamp {
    fn from(time: LogicalTime) -> Self {
        Self { time, tie_break: 0 }
    }
}

/// A tag, and values by attribute or parameter handle. Small ones need no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "StoredPayload")]
pub struct Payload {
    /// Each value's handle and length. The values follow the tag in `bytes`, in this order.
    values: SmallVec<[(u32, u32); 2]>,
    tag_len: u32,
    #[serde(serialize_with = "at_once")]
    bytes: SmallVec<[u8; 64]>,
}

/// A recording has the same bytes as for a sequence, which serde would write one by one.
fn at_once<S: serde::Serializer>(bytes: &[u8], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

/// A payload from a file, whose lengths may not add up.
#[derive(Deserialize)]
struct StoredPayload {
    values: SmallVec<[(u32, u32); 2]>,
    tag_len: u32,
    bytes: SmallVec<[u8; 64]>,
}

impl TryFrom<StoredPayload> for Payload {
    type Error = &'static str;

    fn try_from(StoredPayload { values, tag_len, bytes }: StoredPayload) -> std::result::Result<Self, Self::Error> {
        let total = values.iter().fold(u64::from(tag_len), |total, &(_, len)| total + u64::from(len));
        let sound = total == bytes.len() as u64 && bytes.len() <= MAX_MESSAGE_BYTES;
        sound.then_some(Self { values, tag_len, bytes }).ok_or("the lengths in a message do not add up")
    }
}

impl Payload {
    /// A payload with no values yet.
    #[inline]
    pub fn new(tag: &[u8]) -> Result<Self> {
        Self::check_size(tag.len())?;
        let mut payload = Self { tag_len: tag.len() as u32, ..Self::default() };
        if !tag.is_empty() {
            payload.bytes.extend_from_slice(tag);
        }
        Ok(payload)
    }

    /// Adds a value, unless that would pass [`MAX_MESSAGE_BYTES`].
    #[inline]
    pub fn push(&mut self, handle: u32, value: &[u8]) -> Result {
        Self::check_size(self.bytes.len() + value.len())?;
        // No class has this many members, and empty values would otherwise be free.
        ensure!(self.values.len() < 1 << 20, LimitExceeded, "a message may hold at most 1,048,576 values");
        self.append(handle, value);
        Ok(())
    }

    #[inline]
    fn append(&mut self, handle: u32, value: &[u8]) {
        self.values.push((handle, value.len() as u32));
        self.bytes.extend_from_slice(value);
    }

    #[inline]
    pub(crate) fn check_size(size: usize) -> Result {
        ensure!(
            size <= MAX_MESSAGE_BYTES,
            LimitExceeded,
            "{size} bytes is more than the 16 MiB that a message may hold"
        );
        Ok(())
    }

    #[inline]
    pub fn tag(&self) -> &[u8] {
        self.bytes.get(..self.tag_len as usize).unwrap_or_default()
    }

    /// Each handle with its bytes, in the order in which they were given.
    #[inline]
    pub fn values(&self) -> impl ExactSizeIterator<Item = (u32, &[u8])> {
        // A payload read from a file may be inconsistent, so nothing here indexes.
        let mut rest = self.bytes.get(self.tag_len as usize..).unwrap_or_default();
        self.values.iter().map(move |&(handle, len)| {
            let value;
            (value, rest) = rest.split_at_checked(len as usize).unwrap_or_default();
            (handle, value)
        })
    }

    /// The bytes of the tag and all values.
    #[inline]
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// The memory that it takes, for `limits.queued`.
    #[inline]
    pub(crate) fn weight(&self) -> usize {
        self.bytes.len() + 8 * self.values.len()
    }

    #[inline]
    pub(crate) fn handles(&self) -> impl ExactSizeIterator<Item = u32> + Clone {
        self.values.iter().map(|&(handle, _)| handle)
    }

    /// A copy with only some of the values.
    pub(crate) fn only(&self, mut keep: impl FnMut(u32) -> bool) -> Self {
        let mut copy = Self { values: SmallVec::new(), tag_len: self.tag_len, bytes: self.tag().into() };
        for (handle, value) in self.values().filter(|&(handle, _)| keep(handle)) {
            copy.append(handle, value);
        }
        copy
    }

    /// Refuses a payload that gives one handle twice.
    #[inline]
    pub(crate) fn check_distinct(&self) -> Result {
        if self.values.is_sorted_by(|a, b| a.0 < b.0) {
            return Ok(());
        }
        let mut handles: SmallVec<[u32; 32]> = self.handles().collect();
        handles.sort_unstable();
        match handles.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(error!(InvalidArgument, "handle {} is given two values", pair[0])),
            None => Ok(()),
        }
    }
}

/// What a message is about, which decides its callback.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Subject {
    Reflect(ObjectHandle),
    Interaction(InteractionClassHandle),
    Directed(InteractionClassHandle, ObjectHandle),
    Remove(ObjectHandle),
}

impl Subject {
    #[inline]
    pub fn object(self) -> Option<ObjectHandle> {
        match self {
            Self::Reflect(object) | Self::Directed(_, object) | Self::Remove(object) => Some(object),
            Self::Interaction(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message {
    pub subject: Subject,
    pub sender: FederateHandle,
    /// Counts the sender's messages. With the sender, it identifies the message to all receivers.
    pub sequence: u64,
    pub payload: Payload,
    pub stamp: Option<Stamp>,
    pub sent_order: Order,
    pub transportation: TransportationHandle,
    /// Present if the message was sent in time-stamp order.
    pub retraction: Option<RetractionHandle>,
    /// `None` is the default region.
    pub regions: Option<Arc<[Extent]>>,
    /// Not stored: a message read from a file is only shown, never sent on.
    #[serde(skip)]
    pub mark: Mark,
}

/// What the core notes on a message for its own use. It takes no part in comparisons.
#[derive(Clone, Debug, Default)]
pub struct Mark {
    /// The hash of the sender's name, and of the instance's name and class.
    pub(crate) origin: u64,
    /// Covers names, values, tag and time but no handle; worked out once for all receivers.
    pub(crate) hash: u128,
    pub(crate) causes: Causes,
    /// The rollback manager has sent it ahead of time, to those who cannot be given it too soon.
    pub(crate) early: bool,
}

impl PartialEq for Mark {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
