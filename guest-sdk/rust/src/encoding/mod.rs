//! The HLA's encodings of values, and the RPR FOM's.
//!
//! An encoding is a type that implements [`Encoding`]. The common Rust types are their own encodings, and marker types
//! name the others. They nest: `Vec<Le<f64>>` writes a `Vec<f64>` as an HLAvariableArray of HLAfloat64LE.
//!
//! | HLA | encoding | value |
//! |---|---|---|
//! | HLAoctet, HLAinteger32BE, HLAfloat64BE and so on | `u8`, `i32`, `f64` | the same |
//! | HLAinteger32LE, HLAfloat64LE and so on | [`Le<i32>`], [`Le<f64>`] | `i32`, `f64` |
//! | HLAboolean | `bool` | the same |
//! | RPRboolean | [`Flag<u8>`] | `bool` |
//! | HLAunicodeString | `String` | the same |
//! | HLAASCIIstring | [`Ascii`] | `String` |
//! | HLAvariableArray, HLAopaqueData | `Vec<E>`, `Vec<u8>` | `Vec` |
//! | HLAfixedArray | `[E; N]` | array |
//! | HLAfixedRecord, enumerations, variant records | [`derive(Encoding)`](derive@crate::Encoding) | the same |
//! | RPRlengthlessArray | [`Lengthless<E>`] | `Vec` |
//! | RPRnullTerminatedArray | [`NullTerminated<E>`], [`NullTerminatedAscii`] | `Vec`, `String` |
//! | RPRpaddingTo32Array, RPRpaddingTo64Array | [`PaddingTo32`], [`PaddingTo64`] | `()` |
//!
//! Zeros pad before each item up to its octet boundary, counted from the start of the value. Nothing pads the end.

mod arrays;
mod numbers;
mod stream;
pub(crate) mod support;
mod text;

pub use arrays::{Lengthless, NullTerminated, PaddingTo32, PaddingTo64};
pub use numbers::{Flag, Le, Narrow};
pub use stream::{Reader, Writer};
pub use text::{Ascii, NullTerminatedAscii};

use crate::{Error, ErrorKind, Result};

/// A way to write values as bytes.
pub trait Encoding {
    /// The Rust type of the values.
    type Value;

    /// The octet boundary: a value starts at a multiple of this power of two.
    const BOUNDARY: usize;

    /// Writes a value. The writer is at the boundary already.
    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result;

    /// Reads a value. The reader is at the boundary already.
    fn read(reader: &mut Reader<'_>) -> Result<Self::Value>;

    /// Writes the elements of an array. An encoding may have a faster way than one by one.
    #[inline]
    fn write_all(values: &[Self::Value], writer: &mut Writer<'_>) -> Result
    where
        Self: Sized,
    {
        values.iter().try_for_each(|value| writer.put::<Self>(value))
    }

    /// Reads the elements of an array. An encoding may have a faster way than one by one.
    fn read_all(count: usize, reader: &mut Reader<'_>) -> Result<Vec<Self::Value>>
    where
        Self: Sized,
    {
        reader.nested(|reader| {
            reader.admit(count)?;
            // The count is the sender's word, so memory grows only as elements are really read.
            let mut values = Vec::with_capacity(count.min(64));
            for _ in 0..count {
                values.push(reader.get::<Self>()?);
            }
            Ok(values)
        })
    }
}

/// The bytes of a value.
pub fn encode<E: Encoding>(value: &E::Value) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    encode_into::<E>(value, &mut bytes).map(|()| bytes)
}

/// Appends the bytes of a value. After an error the buffer may hold a part of them.
#[inline]
pub fn encode_into<E: Encoding>(value: &E::Value, bytes: &mut Vec<u8>) -> Result {
    E::write(value, &mut Writer::new(bytes))
}

/// The value that the bytes hold. They must hold nothing more than it and its padding.
///
/// Encoders differ on whether an empty array or a variant with no alternative is padded. Both forms are read.
#[inline]
pub fn decode<E: Encoding>(bytes: &[u8]) -> Result<E::Value> {
    let mut reader = Reader::new(bytes, stream::Dialect::default());
    match E::read(&mut reader) {
        Ok(value) if reader.rest().is_empty() => Ok(value),
        first => decode_again::<E>(bytes, first, &reader),
    }
}

#[cold]
fn decode_again<E: Encoding>(bytes: &[u8], first: Result<E::Value>, reader: &Reader<'_>) -> Result<E::Value> {
    for dialect in reader.other_dialects() {
        let mut reader = Reader::new(bytes, *dialect);
        if let Ok(value) = E::read(&mut reader)
            && reader.rest().is_empty()
        {
            return Ok(value);
        }
    }
    let (value, used) = (first?, bytes.len() - reader.rest().len());
    // Some encoders pad a value's end, as a C compiler pads a struct.
    if used.next_multiple_of(E::BOUNDARY) == bytes.len() && reader.rest().iter().all(|&byte| byte == 0) {
        return Ok(value);
    }
    Err(undecodable(format!("the value ends after {used} bytes, but there are {}", bytes.len())))
}

/// For a record or a variant that contains itself.
impl<E: Encoding> Encoding for Box<E> {
    type Value = Box<E::Value>;
    const BOUNDARY: usize = E::BOUNDARY;

    fn write(value: &Self::Value, writer: &mut Writer<'_>) -> Result {
        E::write(value, writer)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self::Value> {
        reader.nested(E::read).map(Box::new)
    }
}

#[cold]
fn unencodable(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::CouldNotEncode, message)
}

#[cold]
fn undecodable(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::CouldNotDecode, message)
}
