use std::fmt::Debug;
use std::io::{Cursor, Read, Write};
use std::net::{SocketAddr, TcpStream};

use wasmrti_core::{Advance, Call, Callback, InteractionClassHandle, LogicalTime, Payload, Reply};
use wasmrti_net::client::{self, Client};
use wasmrti_net::frame::{Header, Inbox, Kind, NONE};
use wasmrti_net::wire::{Event, Exception, FomModule, Request};
use wasmrti_net::{Config, Server};

pub const FOM: &str = r#"<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
  <objects><objectClass><name>HLAobjectRoot</name>
    <objectClass><name>Ship</name>
      <attribute><name>Place</name><dataType>HLAopaqueData</dataType>
        <transportation>HLAreliable</transportation><order>TimeStamp</order></attribute>
    </objectClass>
  </objectClass></objects>
  <interactions><interactionClass><name>HLAinteractionRoot</name>
    <interactionClass><name>Signal</name><transportation>HLAreliable</transportation><order>TimeStamp</order>
    </interactionClass>
  </interactionClass></interactions>
</objectModel>"#;

pub struct Rti {
    pub server: Server,
    pub address: SocketAddr,
}

pub fn rti() -> Rti {
    rti_with(|_| ())
}

pub fn rti_with(change: impl FnOnce(&mut Config)) -> Rti {
    let mut config = Config::new(["127.0.0.1:0".parse().unwrap()]);
    change(&mut config);
    let server = Server::bare(config).unwrap();
    Rti { address: server.endpoints()[0].address, server }
}

impl Rti {
    pub fn connected(&self) -> Client {
        let mut client = Client::tcp(self.address).unwrap();
        client.connect().unwrap();
        client
    }

    pub fn member(&self, name: &str) -> Client {
        let mut client = self.connected();
        enter(&mut client, name);
        client
    }

    pub fn raw(&self) -> Raw {
        Raw { socket: client::socket(self.address).unwrap(), inbox: Inbox::default(), session: 0, next: 0 }
    }

    /// Two new federates can still exchange a message.
    pub fn assert_serves(&self) {
        let (mut sender, mut receiver) = (self.member("probe-a"), self.member("probe-b"));
        send(&mut sender, b"still here", None);
        assert_eq!(next_tag(&mut receiver), b"still here");
    }
}

/// Joins the execution "sea", where it publishes and subscribes to Signal.
pub fn enter(client: &mut Client, name: &str) {
    if let Err(error) = client.create("sea", FOM) {
        refused(Err::<(), _>(error), "FederationExecutionAlreadyExists");
    }
    client.join(name, "sea").unwrap();
    let class = signal(client);
    client.call(Call::PublishInteractionClass { class }).unwrap();
    client.call(Call::SubscribeInteractionClass { class, active: true }).unwrap();
}

pub fn number(client: &mut Client, call: Call) -> u64 {
    match client.call(call).unwrap() {
        Reply::Number(number) => number,
        other => panic!("{other:?}"),
    }
}

pub fn signal(client: &mut Client) -> InteractionClassHandle {
    InteractionClassHandle(number(client, Call::GetInteractionClassHandle { name: "Signal".into() }) as u32)
}

pub fn interaction(class: InteractionClassHandle, tag: &[u8], time: Option<f64>) -> Call {
    let at = time.map(|time| LogicalTime::Real(time).into());
    Call::SendInteraction { class, payload: Payload::new(tag).unwrap(), at }
}

pub fn send(client: &mut Client, tag: &[u8], time: Option<f64>) {
    let class = signal(client);
    client.call(interaction(class, tag, time)).unwrap();
}

/// The next callback that is no advisory.
pub fn callback(client: &mut Client) -> Callback {
    loop {
        match client.event().unwrap() {
            Event::Callback(
                Callback::TurnInteractionsOn { .. }
                | Callback::TurnInteractionsOff { .. }
                | Callback::StartRegistrationForObjectClass { .. }
                | Callback::StopRegistrationForObjectClass { .. },
            ) => {}
            Event::Callback(callback) => return callback,
            other => panic!("{other:?}"),
        }
    }
}

pub fn next_tag(client: &mut Client) -> Vec<u8> {
    match callback(client) {
        Callback::Message(delivery) => delivery.message.payload.tag().to_vec(),
        other => panic!("{other:?}"),
    }
}

/// Makes it regulating with lookahead 1, and constrained.
pub fn use_time(client: &mut Client) {
    client.call(Call::EnableTimeRegulation { lookahead: LogicalTime::Real(1.0) }).unwrap();
    assert!(matches!(callback(client), Callback::TimeRegulationEnabled { .. }));
    client.call(Call::EnableTimeConstrained).unwrap();
    assert!(matches!(callback(client), Callback::TimeConstrainedEnabled { .. }));
}

pub fn advance(how: Advance, time: f64) -> Call {
    Call::Advance { how, time: LogicalTime::Real(time) }
}

pub fn grant(time: f64) -> Callback {
    Callback::TimeAdvanceGrant { time: LogicalTime::Real(time) }
}

/// Asserts that a request raised this exception, and returns its details.
#[track_caller]
pub fn refused(result: client::Result<impl Debug>, exception: &str) -> String {
    match result {
        Err(client::Error::Refused(Exception { name, details })) if name == exception => details,
        other => panic!("expected {exception}, got {other:?}"),
    }
}

pub fn create(federation: &str, module: FomModule) -> Request {
    Request::Create { federation: federation.into(), modules: vec![module], mim: None, time: String::new() }
}

pub fn zipped(files: &[(&str, &[u8])]) -> FomModule {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    FomModule::Zip(archive.finish().unwrap().into_inner())
}

/// A connection on which a test writes its own frames.
pub struct Raw {
    pub socket: TcpStream,
    inbox: Inbox,
    pub session: u64,
    pub next: u32,
}

impl Raw {
    pub fn frame(&mut self, kind: Kind, payload: &[u8]) -> Vec<u8> {
        let mut frame = Vec::new();
        let header = Header { sequence: self.next, session: self.session, last_received: NONE, kind };
        header.write(&mut frame, |out| out.extend_from_slice(payload));
        self.next += 1;
        frame
    }

    pub fn send(&mut self, kind: Kind, payload: &[u8]) {
        let frame = self.frame(kind, payload);
        self.socket.write_all(&frame).unwrap();
    }

    /// The next frame, or `None` once the server has closed the connection.
    pub fn receive(&mut self) -> Option<(Header, Vec<u8>)> {
        loop {
            if let Some(frame) = self.inbox.take(usize::MAX).unwrap() {
                return Some((frame.header, frame.payload.to_vec()));
            }
            match self.socket.read(self.inbox.space()) {
                Ok(0) => return None,
                Ok(count) => self.inbox.filled(count),
                Err(error) if error.kind() == std::io::ErrorKind::ConnectionReset => return None,
                Err(error) => panic!("the server neither answered nor closed: {error}"),
            }
        }
    }

    pub fn open(mut self) -> Self {
        self.send(Kind::NewSession, &[0, 0, 0, 1]);
        let (header, status) = self.receive().unwrap();
        assert_eq!((header.kind, &status[..]), (Kind::NewSessionStatus, &[0; 4][..]));
        self.session = header.session;
        self
    }

    /// Opens a session and connects.
    pub fn connect(self) -> Self {
        let mut raw = self.open();
        raw.request(&Request::Connect { configuration: None, credentials: None });
        assert_eq!(raw.receive().unwrap().0.kind, Kind::CallResponse);
        raw
    }

    pub fn request(&mut self, request: &Request) {
        let mut body = Vec::new();
        request.write(&mut body).unwrap();
        self.send(Kind::Call, &body);
    }

    /// Asks to resume a session, and returns the status.
    pub fn resume(&mut self, session: u64, last_received: u32) -> u32 {
        let header = Header { sequence: NONE, session, last_received, kind: Kind::Resume };
        self.socket.write_all(&header.with_words(&[last_received, 1])).unwrap();
        self.session = session;
        let (header, payload) = self.receive().unwrap();
        assert_eq!((header.kind, payload.len()), (Kind::ResumeStatus, 8));
        u32::from_be_bytes(payload[..4].try_into().unwrap())
    }

    /// Waits for the server to close the connection, and returns the kinds of the frames before that.
    pub fn rest(&mut self) -> Vec<Kind> {
        std::iter::from_fn(|| self.receive()).map(|(header, _)| header.kind).collect()
    }
}
