//! Calls that wait for the RTI's answer. Whatever else arrives meanwhile is kept for the next `evoke`.

use crate::bindings::federate_ambassador::Callback as Raw;
use crate::convert::Lift;
use crate::{Error, ErrorKind, FederateHandle, ObjectClass, ObjectInstanceHandle, Result, Rti, Time};

impl<T: Time> Rti<T> {
    /// Reserves a name, and waits for the answer.
    pub fn reserve(&mut self, name: &str) -> Result {
        self.reserve_object_instance_name(name)?;
        let answer = self.wait_for(name, |callback| match callback {
            Raw::ObjectInstanceNameReservationSucceeded(it) | Raw::ObjectInstanceNameReservationFailed(it) => {
                it == name
            }
            _ => false,
        })?;
        match answer {
            Raw::ObjectInstanceNameReservationSucceeded(_) => Ok(()),
            _ => Err(Error::new(ErrorKind::ObjectInstanceNameInUse, format!("the name \"{name}\" is taken"))),
        }
    }

    /// Reserves a name and creates an instance with it. This waits, so subscribe first.
    pub fn register_named<C: ObjectClass>(&mut self, name: &str) -> Result<ObjectInstanceHandle> {
        self.reserve(name)?;
        self.register_object_instance(C::handle()?, Some(name))
    }

    /// Waits until every federate has achieved this point, and returns those that reported failure. It registers the
    /// point for everybody unless it has been announced.
    pub fn synchronize(&mut self, label: &str) -> Result<Vec<FederateHandle>> {
        let is_announcement =
            |callback: &Raw| matches!(callback, Raw::AnnounceSynchronizationPoint(it) if it.label == label);
        match self.synchronization_point_achieved(label, true) {
            Err(error) if error.kind() == ErrorKind::SynchronizationPointLabelNotAnnounced => {
                // Several may register at once. One succeeds, and all get the announcement.
                self.register_federation_synchronization_point(label, &[], &[])?;
                self.wait_for(label, |callback| match callback {
                    Raw::SynchronizationPointRegistrationSucceeded(it)
                    | Raw::SynchronizationPointRegistrationFailed((it, _)) => it == label,
                    _ => false,
                })?;
                self.wait_for(label, is_announcement)?;
                self.synchronization_point_achieved(label, true)?;
            }
            achieved => achieved?,
        }
        let answer =
            self.wait_for(label, |callback| matches!(callback, Raw::FederationSynchronized(it) if it.label == label))?;
        self.withdraw(0, &is_announcement);
        match answer {
            Raw::FederationSynchronized(point) => Ok(Lift::lift(point.failed)),
            _ => unreachable!("only this callback was waited for"),
        }
    }

    fn wait_for(&mut self, subject: &str, wanted: impl Fn(&Raw) -> bool) -> Result<Raw> {
        let mut searched = 0;
        loop {
            if let Some(callback) = self.withdraw(searched, &wanted) {
                return Ok(callback);
            }
            if self.ended || !self.clock.joined {
                let message = format!("the execution ended while this federate waited for \"{subject}\"");
                return Err(Error::new(ErrorKind::ExecutionEnded, message));
            }
            searched = self.backlog.len();
            let batch = self.fetch(u32::MAX, None);
            self.backlog.push_back(batch);
        }
    }

    /// Takes the first wanted callback out of the backlog's batches from `from` on.
    fn withdraw(&mut self, from: usize, wanted: &dyn Fn(&Raw) -> bool) -> Option<Raw> {
        let (index, at) = (from..self.backlog.len())
            .find_map(|index| Some((index, self.backlog[index].callbacks.iter().position(wanted)?)))?;
        let callback = self.backlog[index].callbacks.remove(at);
        if self.backlog[index].is_empty() {
            self.backlog.remove(index);
        }
        Some(callback)
    }
}
