//! Write HLA federates for wasmrti in Rust.
//!
//! A federate is an ordinary program, built for `wasm32-wasip2`. It calls [`Rti::connect`], declares what it sends and
//! receives, and then takes callbacks in one of two ways:
//!
//! - It implements [`Federate`] and calls [`Rti::run_stepped`], [`Rti::run_events`] or [`Rti::run`].
//! - It writes its own loop over [`Rti::evoke`] or [`Rti::await_grant`].
//!
//! Classes are structs that derive [`ObjectClass`] or [`InteractionClass`]. `wasmrti bindgen --lang rust` writes them
//! from a FOM.
//!
//! ```no_run
//! use wasmrti_sdk::{Federate, ObjectClass, ObjectInstanceHandle, Result, Rti};
//!
//! #[derive(ObjectClass)]
//! struct Rocket {
//!     altitude: f64,
//! }
//!
//! struct Flight(ObjectInstanceHandle);
//!
//! impl Federate for Flight {
//!     fn step(&mut self, rti: &mut Rti) -> Result {
//!         let time = rti.earliest();
//!         rti.update(self.0, &Rocket { altitude: 100.0 * time }, time)?;
//!         Ok(())
//!     }
//! }
//!
//! fn main() -> Result {
//!     let mut rti = Rti::connect()?;
//!     rti.publish::<Rocket>()?;
//!     let mut flight = Flight(rti.register::<Rocket>()?);
//!     rti.run_stepped(&mut flight, 1.0)
//! }
//! ```

mod batch;
#[allow(clippy::undocumented_unsafe_blocks)]
mod bindings;
mod callback;
mod class;
mod convert;
pub mod encoding;
mod error;
mod handles;
mod message;
mod mirror;
mod notice;
mod random;
mod rti;
mod run;
mod sending;
mod services;
mod state;
mod time;
mod types;
mod waiting;

pub use batch::{Batch, Callbacks};
pub use callback::{Callback, Federate};
pub use class::{Attribute, Class, InteractionClass, ObjectClass};
pub use encoding::Encoding;
pub use error::{Error, ErrorKind, Result};
pub use handles::*;
pub use message::{DirectedInteraction, Interaction, Message, Reflection, Removal, SentRegion};
pub use mirror::{Instance, Mirror};
pub use notice::*;
pub use random::Rng;
pub use rti::Rti;
pub use sending::Sending;
pub use state::Transfer;
pub use time::Time;
pub use types::*;
pub use wasmrti_sdk_derive::{Encoding, InteractionClass, ObjectClass};

/// What the derives expand to. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use serde;

    pub use crate::class::{Kind, Packer, Table, Unpacker, deserialize_class, serialize_class};
    pub use crate::encoding::support::*;
}
