use serde_json::Value;

use super::harness::*;
use crate::support::{Ran, Scratch};

#[test]
fn tenants_are_added_listed_changed_and_removed_while_the_server_runs() {
    let server = Server::start();
    let tenant = server.tenant("blue", &["--memory", "1 GiB"]);
    let token = tenant.token.clone().unwrap();
    assert!(token.len() == 69 && Some(&token) != server.tenant("red", &[]).token.as_ref());
    server.manage(&["add", "blue"]).exits(2).says("already");
    server.manage(&["add", "../blue"]).exits(2).says("cannot name a tenant");
    server.manage(&["add", "green", "--cpu", "10"]).exits(2).says("10 min");
    server.manage(&["rotate", "green"]).exits(2).says("no tenant");
    server.scratch.wasmrti(["tenant", "list", "--data", "typo"]).exits(2).says("not a data folder");
    server.scratch.wasmrti(["serve", "--listen", "127.0.0.1:0", "--data", "data"]).exits(2).says("another server");

    server.manage(&["set", "blue", "--cpu", "90s"]).exits(0);
    let exercise = tenant.submit(&endless());
    tenant.until_time(&exercise, 1.0);
    let blue = &server.manage(&["list", "--json"]).exits(0).json()[0];
    assert_eq!([&blue["running"], &blue["quotas"]["memory"], &blue["quotas"]["cpu"]], [1, 1 << 30, 90]);
    server.manage(&["list"]).exits(0).says("1 of 2").says("1m 30s");

    let files = walkdir::WalkDir::new(server.scratch.path("")).into_iter().flatten();
    for file in files.filter_map(|file| std::fs::read(file.path()).ok()) {
        assert!(!holds(&file, &token.as_bytes()[5..]));
    }

    server.manage(&["remove", "blue"]).exits(0);
    tenant.get(&exercise).is(401);
    let empty = |folder| server.scratch.path("data").join(folder).read_dir().unwrap().next().is_none();
    eventually("its run and its files were gone", || {
        ["exercises", "cache", "scratch"].into_iter().all(empty).then_some(())
    });
}

#[test]
fn metrics_and_logs_count_what_happened_and_hold_no_tenants_text() {
    let server = Server::start_in(Scratch::new(), &["--log", "debug"]);
    let tenant = server.tenant("blue-team", &["--federates", "2"]);
    let exercise = tenant.submit(&talk("until = 2"));
    tenant.ended(&exercise);
    tenant.upload(&bundle(&(endless() + &federate("carol", "talk", "")))).is(413);
    tenant.get("/alice").is(404);

    let anyone = server.with_token(None);
    anyone.get("/healthz").is(200);
    let metrics = anyone.get("/metrics").is(200).text();
    for line in [
        "wasmrti_tenants 1",
        "wasmrti_exercises{state=\"ended\"} 1",
        "wasmrti_exercises_ended_total{outcome=\"completed\"} 1",
        "wasmrti_over_quota_total{quota=\"federates\"} 1",
        "wasmrti_http_requests_total{method=\"POST\",route=\"/v1/exercises\",status=\"201\"} 1",
        "wasmrti_http_requests_total{method=\"GET\",route=\"other\",status=\"404\"} 1",
    ] {
        assert!(metrics.lines().any(|found| found == line), "no {line} in:\n{metrics}");
    }
    let id = exercise.rsplit('/').next().unwrap();
    assert!(!metrics.contains("blue-team") && !metrics.contains(id));
    for text in ["alice", "chatter", "secret"] {
        assert!(!metrics.contains(text) && !server.log().contains(text), "{text}");
    }
    let log: Vec<Value> = server.log().lines().map(|line| line.parse().unwrap()).collect();
    let about_it = log.iter().filter(|line| line["exercise"] == id && line["tenant"] == "blue-team");
    assert_eq!(about_it.map(|line| &line["message"]).collect::<Vec<_>>(), ["submitted", "started", "ended"]);
}

#[test]
fn tls_is_served_on_request_and_submit_checks_the_certificate() {
    let scratch = Scratch::new();
    for name in ["ours", "other"] {
        let words = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN={name} -keyout {name}.key \
             -out {name}.pem -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE"
        );
        Ran::of(std::process::Command::new("openssl").args(words.split(' ')).current_dir(scratch.path(""))).exits(0);
    }
    let serve = ["serve", "--listen", "127.0.0.1:0", "--data", "data", "--tls-cert"];
    let refused = |certificate, key| scratch.wasmrti([&serve[..], &[certificate, "--tls-key", key]].concat()).exits(2);
    refused("ours.pem", "other.key").says("do not belong together");
    refused("ours.key", "ours.key").says("no certificate");

    let server = Server::start_in(scratch, &["--tls-cert", "ours.pem", "--tls-key", "ours.key"]);
    assert!(server.url().starts_with("https://127.0.0.1:"));
    let (tenant, local) = (server.tenant("blue", &[]), folder(&talk("until = 2")));
    let trusting =
        |name| Ran::of(&mut tenant.submit_command(&local, &["--ca", server.scratch.path(name).to_str().unwrap()]));
    trusting("other.pem").exits(2).says("certificate");
    trusting("ours.pem").exits(0).says("[bob] step 1");
}
