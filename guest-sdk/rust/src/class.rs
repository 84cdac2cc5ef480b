//! Object and interaction classes as Rust structs. Their handles are looked up once, at the first use.

use std::marker::PhantomData;
use std::sync::OnceLock;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::bindings::support_services as support;
use crate::bindings::types::{Span, Value};
use crate::encoding::{self, Encoding};
use crate::message::spanned;
use crate::{
    AttributeHandle, Error, ErrorKind, InteractionClassHandle, ObjectClassHandle, ObjectInstanceHandle, Result, Rti,
    Time,
};

/// A struct whose fields are the attributes or parameters of a class. Derive [`ObjectClass`] or [`InteractionClass`].
pub trait Class: Sized {
    #[doc(hidden)]
    fn table() -> &'static Table;
    #[doc(hidden)]
    fn pack(&self, packer: &mut Packer) -> Result;
    #[doc(hidden)]
    fn unpack(values: &Unpacker<'_>) -> Result<Self>;
    #[doc(hidden)]
    fn merge(&mut self, values: &Unpacker<'_>) -> Result;
}

/// A struct whose fields are attributes.
pub trait ObjectClass: Class {
    /// The class's handle.
    #[inline]
    fn handle() -> Result<ObjectClassHandle> {
        Ok(ObjectClassHandle::from_raw(Self::table().handles()?.class))
    }

    /// The handles of all the struct's attributes.
    fn attributes() -> Result<&'static [AttributeHandle]> {
        Ok(crate::convert::Lift::lift(&*Self::table().handles()?.members))
    }
}

/// A struct whose fields are parameters.
pub trait InteractionClass: Class {
    /// The class's handle.
    #[inline]
    fn handle() -> Result<InteractionClassHandle> {
        Ok(InteractionClassHandle::from_raw(Self::table().handles()?.class))
    }
}

/// One attribute of `C`. The derive gives the struct a constant for each, such as `Weather::WIND`.
pub struct Attribute<C>(usize, PhantomData<fn() -> C>);

impl<C> Clone for Attribute<C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Attribute<C> {}

impl<C: ObjectClass> Attribute<C> {
    #[doc(hidden)]
    pub const fn at(index: usize) -> Self {
        Self(index, PhantomData)
    }

    /// The attribute's handle.
    pub fn handle(self) -> Result<AttributeHandle> {
        Ok(C::attributes()?[self.0])
    }

    fn handles(attributes: &[Self]) -> Result<Vec<AttributeHandle>> {
        attributes.iter().map(|attribute| attribute.handle()).collect()
    }
}

impl<T: Time> Rti<T> {
    /// Publishes an interaction class, or all attributes of an object class.
    pub fn publish<C: Class>(&self) -> Result {
        let Handles { class, members } = C::table().handles()?;
        Ok(match C::table().kind {
            Kind::Object => crate::bindings::declaration_management::publish_object_class_attributes(*class, members),
            Kind::Interaction => crate::bindings::declaration_management::publish_interaction_class(*class),
        }?)
    }

    /// Subscribes to an interaction class, or to all attributes of an object class.
    pub fn subscribe<C: Class>(&self) -> Result {
        use crate::bindings::declaration_management::{subscribe_interaction_class, subscribe_object_class_attributes};
        let Handles { class, members } = C::table().handles()?;
        Ok(match C::table().kind {
            Kind::Object => subscribe_object_class_attributes(*class, members, true, None),
            Kind::Interaction => subscribe_interaction_class(*class, true),
        }?)
    }

    /// Publishes these attributes only.
    pub fn publish_attributes<C: ObjectClass>(&self, attributes: &[Attribute<C>]) -> Result {
        self.publish_object_class_attributes(C::handle()?, &Attribute::handles(attributes)?)
    }

    /// Subscribes to these attributes only.
    pub fn subscribe_attributes<C: ObjectClass>(&self, attributes: &[Attribute<C>]) -> Result {
        self.subscribe_object_class_attributes(C::handle()?, &Attribute::handles(attributes)?, true, None)
    }

    /// Creates an instance, with a name that the RTI makes.
    pub fn register<C: ObjectClass>(&self) -> Result<ObjectInstanceHandle> {
        self.register_object_instance(C::handle()?, None)
    }
}

#[doc(hidden)]
pub enum Kind {
    Object,
    Interaction,
}

/// The names of a class and its members. A component is one federate, and a handle never changes, so a static holds it.
#[doc(hidden)]
pub struct Table {
    kind: Kind,
    class: &'static str,
    members: &'static [&'static str],
    handles: OnceLock<Handles>,
}

struct Handles {
    class: u32,
    members: Box<[u32]>,
}

impl Table {
    pub const fn new(kind: Kind, class: &'static str, members: &'static [&'static str]) -> Self {
        Self { kind, class, members, handles: OnceLock::new() }
    }

    #[inline]
    fn handles(&self) -> Result<&Handles> {
        self.handles.get().map_or_else(|| self.look_up(), Ok)
    }

    #[cold]
    fn look_up(&self) -> Result<&Handles> {
        let class = match self.kind {
            Kind::Object => support::get_object_class_handle(self.class),
            Kind::Interaction => support::get_interaction_class_handle(self.class),
        }?;
        let member = |name: &&str| match self.kind {
            Kind::Object => support::get_attribute_handle(class, name),
            Kind::Interaction => support::get_parameter_handle(class, name),
        };
        let members = self.members.iter().map(member).collect::<Result<_, _>>()?;
        Ok(self.handles.get_or_init(|| Handles { class, members }))
    }
}

/// The values of an outgoing message. Its buffers are used again for the next.
#[doc(hidden)]
#[derive(Default)]
pub struct Packer {
    pub(crate) values: Vec<Value>,
    pub(crate) bytes: Vec<u8>,
}

impl Packer {
    /// Until `fill` has finished, the value's handle is its place in the struct.
    #[inline]
    pub fn put<E: Encoding>(&mut self, index: u32, name: &str, value: &E::Value) -> Result {
        let start = self.bytes.len();
        encoding::encode_into::<E>(value, &mut self.bytes).map_err(|error| error.within(name))?;
        self.close(index, start);
        Ok(())
    }

    #[inline]
    pub(crate) fn fill<C: Class>(&mut self, values: &C) -> Result {
        let handles = &C::table().handles()?.members;
        self.clear();
        values.pack(self)?;
        self.values.iter_mut().for_each(|value| value.handle = handles[value.handle as usize]);
        Ok(())
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.values.clear();
        self.bytes.clear();
    }

    pub(crate) fn push(&mut self, handle: u32, bytes: &[u8]) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(bytes);
        self.close(handle, start);
    }

    #[inline]
    fn close(&mut self, handle: u32, start: usize) {
        self.values.push(Value { handle, bytes: Span { start: start as u32, len: (self.bytes.len() - start) as u32 } });
    }
}

/// The values of an incoming message.
#[doc(hidden)]
pub struct Unpacker<'a> {
    names: &'static [&'static str],
    handles: &'a [u32],
    values: &'a [Value],
    bytes: &'a [u8],
}

impl<'a> Unpacker<'a> {
    #[inline]
    pub(crate) fn new<C: Class>(values: &'a [Value], bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { names: C::table().members, handles: &C::table().handles()?.members, values, bytes })
    }

    #[inline]
    pub(crate) fn any(&self) -> bool {
        self.values.iter().any(|value| self.handles.contains(&value.handle))
    }

    #[inline]
    pub fn optional<E: Encoding>(&self, index: usize) -> Result<Option<E::Value>> {
        let found = self.values.iter().find(|value| value.handle == self.handles[index]);
        let decoded = found.map(|value| encoding::decode::<E>(spanned(self.bytes, value.bytes)));
        decoded.transpose().map_err(|error| error.within(self.names[index]))
    }

    #[inline]
    pub fn required<E: Encoding>(&self, index: usize) -> Result<E::Value> {
        let missing =
            || Error::new(ErrorKind::CouldNotDecode, "the message has no such value").within(self.names[index]);
        self.optional::<E>(index)?.ok_or_else(missing)
    }
}

/// For `#[hla(serde)]`: each value that is present, as its place in the struct and its bytes.
pub fn serialize_class<C: Class, S: Serializer>(values: &C, serializer: S) -> Result<S::Ok, S::Error> {
    let mut packer = Packer::default();
    values.pack(&mut packer).map_err(ser::Error::custom)?;
    let pairs: Vec<_> = packer.values.iter().map(|value| (value.handle, spanned(&packer.bytes, value.bytes))).collect();
    pairs.serialize(serializer)
}

/// The reverse of [`serialize_class`].
pub fn deserialize_class<'de, C: Class, D: Deserializer<'de>>(deserializer: D) -> Result<C, D::Error> {
    let mut packer = Packer::default();
    Vec::<(u32, Vec<u8>)>::deserialize(deserializer)?.iter().for_each(|(index, bytes)| packer.push(*index, bytes));
    let names = C::table().members;
    let handles: Vec<u32> = (0..).take(names.len()).collect();
    C::unpack(&Unpacker { names, handles: &handles, values: &packer.values, bytes: &packer.bytes })
        .map_err(de::Error::custom)
}
