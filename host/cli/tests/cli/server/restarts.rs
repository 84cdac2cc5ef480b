use serde_json::json;

use super::harness::*;
use crate::support::{Scratch, repository};

#[test]
fn after_a_kill_results_stay_and_the_rest_run_again_from_their_last_saves() {
    let mut server = Server::start();
    let tenant = server.tenant("blue", &[]);
    let done = tenant.submit(&talk("until = 3"));
    let result = (tenant.ended(&done), tenant.get(&format!("{done}/recording")).is(200).body);
    let [saved, unsaved, queued] = [(); 3].map(|()| tenant.submit(&talk("until = 600\npace = 10")));
    let mut saved_at = 0.0;
    for _ in 0..2 {
        tenant.until_time(&saved, saved_at + 3.0);
        saved_at = tenant.post(&format!("{saved}/save")).is(200).json()["save"]["time"].as_f64().unwrap();
    }
    tenant.until_time(&saved, saved_at + 2.0);
    tenant.until_time(&unsaved, 1.0);
    let last_id = tenant.events(&unsaved, "").find_map(|event| event.id).unwrap();
    // So slow that only a restored exercise can be seen at the time of its save.
    for exercise in [&saved, &unsaved] {
        tenant.call("POST", &format!("{exercise}/pace"), br#"{"pace": 0.0001}"#).is(200);
    }

    #[cfg(target_os = "linux")]
    {
        let children = server.children();
        assert_eq!(children.len(), 2);
        server.kill();
        let lives =
            |child| std::fs::read_to_string(format!("/proc/{child}/status")).is_ok_and(|it| !it.contains("zombie"));
        eventually("the children died", || (!children.iter().any(lives)).then_some(()));
    }
    server.restart();

    assert_eq!((tenant.status(&done), tenant.get(&format!("{done}/recording")).is(200).body), result);
    assert_eq!(tenant.until_time(&saved, saved_at)["progress"]["pace"], 0.0001);
    assert_eq!(tenant.events(&unsaved, &last_id).next().unwrap().name, "restart");
    for exercise in [&queued, &saved, &unsaved] {
        tenant.call("POST", &format!("{exercise}/pace"), br#"{"pace": null}"#).is(200);
    }
    let local = folder(&talk("until = 600"));
    let alone = local.wasmrti(["run", ".", "--json"]).exits(0);
    local.write("save", tenant.get(&format!("{saved}/save")).is(200).body);
    let restored = local.wasmrti(["run", ".", "--json", "--restore", "save"]).exits(0);
    assert_eq!(restored.json()["digest"], alone.json()["digest"]);
    // In a paced run the federates' lines interleave as they come.
    let lines_of_bob = |log: &str| log.lines().filter(|line| line.starts_with("[bob]")).collect::<Vec<_>>().join("\n");
    for (exercise, restarts) in [(&saved, 1), (&unsaved, 1), (&queued, 0)] {
        let status = tenant.ended(exercise);
        assert_eq!((&status["summary"]["digest"], &status["restarts"]), (&alone.json()["digest"], &json!(restarts)));
        local.write("recording", tenant.get(&format!("{exercise}/recording")).is(200).body);
        assert_eq!(local.wasmrti(["replay", "recording", "--json"]).exits(0).json()["digest"], alone.json()["digest"]);
        assert!(lines_of_bob(&tenant.get(&format!("{exercise}/logs")).text()) == lines_of_bob(&alone.stderr));
    }
}

#[test]
fn a_shared_exercise_goes_on_from_a_save_that_nobody_can_download() {
    let mut server = Server::start();
    let [owner, guest] = ["owner", "guest"].map(|name| server.tenant(name, &[]));
    let exercise = owner.submit_with(&talk("until = 500\npace = 10"), "?seat=bob=guest");
    guest.call("PUT", &format!("{exercise}/seats/bob"), &GUEST).is(204);
    owner.until_time(&exercise, 3.0);
    owner.post(&format!("{exercise}/save")).is(200);
    owner.get(&format!("{exercise}/save")).refused(409, "other tenants");
    server.restart();
    guest.call("PUT", &format!("{exercise}/seats/bob"), &GUEST).is(409);
    owner.call("POST", &format!("{exercise}/pace"), br#"{"pace": null}"#).is(200);
    let status = owner.ended(&exercise);
    assert_eq!(status["summary"]["digest"], digest_alone(&talk("until = 500")), "{status}");
    assert_eq!(guest.get(&format!("{exercise}/logs")).text().matches("] step ").count(), 501);
}

#[test]
fn what_a_kill_left_half_made_is_cleared_away() {
    let scratch = Scratch::new();
    scratch.wasmrti(["tenant", "add", "blue", "--data", "data"]).exits(0);
    scratch
        .write("data/scratch/upload-1/kept/bundle.tar.gz", "half")
        .write("data/exercises/0123/bundle.tar.gz", "whole");
    let server = Server::start_in(scratch, &[]);
    for folder in ["data/exercises", "data/scratch"] {
        assert_eq!(server.scratch.path(folder).read_dir().unwrap().count(), 0, "{folder}");
    }
}

/// The folder is that of a 1.0 server that was killed; its README says what is in it.
#[test]
fn a_data_folder_of_version_1_still_serves() {
    let scratch = Scratch::new();
    let fixture = std::fs::File::open(repository("host/server/fixtures/data-1.0.tar.gz")).unwrap();
    tar::Archive::new(flate2::read::GzDecoder::new(fixture)).unpack(scratch.path("")).unwrap();
    let expected: serde_json::Value = std::fs::read_to_string(scratch.path("expected.json")).unwrap().parse().unwrap();
    let server = Server::start_in(scratch, &[]);
    let [owner, guest] = ["owner", "guest"].map(|name| server.with_token(expected["tokens"][name].as_str()));
    let path = |name| format!("/v1/exercises/{}", expected["exercises"][name].as_str().unwrap());
    assert_eq!(owner.get("/v1/tenant").is(200).json()["quotas"]["exercises"], 1);

    let ended = owner.status(&path("ended"));
    for (field, value) in expected["ended"].as_object().unwrap() {
        assert_eq!(&ended[field], value, "{field}");
    }
    server.scratch.write("recording", owner.get(&format!("{}/recording", path("ended"))).is(200).body);
    let digest = &ended["summary"]["digest"];
    assert_eq!(&server.scratch.wasmrti(["replay", "recording", "--json"]).exits(0).json()["digest"], digest);

    assert_eq!(guest.status(&path("shared"))["seats"][0]["filled"], true);
    owner.until_time(&path("saved"), 1.0);
    owner.call("POST", &format!("{}/pace", path("saved")), br#"{"pace": null}"#).is(200);
    for name in ["saved", "queued", "shared"] {
        assert_eq!(&owner.ended(&path(name))["summary"]["digest"], digest, "{name}");
    }
}
