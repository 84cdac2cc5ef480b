//! A session's frames in and out, and the bounds on how many of them wait. No I/O.

use std::collections::VecDeque;
use std::time::Duration;

use tokio::time::Instant;

use crate::ambassador::Ambassador;
use crate::frame::{Breach, Frame, Kind};
use crate::link::Link;
use crate::wire::{Event, Exception, Request};

/// Callbacks are pulled while fewer bytes than this are unacknowledged. The core keeps the rest, at
/// the expense of their senders.
const WINDOW: usize = 1 << 20;
/// Nothing is read while this many bytes of answers are unwritten, or of calls unserved.
const BACKLOG: usize = 1 << 20;
/// Answers to a peer that reads them and acknowledges none are kept up to this many bytes.
const HISTORY: usize = 8 << 20;
const MOST_FAILED_CALLS_BEFORE_CONNECTING: u32 = 5;

/// Why a session ends.
#[derive(Debug, thiserror::Error)]
pub(super) enum End {
    #[error("it ended its session without resigning")]
    Terminated,
    #[error("{0}")]
    Breach(#[from] Breach),
    #[error("it did not connect")]
    NeverConnected,
    #[error("its connection was broken for {0:?}")]
    Lost(Duration),
    #[error("it took none of its callbacks for {0:?}")]
    Deaf(Duration),
    #[error("it cannot resume without losing frames")]
    Unresumable,
    #[error("the RTI is shutting down")]
    Closing,
}

pub(super) struct Exchange {
    pub link: Link,
    pub ambassador: Ambassador,
    /// Calls behind a send that must wait. Frames after them are still read, since they may
    /// acknowledge the very callbacks that another blocked sender waits for.
    held: VecDeque<(u32, Vec<u8>)>,
    held_bytes: usize,
    blocked_since: Option<Instant>,
    /// How long a send waits before it is refused: only the sender's own next request may be able to free it.
    patience: Duration,
    /// Bytes queued since callbacks were last pulled.
    answers: usize,
    /// The core may have callbacks.
    pub ready: bool,
    /// A call has been served since this was last cleared.
    pub served: bool,
    failures: u32,
}

impl Exchange {
    pub fn new(link: Link, ambassador: Ambassador, patience: Duration) -> Self {
        let held = VecDeque::new();
        Self {
            link,
            ambassador,
            held,
            held_bytes: 0,
            blocked_since: None,
            patience,
            answers: 0,
            ready: false,
            served: false,
            failures: 0,
        }
    }

    pub fn is_holding(&self) -> bool {
        !self.held.is_empty()
    }

    pub fn is_window_full(&self) -> bool {
        self.link.kept() >= WINDOW
    }

    fn is_backed_up(&self) -> bool {
        self.answers.min(self.link.unwritten().len()) >= BACKLOG
    }

    pub fn wants_input(&self) -> bool {
        !self.is_backed_up() && self.held_bytes < BACKLOG
    }

    pub async fn receive(&mut self, frame: Frame<'_>) -> Result<(), End> {
        if !self.link.accept(frame.header)? {
            return Ok(());
        }
        let sequence = frame.header.sequence;
        match frame.header.kind {
            Kind::Call => {
                if self.is_holding() || !self.serve(sequence, frame.payload).await? {
                    self.held_bytes += frame.size();
                    self.held.push_back((sequence, frame.payload.to_vec()));
                }
            }
            // A handler's failure is the federate's own affair: the callback has been delivered.
            Kind::CallbackResponse => self.link.acknowledge(frame.word(0)?),
            Kind::Heartbeat => self.answer(|link| link.send(Kind::HeartbeatResponse, Some(sequence), |_| ())),
            Kind::Terminate => return Err(End::Terminated),
            other => return Err(Breach::Misplaced(other).into()),
        }
        Ok(())
    }

    fn answer(&mut self, queue: impl FnOnce(&mut Link)) {
        let before = self.link.kept();
        queue(&mut self.link);
        self.answers += self.link.kept() - before;
        if self.answers.min(self.link.kept()) > HISTORY {
            self.link.forget();
        }
    }

    /// Answers a call, or returns `false` if it must wait.
    async fn serve(&mut self, sequence: u32, body: &[u8]) -> Result<bool, End> {
        let mut report = None;
        let result = match Request::read(body, self.ambassador.time_type()) {
            Ok((_, request)) if self.ambassador.must_wait(&request) => {
                if self.blocked_since.get_or_insert_with(Instant::now).elapsed() < self.patience {
                    return Ok(false);
                }
                Err(Exception::limit(format_args!(
                    "more of this federate's messages than limits.queued allows have been undelivered for {:?}",
                    self.patience
                )))
            }
            Ok((number, request)) => {
                self.blocked_since = None;
                self.ambassador.serve(request, &mut report).await.map(|response| (number, response))
            }
            Err(exception) => Err(exception),
        };
        let result = result.map_err(|exception| self.ambassador.translate(exception));
        self.answer(|link| {
            link.send(Kind::CallResponse, Some(sequence), |out| match &result {
                Ok((number, response)) => response.write(*number, out),
                Err(exception) => exception.write(out),
            });
            if let Some(report) = &report {
                tell(link, report);
            }
        });
        self.served = true;
        self.failures += u32::from(result.is_err() && !self.ambassador.is_connected());
        if self.failures >= MOST_FAILED_CALLS_BEFORE_CONNECTING { Err(End::NeverConnected) } else { Ok(true) }
    }

    pub async fn serve_held(&mut self) -> Result<(), End> {
        while !self.is_backed_up()
            && let Some((sequence, body)) = self.held.pop_front()
        {
            if !self.serve(sequence, &body).await? {
                self.held.push_front((sequence, body));
                break;
            }
            self.held_bytes -= crate::frame::HEADER + body.len();
        }
        Ok(())
    }

    /// Queues as many callbacks as the window has room for.
    pub fn pull(&mut self) {
        if !self.ready || self.is_window_full() {
            return;
        }
        let link = &mut self.link;
        self.ambassador.callbacks(|event| {
            tell(link, event);
            link.kept() < WINDOW
        });
        (self.ready, self.answers) = (self.is_window_full(), 0);
    }
}

pub(super) fn tell(link: &mut Link, event: &Event) {
    link.try_send(Kind::Callback, |out| event.write(out).is_some());
}
