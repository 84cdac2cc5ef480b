//! What a session needs of a federation execution, whoever runs it.

use std::task::Waker;

use wasmrti_core::{Call, Callback, Error, FederateHandle, Reply, TimeType};
use wasmrti_fom::Module;

/// A federate that asks to join.
#[non_exhaustive]
pub struct Applicant<'a> {
    /// `None` leaves the name to the RTI.
    pub name: Option<&'a str>,
    pub federate_type: &'a str,
    pub modules: &'a [Module],
    pub edition_2010: bool,
    /// To be woken whenever [`Execution::callbacks`] may have something new.
    pub waker: Waker,
}

/// One execution. The server's one thread calls every method, so none may wait for long.
pub trait Execution: Send + Sync {
    fn name(&self) -> String;

    fn time_type(&self) -> TimeType;

    /// The name and type of each joined federate.
    fn members(&self) -> Vec<(String, String)>;

    /// The handle is the applicant's alone until [`Execution::leave`].
    fn join(&self, applicant: Applicant<'_>) -> Result<FederateHandle, Error>;

    /// Serves a call, and lets the others see its effects.
    fn call(&self, federate: FederateHandle, call: Call) -> Result<Reply, Error>;

    /// Hands callbacks to `take`, until there are none or it returns `false` to say that it is full.
    fn callbacks(&self, federate: FederateHandle, take: &mut dyn FnMut(Callback) -> bool);

    /// Whether more of the federate's messages are undelivered than its limit allows.
    fn blocked(&self, federate: FederateHandle) -> bool;

    /// Ends every membership. A federate that has not resigned is resigned with its automatic directive.
    fn leave(&self, federate: FederateHandle, fault: Option<&str>);
}
