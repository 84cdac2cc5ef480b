//! A bundle: a .tar.gz with federation.toml at its root, and all that the manifest names.

mod check;
mod pack;
mod paths;
mod unpack;

pub(crate) use check::{Bundle, PRYING, check_component};
pub use pack::pack;
pub(crate) use paths::seat_path;
