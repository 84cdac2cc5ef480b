//! The federation, with a note taken of everything that changes it.

use std::io;
use std::ops::{Deref, DerefMut};
use std::sync::mpsc::{self, SyncSender};
use std::time::Instant;

use wasmrti_core::{Error, FederateHandle, Federation, Idle, LogicalTime, Module, Seat, TimePolicy};

use super::{Acts, Parcel, Step};
use crate::port::Join;
use crate::recording::SavePoint;

/// Steps go to the sinks in parcels of about this many, or this many bytes.
const PARCEL_STEPS: usize = 8192;
const PARCEL_BYTES: usize = 4 << 20;
/// A turn of this many steps is handed on as it is, without a copy.
const LONG_TURN: usize = 64;

/// Its own methods hide those of the federation that a replay must repeat.
pub struct Journaled {
    federation: Federation,
    /// The next parcel is these runs of steps, and then `steps`.
    earlier: Vec<Vec<Step>>,
    earlier_steps: usize,
    steps: Acts,
    bytes: usize,
    sinks: Option<SyncSender<Parcel>>,
    sent: Instant,
    now: u64,
}

impl Deref for Journaled {
    type Target = Federation;

    #[inline]
    fn deref(&self) -> &Federation {
        &self.federation
    }
}

impl DerefMut for Journaled {
    #[inline]
    fn deref_mut(&mut self) -> &mut Federation {
        &mut self.federation
    }
}

fn size(step: &Step) -> usize {
    use wasmrti_core::{Call, Callback};
    match step {
        Step::Took(Callback::Message(delivery)) => delivery.message.payload.size(),
        Step::Took(Callback::TakeState { state }) => state.len(),
        Step::Printed(_, line) => line.len(),
        Step::Call(made) => match &made.0 {
            Call::Advance { .. } => 0,
            Call::UpdateAttributeValues { payload, .. } | Call::SendInteraction { payload, .. } => payload.size(),
            Call::GiveState { state } => state.len(),
            // The rest are rare, and may carry a tag of any size.
            _ => PARCEL_BYTES / 256,
        },
        _ => 0,
    }
}

impl Journaled {
    /// It keeps the steps of setting up until it is known whether anyone wants them.
    pub(crate) fn new(federation: Federation) -> Self {
        let (steps, sent) = (Acts(Some(Vec::new())), Instant::now());
        Self { federation, earlier: Vec::new(), earlier_steps: 0, steps, bytes: 0, sinks: None, sent, now: 0 }
    }

    pub(crate) fn connect(&mut self, sinks: Option<SyncSender<Parcel>>) {
        self.steps.0.take_if(|_| sinks.is_none());
        self.sinks = sinks;
    }

    /// Goes back to before anyone was enrolled.
    pub(crate) fn start_anew(&mut self, federation: Federation) {
        self.federation = federation;
        self.steps.0.iter_mut().for_each(Vec::clear);
        (self.earlier, self.earlier_steps) = Default::default();
    }

    pub(crate) fn is_watched(&self) -> bool {
        self.sinks.is_some()
    }

    #[inline]
    pub(crate) fn note(&mut self, step: impl FnOnce() -> Step) {
        self.steps.note(step);
    }

    #[inline]
    pub(crate) fn append(&mut self, federate: FederateHandle, acts: &mut Acts) {
        if let (Some(steps), Some(acts)) = (&mut self.steps.0, &mut acts.0) {
            self.bytes += acts.iter().map(size).sum::<usize>();
            steps.push(Step::Turn(federate));
            if acts.len() < LONG_TURN {
                return steps.append(acts);
            }
            self.earlier_steps += steps.len() + acts.len();
            let room = Vec::with_capacity(acts.len().min(PARCEL_STEPS) + 16);
            self.earlier.extend([std::mem::take(steps), std::mem::replace(acts, room)]);
        }
    }

    #[inline]
    pub(crate) fn send_if_full(&mut self) {
        if let Some(steps) = &self.steps.0
            && (self.earlier_steps + steps.len() >= PARCEL_STEPS || self.bytes >= PARCEL_BYTES)
        {
            self.send();
        }
    }

    /// Before a wait, so that a quiet run is on disk soon.
    pub(crate) fn send_if_stale(&mut self) {
        if self.sinks.is_some() && self.sent.elapsed() > super::FLUSH_EVERY {
            self.send();
        }
    }

    pub(crate) fn send(&mut self) {
        if let (Some(sinks), Some(steps)) = (&self.sinks, &mut self.steps.0)
            && self.earlier_steps + steps.len() > 0
        {
            let room = Vec::with_capacity(steps.len().min(2 * PARCEL_STEPS) + 256);
            self.earlier.push(std::mem::replace(steps, room));
            let _ = sinks.send(Parcel::Steps(std::mem::take(&mut self.earlier)));
            (self.earlier_steps, self.bytes, self.sent) = (0, 0, Instant::now());
        }
    }

    /// Returns once the save is on disk.
    pub(crate) fn save(&mut self, point: SavePoint) -> io::Result<()> {
        self.send();
        let (done, result) = mpsc::channel();
        self.sinks.iter().for_each(|sinks| _ = sinks.send(Parcel::Save(Box::new(point.clone()), done.clone())));
        drop(done);
        result.recv().unwrap_or_else(|_| Err(io::Error::other("the run has no file to save to")))
    }

    pub(crate) fn enroll(&mut self, seat: Seat) -> Result<FederateHandle, Error> {
        let handle = self.federation.enroll(seat.clone())?;
        self.note(|| Step::Enroll(Box::new(seat)));
        Ok(handle)
    }

    pub(crate) fn seat(
        &mut self,
        handle: FederateHandle,
        federate_type: &str,
        policy: TimePolicy,
    ) -> Result<(), Error> {
        self.federation.seat(handle, federate_type, policy.clone())?;
        self.note(|| Step::Seat(Box::new((handle, federate_type.to_owned(), policy))));
        Ok(())
    }

    pub(crate) fn join(
        &mut self,
        handle: FederateHandle,
        federate_type: &str,
        modules: &[Module],
    ) -> Result<(), Error> {
        let join = || Join { federate_type: federate_type.to_owned(), modules: modules.to_vec() };
        self.note(|| Step::Join(Box::new((handle, join()))));
        self.federation.join(handle, federate_type, modules)
    }

    pub(crate) fn resign_automatically(&mut self, handle: FederateHandle, fault: Option<&str>) {
        self.note(|| Step::Resign(handle, fault.map(str::to_owned)));
        self.federation.resign_automatically(handle, fault);
    }

    #[inline]
    pub(crate) fn commit(&mut self) {
        self.note(|| Step::Commit);
        self.send_if_full();
        self.federation.commit();
    }

    #[inline]
    pub(crate) fn set_clock(&mut self, now: u64) {
        if now > self.now {
            self.now = now;
            self.note(|| Step::Now(now));
            self.federation.set_clock(now);
        }
    }

    pub(crate) fn set_horizon(&mut self, horizon: Option<LogicalTime>) {
        self.note(|| Step::Horizon(horizon));
        self.send_if_full();
        self.federation.set_horizon(horizon);
    }

    pub(crate) fn resolve_idle(&mut self) -> Idle {
        self.note(|| Step::Idle);
        self.federation.resolve_idle()
    }
}
