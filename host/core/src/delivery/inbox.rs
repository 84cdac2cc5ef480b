//! All that waits for one federate.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::queue::StampQueue;
use super::{Entry, Key, Ticket};
use crate::time::Tick;
use crate::{Callback, ObjectHandle, Order};

#[derive(Clone, Debug)]
pub(crate) struct Control {
    pub arrival: u64,
    /// `None` once it has been taken and put back.
    pub ticket: Option<Ticket>,
    pub callback: Callback,
}

/// A message that a flush has delivered, and that may yet be retracted or overtaken.
#[derive(Clone, Debug)]
pub(crate) struct Flushed {
    pub hash: u128,
    pub ticket: Ticket,
    pub removes: Option<ObjectHandle>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Inbox {
    /// The callbacks of save and restore, which flow while nothing else does.
    pub urgent: VecDeque<Control>,
    /// Callbacks that are not messages.
    pub control: VecDeque<Control>,
    /// Receive order. The network model has put causal messages in their order before they get here.
    pub received: VecDeque<Entry>,
    pub priority: StampQueue,
    pub stamped: StampQueue,
    pub flushed: BTreeMap<Key, Flushed>,
    /// For zero lookahead: the deepest message delivered at each time at which it could still answer.
    pub seen: BTreeMap<Tick, u32>,
    /// What it has taken since the last commit.
    pub released: Vec<Ticket>,
    /// Time-stamped messages that it no longer wanted when their turn came, and whose retraction it must not hear of.
    pub dropped: BTreeSet<Key>,
    /// The round in which it joined.
    pub since: u64,
    arrivals: u64,
}

impl Inbox {
    pub fn push_control(&mut self, ticket: Ticket, callback: Callback) {
        self.arrivals += 1;
        let urgent = callback.is_about_persistence() || matches!(callback, Callback::FederateResigned { .. });
        let queue = if urgent { &mut self.urgent } else { &mut self.control };
        queue.push_back(Control { arrival: self.arrivals, ticket: Some(ticket), callback });
    }

    /// For callbacks that were taken but not given. They are older than all that waits.
    pub fn put_back(&mut self, callbacks: Vec<Callback>) {
        for callback in callbacks.into_iter().rev() {
            self.control.push_front(Control { arrival: 0, ticket: None, callback });
        }
    }

    #[inline]
    pub fn push_untimed(&mut self, mut entry: Entry) {
        self.arrivals += 1;
        entry.arrival = self.arrivals;
        if entry.message.sent_order == Order::Priority {
            self.priority.push(entry);
        } else {
            self.received.push_back(entry);
        }
    }

    #[inline]
    pub fn has_untimed(&self, messages: bool) -> bool {
        !self.control.is_empty() || messages && !(self.received.is_empty() && self.priority.is_empty())
    }

    pub fn unconstrain(&mut self) {
        while let Some(entry) = self.stamped.pop() {
            self.push_untimed(entry);
        }
    }

    pub fn remove(&mut self, key: Key) -> Option<Entry> {
        self.stamped.remove(key).or_else(|| {
            let place = self.received.iter().rposition(|entry| entry.key == key)?;
            self.received.remove(place)
        })
    }

    pub fn len(&self) -> usize {
        self.urgent.len() + self.control.len() + self.received.len() + self.priority.len() + self.stamped.len()
    }

    /// Of all that it still holds.
    pub fn tickets(&self) -> impl Iterator<Item = Ticket> {
        let entries = self.received.iter().chain(self.priority.iter()).chain(self.stamped.iter());
        let controls = self.urgent.iter().chain(&self.control).filter_map(|control| control.ticket);
        entries.map(|entry| entry.ticket).chain(controls).chain(self.flushed.values().map(|flushed| flushed.ticket))
    }
}

impl Callback {
    fn is_about_persistence(&self) -> bool {
        matches!(
            self,
            Self::InitiateFederateSave { .. }
                | Self::FederationSaved
                | Self::FederationNotSaved { .. }
                | Self::FederationSaveStatusResponse { .. }
                | Self::RequestFederationRestoreSucceeded { .. }
                | Self::RequestFederationRestoreFailed { .. }
                | Self::FederationRestoreBegun
                | Self::InitiateFederateRestore { .. }
                | Self::FederationRestored
                | Self::FederationNotRestored { .. }
                | Self::FederationRestoreStatusResponse { .. }
        )
    }

    /// About what it takes up while it waits.
    pub(crate) fn size(&self) -> usize {
        use crate::Notice::*;
        size_of::<Self>()
            + match self {
                Self::Attributes { attributes, notice, .. } => {
                    4 * attributes.len()
                        + match notice {
                            ProvideAttributeValueUpdate { tag }
                            | RequestAttributeOwnershipAssumption { tag }
                            | RequestDivestitureConfirmation { tag }
                            | AttributeOwnershipAcquisitionNotification { tag }
                            | AttributeOwnershipUnavailable { tag }
                            | RequestAttributeOwnershipRelease { tag } => tag.len(),
                            _ => 0,
                        }
                }
                Self::MultipleObjectInstanceNameReservation { names, .. } => {
                    names.iter().map(|name| size_of::<String>() + name.len()).sum()
                }
                Self::AnnounceSynchronizationPoint { label, tag } => label.len() + tag.len(),
                Self::ObjectInstanceNameReservation { name: label, .. }
                | Self::SynchronizationPointRegistrationSucceeded { label }
                | Self::SynchronizationPointRegistrationFailed { label, .. }
                | Self::FederationSynchronized { label, .. }
                | Self::RequestFederationRestoreFailed { label } => label.len(),
                Self::FederationSaveStatusResponse { statuses } => 8 * statuses.len(),
                Self::FederationRestoreStatusResponse { statuses } => 12 * statuses.len(),
                _ => 0,
            }
    }
}
