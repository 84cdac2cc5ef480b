//! The HLA 4 Federate Protocol (IEEE 1516.1-2025), through which federates outside the host join.
//!
//! A [`Server`] is either a bare RTI or the door to one [`Execution`] that something else runs. It
//! translates frames to the core's calls and callbacks, and holds no rule of a joined federate's
//! services. One thread serves all connections, so a call is read, served and answered in one place.

mod ambassador;
mod bare;
mod config;
mod connection;
mod execution;
mod link;
mod modules;
mod rti;
mod server;
mod session;
mod websocket;

// For this project's tests, fuzz targets and benchmark. These may change in any release.
#[doc(hidden)]
pub mod client;
#[doc(hidden)]
pub mod frame;
#[doc(hidden)]
pub mod wire;

pub use config::{Config, Endpoint, Identity, Limits, StartError, Transport};
pub use execution::{Applicant, Execution};
pub use server::Server;
