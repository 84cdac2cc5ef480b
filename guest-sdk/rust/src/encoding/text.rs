//! Arrays of characters, as strings.

use super::{Encoding, Reader, Writer, undecodable, unencodable};
use crate::Result;

/// HLAunicodeString.
impl Encoding for String {
    type Value = String;
    const BOUNDARY: usize = 4;

    fn write(text: &String, writer: &mut Writer<'_>) -> Result {
        writer.count(text.encode_utf16().count())?;
        text.encode_utf16().try_for_each(|unit| u16::write(&unit, writer))
    }

    fn read(reader: &mut Reader<'_>) -> Result<String> {
        let count = u32::read(reader)? as usize;
        let units = reader.take(count.saturating_mul(2))?.as_chunks().0.iter().map(|&unit| u16::from_be_bytes(unit));
        char::decode_utf16(units).collect::<Result<_, _>>().map_err(|_| undecodable("the text is not UTF-16"))
    }
}

/// HLAASCIIstring. Bytes above 127 are Latin-1.
pub struct Ascii;

impl Encoding for Ascii {
    type Value = String;
    const BOUNDARY: usize = 4;

    fn write(text: &String, writer: &mut Writer<'_>) -> Result {
        writer.count(text.chars().count())?;
        write_latin1(text, writer)
    }

    fn read(reader: &mut Reader<'_>) -> Result<String> {
        let count = u32::read(reader)?;
        reader.take(count as usize).map(latin1)
    }
}

/// An RPRnullTerminatedArray of HLAASCIIchar, such as RTIobjectId.
pub struct NullTerminatedAscii;

impl Encoding for NullTerminatedAscii {
    type Value = String;
    const BOUNDARY: usize = 1;

    fn write(text: &String, writer: &mut Writer<'_>) -> Result {
        if text.contains('\0') {
            return Err(unencodable("a null-terminated array cannot hold a zero"));
        }
        write_latin1(text, writer)?;
        u8::write(&0, writer)
    }

    fn read(reader: &mut Reader<'_>) -> Result<String> {
        let length = reader.rest().iter().position(|&byte| byte == 0);
        let length = length.ok_or_else(|| undecodable("the bytes end before the terminating zero"))?;
        Ok(latin1(&reader.take(length + 1)?[..length]))
    }
}

fn write_latin1(text: &str, writer: &mut Writer<'_>) -> Result {
    if text.is_ascii() {
        return u8::write_all(text.as_bytes(), writer);
    }
    text.chars().try_for_each(|character| match u8::try_from(character) {
        Ok(byte) => u8::write(&byte, writer),
        Err(_) => Err(unencodable(format!("the character {character:?} does not fit in an HLAASCIIchar"))),
    })
}

fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}
