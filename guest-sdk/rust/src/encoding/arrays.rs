//! Arrays, which differ in how a reader finds their end.

use std::array;
use std::marker::PhantomData;

use super::support::largest;
use super::{Encoding, Reader, Writer, unencodable};
use crate::Result;

/// HLAfixedArray.
impl<E: Encoding, const N: usize> Encoding for [E; N] {
    type Value = [E::Value; N];
    const BOUNDARY: usize = E::BOUNDARY;

    #[inline]
    fn write(values: &Self::Value, writer: &mut Writer<'_>) -> Result {
        E::write_all(values, writer)
    }

    #[inline]
    fn read(reader: &mut Reader<'_>) -> Result<Self::Value> {
        let mut values = array::from_fn(|_| None);
        for value in &mut values {
            *value = Some(reader.get::<E>()?);
        }
        Ok(values.map(|value| value.expect("each has been read")))
    }
}

/// HLAvariableArray.
impl<E: Encoding> Encoding for Vec<E> {
    type Value = Vec<E::Value>;
    const BOUNDARY: usize = largest(&[4, E::BOUNDARY]);

    fn write(values: &Self::Value, writer: &mut Writer<'_>) -> Result {
        writer.count(values.len())?;
        E::write_all(values, writer)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self::Value> {
        let count = u32::read(reader)?;
        if count == 0 {
            reader.skip_padding_if(reader.dialect.pads_empty_arrays, E::BOUNDARY)?;
        }
        E::read_all(count as usize, reader)
    }
}

/// RPRlengthlessArray: the elements alone, up to the end of the bytes or as many as the record's `length` says.
/// `Lengthless<u8>` is a value's plain bytes.
pub struct Lengthless<E>(PhantomData<E>);

impl<E: Encoding> Lengthless<E> {
    #[doc(hidden)]
    pub fn read_counted(reader: &mut Reader<'_>, count: u64) -> Result<Vec<E::Value>> {
        reader.skip_padding(E::BOUNDARY)?;
        E::read_all(count.try_into().unwrap_or(usize::MAX), reader)
    }
}

impl<E: Encoding> Encoding for Lengthless<E> {
    type Value = Vec<E::Value>;
    const BOUNDARY: usize = E::BOUNDARY;

    fn write(values: &Self::Value, writer: &mut Writer<'_>) -> Result {
        E::write_all(values, writer)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self::Value> {
        reader.nested(|reader| {
            let mut values = Vec::new();
            while reader.padding(E::BOUNDARY) < reader.rest().len() {
                reader.admit(1)?;
                values.push(reader.get::<E>()?);
            }
            Ok(values)
        })
    }
}

/// RPRnullTerminatedArray: the elements, then a zero.
pub struct NullTerminated<E>(PhantomData<E>);

impl<E: Encoding<Value: Default + PartialEq>> Encoding for NullTerminated<E> {
    type Value = Vec<E::Value>;
    const BOUNDARY: usize = E::BOUNDARY;

    fn write(values: &Self::Value, writer: &mut Writer<'_>) -> Result {
        let zero = E::Value::default();
        if values.contains(&zero) {
            return Err(unencodable("a null-terminated array cannot hold a zero"));
        }
        E::write_all(values, writer)?;
        writer.put::<E>(&zero)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self::Value> {
        let mut values = Vec::new();
        loop {
            match reader.get::<E>()? {
                value if value == E::Value::default() => return Ok(values),
                value => values.push(value),
            }
        }
    }
}

macro_rules! paddings {
    ($($(#[$doc:meta])* $name:ident = $bytes:literal;)*) => {$(
        $(#[$doc])*
        pub struct $name;

        impl Encoding for $name {
            type Value = ();
            const BOUNDARY: usize = 1;

            fn write((): &(), writer: &mut Writer<'_>) -> Result {
                writer.pad($bytes);
                Ok(())
            }

            fn read(reader: &mut Reader<'_>) -> Result {
                reader.skip_padding($bytes)
            }
        }
    )*};
}

paddings! {
    /// RPRpaddingTo32Array: zeros up to a multiple of 4 bytes.
    PaddingTo32 = 4;
    /// RPRpaddingTo64Array: zeros up to a multiple of 8 bytes.
    PaddingTo64 = 8;
}
