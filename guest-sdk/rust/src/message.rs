//! Received messages. Their values stay in the batch until they are decoded.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, Range};

use crate::bindings::federate_ambassador::{self as raw, Data, Envelope};
use crate::bindings::types::{Span, Value};
use crate::class::Unpacker;
use crate::convert::Lift;
use crate::notice::Borrow;
use crate::{
    AttributeHandle, DimensionHandle, FederateHandle, InteractionClass, InteractionClassHandle,
    MessageRetractionHandle, ObjectClass, ObjectInstanceHandle, OrderType, ParameterHandle, Result, Time,
    TransportationTypeHandle,
};

#[inline]
pub(crate) fn spanned<V>(list: &[V], span: Span) -> &[V] {
    &list[span.start as usize..][..span.len as usize]
}

/// One of a sender's regions: its range on each of its dimensions.
pub type SentRegion = Vec<(DimensionHandle, Range<u64>)>;

/// What every message carries. Each kind of message dereferences to it.
#[derive(Clone, Copy)]
pub struct Message<'a, T: Time = f64> {
    envelope: &'a Envelope,
    data: &'a Data,
    time: PhantomData<T>,
}

impl<'a, T: Time> Message<'a, T> {
    /// The sender.
    #[inline]
    pub fn producing_federate(&self) -> FederateHandle {
        Lift::lift(self.envelope.producing_federate)
    }

    /// The stamp, if the sender gave one.
    #[inline]
    pub fn time(&self) -> Option<T> {
        Lift::lift(self.envelope.time)
    }

    /// The sender's tag.
    #[inline]
    pub fn tag(&self) -> &'a [u8] {
        spanned(&self.data.bytes, self.envelope.tag)
    }

    /// The order in which it was sent.
    #[inline]
    pub fn sent_order(&self) -> OrderType {
        Lift::lift(self.envelope.sent_order)
    }

    /// The order in which it was delivered.
    #[inline]
    pub fn received_order(&self) -> OrderType {
        Lift::lift(self.envelope.received_order)
    }

    /// How it travelled.
    #[inline]
    pub fn transportation(&self) -> TransportationTypeHandle {
        Lift::lift(self.envelope.transportation)
    }

    /// Present if it was sent in time-stamp order.
    #[inline]
    pub fn retraction(&self) -> Option<MessageRetractionHandle> {
        Lift::lift(self.envelope.retraction)
    }

    /// The sender's regions, if it used any and the convey switch is on.
    pub fn sent_regions(&self) -> Option<Vec<SentRegion>> {
        let range = |it: &raw::DimensionRange| (Lift::lift(it.dimension), Lift::lift(it.range));
        Some(self.envelope.sent_regions.as_ref()?.iter().map(|region| region.iter().map(range).collect()).collect())
    }

    #[inline]
    fn list(&self) -> &'a [Value] {
        spanned(&self.data.values, self.envelope.values)
    }

    #[inline]
    fn pairs<H: Lift<u32>>(&self) -> impl ExactSizeIterator<Item = (H, &'a [u8])> + use<'a, H, T> {
        let bytes = &self.data.bytes;
        self.list().iter().map(move |value| (H::lift(value.handle), spanned(bytes, value.bytes)))
    }

    #[inline]
    fn find(&self, handle: u32) -> Option<&'a [u8]> {
        self.list().iter().find(|value| value.handle == handle).map(|value| spanned(&self.data.bytes, value.bytes))
    }

    #[inline]
    fn unpacker<C: crate::Class>(&self) -> Result<Unpacker<'a>> {
        Unpacker::new::<C>(self.list(), &self.data.bytes)
    }
}

impl<T: Time> fmt::Debug for Message<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<_> = self.list().iter().map(|it| (it.handle, spanned(&self.data.bytes, it.bytes))).collect();
        f.debug_struct("Message")
            .field("producing_federate", &self.producing_federate())
            .field("time", &self.time())
            .field("values", &values)
            .field("tag", &self.tag())
            .finish_non_exhaustive()
    }
}

macro_rules! messages {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name<'a, T: Time = f64> {
            $($(#[$field_doc])* pub $field: $type,)*
            message: Message<'a, T>,
        }

        impl<'a, T: Time> Deref for $name<'a, T> {
            type Target = Message<'a, T>;
            #[inline]
            fn deref(&self) -> &Message<'a, T> {
                &self.message
            }
        }

        impl<'a, T: Time> Borrow<'a, raw::$name> for $name<'a, T> {
            #[inline]
            fn borrow(raw: &'a raw::$name, data: &'a Data) -> Self {
                let message = Message { envelope: &raw.envelope, data, time: PhantomData };
                Self { $($field: Lift::lift(raw.$field),)* message }
            }
        }
    )*};
}

messages! {
    /// New values of an instance's attributes.
    Reflection {
        /// The instance.
        object: ObjectInstanceHandle,
    }
    /// An interaction that has happened.
    Interaction {
        /// The class that was sent, or the nearest above it to which this federate subscribes.
        class: InteractionClassHandle,
    }
    /// An interaction that was directed at an instance.
    DirectedInteraction {
        /// The interaction's class.
        class: InteractionClassHandle,
        /// The instance.
        object: ObjectInstanceHandle,
    }
    /// The deletion of an instance.
    Removal {
        /// The instance.
        object: ObjectInstanceHandle,
    }
}

impl<'a, T: Time> Reflection<'a, T> {
    /// The attributes of `C` that it carries, or `None` if it carries none of them.
    #[inline]
    pub fn decode<C: ObjectClass>(&self) -> Result<Option<C>> {
        let values = self.unpacker::<C>()?;
        values.any().then(|| C::unpack(&values)).transpose()
    }

    /// Overwrites the attributes that it carries, and leaves the others.
    #[inline]
    pub fn apply_to<C: ObjectClass>(&self, attributes: &mut C) -> Result {
        attributes.merge(&self.unpacker::<C>()?)
    }

    /// The bytes of one attribute.
    #[inline]
    pub fn get(&self, attribute: AttributeHandle) -> Option<&'a [u8]> {
        self.find(attribute.raw())
    }

    /// Each attribute with its bytes.
    #[inline]
    pub fn values(&self) -> impl ExactSizeIterator<Item = (AttributeHandle, &'a [u8])> + use<'a, T> {
        self.pairs()
    }
}

macro_rules! parameters {
    ($($name:ident),*) => {$(
        impl<'a, T: Time> $name<'a, T> {
            /// The parameters, or `None` if it is of another class than `C`.
            #[inline]
            pub fn decode<C: InteractionClass>(&self) -> Result<Option<C>> {
                if self.class != C::handle()? {
                    return Ok(None);
                }
                self.parameters().map(Some)
            }

            /// The parameters of `C`, whatever the class. Use it for a subclass of `C`.
            #[inline]
            pub fn parameters<C: InteractionClass>(&self) -> Result<C> {
                C::unpack(&self.unpacker::<C>()?)
            }

            /// The bytes of one parameter.
            #[inline]
            pub fn get(&self, parameter: ParameterHandle) -> Option<&'a [u8]> {
                self.find(parameter.raw())
            }

            /// Each parameter with its bytes.
            #[inline]
            pub fn values(&self) -> impl ExactSizeIterator<Item = (ParameterHandle, &'a [u8])> + use<'a, T> {
                self.pairs()
            }
        }
    )*};
}

parameters!(Interaction, DirectedInteraction);
