//! Manifests and programs, good and bad, and the compile cache.

use std::fs;

use crate::script::{Ended, Script, component, holds};
use crate::support::{Ran, Scratch, command, repository, wasmrti};

/// Both commands refuse the folder's manifest, and nothing runs.
#[track_caller]
fn refused(script: &Script, parts: &[&str]) {
    for command in ["check", "run"] {
        let ran = script.folder.wasmrti([command]).exits(2);
        assert_eq!(ran.stdout, "");
        holds(&ran.stderr, parts);
    }
}

#[test]
fn a_mistake_in_a_federate_is_named_with_its_line() {
    for (keys, said) in [
        ("lookahed = 1", "did you mean `lookahead`?"),
        ("lookahead = -1", "`lookahead` is -1"),
        ("lookahead = nan", "`lookahead` is NaN"),
        ("lookahead = 0.5", "this federation's time is integer64"),
        ("lookahead = 1; allow.regulate = false", "`allow.regulate` forbids"),
        ("lookahead = 1; allow.min-lookahead = 2", "below `allow.min-lookahead` 2"),
        ("start-at = inf", "finite"),
        ("count = 0", "at least 1"),
        ("count = 65536", "the limit is 65535"),
        ("limits = { memory = 'lots' }", "a size such as"),
        ("limits = { memory = '64 KiB' }", "`limits.memory` is 64.0 KiB"),
        ("limits = { turn = 30 }", "with its unit"),
        ("allow = { publish = ['Evnt'] }", "did you mean \"Event\"?"),
        ("mounts = [{ host = 'absent', guest = '/x' }]", "cannot mount the folder ./absent: it does not exist"),
        ("env = { WASMRTI_NAME = 'b' }", "the host sets it"),
        ("optimistic = true", "constrained = true"),
    ] {
        refused(&Script::new("time = 'integer64'").federate("a", keys, "print ran"), &["federation.toml:8: ", said]);
    }
}

#[test]
fn a_mistake_elsewhere_is_named_with_its_line() {
    for (head, line, said) in [
        ("until = -1", 3, "`until` is -1"),
        ("pace = 0", 3, "above 0"),
        ("on-failure = 'stpo'", 3, "did you mean `stop`?"),
        ("mim = 'absent.xml'", 3, "absent.xml: it does not exist"),
        ("[order]\nChta = 'causal'", 4, "did you mean \"Chat\"?"),
        ("[order]\n'Thing.Plase' = 'causal'", 4, "did you mean \"Place\"?"),
        ("[network]\nloss = 5", 4, "from 0 to 1"),
        ("[[network.link]]\nfrom = 'a'\nto = 'b'", 5, "there is no federate \"b\""),
    ] {
        refused(&Script::new(head).federate("a", "", "print ran"), &[&format!("federation.toml:{line}: "), said]);
    }
    let twice = Script::new("").federate("a", "count = 2", "").federate("a-1", "", "");
    refused(&twice, &["federation.toml:10: the name \"a-1\" is used twice"]);
}

#[test]
fn a_bad_flag_or_path_is_named() {
    let script = Script::new("").federate("a", "", "");
    for (args, said) in [
        ("--until soon", "--until: `soon` is not a number"),
        ("--until -1", "--until: `until` is -1"),
        ("--pace NaN", "--pace: `pace` is NaN"),
        ("--threads 0", "--threads"),
        ("--fom absent.xml", "absent.xml: it does not exist"),
        ("absent.toml", "absent.toml: cannot read the manifest"),
        ("script.wasm Test.xml", "each FOM module takes its own --fom"),
    ] {
        script.folder.wasmrti(["run"].into_iter().chain(args.split(' '))).exits(2).says(said);
    }
    Scratch::new().write("federation.toml", "").wasmrti(["run"]).exits(2).says("the manifest has no federate");
}

#[test]
fn a_malformed_fom_is_named_with_its_line() {
    let script = Script::new("").federate("a", "", "");
    script.folder.write("Test.xml", "<objectModel>\n<objects>\n</objectModel>");
    refused(&script, &["Test.xml:3: "]);
}

#[test]
fn a_program_that_cannot_run_is_refused_with_its_cure() {
    let wat = |text: &str| wat::parse_str(text).unwrap();
    let importing = |name: &str| wat(&format!(r#"(component (import "{name}" (instance (export "f" (func)))))"#));
    let whole = component("script");
    let cases = [
        (vec![], &["not a WebAssembly file", "it is empty"][..]),
        (b"\x7fELF\x02\x01\x01\0".into(), &["a native program"]),
        (whole[..whole.len() / 2].into(), &["not valid WebAssembly", "cut short"]),
        (wat("(component)"), &["does not export `wasi:cli/run`"]),
        (wat("(module)"), &["no `_start`"]),
        (wat(r#"(module (import "env" "sin" (func)) (func (export "_start")))"#), &["`sin` from `env`", "undefined"]),
        (wat(r#"(module (func (export "_start")))"#), &["cannot make a component"]),
        (importing("wasi:http/types@0.2.3"), &["`wasi:http/types@0.2.3`", "has no network"]),
        (importing("wasmrti:hla/time-management@2.0.0"), &["time-management@2.0.0", "provides version 1.0.0"]),
        (importing("wasmrti:hla/time-management@1.0.0"), &["`f`", "a changed copy of the WIT"]),
        (importing("acme:radar/sweep"), &["`acme:radar/sweep`", "compose"]),
    ];
    let script = Script::new("").program("a", "bad.wasm", "source = 'bad'");
    refused(&script, &["federation.toml:6: cannot read ./bad.wasm", "wasmrti build"]);
    for (bytes, parts) in cases {
        script.folder.write("bad.wasm", bytes);
        refused(&script, &[&["bad.wasm: "], parts].concat());
    }
    fs::File::create(script.folder.path("bad.wasm")).unwrap().set_len((256 << 20) + 1).unwrap();
    refused(&script, &["larger than the limit of 256.0 MiB"]);
}

fn preview_1_greeter(greeting: &str) -> Vec<u8> {
    let wat = format!(
        r#"(module
        (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
        (memory (export "memory") 1)
        (data (i32.const 0) "\10\00\00\00\03\00\00\00")
        (data (i32.const 16) "{greeting}\n")
        (func (export "_start") (drop (call $write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 8)))))"#
    );
    wat::parse_str(wat).unwrap()
}

#[test]
fn preview_1_modules_run_with_no_manifest() {
    let folder = Scratch::new();
    folder.write("one.wasm", preview_1_greeter("hi")).write("two.wasm", preview_1_greeter("ho"));
    let ended = Ended::new(folder.wasmrti(["run", "--json", "one.wasm", "two.wasm", "one.wasm"]), "completed");
    assert_eq!(ended.stderr, "[one-0] hi\n[two] ho\n[one-1] hi\n");
}

#[test]
fn check_runs_nothing() {
    let ran = Script::new("").federate("a", "count = 3", "print ran; spin").folder.wasmrti(["check"]).exits(0);
    assert_eq!(ran.stdout, "./federation.toml is ready to run: 3 federates, 1 FOM module\n");
}

#[test]
fn the_committed_schema_is_current() {
    let committed = fs::read_to_string(repository("docs/federation.schema.json")).unwrap().replace('\r', "");
    let generated = wasmrti(["check", "--schema"]).exits(0).stdout;
    assert!(committed == generated, "run `wasmrti check --schema > docs/federation.schema.json`");
}

#[test]
fn the_cache_is_used_and_survives_damage() {
    let folder = Scratch::new();
    let run = |cache: &str, greeting: &str| {
        folder.write("a.wasm", preview_1_greeter(greeting));
        let mut command = command();
        command.current_dir(folder.path("")).env("WASMRTI_CACHE", cache).args(["run", "a.wasm"]);
        Ran::of(&mut command).exits(0).says(&format!("[a] {greeting}"));
    };
    let entries =
        || fs::read_dir(folder.path("cache/components")).unwrap().map(|it| it.unwrap().path()).collect::<Vec<_>>();
    run("off", "hi");
    assert!(!folder.path("off").exists());
    run("cache", "hi");
    let entry = entries().pop().unwrap();
    let whole = fs::read(&entry).unwrap();

    // An entry is replaced, never written, so a second link to it tells whether it was compiled again.
    fs::hard_link(&entry, folder.path("link")).unwrap();
    run("cache", "hi");
    fs::write(folder.path("link"), &whole[..whole.len() / 2]).unwrap();
    assert_eq!(fs::read(&entry).unwrap().len(), whole.len() / 2);
    run("cache", "hi");
    assert_eq!(fs::read(&entry).unwrap(), whole);

    let mut changed = whole.clone();
    let greeting = changed.windows(3).position(|bytes| bytes == b"hi\n").unwrap();
    changed[greeting] = b'X';
    fs::write(&entry, changed).unwrap();
    run("cache", "hi");
    run("cache", "ho");
    assert_eq!(entries().len(), 2);
    run("a.wasm", "hi");
}
