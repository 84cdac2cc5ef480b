//! The core, checked against the rules of IEEE 1516.1. `WASMRTI_CASES=100` makes each property test 100 times as long.

mod harness;
mod mom;
mod scripts;
