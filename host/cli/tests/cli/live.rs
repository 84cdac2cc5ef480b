//! Paced runs, and steering a run. These check what can never come early, and never how quick anything is.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

use wasmrti_runtime::{Activity, Control, Event, Options, Outcome, Overrides, Plan, Progress, Reason, Run, Summary};

use crate::script::{Ended, Script, holds};
use crate::support::{cache, command};

const TIMED: &str = "lookahead = 1; constrained = true";

fn milliseconds(line: &str) -> u64 {
    line.trim_end_matches(" ms").parse().unwrap()
}

#[test]
fn no_grant_comes_before_its_moment_and_the_digest_is_the_same() {
    let commands = "quiet; publish Event; subscribe Event; repeat 20; send Event +1 random; tar +1; clock";
    for time in ["float64", "integer64"] {
        let script = Script::new(&format!("time = '{time}'")).federate("f", &format!("count = 3; {TIMED}"), commands);
        let (free, paced) = (script.completes(), script.ends("completed", "--pace 100"));
        assert_eq!(paced.summary["digest"], free.summary["digest"]);
        assert_eq!((&paced.summary["pacing"]["grants"], &free.summary["pacing"]), (&60.into(), &().into()));
        for (step, line) in (1..).zip(paced.lines("f-2")) {
            assert!(milliseconds(line) >= step * 10, "grant {step} came at {line}");
        }
    }
}

#[test]
fn overruns_are_counted_and_reported() {
    let ended = Script::new("pace = 100").federate("slow", TIMED, "quiet; repeat 5; tar +1; work 30").completes();
    assert_eq!((&ended.federate("slow")["overruns"], &ended.summary["pacing"]["overruns"]), (&4.into(), &4.into()));
    assert!(ended.summary["pacing"]["max_late_ms"].as_f64().unwrap() >= 80.0);
    holds(&ended.stderr, &["note: slow has overrun"]);
}

/// The two exchange their messages although the third never ends its turn, and what that sent before arrives.
#[test]
fn a_slow_federate_delays_no_one() {
    let script = Script::new("pace = 1\non-failure = 'stop'")
        .federate("slow", "", "publish Rumour; sleep 1; send Rumour - before; work 50; send Rumour - during; spin")
        .federate("a", "", "publish Chat; subscribe Rumour; listen 2; repeat 20; send Chat - ping; sleep 1")
        .federate("b", "", "subscribe Chat; quiet; listen 20; exit 1");
    let ended = script.ends("failed", "");
    ended.printed("a", &["Rumour \"before\"", "Rumour \"during\""]);
    assert_eq!((&ended.federate("b")["received"], &ended.federate("slow")["status"]), (&20.into(), &"stopped".into()));
}

#[test]
fn the_turn_limit_holds_in_a_live_run() {
    let script = Script::new("pace = 1000").federate("bad", "lookahead = 1; limits.turn = '50 ms'", "tar 1; spin");
    let ended = script.federate("good", TIMED, "tar 5").ends("failed", "");
    holds(ended.printed("good", &["grant 5"]).error("bad"), &["limits.turn"]);
}

#[test]
fn a_wallclock_federate_holds_others_only_to_the_scaled_wallclock() {
    let script = Script::new("pace = 100\nuntil = 30")
        .federate(
            "dis",
            "clock = 'wall'; lookahead = 2",
            "quiet; publish Event; poll 20; repeat 999; time; send Event +2; evoke",
        )
        .federate("stepper", TIMED, "subscribe Event; repeat 999; tar +1");
    let ended = script.completes();
    assert_eq!(ended.printed("dis", &[]).federate("stepper")["time"], 30.0);
    let stamp =
        |line: &&str| Some(line.strip_prefix("Event \"\" at ")?.strip_suffix(" in Timestamp order")?.parse().unwrap());
    let stamps: Vec<f64> = ended.lines("stepper").iter().filter_map(stamp).collect();
    assert!(!stamps.is_empty() && stamps.is_sorted_by(|a, b| a < b), "{stamps:?}");
}

#[test]
fn a_paced_run_of_late_joiners_alone_starts() {
    let ended = Script::new("pace = 100").federate("late", "start-at = 5", "time; clock").completes();
    assert!(milliseconds(ended.printed("late", &["time 5", ""]).lines("late")[1]) >= 50);
}

#[test]
fn a_live_run_stalls_at_once_too() {
    let script = Script::new("pace = 1000").federate("a", TIMED, "tar 5").federate("b", TIMED, "listen");
    holds(script.ends("stalled", "").summary["stall"].as_str().unwrap(), &["a waits", "b may still send"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_run_with_a_summary() {
    let script = Script::new("").federate("a", "", "print started; sleep 1; spin");
    let mut command = command();
    command.args(["run", "--json"]).arg(script.folder.path("")).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "[a] started");
    let interrupt = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    let ended = Ended::new(child.wait_with_output().unwrap().into(), "failed");
    assert_eq!((&ended.summary["reason"], &ended.federate("a")["status"]), (&"interrupted".into(), &"stopped".into()));
}

/// Runs in this process while `steer` works the control.
fn steered(script: &Script, steer: impl FnOnce(&Control)) -> Summary {
    struct StopOnPanic(Control);
    impl Drop for StopOnPanic {
        fn drop(&mut self) {
            if std::thread::panicking() {
                self.0.stop();
            }
        }
    }
    let plan = Plan::open(&script.folder.path(""), &Overrides::default()).unwrap();
    let run = Run::new(plan, &Options { cache: wasmrti_runtime::Cache::at(cache()), ..Options::default() }).unwrap();
    let control = StopOnPanic(run.control());
    std::thread::scope(|scope| {
        let running = scope.spawn(|| run.run(&mut [], &mut |_: Event<'_>| {}).unwrap());
        let control = control;
        steer(&control.0);
        running.join().unwrap()
    })
}

fn progress_when(control: &Control, reached: impl Fn(&Progress) -> bool) -> Progress {
    let start = Instant::now();
    loop {
        let progress = control.progress();
        if reached(&progress) {
            return progress;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "{progress:?}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn time(progress: &Progress) -> f64 {
    progress.time.map_or(0.0, |time| time.as_f64())
}

#[test]
fn a_run_can_be_paused_paced_and_stopped() {
    let script = Script::new("").federate("f", &format!("count = 2; {TIMED}"), "quiet; repeat 1000000000; tar +1");
    let summary = steered(&script, |control| {
        progress_when(control, |progress| time(progress) > 10.0);
        control.pause();
        let paused = progress_when(control, |progress| progress.paused);
        control.set_pace(Some(200.0));
        std::thread::sleep(Duration::from_millis(300));
        assert_eq!(progress_when(control, |progress| progress.pace.is_some()).federates, paused.federates);

        let resumed = Instant::now();
        control.resume();
        progress_when(control, |progress| time(progress) >= time(&paused) + 21.0);
        assert!(resumed.elapsed() >= Duration::from_millis(100));
        control.stop();
    });
    assert_eq!((summary.outcome, summary.reason), (Outcome::Failed, Some(Reason::Interrupted)));
}

#[test]
fn a_change_of_rate_takes_effect_on_one_who_already_waits() {
    let script = Script::new("pace = 0.001").federate("ahead", "constrained = true", "tar 50").federate(
        "behind",
        "lookahead = 1",
        "tar 20; tar 100",
    );
    let summary = steered(&script, |control| {
        let waiting =
            |progress: &Progress| progress.federates.iter().filter(|it| it.status == Activity::Waiting).count();
        let ahead = &progress_when(control, |progress| waiting(progress) == 2).federates[0];
        assert_eq!((ahead.requested.unwrap().as_f64(), ahead.held_by.as_deref()), (50.0, Some("behind")));
        control.set_pace(Some(1e4));
    });
    assert_eq!(summary.outcome, Outcome::Completed);
}
