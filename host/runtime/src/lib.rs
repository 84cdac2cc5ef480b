//! The sandbox and scheduler that run WebAssembly federates.

mod error;
pub mod files;
pub mod manifest;
mod text;

pub use error::Error;
pub use text::{printable, printable_lines};
