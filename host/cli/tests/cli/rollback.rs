//! Optimistic federates give the conservative run. test-federates/src/bin/gambler.rs explains their habits.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use wasmrti_core::Call;
use wasmrti_runtime::journal::{Sink, Step};
use wasmrti_runtime::{Cache, Compiled, Event, Options, Outcome, Overrides, Plan, Run, Summary};

use crate::script::{Script, component, holds};
use crate::support::cache;

pub const ALL_HABITS: &str = "steps objects retracts commits mumbles trusts";

/// Four gamblers, `g0` to `g3`. `optimistic` has a bit for each.
pub fn gamblers(head: &str, habits: &str, optimistic: u8) -> Script {
    let script = Script::new(&format!("time = 'integer64'\nuntil = 40\n{head}"));
    script.folder.write("gambler.wasm", component("gambler"));
    [1, 0, 2, 1].into_iter().enumerate().fold(script, |script, (index, lookahead)| {
        let (args, optimistic) = (habits.split(' ').collect::<Vec<_>>(), optimistic >> index & 1 == 1);
        let keys = format!("args = {args:?}; lookahead = {lookahead}; constrained = true; optimistic = {optimistic}");
        script.program(
            &format!("g{index}"),
            "gambler.wasm",
            &format!("{keys}; env.PLACE = '{index}'; env.PLACES = '4'"),
        )
    })
}

/// Counts how often a federate had to wait for its guesses to be confirmed.
struct Waits(u64);

impl Sink for Waits {
    fn step(&mut self, step: &Step) {
        self.0 += u64::from(matches!(step, Step::Call(made) if made.0 == Call::AwaitConfirmation));
    }
}

struct Played {
    summary: Summary,
    lines: BTreeMap<String, Vec<String>>,
    waits: u64,
}

/// Compiles once, and then plays any seed.
fn player(script: &Script) -> impl Fn(u64) -> Played + use<> {
    let plan = Plan::open(&script.folder.path("federation.toml"), &Overrides::default()).unwrap();
    let compiled = Compiled::new(&plan, &Cache::at(cache())).unwrap();
    move |seed| {
        let options = Options { threads: NonZeroUsize::new(1 + usize::from(seed % 10 == 0)), ..Options::default() };
        let run = Run::with_compiled(plan.with_seed(seed), compiled.clone(), &options).unwrap();
        let (mut lines, mut waits) = (BTreeMap::<_, Vec<_>>::new(), Waits(0));
        let summary = run.run(&mut [&mut waits], &mut |event| {
            if let Event::Line { federate, text, .. } = event {
                lines.entry(federate.to_owned()).or_default().push(text.to_owned());
            }
        });
        Played { summary: summary.unwrap(), lines, waits: waits.0 }
    }
}

/// Plays each seed with nobody, everybody and some optimistic. Returns how many waits there were.
#[track_caller]
fn agrees(build: impl Fn(u8) -> Script, seeds: u64, outcome: Outcome) -> u64 {
    let [plain, all, some @ ..] = [0, 0b1111, 0b0101, 0b1110, 0b0011].map(|optimistic| player(&build(optimistic)));
    let (mut rollbacks, mut cascades, mut waits) = (0, 0, 0);
    for seed in 0..seeds {
        let wanted = plain(seed);
        assert_eq!(wanted.summary.outcome, outcome, "seed {seed}: {:?}", wanted.summary);
        for played in [all(seed), some[seed as usize % some.len()](seed)] {
            for (federate, lines) in &wanted.lines {
                let (mut wanted, mut seen) = (lines.clone(), played.lines[federate].clone());
                // It is not constrained, so it has no order to keep.
                if federate == "observer" {
                    wanted.sort();
                    seen.sort();
                }
                let parts = (0..wanted.len().max(seen.len())).find(|&line| wanted.get(line) != seen.get(line));
                let shown =
                    |lines: &[String], at: usize| lines[at.saturating_sub(3)..].iter().take(6).cloned().collect();
                let shown: Option<[Vec<_>; 2]> = parts.map(|at| [shown(&wanted, at), shown(&seen, at)]);
                assert!(shown.is_none(), "seed {seed}, {federate}: {shown:#?}\n{}", played.summary);
            }
            let facts = |summary: &Summary| {
                let each = summary.federates.iter().map(|it| (it.status, it.time, it.sent, it.received, it.grants));
                let digest = (!wanted.lines.contains_key("observer")).then(|| summary.digest.clone());
                (summary.outcome, digest, summary.messages, each.collect::<Vec<_>>())
            };
            assert_eq!(facts(&played.summary), facts(&wanted.summary), "seed {seed}");
            rollbacks += played.summary.federates.iter().map(|it| it.rollbacks).sum::<u64>();
            cascades += played.summary.federates.iter().map(|it| it.cascades).sum::<u64>();
            waits += played.waits;
        }
    }
    println!("{seeds} seeds: {rollbacks} rollbacks, {cascades} cascades, {waits} waits");
    assert!(cascades > 0 && rollbacks > cascades, "{rollbacks} rollbacks, {cascades} cascades");
    waits
}

#[test]
fn all_habits_together_give_the_conservative_run_for_200_seeds() {
    agrees(|optimistic| gamblers("", ALL_HABITS, optimistic), 200, Outcome::Completed);
}

#[test]
fn events_text_random_bytes_and_clocks_are_undone() {
    assert_eq!(agrees(|optimistic| gamblers("", "steps mumbles", optimistic), 12, Outcome::Completed), 0);
}

#[test]
fn instances_are_undone() {
    agrees(|optimistic| gamblers("", "objects", optimistic), 12, Outcome::Completed);
}

#[test]
fn a_call_that_cannot_be_undone_waits() {
    for habit in ["retracts", "commits"] {
        assert!(agrees(|optimistic| gamblers("", habit, optimistic), 12, Outcome::Completed) > 0, "{habit}");
    }
}

#[test]
fn a_trap_or_a_return_on_a_wrong_guess_is_undone() {
    assert!(agrees(|optimistic| gamblers("", "trusts", optimistic), 12, Outcome::Completed) > 0);
}

#[test]
fn a_trap_on_a_right_guess_stands() {
    agrees(|optimistic| gamblers("", "breaks trusts", optimistic), 12, Outcome::Failed);
}

#[test]
fn a_slow_network_changes_nothing() {
    let network = "[network]\nlatency = '5 ms'\njitter = '4 ms'";
    agrees(|optimistic| gamblers(network, ALL_HABITS, optimistic), 12, Outcome::Completed);
}

#[test]
fn an_unconstrained_observer_gets_only_what_is_committed() {
    let listen = "subscribe Event; subscribe Chat; watch; listen";
    agrees(|bits| gamblers("", "chats objects", bits).federate("observer", "", listen), 12, Outcome::Completed);
}

#[test]
fn a_federate_without_a_state_is_told_what_it_lacks() {
    let script = Script::new("").federate("plain", "constrained = true; optimistic = true", "nmr 5");
    holds(script.ends("failed", "").error("plain"), &["`optimistic = true`", "give and take its state"]);
}
