//! The Rust samples do what their READMEs say.

use std::ffi::OsString;

use crate::support::{Ran, published_fom, wasmrti};

/// `sample` is a manifest under sample-federates, and then any flags.
#[track_caller]
fn run(sample: &str) -> Ran {
    wasmrti(format!("run --json sample-federates/{sample}").split(' ')).exits(0)
}

#[track_caller]
fn digest(sample: &str) -> String {
    run(sample).json()["digest"].as_str().unwrap().to_owned()
}

#[track_caller]
fn has_one_digest_for_any_threads(samples: &[&str]) {
    for sample in samples {
        let digests = [1, 2, 7].map(|threads| digest(&format!("{sample} --threads {threads}")));
        assert!(digests.iter().all(|digest| *digest == digests[0]), "{sample}: {digests:?}");
    }
}

#[test]
fn no_models_digest_depends_on_the_threads() {
    has_one_digest_for_any_threads(&[
        "convoy",
        "orbit",
        "machine-shop --until 480",
        "handover",
        "phold --until 50",
        "time-warp",
        "intercept/receive.toml",
        "intercept/causal.toml",
        "intercept/causal-total.toml",
        "intercept/timestamp.toml",
        "fire/receive.toml",
        "fire/causal.toml",
    ]);
}

#[test]
fn the_benchmarks_pass_their_own_checks_on_any_threads() {
    has_one_digest_for_any_threads(&[
        "bench/lockstep-8.toml --until 200",
        "bench/lockstep-64.toml --until 20",
        "bench/fanout-8.toml --until 10",
        "bench/phold-8.toml --until 100",
        "bench/phold-64.toml --until 20",
        "bench/pingpong-2.toml --until 500",
        "bench/heavy-8.toml --until 10",
        "bench/objects-100000.toml --until 2500",
    ]);
}

#[test]
fn the_largest_benchmarks_are_valid() {
    for name in ["lockstep-10000", "phold-1000", "objects-1000000"] {
        wasmrti(["check", &format!("sample-federates/bench/{name}.toml")]).exits(0);
    }
}

#[test]
fn the_convoys_digest_changes_with_the_seed() {
    assert_ne!(digest("convoy --seed 1"), digest("convoy --seed 2"));
}

#[test]
fn the_convoys_digest_is_the_same_paced() {
    assert_eq!(digest("convoy --pace 1000"), digest("convoy"));
}

#[test]
fn the_convoy_runs_to_any_end() {
    for (until, last_step) in [(0.0, 0.0), (7.5, 7.0), (2000.0, 2000.0)] {
        let summary = run(&format!("convoy --until {until}")).json();
        assert_eq!(summary["federates"][0]["time"].as_f64(), Some(last_step), "{summary}");
    }
}

#[test]
#[ignore = "needs WASMRTI_FOM_CORPUS"]
fn the_published_foms_give_the_same_digests() {
    for (sample, set) in [("convoy", "rpr2-modules"), ("orbit", "spacefom")] {
        let mut args: Vec<OsString> = vec!["run".into(), "--json".into(), format!("sample-federates/{sample}").into()];
        args.extend(published_fom(set).into_iter().flat_map(|module| ["--fom".into(), module.into()]));
        assert_eq!(wasmrti(args).exits(0).json()["digest"], digest(sample), "{sample}");
    }
}

#[test]
fn the_machine_shop_gives_the_statistics_of_a_sequential_run() {
    let statistics = [1, 2, 3].map(|seed| {
        let of = |manifest: &str| {
            let ran = run(&format!("machine-shop/{manifest} --seed {seed} --until {}", 400 + seed));
            ran.lines("technician")[0].to_owned()
        };
        let distributed = of("federation.toml");
        assert_eq!(distributed, of("sequential.toml"));
        distributed
    });
    assert!(statistics[0].contains(" failures, ") && statistics[0] != statistics[1], "{statistics:?}");
}

#[test]
fn with_tara_everyone_is_granted_the_end_of_the_minute_at_once() {
    let ran = run("machine-shop/tara.toml").says("[machine-0] too late to answer in minute 0");
    let grants = |ran: &Ran| -> Vec<_> {
        ran.json()["federates"]
            .as_array()
            .unwrap()
            .iter()
            .map(|federate| federate["grants"].as_u64().unwrap())
            .collect()
    };
    assert_eq!(grants(&ran), [10; 13]);
    assert!(grants(&run("machine-shop --until 10")).iter().all(|&grants| grants > 10));
}

#[test]
fn every_model_meets_its_expectations() {
    let samples = "convoy orbit machine-shop machine-shop/sequential.toml machine-shop/tara.toml handover phold \
        time-warp intercept fire";
    let paths = samples.split(' ').map(|sample| format!("sample-federates/{sample}"));
    wasmrti(["test".to_owned()].into_iter().chain(paths)).exits(0);
}

/// The exit code of `wasmrti test`, which may fail only by the sample's own expectation.
fn over_100_seeds(sample: &str, order: &str, anomaly: &str) -> i32 {
    let ran = wasmrti(["test", "--seeds", "100", &format!("sample-federates/{sample}/{order}.toml")]);
    if ran.code == Some(0) { 0 } else { ran.says("of 100 seeds fail").says(anomaly).code.unwrap() }
}

#[test]
fn the_pilots_need_a_total_order() {
    let code = |order| over_100_seeds("intercept", order, "both pilots attack aircraft-");
    assert_eq!(["receive", "causal", "causal-total", "timestamp"].map(code), [1, 1, 0, 0]);
}

#[test]
fn the_observer_needs_causal_order() {
    let code = |order| over_100_seeds("fire", order, "saw the kill before the shot");
    assert_eq!(["receive", "causal"].map(code), [1, 0]);
}
