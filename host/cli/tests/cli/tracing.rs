//! `trace`, `diff` and `report`. The report's page is tested in browser-tests/.

use serde_json::{Value, json};

use crate::script::Script;
use crate::support::{Ran, Scratch, repository, wasmrti};

const TIMED: &str = "lookahead = 1; constrained = true";

/// `a` sends `text` at time 2, a subclass at 3 and an update at 4, and has one call refused.
fn recorded(head: &str, text: &str) -> Script {
    let sends = format!("send Event 2 {text}; send Secret 3 hush; register; update 4 here; send Event 0.5");
    let script = Script::new(head)
        .federate("a", TIMED, &format!("publish Event; publish Secret; {sends}; tar 5"))
        .federate("b", &format!("{TIMED}; count = 2"), "subscribe Event; watch; tar 5");
    script.completes_with_recording();
    script
}

trait Recorded {
    fn completes_with_recording(&self);
    fn ran(&self, words: &str) -> Ran;
    fn trace(&self, flags: &str) -> Vec<Value>;
    fn report(&self) -> Value;
}

impl Recorded for Script {
    fn completes_with_recording(&self) {
        self.ends("completed", "--record r");
    }

    fn ran(&self, words: &str) -> Ran {
        self.folder.wasmrti(words.split_whitespace())
    }

    fn trace(&self, flags: &str) -> Vec<Value> {
        self.ran(&format!("trace r {flags}")).exits(0).stdout.lines().map(|line| line.parse().unwrap()).collect()
    }

    fn report(&self) -> Value {
        self.ran("report r -o r.html").exits(0);
        data_of(&std::fs::read_to_string(self.folder.path("r.html")).unwrap())
    }
}

fn data_of(page: &str) -> Value {
    page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0.parse().unwrap()
}

fn column(events: &[Value], key: &str) -> Value {
    events.iter().map(|event| event[key].clone()).collect()
}

#[test]
fn a_trace_has_names_and_values_and_can_be_filtered() {
    let script = recorded("", "hello");
    let received = script.trace("--federate b-1 --event received");
    assert_eq!(column(&received, "class"), json!(["Event", "Event", "Thing"]));
    assert_eq!(column(&received, "values"), json!([{ "Text": "hello" }, { "Text": "hush" }, { "Place": "here" }]));
    assert_eq!(column(&received, "stamp"), json!([2.0, 3.0, 4.0]));
    assert_eq!((&received[0]["sender"], &received[0]["order"]), (&json!("a"), &json!("timestamp")));
    assert_eq!(column(&script.trace("--event sent"), "sequence"), column(&received, "sequence"));
    assert_eq!(received[2]["object"], script.trace("--event registered")[0]["object"]);

    assert_eq!(column(&script.trace("--class Event --federate a"), "class"), json!(["Event", "Event.Secret"]));
    assert_eq!(
        column(&script.trace("--federate b --class Event --from 2.5 --to 3"), "federate"),
        json!(["b-0", "b-1"])
    );
    assert_eq!(column(&script.trace("--event refused"), "exception"), json!(["InvalidLogicalTime"]));
    assert_eq!(column(&script.trace("--event granted"), "time"), json!([5.0, 5.0, 5.0]));
    script.ran("trace r --class Evnt").exits(2).says("Event");
    script.ran("trace r --federate nobody").exits(2).says("no federate called");
    script.ran("trace r --csv --class Event --class Chat").exits(2).says("one class");
}

#[test]
fn a_guests_text_stays_text_in_json_csv_and_the_page() {
    for text in ["=1+1", "@SUM(A1)", "+x", "-x", "a,\"b\",=1", "</script><!--", "a\u{202e}b"] {
        let script = recorded("", text);
        assert_eq!(script.trace("--event sent")[0]["values"]["Text"], text);
        assert!(!script.ran("trace r").stdout.contains('\u{202e}'));

        let table = script.ran("trace r --csv --class Event").exits(0).stdout;
        let quoted = text.replace('"', "\"\"").replace('\u{202e}', "\\u{202e}");
        let guard = if text.starts_with(['=', '@', '+', '-']) { "'" } else { "" };
        assert!(table.lines().nth(1).unwrap().ends_with(&format!(",\"{guard}{quoted}\"")), "{table}");
        assert_eq!(table.lines().count(), 3);
        assert_eq!(script.report()["messages"]["kept"].as_array().unwrap().len(), 3);
    }
}

#[test]
fn a_record_has_a_column_and_a_plot_for_each_field() {
    let folder = Scratch::new();
    let (recording, page) = (folder.path("r").display().to_string(), folder.path("r.html").display().to_string());
    let convoy = repository("sample-federates/convoy").display().to_string();
    wasmrti(["run", &convoy, "--until", "20", "--record", &recording, "--report", &page]).exits(0);
    let table =
        folder.wasmrti(["trace", "r", "--csv", "--class", "GroundVehicle", "--federate", "tank-0"]).exits(0).stdout;
    let rows: Vec<Vec<_>> = table.lines().map(|row| row.split(',').collect()).collect();
    let x = rows[0].iter().position(|name| name.ends_with(".WorldLocation.X\"")).expect(&table);
    let in_table: Vec<f64> = rows[1..].iter().filter_map(|row| row[x].parse().ok()).collect();
    assert!(in_table.len() >= 20);

    let data = data_of(&std::fs::read_to_string(page).unwrap());
    let field = data["tracks"]["fields"]
        .as_array()
        .unwrap()
        .iter()
        .find(|field| field[0].as_str().unwrap().ends_with(".WorldLocation.X"));
    let track = field.unwrap()[1].as_array().unwrap().iter().find(|track| track["object"] == "tank-0").unwrap();
    assert_eq!(
        track["points"].as_array().unwrap().iter().map(|point| point[2].as_f64().unwrap()).collect::<Vec<_>>(),
        in_table
    );
}

#[test]
fn diff_shows_where_two_runs_first_part() {
    let (base, other) = (recorded("", "hello"), recorded("seed = 2", "hullo"));
    let against = |other: &Script, flag: &[&str]| {
        base.folder.wasmrti([&["diff", "r", other.folder.path("r").to_str().unwrap()], flag].concat())
    };
    against(&recorded("pace = 1000", "hello"), &[]).exits(0).says("the runs are the same").says("manifests differ");
    against(&other, &[])
        .exits(1)
        .says("values.Text is \"hello\" in A and \"hullo\" in B")
        .says("the seed is 0 in A and 2 in B");
    let parting = against(&other, &["--json"]).exits(1).json()["parting"].clone();
    assert_eq!((&parting["federate"], &parting["b"]["event"]), (&json!("a"), &json!("sent")));

    let longer = recorded("", "hello").federate("c", "", "print extra");
    longer.completes_with_recording();
    against(&longer, &[]).exits(1).says("part at c").says("A: nothing more");
}

#[test]
fn the_report_says_who_held_up_whom() {
    let script = Script::new("")
        .federate("slow", "lookahead = 0.5; constrained = true; count = 2", "quiet; repeat 40; tar +0.5")
        .federate("eager", "lookahead = 10; constrained = true", "quiet; repeat 2; tar +10");
    script.completes_with_recording();
    let holds = script.report()["holds"].clone();
    assert_eq!((&holds["followed"], &holds["lookaheads"]), (&json!(true), &json!([[0, 0.5], [1, 0.5], [2, 10.0]])));
    // The two slow ones need a round for each of their 40 steps, and the eager one waits through all of them.
    let pairs = holds["pairs"].as_array().unwrap();
    let rounds = |side: usize| {
        pairs.iter().filter(|pair| pair[side] == 2).map(|pair| pair[2]["rounds"].as_u64().unwrap()).sum::<u64>()
    };
    assert!((38..=41).contains(&rounds(1)) && rounds(0) <= 2, "{holds}");
    assert!(holds["causes"].as_array().unwrap().iter().all(|cause| cause[0] != 2), "{holds}");
}

#[test]
fn a_big_run_is_thinned_evenly_and_keeps_its_rare_messages() {
    let script = Script::new("")
        .federate(
            "busy",
            TIMED,
            &format!("quiet; publish Event; repeat 12000; send Event +1 {}; tar +1", "x".repeat(2000)),
        )
        .federate("rare", "", "publish Chat; send Chat - once")
        .federate("ear", "constrained = true", "subscribe Event; subscribe Chat; tar 12001");
    script.completes_with_recording();
    let data = script.report();
    assert!(script.folder.path("r.html").metadata().unwrap().len() < 8 << 20);
    let (messages, lanes) = (&data["messages"], &data["lanes"]);
    assert_eq!((&messages["thinned"], &messages["classes"][0]["count"]), (&json!(true), &json!(12000)));
    let kept = messages["kept"].as_array().unwrap();
    assert!(kept.iter().all(|message| message["to"].as_array().unwrap().len() == 1));
    assert_eq!(kept.iter().filter(|message| message["values"] == r#"{"Text":"once"}"#).count(), 1);
    let early = kept.iter().filter(|message| message["at"][0].as_f64() < Some(6000.0)).count();
    assert!(kept.len() > 1000 && early.abs_diff(kept.len() / 2) < kept.len() / 10, "{early} of {}", kept.len());
    assert_eq!((&lanes["allLines"], lanes["lastLines"].as_array().unwrap().len()), (&json!(12002), 2500));
}

#[test]
fn a_foreign_or_damaged_file_is_an_error_and_a_cut_one_a_warning() {
    const EARLIER: &[u8] = b"<!doctype html>earlier";
    // It lasts a second, so the file has several blocks.
    let script = recorded("pace = 5", "hello");
    let whole = std::fs::read(script.folder.path("r")).unwrap();
    let mut damaged = whole.clone();
    damaged[whole.len() / 4] ^= 1;
    script.folder.write("damaged", damaged).write("cut", &whole[..whole.len() - 1]).write("page.html", EARLIER);
    for command in ["trace FILE", "diff FILE FILE", "report FILE -o page.html"] {
        script.ran(&command.replace("FILE", "Test.xml")).exits(2).says("Test.xml");
        script.ran(&command.replace("FILE", "damaged")).exits(2).says("damaged");
        assert_eq!(std::fs::read(script.folder.path("page.html")).unwrap(), EARLIER);
        script.ran(&command.replace("FILE", "cut")).exits(0).says("cut short");
    }
    script.ran("report r -o r").exits(2).says("overwrite");
    assert!(!script.ran("run --report absent/page.html").exits(2).says("cannot write").stdout.contains("grant"));
}
