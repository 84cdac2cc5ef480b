//! HLA object models: read, merge, encode and decode values.

mod model;

pub use model::*;
