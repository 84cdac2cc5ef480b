use serde_json::{Value, json};

use super::harness::*;

fn time(status: &Value) -> f64 {
    status["progress"]["federates"][0]["time"].as_f64().unwrap()
}

#[test]
fn an_exercise_gives_what_run_gives_and_leaves_its_files() {
    let server = Server::start();
    let tenant = server.tenant("blue", &[]);
    let manifest = talk("until = 10") + "[[expect]]\nfederate = 'bob'\nprints = 'step 9'";
    let exercise = tenant.submit(&manifest);
    let mut status = tenant.ended(&exercise);

    let local = folder(&manifest);
    let mut alone = local.wasmrti(["run", ".", "--json"]).exits(0).json();
    for summary in [&mut status["summary"], &mut alone] {
        assert!(summary["wall_seconds"].take().is_f64());
    }
    assert_eq!(status["summary"], alone);
    assert_eq!((&status["exit_code"], &status["error"]), (&json!(0), &Value::Null));
    assert_eq!(status["files"], json!(["logs", "recording", "report", "junit"]));

    let file = |name| tenant.get(&format!("{exercise}/{name}")).is(200);
    assert_eq!(file("logs").text(), local.wasmrti(["run", ".", "--json"]).stderr);
    local.write("recording", file("recording").body);
    assert_eq!(local.wasmrti(["replay", "recording", "--json"]).exits(0).json()["digest"], alone["digest"]);
    let junit = file("junit").text();
    assert!(junit.contains("step 9") && !junit.contains("<failure"), "{junit}");
    let report = file("report");
    assert!(report.text().contains("alice"));
    assert!(report.headers["content-security-policy"].to_str().unwrap().starts_with("sandbox allow-scripts;"));

    assert!(tenant.get("/v1/tenant").json()["usage"]["storage"].as_u64() > Some(report.body.len() as u64));
    tenant.call("DELETE", &exercise, &[]).is(204);
    tenant.get(&exercise).is(404);
    assert_eq!(tenant.get("/v1/tenant").json()["usage"]["storage"], 0);
    assert_eq!(server.scratch.path("data/exercises").read_dir().unwrap().count(), 0);
}

#[test]
fn an_unmet_expectation_is_a_failure_in_the_junit_file() {
    let server = Server::start();
    let tenant = server.tenant("blue", &[]);
    let exercise = tenant.submit(&(talk("until = 2") + "[[expect]]\nfederate = 'bob'\nprints = 'step 9'"));
    assert_eq!(tenant.ended(&exercise)["outcome"], "completed");
    assert!(tenant.get(&format!("{exercise}/junit")).is(200).text().contains("<failure"));
}

#[test]
fn pausing_and_pacing_change_nothing_but_the_speed() {
    let server = Server::start();
    let tenant = server.tenant("blue", &[]);
    let exercise = tenant.submit(&talk("until = 2000\npace = 5"));
    let steer = |verb| tenant.post(&format!("{exercise}/{verb}"));
    let pace = |body: &str| tenant.call("POST", &format!("{exercise}/pace"), body.as_bytes());
    let progress = tenant.until_time(&exercise, 1.0)["progress"].clone();
    assert_eq!((&progress["pace"], &progress["until"]), (&json!(5.0), &json!(2000.0)));
    assert_eq!(progress["federates"][1]["lookahead"], 1.0);
    tenant.get(&format!("{exercise}/report")).refused(409, "not ended");

    assert_eq!(steer("pause").is(200).json()["state"], "paused");
    // The new pace shows that the pause before it has been taken.
    pace(r#"{"pace": 1000}"#).is(200);
    let paused = tenant.until(&exercise, |status| status["progress"]["pace"] == 1000.0);
    std::thread::sleep(std::time::Duration::from_millis(700));
    assert!(time(&tenant.status(&exercise)) <= time(&paused) + 1.0);

    for bad in ["{}", r#"{"pace": 0}"#, r#"{"pace": -1}"#, r#"{"pace": "fast"}"#, "fast"] {
        pace(bad).refused(400, "above 0");
    }
    pace(r#"{"pace": null}"#).is(200);
    steer("resume").is(200);
    assert_eq!(tenant.ended(&exercise)["summary"]["digest"], digest_alone(&talk("until = 2000")));
    for verb in ["pause", "resume", "save"] {
        steer(verb).refused(409, "not running");
    }
    assert_eq!(steer("stop").is(200).json()["outcome"], "completed");
}

#[test]
fn an_exercise_can_be_stopped_or_deleted_in_any_state() {
    let server = Server::start();
    let tenant = server.tenant("blue", &["--exercises", "1"]);
    let spinning = manifest("", &[federate("alice", "spin", "limits.turn = '5 min'")]);
    let [running, queued, paused, spinning, deleted] =
        [endless(), endless(), endless(), spinning, endless()].map(|manifest| tenant.submit(&manifest));
    let stop = |exercise| {
        let status = tenant.post(&format!("{exercise}/stop")).is(200).json();
        assert_eq!((&status["state"], &status["exit_code"]), (&json!("ended"), &json!(1)), "{status}");
        assert_eq!(status["summary"]["federates"][0]["status"], "stopped");
        assert!(status["error"].as_str().unwrap().contains("stopped by its owner"));
        status["files"].clone()
    };
    tenant.until_time(&running, 1.0);
    assert_eq!(stop(&queued), json!(["logs"]));
    assert_eq!(stop(&running), json!(["logs", "recording", "report", "junit"]));
    tenant.until_time(&paused, 1.0);
    tenant.post(&format!("{paused}/pause")).is(200);
    stop(&paused);
    tenant.until(&spinning, |status| status["progress"].is_object());
    stop(&spinning);

    tenant.until_time(&deleted, 1.0);
    tenant.call("DELETE", &deleted, &[]).is(204);
    #[cfg(target_os = "linux")]
    assert_eq!(server.children(), [0; 0]);
    assert_eq!(server.scratch.path("data/exercises").read_dir().unwrap().count(), 4);

    let ids = |query: &str| -> Vec<String> {
        let list = tenant.get(&format!("/v1/exercises{query}")).is(200).json()["exercises"].clone();
        list.as_array().unwrap().iter().map(|it| format!("/v1/exercises/{}", it["id"].as_str().unwrap())).collect()
    };
    assert_eq!(ids(""), [&*spinning, &paused, &queued, &running]);
    assert_eq!(ids(&format!("?limit=1&before={}", paused.rsplit('/').next().unwrap())), [queued]);
}

#[test]
fn events_come_live_and_go_on_after_a_break_with_no_line_lost_or_repeated() {
    let server = Server::start();
    let tenant = server.tenant("blue", &[]);
    let exercise = tenant.submit(&endless());
    let mut events = tenant.events(&exercise, "");
    assert_eq!(events.next().unwrap().name, "state");
    let mut lines: Vec<_> = events.by_ref().filter(|event| event.name == "log").take(7).collect();
    assert_eq!(events.find(|event| event.name == "progress").unwrap().data["federates"][1]["name"], "bob");
    drop(events);

    let rest = tenant.events(&exercise, lines[6].id.as_ref().unwrap());
    tenant.post(&format!("{exercise}/stop")).is(200);
    let rest: Vec<_> = rest.collect();
    let last = rest.last().unwrap();
    assert_eq!((&*last.name, &last.data), ("end", &tenant.status(&exercise)));
    lines.extend(rest.into_iter().filter(|event| event.name == "log"));
    let line =
        |Event { data, .. }| format!("[{}] {}\n", data["federate"].as_str().unwrap(), data["text"].as_str().unwrap());
    assert_eq!(lines.into_iter().map(line).collect::<String>(), tenant.get(&format!("{exercise}/logs")).text());

    for odd in ["0-1", "0-18446744073709551615", "9-0", "nonsense"] {
        assert_eq!(tenant.events(&exercise, odd).last().unwrap().name, "end");
    }
}

#[test]
fn a_tenant_with_one_exercise_does_not_wait_behind_anothers_many() {
    let server = Server::start_in(crate::support::Scratch::new(), &["--workers", "1"]);
    let [many, one] = ["many", "one"].map(|name| server.tenant(name, &[]));
    let [first, second, _] = [(); 3].map(|()| many.submit(&endless()));
    many.until_time(&first, 1.0);
    let late = one.submit(&endless());
    many.post(&format!("{first}/stop")).is(200);
    let state = |tenant: &Tenant, exercise| tenant.status(exercise)["state"].clone();
    let states = || [state(&one, &late), state(&many, &second)];
    eventually("the next one started", || states().contains(&json!("running")).then_some(()));
    assert_eq!(states(), ["running", "queued"]);
}
