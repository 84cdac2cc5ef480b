//! A session: one task that outlives its connections, and keeps every deadline.

mod exchange;
mod linger;

use std::future::poll_fn;
use std::io;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use futures_util::task::AtomicWaker;
use tokio::sync::mpsc;
use tokio::time::{Instant, Sleep, sleep_until};

use self::exchange::{End, Exchange, tell};
use self::linger::Linger;
use crate::ambassador::Ambassador;
use crate::connection::{Connection, GREETING_FRAME};
use crate::frame::{Header, Kind, MAX_FRAME, NONE, status};
use crate::link::Link;
use crate::rti::Rti;
use crate::wire::Event;

/// How often a waiting send is tried again.
const RETRY: Duration = Duration::from_millis(2);

/// A connection that asks to carry on a session.
pub(crate) struct Resume {
    pub connection: Connection,
    pub last_received: u32,
    pub oldest: u32,
}

/// How other tasks reach a session.
pub(crate) struct Door {
    pub resumes: mpsc::Sender<Resume>,
    pub waker: Waker,
}

/// Says that the core has callbacks, from any thread.
#[derive(Default)]
struct Signal {
    raised: AtomicBool,
    task: AtomicWaker,
}

impl Wake for Signal {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.raised.store(true, Ordering::SeqCst);
        self.task.wake();
    }
}

/// Lets the sessions that are ready run before this one writes. Their callbacks then leave ahead of a mere answer, and
/// what their calls cause for this one goes in the same write. Unlike tokio's yield, it costs no system call.
async fn give_way() {
    let mut yielded = false;
    poll_fn(|cx| {
        if std::mem::replace(&mut yielded, true) {
            return Poll::Ready(());
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

pub(crate) fn resume_status(session: u64, status: u32, last_received: u32) -> Vec<u8> {
    Header { sequence: NONE, session, last_received, kind: Kind::ResumeStatus }.with_words(&[status, last_received])
}

pub(crate) fn new_session_status(session: u64, status: u32) -> Vec<u8> {
    Header { sequence: 0, session, last_received: 0, kind: Kind::NewSessionStatus }.with_words(&[status])
}

pub(crate) struct Session {
    rti: Rc<Rti>,
    /// Its place in the lobby, until it has connected.
    ticket: Option<u64>,
    exchange: Exchange,
    linger: Linger,
    connection: Option<Connection>,
    resumes: mpsc::Receiver<Resume>,
    signal: Arc<Signal>,
    /// The last frame on this connection, or the moment at which the last connection broke.
    heard: Instant,
    unconnected_since: Option<Instant>,
    /// Since when the window has been full, and how full it was when last seen.
    full: Option<(Instant, usize)>,
}

impl Session {
    pub fn new(rti: Rc<Rti>, id: u64, ticket: u64, connection: Connection) -> Self {
        let (signal, (sender, resumes)) = (Arc::<Signal>::default(), mpsc::channel(1));
        let waker = Waker::from(signal.clone());
        rti.sessions.borrow_mut().insert(id, Door { resumes: sender, waker: waker.clone() });
        let mut link = Link::new(id);
        link.rewind(NONE, new_session_status(id, status::OK));
        let exchange = Exchange::new(link, Ambassador::new(rti.clone(), waker), rti.limits.lost_after);
        let (ticket, connection, heard) = (Some(ticket), Some(connection), Instant::now());
        let (linger, unconnected_since) = (Linger::default(), Some(heard));
        Self { rti, ticket, exchange, linger, connection, resumes, signal, heard, unconnected_since, full: None }
    }

    pub async fn run(mut self) {
        let mut timer = pin!(sleep_until(self.heard));
        let end = loop {
            let deadline = match self.work().await {
                Ok(deadline) => deadline,
                Err(end) => break end,
            };
            // Most frames only put the deadline off, and the timer may then as well go off early.
            if timer.is_elapsed() || deadline < timer.deadline() {
                timer.as_mut().reset(deadline);
            }
            if let Some(resume) = poll_fn(|cx| self.poll_event(cx, timer.as_mut())).await
                && let Err(end) = self.resume(resume).await
            {
                break end;
            }
        };
        self.end(end).await;
    }

    fn frame_limit(&self) -> usize {
        if self.exchange.ambassador.is_connected() { MAX_FRAME } else { GREETING_FRAME }
    }

    /// Serves what has come and queues what is to go. Returns when to look again at the latest.
    async fn work(&mut self) -> Result<Instant, End> {
        self.exchange.serve_held().await?;
        let mut heard = self.exchange.is_holding() && !self.exchange.wants_input();
        while self.exchange.wants_input() {
            let limit = self.frame_limit();
            let Some(connection) = &mut self.connection else { break };
            let Some(frame) = connection.inbox.take(limit)? else { break };
            heard = true;
            self.exchange.receive(frame).await?;
            if self.exchange.ambassador.is_connected()
                && let Some(ticket) = self.ticket.take()
            {
                self.rti.lobby.borrow_mut().remove(&ticket);
            }
        }
        let answered = std::mem::take(&mut self.exchange.served);
        if answered {
            give_way().await;
        }
        let now = Instant::now();
        if heard && self.connection.is_some() {
            self.heard = now;
        }
        self.full = match self.full {
            Some((since, kept)) if self.exchange.link.kept() >= kept => Some((since, self.exchange.link.kept())),
            _ => None,
        };
        self.exchange.ready |= self.signal.raised.swap(false, Ordering::SeqCst);
        let kept = self.exchange.link.kept();
        self.exchange.pull();
        self.linger.note(now, answered, self.exchange.link.kept() > kept);
        self.keep_time(now)
    }

    fn keep_time(&mut self, now: Instant) -> Result<Instant, End> {
        let limits = self.rti.limits;
        if self.connection.is_some() && now >= self.heard + limits.silence {
            self.broken(&io::Error::other(format!("nothing came for {:?}", limits.silence)));
        }
        self.unconnected_since =
            (!self.exchange.ambassador.is_connected()).then(|| self.unconnected_since.unwrap_or(now));
        self.full = self.exchange.is_window_full().then(|| self.full.unwrap_or((now, self.exchange.link.kept())));

        let mut next = if self.exchange.is_holding() { now + RETRY } else { self.heard + limits.silence };
        let deaf = limits.silence + limits.lost_after;
        for (deadline, end) in [
            (self.rti.closing.get().map(|at| if self.connection.is_some() { at } else { now }), End::Closing),
            (self.unconnected_since.map(|since| since + limits.greeting), End::NeverConnected),
            (self.connection.is_none().then(|| self.heard + limits.lost_after), End::Lost(limits.lost_after)),
            (self.full.map(|(since, _)| since + deaf), End::Deaf(deaf)),
        ] {
            match deadline {
                Some(deadline) if deadline <= now => return Err(end),
                Some(deadline) if next <= now || deadline < next => next = deadline,
                _ => {}
            }
        }
        Ok(next)
    }

    /// Writes, and then waits for anything that may give `work` more to do.
    fn poll_event(&mut self, cx: &mut Context<'_>, timer: Pin<&mut Sleep>) -> Poll<Option<Resume>> {
        if let Poll::Ready(Some(resume)) = self.resumes.poll_recv(cx) {
            return Poll::Ready(Some(resume));
        }
        let (limit, wanted_input) = (self.frame_limit(), self.exchange.wants_input());
        if let Some(connection) = &mut self.connection {
            let lingers = self.linger.until().is_some();
            let drained = if lingers { Poll::Pending } else { connection.poll_drain(cx, &mut self.exchange.link) };
            let polled = match drained {
                Poll::Ready(Err(error)) => Poll::Ready(Err(error)),
                _ if wanted_input => connection.poll_fill(cx, limit),
                // Frames may be waiting in the inbox, which must be emptied before it is filled.
                _ if self.exchange.wants_input() => Poll::Ready(Ok(())),
                _ => Poll::Pending,
            };
            if let Poll::Ready(result) = polled {
                result.unwrap_or_else(|error| self.broken(&error));
                return Poll::Ready(None);
            }
        }
        self.signal.task.register(cx.waker());
        if self.signal.raised.load(Ordering::SeqCst) {
            return Poll::Ready(None);
        }
        match self.linger.until() {
            Some(until) if until <= Instant::now() => Poll::Ready(None),
            // Timers count whole milliseconds, so this looks again whenever the sockets have been polled.
            Some(_) => {
                std::thread::yield_now();
                pin!(tokio::task::yield_now()).poll(cx).map(|()| None)
            }
            None => timer.poll(cx).map(|()| None),
        }
    }

    fn broken(&mut self, cause: &io::Error) {
        tracing::debug!("a connection is broken: {cause}");
        (self.connection, self.heard) = (None, Instant::now());
    }

    /// A new connection replaces the old one, which may not be known to be broken yet.
    async fn resume(&mut self, Resume { connection, last_received, oldest }: Resume) -> Result<(), End> {
        let link = &mut self.exchange.link;
        if !link.can_resume(last_received, oldest) {
            connection.close(&resume_status(link.session(), status::TOO_LITTLE_HISTORY, link.received())).await;
            return Err(End::Unresumable);
        }
        link.rewind(last_received, resume_status(link.session(), status::OK, link.received()));
        (self.connection, self.heard) = (Some(connection), Instant::now());
        Ok(())
    }

    async fn end(mut self, end: End) {
        self.resumes.close();
        let Exchange { link, ambassador, .. } = &mut self.exchange;
        let fault = end.to_string();
        ambassador.close((!matches!(end, End::Closing)).then_some(&fault));
        match end {
            End::Terminated => link.send(Kind::Terminated, None, |_| ()),
            _ if ambassador.is_connected() => tell(link, &Event::ConnectionLost { fault }),
            _ => tracing::debug!("a session is closed: {fault}"),
        }
        if let Some(connection) = self.connection.take() {
            connection.close(link.unwritten()).await;
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.rti.sessions.borrow_mut().remove(&self.exchange.link.session());
    }
}
