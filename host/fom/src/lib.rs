//! HLA object models: read, merge, encode and decode values.
//!
//! [`Module::parse`] reads one FOM module in any of the published formats, and [`Model::new`]
//! merges modules on top of the built-in MIM. The crate does no I/O.

mod codec;
mod data_type;
mod declarations;
mod error;
mod lookup;
mod merge;
mod mim;
mod model;
mod module;
mod read;
mod write;

pub use codec::ValueError;
pub use data_type::*;
pub use error::Error;
pub use model::*;
pub use module::{Format, Module};
