//! Federates that run elsewhere, and whose calls and callbacks another thread carries.

use std::task::Waker;

use wasmrti_core::{Call, Callback, Error, ErrorKind, FederateHandle, Federation, Reply, Seat};

use crate::Plan;
use crate::port::{Evoke, Fault, Port};
use crate::scheduler::{Body, Phase, Scheduler};

/// A run between two rounds, as [`crate::Control::execute`] lends it.
pub type Outside<'a> = Scheduler<'a>;

/// Whether federates from outside have a bearing on the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// No hosted federate starts yet.
    Awaited,
    /// One may act at any moment, so the run neither stalls nor ends for want of anything to do.
    Present,
    Absent,
}

impl Outside<'_> {
    pub fn plan(&self) -> &Plan {
        self.plan
    }

    pub fn federation(&mut self) -> &mut Federation {
        &mut self.federation
    }

    pub fn set_presence(&mut self, presence: Presence) {
        self.presence = presence;
    }

    /// Makes a seat that the manifest does not have, or finds the one that an outside federate of this name had.
    pub fn enroll(&mut self, seat: Seat) -> Result<FederateHandle, Error> {
        let name = seat.name.clone();
        let known = self.members.iter().find(|member| member.name == name);
        if known.is_some_and(|member| member.hosted) {
            let message = format!("\"{name}\" is the name of a federate that the host runs");
            return Err(Error::new(ErrorKind::FederateNameAlreadyInUse, message));
        }
        if let Some(member) = known {
            return Ok(member.handle);
        }
        let handle = self.federation.enroll(Seat { remote: true, ..seat })?;
        self.add_member(handle, name, Body::Outside);
        Ok(handle)
    }

    /// From now on `waker` is woken when the federate may have callbacks, and when the run ends.
    pub fn attach(&mut self, handle: FederateHandle, waker: Waker) {
        let member = self.member(handle);
        (member.waker, member.phase) = (Some(waker), Phase::Listening);
    }

    /// A turn of an outside federate, committed at once. A fault ends the federate.
    pub fn turn<T>(
        &mut self,
        handle: FederateHandle,
        work: impl FnOnce(&mut dyn Port) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut runner = self.begin_turn(handle);
        let result = work(runner.port());
        runner.conclude(result.as_ref().err().cloned().map(Err));
        self.end_turn(runner);
        self.commit();
        result
    }

    pub fn call(&mut self, handle: FederateHandle, call: Call) -> Result<Reply, Error> {
        let answer = self.turn(handle, |port| port.call(call));
        answer.unwrap_or_else(|fault| Err(Error::new(ErrorKind::LimitExceeded, fault)))
    }

    /// Fills the empty `batch` with what there is now. The waker is not woken for what is left.
    pub fn callbacks(&mut self, handle: FederateHandle, most: u32, batch: &mut Vec<Callback>) -> Result<(), Fault> {
        self.turn(handle, |port| port.evoke(&mut Evoke::new(most, None), batch).map(drop))
    }

    /// Resigns the federate if it has not resigned. With a `fault` it counts as failed.
    pub fn leave(&mut self, handle: FederateHandle, fault: Option<&str>) {
        let mut runner = self.begin_turn(handle);
        runner.conclude(Some(fault.map(Fault::failed).map_or(Ok(()), Err)));
        self.end_turn(runner);
        self.commit();
    }

    /// Gives each federate `execution-ended` and its last turn.
    pub fn end(&mut self) {
        self.end_execution();
    }
}
