//! The container: a magic number, then blocks that are each compressed and checksummed.

use std::io::{self, Read, Write};

pub(super) const MAGIC: &[u8; 8] = b"wasmrti\x1a";
pub(super) const VERSION: u16 = 1;
/// The magic number, the version and the kind.
pub(super) const PREAMBLE_BYTES: u64 = 11;

/// No entry is larger, unpacked. The largest are a guest's states.
const MOST_BYTES: u64 = 1 << 30;
/// Speed matters more than size: the writer must keep up with the run.
const LEVEL: i32 = -1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Recording = 1,
    Save = 2,
}

pub(super) fn write_preamble(out: &mut impl Write, kind: Kind) -> io::Result<()> {
    out.write_all(&[&MAGIC[..], &VERSION.to_le_bytes(), &[kind as u8]].concat())
}

pub(super) fn read_preamble(from: &mut impl Read) -> Result<Kind, String> {
    let mut bytes = [0; PREAMBLE_BYTES as usize];
    if from.read_exact(&mut bytes).is_err() || !bytes.starts_with(MAGIC) {
        return Err("this is not a recording or a save of wasmrti".into());
    }
    match (u16::from_le_bytes([bytes[8], bytes[9]]), bytes[10]) {
        (VERSION, 1) => Ok(Kind::Recording),
        (VERSION, 2) => Ok(Kind::Save),
        (VERSION, _) | (0, _) => Err("its first bytes are damaged".into()),
        (version, _) => {
            Err(format!("it has format {version}, and this wasmrti reads format {VERSION}; use a newer one"))
        }
    }
}

/// The checksum covers the block's number, so a block that is missing or out of place is noticed.
fn checksum(number: u64, packed: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&number.to_le_bytes());
    hasher.update(packed);
    hasher.finalize()
}

pub(super) fn write(out: &mut impl Write, number: u64, content: &[u8]) -> io::Result<()> {
    if content.len() as u64 > MOST_BYTES {
        return Err(io::Error::other("one entry is larger than 1 GiB"));
    }
    let packed = zstd::bulk::compress(content, LEVEL)?;
    out.write_all(&[(packed.len() as u32).to_le_bytes(), checksum(number, &packed).to_le_bytes()].concat())?;
    out.write_all(&packed)
}

pub(super) enum Block {
    Whole(Vec<u8>),
    /// The file ends here, or within the block.
    Missing,
    Damaged,
}

pub(super) fn read(from: &mut impl Read, number: u64) -> io::Result<Block> {
    // `take` makes the buffers grow with what is really there, whatever a length says.
    let (mut head, mut packed, mut content) = (Vec::new(), Vec::new(), Vec::new());
    from.take(8).read_to_end(&mut head)?;
    let [a, b, c, d, e, f, g, h] = head[..] else { return Ok(Block::Missing) };
    let length = u64::from(u32::from_le_bytes([a, b, c, d]));
    if length > 2 * MOST_BYTES {
        return Ok(Block::Damaged);
    }
    if from.take(length).read_to_end(&mut packed)? as u64 != length {
        // If a whole frame is there, it is the length that is wrong.
        let whole = zstd::zstd_safe::find_frame_compressed_size(&packed).is_ok();
        return Ok(if whole { Block::Damaged } else { Block::Missing });
    }
    let intact = checksum(number, &packed) == u32::from_le_bytes([e, f, g, h])
        && zstd::Decoder::with_buffer(&packed[..])?.take(MOST_BYTES + 1).read_to_end(&mut content).is_ok()
        && content.len() as u64 <= MOST_BYTES;
    Ok(if intact { Block::Whole(content) } else { Block::Damaged })
}
