//! The Python and JavaScript SDKs, through the probes that `cargo xtask guests` builds in guest-sdk/probes.

use std::fs;

use crate::support::{Ran, Scratch, repository};

const LANGUAGES: [&str; 2] = ["python", "js"];
const TIMED: &str = "lookahead = 1\nconstrained = true\n";

fn probe(language: &str, name: &str, args: &[&str], keys: &str) -> String {
    format!("[[federate]]\nname = {name:?}\nwasm = \"{language}.wasm\"\nargs = {args:?}\n{keys}\n")
}

fn federation(keys: &str, federates: &[String]) -> Scratch {
    let scratch = Scratch::new();
    for file in ["Market.xml", "python.wasm", "js.wasm"] {
        let copied = fs::copy(repository("guest-sdk/probes").join(file), scratch.path(file));
        copied.unwrap_or_else(|error| panic!("{file}: {error}; run `cargo xtask guests`"));
    }
    scratch.write("federation.toml", format!("[federation]\nfom = [\"Market.xml\"]\n{keys}\n{}", federates.concat()));
    scratch
}

fn run(keys: &str, federates: &[String]) -> Ran {
    federation(keys, federates).wasmrti(["run", ".", "--json"])
}

fn printed<'a>(ran: &'a Ran, federate: &str) -> Vec<&'a str> {
    ran.stderr.lines().filter_map(|line| line.strip_prefix(&format!("[{federate}] "))).collect()
}

fn statuses(ran: &Ran) -> Vec<String> {
    let summary = ran.json();
    summary["federates"].as_array().unwrap().iter().map(|one| one["status"].as_str().unwrap().to_owned()).collect()
}

/// The number of the first line of a probe's source that holds `text`.
fn line_of(file: &str, text: &str) -> usize {
    let source = fs::read_to_string(repository("guest-sdk/probes").join(file)).unwrap();
    1 + source.lines().position(|line| line.contains(text)).unwrap()
}

#[test]
fn arguments_environment_random_numbers_and_clocks_are_repeatable() {
    for language in LANGUAGES {
        let both = ["a", "b"].map(|name| probe(language, name, &["program", "x y", "é"], "env = { SIDE = \"blue\" }"));
        let [first, again, other] = ["seed = 1", "seed = 1", "seed = 2"].map(|seed| run(seed, &both).exits(0));
        let lines = printed(&first, "a");
        assert_eq!([lines[0], lines[3]], ["args x y|é, side blue, name a", "library 1/2"]);
        assert!(lines[2].starts_with("slept 3600 s"), "{lines:?}");
        assert_eq!(lines, printed(&again, "a"));
        for different in [printed(&other, "a")[1], printed(&first, "b")[1]] {
            let same = different.split(' ').filter(|word| lines[1].contains(word));
            assert_eq!(same.collect::<Vec<_>>(), ["random"]);
        }
    }
}

#[test]
fn an_uncaught_exception_fails_its_federate_alone_and_shows_where() {
    let federates = [
        probe("python", "python", &["crash"], TIMED),
        probe("js", "js", &["crash"], TIMED),
        probe("js", "rejection", &["rejection"], ""),
        probe("js", "timer", &["timer"], ""),
        probe("python", "bystander", &["bidder"], TIMED),
    ];
    let ran = run("until = 10", &federates).exits(1);
    assert_eq!(statuses(&ran), ["failed", "failed", "failed", "failed", "finished"]);

    let python = printed(&ran, "python");
    let place = format!("  File \"main.py\", line {}, in step", line_of("python/main.py", "has crashed"));
    assert_eq!(python[0], "Traceback (most recent call last):");
    let end = [&place, "    raise ValueError(\"the probe has crashed\")", "ValueError: the probe has crashed"];
    assert!(python.ends_with(&end), "{python:#?}");

    for (federate, words) in
        [("js", "the probe has crashed"), ("timer", "the probe has crashed"), ("rejection", "nobody awaits this")]
    {
        let js = printed(&ran, federate);
        assert_eq!(js[0], format!("Error: {words}"));
        assert!(js[1].contains(&format!("main.ts:{}:", line_of("js/main.ts", words))), "{js:#?}");
    }
}

#[test]
fn a_refusal_is_an_exception_and_an_exit_status_counts() {
    for language in LANGUAGES {
        let roles = [("refused", &["refused"][..]), ("zero", &["exit", "0"]), ("three", &["exit", "3"])];
        let ran = run("", &roles.map(|(name, args)| probe(language, name, args, ""))).exits(1);
        assert_eq!(statuses(&ran), ["failed", "finished", "failed"]);
        let caught = ["caught NameNotFound", "caught InvalidLogicalTime", "caught TypeError"];
        assert_eq!(printed(&ran, "refused")[..3], caught);
        ran.says("InteractionClassNotPublished: ");
    }
}

#[test]
fn typed_values_regions_ownership_and_synchronization_cross_the_languages() {
    let digests = [["python", "js"], ["js", "python"]].map(|[seller, buyer]| {
        let ran = run("", &[probe(seller, "seller", &["seller"], ""), probe(buyer, "buyer", &["buyer"], "")]).exits(0);
        assert_eq!(printed(&ran, "seller"), ["released Stock"]);
        assert_eq!(
            printed(&ran, "buyer"),
            [
                "discovered near, a Stall of seller",
                "fresh: 1.5 kg of 2 from Zoë 🍐",
                "acquired Stock of near",
                "removed near"
            ]
        );
        ran.json()["digest"].clone()
    });
    assert_eq!(digests[0], digests[1]);
}

#[test]
fn the_standard_save_and_restore_need_no_code() {
    for language in LANGUAGES {
        let ran = run("until = 5", &[probe(language, "saver", &["saver"], TIMED)]).exits(0);
        let expected = [0, 1, 2, 3, 4, 2, 3, 4, 5].map(|time| format!("step {} at {time}", time + 1));
        assert_eq!(printed(&ran, "saver"), expected);
    }
}

fn bidders(keys: &str) -> Vec<String> {
    LANGUAGES.map(|language| probe(language, language, &["bidder"], &format!("{TIMED}count = 2\n{keys}"))).into()
}

fn totals(ran: &Ran) -> Vec<Vec<&str>> {
    ["python-0", "python-1", "js-0", "js-1"].map(|name| printed(ran, name)).into()
}

#[test]
fn a_rollback_leaves_no_trace() {
    let [conservative, optimistic] = ["", "optimistic = true"].map(|keys| run("until = 100", &bidders(keys)).exits(0));
    let summary = optimistic.json();
    assert_eq!(summary["digest"], conservative.json()["digest"]);
    assert_eq!(totals(&optimistic), totals(&conservative));
    for pair in summary["federates"].as_array().unwrap().chunks(2) {
        assert!(pair.iter().any(|federate| federate["rollbacks"] != 0), "{summary}");
    }
}

#[test]
fn a_save_goes_on_in_another_process() {
    let scratch = federation("until = 100", &bidders(""));
    let run = |args: &[&str]| scratch.wasmrti(["run", ".", "--json"].iter().chain(args)).exits(0);
    let unbroken = run(&[]);
    run(&["--save-at", "50", "--save", "half.save"]);
    let restored = run(&["--restore", "half.save"]);
    assert_eq!(restored.json()["digest"], unbroken.json()["digest"]);
    assert_eq!(totals(&restored), totals(&unbroken));
}

#[test]
fn a_javascript_federate_does_not_keep_what_it_sends() {
    run("", &[probe("js", "chatter", &["chatter"], "limits = { memory = \"160 MiB\" }")]).exits(0);
}
