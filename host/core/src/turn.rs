//! A federate's turn.

use std::sync::Arc;

use crate::ambassador::Ambassador;
use crate::federate::Federate;
use crate::shared::Shared;
use crate::{Call, Callback, Error, Model, Reply};

/// One federate's state, lent out with a view of the federation as of the last commit.
#[derive(Debug)]
pub struct Turn {
    pub(crate) federate: Box<Federate>,
    pub(crate) view: Arc<Shared>,
}

impl Turn {
    #[inline]
    pub(crate) fn ambassador(&mut self) -> Ambassador<'_> {
        Ambassador { me: &mut self.federate, view: &self.view }
    }

    /// Checks and answers a call. Others see its effects after the next commit.
    #[inline]
    pub fn call(&mut self, call: Call) -> Result<Reply, Error> {
        self.ambassador().call(call)
    }

    /// Takes the next callback, which thereby counts as delivered.
    pub fn next_callback(&mut self) -> Option<Callback> {
        self.ambassador().next_callback(|callback| callback)
    }

    /// Takes the next callback into `batch`, where it need not be copied again.
    pub fn push_callback<'a>(&mut self, batch: &'a mut Vec<Callback>) -> Option<&'a Callback> {
        self.ambassador().next_callback(
            #[inline(always)]
            |callback| batch.extend(std::iter::once(callback)),
        )?;
        batch.last()
    }

    /// Why the federate must be failed, once it has sent far more than `limits.queued`.
    #[inline]
    pub fn overrun(&self) -> Option<&str> {
        self.federate.account.overrun.as_deref()
    }

    /// Whether it has more than `limits.queued` undelivered, and must wait until that drains.
    #[inline]
    pub fn blocked(&self) -> bool {
        self.view.post.tickets.blocked(self.federate.handle)
    }

    /// Tells that the federate sleeps, so that its time may follow the wallclock again.
    pub fn rest(&mut self) {
        self.ambassador().rest();
    }

    /// The [`crate::Message::sequence`] of its last message.
    #[inline]
    pub fn last_sequence(&self) -> u64 {
        self.federate.tally.sequence
    }

    pub fn model(&self) -> &Model {
        &self.view.model
    }
}
