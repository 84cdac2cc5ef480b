//! Starts federation projects and builds their federates: `wasmrti new` and `wasmrti build`.
//!
//! The crate carries the WIT, the SDK sources and the templates, so it needs no checkout and no published package.

mod bindgen;
mod build;
mod embedded;
mod freshness;
mod languages;
mod manifest;
mod new;
mod tool;

pub use bindgen::{BindgenOptions, bindgen};
pub use build::{Event, build};
pub use languages::Language;
pub use new::new;
pub use tool::CompileError;
