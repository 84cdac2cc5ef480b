//! A guest sees only what it is granted, and one that goes wrong fails alone.

use std::fs;

use crate::script::{Script, holds};

/// Runs a regulating federate that sends twice and then does `fault`, beside one that needs it out of the way.
#[track_caller]
fn fails_alone(keys: &str, fault: &str) -> String {
    let commands = format!("quiet; register; publish Event; tar 1; update 3 last; send Event 2 sent; {fault}");
    let script = Script::new("").federate("bad", &format!("lookahead = 1; {keys}"), &commands).federate(
        "good",
        "constrained = true",
        "watch; subscribe Event; tar 10",
    );
    fs::create_dir(script.folder.path("out")).unwrap();
    let ended = script.ends("failed", "");
    ended.printed("good", &["Event \"sent\" at 2", "update \"last\" at 3", "removed", "grant 10"]);
    assert_eq!(ended.federate("good")["status"], "finished");
    ended.error("bad").to_owned()
}

#[test]
fn a_guest_that_spins_passes_its_turn_limit() {
    holds(&fails_alone("limits.turn = '100 ms'", "spin"), &["`limits.turn` (100ms)", "backtrace:", "script::"]);
}

#[test]
fn a_guest_that_overflows_its_stack_is_told_where() {
    holds(&fails_alone("", "recurse"), &["stack", "script::faults::descend ("]);
}

#[test]
fn a_guest_that_eats_memory_passes_its_memory_limit() {
    holds(&fails_alone("limits.memory = '8 MiB'", "hog"), &["`limits.memory` is 8.0 MiB"]);
}

#[test]
fn a_guest_that_floods_passes_its_output_limit() {
    holds(&fails_alone("limits.output = '64 KiB'", "flood"), &["`limits.output` (64.0 KiB)"]);
}

#[test]
fn a_guest_that_sends_too_much_in_one_turn_passes_its_queue_limit() {
    let error = fails_alone("limits.queued = '1 MiB'", "publish Chat; repeat 100; send-bytes Chat 100000");
    holds(&error, &["limits.queued"]);
}

#[test]
fn a_guest_that_writes_too_much_passes_its_written_limit() {
    let keys = "limits.written = '1 MiB'; mounts = [{ host = 'out', guest = '/out', write = true }]";
    for fault in ["repeat 100; write /out/a 0 100000", "write /out/sparse 1000000000000 1"] {
        holds(&fails_alone(keys, fault), &["`limits.written` (1.0 MiB)"]);
    }
}

#[test]
fn a_panic_is_shown_with_its_message_and_backtrace() {
    holds(&fails_alone("", "panic"), &["the script says so", "backtrace:\n  script::faults::give_up"]);
}

#[test]
fn an_exit_status_other_than_zero_is_a_failure() {
    holds(&fails_alone("", "complain Traceback here; exit 3"), &["it exited with a failure status", "Traceback here"]);
    assert_eq!(Script::new("").federate("a", "", "exit 0; panic").completes().federate("a")["status"], "finished");
}

#[test]
fn bad_handles_and_spans_are_refused() {
    let commands = "publish Chat; send-handle 0; send-handle 4294967295; send-span Chat 2 3; \
        send-span Chat 4294967295 4294967295; send-bytes Chat 16777217; send-span Chat 1 3";
    let script = Script::new("").federate("a", "", commands).federate("b", "", "subscribe Chat; listen");
    let ended = script.completes();
    let (class, span) = ("refused InteractionClassNotDefined", "refused InvalidArgument: the span");
    ended.printed("a", &[class, class, span, span, "refused LimitExceeded"]).printed("b", &["Chat \"our\"", "ended"]);
}

#[test]
fn a_list_outside_the_guests_memory_fails_it() {
    let wat = r#"(module
        (import "wasi_snapshot_preview1" "random_get" (func $random (param i32 i32) (result i32)))
        (memory (export "memory") 1)
        (func (export "_start") (drop (call $random (i32.const -16) (i32.const 8)))))"#;
    let script = Script::new("").program("wild", "wild.wasm", "").federate("good", "", "print fine");
    script.folder.write("wild.wasm", wat::parse_str(wat).unwrap());
    holds(script.ends("failed", "").printed("good", &["fine"]).error("wild"), &["it trapped"]);
}

#[test]
fn a_guest_that_fails_before_main_holds_nobody_back() {
    for (start, keys, said) in [
        ("unreachable", "", "it trapped"),
        ("(loop br 0)", "start-at = 3; limits.turn = '50 ms'", "limits.turn"),
        ("(drop (table.grow (ref.null func) (i32.const 100000000)))", "", "limits.memory"),
    ] {
        let wat = format!(
            r#"(module (memory (export "memory") 1) (table 1 funcref)
            (func $start {start}) (start $start) (func (export "_start")))"#
        );
        let script = Script::new("").program("early", "early.wasm", &format!("lookahead = 1; {keys}"));
        script.folder.write("early.wasm", wat::parse_str(wat).unwrap());
        let ended = script.federate("good", "constrained = true", "tar 9").ends("failed", "");
        holds(ended.printed("good", &["grant 9"]).error("early"), &[said]);
    }
}

#[test]
fn on_failure_stop_ends_the_others() {
    let script =
        Script::new("on-failure = 'stop'").federate("bad", "", "panic").federate("other", "", "mumble half; listen");
    let ended = script.ends("failed", "");
    assert_eq!(
        (&ended.summary["reason"], &ended.federate("other")["status"]),
        (&"on-failure".into(), &"stopped".into())
    );
    ended.printed("other", &["half"]);
}

#[test]
fn nothing_of_the_host_shows_without_a_grant() {
    let commands = "environment; input; sockets; read federation.toml; list /; write file 0 1";
    let ended = Script::new("").federate("a", "count = 2; env = { SIDE = 'blue' }", commands).completes();
    let environment = ["SIDE=blue", "WASMRTI_NAME=a-1", "WASMRTI_INDEX=1", "WASMRTI_COUNT=2"];
    let sockets = ["Some(\"access-denied\")", "Some(\"access-denied\")", "Some(\"permanent-resolver-failure\")"];
    assert_eq!(ended.lines("a-1"), [&environment[..], &["0"], &sockets, &["denied"; 3]].concat());
}

#[test]
fn a_mount_shows_its_folder_alone_and_the_same_everywhere() {
    let mounts = "mounts = [{ host = 'in', guest = '/in' }, { host = 'out', guest = '/out', write = true }]";
    let commands = "list /in; read /in/b; modified /in/b; read /in/../Test.xml; read /in/link; write /in/new 0 1; \
        write /in/b 0 1; write /out/new 0 3; write /out/new 2 3; write /out/../new 0 1";
    let script = Script::new("").federate("a", mounts, commands);
    for name in ["in/z", "in/b", "in/m", "out/old"] {
        script.folder.write(name, name);
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(script.folder.path("Test.xml"), script.folder.path("in/link")).unwrap();
    let listing = if cfg!(unix) { r#"["b", "link", "m", "z"]"# } else { r#"["b", "m", "z"]"# };
    let no = "denied";
    assert_eq!(script.completes().lines("a"), [listing, "\"in/b\"", "1735689600", no, no, no, no, "()", "()", no]);
    assert_eq!(fs::read_to_string(script.folder.path("out/new")).unwrap(), "xxxxx");
    assert_eq!(fs::read_to_string(script.folder.path("in/b")).unwrap(), "in/b");
}

#[cfg(unix)]
#[test]
fn a_pipe_in_a_mount_is_not_opened() {
    let script = Script::new("").federate("a", "mounts = [{ host = '.', guest = '/' }]", "read /pipe");
    assert!(std::process::Command::new("mkfifo").arg(script.folder.path("pipe")).status().unwrap().success());
    script.completes().printed("a", &["denied"]);
}

#[test]
fn printed_text_cannot_drive_the_terminal() {
    let script = Script::new("").federate("a", "", "print \u{1b}[2J\r[b] forged\u{202e}; complain warned; mumble tail");
    let ran = script.folder.wasmrti(["run"]).exits(0);
    assert!(ran.stdout.starts_with("[a] \\u{1b}[2J\\r[b] forged\\u{202e}\n[a] tail\n"), "{}", ran.stdout);
    assert_eq!(ran.stderr, "[a] warned\n");
}

#[test]
fn allow_binds_the_guest() {
    let allow = "allow = { publish = ['Event'], subscribe = ['Event.*'], regulate = false }";
    let commands = "publish Secret; subscribe Chat; register; regulate 1; publish Event; subscribe Secret; listen";
    let script = Script::new("").federate("a", allow, commands).federate("b", "", "publish Secret; send Secret - hush");
    let no = "refused NotPermitted";
    script.completes().printed("a", &[no, no, no, no, "Secret \"hush\"", "ended"]);
}

#[test]
fn a_class_that_is_not_allowed_is_not_promoted_to_one_that_is() {
    let script = Script::new("").federate("a", "allow.subscribe = ['Event']", "subscribe Event; listen");
    let script = script.federate("b", "", "publish Secret; publish Event; send Secret - hush; send Event - open");
    script.completes().printed("a", &["Event \"open\"", "ended"]);
}

#[test]
fn object_limit_is_a_refusal_that_names_it() {
    let ended = Script::new("").federate("a", "limits.objects = 2", "repeat 3; register").completes();
    holds(ended.printed("a", &["refused LimitExceeded"]).lines("a")[0], &["limits.objects"]);
}
