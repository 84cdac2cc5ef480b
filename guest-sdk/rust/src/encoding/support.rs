//! What `derive(Encoding)` calls.

use std::fmt::Debug;
use std::num::Saturating;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{Encoding, Reader, Writer, decode, encode, undecodable, unencodable};
use crate::{Error, Result};

/// The boundary of a record with parts of these boundaries.
pub const fn largest(boundaries: &[usize]) -> usize {
    let (mut largest, mut index) = (1, 0);
    while index < boundaries.len() {
        if boundaries[index] > largest {
            largest = boundaries[index];
        }
        index += 1;
    }
    largest
}

/// A field or a number in the expression for an array's length. One below zero asks for more than any value holds.
pub fn term(value: impl TryInto<u64>) -> Saturating<u64> {
    Saturating(value.try_into().unwrap_or(u64::MAX))
}

/// Refuses an array that a reader would take for longer or shorter than it is.
pub fn check_length(count: usize, stated: u64) -> Result {
    if count as u64 == stated {
        return Ok(());
    }
    Err(unencodable(format!("the fields before it call for {stated} elements, not {count}")))
}

/// The error for a value or a discriminant that no case stands for.
pub fn unlisted(name: &str, value: &dyn Debug) -> Error {
    undecodable(format!("{name} has no case for {value:?}"))
}

/// The error for a catch-all case with a discriminant that a reader would take for another case.
pub fn listed(name: &str, value: &dyn Debug) -> Error {
    unencodable(format!("{name} has a case of its own for {value:?}"))
}

/// The part of a variant record that follows the discriminant.
#[derive(Clone, Copy)]
pub struct Variant {
    /// The record's boundary.
    pub boundary: usize,
    /// Whether the alternative's length comes first.
    pub extendable: bool,
}

impl Variant {
    /// Writes an alternative.
    #[inline]
    pub fn write<E: Encoding>(self, value: &E::Value, writer: &mut Writer<'_>) -> Result {
        if self.extendable {
            return writer.with_length(|writer| E::write(value, writer));
        }
        writer.pad(self.boundary);
        E::write(value, writer)
    }

    /// Writes that there is no alternative.
    pub fn write_none(self, writer: &mut Writer<'_>) -> Result {
        if self.extendable { writer.put::<u32>(&0) } else { Ok(()) }
    }

    /// Reads an alternative.
    #[inline]
    pub fn read<E: Encoding>(self, reader: &mut Reader<'_>) -> Result<E::Value> {
        let length = self.extendable.then(|| reader.get::<u32>()).transpose()?;
        reader.skip_padding(self.boundary)?;
        match length {
            Some(length) => reader.within(length as usize, E::read),
            None => E::read(reader),
        }
    }

    /// Reads past an alternative that is absent, or that this edition does not know.
    pub fn read_none(self, reader: &mut Reader<'_>) -> Result {
        match if self.extendable { reader.get::<u32>()? } else { 0 } {
            0 => reader.skip_padding_if(reader.dialect.pads_empty_variants, self.boundary),
            length => reader.skip_padding(self.boundary).and_then(|()| reader.take(length as usize).map(drop)),
        }
    }
}

/// For `#[hla(serde)]`: a value as its HLA bytes.
pub fn serialize<E: Encoding, S: Serializer>(value: &E::Value, serializer: S) -> Result<S::Ok, S::Error> {
    encode::<E>(value).map_err(ser::Error::custom)?.serialize(serializer)
}

/// The reverse of [`serialize`].
pub fn deserialize<'de, E: Encoding, D: Deserializer<'de>>(deserializer: D) -> Result<E::Value, D::Error> {
    decode::<E>(&Vec::deserialize(deserializer)?).map_err(de::Error::custom)
}
