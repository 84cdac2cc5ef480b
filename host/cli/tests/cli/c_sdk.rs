//! The federates of guest-sdk/c/tests, which check the C and C++ SDK with `assert`.

use std::fs;

use crate::support::{Ran, Scratch, repository, wasmrti};

const TIMED: &str = "lookahead = 1\nconstrained = true";

/// Runs federates given as (component, role, further keys). Each is named after its role.
fn run(settings: &str, federates: &[(&str, &str, &str)]) -> Ran {
    let scratch = Scratch::new();
    for file in ["Tour.xml", "c.wasm", "cpp.wasm"] {
        let built = fs::read(repository("guest-sdk/c/tests").join(file));
        scratch.write(file, built.expect("`cargo xtask guests c` builds it"));
    }
    let mut manifest = format!("[federation]\nfom = ['Tour.xml']\n{settings}\n");
    for (component, role, keys) in federates {
        manifest += &format!("[[federate]]\nname = '{role}'\nwasm = '{component}.wasm'\nargs = ['{role}']\n{keys}\n");
    }
    scratch.write("federation.toml", manifest).wasmrti(["run", "federation.toml", "--json"])
}

#[test]
fn encodings_errors_and_names() {
    wasmrti(["run", "guest-sdk/c/tests"]).exits(0).says("[c] passed").says("[cpp] passed");
}

#[test]
fn every_service_group_works_by_name_in_both_kinds_of_time() {
    for time in ["time = 'float64'", "time = 'integer64'"] {
        run(time, &[("c", "kicker", TIMED), ("c", "keeper", TIMED)]).exits(0).says("[keeper] the tour is over");
    }
}

#[test]
fn a_failed_assert_or_a_refused_call_fails_that_federate_alone() {
    let ran = run("until = 1", &[("c", "doubt", TIMED), ("c", "refused", TIMED), ("c", "stepper", TIMED)]).exits(1);
    let summary = ran.json();
    let federate = |index: usize, key: &str| summary["federates"][index][key].as_str().unwrap().to_owned();
    assert_eq!([0, 1, 2].map(|index| federate(index, "status")), ["failed", "failed", "finished"]);
    let frames = [federate(0, "error"), federate(1, "error")];
    assert!(frames[0].contains("doubt") && frames[1].contains("hla_send_interaction"), "no backtrace in {frames:?}");
    ran.says("[doubt] last words")
        .says("[doubt] Assertion failed: hla_now() < 0 (main.c: doubt: ")
        .says("[refused] HLA_INTERACTION_CLASS_NOT_PUBLISHED: ")
        // Ten sums of 0.1 would give 0.99999999999999989.
        .says("[stepper] step 1\n");
}

#[test]
fn a_time_is_never_rounded() {
    run("time = 'integer64'", &[("c", "inexact", TIMED)]).exits(1).says("time 0.5 is not a 64-bit integer");
}

#[test]
fn a_save_is_answered_by_default() {
    let federates = [("c", "saver", TIMED), ("cpp", "watcher", TIMED)];
    run("until = 3", &federates).exits(0).says("[saver] saved").says("[saver] step 3");
}

#[test]
fn a_destroyed_object_is_deleted_after_its_last_update() {
    run("until = 9", &[("cpp", "thrower", TIMED), ("cpp", "watcher", TIMED)])
        .exits(0)
        .says("[watcher] place 3 at 5\n[watcher] brief removed at 5\n");
}

#[test]
fn kept_state_is_rolled_back() {
    let (scratch, harbour) = (Scratch::new(), repository("sample-federates/polyglot"));
    for file in ["Harbour.xml", "c.wasm", "c.toml"] {
        scratch.write(file, fs::read(harbour.join(file)).unwrap());
    }
    let manifest = fs::read_to_string(harbour.join("c.toml")).unwrap();
    scratch.write("optimistic.toml", manifest.replace("lookahead = 1", "lookahead = 1\noptimistic = true"));
    let [careful, bold] =
        ["c.toml", "optimistic.toml"].map(|name| scratch.wasmrti(["run", name, "--json"]).exits(0).json());
    assert_eq!(bold["digest"], careful["digest"]);
    // The sea steps, and the pilot reacts.
    assert!((1..=2).all(|index: usize| bold["federates"][index]["rollbacks"].as_u64().unwrap() > 0), "{bold}");
}
