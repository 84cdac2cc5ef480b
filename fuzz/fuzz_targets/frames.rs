//! The Federate Protocol's frame reader: how a stream is cut into reads must not change what is read.
#![no_main]

// By path, so that the sockets and TLS of the whole crate need not be instrumented.
#[allow(dead_code)]
#[path = "../../host/net/src/frame.rs"]
mod frame;
#[allow(dead_code)]
#[path = "../../host/net/src/link.rs"]
mod link;

use frame::{Breach, Frame, Header, Inbox, Kind};
use link::Link;

const LIMIT: usize = 1 << 17;

type Read = (Vec<(Header, Vec<u8>)>, Option<Breach>);

fn read(stream: &[u8], step: usize) -> Read {
    let (mut inbox, mut frames, mut rest) = (Inbox::default(), Vec::new(), stream);
    loop {
        match inbox.take(LIMIT) {
            Ok(Some(frame)) => frames.push((frame.header, frame.payload.to_vec())),
            Ok(None) if !rest.is_empty() => {
                let space = inbox.space();
                let count = step.min(space.len()).min(rest.len());
                space[..count].copy_from_slice(rest.split_off(..count).unwrap());
                inbox.filled(count);
            }
            end => return (frames, end.err()),
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&step, stream)) = bytes.split_first() else { return };
    let whole = read(stream, usize::MAX);
    assert_eq!(read(stream, usize::from(step) + 1), whole);

    // Whatever numbers the peer claims, a link goes on holding whole frames.
    let mut link = Link::new(0);
    for (header, payload) in &whole.0 {
        let frame = Frame { header: *header, payload };
        if let (Kind::Resume, Ok(last), Ok(oldest)) = (header.kind, frame.word(0), frame.word(1)) {
            if link.can_resume(last, oldest) {
                link.rewind(last, Vec::new());
                assert_eq!(link.unwritten().len(), link.kept());
                assert_eq!(read(link.unwritten(), usize::MAX).0.len() * frame::HEADER, link.kept());
            }
        } else if link.accept(*header) == Ok(true) {
            link.send(header.kind, None, |_| ());
            link.wrote(link.unwritten().len().min(payload.len() * 8));
        }
    }
});
