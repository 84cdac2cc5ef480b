//! `wasmrti test`, `[[expect]]` and `[[inject]]`.

use std::fs;

use crate::script::{Script, holds};
use crate::support::{Ran, repository, wasmrti};

/// Each table's keys are separated by semicolons.
fn with_tables(script: Script, kind: &str, tables: &[&str]) -> Script {
    let mut manifest = fs::read_to_string(script.folder.path("federation.toml")).unwrap();
    manifest.extend(tables.iter().map(|keys| format!("[[{kind}]]\n{}\n", keys.replace(';', "\n"))));
    script.folder.write("federation.toml", manifest);
    script
}

fn scene(expectations: &[&str]) -> Script {
    let talk = "publish Event; publish Secret; register; send Event 2 one; send Secret 4 two; send Event 9 gone; \
                retract; update 3 near; update 6 far; tar 7; send Event 1 late; print all said; tar 10";
    let script = Script::new("")
        .federate("talker", "lookahead = 1", talk)
        .federate("hearer", "constrained = true; count = 2", "subscribe Event; watch; tar 10")
        .federate("deaf", "", "");
    with_tables(script, "expect", expectations)
}

/// What follows each `ok` or `FAIL`.
fn verdicts(ran: &Ran) -> Vec<(bool, String)> {
    let mut verdicts: Vec<(bool, String)> = Vec::new();
    for line in ran.stdout.lines() {
        match (line.strip_prefix("  ok  "), line.strip_prefix("  FAIL  "), verdicts.last_mut()) {
            (Some(name), ..) | (_, Some(name), _) => verdicts.push((line.starts_with("  ok"), name.trim().into())),
            (.., Some((_, text))) if line.starts_with("    ") => *text += line,
            _ => {}
        }
    }
    verdicts
}

/// Each expectation passes, or fails and shows the text beside it.
#[track_caller]
fn judges(build: impl Fn(&[&str]) -> Script, cases: &[(&str, Option<&str>)]) {
    let script = build(&cases.iter().map(|case| case.0).collect::<Vec<_>>());
    let ran = script.folder.wasmrti(["test"]).exits(1);
    let verdicts = verdicts(&ran);
    for ((keys, shown), (passed, text)) in cases.iter().zip(&verdicts[verdicts.len() - cases.len()..]) {
        assert!(*passed || !text.contains("at 9: {"), "a retracted message is shown: {text}");
        assert!(*passed == shown.is_none() && text.contains(shown.unwrap_or("")), "{keys}: {text}\n{}", ran.stdout);
    }
}

#[test]
fn each_kind_of_expectation_passes_and_fails() {
    let digest = scene(&[]).completes().summary["digest"].as_str().unwrap().to_owned();
    let (right, wrong) = (format!("digest = '{digest}'"), format!("digest = '{:032}'", 0));
    let (one, two) = ("{ interaction = 'Event', where.Text = 'one' }", "{ interaction = 'Event', where.Text = 'two' }");
    let order = |who: &str, first: &str, then: &str| format!("federate = '{who}'; first = {first}; then = {then}");
    let near = "{ attribute = 'Thing.Place', equals = 'near' }";
    judges(
        scene,
        &[
            ("federate = 'talker'; prints = '^all s.id$'", None),
            ("federate = 'talker'; prints = 'nothing said'", Some("[talker] all said")),
            ("federate = 'deaf'; prints = 'all said'", Some("nothing of the kind")),
            ("prints = 'all said'; by = 7", None),
            ("prints = 'all said'; by = 6", Some("never seen")),
            ("federate = 'hearer'; prints = 'grant 10'; count = 2", None),
            ("federate = 'hearer-1'; prints = 'grant 10'; count = 2", Some("seen once")),
            ("interaction = 'Event'; count = 2", None),
            ("interaction = 'Event'; count = { min = 3 }", Some("seen 2 times")),
            ("interaction = 'Event'; count = { max = 1 }", Some("seen 2 times")),
            ("interaction = 'Event'; where.Text = 'gone'; count = 0", None),
            ("interaction = 'Event'; where.Text = 'two'; by = 4; from = 'talker'", None),
            ("interaction = 'Event'; where.Text = 'two'; by = 3", Some("from talker at 4")),
            ("interaction = 'Event'; where.Text = 'three'", Some("\"one\"")),
            ("interaction = 'Event'; from = 'deaf'", Some("nothing of the kind")),
            ("interaction = 'Event'; federate = 'hearer-0'; count = 2", None),
            ("interaction = 'Event'; federate = 'deaf'", Some("nothing of the kind")),
            ("attribute = 'Thing.Place'; at = 5; equals = 'near'", None),
            ("attribute = 'Thing.Place'; at = 6; equals = 'near'", Some("has \"far\", from its update at 6")),
            ("attribute = 'Thing.Place'; at = 2; equals = 'near'", Some("no such update")),
            ("attribute = 'Thing.Place'; federate = 'hearer'; equals = 'far'", None),
            ("attribute = 'Thing.Place'; object = 'other'; equals = 'far'", Some("no such update")),
            (&order("hearer", one, near), None),
            (&order("hearer", near, one), Some("hearer-0 received the second before the first")),
            (&order("hearer", one, two), None),
            (&order("hearer", one, "{ interaction = 'Chat' }"), Some("hearer-0 never received the second")),
            (&order("deaf", one, near), Some("deaf received neither")),
            ("refused = 'InvalidLogicalTime'; federate = 'talker'; call = 'sendInteraction'", None),
            ("refused = 'InvalidLogicalTime'; call = 'retract'", Some("talker's sendInteraction at 7")),
            ("refused = 'NotPermitted'", Some("below the bound")),
            ("federate = 'talker'; fails = '.'", Some("it did not fail")),
            ("outcome = 'completed'", None),
            ("outcome = 'stalled'", Some("the outcome is completed")),
            (&right, None),
            (&wrong, Some(&digest)),
        ],
    );
}

#[test]
fn a_failure_passes_only_if_it_is_expected() {
    let broken = |tables: &[&str]| with_tables(Script::new("").federate("a", "", "panic"), "expect", tables);
    broken(&[]).folder.wasmrti(["test"]).exits(1).says("FAIL  the run completes").says("the script says so");
    broken(&["federate = 'a'; fails = 'script says'"]).folder.wasmrti(["test"]).exits(0).says("2 passed, 0 failed");
    judges(broken, &[("federate = 'a'; fails = 'memory'", Some("failed in another way"))]);
    scene(&[]).folder.wasmrti(["test"]).exits(0).says("1 passed, 0 failed");
    let stuck = Script::new("").federate("a", "lookahead = 1", "listen").federate("b", "constrained = true", "tar 5");
    stuck.folder.wasmrti(["test"]).exits(1).says("it stalled");
}

#[test]
fn a_mistake_is_an_error_before_the_run() {
    let cases = [
        ("expect", "federate = 'talkr'; prints = 'x'; count = 0", "did you mean \"talker\""),
        ("expect", "interaction = 'Evnt'; count = 0", "Evnt"),
        ("expect", "interaction = 'Event'; from = 'nobody'; count = 0", "no federate \"nobody\""),
        ("expect", "interaction = 'Event'; where.Txt = 'x'; count = 0", "no parameter \"Txt\""),
        ("expect", "interaction = 'Event'; where.Text = 1.5; count = 0", "no data type"),
        ("expect", "attribute = 'Thin.Place'; equals = 'x'", "Thin"),
        ("expect", "attribute = 'Thing.Plac'; equals = 'x'", "no attribute \"Plac\""),
        ("expect", "attribute = 'Thing.Place'", "needs `equals`"),
        ("expect", "federate = 'deaf'; first.interaction = 'Event'; then.interaction = 'Nope'", "Nope"),
        ("expect", "refused = 'InvalidTime'", "no exception"),
        ("expect", "prints = '('", "no regular expression"),
        ("expect", "prints = 'x'; digest = 'y'", "does not go with"),
        ("expect", "prints = 'x'; count = { min = 0 }", "every run would pass"),
        ("expect", "federate = 'talker'", "checks nothing"),
        ("expect", "print = 'x'", "prints"),
        ("inject", "at = 1; interaction = 'Evnt'", "Evnt"),
        ("inject", "at = -1; interaction = 'Event'", "at"),
        ("inject", "at = 1; interaction = 'Event'; values.Txt = 'x'", "no parameter \"Txt\""),
        ("inject", "at = 1; object = 'rock'; values.Place = 'x'", "give the `class`"),
    ];
    for (kind, keys, text) in cases {
        let ran = with_tables(scene(&[]), kind, &[keys]).folder.wasmrti(["test"]).exits(2).says(text);
        holds(&ran.stderr, &["federation.toml"]);
        assert_eq!(ran.stdout, "", "{keys}");
    }
    with_tables(scene(&[]), "expect", &[cases[0].1]).folder.wasmrti(["check"]).exits(2).says("talkr");
}

pub fn injected() -> Script {
    let script = Script::new("").federate(
        "alone",
        "constrained = true",
        "subscribe Event; subscribe Chat; watch; repeat 4; tar +2",
    );
    let messages = [
        "at = 5; object = 'rock'; class = 'Thing'; values.Place = 'here'",
        "at = 0; interaction = 'Event'; values.Text = 'first'",
        "at = 3; interaction = 'Chat'; values.Text = [104, 105]",
        "at = 7.5; object = 'rock'; values.Place = 'there'",
    ];
    with_tables(script, "inject", &messages)
}

#[test]
fn injected_messages_arrive_at_their_times() {
    let lines = ["Event \"first\" at 0", "grant 2", "Chat \"hi\"", "grant 4", "update \"here\" at 5", "grant 6"];
    injected().completes().printed("alone", &[&lines[..], &["update \"there\" at 7.5", "grant 8"]].concat());
}

#[test]
fn values_are_encoded_and_decoded_by_the_fom() {
    let fom = fs::read_to_string(repository("test-federates/Test.xml")).unwrap();
    let types = "<dataTypes><fixedRecordDataTypes><fixedRecordData><name>Spot</name><encoding>HLAfixedRecord</encoding>
        <field><name>Name</name><dataType>HLAASCIIstring</dataType></field>
        <field><name>Depth</name><dataType>HLAfloat64Time</dataType></field>
        </fixedRecordData></fixedRecordDataTypes></dataTypes></objectModel>";
    let fom = fom.replace("</objectModel>", types).replace("Place</name>", "Place</name><dataType>Spot</dataType>");
    let build = |expectations: &[&str]| {
        let script = Script::new("").federate("alone", "constrained = true", "watch; tar 9");
        script.folder.write("Test.xml", &fom);
        let update = "at = 1; object = 'rock'; class = 'Thing'; values.Place = { Name = 'reef', Depth = 2 }";
        with_tables(with_tables(script, "inject", &[update]), "expect", expectations)
    };
    judges(
        build,
        &[
            (r#"prints = 'update ".0.0.0.u.4.reef@(.0){7}"'"#, None),
            ("attribute = 'Thing.Place'; object = 'rock'; from = 'inject'; equals.Name = 'reef'", None),
            ("attribute = 'Thing.Place'; equals.Depth = 2.25; tolerance = 0.25", None),
            ("attribute = 'Thing.Place'; equals.Depth = 2.25; tolerance = 0.2", Some("\"Depth\":2.0")),
        ],
    );
    build(&["attribute = 'Thing.Place'; equals.Dept = 2"]).folder.wasmrti(["test"]).exits(2).says("did you mean Depth");
    build(&["attribute = 'Thing.Place'; equals.Depth = 'x'"]).folder.wasmrti(["test"]).exits(2);
}

#[test]
fn a_guests_text_stays_text_in_junit_and_on_the_terminal() {
    let script = Script::new("").federate("a", "", "print </failure><b x=\"'&\">]]>\u{1b}[2J\u{1}\u{ffff}");
    let script = with_tables(script, "expect", &["name = '<i>\"named\"'; prints = 'other'", "prints = 'failure'"]);
    let ran = script.folder.wasmrti(["test", "--junit", "out.xml"]).exits(1);
    let xml = fs::read_to_string(script.folder.path("out.xml")).unwrap();
    assert!(!(ran.stdout + &xml).contains(|c: char| c.is_control() && c != '\n'));
    let document = roxmltree::Document::parse(&xml).unwrap();
    let elements: Vec<_> = document.descendants().filter(|node| node.is_element()).collect();
    let names: Vec<_> = elements.iter().map(|node| node.tag_name().name()).collect();
    assert_eq!(names, ["testsuites", "testsuite", "testcase", "testcase", "failure", "testcase"]);
    assert_eq!([elements[1].attribute("tests"), elements[1].attribute("failures")], [Some("3"), Some("1")]);
    assert_eq!(elements[3].attribute("name"), Some("<i>\"named\""));
    holds(elements[4].text().unwrap(), &["</failure><b x=\"'&\">]]>"]);
}

/// samples.rs has the rest.
#[test]
fn the_other_samples_meet_their_expectations() {
    for sample in ["chat", "mixed", "polyglot", "phold/optimistic.toml"] {
        let ran = wasmrti(["test", &format!("sample-federates/{sample}")]).exits(0);
        assert!(verdicts(&ran).len() > 1, "{sample} expects nothing");
    }
}

#[test]
fn a_failing_seed_comes_with_the_command_that_repeats_it() {
    let coin = Script::new("").federate("a", "", "random");
    let coin = with_tables(coin, "expect", &["prints = '^[0-7]'"]);
    let ran = coin.folder.wasmrti(["test", "--seeds", "12", "--seed", "5"]).exits(1).says(" of 12 seeds fail");
    for seed in 5..17 {
        let command = format!("test ./federation.toml --seed {seed}");
        let listed = ran.stdout.contains(&format!("repeat: wasmrti {command}\n"));
        coin.folder.wasmrti(command.split(' ')).exits(listed.into());
    }
}

#[test]
fn a_folder_is_searched_for_manifests() {
    let script = Script::new("");
    script.folder.wasmrti(["test"]).exits(2).says("there is no federation.toml");
    for name in ["a", "deep/b", "target/c"] {
        let manifest = format!("[[federate]]\nname = 'f'\nwasm = {:?}", script.folder.path("script.wasm"));
        script.folder.write(&format!("{name}/federation.toml"), manifest);
    }
    script.folder.wasmrti(["test"]).exits(0).says("2 passed, 0 failed");
}
