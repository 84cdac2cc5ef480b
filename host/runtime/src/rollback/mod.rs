//! The guest's side of the rollback manager. The core decides what is run ahead and what is undone; this port undoes
//! what the core cannot see: printed text, random bytes, clock readings, and a guest that has ended or is stuck in a call.

mod frames;
mod prologue;

use std::sync::Arc;
use std::task::Poll;

use wasmrti_core::{Call, Callback, Error, FederateHandle, Reply};

use crate::port::{Clock, Ending, Evoke, FIRST_DATE, Fault, Join, Port, Stream};
use frames::Frames;
use prologue::{Answer, Prologue};

/// What a frame has drawn is kept until it is final.
const MOST_DRAWN_BYTES: usize = 1 << 20;

pub(crate) struct Rewinder {
    inner: Box<dyn Port>,
    live: bool,
    enabled: bool,
    frames: Frames,
    prologue: Prologue,
    /// It has asked for time and has been given nothing for it, so it can take a state.
    expectant: bool,
    /// It owes an answer to `give-state`.
    asked: bool,
    /// `give-state` came behind other callbacks, and must come alone.
    postponed: bool,
    awaiting: bool,
    /// The state that a new instance is to take.
    restart: Option<Arc<[u8]>>,
}

/// Wraps the port of a federate with `optimistic = true`. It must lie nearest to the guest.
pub(crate) fn wrap(inner: Box<dyn Port>, live: bool) -> Box<dyn Port> {
    let (frames, prologue) = Default::default();
    let (enabled, expectant, asked, postponed, awaiting) = Default::default();
    Box::new(Rewinder { inner, live, enabled, frames, prologue, expectant, asked, postponed, awaiting, restart: None })
}

impl Rewinder {
    /// Stops an instance that is to be replaced.
    #[inline]
    fn check_current(&self) -> Result<(), Fault> {
        if self.restart.is_some() && !self.prologue.replaying() { Err(Fault::Stopped) } else { Ok(()) }
    }

    /// Applies and removes the core's notes on frames.
    fn sift(&mut self, batch: &mut Vec<Callback>) {
        batch.retain(|callback| {
            match *callback {
                Callback::Confirmed { frames } => self.frames.confirm(frames, &mut *self.inner),
                Callback::RolledBack { frames } => self.frames.undo(frames),
                _ => return true,
            }
            false
        });
    }

    /// Waits until all that the guest has done is final, or is undone and needs a new instance.
    fn settle(&mut self) -> Result<Poll<()>, Fault> {
        while self.awaiting || !self.frames.is_empty() && self.restart.is_none() {
            if !std::mem::replace(&mut self.awaiting, true) {
                self.inner.call(Call::AwaitConfirmation)?.map_err(Fault::failed)?;
            }
            let mut batch = Vec::new();
            if self.inner.evoke(&mut Evoke::new(2, None), &mut batch)?.is_pending() {
                return Ok(Poll::Pending);
            }
            self.sift(&mut batch);
            match batch.pop() {
                Some(Callback::TakeState { state }) => (self.restart, self.awaiting) = (Some(state), false),
                Some(_) => return Err(Fault::Stopped),
                None => self.awaiting = !self.frames.is_empty(),
            }
        }
        Ok(Poll::Ready(()))
    }

    fn wait_until_safe(&mut self) -> Result<Poll<()>, Fault> {
        let settled = self.settle()?;
        self.check_current().map(|()| settled)
    }

    fn rewind_console(&mut self) {
        if let (Some(console), Some(bookmark)) = (&self.inner.desk().console, self.frames.console.take()) {
            console.go_back(bookmark);
        }
    }

    fn check_drawn(&self) -> Result<(), Fault> {
        if self.frames.last_bytes() > MOST_DRAWN_BYTES {
            return Err(Fault::failed(
                "an optimistic federate may draw 1 MiB of random bytes and clock readings in one event",
            ));
        }
        Ok(())
    }
}

impl Port for Rewinder {
    fn inner(&mut self) -> &mut dyn Port {
        &mut *self.inner
    }

    fn admit(&mut self, call: &Call) -> Result<Poll<()>, Fault> {
        if self.prologue.replaying() {
            return Ok(Poll::Ready(()));
        }
        if !call.can_be_undone() && self.wait_until_safe()?.is_pending() {
            return Ok(Poll::Pending);
        }
        self.inner.admit(call)
    }

    fn call(&mut self, call: Call) -> Result<Result<Reply, Error>, Fault> {
        if self.prologue.replaying() {
            return self.prologue.next(|answer| if let Answer::Reply(reply) = answer { Some(reply) } else { None });
        }
        self.check_current()?;
        let advances = matches!(call, Call::Advance { .. });
        if advances && !self.enabled {
            return Err(Fault::failed(
                "`optimistic = true` needs a federate that can give and take its state, and this one asked for time \
                 without enabling state transfer; give its handler a state, or take `optimistic` out of the manifest",
            ));
        }
        let reply = self.inner.call(call)?;
        self.expectant |= advances && reply.is_ok();
        self.prologue.note(|| Answer::Reply(reply.clone()))?;
        Ok(reply)
    }

    fn malformed(&mut self, service: &str, error: &Error) {
        if !self.prologue.replaying() {
            self.inner.malformed(service, error);
        }
    }

    fn join(&mut self, join: &Join) -> Result<Poll<Result<FederateHandle, Error>>, Fault> {
        if self.prologue.replaying() {
            return self
                .prologue
                .next(|answer| if let Answer::Joined(it) = answer { Some(Poll::Ready(it)) } else { None });
        }
        if self.wait_until_safe()?.is_pending() {
            return Ok(Poll::Pending);
        }
        let joined = self.inner.join(join)?;
        if let Poll::Ready(joined) = &joined {
            self.prologue.note(|| Answer::Joined(joined.clone()))?;
        }
        Ok(joined)
    }

    fn evoke(&mut self, evoke: &mut Evoke, batch: &mut Vec<Callback>) -> Result<Poll<()>, Fault> {
        if self.prologue.finish() {
            batch.extend(self.restart.take().map(|state| Callback::TakeState { state }));
            (self.expectant, self.asked, self.postponed) = (true, false, false);
            self.rewind_console();
            return Ok(Poll::Ready(()));
        }
        if self.prologue.replaying() {
            *batch = self.prologue.next(|answer| if let Answer::Batch(batch) = answer { Some(batch) } else { None })?;
            return Ok(Poll::Ready(()));
        }
        self.check_current()?;
        if self.asked {
            return Err(Fault::failed("it is optimistic, and did not answer `give-state` with its state"));
        }
        batch.extend(std::mem::take(&mut self.postponed).then_some(Callback::GiveState));
        while batch.is_empty() {
            if self.inner.evoke(evoke, batch)?.is_pending() {
                return Ok(Poll::Pending);
            }
            if batch.is_empty() {
                break;
            }
            self.sift(batch);
        }
        if batch.len() > 1 {
            self.postponed = batch.pop_if(|last| matches!(last, Callback::GiveState)).is_some();
        }
        match batch.last() {
            Some(Callback::GiveState) => {
                self.asked = true;
                self.prologue.complete();
            }
            Some(Callback::TakeState { state }) if !self.expectant => {
                self.restart = Some(state.clone());
                return Err(Fault::Stopped);
            }
            Some(Callback::TakeState { .. }) => self.rewind_console(),
            Some(Callback::TimeAdvanceGrant { .. } | Callback::FlushQueueGrant { .. }) => self.expectant = false,
            _ => {}
        }
        self.prologue.note(|| Answer::Batch(batch.clone()))?;
        Ok(Poll::Ready(()))
    }

    fn enable_state_transfer(&mut self) -> Result<(), Fault> {
        if std::mem::replace(&mut self.enabled, true) {
            return Ok(());
        }
        self.inner.enable_state_transfer()?;
        self.inner.call(Call::EnableRollback)?.map(drop).map_err(Fault::failed)
    }

    fn give_state(&mut self, state: Vec<u8>) -> Result<Result<(), Error>, Fault> {
        self.asked = false;
        let reply = self.inner.call(Call::GiveState { state })?;
        if reply == Ok(Reply::Bool(true)) {
            self.frames.open(self.inner.desk().console.as_ref().map(|console| console.bookmark()));
        }
        Ok(reply.map(drop))
    }

    fn clock(&mut self, clock: Clock) -> Result<u64, Fault> {
        if self.prologue.replaying() {
            return self.prologue.next(|answer| if let Answer::Clock(reading) = answer { Some(reading) } else { None });
        }
        // Real time cannot be undone.
        let reading = if self.live {
            self.inner.clock(clock)?
        } else {
            let reading = self.frames.readings.pop_front().map_or_else(|| self.inner.clock(Clock::Monotonic), Ok)?;
            self.frames.note_reading(reading);
            self.check_drawn()?;
            reading.saturating_add(if clock == Clock::Date { FIRST_DATE * 1_000_000_000 } else { 0 })
        };
        self.prologue.note(|| Answer::Clock(reading))?;
        Ok(reading)
    }

    fn sleep(&mut self, until: u64) -> Result<Poll<()>, Fault> {
        if self.prologue.replaying() {
            return Ok(Poll::Ready(()));
        }
        if self.wait_until_safe()?.is_pending() {
            return Ok(Poll::Pending);
        }
        self.frames.readings.clear();
        self.inner.sleep(until)
    }

    fn random(&mut self, bytes: &mut [u8]) -> Result<(), Fault> {
        if self.prologue.replaying() {
            let same = |answer| if let Answer::Random(drawn) = answer { Some(drawn) } else { None };
            let drawn = self.prologue.next(|answer| same(answer).filter(|drawn| drawn.len() == bytes.len()))?;
            bytes.copy_from_slice(&drawn);
            return Ok(());
        }
        let (again, fresh) = bytes.split_at_mut(bytes.len().min(self.frames.random.len()));
        self.frames.random.drain(..again.len()).zip(again).for_each(|(drawn, byte)| *byte = drawn);
        if !fresh.is_empty() {
            self.inner.random(fresh)?;
        }
        self.frames.note_random(bytes);
        self.check_drawn()?;
        self.prologue.note(|| Answer::Random(bytes.to_vec()))
    }

    fn print(&mut self, stream: Stream, line: &[u8]) {
        match self.frames.lines() {
            _ if self.restart.is_some() => {}
            Some(lines) => lines.push(stream, line),
            None => self.inner.print(stream, line),
        }
    }

    fn conclude(&mut self) -> Result<Poll<Ending>, Fault> {
        if self.prologue.replaying() {
            return Ok(Poll::Ready(Ending::Final));
        }
        if self.settle()?.is_pending() {
            return Ok(Poll::Pending);
        }
        if self.restart.is_none() {
            return Ok(Poll::Ready(Ending::Final));
        }
        self.prologue.rewind();
        Ok(Poll::Ready(Ending::Undone))
    }
}
