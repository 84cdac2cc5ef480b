//! Data distribution management.

mod extent;
mod index;
mod services;

pub use extent::{Extent, Range};
pub(crate) use index::RegionIndex;
pub(crate) use services::Regions;
