//! What a faulty peer can send, and that the server then goes on serving others.

use std::io::Write;
use std::net::TcpListener;
use std::time::Duration;

use wasmrti_core::{Advance, Call, InteractionClassHandle, LogicalTime, TimeType};
use wasmrti_net::client::{self, Client};
use wasmrti_net::frame::{Kind, MAX_FRAME, NONE, status};
use wasmrti_net::wire::{FomModule, Request, Response};

use crate::support::*;

const HOUR: Duration = Duration::from_secs(3600);

/// No test here can pass by running into a time limit that it did not shorten.
fn patient() -> Rti {
    rti_with(|config| (config.limits.greeting, config.limits.silence) = (HOUR, HOUR))
}

#[test]
fn a_bad_first_frame_closes_the_connection() {
    let rti = patient();
    let frame = |kind, payload: &[u8]| rti.raw().frame(kind, payload);
    for bytes in [
        b"GET / HTTP/1.1\r\n\r\n".to_vec(),
        vec![0, 0, 0, 23],
        vec![0, 1, 0, 1],
        frame(Kind::Call, &[0x0a, 0]),
        frame(Kind::NewSession, &[0, 1]),
        frame(Kind::Resume, &[0; 4]),
    ] {
        let mut raw = rti.raw();
        raw.socket.write_all(&bytes).unwrap();
        assert_eq!(raw.rest(), [], "{bytes:?}");
    }
    let mut raw = rti.raw();
    raw.send(Kind::NewSession, &[0, 0, 0, 2]);
    assert_eq!(raw.receive().unwrap().1, status::UNSUPPORTED_VERSION.to_be_bytes());
    assert_eq!(raw.rest(), []);
    rti.assert_serves();
}

#[test]
fn a_bad_frame_ends_its_session() {
    let rti = patient();
    let faults: [fn(&mut Raw) -> Vec<u8>; 7] = [
        |_| (MAX_FRAME as u32 + 1).to_be_bytes().into(),
        |_| vec![0; 24],
        |raw| raw.frame(Kind::Callback, &[]),
        |raw| raw.frame(Kind::CallbackResponse, &[1]),
        |raw| [&raw.frame(Kind::Call, &[])[..23], &[99]].concat(),
        |raw| {
            raw.session ^= 1;
            raw.frame(Kind::Heartbeat, &[])
        },
        |raw| {
            raw.next = NONE;
            raw.frame(Kind::Call, &[0x0a, 0])
        },
    ];
    for fault in faults {
        let mut raw = rti.raw().connect();
        let (session, bytes) = (raw.session, fault(&mut raw));
        raw.socket.write_all(&bytes).unwrap();
        // The one callback is connectionLost, with the cause.
        assert_eq!(raw.rest(), [Kind::Callback], "{bytes:?}");
        assert_eq!(rti.raw().resume(session, 1), status::INVALID_SESSION);
    }
    rti.assert_serves();
}

#[test]
fn only_a_peer_that_has_connected_may_send_a_large_frame() {
    let rti = patient();
    let mut stranger = rti.raw().open();
    stranger.socket.write_all(&100_000u32.to_be_bytes()).unwrap();
    assert_eq!(stranger.rest(), []);

    let (mut sender, mut receiver) = (rti.member("a"), rti.member("b"));
    let largest = vec![9; 16 << 20];
    send(&mut sender, &largest, None);
    assert!(next_tag(&mut receiver) == largest);
}

#[test]
fn large_frames_that_never_end_share_one_bound() {
    let rti = rti_with(|config| (config.limits.arriving, config.limits.silence) = (4 << 20, HOUR));
    let mut raw = rti.raw().connect();
    let frame = raw.frame(Kind::Call, &vec![0; 32 << 20]);
    let _ = raw.socket.write_all(&frame[..16 << 20]);
    assert_eq!(raw.rest(), []);

    let (mut sender, mut receiver) = (rti.member("a"), rti.member("b"));
    for _ in 0..8 {
        send(&mut sender, &vec![1; 1 << 20], None);
        assert_eq!(next_tag(&mut receiver).len(), 1 << 20);
    }
}

#[test]
fn a_malformed_call_is_refused_and_the_session_goes_on() {
    let rti = patient();
    let mut raw = rti.raw().connect();
    raw.send(Kind::Call, &[0xff; 30]);
    let (_, answer) = raw.receive().unwrap();
    assert_eq!(answer[..4], 2u32.to_be_bytes());
    assert!(Response::read(&answer[4..], TimeType::Float64).unwrap_err().details.starts_with("malformed message"));
    raw.send(Kind::Heartbeat, &[]);
    assert_eq!(raw.receive().unwrap().1, 3u32.to_be_bytes());

    let mut member = rti.member("a");
    refused(member.call(advance(Advance::TimeAdvanceRequest, f64::NAN)), "InvalidLogicalTime");
    refused(member.call(interaction(InteractionClassHandle(u32::MAX), b"", None)), "InteractionClassNotDefined");
}

#[test]
fn a_bad_archive_is_refused() {
    let rti = patient();
    let mut client = rti.connected();
    for (module, cause) in [
        (zipped(&[("Bomb.xml", &vec![b' '; (64 << 20) + 1])]), "unpacks past the limit"),
        (zipped(&[("A.xml", b""), ("B.xml", b"")]), "has 2 entries"),
        (zipped(&[]), "has 0 entries"),
        (FomModule::Zip(b"PK\x03\x04".to_vec()), "cannot be read"),
    ] {
        let details = refused(client.request(&create("sea", module)), "CouldNotOpenFOM");
        assert!(details.contains(cause), "{details}");
    }
    rti.assert_serves();
}

#[test]
fn a_module_given_as_a_url_is_not_fetched() {
    let rti = patient();
    let web = TcpListener::bind("127.0.0.1:0").unwrap();
    web.set_nonblocking(true).unwrap();
    let own_file = concat!("file://", env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    for url in [format!("http://{}/Sea.xml", web.local_addr().unwrap()), own_file.to_owned()] {
        let details = refused(rti.connected().request(&create("sea", FomModule::Url(url))), "CouldNotOpenFOM");
        assert!(details.contains("fetches nothing"), "{details}");
    }
    assert_eq!(web.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}

#[test]
fn a_guessed_session_id_resumes_nothing() {
    let rti = patient();
    let (mut first, second) = (rti.connected(), rti.connected());
    assert!(first.session().abs_diff(second.session()) > 1 << 20);
    for guess in [0, 1, first.session().wrapping_add(1), first.session().wrapping_sub(1)] {
        let mut raw = rti.raw();
        assert_eq!(raw.resume(guess, NONE), status::INVALID_SESSION);
        assert_eq!(raw.rest(), []);
    }
    first.heartbeat().unwrap();
    assert_eq!(first.resumes(), 0);
}

#[test]
fn one_federate_too_many_is_refused_until_another_leaves() {
    let rti = rti_with(|config| config.limits.connections = 2);
    let mut early = Client::tcp(rti.address).unwrap();
    let (mut staying, mut leaving) = (rti.raw().connect(), rti.raw().connect());
    assert!(matches!(Client::tcp(rti.address), Err(client::Error::Session(status::OUT_OF_RESOURCES))));
    refused(early.connect(), "ConnectionFailed");
    assert_eq!(rti.raw().resume(staying.session, 1), status::OK);
    assert_eq!(staying.rest(), []);

    leaving.send(Kind::Terminate, &[]);
    assert_eq!(leaving.rest(), [Kind::Terminated]);
    early.connect().unwrap();
}

#[test]
fn peers_that_say_nothing_keep_nobody_out() {
    let rti = rti_with(|config| (config.limits.connections, config.limits.greeting) = (16, HOUR));
    let mut member = rti.member("early");
    let mut silent: Vec<Raw> = (0..60).map(|index| if index % 2 == 0 { rti.raw() } else { rti.raw().open() }).collect();
    rti.assert_serves();
    assert!(silent[..40].iter_mut().all(|raw| raw.rest().is_empty()));
    assert_eq!(next_tag(&mut member), b"still here");
    assert_eq!(member.resumes(), 0);
}

#[test]
fn a_peer_that_does_not_connect_is_closed() {
    let rti = rti_with(|config| config.limits.greeting = Duration::from_millis(500));
    let (mut mute, mut halfway, mut idle) = (rti.raw(), rti.raw(), rti.raw().open());
    halfway.socket.write_all(&[0, 0, 0, 28, 0]).unwrap();
    assert_eq!([mute.rest(), halfway.rest(), idle.rest()], [[]; 3]);
}

#[test]
fn a_federate_that_never_reads_is_lost_and_holds_nobody_up() {
    let second = Duration::from_secs(1);
    let rti = rti_with(|config| (config.limits.silence, config.limits.lost_after) = (second, second));
    let mut sender = rti.member("sender");
    let class = signal(&mut sender);
    let mut deaf = rti.raw().connect();
    deaf.request(&Request::Join {
        name: None,
        federate_type: "deaf".into(),
        federation: "sea".into(),
        modules: vec![],
    });
    deaf.request(&Request::Service(Call::EnableTimeRegulation { lookahead: LogicalTime::Real(1.0) }));
    deaf.request(&Request::Service(Call::SubscribeInteractionClass { class, active: true }));
    deaf.send(Kind::Heartbeat, &[]);
    while deaf.receive().unwrap().0.kind != Kind::HeartbeatResponse {}
    // Its heartbeats keep the connection alive.
    let beating = std::thread::spawn(move || {
        (0..1200).any(|_| {
            std::thread::sleep(Duration::from_millis(50));
            let heartbeat = deaf.frame(Kind::Heartbeat, &[]);
            deaf.socket.write_all(&heartbeat).is_err()
        })
    });

    use_time(&mut sender);
    (0..200).for_each(|_| send(&mut sender, &[0; 100_000], None));
    sender.call(advance(Advance::TimeAdvanceRequest, 5.0)).unwrap();
    assert_eq!(callback(&mut sender), grant(5.0));
    assert!(beating.join().unwrap(), "its connection stayed open");
}

#[test]
fn a_peer_that_calls_and_never_reads_is_no_longer_read() {
    let rti = patient();
    let mut raw = rti.raw().connect();
    raw.socket.set_write_timeout(Some(Duration::from_secs(1))).unwrap();
    let mut body = Vec::new();
    Request::ListMembers { federation: "x".repeat(50_000) }.write(&mut body);
    let stopped = (0..5000).any(|_| {
        let frame = raw.frame(Kind::Call, &body);
        raw.socket.write_all(&frame).is_err()
    });
    assert!(stopped, "the server took 250 MB of calls whose answers it could not write");
    rti.assert_serves();
}
