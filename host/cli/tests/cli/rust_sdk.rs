//! The Rust SDK's loops and helpers, through test-federates/sdk.

use std::fs;

use crate::support::{Ran, Scratch, repository};

const TIMED: &str = "lookahead = 1\nconstrained = true";

/// Each federate is a role, which is also its name, and more lines of its table.
fn run(federation: &str, federates: &[(&str, &str)]) -> Ran {
    let mut manifest = format!("[federation]\nfom = ['Phold.xml']\n{federation}\n");
    for (role, more) in federates {
        manifest += &format!("[[federate]]\nname = '{role}'\nwasm = 'sdk.wasm'\nargs = ['{role}']\n{more}\n");
    }
    Scratch::new()
        .write("federation.toml", manifest)
        .write("Phold.xml", fs::read(repository("sample-federates/phold/Phold.xml")).unwrap())
        .write("sdk.wasm", fs::read(repository("test-federates/sdk.wasm")).expect("run `cargo xtask guests rust`"))
        .wasmrti(["run", "--json", "."])
}

#[test]
fn an_event_handler_can_answer_even_if_the_grant_is_in_a_later_batch() {
    run("", &[("crowd", TIMED), ("echo", TIMED)]).exits(0).says("[crowd] 2500 answers in order");
}

#[test]
fn calls_that_wait_keep_other_callbacks_and_leave_none_of_their_own() {
    run("", &[("waiter", "count = 2")])
        .exits(0)
        .says("[waiter-0] the name: Ok(())")
        .says("[waiter-1] the name: Err(ObjectInstanceNameInUse)")
        .says("[waiter-0] kept 1 Some(7) early")
        .says("[waiter-1] kept 0 Some(7) early");
}

#[test]
fn earliest_is_the_hosts_bound_as_lookahead_shrinks_to_zero() {
    assert_eq!(run("", &[("bounds", TIMED)]).exits(0).lines("bounds"), ["3 4 4 5.000000000000001 "]);
}

#[test]
fn the_standard_save_and_restore_need_only_a_state() {
    let ran = run("until = 5", &[("counter", &format!("count = 2\n{TIMED}"))]).exits(0);
    for federate in ["counter-0", "counter-1"] {
        let lines = ran.lines(federate);
        let after: Vec<_> = lines.iter().skip_while(|line| !line.starts_with("restored")).copied().collect();
        assert_eq!(after, ["restored to 3 at 2", "6 at 3", "10 at 4", "15 at 5"], "{lines:?}");
    }
}

#[test]
fn a_federate_with_no_state_fails_a_save_and_goes_on() {
    run("until = 5", &[("stateless", &format!("count = 2\n{TIMED}"))])
        .exits(0)
        .says("[stateless-1] not saved: FederateReportedFailure")
        .says("[stateless-1] 15 at 5");
}

#[test]
fn allocations_go_by_the_batch_and_not_by_the_message() {
    let ran = run("", &[("allocations", &format!("count = 2\n{TIMED}"))]).exits(0);
    let numbers: Vec<u32> = ran.lines("allocations-0")[0].split(' ').filter_map(|word| word.parse().ok()).collect();
    // A batch holds 128 callbacks. It has three lists, and the bindings copy one of them.
    assert_eq!(numbers, [0, 4 * 500u32.div_ceil(128), 500]);
}

#[test]
fn the_wrong_time_type_is_named() {
    run("time = 'integer64'", &[("echo", "")])
        .exits(1)
        .says("the federation's time is i64, but this federate was written for Rti<f64>");
}
