//! What a guest was told before it first gave its state. Told the same again, a new instance reaches the same point,
//! and can then take any later state.

use wasmrti_core::{Callback, Error, FederateHandle, Reply};

use crate::port::Fault;

/// A federate that is told more than this before its first request for time cannot be started anew.
const MOST_BYTES: usize = 256 << 20;

#[derive(Clone, Debug)]
pub(super) enum Answer {
    Reply(Result<Reply, Error>),
    Joined(Result<FederateHandle, Error>),
    Batch(Vec<Callback>),
    Clock(u64),
    Random(Vec<u8>),
}

#[derive(Default)]
pub(super) struct Prologue {
    answers: Vec<Answer>,
    bytes: usize,
    complete: bool,
    /// The next answer, while a new instance is being told them.
    cursor: Option<usize>,
}

impl Prologue {
    #[inline]
    pub fn note(&mut self, answer: impl FnOnce() -> Answer) -> Result<(), Fault> {
        if self.complete {
            return Ok(());
        }
        let answer = answer();
        let size = |callback: &Callback| match callback {
            Callback::Message(delivery) => 256 + delivery.message.payload.size(),
            _ => 256,
        };
        self.bytes += 128
            + match &answer {
                Answer::Batch(batch) => batch.iter().map(size).sum(),
                Answer::Random(bytes) => bytes.len(),
                _ => 0,
            };
        self.answers.push(answer);
        if self.bytes > MOST_BYTES {
            return Err(Fault::failed("it is optimistic, and was told over 256 MiB before its first request for time"));
        }
        Ok(())
    }

    pub fn complete(&mut self) {
        self.complete = true;
    }

    pub fn rewind(&mut self) {
        self.cursor = Some(0);
    }

    #[inline]
    pub fn replaying(&self) -> bool {
        self.cursor.is_some()
    }

    /// Ends the replay if all has been told.
    pub fn finish(&mut self) -> bool {
        self.cursor.take_if(|next| *next == self.answers.len()).is_some()
    }

    pub fn next<T>(&mut self, expected: impl FnOnce(Answer) -> Option<T>) -> Result<T, Fault> {
        let cursor = self.cursor.get_or_insert(0);
        let answer = self.answers.get(*cursor).cloned();
        *cursor += 1;
        answer
            .and_then(expected)
            .ok_or_else(|| Fault::failed("it was started anew for a rollback, and did not begin as before"))
    }
}
