//! Real servers on loopback ports that the system picks.

mod bad_input;
mod executions;
mod resume;
mod support;
mod transports;
