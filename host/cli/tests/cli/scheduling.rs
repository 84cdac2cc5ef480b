//! Time management, clocks and the end of a run, through real components.

use crate::script::{Script, holds};

const REFUSED: &str = "refused InvalidLogicalTime";

/// What a lone regulating federate with this lookahead prints, in both time types.
#[track_caller]
fn alone(lookahead: u32, commands: &str, expected: &[&str]) {
    for time in ["float64", "integer64"] {
        let script = Script::new(&format!("time = '{time}'"));
        let keys = format!("lookahead = {lookahead}; constrained = true");
        script.federate("a", &keys, &format!("publish Event; {commands}")).completes().printed("a", expected);
    }
}

#[test]
fn a_stamp_below_time_plus_lookahead_is_refused_with_the_numbers() {
    let said = "refused InvalidLogicalTime: time 11 is below the bound 12 (logical time 10 + lookahead 2)";
    alone(2, "tar 10; send Event 11; send Event 12", &["grant 10", said]);
}

#[test]
fn a_pending_request_moves_the_bound_at_once() {
    alone(2, "ask 10; send Event 11; send Event 12; granted", &[REFUSED, "grant 10"]);
}

#[test]
fn zero_lookahead_allows_the_present_only_after_an_available_request() {
    alone(0, "tara 5; send Event 5; nmra 6; send Event 6", &["grant 5", "grant 6"]);
    alone(0, "tar 5; send Event 5; nmr 6; send Event 6; send Event 7", &["grant 5", REFUSED, "grant 6", REFUSED]);
}

#[test]
fn lookahead_grows_at_once_and_shrinks_only_as_time_advances() {
    alone(1, "lookahead 5; send Event 4; send Event 5", &[REFUSED]);
    let commands = "lookahead 1; send Event 9; tar 4; lookahead; send Event 9; send Event 10; tar 20; lookahead";
    alone(10, commands, &[REFUSED, "grant 4", "lookahead 6", REFUSED, "grant 20", "lookahead 1"]);
    alone(1, "lookahead -1", &["refused InvalidLookahead"]);
}

#[test]
fn requests_go_forward_and_one_at_a_time() {
    let expected = ["grant 5", "refused LogicalTimeAlreadyPassed", "refused InTimeAdvancingState", "grant 6"];
    alone(1, "tar 5; tar 4; ask 6; ask 7; granted", &expected);
}

#[test]
fn a_message_can_be_retracted_only_above_the_bound() {
    alone(1, "send Event 5; tar 4; retract", &["grant 4", "refused MessageCanNoLongerBeRetracted"]);
    let script = Script::new("")
        .federate("a", "lookahead = 1", "publish Event; send Event 4 kept; send Event 5 gone; tar 2; retract")
        .federate("b", "constrained = true", "subscribe Event; tar 9");
    script.completes().printed("b", &["Event \"kept\" at 4", "grant 9"]);
}

#[test]
fn min_lookahead_binds_both_ways_of_setting_one() {
    let script = Script::new("").federate("a", "allow.min-lookahead = 2", "regulate 1; regulate 2; lookahead 1.5");
    script.completes().printed("a", &["refused NotPermitted", "grant 0", "refused NotPermitted"]);
}

#[test]
fn messages_come_in_stamp_order_only_between_regulating_and_constrained() {
    let sends = "publish Event; send Event 3 c; send Event 2 b";
    let script = Script::new("")
        .federate("regulating", "lookahead = 1", sends)
        .federate("free", "", "publish Event; sleep 1; send Event 0 a")
        .federate("constrained", "constrained = true", "subscribe Event; sleep 5; nmr 9; nmr 9; nmr 9")
        .federate("loose", "", "subscribe Event; listen 2");
    let ended = script.completes();
    let (a, b, c) = ("Event \"a\" at 0 in Receive", "Event \"b\" at 2 in Timestamp", "Event \"c\" at 3 in Timestamp");
    ended.printed("constrained", &[a, b, "grant 2", c, "grant 3", "grant 9"]);
    ended.printed("loose", &["Event \"c\" at 3 in Receive", "Event \"b\" at 2 in Receive"]);
}

#[test]
fn order_overrides_the_fom() {
    for (key, case) in [("priority", "Priority"), ("causal", "Causal"), ("causal-total", "CausalTotal")]
        .into_iter()
        .chain([("receive", "Receive"), ("timestamp", "Timestamp")])
    {
        let script = Script::new(&format!("[order]\nChat = '{key}'\nThing.Place = '{key}'"))
            .federate("a", "lookahead = 1", "register; publish Chat; send Chat 2 x; update 2 y; sleep 10")
            .federate("b", "constrained = true", "watch; subscribe Chat; tar 2");
        let ended = script.completes();
        let lines = ended.lines("b");
        for expected in [format!("Chat \"x\" at 2 in {case} order"), format!("update \"y\" at 2 in {case} order")] {
            assert!(lines.contains(&&*expected), "{expected}: {lines:?}");
        }
    }
}

#[test]
fn a_request_past_until_gets_the_messages_up_to_it_and_then_the_end() {
    let script = Script::new("until = 100")
        .federate("a", "lookahead = 1", "publish Event; send Event 5 in; send Event 6 out; repeat 1000; tar +2")
        .federate("b", "constrained = true", "subscribe Event; tar 50");
    let ended = script.ends("completed", "--until 5");
    ended.printed("a", &["grant 2", "grant 4", "ended"]).printed("b", &["Event \"in\" at 5", "ended"]);
}

#[test]
fn a_late_joiner_starts_at_its_time_and_misses_nothing_after() {
    let script = Script::new("until = 7")
        .federate("a", "lookahead = 1; constrained = true", "publish Event; repeat 9; send Event +1; tar +1")
        .federate("late", "start-at = 5; constrained = true", "time; subscribe Event; tar 7")
        .federate("never", "start-at = 8", "print started");
    let ended = script.completes();
    ended.printed("late", &["time 5", "Event \"\" at 6", "Event \"\" at 7", "grant 7"]).printed("never", &[]);
    assert_eq!(ended.federate("never")["status"], "stopped");
}

#[test]
fn a_stall_ends_the_run_and_says_who_waits_for_whom() {
    for (poll, reason) in [("", "stall"), ("poll 10", "polling")] {
        let script = Script::new("").federate("waiter", "constrained = true", &format!("{poll}; tar 5")).federate(
            "idler",
            "lookahead = 2",
            &format!("{poll}; listen"),
        );
        let ended = script.ends("stalled", "");
        assert_eq!(
            (&ended.summary["reason"], &ended.federate("waiter")["status"]),
            (&reason.into(), &"stopped".into())
        );
        holds(ended.summary["stall"].as_str().unwrap(), &["waiter waits", "idler may still send at 2"]);
    }
}

#[test]
fn a_point_that_is_never_achieved_is_a_stall() {
    let script = Script::new("").federate("a", "", "point go; announced; achieve go").federate("b", "", "listen");
    script.folder.wasmrti(["run"]).exits(1).says("which b has not achieved").says("stalled after");
}

#[test]
fn one_who_sleeps_long_is_waited_for_while_others_poll() {
    let script = Script::new("").federate("poller", "constrained = true", "poll 1; tar 5").federate(
        "sleeper",
        "lookahead = 1",
        "sleep 250000; tar 9",
    );
    script.completes().printed("poller", &["grant 5"]);
}

#[test]
fn a_guest_that_ignores_the_end_is_stopped() {
    let ended = Script::new("").federate("deaf", "", "ignore-the-end").completes();
    assert_eq!(ended.federate("deaf")["status"], "stopped");
    holds(&ended.stderr, &["note: deaf was stopped"]);
}

#[test]
fn the_timeout_ends_a_run_in_the_middle_of_a_turn() {
    let script = Script::new("timeout = '1 s'").federate("a", "constrained = true", "tar 5");
    let ended = script.federate("b", "lookahead = 1", "spin").ends("stalled", "");
    assert_eq!(ended.summary["reason"], "timeout");
    holds(ended.summary["stall"].as_str().unwrap(), &["a waits", "b was in the middle of a turn"]);
}

#[test]
fn clocks_are_simulated_and_jump_when_all_wait() {
    let commands = "date; sleep 86400000; date; work 3; clock; poll 2000; evoke; clock; nan";
    let ended = Script::new("").federate("a", "", commands).completes();
    assert_eq!(ended.lines("a"), ["1735689600", "1735776000", "86400003 ms", "86402003 ms", "7ff8000000000000"]);
}

#[test]
fn a_timer_fires_while_others_are_busy() {
    let script = Script::new("until = 5000").federate("busy", "lookahead = 1", "repeat 9999; tar +1");
    let ended = script.federate("sleeper", "", "sleep 2; print woke").completes();
    let at = |line| ended.stderr.find(line).unwrap();
    assert!(at("[busy] grant 10\n") < at("[sleeper] woke") && at("[sleeper] woke") < at("[busy] grant 4000\n"));
}

#[test]
fn a_run_depends_on_the_seed_and_not_on_the_threads() {
    let commands = "publish Event; subscribe Event; repeat 30; random; clock; send Event +1 random; tar +1";
    let script = Script::new("").federate("f", "count = 9; lookahead = 1; constrained = true", commands);
    let run = |flags| {
        let ended = script.ends("completed", flags);
        assert_ne!(ended.lines("f-0")[0], ended.lines("f-1")[0]);
        (ended.summary["digest"].clone(), ended.stderr)
    };
    let (first, reseeded) = (run("--threads 1"), run("--seed 2"));
    assert!(first == run("--threads 2") && first == run("--threads 7") && first == run("--seed 0"));
    assert!(first.0 != reseeded.0 && first.1 != reseeded.1);
}

#[test]
fn a_sender_waits_for_a_slow_receiver_and_nothing_is_lost() {
    let script = Script::new("")
        .federate(
            "sender",
            "limits.queued = '1 MiB'",
            "publish Chat; poll 1; repeat 8; send-bytes Chat 400000; evoke; clock",
        )
        .federate("receiver", "", "subscribe Chat; quiet; sleep 5000; listen");
    let ended = script.completes();
    let waited: Vec<bool> = ended.lines("sender").iter().map(|line| line.len() == "5000 ms".len()).collect();
    assert_eq!(waited, [false, false, true, true, true, true, true, true], "{:?}", ended.lines("sender"));
    assert_eq!(ended.federate("receiver")["received"], 8);
}

#[test]
fn the_network_model_delays_and_loses_by_link() {
    let network =
        "[network]\nlatency = '20 ms'\nloss = 0.5\n[[network.link]]\nfrom = 'a'\nto = 'far'\nlatency = '3 s'\nloss = 0";
    let listen = "subscribe Chat; subscribe Rumour; quiet; listen 1; clock; listen";
    let script = Script::new(network)
        .federate("a", "", "publish Chat; publish Rumour; send Chat -; repeat 200; send Rumour -")
        .federate("near", "", listen)
        .federate("far", "count = 2", listen);
    let ended = script.completes();
    ended.printed("near", &["20 ms"]).printed("far-1", &["3000 ms"]);
    assert_eq!(ended.federate("far-0")["received"], 201);
    assert!((70..130).contains(&ended.federate("near")["received"].as_u64().unwrap()));
}
