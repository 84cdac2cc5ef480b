//! Broken connections: resuming a session, and losing a federate.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::thread;
use std::time::Duration;

use wasmrti_core::{Advance, AttributeHandle, Call, Callback, ObjectClassHandle, ObjectHandle, Subject};
use wasmrti_net::client::{self, Client};
use wasmrti_net::frame::{Kind, NONE, status};
use wasmrti_net::wire::{Event, Request};

use crate::support::*;

fn random(state: &mut u64) -> u64 {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    *state >> 33
}

/// A connection that breaks after some bytes in either direction, wherever in a frame that falls.
struct Fragile {
    socket: TcpStream,
    left: usize,
}

impl Fragile {
    fn pass(&mut self, most: usize, io: impl FnOnce(&mut TcpStream, usize) -> io::Result<usize>) -> io::Result<usize> {
        if self.left == 0 {
            return Err(io::ErrorKind::ConnectionReset.into());
        }
        io(&mut self.socket, most.min(self.left)).inspect(|count| self.left -= count)
    }
}

impl Read for Fragile {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        self.pass(buf.len(), |socket, most| socket.read(&mut buf[..most]))
    }
}

impl Write for Fragile {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.pass(buf.len(), |socket, most| socket.write(&buf[..most]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn fragile(address: SocketAddr, mut seed: u64) -> Client {
    // The first connection lasts until the session has its id.
    let mut least = 56;
    let dial = move || {
        let left = std::mem::take(&mut least) + random(&mut seed) as usize % 2500;
        Ok(Box::new(Fragile { socket: client::socket(address)?, left }) as _)
    };
    Client::open(Box::new(dial)).unwrap()
}

/// Each message that it receives decides what it sends next, so any loss or doubling spreads.
fn play(client: &mut Client, mut state: u64) -> Vec<Callback> {
    const END: f64 = 30.0;
    let (class, mut log, mut now) = (signal(client), Vec::new(), 0.0);
    while now < END {
        let time = now + 1.0 + (random(&mut state) % 8) as f64 / 2.0;
        client.pipeline(interaction(class, &state.to_be_bytes(), Some(time))).unwrap();
        if random(&mut state).is_multiple_of(5) {
            client.heartbeat().unwrap();
        }
        client.pipeline(advance(Advance::NextMessageRequest, END)).unwrap();
        now = loop {
            log.push(callback(client));
            match log.last().unwrap() {
                Callback::TimeAdvanceGrant { time } => break time.as_f64(),
                Callback::Message(delivery) => state ^= u64::from(delivery.message.payload.tag()[7]),
                other => panic!("{other:?}"),
            }
        };
    }
    log
}

/// Every callback of each federate, and how many times they resumed.
fn run(cuts: Option<u64>) -> (Vec<Vec<Callback>>, usize) {
    let rti = rti();
    let federates: Vec<Client> = (0..3)
        .map(|index| {
            let mut client = match cuts {
                Some(seed) => fragile(rti.address, seed * 3 + index),
                None => Client::tcp(rti.address).unwrap(),
            };
            client.connect().unwrap();
            enter(&mut client, &format!("f{index}"));
            use_time(&mut client);
            client
        })
        .collect();
    let threads =
        (0..).zip(federates).map(|(seed, mut client)| thread::spawn(move || (play(&mut client, seed), client)));
    let results: Vec<_> = threads.collect::<Vec<_>>().into_iter().map(|thread| thread.join().unwrap()).collect();
    let resumes = results.iter().map(|(_, client)| client.resumes()).sum();
    (results.into_iter().map(|(log, _)| log).collect(), resumes)
}

#[test]
fn a_run_whose_connections_are_cut_at_random_equals_the_uncut_one() {
    let (uncut, resumes) = run(None);
    assert!(resumes == 0 && uncut.iter().all(|log| log.len() > 100));
    for seed in 0..12 {
        let (cut, resumes) = run(Some(seed));
        assert!(resumes > 30, "seed {seed} cut only {resumes} times");
        assert!(cut == uncut, "seed {seed} gave another result");
    }
}

#[test]
fn a_call_that_is_sent_again_is_served_once() {
    let rti = rti();
    let mut first = rti.raw().connect();
    first.request(&Request::ListExecutions);
    let answers = [first.receive().unwrap(), first.receive().unwrap()];

    // The server has not noticed anything wrong with the first connection.
    let mut second = rti.raw();
    assert_eq!(second.resume(first.session, 1), status::OK);
    assert_eq!([second.receive().unwrap(), second.receive().unwrap()], answers);
    assert_eq!(first.rest(), []);
    second.next = 2;
    second.request(&Request::ListExecutions);
    second.send(Kind::Heartbeat, &[]);
    second.send(Kind::Terminate, &[]);
    assert_eq!(second.rest(), [Kind::HeartbeatResponse, Kind::Terminated]);
    assert_eq!(rti.raw().resume(first.session, 3), status::INVALID_SESSION);
}

#[test]
fn a_resume_that_would_lose_a_frame_is_refused() {
    let rti = rti();
    let mut client = rti.connected();
    client.heartbeat().unwrap();
    assert_eq!(rti.raw().resume(client.session(), NONE), status::TOO_LITTLE_HISTORY);
}

#[test]
fn a_lost_federate_is_resigned_and_the_others_get_their_grants() {
    let rti = rti_with(|config| config.limits.lost_after = Duration::from_millis(100));
    let (mut lost, mut waiting) = (rti.member("lost"), rti.member("waiting"));
    use_time(&mut lost);
    use_time(&mut waiting);
    let class = ObjectClassHandle(number(&mut lost, Call::GetObjectClassHandle { name: "Ship".into() }) as u32);
    let place = number(&mut lost, Call::GetAttributeHandle { class, name: "Place".into() });
    let attributes = vec![AttributeHandle(place as u32)];
    lost.call(Call::PublishObjectClassAttributes { class, attributes: attributes.clone() }).unwrap();
    waiting.call(Call::SubscribeObjectClassAttributes { class, attributes, active: true, update_rate: None }).unwrap();
    let ship = ObjectHandle(number(&mut lost, Call::RegisterObjectInstance { class, name: None }));
    assert!(matches!(callback(&mut waiting), Callback::DiscoverObjectInstance { .. }));
    send(&mut lost, b"last words", Some(3.0));
    waiting.call(advance(Advance::TimeAdvanceRequest, 5.0)).unwrap();

    let session = lost.session();
    drop(lost);
    let mut subjects = Vec::new();
    loop {
        match callback(&mut waiting) {
            Callback::Message(delivery) => subjects.push(delivery.message.subject),
            other => break assert_eq!(other, grant(5.0)),
        }
    }
    assert!(subjects.len() == 2 && subjects.contains(&Subject::Remove(ship)), "{subjects:?}");
    assert_eq!(rti.raw().resume(session, NONE), status::INVALID_SESSION);

    let mut again = rti.member("lost");
    send(&mut waiting, b"welcome back", None);
    assert_eq!(next_tag(&mut again), b"welcome back");
}

#[test]
fn a_federate_that_ends_its_session_is_resigned_at_once() {
    let rti = rti_with(|config| config.limits.lost_after = Duration::from_secs(3600));
    rti.member("gone").terminate().unwrap();
    let mut other = rti.connected();
    other.request(&Request::ListMembers { federation: "sea".into() }).unwrap();
    assert_eq!(other.event().unwrap(), Event::Members { federation: "sea".into(), report: Vec::new() });
}

#[test]
fn a_silent_connection_is_closed_and_can_be_resumed() {
    let rti = rti_with(|config| config.limits.silence = Duration::from_secs(1));
    let mut quiet = rti.raw().connect();
    assert_eq!(quiet.rest(), []);
    assert_eq!(rti.raw().resume(quiet.session, 1), status::OK);
}
