//! Frames: a 24-byte header and a payload, all integers big-endian.

use wasmrti_fom::Module;

pub const HEADER: usize = 24;
/// The largest module, and room for the rest of its request.
pub const MAX_FRAME: usize = Module::MAX_BYTES + (1 << 20);
pub const VERSION: u32 = 1;
/// No sequence number. The others count to just below this one, and then wrap.
pub const NONE: u32 = 0x8000_0000;

/// The payload of [`Kind::NewSessionStatus`] and the start of [`Kind::ResumeStatus`]'s.
pub mod status {
    pub const OK: u32 = 0;
    pub const UNSUPPORTED_VERSION: u32 = 1;
    pub const OUT_OF_RESOURCES: u32 = 2;
    pub const INVALID_SESSION: u32 = 1;
    pub const TOO_LITTLE_HISTORY: u32 = 2;
}

macro_rules! kinds {
    ($($kind:ident = $number:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($kind = $number,)* }

        impl Kind {
            fn new(number: u32) -> Option<Self> {
                match number {
                    $($number => Some(Self::$kind),)*
                    _ => None,
                }
            }
        }
    };
}

kinds! {
    NewSession = 1,
    NewSessionStatus = 2,
    Heartbeat = 3,
    HeartbeatResponse = 4,
    Terminate = 5,
    Terminated = 6,
    Resume = 10,
    ResumeStatus = 11,
    Call = 20,
    CallResponse = 21,
    Callback = 22,
    CallbackResponse = 23,
}

impl Kind {
    /// Whether a frame of this kind is sent again after a broken connection.
    pub fn is_kept(self) -> bool {
        self as u32 >= Self::Call as u32
    }
}

/// A breach of the protocol, after which nothing more from that peer can be trusted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Breach {
    #[error("a frame's length is given as {length} bytes, outside {HEADER} to {limit}")]
    Length { length: usize, limit: usize },
    #[error("no frame has the type {0}")]
    UnknownKind(u32),
    #[error("a {0:?} frame is out of place")]
    Misplaced(Kind),
    #[error("a {0:?} frame's payload is too short")]
    Truncated(Kind),
    #[error("a frame names another session")]
    WrongSession,
    #[error("a frame has no sequence number")]
    Unnumbered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub sequence: u32,
    pub session: u64,
    pub last_received: u32,
    pub kind: Kind,
}

impl Header {
    /// Appends a frame whose payload `payload` writes in place.
    #[inline]
    pub fn write<T>(self, out: &mut Vec<u8>, payload: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let start = out.len();
        let mut header = [0; HEADER];
        header[4..8].copy_from_slice(&self.sequence.to_be_bytes());
        header[8..16].copy_from_slice(&self.session.to_be_bytes());
        header[16..20].copy_from_slice(&self.last_received.to_be_bytes());
        header[20..].copy_from_slice(&(self.kind as u32).to_be_bytes());
        out.extend_from_slice(&header);
        let result = payload(out);
        let length = (out.len() - start) as u32;
        out[start..start + 4].copy_from_slice(&length.to_be_bytes());
        result
    }

    /// A whole frame whose payload is some numbers, as every control frame's is.
    pub fn with_words(self, words: &[u32]) -> Vec<u8> {
        let mut frame = Vec::new();
        self.write(&mut frame, |out| out.extend(words.iter().flat_map(|word| word.to_be_bytes())));
        frame
    }
}

#[inline]
fn word(bytes: &[u8], index: usize) -> Option<u32> {
    bytes.get(4 * index..)?.first_chunk().map(|&word| u32::from_be_bytes(word))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    pub header: Header,
    pub payload: &'a [u8],
}

impl<'a> Frame<'a> {
    /// The frame at the start of `bytes`, if all of it is there. A bad header is refused as soon as it shows.
    #[inline]
    pub fn parse(bytes: &'a [u8], limit: usize) -> Result<Option<Self>, Breach> {
        let Some(length) = word(bytes, 0).map(|length| length as usize) else { return Ok(None) };
        if !(HEADER..=limit).contains(&length) {
            return Err(Breach::Length { length, limit });
        }
        let Some(header) = bytes.first_chunk::<HEADER>() else { return Ok(None) };
        let [sequence, high, low, last_received, kind] = [1, 2, 3, 4, 5].map(|at| word(header, at).unwrap_or_default());
        let kind = Kind::new(kind).ok_or(Breach::UnknownKind(kind))?;
        let header = Header { sequence, session: u64::from(high) << 32 | u64::from(low), last_received, kind };
        Ok(bytes.get(HEADER..length).map(|payload| Self { header, payload }))
    }

    pub fn size(&self) -> usize {
        HEADER + self.payload.len()
    }

    /// One of the numbers with which the payload starts.
    pub fn word(&self, index: usize) -> Result<u32, Breach> {
        word(self.payload, index).ok_or(Breach::Truncated(self.header.kind))
    }
}

/// Bytes received and not yet taken as frames. It grows with what has come, never with what a header claims.
#[derive(Default)]
pub struct Inbox {
    buffer: Vec<u8>,
    start: usize,
    end: usize,
}

impl Inbox {
    /// The size that it has while no large frame is arriving.
    pub const USUAL: usize = 64 << 10;

    /// Room to read into, never empty. Take every whole frame first.
    pub fn space(&mut self) -> &mut [u8] {
        let held = self.end - self.start;
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, held);
            if held < Self::USUAL && self.buffer.len() > Self::USUAL {
                self.buffer.truncate(Self::USUAL);
                self.buffer.shrink_to_fit();
            }
        }
        if held == self.buffer.len() {
            let more = held.clamp(Self::USUAL, 8 << 20);
            self.buffer.reserve_exact(more);
            self.buffer.resize(held + more, 0);
        }
        &mut self.buffer[held..]
    }

    /// Says how much of [`Inbox::space`] was read into.
    pub fn filled(&mut self, count: usize) {
        self.end += count;
    }

    #[inline]
    pub fn take(&mut self, limit: usize) -> Result<Option<Frame<'_>>, Breach> {
        let frame = Frame::parse(&self.buffer[self.start..self.end], limit)?;
        self.start += frame.map_or(0, |frame| frame.size());
        Ok(frame)
    }

    /// The memory that it holds.
    pub fn size(&self) -> usize {
        self.buffer.len()
    }
}
