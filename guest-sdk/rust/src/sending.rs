//! The services that send a message. Each returns a retraction handle if anything went in time-stamp order.

use crate::bindings::types::{Span, Stamp, Value};
use crate::bindings::{data_distribution_management, object_management};
use crate::convert::{Lift, Lower};
use crate::{
    AttributeHandle, InteractionClass, InteractionClassHandle, MessageRetractionHandle, ObjectClass,
    ObjectInstanceHandle, ParameterHandle, RegionHandle, Result, Rti, Time,
};

/// The stamp and tag of a message. Where one is asked for, a plain time will do.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Sending<'a, T: Time = f64> {
    time: Option<T>,
    tie_break: u32,
    tag: &'a [u8],
}

impl<'a, T: Time> Sending<'a, T> {
    /// With no stamp, and so never in time-stamp order.
    pub const UNSTAMPED: Self = Self { time: None, tie_break: 0, tag: &[] };

    /// With this stamp.
    #[inline]
    pub const fn at(time: T) -> Self {
        Self { time: Some(time), ..Self::UNSTAMPED }
    }

    /// Among messages with equal times, the lower tie-break comes first. It is 0 unless set.
    pub const fn tie_break(self, tie_break: u32) -> Self {
        Self { tie_break, ..self }
    }

    /// With bytes that the receivers get beside the values.
    pub const fn tag(self, tag: &'a [u8]) -> Self {
        Self { tag, ..self }
    }

    #[inline]
    fn stamp(&self) -> Option<Stamp> {
        self.time.map(|time| Stamp { time: time.lower(), tie_break: self.tie_break })
    }
}

impl<T: Time> From<T> for Sending<'_, T> {
    #[inline]
    fn from(time: T) -> Self {
        Self::at(time)
    }
}

type Sent = Result<Option<MessageRetractionHandle>>;

/// Where a message goes.
#[derive(Clone, Copy)]
enum Route<'a> {
    Update(ObjectInstanceHandle),
    Interaction(InteractionClassHandle),
    Directed(InteractionClassHandle, ObjectInstanceHandle),
    Regions(InteractionClassHandle, &'a [RegionHandle]),
}

impl Route<'_> {
    // Inlined, a federate imports only the services that it uses.
    #[inline(always)]
    fn send<T: Time>(self, values: &[Value], bytes: &[u8], how: Sending<'_, T>) -> Sent {
        let (tag, at) = (how.tag, how.stamp());
        Ok(Lift::lift(match self {
            Self::Update(object) => object_management::update_attribute_values(object.raw(), values, bytes, tag, at),
            Self::Interaction(class) => object_management::send_interaction(class.raw(), values, bytes, tag, at),
            Self::Directed(class, object) => {
                object_management::send_directed_interaction(class.raw(), object.raw(), values, bytes, tag, at)
            }
            Self::Regions(class, regions) => {
                let regions = regions.lower();
                data_distribution_management::send_interaction_with_regions(
                    class.raw(),
                    regions,
                    values,
                    bytes,
                    tag,
                    at,
                )
            }
        }?))
    }
}

impl<T: Time> Rti<T> {
    /// Sends the attributes that are present in `attributes`.
    pub fn update<'a, C: ObjectClass>(
        &mut self,
        object: ObjectInstanceHandle,
        attributes: &C,
        how: impl Into<Sending<'a, T>>,
    ) -> Sent {
        self.send_class(Route::Update(object), attributes, how.into())
    }

    /// Sends an interaction.
    pub fn send<'a, C: InteractionClass>(&mut self, interaction: &C, how: impl Into<Sending<'a, T>>) -> Sent {
        self.send_class(Route::Interaction(C::handle()?), interaction, how.into())
    }

    /// Sends the parameters of `C` as an interaction of a subclass, which is chosen as the federate runs.
    pub fn send_as<'a, C: InteractionClass>(
        &mut self,
        subclass: InteractionClassHandle,
        interaction: &C,
        how: impl Into<Sending<'a, T>>,
    ) -> Sent {
        self.send_class(Route::Interaction(subclass), interaction, how.into())
    }

    /// Sends an interaction that is directed at an instance.
    pub fn send_to<'a, C: InteractionClass>(
        &mut self,
        object: ObjectInstanceHandle,
        interaction: &C,
        how: impl Into<Sending<'a, T>>,
    ) -> Sent {
        self.send_class(Route::Directed(C::handle()?, object), interaction, how.into())
    }

    /// Sends an interaction to those whose regions overlap these.
    pub fn send_within<'a, C: InteractionClass>(
        &mut self,
        regions: &[RegionHandle],
        interaction: &C,
        how: impl Into<Sending<'a, T>>,
    ) -> Sent {
        self.send_class(Route::Regions(C::handle()?, regions), interaction, how.into())
    }

    /// Sends new values of owned attributes, as bytes.
    #[inline]
    pub fn update_attribute_values<'a>(
        &mut self,
        object: ObjectInstanceHandle,
        values: &[(AttributeHandle, &[u8])],
        how: impl Into<Sending<'a, T>>,
    ) -> Sent {
        self.send_bytes(Route::Update(object), values, how.into())
    }

    /// Sends an interaction, with its parameters as bytes.
    #[inline]
    pub fn send_interaction<'a>(
        &mut self,
        class: InteractionClassHandle,
        values: &[(ParameterHandle, &[u8])],
        how: impl Into<Sending<'a, T>>,
    ) -> Sent {
        self.send_bytes(Route::Interaction(class), values, how.into())
    }

    /// Sends an interaction that is directed at an instance, with its parameters as bytes.
    pub fn send_directed_interaction<'a>(
        &mut self,
        class: InteractionClassHandle,
        object: ObjectInstanceHandle,
        values: &[(ParameterHandle, &[u8])],
        how: impl Into<Sending<'a, T>>,
    ) -> Sent {
        self.send_bytes(Route::Directed(class, object), values, how.into())
    }

    /// Sends an interaction to those whose regions overlap these, with its parameters as bytes.
    pub fn send_interaction_with_regions<'a>(
        &mut self,
        class: InteractionClassHandle,
        regions: &[RegionHandle],
        values: &[(ParameterHandle, &[u8])],
        how: impl Into<Sending<'a, T>>,
    ) -> Sent {
        self.send_bytes(Route::Regions(class, regions), values, how.into())
    }

    /// Deletes an instance. The caller must own its HLAprivilegeToDeleteObject.
    pub fn delete_object_instance<'a>(&self, object: ObjectInstanceHandle, how: impl Into<Sending<'a, T>>) -> Sent {
        let how = how.into();
        Ok(Lift::lift(object_management::delete_object_instance(object.raw(), how.tag, how.stamp())?))
    }

    #[inline(always)]
    fn send_class<C: crate::Class>(&mut self, route: Route<'_>, values: &C, how: Sending<'_, T>) -> Sent {
        self.packer.fill(values)?;
        route.send(&self.packer.values, &self.packer.bytes, how)
    }

    #[inline(always)]
    fn send_bytes<H: Copy + Lower<Raw = u32>>(
        &mut self,
        route: Route<'_>,
        values: &[(H, &[u8])],
        how: Sending<'_, T>,
    ) -> Sent {
        if let [(handle, bytes)] = *values {
            let value = Value { handle: handle.lower(), bytes: Span { start: 0, len: bytes.len() as u32 } };
            return route.send(&[value], bytes, how);
        }
        self.packer.clear();
        values.iter().for_each(|&(handle, bytes)| self.packer.push(handle.lower(), bytes));
        route.send(&self.packer.values, &self.packer.bytes, how)
    }
}
