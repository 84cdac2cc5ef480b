//! What one `evoke` returns.

use std::marker::PhantomData;
use std::slice;

use crate::bindings::federate_ambassador::{self as raw, Data};
use crate::{Callback, Time};

/// Callbacks in their order of delivery. Loop over `&batch`: each borrows its values from the batch.
#[derive(Clone)]
#[must_use = "the callbacks count as delivered"]
pub struct Batch<T: Time = f64> {
    pub(crate) callbacks: Vec<raw::Callback>,
    data: Data,
    time: PhantomData<T>,
}

impl<T: Time> Batch<T> {
    #[inline]
    pub(crate) fn new(raw: raw::Batch) -> Self {
        let data = raw.data.unwrap_or(Data { values: Vec::new(), bytes: Vec::new() });
        Self { callbacks: raw.callbacks, data, time: PhantomData }
    }

    /// The callbacks.
    #[inline]
    pub fn iter(&self) -> Callbacks<'_, T> {
        Callbacks { raw: self.callbacks.iter(), data: &self.data, time: PhantomData }
    }

    /// How many callbacks there are.
    pub fn len(&self) -> usize {
        self.callbacks.len()
    }

    /// True only after a timeout.
    pub fn is_empty(&self) -> bool {
        self.callbacks.is_empty()
    }

    /// The granted time, if the batch ends with a time advance grant or a flush queue grant.
    #[inline]
    pub fn grant(&self) -> Option<T> {
        match self.callbacks.last()? {
            raw::Callback::TimeAdvanceGrant(time) => Some(T::lift(*time)),
            raw::Callback::FlushQueueGrant(grant) => Some(T::lift(grant.time)),
            _ => None,
        }
    }

    /// Keeps the first `most` callbacks, and returns the rest.
    pub(crate) fn split_off(&mut self, most: usize) -> Option<Self> {
        let callbacks = (self.len() > most).then(|| self.callbacks.split_off(most))?;
        Some(Self { callbacks, data: self.data.clone(), time: PhantomData })
    }

    /// Takes out the messages that were received in time-stamp order.
    pub(crate) fn split_off_timestamped(&mut self) -> Option<Self> {
        let timestamped = |callback: &mut raw::Callback| {
            let envelope = match callback {
                raw::Callback::ReflectAttributeValues(message) => &message.envelope,
                raw::Callback::ReceiveInteraction(message) => &message.envelope,
                raw::Callback::ReceiveDirectedInteraction(message) => &message.envelope,
                raw::Callback::RemoveObjectInstance(message) => &message.envelope,
                _ => return false,
            };
            envelope.received_order == raw::OrderType::Timestamp
        };
        let callbacks: Vec<_> = self.callbacks.extract_if(.., timestamped).collect();
        (!callbacks.is_empty()).then(|| Self { callbacks, data: self.data.clone(), time: PhantomData })
    }
}

impl<'a, T: Time> IntoIterator for &'a Batch<T> {
    type Item = Callback<'a, T>;
    type IntoIter = Callbacks<'a, T>;

    #[inline]
    fn into_iter(self) -> Callbacks<'a, T> {
        self.iter()
    }
}

/// The iterator over a [`Batch`].
pub struct Callbacks<'a, T: Time> {
    raw: slice::Iter<'a, raw::Callback>,
    data: &'a Data,
    time: PhantomData<T>,
}

impl<'a, T: Time> Iterator for Callbacks<'a, T> {
    type Item = Callback<'a, T>;

    // Inlined, this match and the caller's become one.
    #[inline(always)]
    fn next(&mut self) -> Option<Callback<'a, T>> {
        Some(Callback::borrow(self.raw.next()?, self.data))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.raw.size_hint()
    }
}

impl<T: Time> ExactSizeIterator for Callbacks<'_, T> {}
