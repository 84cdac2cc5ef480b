//! Federation management: membership, synchronization points, save and restore, and the end of a run.

mod membership;
mod persistence;
mod restore;
mod save;
pub(crate) mod stall;
mod synchronization;

pub(crate) use membership::Departure;
pub(crate) use persistence::{Persistence, SaveEffect};
pub(crate) use synchronization::{Point, PointEffect};
