//! Protocol Buffers fields, on prost's primitives. Reading borrows, and allocates only for the result.

use prost::encoding::{WireType, decode_key, decode_varint, encode_key, encode_varint};
use wasmrti_core::TimeType;

use super::Exception;

/// The highest field number in any message but an envelope.
const LAST_FIELD: usize = 10;
/// An empty item takes two bytes on the wire and many more in memory.
const MOST_ITEMS: usize = 1 << 20;

#[derive(Clone, Copy, Default)]
enum Value<'a> {
    #[default]
    Absent,
    Varint(u64),
    Fixed(u64),
    Bytes(&'a [u8]),
}

#[inline]
fn take<'a>(rest: &mut &'a [u8], len: u64) -> Result<&'a [u8], Exception> {
    let taken = usize::try_from(len).ok().and_then(|len| rest.split_off(..len));
    taken.ok_or_else(|| Exception::malformed("a field runs past the end of its message"))
}

#[inline]
fn next<'a>(rest: &mut &'a [u8]) -> Result<(u32, Value<'a>), Exception> {
    let (number, kind) = decode_key(rest).map_err(Exception::malformed)?;
    let fixed = |bytes: &[u8]| Value::Fixed(bytes.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)));
    let value = match kind {
        WireType::Varint => Value::Varint(decode_varint(rest).map_err(Exception::malformed)?),
        WireType::LengthDelimited => {
            let len = decode_varint(rest).map_err(Exception::malformed)?;
            Value::Bytes(take(rest, len)?)
        }
        WireType::SixtyFourBit => fixed(take(rest, 8)?),
        WireType::ThirtyTwoBit => fixed(take(rest, 4)?),
        WireType::StartGroup | WireType::EndGroup => return Err(Exception::malformed("proto3 has no groups")),
    };
    Ok((number, value))
}

#[cold]
fn wrong_type(number: u32) -> Exception {
    Exception::malformed(format_args!("field {number} has the wrong type"))
}

/// The alternative that a `oneof` of messages or bytes holds: its number and content.
pub fn alternative(mut body: &[u8]) -> Result<(u32, &[u8]), Exception> {
    loop {
        match next(&mut body)? {
            (number, Value::Bytes(content)) if body.is_empty() => return Ok((number, content)),
            (_, Value::Bytes(_)) => {}
            (number, _) => return Err(wrong_type(number)),
        }
    }
}

/// The content of a message that is one `bytes` field, as every handle and time is.
#[inline]
pub fn data(body: &[u8]) -> Result<&[u8], Exception> {
    match body {
        [0x0a, len @ ..0x80, data @ ..] if usize::from(*len) == data.len() => Ok(data),
        _ => Fields::parse(body, TimeType::Float64)?.bytes(1),
    }
}

/// One message. An absent field reads as its default, and an unknown one is skipped.
pub struct Fields<'a> {
    body: &'a [u8],
    last: [Value<'a>; LAST_FIELD + 1],
    /// How the execution encodes its times.
    pub time_type: TimeType,
}

impl<'a> Fields<'a> {
    #[inline]
    pub fn parse(body: &'a [u8], time_type: TimeType) -> Result<Self, Exception> {
        let (mut last, mut rest) = ([Value::Absent; LAST_FIELD + 1], body);
        while !rest.is_empty() {
            let (number, value) = next(&mut rest)?;
            if let Some(slot) = last.get_mut(number as usize) {
                *slot = value;
            }
        }
        Ok(Self { body, last, time_type })
    }

    pub fn has(&self, number: u32) -> bool {
        !matches!(self.last[number as usize], Value::Absent)
    }

    #[inline]
    pub fn bytes(&self, number: u32) -> Result<&'a [u8], Exception> {
        match self.last[number as usize] {
            Value::Absent => Ok(&[]),
            Value::Bytes(bytes) => Ok(bytes),
            _ => Err(wrong_type(number)),
        }
    }

    pub fn varint(&self, number: u32) -> Result<u64, Exception> {
        match self.last[number as usize] {
            Value::Absent => Ok(0),
            Value::Varint(value) => Ok(value),
            _ => Err(wrong_type(number)),
        }
    }

    #[inline]
    pub fn message(&self, number: u32) -> Result<Self, Exception> {
        Self::parse(self.bytes(number)?, self.time_type)
    }

    /// Visits the items of the repeated field 1, which is where every list of the protocol stands.
    #[inline]
    pub fn each(&self, mut visit: impl FnMut(&'a [u8]) -> Result<(), Exception>) -> Result<(), Exception> {
        let (mut rest, mut count) = (self.body, 0);
        while !rest.is_empty() {
            match next(&mut rest)? {
                (1, Value::Bytes(_)) if count == MOST_ITEMS => {
                    return Err(Exception::malformed("a list has more than 1,048,576 items"));
                }
                (1, Value::Bytes(item)) => {
                    count += 1;
                    visit(item)?;
                }
                (1, _) => return Err(wrong_type(1)),
                _ => {}
            }
        }
        Ok(())
    }
}

#[inline]
pub fn bytes(number: u32, value: &[u8], out: &mut Vec<u8>) {
    encode_key(number, WireType::LengthDelimited, out);
    encode_varint(value.len() as u64, out);
    out.extend_from_slice(value);
}

#[inline]
pub fn varint(number: u32, value: u64, out: &mut Vec<u8>) {
    if value != 0 {
        encode_key(number, WireType::Varint, out);
        encode_varint(value, out);
    }
}

/// Writes a message in place. Most are short, so one byte is kept for the length.
#[inline]
pub fn nested(number: u32, out: &mut Vec<u8>, body: impl FnOnce(&mut Vec<u8>)) {
    encode_key(number, WireType::LengthDelimited, out);
    let at = out.len();
    out.push(0);
    body(out);
    let len = out.len() - at - 1;
    if len < 0x80 {
        out[at] = len as u8;
    } else {
        let mut prefix = [0; 10];
        encode_varint(len as u64, &mut &mut prefix[..]);
        out.splice(at..=at, prefix[..prost::length_delimiter_len(len)].iter().copied());
    }
}

/// A value that travels at some place in a message. The place is mostly one field's number.
pub trait Field<At>: Sized {
    fn read(fields: &Fields<'_>, at: At) -> Result<Self, Exception>;
    fn write(&self, at: At, out: &mut Vec<u8>);
}

/// A value that is the whole content of a field, and so can be an item of a list.
pub trait Content: Sized {
    fn parse(body: &[u8], time_type: TimeType) -> Result<Self, Exception>;
    fn put(&self, out: &mut Vec<u8>);
}

impl<T: Content> Field<u32> for T {
    #[inline]
    fn read(fields: &Fields<'_>, at: u32) -> Result<Self, Exception> {
        T::parse(fields.bytes(at)?, fields.time_type)
    }

    #[inline]
    fn write(&self, at: u32, out: &mut Vec<u8>) {
        nested(at, out, |out| self.put(out));
    }
}

/// The place of a value that this message leaves out.
#[derive(Clone, Copy)]
pub struct Nowhere;

impl<T: Default> Field<Nowhere> for T {
    fn read(_: &Fields<'_>, _: Nowhere) -> Result<Self, Exception> {
        Ok(T::default())
    }

    fn write(&self, _: Nowhere, _: &mut Vec<u8>) {}
}

/// The place of a list that is the message's own field 1, with no set or array around it.
#[derive(Clone, Copy)]
pub struct Repeated;

impl<T: Content> Field<Repeated> for Vec<T> {
    fn read(fields: &Fields<'_>, _: Repeated) -> Result<Self, Exception> {
        let mut items = Vec::new();
        fields.each(|item| T::parse(item, fields.time_type).map(|item| items.push(item)))?;
        Ok(items)
    }

    fn write(&self, _: Repeated, out: &mut Vec<u8>) {
        self.iter().for_each(|item| item.write(1, out));
    }
}

impl<T: Content> Content for Vec<T> {
    fn parse(body: &[u8], time_type: TimeType) -> Result<Self, Exception> {
        Field::read(&Fields::parse(body, time_type)?, Repeated)
    }

    fn put(&self, out: &mut Vec<u8>) {
        self.write(Repeated, out);
    }
}

impl<T: Content> Field<u32> for Option<T> {
    fn read(fields: &Fields<'_>, at: u32) -> Result<Self, Exception> {
        fields.has(at).then(|| T::read(fields, at)).transpose()
    }

    fn write(&self, at: u32, out: &mut Vec<u8>) {
        if let Some(value) = self {
            value.write(at, out);
        }
    }
}

impl Content for Vec<u8> {
    fn parse(body: &[u8], _: TimeType) -> Result<Self, Exception> {
        Ok(body.to_vec())
    }

    fn put(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self);
    }
}

impl Content for String {
    fn parse(body: &[u8], _: TimeType) -> Result<Self, Exception> {
        str::from_utf8(body).map(str::to_owned).map_err(|_| Exception::malformed("a string is not UTF-8"))
    }

    fn put(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.as_bytes());
    }
}

impl Field<u32> for bool {
    fn read(fields: &Fields<'_>, at: u32) -> Result<Self, Exception> {
        Ok(fields.varint(at)? != 0)
    }

    fn write(&self, at: u32, out: &mut Vec<u8>) {
        varint(at, u64::from(*self), out);
    }
}

/// A `uint32`. The core's dimensions are wider, and the protocol cannot reach the excess.
impl Field<u32> for u64 {
    fn read(fields: &Fields<'_>, at: u32) -> Result<Self, Exception> {
        Ok(fields.varint(at)? & u64::from(u32::MAX))
    }

    fn write(&self, at: u32, out: &mut Vec<u8>) {
        varint(at, (*self).min(u64::from(u32::MAX)), out);
    }
}

impl Field<u32> for f64 {
    fn read(fields: &Fields<'_>, at: u32) -> Result<Self, Exception> {
        match fields.last[at as usize] {
            Value::Absent => Ok(0.0),
            Value::Fixed(bits) => Ok(f64::from_bits(bits)),
            _ => Err(wrong_type(at)),
        }
    }

    fn write(&self, at: u32, out: &mut Vec<u8>) {
        encode_key(at, WireType::SixtyFourBit, out);
        out.extend_from_slice(&self.to_le_bytes());
    }
}

/// Implements [`Content`] for a struct or tuple whose members are the message's fields.
macro_rules! record {
    ($type:ty: [$($value:tt)+] $($field:ident $at:literal),*) => {
        impl $crate::wire::field::Content for $type {
            fn parse(body: &[u8], time_type: wasmrti_core::TimeType) -> Result<Self, $crate::wire::Exception> {
                let fields = $crate::wire::field::Fields::parse(body, time_type)?;
                $(let $field = $crate::wire::field::Field::<u32>::read(&fields, $at)?;)*
                Ok($($value)+)
            }

            fn put(&self, out: &mut Vec<u8>) {
                let $($value)+ = self;
                $($crate::wire::field::Field::<u32>::write($field, $at, out);)*
            }
        }
    };
}
pub(super) use record;
