//! What a guest has printed and drawn in frames that may yet be undone.

use std::collections::VecDeque;

use crate::port::{Lines, Port};
use crate::sandbox::Bookmark;

#[derive(Default)]
struct Frame {
    /// The console as the frame began.
    console: Option<Bookmark>,
    lines: Lines,
    random: Vec<u8>,
    readings: Vec<u64>,
}

#[derive(Default)]
pub(super) struct Frames {
    open: VecDeque<Frame>,
    /// What undone frames had drawn. It is given out again first, so the guest sees one unbroken stream.
    pub random: VecDeque<u8>,
    pub readings: VecDeque<u64>,
    /// The console that goes with the state to be taken next.
    pub console: Option<Bookmark>,
}

impl Frames {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn open(&mut self, console: Option<Bookmark>) {
        self.open.push_back(Frame { console, ..Frame::default() });
    }

    pub fn lines(&mut self) -> Option<&mut Lines> {
        Some(&mut self.open.back_mut()?.lines)
    }

    pub fn note_random(&mut self, bytes: &[u8]) {
        self.open.back_mut().into_iter().for_each(|frame| frame.random.extend_from_slice(bytes));
    }

    pub fn note_reading(&mut self, reading: u64) {
        self.open.back_mut().into_iter().for_each(|frame| frame.readings.push(reading));
    }

    /// About what the last frame holds.
    pub fn last_bytes(&self) -> usize {
        self.open.back().map_or(0, |frame| frame.random.len() + 8 * frame.readings.len())
    }

    pub fn confirm(&mut self, count: u32, port: &mut dyn Port) {
        for mut frame in self.open.drain(..self.open.len().min(count as usize)) {
            frame.lines.drain(|stream, line| port.print(stream, line));
        }
    }

    pub fn undo(&mut self, count: u32) {
        for frame in self.open.drain(self.open.len().saturating_sub(count as usize)..).rev() {
            self.console = frame.console;
            frame.random.into_iter().rev().for_each(|byte| self.random.push_front(byte));
            frame.readings.into_iter().rev().for_each(|reading| self.readings.push_front(reading));
        }
    }
}
