//! Printed lines of both streams, in order, in one buffer.

use super::Stream;

/// Each line is a byte for its stream, its text and a line feed.
#[derive(Clone, Default)]
pub(crate) struct Lines(Vec<u8>);

impl Lines {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn push(&mut self, stream: Stream, text: &[u8]) {
        for line in text.split(|&byte| byte == b'\n') {
            self.0.push(stream as u8);
            self.0.extend_from_slice(line);
            self.0.push(b'\n');
        }
    }

    pub fn drain(&mut self, mut each: impl FnMut(Stream, &[u8])) {
        for line in std::mem::take(&mut self.0).split(|&byte| byte == b'\n') {
            if let Some((&stream, text)) = line.split_first() {
                each(if stream == Stream::Stdout as u8 { Stream::Stdout } else { Stream::Stderr }, text);
            }
        }
    }
}
