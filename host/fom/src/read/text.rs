//! Character encodings and line numbers.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Fault;

/// The bytes are trusted before the XML declaration, which editors leave as it was when they save
/// in another encoding.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, Fault> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => strictly(UTF_16LE, bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => strictly(UTF_16BE, bytes),
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            strictly(UTF_8, bytes)
                .or_else(|| mostly_utf8(bytes))
                .or_else(|| strictly(declared(bytes)?, bytes))
                .or_else(|| strictly(WINDOWS_1252, bytes))
        }
    };
    let text = text.ok_or_else(|| {
        Fault::new("the file starts as UTF-16 or UTF-32 but is cut short or not text; save it again as UTF-8")
    })?;
    // Some tools add a second byte-order mark, and some end a file with NULs or a Ctrl-Z.
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']).to_owned())
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    Some(text.into_owned())
}

/// A few bytes pasted in from another encoding must not change every other accent in the file.
fn mostly_utf8(bytes: &[u8]) -> Option<String> {
    let (mut text, mut accents, mut strays) = (String::new(), 0, 0);
    for chunk in bytes.utf8_chunks() {
        accents += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += chunk.invalid().len();
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    (accents >= strays).then_some(text)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else {
        return None;
    };
    units.iter().map(|bytes| char::from_u32(unit(*bytes))).collect()
}

/// The encoding that the XML declaration names, if the declaration could be written in it.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    let declaration = head.split_once("<?xml")?.1.split_once("?>")?.0;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

/// Finds the line of a byte offset.
pub(super) struct Lines {
    ends: Vec<u32>,
}

impl Lines {
    pub fn of(text: &str) -> Self {
        let end = if text.contains('\n') { '\n' } else { '\r' };
        Self { ends: text.match_indices(end).map(|(at, _)| at as u32).collect() }
    }

    pub fn at(&self, offset: usize) -> u32 {
        self.ends.partition_point(|&end| (end as usize) < offset) as u32 + 1
    }
}
