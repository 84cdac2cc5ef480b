//! Real servers on loopback ports that the system picks.

mod bad_input;
mod executions;
#[allow(dead_code)]
#[path = "../../../core/tests/core/harness/mod.rs"]
mod harness;
mod resume;
mod scenarios;
mod support;
mod transports;
