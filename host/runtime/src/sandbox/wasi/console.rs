//! Standard output and standard error, cut into lines.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use bytesize::ByteSize;
use wasmtime_wasi::p2::{DynOutputStream, OutputStream, Pollable, StreamError, StreamResult};

use crate::port::{Fault, Lines, Port, Stream};
use crate::text::excerpt;

/// A longer line is broken.
const LONGEST_LINE: usize = 1 << 20;
/// How much of standard error a failure quotes.
const LAST_LINES: usize = 12;
const LAST_LINE_BYTES: usize = 300;

/// Streams have no way to the store, so they share this with it.
pub(crate) struct Console {
    has_lines: AtomicBool,
    most: u64,
    text: Mutex<Text>,
}

#[derive(Default)]
struct Text {
    written: u64,
    lines: Lines,
    /// What each stream has had since its last line feed.
    unfinished: [Vec<u8>; 2],
    last_errors: VecDeque<String>,
}

/// How a console stood, apart from its finished lines.
#[derive(Default)]
pub(crate) struct Bookmark {
    written: u64,
    unfinished: [Vec<u8>; 2],
    last_errors: VecDeque<String>,
}

impl Text {
    fn end_line(&mut self, stream: Stream, at: usize) {
        let buffer = &mut self.unfinished[stream as usize];
        let line = buffer[..at].strip_suffix(b"\r").unwrap_or(&buffer[..at]);
        self.lines.push(stream, line);
        if stream == Stream::Stderr && !line.trim_ascii().is_empty() {
            if self.last_errors.len() == LAST_LINES {
                self.last_errors.pop_front();
            }
            let start = &line[..line.len().min(2 * LAST_LINE_BYTES)];
            self.last_errors.push_back(excerpt(&String::from_utf8_lossy(start), LAST_LINE_BYTES));
        }
        buffer.drain(..at);
    }

    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let ended = piece.strip_suffix(b"\n");
            for chunk in ended.unwrap_or(piece).chunks(LONGEST_LINE) {
                let buffer = &mut self.unfinished[stream as usize];
                buffer.extend_from_slice(chunk);
                if buffer.len() > LONGEST_LINE {
                    let starts_character = |&at: &usize| buffer[at] & 0xc0 != 0x80;
                    let at = (LONGEST_LINE - 3..=LONGEST_LINE).rfind(starts_character).unwrap_or(LONGEST_LINE);
                    self.end_line(stream, at);
                }
            }
            if ended.is_some() {
                self.end_line(stream, self.unfinished[stream as usize].len());
            }
        }
    }
}

impl Console {
    pub fn new(most: u64) -> Self {
        Self { has_lines: AtomicBool::new(false), most, text: Mutex::default() }
    }

    fn text(&self) -> MutexGuard<'_, Text> {
        self.text.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn stream(self: &Arc<Self>, stream: Stream) -> DynOutputStream {
        Box::new(Printer { console: self.clone(), stream })
    }

    #[inline]
    pub fn pass_on(&self, port: &mut dyn Port) {
        // One thread at a time has the guest, so this flag only saves the lock.
        if self.has_lines.load(Ordering::Relaxed) {
            self.has_lines.store(false, Ordering::Relaxed);
            self.text().lines.drain(|stream, line| port.print(stream, line));
        }
    }

    pub fn end_lines(&self) {
        let mut text = self.text();
        for stream in [Stream::Stdout, Stream::Stderr] {
            if let length @ 1.. = text.unfinished[stream as usize].len() {
                text.end_line(stream, length);
                self.has_lines.store(true, Ordering::Relaxed);
            }
        }
    }

    pub fn bookmark(&self) -> Bookmark {
        let text = self.text();
        Bookmark { written: text.written, unfinished: text.unfinished.clone(), last_errors: text.last_errors.clone() }
    }

    /// Forgets what has been written since.
    pub fn go_back(&self, to: Bookmark) {
        let mut text = self.text();
        (text.written, text.unfinished, text.last_errors) = (to.written, to.unfinished, to.last_errors);
    }

    pub fn last_errors(&self) -> Vec<String> {
        self.text().last_errors.iter().cloned().collect()
    }
}

struct Printer {
    console: Arc<Console>,
    stream: Stream,
}

#[async_trait::async_trait]
impl Pollable for Printer {
    async fn ready(&mut self) {}
}

impl OutputStream for Printer {
    fn write(&mut self, bytes: Bytes) -> StreamResult<()> {
        let (mut text, most) = (self.console.text(), self.console.most);
        let allowed = (most - text.written).min(bytes.len() as u64);
        text.written += allowed;
        text.write(self.stream, &bytes[..allowed as usize]);
        self.console.has_lines.store(true, Ordering::Relaxed);
        if allowed < bytes.len() as u64 {
            let fault = Fault::failed(format!("it printed more than `limits.output` ({})", ByteSize(most)));
            return Err(StreamError::Trap(fault.into()));
        }
        Ok(())
    }

    fn flush(&mut self) -> StreamResult<()> {
        Ok(())
    }

    fn check_write(&mut self) -> StreamResult<usize> {
        Ok(1 << 20)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_become_whole_lines_of_bounded_length() {
        let mut text = Text::default();
        text.write(Stream::Stdout, b"on");
        text.write(Stream::Stderr, b"two\r\n\n");
        text.write(Stream::Stdout, format!("e\nx{}\n", "ß".repeat(LONGEST_LINE / 2)).as_bytes());
        let mut lines = Vec::new();
        text.lines.drain(|stream, line| lines.push((stream, String::from_utf8(line.to_vec()).unwrap())));
        let line = |stream, text: &str| (stream, text.to_owned());
        assert_eq!(lines[..3], [line(Stream::Stderr, "two"), line(Stream::Stderr, ""), line(Stream::Stdout, "one")]);
        assert_eq!((lines[3].1.len(), &lines[4..]), (LONGEST_LINE - 1, &[line(Stream::Stdout, "ß")][..]));
        assert_eq!(text.last_errors, ["two"]);
    }
}
