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
