use std::collections::BTreeSet;

use super::harness::*;

const TENANTS: usize = 20;
const EACH: usize = 10;
const KILLS: usize = 5;
const SEEDS: usize = 7;

/// What each kind of abuse does, and what its federate is then told.
const ABUSES: [(&str, &str, &str); 4] = [
    ("spin", "turn = '100 ms'", "limits.turn"),
    ("print", "output = '1 MiB'", "limits.output"),
    ("send", "queued = '256 KiB'", "limits.queued"),
    ("eat", "memory = '32 MiB'", "limits.memory"),
];

fn honest(seed: usize) -> String {
    talk(&format!("until = 20\nseed = {seed}"))
}

/// Every fifth exercise is abusive, so each tenant has some.
fn abuse(number: usize) -> Option<(&'static str, &'static str, &'static str)> {
    number.is_multiple_of(5).then_some(ABUSES[number / 5 % ABUSES.len()])
}

fn manifest_of(number: usize) -> String {
    match abuse(number) {
        Some((mode, limit, _)) => honest(0) + &federate("mallory", mode, &format!("limits.{limit}")),
        None => honest(number % SEEDS),
    }
}

/// Tries until it is answered, as a client does whose server keeps dying.
fn persist(tenant: &Tenant, method: &str, path: &str, body: &[u8]) -> Answer {
    eventually("the server answered", || tenant.try_call(method, path, body).ok())
}

#[test]
fn honest_exercises_end_as_they_do_alone_among_abusive_ones_and_kills() {
    let alone: Vec<_> = (0..SEEDS).map(|seed| digest_alone(&honest(seed))).collect();
    assert_eq!(alone.iter().map(ToString::to_string).collect::<BTreeSet<_>>().len(), SEEDS);

    let mut server = Server::start_in(crate::support::Scratch::new(), &["--workers", "4"]);
    let tenants: Vec<_> = (0..TENANTS).map(|index| server.tenant(&format!("tenant-{index}"), &[])).collect();
    let anyone = server.with_token(None);
    let count = |state: &str| -> usize {
        let (metrics, name) = (anyone.get("/metrics").text(), format!("wasmrti_exercises{{state=\"{state}\"}} "));
        metrics.lines().find_map(|line| line.strip_prefix(&name)).unwrap().parse().unwrap()
    };

    let accepted: Vec<(usize, String)> = std::thread::scope(|scope| {
        let submit_all = |(index, tenant)| {
            let submit = move |number| {
                let answer = persist(tenant, "POST", "/v1/exercises", &bundle(&manifest_of(number))).is(201);
                (number, answer.headers["location"].to_str().unwrap().to_owned())
            };
            scope.spawn(move || (index * EACH..(index + 1) * EACH).map(submit).collect::<Vec<_>>())
        };
        let submitters: Vec<_> = tenants.iter().enumerate().map(submit_all).collect();
        // The first kill falls among the uploads, and the others among the runs.
        for kill in 0..KILLS {
            let ended = kill * TENANTS * EACH / KILLS;
            eventually("it was time to kill", || (count("ended") >= ended && count("running") > 0).then_some(()));
            server.restart();
        }
        submitters.into_iter().flat_map(|submitter| submitter.join().unwrap()).collect()
    });

    assert_eq!(accepted.len(), TENANTS * EACH);
    let mut interrupted = 0;
    for (number, exercise) in accepted {
        let status = tenants[number / EACH].ended(&exercise);
        interrupted += status["restarts"].as_u64().unwrap();
        let summary = &status["summary"];
        match abuse(number) {
            None => {
                assert_eq!((&summary["digest"], &status["exit_code"]), (&alone[number % SEEDS], &0.into()), "{status}")
            }
            Some((.., told)) => {
                assert!(
                    summary["federates"][2]["error"].as_str().is_some_and(|error| error.contains(told)),
                    "{status}"
                );
                assert_eq!(summary["federates"][0]["status"], "finished");
            }
        }
    }
    assert!(interrupted >= KILLS as u64, "only {interrupted} runs were interrupted");
    assert!(!server.log().contains("\"ERROR\""));
}
