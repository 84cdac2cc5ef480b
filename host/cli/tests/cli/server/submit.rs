use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use super::harness::*;
use crate::support::{Ran, Scratch};

#[test]
fn it_prints_and_exits_as_run_does() {
    let server = Server::start();
    let tenant = server.tenant("blue", &[]);
    let failing = talk("until = 3") + &federate("carol", "panic", "");
    let unloadable = folder(&talk("until = 3"));
    unloadable.write("tenant.wasm", &GUEST[..999]);
    let timing = regex::Regex::new("after .* s:").unwrap();
    for (local, code) in
        [(folder(&talk("until = 3")), 0), (folder(&failing), 1), (folder("[federate"), 2), (unloadable, 2)]
    {
        let (there, here) = (Ran::of(&mut tenant.submit_command(&local, &[])), local.wasmrti(["run", "."]));
        let untimed = |ran: Ran| timing.replace(&ran.exits(code).stdout, "").into_owned();
        assert_eq!(untimed(there), untimed(here));
    }

    let local = folder(&failing);
    let files = ["--json", "--record", "a.wrec", "--report", "a.html", "--junit", "a.xml"];
    let there = Ran::of(&mut tenant.submit_command(&local, &files)).exits(1).says("[bob] step 2").json();
    assert_eq!(there["federates"], local.wasmrti(["run", ".", "--json"]).json()["federates"]);
    assert_eq!(local.wasmrti(["replay", "a.wrec", "--json"]).json()["digest"], there["digest"]);
    let read = |name| std::fs::read_to_string(local.path(name)).unwrap();
    assert!(read("a.html").contains("<html") && read("a.xml").contains("<failure"));

    Ran::of(&mut server.with_token(None).submit_command(&local, &[])).exits(2).says("set WASMRTI_TOKEN");
    Ran::of(&mut server.with_token(Some("wrong")).submit_command(&local, &[])).exits(2).says("does not accept");
    let small = server.tenant("small", &["--federates", "1"]);
    Ran::of(&mut small.submit_command(&local, &[])).exits(2).says("`federates` quota");
}

#[test]
fn it_packs_what_the_manifest_names_wherever_that_is_and_nothing_else() {
    let server = Server::start();
    let local = Scratch::new();
    let text = (talk("until = 3") + "mounts = [{ host = 'maps', guest = '/maps' }]")
        .replace("Talk.xml", "../foms/*.xml")
        .replace("tenant.wasm", local.path("built/tenant.wasm").to_str().unwrap());
    local.write("app/other.toml", text).write("app/maps/north/a.txt", "a").write("app/.env", "private");
    local.write("foms/Talk.xml", fom()).write("foms/notes.txt", "private").write("built/tenant.wasm", &*GUEST);

    local.wasmrti(["submit", "app/other.toml", "--pack", "bundle.tar.gz"]).exits(0);
    let bundle = std::fs::read(local.path("bundle.tar.gz")).unwrap();
    let mut archive = tar::Archive::new(flate2::read::GzDecoder::new(&bundle[..]));
    let names = archive.entries().unwrap().map(|entry| entry.unwrap().path().unwrap().file_name().unwrap().to_owned());
    assert_eq!(names.collect::<Vec<_>>(), ["federation.toml", "tenant.wasm", "Talk.xml", "maps", "north", "a.txt"]);

    let tenant = server.tenant("blue", &[]);
    let id = Ran::of(&mut tenant.submit_command(&local, &["app/other.toml", "--detach"])).exits(0).stdout;
    assert_eq!(
        tenant.ended(&format!("/v1/exercises/{}", id.trim()))["summary"]["digest"],
        digest_alone(&talk("until = 3"))
    );
}

/// Starts a submission, and returns with the exercise's id once it says that.
fn following(tenant: &Tenant, local: &Scratch, arguments: &[&str]) -> (Child, String) {
    let mut submit =
        tenant.submit_command(local, arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut line = String::new();
    BufReader::with_capacity(1, submit.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    (submit, line.trim().strip_prefix("exercise ").expect(&line).into())
}

#[test]
fn it_follows_an_exercise_through_a_restart_of_the_server() {
    let mut server = Server::start();
    let (tenant, local) = (server.tenant("blue", &[]), folder(&talk("until = 200\npace = 1")));
    let (mut submit, id) = following(&tenant, &local, &[]);
    BufReader::with_capacity(1, submit.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    server.kill();
    server.listen(server.url().strip_prefix("http://").unwrap());
    tenant.call("POST", &format!("/v1/exercises/{id}/pace"), br#"{"pace": null}"#).is(200);
    Ran::from(submit.wait_with_output().unwrap()).exits(0).says("was restarted").says("[bob] step 199");
}

#[cfg(unix)]
#[test]
fn an_interrupt_stops_the_exercise() {
    let server = Server::start();
    let (tenant, local) = (server.tenant("blue", &[]), folder(&endless()));
    let (submit, _) = following(&tenant, &local, &[]);
    Ran::of(std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", submit.id())])).exits(0);
    Ran::from(submit.wait_with_output().unwrap()).exits(1).says("stopped by its owner");
}

#[test]
fn two_tenants_share_an_exercise_from_their_terminals() {
    let server = Server::start();
    let [owner, guest] = ["owner", "guest"].map(|name| server.tenant(name, &[]));
    let local = folder(&(talk("until = 2") + &federate("red/1 &co", "talk", "").replace("tenant.wasm", "absent.wasm")));
    let (submit, id) = following(&owner, &local, &["--seat", "red/1 &co=guest"]);
    let filled = Ran::of(&mut guest.submit_command(&local, &["tenant.wasm", "--fill", &format!("{id}/red/1 &co")]));
    assert!(!filled.exits(0).says("[red/1 &co] step 1").stdout.contains("bob"));
    assert!(!Ran::from(submit.wait_with_output().unwrap()).exits(0).says("[bob] step 1").stdout.contains("[red"));
}
