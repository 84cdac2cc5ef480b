//! The core, checked against the rules of IEEE 1516.1.
//!
//! `WASMRTI_CASES=100` makes each property test 100 times as long. `WASMRTI_SEED=7` runs one case and prints its steps.

#[macro_use]
mod random;

mod endurance;
mod harness;
mod mom;
mod orderings;
mod ownership;
mod regions;
mod scripts;
mod time;
mod wild;
