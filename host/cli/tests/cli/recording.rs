//! `run --record` and `replay`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;
use wasmrti_runtime::journal::View;
use wasmrti_runtime::recording::Recording;
use wasmrti_runtime::replay::{Repeater, describe};

use crate::rollback::{ALL_HABITS, gamblers};
use crate::script::{Ended, Script, component, holds};
use crate::support::{Ran, Scratch, command, repository};

/// Each sample that is not live, with flags that keep it short, and a time part-way through it.
pub const SAMPLES: &[(&str, &str)] = &[
    ("convoy --until 150", "70.5"),
    ("orbit --until 600000000", "250000000"),
    ("machine-shop --until 100", "50"),
    ("machine-shop/tara.toml", "4"),
    ("handover", "45"),
    ("phold --until 20", "10"),
    ("phold/optimistic.toml --until 20", "10"),
    ("time-warp --until 100", "50"),
    ("chat", "0"),
    ("fire/causal.toml", "0.01"),
    ("fire/receive.toml", "0.01"),
    ("intercept/receive.toml", "0.01"),
    ("intercept/causal.toml", "0.01"),
    ("intercept/causal-total.toml", "0.01"),
    ("intercept/timestamp.toml", "0.01"),
    ("bench/lockstep-8.toml --until 100", "50"),
    ("bench/fanout-8.toml --until 4", "2"),
    ("bench/phold-8.toml --until 40", "20"),
    ("bench/pingpong-2.toml --until 200", "0.001"),
    ("bench/heavy-8.toml --until 4", "2"),
    ("bench/objects-100000.toml --until 2500", "1"),
];
pub const POLYGLOT: (&str, &str) = ("polyglot", "300");

/// Runs a sample, with its flags and these, in a scratch folder.
#[track_caller]
pub fn run_sample(scratch: &Scratch, sample: &str, flags: &[&str]) -> Ended {
    let mut words = sample.split(' ');
    let manifest = repository("sample-federates").join(words.next().unwrap());
    let args = ["run", manifest.to_str().unwrap(), "--json"].into_iter().chain(words).chain(flags.iter().copied());
    println!("{sample} {flags:?}");
    Ended::new(scratch.wasmrti(args), "completed")
}

pub fn names(ended: &Ended) -> Vec<&str> {
    ended.summary["federates"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect()
}

/// The digest, and what the summary says of each federate.
pub fn results(ended: &Ended) -> Value {
    let mut federates = ended.summary["federates"].clone();
    federates.as_array_mut().unwrap().iter_mut().for_each(|federate| federate["overruns"] = Value::Null);
    Value::from([ended.summary["digest"].clone(), federates])
}

/// run.rec gives what `ran` gave, whole and for each federate alone.
#[track_caller]
fn replays(scratch: &Scratch, ran: &Ended) {
    let outcome = ran.summary["outcome"].as_str().unwrap();
    let hosted = names(ran).into_iter().filter(|name| *name != "inject");
    for only in hosted.map(Some).chain([None]) {
        let args = ["replay", "run.rec", "--json"].into_iter().chain(only.into_iter().flat_map(|it| ["--only", it]));
        let replayed = Ended::new(scratch.wasmrti(args), outcome);
        assert_eq!([&replayed.summary["difference"], &replayed.summary["warning"]], [&Value::Null; 2]);
        assert_eq!(results(&replayed), results(ran), "{only:?}");
        for name in names(ran) {
            let lines = if only.is_none_or(|only| only == name) { ran.lines(name) } else { Vec::new() };
            assert_eq!(replayed.lines(name), lines, "{name} of {only:?}");
        }
    }
}

#[track_caller]
fn sample_replays(sample: &str) {
    let scratch = Scratch::new();
    replays(&scratch, &run_sample(&scratch, sample, &["--record", "run.rec"]));
}

#[test]
fn every_sample_replays_whole_and_one_federate_at_a_time() {
    SAMPLES.iter().for_each(|(sample, _)| sample_replays(sample));
}

#[test]
fn polyglot_replays() {
    sample_replays(POLYGLOT.0);
}

#[test]
fn a_live_run_replays() {
    sample_replays("mixed --pace 60");
}

#[test]
fn rollbacks_injections_failures_and_stalls_replay() {
    let stuck = Script::new("").federate("a", "lookahead = 1", "listen").federate("b", "constrained = true", "tar 5");
    let faulty = Script::new("")
        .federate("trap", "", "random; date; sleep 5; poll 3; evoke; clock; panic")
        .federate("spin", "limits.turn = '200 ms'", "print before; spin")
        .federate("flood", "limits.output = 1000", "flood")
        .federate("late", "start-at = 3; lookahead = 1", "time; publish Event; send-span Event 9 9; resign");
    let cases = [
        (gamblers("", ALL_HABITS, 0b1101), "completed"),
        (crate::expectations::injected(), "completed"),
        (stuck, "stalled"),
        (faulty, "failed"),
    ];
    cases.iter().for_each(|(script, outcome)| replays(&script.folder, &script.ends(outcome, "--record run.rec")));
}

#[test]
fn another_build_stops_at_the_first_call_that_differs() {
    let script = gamblers("", "steps", 0);
    script.ends("completed", "--record run.rec");
    let replay = |wasm| script.folder.wasmrti(["replay", "run.rec", "--only", "g1", "--wasm", wasm]);
    replay("gambler.wasm").exits(0);
    let mut changed = component("gambler");
    let places: Vec<usize> = (0..changed.len()).filter(|&at| changed[at..].starts_with(b"beat ")).collect();
    places.into_iter().for_each(|at| changed[at] = b'h');
    script.folder.write("changed.wasm", changed);
    let ran = replay("changed.wasm").exits(1);
    holds(&ran.stderr, &["g1 parts from the recording", "at time 10", "sendInteraction", "beat 1", "heat 1"]);
    replay("Test.xml").exits(2).says("Test.xml");
    script.folder.wasmrti(["replay", "run.rec", "--only", "g9"]).exits(2).says("it has g0, g1, g2, g3");
}

#[test]
fn a_mount_is_replayed_from_the_file_and_the_hosts_folder_is_left_alone() {
    let keys = "mounts = [{ host = 'data', guest = '/data', write = true }]";
    let script =
        Script::new("").federate("a", keys, "read /data/in/map; write /data/out 0 3; read /data/out; list /data");
    script.folder.write("data/in/map", "hills");
    let ran = script.ends("completed", "--record run.rec");
    ran.printed("a", &["\"hills\"", "()", "\"xxx\"", "[\"in\", \"out\"]"]);
    fs::remove_dir_all(script.folder.path("data")).unwrap();
    fs::remove_file(script.folder.path("script.wasm")).unwrap();
    replays(&script.folder, &ran);
    script.folder.write("data/in/map", "private");
    replays(&script.folder, &ran);
    assert!(!script.folder.path("data/out").exists());
}

/// Where each block of a file begins, and where the last ends.
pub fn bounds(file: &[u8]) -> Vec<usize> {
    let next = |&at: &usize| Some(at + 8 + u32::from_le_bytes(*file.get(at..)?.first_chunk()?) as usize);
    std::iter::successors(Some(11), next).collect()
}

#[test]
fn a_cut_file_warns_and_a_damaged_or_foreign_one_is_refused() {
    let script = gamblers("", "steps", 0);
    script.ends("completed", "--record run.rec");
    let whole = fs::read(script.folder.path("run.rec")).unwrap();
    let replay = |bytes: &[u8]| script.folder.write("bad.rec", bytes).wasmrti(["replay", "bad.rec"]).says("bad.rec");
    let changed = |at: usize, byte: u8| [&whole[..at], &[byte], &whole[at + 1..]].concat();
    let (bounds, end) = (bounds(&whole), whole.len());
    let last = bounds[bounds.len() - 2];
    for cut in [end - 1, last + 3, last, bounds[1]] {
        replay(&whole[..cut]).exits(0).says("warning: bad.rec is cut short").says("as far as the recording goes");
    }
    let cases = [
        (whole[..100].to_vec(), "cut short before the run begins"),
        (changed(end - 20, !whole[end - 20]), "fails its check"),
        (changed(last + 2, 0x7f), "fails its check"),
        (changed(500, !whole[500]), "block 1 fails its check"),
        ([&whole[..last], &whole[11..]].concat(), "fails its check"),
        (changed(8, 2), "it has format 2"),
        (changed(10, 9), "damaged"),
        (component("script"), "not a recording"),
        (Vec::new(), "not a recording"),
    ];
    cases.iter().for_each(|(bytes, text)| drop(replay(bytes).exits(2).says(text)));
    script.folder.wasmrti(["replay", "."]).exits(2);
    script.folder.wasmrti(["run", "--record", "no/such/folder.rec"]).exits(2).says("cannot write");
}

#[test]
fn a_recording_does_not_replace_an_input_of_its_run() {
    let script = Script::new("").federate("a", "", "");
    for (flags, input) in
        [("--record", "federation.toml"), ("--record", "./Test.xml"), ("--save-at 0 --save", "script.wasm")]
    {
        let before = fs::read(script.folder.path(input)).unwrap();
        script.folder.wasmrti(format!("run {flags} {input}").split(' ')).exits(2).says("is not a recording or a save");
        assert_eq!(fs::read(script.folder.path(input)).unwrap(), before);
    }
    script.folder.write("run.rec", "");
    (0..2).for_each(|_| drop(script.ends("completed", "--record run.rec")));
}

/// Its checksums are made to fit, so that the changes reach the decoder, the core and the view.
#[test]
fn no_change_to_the_steps_makes_a_reader_panic() {
    let script = gamblers("", ALL_HABITS, 0b0110);
    script.ends("completed", "--until 12 --record run.rec");
    let (path, whole) = (script.folder.path("bad.rec"), fs::read(script.folder.path("run.rec")).unwrap());
    let bounds = bounds(&whole);
    let steps: Vec<_> = bounds.windows(2).map(|it| zstd::decode_all(&whole[it[0] + 8..it[1]]).unwrap()).collect();
    // Block 0 has the inputs.
    let first = 1;
    let (mut random, mut refused) = (1u64, 0);
    let mut draw = |below: usize| {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (random >> 33) as usize % below
    };
    let rounds = 300;
    for _ in 0..rounds {
        let mut block = steps[first..].concat();
        let at = draw(block.len());
        block[at] = [0, 1, 2, 0x7f, 0xff, block[at].wrapping_add(1)][draw(6)];
        let (packed, mut crc) = (zstd::bulk::compress(&block, 1).unwrap(), flate2::Crc::new());
        crc.update(&[&(first as u64).to_le_bytes()[..], &packed].concat());
        let head = [(packed.len() as u32).to_le_bytes(), crc.sum().to_le_bytes()];
        fs::write(&path, [&whole[..bounds[first]], head.as_flattened(), &packed].concat()).unwrap();
        let Ok(recording) = Recording::open(&path) else { continue };
        let plan = recording.plan().clone();
        let (mut view, mut core) = (View::new(&plan), Some(Repeater::new(&plan)));
        for step in recording.map_while(Result::ok) {
            describe(&plan.model, &step);
            view.step(&step, &mut |_, _| {});
            refused += usize::from(core.take_if(|core| core.apply(&step) != Ok(Ok(()))).is_some());
        }
    }
    assert!(refused > rounds / 10, "only {refused} changes reached the core");
}

#[test]
fn after_a_kill_the_recording_reads_up_to_its_last_whole_block() {
    let steps = "publish Event; repeat 1000000000; send Event +1 random; tar +1";
    let script = Script::new("").federate("a", "lookahead = 1", steps);
    let mut run = command();
    run.current_dir(script.folder.path("")).args(["run", "--record", "run.rec"]).stdout(Stdio::piped());
    let mut child = run.spawn().unwrap();
    let has_steps = || Recording::open(&script.folder.path("run.rec")).is_ok_and(|steps| steps.count() > 100);
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.by_ref().step_by(500).any(|_| has_steps()));
    child.kill().and_then(|()| child.wait()).unwrap();
    script.folder.wasmrti(["replay", "run.rec"]).exits(0).says("[a] grant 5\n").says("is cut short");
}

/// Runs the binary with a limit on the size of files. A write past it fails, or else kills the process.
#[cfg(unix)]
pub fn with_file_limit(scratch: &Scratch, bytes: usize, kills: bool, args: &str) -> Ran {
    let trap = if kills { "ulimit -c 0" } else { "trap '' XFSZ" };
    let line = format!("{trap}; ulimit -f {}; exec \"$0\" {args}", bytes / 512);
    let mut shell = std::process::Command::new("sh");
    shell.current_dir(scratch.path("")).env("WASMRTI_CACHE", crate::support::cache());
    Ran::of(shell.args(["-c", &line, env!("CARGO_BIN_EXE_wasmrti")]))
}

#[cfg(unix)]
#[test]
fn a_full_disk_ends_the_recording_and_not_the_run() {
    let steps = "publish Event; publish Chat; repeat 600; send-bytes Chat 10000; send Event +1 random; tar +1";
    let script = Script::new("").federate("a", "lookahead = 1", steps);
    let digest = script.ends("completed", "--record run.rec").summary["digest"].clone();
    let whole = fs::read(script.folder.path("run.rec")).unwrap();
    let limit = bounds(&whole)[1].midpoint(whole.len());
    let ran = with_file_limit(&script.folder, limit, false, "run --record run.rec --json");
    assert_eq!(ran.exits(1).says("the recording stops early").json()["digest"], digest);
    script.folder.wasmrti(["replay", "run.rec"]).exits(0).says("[a] grant 5\n").says("is cut short");
}
