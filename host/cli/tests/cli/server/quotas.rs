use super::harness::*;

#[track_caller]
fn over(answer: Answer, status: u16, quota: &str) {
    assert_eq!(answer.refused(status, &format!("`{quota}` quota"))["quota"], quota);
}

#[test]
fn a_manifest_may_lower_a_limit_but_not_raise_it_past_a_quota() {
    let server = Server::start();
    let tenant =
        server.tenant("blue", &["--federates", "3", "--memory", "300MiB", "--cpu", "1min", "--duration", "1h"]);
    for (settings, more, quota) in [
        ("", "count = 4", "federates"),
        ("", "count = 4294967295", "federates"),
        ("", "limits.memory = '301 MiB'", "memory"),
        ("", "limits.queued = '1 GiB'", "memory"),
        ("", "limits.turn = '60001 ms'", "cpu"),
        ("", "limits.output = '1 TiB'", "storage"),
        ("", "limits.written = '1 TiB'", "storage"),
        ("timeout = '2 h'", "", "duration"),
    ] {
        over(tenant.upload(&bundle(&manifest(settings, &[federate("a", "talk", more)]))), 413, quota);
    }
    let at_the_quotas = federate("a", "talk", "count = 3\nlimits = { memory = '300 MiB', turn = '1 min' }");
    assert_eq!(tenant.ended(&tenant.submit(&manifest("until = 1", &[at_the_quotas])))["outcome"], "completed");
    let status = tenant.ended(&tenant.submit(&manifest("", &[federate("a", "eat", "limits.memory = '8 MiB'")])));
    assert!(status["summary"]["federates"][0]["error"].as_str().unwrap().contains("8.0 MiB"), "{status}");
}

#[test]
fn an_upload_over_a_quota_is_told_which() {
    let server = Server::start();
    let small = server.tenant("small", &["--upload", "1MiB", "--unpacked", "2MiB"]);
    let big = vec![0; 8 << 20];
    over(small.upload(&big), 413, "upload");
    let of_unknown_length = ureq::SendBody::from_owned_reader(std::io::Cursor::new(big.clone()));
    over(small.try_call("POST", "/v1/exercises", of_unknown_length).unwrap(), 413, "upload");
    over(small.upload(&archive(&[("zeros", &big)])), 413, "unpacked");

    // Exercises with an empty seat stay in the queue.
    let waiting = bundle(&endless());
    let submit = |tenant: &Tenant| tenant.call("POST", "/v1/exercises?seat=bob=small", &waiting);
    let full = server.tenant("full", &["--storage", &(waiting.len() * 3 / 2).to_string()]);
    let first = submit(&full).is(201);
    over(submit(&full), 413, "storage");
    full.call("DELETE", first.headers["location"].to_str().unwrap(), &[]).is(204);
    submit(&full).is(201);

    let busy = server.tenant("busy", &["--queued", "3"]);
    let racing: Vec<_> =
        std::thread::scope(|scope| [(); 8].map(|()| scope.spawn(|| submit(&busy))).map(|it| it.join().unwrap())).into();
    assert_eq!(racing.iter().filter(|answer| answer.status == 201).count(), 3);
    over(submit(&busy), 429, "queued");
    server.manage(&["set", "busy", "--queued", "4"]).exits(0);
    submit(&busy).is(201);
}

#[test]
fn one_tenants_rate_is_not_anothers() {
    let server = Server::start();
    let [hasty, calm] = ["hasty", "calm"].map(|name| server.tenant(name, &["--rate", "1"]));
    let refusal = (0..1000).map(|_| hasty.get("/v1/tenant")).find(|answer| answer.status != 200).unwrap();
    assert_eq!(refusal.headers["retry-after"], "1");
    over(refusal, 429, "rate");
    calm.get("/v1/tenant").is(200);
    eventually("it was served again", || (hasty.get("/v1/tenant").status == 200).then_some(()));
}

#[cfg(target_os = "linux")]
#[test]
fn an_exercise_that_outgrows_a_quota_is_ended_and_told_which() {
    let server = Server::start();
    // Each federate stays within its own limits, so only their sum is too much.
    let four = |mode, more| manifest("", &[federate("a", mode, &format!("count = 4\n{more}"))]);
    let cases = [
        ("cpu", "2s", four("spin", "")),
        ("memory", "64MiB", manifest("pace = 1", &[federate("a", "hoard", "count = 8")])),
        ("duration", "1s", endless()),
        (
            "storage",
            "4MiB",
            manifest(
                "pace = 1",
                &[federate("a", "write", "count = 4\nmounts = [{ host = 'out', guest = '/out', write = true }]")],
            ),
        ),
    ];
    let submitted = cases.map(|(quota, amount, manifest)| {
        let tenant = server.tenant(quota, &[&format!("--{quota}"), amount]);
        (quota, tenant.submit(&manifest), tenant)
    });
    for (quota, exercise, tenant) in submitted {
        let status = tenant.ended(&exercise);
        assert_eq!((&status["quota"], &status["exit_code"]), (&quota.into(), &1.into()), "{status:#}");
        assert!(status["error"].as_str().unwrap().contains(&format!("`{quota}` quota")));
    }
    assert_eq!(server.scratch.path("data/scratch").read_dir().unwrap().count(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_child_runs_under_the_systems_limits_and_its_crash_harms_no_other() {
    let server = Server::start();
    let tenant = server.tenant("blue", &["--cpu", "100s", "--memory", "1GiB"]);
    let doomed = tenant.submit(&endless());
    tenant.until_time(&doomed, 1.0);
    let [child] = server.children()[..] else { panic!("one exercise has one process") };
    let about = |file| std::fs::read_to_string(format!("/proc/{child}/{file}")).unwrap();
    let limit = |name| about("limits").split_once(name).unwrap().1.split_whitespace().next().unwrap().to_owned();
    assert_eq!(
        [limit("Max cpu time"), limit("Max data size"), limit("Max core file size")],
        ["110", "2684354560", "0"]
    );
    assert!(!about("environ").contains("PATH"));

    let other = tenant.submit(&endless());
    let before = tenant.until_time(&other, 1.0)["progress"]["federates"][0]["time"].as_f64().unwrap();
    assert!(std::process::Command::new("sh").args(["-c", &format!("kill -9 {child}")]).status().unwrap().success());
    assert!(tenant.ended(&doomed)["error"].as_str().unwrap().contains("ended unexpectedly"));
    tenant.until_time(&other, before + 10.0);
}
