//! The sandbox and scheduler that run WebAssembly federates.
//!
//! A [`manifest`] and the [`files`] that it names make a [`Plan`]. [`Run::new`] compiles it, and [`Run::run`] gives
//! the [`Summary`]. Meanwhile a [`Control`] steers the run from other threads, and a [`journal::Sink`] sees every
//! step.

#[doc(hidden)]
pub mod bare;
mod control;
mod error;
pub mod files;
pub mod journal;
pub mod manifest;
mod outside;
pub mod plan;
pub mod port;
pub mod recording;
pub mod replay;
pub mod report;
mod rollback;
mod run;
mod sandbox;
mod scheduler;
mod summary;
pub mod testing;
mod text;
pub mod trace;

pub use control::{Activity, Control, FederateProgress, Progress};
pub use error::Error;
pub use outside::Outside;
pub use plan::{Overrides, Plan};
pub use port::Stream;
pub(crate) use run::Agent;
pub use run::{Event, Options, Run};
pub use sandbox::{Cache, Compiled};
pub use summary::{FederateSummary, Outcome, Pacing, Reason, Status, Summary};
pub use text::{printable, printable_lines};
