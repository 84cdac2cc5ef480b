//! Whether a guest is at a point where it can give or take its state.

use wasmrti_core::{Call, Callback, Order};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Expectation {
    /// It has enabled state transfer.
    pub enabled: bool,
    /// It has asked for time, and has been given nothing for that.
    waits: bool,
    /// It has asked for time at least once.
    pub steps: bool,
}

impl Expectation {
    pub fn can_transfer(self) -> bool {
        self.enabled && self.waits
    }

    #[inline]
    pub fn note_call(&mut self, call: &Call, accepted: bool) {
        self.note_request(accepted && matches!(call, Call::Advance { .. }));
    }

    #[inline]
    pub fn note_request(&mut self, requested: bool) {
        self.waits |= requested;
        self.steps |= requested;
    }

    #[inline]
    pub fn note_batch(&mut self, batch: &[Callback]) {
        self.waits = self.waits
            && self.enabled
            && batch.iter().rev().all(|callback| match callback {
                Callback::Message(delivery) => delivery.received_order != Order::Timestamp,
                // A save or a restore of the standard's has it in a state of its own.
                other => !other.ends_batch() || matches!(other, Callback::GiveState | Callback::TakeState { .. }),
            });
    }
}
