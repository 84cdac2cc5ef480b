//! From a commit to a callback: queues, the five orderings, back-pressure and the network model.

mod inbox;
mod network;
mod post;
mod queue;
mod receive;
mod tickets;

pub(crate) use inbox::{Flushed, Inbox};
pub(crate) use network::Causes;
pub(crate) use post::{Parcel, Post};
pub(crate) use queue::{Entry, Key};
pub(crate) use tickets::Ticket;
