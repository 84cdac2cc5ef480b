//! Bytes with a position that counts from the start of the value.

use super::{Encoding, undecodable, unencodable};
use crate::{Error, Result};

/// How deep arrays and boxes may nest. A recursive type would otherwise let a sender overflow the stack.
const MAX_DEPTH: u32 = 128;

/// How many elements of no size a value may have beyond one for each byte.
const SPARE_ELEMENTS: usize = 1 << 16;

/// Where an [`Encoding`] writes.
pub struct Writer<'a> {
    bytes: &'a mut Vec<u8>,
    start: usize,
}

impl<'a> Writer<'a> {
    #[inline]
    pub(super) fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self { start: bytes.len(), bytes }
    }

    /// Pads to the encoding's boundary, and writes the value.
    #[inline]
    pub fn put<E: Encoding>(&mut self, value: &E::Value) -> Result {
        self.pad(E::BOUNDARY);
        E::write(value, self)
    }

    /// Writes bytes as they are.
    #[inline]
    pub fn extend(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// Writes zeros up to a multiple of `boundary`.
    #[inline]
    pub fn pad(&mut self, boundary: usize) {
        while !(self.bytes.len() - self.start).is_multiple_of(boundary) {
            self.bytes.push(0);
        }
    }

    #[inline]
    pub(super) fn count(&mut self, count: usize) -> Result {
        self.put::<i32>(&count.try_into().map_err(|_| unencodable(format!("{count} elements are too many")))?)
    }

    /// Writes the length of what `content` writes, padding to 8, and then that.
    pub(super) fn with_length(&mut self, content: impl FnOnce(&mut Self) -> Result) -> Result {
        self.put::<u32>(&0)?;
        let header_end = self.bytes.len();
        self.pad(8);
        let start = self.bytes.len();
        content(self)?;
        let length = (self.bytes.len() - start) as u32;
        self.bytes[header_end - 4..header_end].copy_from_slice(&length.to_be_bytes());
        Ok(())
    }
}

/// Whether padding goes before something that is absent.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect {
    pub pads_empty_arrays: bool,
    pub pads_empty_variants: bool,
}

/// Where an [`Encoding`] reads.
pub struct Reader<'a> {
    rest: &'a [u8],
    at: usize,
    depth: u32,
    elements_left: usize,
    pub(super) dialect: Dialect,
    /// Whether the dialect has mattered.
    ambiguous: bool,
}

impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn new(bytes: &'a [u8], dialect: Dialect) -> Self {
        let elements_left = bytes.len().saturating_mul(8).saturating_add(SPARE_ELEMENTS);
        Self { rest: bytes, at: 0, depth: 0, elements_left, dialect, ambiguous: false }
    }

    /// Skips the padding up to the encoding's boundary, and reads a value.
    #[inline]
    pub fn get<E: Encoding>(&mut self) -> Result<E::Value> {
        self.skip_padding(E::BOUNDARY)?;
        E::read(self)
    }

    /// The next `count` bytes.
    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let (taken, rest) = self.rest.split_at_checked(count).ok_or_else(|| self.too_short(count))?;
        (self.rest, self.at) = (rest, self.at + count);
        Ok(taken)
    }

    /// Skips up to a multiple of `boundary`.
    #[inline]
    pub fn skip_padding(&mut self, boundary: usize) -> Result {
        self.take(self.padding(boundary)).map(drop)
    }

    /// The bytes that have not been read.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    pub(super) fn padding(&self, boundary: usize) -> usize {
        self.at.next_multiple_of(boundary) - self.at
    }

    #[cold]
    fn too_short(&self, count: usize) -> Error {
        let (length, needed) = (self.at + self.rest.len(), self.at.saturating_add(count));
        undecodable(format!("the bytes end after {length}, but this needs {needed}"))
    }

    pub(super) fn skip_padding_if(&mut self, padded: bool, boundary: usize) -> Result {
        self.ambiguous |= self.padding(boundary) > 0;
        if padded { self.skip_padding(boundary) } else { Ok(()) }
    }

    pub(super) fn other_dialects(&self) -> &'static [Dialect] {
        const OTHERS: [Dialect; 3] = [
            Dialect { pads_empty_arrays: false, pads_empty_variants: true },
            Dialect { pads_empty_arrays: true, pads_empty_variants: false },
            Dialect { pads_empty_arrays: true, pads_empty_variants: true },
        ];
        if self.ambiguous { &OTHERS } else { &[] }
    }

    pub(super) fn admit(&mut self, count: usize) -> Result {
        let left = self.elements_left.checked_sub(count);
        self.elements_left =
            left.ok_or_else(|| undecodable(format!("{count} elements are too many for these bytes")))?;
        Ok(())
    }

    pub(super) fn nested<V>(&mut self, read: impl FnOnce(&mut Self) -> Result<V>) -> Result<V> {
        if self.depth == MAX_DEPTH {
            return Err(undecodable(format!("the value nests more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    /// Reads within the next `length` bytes, and skips what is left of them: padding, or a later edition's fields.
    pub(super) fn within<V>(&mut self, length: usize, read: impl FnOnce(&mut Self) -> Result<V>) -> Result<V> {
        let start = self.at;
        let content = self.take(length)?;
        let after = (self.rest, self.at);
        (self.rest, self.at) = (content, start);
        let value = read(self);
        (self.rest, self.at) = after;
        value
    }
}
