//! One side's sequence numbers, and the frames that it may have to send again. No I/O.

use crate::frame::{Breach, Frame, Header, Kind, NONE};

/// Whether `a` is a later sequence number than `b`. Every number is later than none.
fn after(a: u32, b: u32) -> bool {
    a < NONE && (b >= NONE || (1..NONE / 2).contains(&(a.wrapping_sub(b) % NONE)))
}

fn successor(number: u32) -> u32 {
    number.wrapping_add(1) % NONE
}

/// Frames are written in place into one buffer, go to the connection from there, and stay until the
/// peer has acknowledged them.
pub(crate) struct Link {
    session: u64,
    next: u32,
    /// The peer's last kept frame. It can resume only after one of those.
    received: u32,
    /// The peer's last frame of any kind.
    seen: u32,
    /// The last kept frame that is no longer in `bytes`.
    released: u32,
    bytes: Vec<u8>,
    /// Where the first unacknowledged frame starts.
    start: usize,
    written: usize,
}

impl Link {
    /// A link whose first frames, the request for a session and its status, both had the number 0.
    pub fn new(session: u64) -> Self {
        Self { session, next: 1, received: NONE, seen: 0, released: NONE, bytes: Vec::new(), start: 0, written: 0 }
    }

    pub fn session(&self) -> u64 {
        self.session
    }

    pub fn received(&self) -> u32 {
        self.received
    }

    /// The number from which every kept frame can be sent again.
    pub fn oldest(&self) -> u32 {
        if self.released == NONE { 1 } else { successor(self.released) }
    }

    /// Queues a frame and returns its number, unless `payload` gives up by returning `false`.
    #[inline]
    pub fn try_send(&mut self, kind: Kind, payload: impl FnOnce(&mut Vec<u8>) -> bool) -> Option<u32> {
        let (sequence, end) = (self.next, self.bytes.len());
        let header = Header { sequence, session: self.session, last_received: self.received, kind };
        if !header.write(&mut self.bytes, payload) {
            self.bytes.truncate(end);
            return None;
        }
        self.next = successor(sequence);
        Some(sequence)
    }

    /// Queues a frame whose payload starts with the number of the frame that it answers, if any.
    #[inline]
    pub fn send(&mut self, kind: Kind, answers: Option<u32>, payload: impl FnOnce(&mut Vec<u8>)) {
        self.try_send(kind, |out| {
            if let Some(number) = answers {
                out.extend_from_slice(&number.to_be_bytes());
            }
            payload(out);
            true
        });
    }

    /// Notes a frame from the peer. Returns `false` for one that has come before.
    #[inline]
    pub fn accept(&mut self, header: Header) -> Result<bool, Breach> {
        if header.session != self.session {
            return Err(Breach::WrongSession);
        }
        self.acknowledge(header.last_received);
        if header.kind.is_kept() {
            if header.sequence >= NONE {
                return Err(Breach::Unnumbered);
            } else if !after(header.sequence, self.received) {
                return Ok(false);
            }
            self.received = header.sequence;
        }
        if after(header.sequence, self.seen) {
            self.seen = header.sequence;
        }
        Ok(true)
    }

    /// Lets go of every written frame up to this number.
    #[inline]
    pub fn acknowledge(&mut self, number: u32) {
        self.release(|sequence| !after(sequence, number));
    }

    /// Lets go of every written frame. A resume that needs one of them will be refused.
    pub fn forget(&mut self) {
        self.release(|_| true);
    }

    #[inline]
    fn release(&mut self, may_go: impl Fn(u32) -> bool) {
        while let Ok(Some(frame)) = Frame::parse(&self.bytes[self.start..self.written], usize::MAX) {
            if frame.header.kind.is_kept() {
                if !may_go(frame.header.sequence) {
                    break;
                }
                self.released = frame.header.sequence;
            }
            self.start += frame.size();
        }
        // Each byte is moved once at most, on average.
        if self.start > 0 && self.start >= self.bytes.len() - self.start {
            self.bytes.drain(..self.start);
            self.written -= std::mem::take(&mut self.start);
            if self.bytes.capacity() > 4 << 20 {
                self.bytes.shrink_to(2 * self.bytes.len());
            }
        }
    }

    /// Whether both sides still have all that the other lacks.
    pub fn can_resume(&self, their_last_received: u32, their_oldest: u32) -> bool {
        let ours_whole = !after(self.released, their_last_received) && after(self.next, their_last_received);
        ours_whole && !after(their_oldest, successor(self.seen))
    }

    /// Starts on a new connection: `greeting`, and then every kept frame that the peer lacks.
    pub fn rewind(&mut self, their_last_received: u32, greeting: Vec<u8>) {
        self.written = self.bytes.len();
        self.acknowledge(their_last_received);
        let old = std::mem::replace(&mut self.bytes, greeting);
        let mut rest = &old[self.start..];
        while let Ok(Some(frame)) = Frame::parse(rest, usize::MAX) {
            let whole;
            (whole, rest) = rest.split_at(frame.size());
            if frame.header.kind.is_kept() {
                self.bytes.extend_from_slice(whole);
            }
        }
        (self.start, self.written) = (0, 0);
    }

    #[inline]
    pub fn unwritten(&self) -> &[u8] {
        &self.bytes[self.written..]
    }

    pub fn wrote(&mut self, count: usize) {
        self.written += count;
    }

    /// The bytes that are unwritten or unacknowledged.
    #[inline]
    pub fn kept(&self) -> usize {
        self.bytes.len() - self.start
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(mut bytes: &[u8]) -> Vec<u32> {
        let mut numbers = Vec::new();
        while let Some(frame) = Frame::parse(bytes, usize::MAX).unwrap() {
            numbers.push(frame.header.sequence);
            bytes = &bytes[frame.size()..];
        }
        numbers
    }

    fn written(next: u32, kinds: &[Kind]) -> Link {
        let mut link = Link { next, ..Link::new(7) };
        kinds.iter().for_each(|&kind| link.send(kind, None, |_| ()));
        link.wrote(link.unwritten().len());
        link
    }

    fn header(kind: Kind, sequence: u32) -> Header {
        Header { sequence, session: 7, last_received: NONE, kind }
    }

    #[test]
    fn a_resume_sends_what_the_peer_lacks_and_no_control_frame() {
        let kinds = [Kind::Callback, Kind::CallResponse, Kind::HeartbeatResponse, Kind::Callback];
        for (last_received, again) in [(NONE, vec![1, 2, 4]), (1, vec![2, 4]), (2, vec![4]), (4, vec![])] {
            let mut link = written(1, &kinds);
            assert!(link.can_resume(last_received, 1));
            link.rewind(last_received, Vec::new());
            assert_eq!(numbers(link.unwritten()), again);
        }
    }

    #[test]
    fn numbers_wrap_to_zero() {
        let mut link = written(NONE - 2, &[Kind::Callback; 4]);
        assert!(link.can_resume(NONE - 2, 1));
        link.rewind(NONE - 2, Vec::new());
        assert_eq!(numbers(link.unwritten()), [NONE - 1, 0, 1]);
        link.wrote(link.unwritten().len());
        link.acknowledge(0);
        assert_eq!((link.kept(), link.oldest()), (24, 1));

        link.received = NONE - 1;
        assert_eq!(link.accept(header(Kind::Call, 0)), Ok(true));
        assert_eq!(link.accept(header(Kind::Call, NONE - 1)), Ok(false));
    }

    #[test]
    fn a_resume_is_refused_if_either_side_would_miss_a_frame() {
        let mut link = written(1, &[Kind::Callback; 3]);
        link.acknowledge(2);
        link.accept(header(Kind::Call, 1)).unwrap();
        link.accept(header(Kind::Heartbeat, 2)).unwrap();
        assert_eq!(link.received(), 1);
        for (last_received, oldest, can) in
            [(2, 3, true), (3, NONE, true), (1, 1, false), (NONE, 1, false), (4, 1, false), (3, 4, false)]
        {
            assert_eq!(link.can_resume(last_received, oldest), can, "{last_received} {oldest}");
        }
    }

    #[test]
    fn an_unwritten_frame_is_kept_whatever_the_peer_claims() {
        let mut link = Link::new(7);
        link.send(Kind::Callback, None, |_| ());
        link.wrote(10);
        link.acknowledge(5);
        link.forget();
        assert_eq!((link.kept(), link.unwritten().len()), (24, 14));
    }
}
