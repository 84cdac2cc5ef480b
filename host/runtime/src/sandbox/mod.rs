//! Guests: compiling them, what they may import, and running each as a future of its own.

mod cache;
mod engine;
mod failure;
mod guest;
mod hla;
mod limits;
mod load;
mod state;
mod wasi;

pub use cache::Cache;
pub(crate) use engine::tick;
pub(crate) use guest::{Guest, Step};
pub use load::Compiled;
pub(crate) use wasi::{Bookmark, Console};
