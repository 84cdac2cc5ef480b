use serde_json::{Value, json};

use super::harness::*;
use crate::support::Scratch;

const MARK: &[u8] = b"the guest's trade secret";

/// The test guest with a custom section, by which its bytes can be told from the owner's.
fn marked_guest() -> Vec<u8> {
    [&GUEST[..], &[0, MARK.len() as u8 + 2, 1, b'x'], MARK].concat()
}

/// The guest's `red` may not hear the whispers of the owner's `alice` and `bob`.
fn shared(mode: &str) -> String {
    let red = federate("red", mode, "count = 2\nallow.subscribe = ['Word']").replace("tenant.wasm", "theirs.wasm");
    // The owner chooses the arguments, so the secret in what the guest prints is one that the guest makes itself.
    talk("until = 5") + &red.replace(", 'secret of red'", "")
}

fn names(federates: &Value) -> Vec<&str> {
    federates.as_array().unwrap().iter().map(|federate| federate["name"].as_str().unwrap()).collect()
}

#[test]
fn each_side_sees_its_own_and_the_seats_rule_binds_the_guest() {
    let server = Server::start();
    let [owner, guest] = ["owner", "guest"].map(|name| server.tenant(name, &[]));
    let exercise = owner.submit_with(&shared("talk"), "?seat=red=guest");
    let get = |tenant: &Tenant, below| tenant.get(&format!("{exercise}/{below}")).is(200);
    let invited = &guest.get("/v1/exercises").json()["exercises"][0];
    assert_eq!((&invited["role"], &invited["state"]), (&json!("guest"), &json!("queued")));
    assert_eq!(invited["seats"], json!([{ "name": "red", "tenant": "guest", "filled": false }]));

    let live = guest.events(&exercise, "");
    guest.call("PUT", &format!("{exercise}/seats/red"), b"\x7fELF").refused(400, "not WebAssembly");
    guest.call("PUT", &format!("{exercise}/seats/alice"), &GUEST).refused(404, "no seat");
    guest.call("PUT", &format!("{exercise}/seats/red"), &marked_guest()).is(204);
    let (whole, own) = (owner.ended(&exercise), guest.status(&exercise));
    assert_eq!(whole["summary"]["digest"], digest_alone(&shared("talk").replace("theirs.wasm", "tenant.wasm")));
    assert_eq!(names(&whole["summary"]["federates"]), ["alice", "bob", "red-0", "red-1"]);
    assert_eq!(
        (names(&own["summary"]["federates"]), &own["summary"]["digest"]),
        (vec!["red-0", "red-1"], &Value::Null)
    );

    let seen_by_guest = live.map(|event| event.data.to_string()).collect::<String>() + &get(&guest, "logs").text();
    assert!(seen_by_guest.contains("[red-1] no whispers: "), "{seen_by_guest}");
    for private in ["alice", "bob", "chatter"] {
        assert!(!seen_by_guest.contains(private), "{private} in {seen_by_guest}");
    }
    let received = get(&guest, "seats/red/received").text();
    let counted: u64 =
        own["summary"]["federates"].as_array().unwrap().iter().map(|it| it["received"].as_u64().unwrap()).sum();
    assert_eq!((received.matches("Word").count() as u64, received.lines().count() as u64), (counted, counted));
    assert!(counted > 0 && !received.contains("Whisper") && !received.contains("secret"), "{received}");

    let local = Scratch::new();
    let recording = get(&owner, "recording").body;
    local.write("recording", &recording);
    local.wasmrti(["replay", "recording", "--only", "alice"]).exits(0).says("alice ran alone");
    local.wasmrti(["replay", "recording"]).exits(2).says("red-0");
    let trace = local.wasmrti(["trace", "recording"]).exits(0).stdout;
    let events: String = owner.events(&exercise, "").map(|event| event.data.to_string()).collect();
    for seen in [trace, events, get(&owner, "logs").text()] {
        assert!(seen.contains("secret of alice") && !seen.contains("no whispers"), "{seen}");
    }
    assert!(!holds(&decompressed(&recording), MARK) && holds(&decompressed(&recording), &GUEST[..200]));

    assert_eq!(guest.get("/v1/tenant").json()["usage"]["storage"], 0);
    for file in
        walkdir::WalkDir::new(server.scratch.path("data")).into_iter().flatten().filter(|it| it.path().is_file())
    {
        assert!(!file.path().starts_with(server.scratch.path("data/cache")));
        assert!(!holds(&std::fs::read(file.path()).unwrap(), MARK), "{file:?}");
    }
    guest.call("PUT", &format!("{exercise}/seats/red"), &GUEST).refused(409, "left the queue");
}

/// All that any zstd frame in the file holds, and the file itself.
fn decompressed(file: &[u8]) -> Vec<u8> {
    let mut all = file.to_vec();
    for start in (0..file.len()).filter(|&at| file[at..].starts_with(&[0x28, 0xb5, 0x2f, 0xfd])) {
        let _ = zstd::stream::copy_decode(&file[start..], &mut all);
    }
    all
}

#[test]
fn a_guests_error_is_the_guests() {
    let server = Server::start();
    let [owner, guest] = ["owner", "guest"].map(|name| server.tenant(name, &[]));
    for (mode, component, secret) in [("dance", &GUEST[..], "there is no mode"), ("talk", &GUEST[..999], "end-of-file")]
    {
        let exercise = owner.submit_with(&shared(mode), "?seat=red=guest");
        guest.call("PUT", &format!("{exercise}/seats/red"), component).is(204);
        let status = owner.ended(&exercise);
        assert_eq!(status["outcome"], "failed");
        let seen = |tenant: &Tenant, files: &[&str]| {
            let files = files.iter().map(|file| tenant.get(&format!("{exercise}{file}")).body);
            files.map(|file| String::from_utf8_lossy(&decompressed(&file)).into_owned()).collect::<String>()
        };
        assert!(seen(&guest, &["", "/logs"]).contains(secret), "{}", guest.status(&exercise));
        assert!(!seen(&owner, &["", "/logs", "/events", "/junit", "/report"]).contains(secret), "{status}");
    }
}

#[test]
fn the_owner_cannot_reach_a_guests_component_through_the_manifest() {
    let server = Server::start();
    let [owner, _] = ["owner", "guest"].map(|name| server.tenant(name, &[]));
    for (more, reason) in [
        (federate("spy", "talk", "").replace("tenant.wasm", "theirs.wasm"), "not in the bundle"),
        (federate("spy", "talk", "").replace("tenant.wasm", "/seats/0.wasm"), "outside the bundle"),
        (federate("red-0", "talk", ""), "used twice"),
        ("[[expect]]\nfederate = 'red-1'\nprints = '.'".into(), "seat"),
        ("[[expect]]\nprints = '.'".into(), "seat"),
    ] {
        owner.call("POST", "/v1/exercises?seat=red=guest", &bundle(&(shared("talk") + &more))).refused(400, reason);
    }
    for (query, reason) in [
        ("seat=red=nobody", "no tenant"),
        ("seat=blue=guest", "exactly one"),
        ("seat=red=owner", "yourself"),
        ("seat=red=guest&seat=red=guest", "twice"),
        ("seats=red", "FEDERATE=TENANT"),
    ] {
        owner.call("POST", &format!("/v1/exercises?{query}"), &bundle(&shared("talk"))).refused(400, reason);
    }
}

#[test]
fn an_exercise_does_not_wait_for_a_guest_who_declined_or_is_gone() {
    let server = Server::start();
    let [owner, guest] = ["owner", "guest"].map(|name| server.tenant(name, &[]));
    let [declined, deserted] = [(); 2].map(|()| owner.submit_with(&shared("talk"), "?seat=red=guest"));
    guest.call("DELETE", &format!("{declined}/seats/red"), &[]).is(204);
    assert_eq!(owner.status(&declined)["error"], "guest declined the seat \"red\"");
    server.manage(&["remove", "guest"]).exits(0);
    assert_eq!(owner.ended(&deserted)["error"], "the tenant of a seat has been removed");
    // A new tenant of the same name inherits nothing.
    server.tenant("guest", &[]).get(&deserted).is(404);
}
