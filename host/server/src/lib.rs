//! Hosts HLA exercises for many tenants.
//!
//! `api` takes requests and writes to the `store`. `dispatch` picks queued exercises fairly, and `supervise` sees each
//! through a `worker`, which compiles and runs it in a process of its own.

mod api;
mod app;
mod bundle;
mod console;
mod data;
mod dispatch;
mod error;
mod fair;
mod listen;
mod live;
mod log;
mod metrics;
mod quota;
mod rate;
mod recover;
mod server;
mod store;
mod supervise;
mod tenants;
mod worker;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use bundle::pack;
pub use quota::{Quota, Quotas};
pub use server::{Options, Server};
pub use tenants::{TenantInfo, Tenants};
pub use worker::{Line, work};

/// One request's panic must not fail all later ones. Nothing behind these locks can be left half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
