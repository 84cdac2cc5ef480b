//! Files of format 1 keep opening. A fixture that is missing is made, to be committed; one that is released never changes.

use std::path::{Path, PathBuf};

use serde_json::Value;
use wasmrti_runtime::recording::Recording;

use crate::rollback::{ALL_HABITS, gamblers};
use crate::script::Ended;
use crate::support::{Scratch, repository};

const DIGEST: &str = "890e2183eca029ecdb91abbcd8ac5edd";

fn fixture(name: &str, make: impl FnOnce(&Path)) -> PathBuf {
    let path = repository("host/cli/tests/fixtures").join(name);
    if !path.exists() {
        make(&path);
        panic!("{} was missing, and has been made", path.display());
    }
    path
}

/// Two of the four are optimistic.
fn run_gamblers(flags: &[&str], path: &Path) {
    let head = "[network]\nlatency = '1 ms'\n[[inject]]\nat = 3\ninteraction = 'Event'\nvalues.Text = 'for 0 free'";
    let args = [&["run", "--until", "20"], flags, &[path.to_str().unwrap()]].concat();
    gamblers(head, ALL_HABITS, 0b0110).folder.wasmrti(args).exits(0);
}

#[test]
fn a_recording_replays() {
    let path = fixture("gamblers-1.rec", |path| run_gamblers(&["--record"], path));
    let replayed = Ended::new(Scratch::new().wasmrti(["replay", "--json", path.to_str().unwrap()]), "completed");
    assert_eq!([&replayed.summary["digest"], &replayed.summary["warning"]], [&Value::from(DIGEST), &Value::Null]);
}

#[test]
fn a_save_is_restored() {
    let path = fixture("gamblers-1.save", |path| run_gamblers(&["--save-at", "9", "--save"], path));
    let (save, scratch) = (Recording::open_save(&path).unwrap(), Scratch::new());
    scratch.write("federation.toml", &save.plan().source.text);
    scratch.write("gambler.wasm", &*save.plan().programs[0].bytes);
    scratch.write("Test.xml", save.plan().model.modules()[0].text());
    let restored = Ended::new(scratch.wasmrti(["run", "--json", "--restore", path.to_str().unwrap()]), "completed");
    assert_eq!(restored.summary["digest"], DIGEST);
}
