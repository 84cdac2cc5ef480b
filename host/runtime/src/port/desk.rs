//! The innermost port: a federate's turn, its clock and its random bytes.

use std::sync::Arc;
use std::task::Poll;
use std::time::{Instant, SystemTime};

use wasmrti_core::{Call, Callback, Error, ErrorKind, FederateHandle, LogicalTime, Order, Reply, Turn};

use super::{Clock, Evoke, Expectation, FIRST_DATE, Fault, Hub, Join, Lines, Port, Stream};
use crate::journal::{Acts, Step};
use crate::sandbox::Console;

/// How far one reading moves a simulated clock, so that a loop that watches the clock ends.
const TICK_NS: u64 = 1_000;
/// The least timeouts of `evoke`, which keep a federate that polls from taking a turn in every round.
const LEAST_SIMULATED_TIMEOUT_NS: u64 = 1_000_000;
const LEAST_LIVE_TIMEOUT_NS: u64 = 100_000;

/// With these a batch takes a bounded part of the guest's memory, whatever `most` is, and fits the processor's cache.
const BATCH_CALLBACKS: usize = 128;
const BATCH_BYTES: usize = 1 << 20;

/// A federate that calls `evoke` this often after `execution-ended` is waiting for what cannot come.
const EVOKES_AFTER_THE_END: u32 = 1000;

/// What a federate's turn ended on.
pub(crate) enum Wait {
    /// Nothing but the next round.
    Round,
    Callback {
        deadline: Option<u64>,
    },
    Sleep {
        until: u64,
    },
    Join(Box<Join>),
}

/// The run's clock as a turn begins.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moment {
    pub ns: u64,
    /// In a live run, when that was. The clock goes on from there.
    pub live: Option<Instant>,
}

impl Moment {
    #[inline]
    pub fn now(self) -> u64 {
        self.live.map_or(self.ns, |then| self.ns.saturating_add(then.elapsed().as_nanos() as u64))
    }
}

/// A grant in a live run, with the run's clock when it was asked for and when it came.
#[derive(Clone, Copy)]
pub(crate) struct Grant {
    pub time: LogicalTime,
    pub asked: u64,
    pub given: u64,
}

pub struct Desk {
    pub(crate) turn: Option<Turn>,
    /// The way to the federation when no turn is lent. Only the slow federates of a live run take it.
    pub(crate) hub: Option<(Arc<Hub>, FederateHandle)>,
    pub(crate) wait: Wait,
    /// How many more batches this turn may have.
    batches_left: u32,
    moment: Moment,
    /// The clock's last reading.
    pub(crate) clock: u64,
    pub(crate) random: blake3::OutputReader,
    pub(crate) lines: Lines,
    /// Where a guest's text is cut into those lines.
    pub(crate) console: Option<Arc<Console>>,
    /// The scheduler's answer to [`Wait::Join`].
    pub(crate) joined: Option<Result<FederateHandle, Error>>,
    asked: u64,
    pub(crate) grant: Option<Grant>,
    /// The execution has ended, so this turn is the last.
    pub(crate) ended: bool,
    evokes_after_the_end: u32,
    pub(crate) acts: Acts,
    pub(crate) expectation: Expectation,
    /// Whether it waits in `evoke`, and when that times out.
    pub(crate) in_evoke: bool,
    pub(crate) deadline: Option<u64>,
    /// After a save or a restore, its `evoke` is a new call that stands for the old one.
    pub(crate) resumed: bool,
}

impl Desk {
    pub(crate) fn new(seed: u64, name: &str) -> Self {
        let mut random = blake3::Hasher::new_derive_key("wasmrti 1 random bytes of a federate");
        Self {
            turn: None,
            hub: None,
            wait: Wait::Round,
            batches_left: 0,
            moment: Moment::default(),
            clock: 0,
            random: random.update(&seed.to_le_bytes()).update(name.as_bytes()).finalize_xof(),
            lines: Lines::default(),
            console: None,
            joined: None,
            asked: 0,
            grant: None,
            ended: false,
            evokes_after_the_end: 0,
            acts: Acts::default(),
            expectation: Expectation::default(),
            in_evoke: false,
            deadline: None,
            resumed: false,
        }
    }

    #[inline]
    pub(crate) fn begin(&mut self, turn: Option<Turn>, moment: Moment, batches: u32) {
        self.turn = turn;
        self.moment = moment;
        self.batches_left = batches;
    }

    /// Works on the federate's turn. It has none while it is being instantiated.
    #[inline]
    fn with_turn<T>(&mut self, work: impl FnOnce(&mut Turn, &mut Acts) -> T) -> Result<T, Fault> {
        let checked = |turn: &mut Turn, acts: &mut Acts| {
            let result = work(turn, acts);
            turn.overrun().map_or(Ok(result), |overrun| Err(Fault::failed(overrun)))
        };
        match (&mut self.turn, &self.hub) {
            (Some(turn), _) => checked(turn, &mut self.acts),
            (None, Some((hub, handle))) => hub.briefly(*handle, &mut self.acts, checked),
            (None, None) => Err(Fault::failed("it called the RTI from a start function, before `main`")),
        }
    }

    /// Gives the turn back in the middle, so that the others need not wait. Its calls then go through the hub.
    pub(crate) fn give_up_turn(&mut self) {
        if let Some((hub, _)) = &self.hub {
            hub.return_turn(self.turn.take().map(|turn| (turn, Acts(self.acts.0.as_mut().map(std::mem::take)))));
        }
    }

    fn now(&self) -> u64 {
        self.clock.max(self.moment.now())
    }

    #[inline]
    fn fill(&mut self, most: u32, batch: &mut Vec<Callback>) -> Result<(), Fault> {
        let most = (most as usize).clamp(1, BATCH_CALLBACKS);
        self.with_turn(|turn, acts| {
            let mut bytes = 0;
            loop {
                let Some(callback) = turn.push_callback(batch) else { break acts.note(|| Step::Drained) };
                acts.note_took(callback);
                bytes += bytes_in(callback);
                if callback.ends_batch() || batch.len() >= most || bytes >= BATCH_BYTES {
                    break;
                }
            }
        })
    }

    #[inline]
    fn try_evoke(&mut self, evoke: &mut Evoke, batch: &mut Vec<Callback>) -> Result<Poll<()>, Fault> {
        if self.ended {
            return self.evoke_after_the_end(evoke.most, batch);
        }
        if self.batches_left == 0 {
            return self.with_turn(|_, _| Poll::Pending);
        }
        self.fill(evoke.most, batch)?;
        if let Some(last) = batch.last() {
            if self.moment.live.is_some()
                && let Callback::TimeAdvanceGrant { time } | Callback::FlushQueueGrant { time, .. } = *last
            {
                self.grant = Some(Grant { time, asked: self.asked, given: self.now() });
                self.batches_left = 1;
            }
            // A full batch is the host's own cut of what was there already.
            self.batches_left -= u32::from(batch.len() < BATCH_CALLBACKS || last.ends_batch());
            return Ok(Poll::Ready(()));
        }
        // A sender with too much undelivered waits for that to drain, whatever its timeout.
        if evoke.timeout_ns.is_some() && self.with_turn(|turn, _| turn.blocked())? {
            evoke.deadline = None;
        } else if let Some(timeout) = evoke.timeout_ns {
            let least = if self.moment.live.is_some() { LEAST_LIVE_TIMEOUT_NS } else { LEAST_SIMULATED_TIMEOUT_NS };
            let now = self.now();
            match evoke.deadline {
                Some(deadline) if deadline <= now => return Ok(Poll::Ready(())),
                Some(_) => {}
                None => evoke.deadline = Some(now.saturating_add(timeout.max(least))),
            }
        }
        self.wait = Wait::Callback { deadline: evoke.deadline };
        Ok(Poll::Pending)
    }

    #[cold]
    fn evoke_after_the_end(&mut self, most: u32, batch: &mut Vec<Callback>) -> Result<Poll<()>, Fault> {
        if self.evokes_after_the_end == 0 {
            self.fill(most, batch)?;
        }
        if batch.is_empty() {
            self.evokes_after_the_end += 1;
            batch.push(Callback::ExecutionEnded);
        }
        if self.evokes_after_the_end > EVOKES_AFTER_THE_END { Err(Fault::Stopped) } else { Ok(Poll::Ready(())) }
    }
}

/// Whether a batch begins with a message that came at a moment of the run's clock.
#[inline]
fn tells_the_time(batch: &[Callback]) -> bool {
    matches!(batch.first(), Some(Callback::Message(it)) if it.received_order != Order::Timestamp)
}

#[inline]
fn bytes_in(callback: &Callback) -> usize {
    match callback {
        Callback::Message(delivery) => {
            let payload = &delivery.message.payload;
            payload.size() + payload.values().len() * size_of::<[u32; 3]>()
        }
        Callback::TimeAdvanceGrant { .. } | Callback::DiscoverObjectInstance { .. } => 0,
        // The rest are rare, and may carry a tag of any size.
        _ => BATCH_BYTES / 16,
    }
}

impl Port for Desk {
    fn inner(&mut self) -> &mut dyn Port {
        self
    }

    fn desk(&mut self) -> &mut Desk {
        self
    }

    fn admit(&mut self, _: &Call) -> Result<Poll<()>, Fault> {
        Ok(Poll::Ready(()))
    }

    fn call(&mut self, call: Call) -> Result<Result<Reply, Error>, Fault> {
        let advances = matches!(call, Call::Advance { .. });
        if advances && self.moment.live.is_some() {
            self.asked = self.now();
        }
        let reply = self.with_turn(|turn, acts| {
            if acts.0.is_none() {
                return turn.call(call);
            }
            let before = turn.last_sequence();
            let reply = turn.call(call.clone());
            acts.note(|| Step::Call(Box::new((call, reply.clone()))));
            if turn.last_sequence() > before + 1 {
                acts.note(|| Step::Numbered(turn.last_sequence()));
            }
            reply
        });
        self.expectation.note_request(advances && matches!(reply, Ok(Ok(_))));
        reply
    }

    fn malformed(&mut self, service: &str, error: &Error) {
        self.acts.note(|| Step::Malformed(Box::new((service.to_owned(), error.clone()))));
    }

    fn join(&mut self, join: &Join) -> Result<Poll<Result<FederateHandle, Error>>, Fault> {
        // The deletions of its resignation had numbers too.
        self.with_turn(|turn, acts| acts.note(|| Step::Numbered(turn.last_sequence())))?;
        let too_late = || self.ended.then(|| Err(Error::new(ErrorKind::RtiInternalError, "the execution has ended")));
        if let Some(answer) = self.joined.take().or_else(too_late) {
            self.acts.note(|| Step::Joined(Box::new((join.clone(), answer.clone()))));
            return Ok(Poll::Ready(answer));
        }
        self.wait = Wait::Join(Box::new(join.clone()));
        Ok(Poll::Pending)
    }

    fn evoke(&mut self, evoke: &mut Evoke, batch: &mut Vec<Callback>) -> Result<Poll<()>, Fault> {
        if std::mem::take(&mut self.resumed) && evoke.timeout_ns.is_some() {
            evoke.deadline = self.deadline;
        }
        let polled = self.try_evoke(evoke, batch)?;
        self.in_evoke = polled.is_pending();
        self.deadline = evoke.deadline.filter(|_| self.in_evoke);
        if polled.is_ready() {
            self.expectation.note_batch(batch);
            if self.clock < self.moment.ns && (evoke.timeout_ns.is_some() || tells_the_time(batch)) {
                self.clock = self.moment.ns;
            }
            self.acts
                .note(|| if batch.last() == Some(&Callback::ExecutionEnded) { Step::Ending } else { Step::Evoked });
        }
        Ok(polled)
    }

    fn enable_state_transfer(&mut self) -> Result<(), Fault> {
        self.expectation.enabled = true;
        Ok(())
    }

    fn give_state(&mut self, _: Vec<u8>) -> Result<Result<(), Error>, Fault> {
        Ok(Err(Error::new(ErrorKind::SaveNotInitiated, "the host has not asked for this federate's state")))
    }

    fn clock(&mut self, clock: Clock) -> Result<u64, Fault> {
        let live = self.moment.live.is_some();
        // How many rounds a grant takes depends on who is optimistic, so waiting for one does not show on the clock.
        let now = if self.expectation.steps && !live { self.clock } else { self.now() };
        self.clock = now.saturating_add(if live { 0 } else { TICK_NS });
        let reading = match clock {
            Clock::Monotonic => self.clock,
            Clock::Date if live => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64,
            Clock::Date => self.clock.saturating_add(FIRST_DATE * 1_000_000_000),
        };
        self.acts.note(|| Step::Clock(reading));
        Ok(reading)
    }

    fn sleep(&mut self, until: u64) -> Result<Poll<()>, Fault> {
        // Before the first turn and in the last there is nobody to wait for.
        if self.ended || (self.turn.is_none() && self.hub.is_none()) {
            self.clock = self.clock.max(until);
        }
        if self.now() >= until {
            self.clock = self.now();
            self.acts.note(|| Step::Woke);
            return Ok(Poll::Ready(()));
        }
        if self.moment.live.is_some() {
            self.with_turn(|turn, acts| {
                turn.rest();
                acts.note(|| Step::Rested);
            })?;
        }
        self.wait = Wait::Sleep { until };
        Ok(Poll::Pending)
    }

    fn random(&mut self, bytes: &mut [u8]) -> Result<(), Fault> {
        self.random.fill(bytes);
        Ok(())
    }

    fn print(&mut self, stream: Stream, line: &[u8]) {
        self.acts.note(|| Step::Printed(stream, line.to_vec()));
        self.lines.push(stream, line);
    }

    fn end_turn(&mut self, end: Option<&Result<(), Fault>>) {
        end.into_iter().for_each(|end| self.acts.note(|| Step::Ended(end.into())));
    }
}
