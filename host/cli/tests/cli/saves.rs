//! `run --save-at T --save FILE`, and `--restore FILE`.

use std::fs;

use crate::recording::{POLYGLOT, SAMPLES, bounds, names, results, run_sample};
use crate::rollback::{ALL_HABITS, gamblers};
use crate::script::{Ended, Script, component};
use crate::support::Scratch;

/// Neither saving nor restoring changes the results, and a restored run prints only what was left to print.
#[track_caller]
fn restores(run: impl Fn(&[&str]) -> Ended, at: &str) -> Ended {
    let (whole, saving) = (run(&[]), run(&["--save-at", at, "--save", "run.save"]));
    let restored = run(&["--restore", "run.save"]);
    assert_eq!([results(&saving), results(&restored)], [results(&whole), results(&whole)], "at {at}");
    for name in names(&whole) {
        assert_eq!(saving.lines(name), whole.lines(name));
        assert!(whole.lines(name).ends_with(&restored.lines(name)), "{name} at {at}: {:#?}", restored.lines(name));
    }
    restored
}

#[track_caller]
fn sample_restores((sample, at): (&str, &str)) {
    let scratch = Scratch::new();
    restores(|flags| run_sample(&scratch, sample, flags), at);
}

#[track_caller]
fn script_restores(script: &Script, at: &str) -> Ended {
    restores(|flags| script.ends("completed", &flags.join(" ")), at)
}

#[test]
fn every_sample_ends_as_the_unbroken_run_does() {
    SAMPLES.iter().copied().for_each(sample_restores);
}

#[test]
fn polyglot_does_too() {
    sample_restores(POLYGLOT);
}

#[test]
fn conservative_and_optimistic_federates_are_restored_at_any_time() {
    for (optimistic, at) in [(0, "0"), (0, "17"), (0, "39"), (0b1111, "9"), (0b1111, "23"), (0b0110, "31")] {
        script_restores(&gamblers("", "steps objects retracts commits trusts", optimistic), at);
    }
}

#[test]
fn sleepers_late_joiners_injections_and_the_finished_are_restored() {
    let script = Script::new("until = 12")
        .federate("done", "", "print early")
        .federate("sleeper", "lookahead = 1", "publish Event; repeat 9; sleep 7; clock; send Event +1 random; tar +1")
        .federate("poller", "constrained = true", "subscribe Event; poll 2; repeat 12; tar +1; clock; random")
        .federate("late", "start-at = 8; constrained = true", "subscribe Event; time; tar 12");
    let restored = script_restores(&script, "4");
    assert_eq!((restored.lines("done").len(), restored.lines("late")[0]), (0, "time 8"));
    script_restores(&crate::expectations::injected(), "4");
}

#[test]
fn a_federate_that_gives_its_state_is_restored_from_it() {
    let script = gamblers("", "tells", 0);
    let taken = |flags: &str| {
        let ended = script.ends("completed", flags);
        names(&ended).iter().filter(|name| ended.lines(name).last() == Some(&"states taken: 1")).count()
    };
    assert_eq!(taken("--save-at 20 --save run.save"), 0);
    assert_eq!(taken("--restore run.save"), 4);

    let manifest = fs::read_to_string(script.folder.path("federation.toml")).unwrap();
    script.folder.write("federation.toml", manifest + "mounts = [{ host = '.', guest = '/out', write = true }]");
    taken("--save-at 20 --save run.save");
    assert_eq!(taken("--restore run.save"), 3, "one that writes files must write them all again");
}

#[test]
fn a_restored_run_can_be_saved_and_recorded_in_its_turn() {
    let script = gamblers("", ALL_HABITS, 0b0001);
    let whole = script.ends("completed", "--seed 5 --save-at 10 --save run.save");
    script.ends("completed", "--restore run.save --save-at 30 --save run.save --record run.rec");
    assert_eq!(results(&script.ends("completed", "--restore run.save")), results(&whole));
    let replayed = Ended::new(script.folder.wasmrti(["replay", "run.rec", "--json"]), "completed");
    assert_eq!(results(&replayed), results(&whole));
}

#[test]
fn another_federation_or_a_damaged_save_is_refused() {
    let script = gamblers("", "steps", 0);
    script.ends("completed", "--save-at 20 --save run.save --record run.rec");
    let read = |name: &str| fs::read(script.folder.path(name)).unwrap();
    let edited = |name: &str, from: &str, to: &str| String::from_utf8(read(name)).unwrap().replace(from, to).into();
    let save = read("run.save");
    let cases: [(_, Vec<u8>, _); 7] = [
        ("Test.xml", edited("Test.xml", "Rumour", "Gossip"), "the FOM module Test.xml differs"),
        ("gambler.wasm", component("script"), "the component of g0, ./gambler.wasm, differs"),
        ("federation.toml", edited("federation.toml", "steps", "chats"), "`args` of g0 differs"),
        ("federation.toml", edited("federation.toml", "\"g2\"", "\"h2\""), "the federate g2 where this has h2"),
        ("run.save", save[..*bounds(&save).iter().nth_back(1).unwrap()].to_vec(), "cut short"),
        ("run.save", [&save[..30], &[!save[30]], &save[31..]].concat(), "fails its check"),
        ("run.save", read("run.rec"), "a recording, not a save"),
    ];
    for (name, content, text) in cases {
        let before = read(name);
        script.folder.write(name, content).wasmrti(["run", "--restore", "run.save"]).exits(2).says(text);
        script.folder.write(name, before);
    }
    script.folder.wasmrti(["run", "--restore", "run.save", "--seed", "9"]).exits(2).says("`seed` differs");
    script.folder.wasmrti(["run", "--save-at", "41", "--save", "run.save"]).exits(2).says("past `until`");
    assert_eq!(read("run.save"), save);
}

#[test]
fn a_time_that_is_never_reached_saves_nothing() {
    let script = Script::new("").federate("a", "lookahead = 1", "tar 3");
    script.folder.wasmrti(["run", "--save-at", "5", "--save", "run.save"]).exits(1).says("nothing was saved");
    assert!(!script.folder.path("run.save").exists());
}

/// The states are most of this save, so the limit is met while it is written and not before.
#[cfg(unix)]
#[test]
fn a_kill_or_a_full_disk_during_a_save_leaves_the_earlier_one_whole() {
    let script = gamblers("", "hoards", 0);
    script.ends("completed", "--save-at 1 --save run.save");
    let save = fs::read(script.folder.path("run.save")).unwrap();
    let leftovers = || {
        let names = fs::read_dir(script.folder.path("")).unwrap().map(|entry| entry.unwrap().file_name());
        names.filter(|name| name.to_string_lossy().starts_with(".wasmrti-save")).count()
    };
    for kills in [false, true] {
        let ran =
            crate::recording::with_file_limit(&script.folder, save.len() / 2, kills, "run --save-at 1 --save run.save");
        assert_eq!(ran.code, (!kills).then_some(1), "{}", ran.stderr);
        assert_eq!(leftovers(), usize::from(kills));
        assert_eq!(fs::read(script.folder.path("run.save")).unwrap(), save);
    }
    script.ends("completed", "--restore run.save");
}
