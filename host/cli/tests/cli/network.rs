//! `wasmrti rti` and `wasmrti run --listen`, with federates on loopback.

use std::io::{BufRead, BufReader, Read};
use std::net::{SocketAddr, TcpListener};
use std::process::{Child, Command, Stdio};

use wasmrti_core::{Advance, Call, Callback, InteractionClassHandle, LogicalTime, Payload, Reply, ResignAction};
use wasmrti_net::client::{self, Client};
use wasmrti_net::wire::{Credentials, Event, Request, Response};

use crate::support::{Ran, Scratch, command, repository};

const LISTEN: [&str; 2] = ["--listen", "127.0.0.1:0"];
const RESIGN: Call = Call::ResignFederationExecution { action: ResignAction::DeleteObjects };

/// A process that listens. It is killed if the test fails first.
struct Listening {
    child: Child,
    announcer: BufReader<Box<dyn Read>>,
    address: SocketAddr,
}

impl Listening {
    fn start(command: &mut Command) -> Self {
        let bare = command.get_args().next().unwrap() == "rti";
        let mut child = command.args(LISTEN).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut announcer = BufReader::new(match bare {
            true => Box::new(child.stdout.take().unwrap()) as Box<dyn Read>,
            false => Box::new(child.stderr.take().unwrap()),
        });
        let mut line = String::new();
        announcer.read_line(&mut line).unwrap();
        let address = line.strip_prefix("listening on ").unwrap_or_else(|| panic!("{line}")).trim().parse().unwrap();
        Self { child, announcer, address }
    }

    /// Runs the federation "sea" on the test FOM. `rest` follows the keys of `[federation]`.
    fn run(scratch: &Scratch, rest: &str, args: &[&str]) -> Self {
        let (fom, script) = (repository("test-federates/Test.xml"), repository("test-federates/script.wasm"));
        let rest = rest.replace("SCRIPT", &format!("{script:?}"));
        scratch.write(
            "federation.toml",
            format!("[federation]\nname = 'sea'\nfom = [{fom:?}]\ntimeout = '2 min'\n{rest}"),
        );
        Self::start(command().current_dir(scratch.path("")).args(["run", ".", "--json"]).args(args))
    }

    fn connected(&self) -> Client {
        let mut client = Client::tcp(self.address).unwrap();
        client.connect().unwrap();
        client
    }

    fn member(&self, name: &str) -> Client {
        let mut client = self.connected();
        client.join(name, "sea").unwrap();
        client
    }

    fn wait(mut self) -> Ran {
        let (mut stdout, mut stderr) = (String::new(), String::new());
        self.announcer.read_to_string(&mut stderr).unwrap();
        self.child.stdout.take().unwrap().read_to_string(&mut stdout).unwrap();
        Ran { code: self.child.wait().unwrap().code(), stdout, stderr }
    }
}

impl Drop for Listening {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[track_caller]
fn refused<T: std::fmt::Debug>(result: client::Result<T>, text: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(text), "{error}");
}

fn number(client: &mut Client, call: Call) -> u32 {
    match client.call(call).unwrap() {
        Reply::Number(number) => number as u32,
        other => panic!("{other:?}"),
    }
}

fn class(client: &mut Client, name: &str) -> InteractionClassHandle {
    InteractionClassHandle(number(client, Call::GetInteractionClassHandle { name: name.into() }))
}

/// Publishes an interaction class and subscribes to it.
fn declare(client: &mut Client, name: &str) -> InteractionClassHandle {
    let class = class(client, name);
    client.call(Call::PublishInteractionClass { class }).unwrap();
    client.call(Call::SubscribeInteractionClass { class, active: true }).unwrap();
    class
}

fn send(
    client: &mut Client,
    class: InteractionClassHandle,
    values: &[(&str, &[u8])],
    at: Option<f64>,
) -> client::Result<Reply> {
    let mut payload = Payload::default();
    for &(name, value) in values {
        payload.push(number(client, Call::GetParameterHandle { class, name: name.into() }), value).unwrap();
    }
    client.call(Call::SendInteraction { class, payload, at: at.map(|time| LogicalTime::Real(time).into()) })
}

/// The next callback that is no advisory, in a few words. Of a message it gives the last value.
fn next(client: &mut Client) -> String {
    loop {
        return match client.event().unwrap() {
            Event::Callback(Callback::TurnInteractionsOn { .. } | Callback::TurnInteractionsOff { .. }) => continue,
            Event::Callback(Callback::Message(delivery)) => {
                let text = String::from_utf8_lossy(delivery.message.payload.values().last().unwrap().1);
                format!("{text}{}", delivery.message.stamp.map(|at| format!(" at {}", at.time)).unwrap_or_default())
            }
            Event::Callback(Callback::TimeAdvanceGrant { time }) => format!("grant {time}"),
            Event::Callback(Callback::TimeRegulationEnabled { time }) => format!("regulating {time}"),
            Event::Callback(Callback::TimeConstrainedEnabled { time }) => format!("constrained {time}"),
            Event::Callback(Callback::FederateResigned { reason }) => reason,
            other => panic!("{other:?}"),
        };
    }
}

fn use_time(client: &mut Client) {
    client.call(Call::EnableTimeRegulation { lookahead: LogicalTime::Real(1.0) }).unwrap();
    assert_eq!(next(client), "regulating 0");
    client.call(Call::EnableTimeConstrained).unwrap();
    assert_eq!(next(client), "constrained 0");
}

fn ask(client: &mut Client, time: f64) {
    client.call(Call::Advance { how: Advance::TimeAdvanceRequest, time: LogicalTime::Real(time) }).unwrap();
}

fn status_of(ran: &Ran, name: &str) -> String {
    let summary = ran.json();
    let federate = summary["federates"].as_array().unwrap().iter().find(|federate| federate["name"] == name).unwrap();
    federate["status"].as_str().unwrap().to_owned()
}

#[test]
fn a_bare_rti_takes_its_password_from_a_file_however_that_was_saved() {
    let scratch = Scratch::new();
    let utf16: Vec<u8> = "\u{feff}sé same\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in ["sé same".as_bytes(), "\u{feff}sé same\r\n".as_bytes(), &utf16] {
        scratch.write("password", content);
        let rti = Listening::start(command().args(["rti", "--password-file"]).arg(scratch.path("password")));
        let mut client = Client::tcp(rti.address).unwrap();
        refused(client.connect(), "Unauthorized");
        let credentials = Some(Credentials::password("sé same"));
        client.request(&Request::Connect { configuration: None, credentials }).unwrap();
        client.create("sea", &std::fs::read_to_string(repository("test-federates/Test.xml")).unwrap()).unwrap();
        client.join("a", "sea").unwrap();
    }
    let rti = Listening::start(command().arg("rti").env("WASMRTI_PASSWORD", "secret"));
    refused(Client::tcp(rti.address).unwrap().connect(), "Unauthorized");
}

#[test]
fn bad_options_are_refused_before_anything_listens() {
    let scratch = Scratch::new();
    scratch.write("empty", "\n");
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let taken = taken.local_addr().unwrap().to_string();
    for (args, cause) in [
        (&["--listen", "tls://:0"][..], "give --tls-cert and --tls-key"),
        (&["--listen", "tls://:0", "--tls-cert", "empty", "--tls-key", "empty"], "no certificate"),
        (&["--listen", ":0", "--tls-cert", "empty", "--tls-key", "empty"], "no --listen address starts with tls://"),
        (&["--listen", ":0", "--password-file", "empty"], "the password is empty"),
        (&["--listen", ":0", "--password-file", "missing"], "cannot read missing"),
        (&["--listen", "udp://:0"], "is not tcp, tls, ws or wss"),
        (&["--listen", &taken], "cannot listen on 127.0.0.1"),
    ] {
        scratch.wasmrti(["rti"].iter().chain(args)).exits(2).says(cause);
    }
}

#[test]
fn the_chat_sample_talks_to_a_federate_from_outside() {
    let run = Listening::start(command().arg("run").arg(repository("sample-federates/chat")).arg("--json"));
    let unicode = |text: &str| Credentials::password(text).data;
    let mut guest = run.connected();
    refused(guest.request(&Request::Destroy { federation: "ChatRoom".into() }), "FederatesCurrentlyJoined");
    refused(guest.create("ChatRoom", "<unread/>"), "FederationExecutionAlreadyExists");
    refused(guest.create("Other", "<unread/>"), "runs only \"ChatRoom\"");
    refused(guest.join("parrot", "ChatRoom"), "FederateNameAlreadyInUse");
    guest.join("guest", "ChatRoom").unwrap();
    // The parrot has subscribed once the interaction is turned on.
    guest.call(Call::SetSwitch { switch: wasmrti_core::Switch::InteractionRelevanceAdvisory, on: true }).unwrap();
    let class = declare(&mut guest, "Communication");
    while !matches!(guest.event().unwrap(), Event::Callback(Callback::TurnInteractionsOn { .. })) {}
    send(&mut guest, class, &[("Sender", &unicode("Ada")), ("Message", &unicode("good night"))], None).unwrap();
    let answer = String::from_utf8_lossy(&unicode("Ada says \"good night\"")).into_owned();
    while next(&mut guest) != answer {}
    guest.call(RESIGN).unwrap();
    guest.terminate().unwrap();
    assert_eq!(status_of(&run.wait().exits(0).says("[parrot] Ada: good night"), "guest"), "finished");
}

const TIMED: &str = "
    until = 3
    [[federate]]
    name = 'inside'
    wasm = SCRIPT
    lookahead = 1
    constrained = true
    args = ['publish Event', 'subscribe Event', 'repeat 100', 'send Event +1 tick', 'tar +1']
    [[federate]]
    name = 'outside'
    external = true
    lookahead = 1
    constrained = true";

/// Takes the seat in [`TIMED`], and asks for time until the run ends.
fn play_timed(run: Listening) -> Ran {
    let mut outside = run.connected();
    let join = Request::Join { name: None, federate_type: "any".into(), federation: "sea".into(), modules: vec![] };
    assert!(matches!(outside.request(&join).unwrap(), Response::Joined { federate, .. } if federate.0 == 2));
    // Time enough for a run that did not wait to reach its end.
    std::thread::sleep(std::time::Duration::from_millis(200));
    let class = declare(&mut outside, "Event");
    use_time(&mut outside);
    assert_eq!(outside.call(Call::QueryLogicalTime).unwrap(), Reply::Time(Some(LogicalTime::Real(0.0))));
    for step in 1..=3 {
        ask(&mut outside, step.into());
        assert_eq!([next(&mut outside), next(&mut outside)], [format!("tick at {step}"), format!("grant {step}")]);
        if step == 1 {
            send(&mut outside, class, &[("Text", b"tock")], Some(2.5)).unwrap();
        }
    }
    ask(&mut outside, 4.0);
    assert_eq!(next(&mut outside), "the execution has ended");
    outside.terminate().unwrap();
    run.wait().exits(0).says("[inside] Event \"tock\" at 2.5 in Timestamp order").says("[inside] ended")
}

#[test]
fn an_external_federate_is_waited_for_and_shares_the_time_of_the_run() {
    let scratch = Scratch::new();
    let ran = play_timed(Listening::run(&scratch, TIMED, &[]));
    assert_eq!([status_of(&ran, "inside"), status_of(&ran, "outside")], ["finished"; 2]);
    scratch.wasmrti(["run", "."]).exits(2).says("give --listen");
    scratch.wasmrti(["run", ".", "--no-password"]).exits(2).says("need --listen");
}

#[test]
fn a_run_with_federates_from_outside_is_recorded_and_replays_without_them() {
    let scratch = Scratch::new();
    let run = Listening::run(&scratch, TIMED, &["--record", "run.rec"]);
    // One that the manifest does not list comes twice, and is lost the second time.
    let mut first = run.member("passer-by");
    first.call(RESIGN).unwrap();
    first.terminate().unwrap();
    let mut again = run.member("passer-by");
    let chat = declare(&mut again, "Chat");
    send(&mut again, chat, &[("Text", b"anyone?")], None).unwrap();
    again.terminate().unwrap();
    let live = play_timed(run).json();

    let replayed =
        scratch.wasmrti(["replay", "run.rec", "--json"]).exits(0).says("[inside] Event \"tock\" at 2.5").json();
    assert_eq!((&replayed["digest"], &replayed["federates"]), (&live["digest"], &live["federates"]));
}

#[test]
fn the_first_external_federate_gets_no_grant_before_the_last_has_come() {
    let scratch = Scratch::new();
    let run = Listening::run(&scratch, "[[federate]]\nname = 'ship'\nexternal = true\ncount = 2\nlookahead = 1", &[]);
    let mut early = run.member("ship-0");
    use_time(&mut early);
    ask(&mut early, 5.0);
    let mut late = run.member("ship-1");
    use_time(&mut late);
    ask(&mut late, 5.0);
    assert_eq!([next(&mut early), next(&mut late)], ["grant 5"; 2]);
    for mut client in [early, late] {
        client.call(RESIGN).unwrap();
        client.terminate().unwrap();
    }
    run.wait().exits(0);
}

#[test]
fn a_lost_external_federate_fails_the_run_and_frees_the_others() {
    let scratch = Scratch::new();
    let run = Listening::run(&scratch, TIMED, &["--lost-after", "100ms"]);
    let (mut outside, passer_by) = (run.member("outside"), run.member("passer-by"));
    use_time(&mut outside);
    drop((outside, passer_by));
    let ran = run.wait().exits(1).says("[inside] grant 3").says("outside failed: its connection was broken for 100ms");
    assert_eq!([status_of(&ran, "inside"), status_of(&ran, "outside")], ["finished", "failed"]);
    assert_ne!(status_of(&ran, "passer-by"), "failed");
}

#[test]
fn the_seat_s_rule_holds_and_another_name_does_not_get_round_it() {
    let scratch = Scratch::new();
    let seat = "[[federate]]\nname = 'guest'\nexternal = true\nallow = { publish = ['Chat'], regulate = false }";
    let run = Listening::run(&scratch, seat, &[]);
    refused(run.connected().join("stranger", "sea"), "NotPermitted: only the manifest's external federates");
    let mut guest = run.member("guest");
    refused(run.connected().join("guest", "sea"), "FederateNameAlreadyInUse");
    declare(&mut guest, "Chat");
    let class = class(&mut guest, "Event");
    refused(guest.call(Call::PublishInteractionClass { class }), "NotPermitted");
    refused(guest.call(Call::EnableTimeRegulation { lookahead: LogicalTime::Real(1.0) }), "NotPermitted");
}

#[test]
fn a_sender_over_its_limit_waits_and_is_then_refused_until_its_messages_drain() {
    let scratch = Scratch::new();
    let seats = "[[federate]]\nname = 'ship'\nexternal = true\ncount = 2\nlimits = { queued = '1 MiB' }";
    let run = Listening::run(&scratch, seats, &["--lost-after", "300ms"]);
    let [mut sender, mut receiver] = ["ship-0", "ship-1"].map(|name| run.member(name));
    let (class, _) = (declare(&mut sender, "Event"), declare(&mut receiver, "Event"));
    use_time(&mut sender);
    use_time(&mut receiver);
    let text = "x".repeat(300_000);
    let send_at = |sender: &mut Client, time| send(sender, class, &[("Text", text.as_bytes())], Some(time));
    for _ in 0..4 {
        send_at(&mut sender, 1.0).unwrap();
    }
    refused(send_at(&mut sender, 1.0), "limits.queued");

    ask(&mut sender, 1.0);
    ask(&mut receiver, 1.0);
    for _ in 0..4 {
        assert!(next(&mut receiver) == format!("{text} at 1"));
    }
    assert_eq!(next(&mut receiver), "grant 1");
    send_at(&mut sender, 2.0).unwrap();
}
