//! Time management. docs/time.md gives the rules.

mod bounds;
mod clock;
mod grant;
mod logical;
mod retraction;
mod rollback;
mod services;
mod settle;

pub(crate) use bounds::{Bounds, Galt, Leaf};
pub(crate) use clock::{Clock, Constraint, Regulation, Request};
pub(crate) use grant::Step;
pub use logical::LogicalTime;
pub(crate) use logical::{Axis, NEVER, Tick};
pub(crate) use retraction::{Retractable, Retractables};
pub(crate) use rollback::Warp;
pub(crate) use services::permitted_lookahead;
pub(crate) use settle::Schedule;
