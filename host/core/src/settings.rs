//! What a host decides about an execution and its federates.

use serde::{Deserialize, Serialize};

use crate::{FederateHandle, LogicalTime, TimeType};

/// The most federates that may be joined at once.
pub const MAX_FEDERATES: usize = 65_535;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub name: String,
    pub time_type: TimeType,
    /// No grant passes this time.
    pub until: Option<LogicalTime>,
    /// The host ends the execution once nothing more can happen, so a next-message request
    /// for the final time waits for that and is never granted.
    pub hosted: bool,
    pub network: Option<Network>,
}

impl Settings {
    pub fn new(name: impl Into<String>, time_type: TimeType) -> Self {
        Self { name: name.into(), time_type, until: None, hosted: false, network: None }
    }
}

/// A seeded model of the links between federates.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Network {
    pub seed: u64,
    pub all: Link,
    /// Links from one federate to another that differ from `all`.
    pub pairs: std::collections::BTreeMap<(FederateHandle, FederateHandle), Link>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Link {
    pub latency_ns: u64,
    /// A message takes the latency plus or minus up to this, and never less than nothing.
    pub jitter_ns: u64,
    /// The share of best-effort messages that is lost.
    pub loss: f64,
}

/// A federate's place in the execution, which it keeps if it resigns and joins again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Seat {
    pub name: String,
    pub allow: Allow,
    pub limits: Limits,
    /// It uses the 2010 API, in which a flush ends in an ordinary grant.
    pub edition_2010: bool,
    /// Its host applies back-pressure by not reading its calls, so its callbacks are never withheld.
    pub remote: bool,
}

impl Seat {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

/// The time policy with which the host joins a federate.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TimePolicy {
    /// Present: regulating from the start.
    pub lookahead: Option<LogicalTime>,
    pub constrained: bool,
    /// It joins when the federation reaches this time, which is then its own.
    pub start_at: Option<LogicalTime>,
    /// Its time follows the scaled wallclock. It never asks for an advance, and cannot be constrained.
    pub wallclock: bool,
}

/// The operator's rule for one federate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Allow {
    pub publish: Classes,
    pub subscribe: Classes,
    pub regulate: bool,
    pub min_lookahead: Option<LogicalTime>,
    /// It may ask for a save or a restore, which pauses everyone.
    pub save: bool,
    /// It may act for other federates, and set the federation's switches, through the MOM.
    pub manage: bool,
}

impl Default for Allow {
    fn default() -> Self {
        Self {
            publish: Classes::All,
            subscribe: Classes::All,
            regulate: true,
            min_lookahead: None,
            save: true,
            manage: false,
        }
    }
}

/// A set of object and interaction classes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Classes {
    All,
    /// Full paths. A path stands for that class alone; with `.*` after it, for its subclasses too.
    Only(Vec<String>),
}

impl Classes {
    pub fn contains(&self, class: &str) -> bool {
        let Self::Only(patterns) = self else { return true };
        patterns.iter().any(|pattern| match pattern.strip_suffix(".*") {
            Some(root) => class.strip_prefix(root).is_some_and(|rest| rest.is_empty() || rest.starts_with('.')),
            None => pattern == class,
        })
    }
}

/// Bounds on the host memory that one federate can take. Each is named as in the manifest's `limits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    /// Bytes sent and not yet delivered.
    pub queued: u64,
    /// Instances that it has registered and that still exist.
    pub objects: u64,
    pub regions: u64,
    /// Reserved names, and pending synchronization points.
    pub names: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { queued: 256 << 20, objects: 2_000_000, regions: 100_000, names: 100_000 }
    }
}
