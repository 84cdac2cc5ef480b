//! Membership, synchronization points, save and restore.

use crate::bindings::federation_management;
use crate::convert::{Lift, Lower};
use crate::time::Clock;
use crate::{FederateHandle, FomModule, ResignAction, Result, Rti, Time};

impl<T: Time> Rti<T> {
    /// Joins again after resigning, with the same name and handle and no time policy.
    pub fn join_federation_execution(
        &mut self,
        federate_type: &str,
        modules: &[FomModule<'_>],
    ) -> Result<FederateHandle> {
        let federate = federation_management::join_federation_execution(federate_type, &modules.lower())?;
        self.clock = Clock::of(&federation_management::describe_execution());
        Ok(Lift::lift(federate))
    }

    /// Leaves the execution. Returning from `main` does the same, with the automatic resign directive.
    pub fn resign_federation_execution(&mut self, action: ResignAction) -> Result {
        federation_management::resign_federation_execution(action.lower())?;
        self.clock.leave();
        Ok(())
    }
}

services! {
    federation_management;

    /// Asks for a synchronization point. No members means everybody, late joiners included.
    fn register_federation_synchronization_point(label: &str, tag: &[u8], members: &[FederateHandle]);
    /// Reports that this federate has reached an announced point.
    fn synchronization_point_achieved(label: &str, successfully: bool);
    /// Asks for a save, now or at a logical time.
    fn request_federation_save(label: &str, time: Option<T>);
    /// Answers `initiate_federate_save`.
    fn federate_save_begun();
    /// Reports that this federate has saved its state.
    fn federate_save_complete();
    /// Reports that this federate could not save, which fails the save for all.
    fn federate_save_not_complete();
    /// Fails the save in progress.
    fn abort_federation_save();
    /// Asks for `federation_save_status_response`.
    fn query_federation_save_status();
    /// Asks to go back to a save.
    fn request_federation_restore(label: &str);
    /// Reports that this federate has restored its state.
    fn federate_restore_complete();
    /// Reports that this federate could not restore, which fails the restore for all.
    fn federate_restore_not_complete();
    /// Fails the restore in progress.
    fn abort_federation_restore();
    /// Asks for `federation_restore_status_response`.
    fn query_federation_restore_status();
}
