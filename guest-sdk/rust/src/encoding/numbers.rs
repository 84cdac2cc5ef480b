//! The basic representations.

use std::marker::PhantomData;

use super::{Encoding, Reader, Writer, undecodable, unencodable};
use crate::Result;

/// The little-endian form of a number.
pub struct Le<N>(PhantomData<N>);

macro_rules! number {
    ($encoding:ty, $type:ty, $to:ident, $from:ident) => {
        impl Encoding for $encoding {
            type Value = $type;
            const BOUNDARY: usize = size_of::<$type>();

            #[inline]
            fn write(value: &$type, writer: &mut Writer<'_>) -> Result {
                writer.extend(&value.$to());
                Ok(())
            }

            #[inline]
            fn read(reader: &mut Reader<'_>) -> Result<$type> {
                Ok(<$type>::$from(reader.take(Self::BOUNDARY)?.as_chunks().0[0]))
            }
        }
    };
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        number!($type, $type, to_be_bytes, from_be_bytes);
        number!(Le<$type>, $type, to_le_bytes, from_le_bytes);
    )*};
}

numbers!(i8, u16, i16, u32, i32, u64, i64, f32, f64);

impl Encoding for u8 {
    type Value = u8;
    const BOUNDARY: usize = 1;

    #[inline]
    fn write(value: &u8, writer: &mut Writer<'_>) -> Result {
        Self::write_all(&[*value], writer)
    }

    #[inline]
    fn read(reader: &mut Reader<'_>) -> Result<u8> {
        Ok(reader.take(1)?[0])
    }

    #[inline]
    fn write_all(values: &[u8], writer: &mut Writer<'_>) -> Result {
        writer.extend(values);
        Ok(())
    }

    fn read_all(count: usize, reader: &mut Reader<'_>) -> Result<Vec<u8>> {
        reader.take(count).map(<[u8]>::to_vec)
    }
}

/// A `bool` as 0 or 1 in the integer encoding `E`. RPRboolean is `Flag<u8>`.
pub struct Flag<E>(PhantomData<E>);

impl<E: Encoding<Value: From<bool> + Into<i128>>> Encoding for Flag<E> {
    type Value = bool;
    const BOUNDARY: usize = E::BOUNDARY;

    #[inline]
    fn write(value: &bool, writer: &mut Writer<'_>) -> Result {
        E::write(&(*value).into(), writer)
    }

    #[inline]
    fn read(reader: &mut Reader<'_>) -> Result<bool> {
        match E::read(reader)?.into() {
            0 => Ok(false),
            1 => Ok(true),
            other => Err(undecodable(format!("{other} is neither false nor true"))),
        }
    }
}

/// HLAboolean.
impl Encoding for bool {
    type Value = bool;
    const BOUNDARY: usize = 4;

    #[inline]
    fn write(value: &bool, writer: &mut Writer<'_>) -> Result {
        Flag::<i32>::write(value, writer)
    }

    #[inline]
    fn read(reader: &mut Reader<'_>) -> Result<bool> {
        Flag::<i32>::read(reader)
    }
}

/// An integer of 3, 5, 6 or 7 bytes, held in the next larger type `N`.
pub struct Narrow<N, const BYTES: usize, const LITTLE_ENDIAN: bool = false>(PhantomData<N>);

impl<N, const BYTES: usize, const LITTLE_ENDIAN: bool> Narrow<N, BYTES, LITTLE_ENDIAN>
where
    N: TryFrom<i128>,
{
    /// The low bytes of `bits`, with their sign if `N` has one.
    fn widen(bits: i128) -> i128 {
        let unused = 128 - 8 * BYTES;
        if N::try_from(-1).is_ok() { bits << unused >> unused } else { bits & ((1 << (8 * BYTES)) - 1) }
    }
}

impl<N, const BYTES: usize, const LITTLE_ENDIAN: bool> Encoding for Narrow<N, BYTES, LITTLE_ENDIAN>
where
    N: Copy + Into<i128> + TryFrom<i128>,
{
    type Value = N;
    const BOUNDARY: usize = BYTES.next_power_of_two();

    fn write(value: &N, writer: &mut Writer<'_>) -> Result {
        let value = (*value).into();
        if Self::widen(value) != value {
            return Err(unencodable(format!("{value} does not fit in {BYTES} bytes")));
        }
        match LITTLE_ENDIAN {
            true => writer.extend(&value.to_le_bytes()[..BYTES]),
            false => writer.extend(&value.to_be_bytes()[16 - BYTES..]),
        }
        Ok(())
    }

    fn read(reader: &mut Reader<'_>) -> Result<N> {
        let (bytes, push) = (reader.take(BYTES)?.iter(), |bits, &byte| bits << 8 | i128::from(byte));
        let value = Self::widen(if LITTLE_ENDIAN { bytes.rev().fold(0, push) } else { bytes.fold(0, push) });
        N::try_from(value).map_err(|_| undecodable(format!("{value} does not fit its Rust type")))
    }
}
