//! A blocking client, for tests and the benchmark. It pipelines calls and resumes its session.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use wasmrti_core::{Call, FederateHandle, Reply, TimeType};

use crate::frame::{Breach, Header, Inbox, Kind, MAX_FRAME, NONE, VERSION, status};
use crate::link::Link;
use crate::wire::{Event, Exception, FomModule, Request, Response, write_callback_response};

/// So many pipelined calls may be unanswered; their answers stay well within what the RTI buffers.
const MOST_PENDING: usize = 1024;
/// So many connections in a row may break before one has resumed the session.
const MOST_TRIES: usize = 100;

pub trait Stream: Read + Write + Send {}
impl<T: Read + Write + Send> Stream for T {}

/// Opens a connection, and a new one whenever the last has broken.
pub type Dial = Box<dyn FnMut() -> io::Result<Box<dyn Stream>> + Send>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Refused(#[from] Exception),
    #[error("the RTI refused the session with status {0}")]
    Session(u32),
    #[error("the protocol has no such call")]
    Unsupported,
    #[error(transparent)]
    Breach(#[from] Breach),
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A socket on which a wait of a minute is an error, not a hang.
pub fn socket(address: SocketAddr) -> io::Result<TcpStream> {
    let socket = TcpStream::connect(address)?;
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(Duration::from_secs(60)))?;
    socket.set_write_timeout(Some(Duration::from_secs(60)))?;
    Ok(socket)
}

fn fill(stream: &mut dyn Stream, inbox: &mut Inbox) -> io::Result<()> {
    match stream.read(inbox.space())? {
        0 => return Err(io::ErrorKind::UnexpectedEof.into()),
        count => inbox.filled(count),
    }
    Ok(())
}

/// Sends the first frame on a new connection. Returns the answer's session id and its last number.
fn greet(dial: &mut Dial, frame: &[u8], inbox: &mut Inbox) -> Result<(Box<dyn Stream>, u64, u32)> {
    let mut stream = dial()?;
    *inbox = Inbox::default();
    stream.write_all(frame)?;
    stream.flush()?;
    loop {
        let Some(answer) = inbox.take(MAX_FRAME)? else {
            fill(&mut stream, inbox)?;
            continue;
        };
        return match answer.word(0)? {
            status::OK => Ok((stream, answer.header.session, answer.word(1).unwrap_or(NONE))),
            refusal => Err(Error::Session(refusal)),
        };
    }
}

pub struct Client {
    dial: Dial,
    stream: Box<dyn Stream>,
    inbox: Inbox,
    link: Link,
    time_type: TimeType,
    pending: usize,
    /// The answer to the latest call, and the first exception that a call has raised.
    response: Option<Response>,
    exception: Option<Exception>,
    events: VecDeque<(u32, Event)>,
    /// The kind of the last control frame.
    control: Option<Kind>,
    resumes: usize,
}

impl Client {
    /// Opens a session over TCP.
    pub fn tcp(address: SocketAddr) -> Result<Self> {
        Self::open(Box::new(move || Ok(Box::new(socket(address)?))))
    }

    pub fn open(mut dial: Dial) -> Result<Self> {
        let mut inbox = Inbox::default();
        let header = Header { sequence: 0, session: 0, last_received: NONE, kind: Kind::NewSession };
        let (stream, session, _) = greet(&mut dial, &header.with_words(&[VERSION]), &mut inbox)?;
        Ok(Self {
            dial,
            stream,
            inbox,
            link: Link::new(session),
            time_type: TimeType::Float64,
            pending: 0,
            response: None,
            exception: None,
            events: VecDeque::new(),
            control: None,
            resumes: 0,
        })
    }

    pub fn session(&self) -> u64 {
        self.link.session()
    }

    /// How many times it has resumed its session.
    pub fn resumes(&self) -> usize {
        self.resumes
    }

    fn resume(&mut self) -> Result<()> {
        let last_received = self.link.received();
        let header = Header { sequence: NONE, session: self.session(), last_received, kind: Kind::Resume };
        let frame = header.with_words(&[last_received, self.link.oldest()]);
        let mut tries = 0;
        loop {
            tries += 1;
            match greet(&mut self.dial, &frame, &mut self.inbox) {
                Ok((stream, _, their_last_received)) => {
                    self.link.rewind(their_last_received, Vec::new());
                    (self.stream, self.resumes) = (stream, self.resumes + 1);
                    return Ok(());
                }
                Err(Error::Io(_)) if tries < MOST_TRIES => {}
                Err(error) => return Err(error),
            }
        }
    }

    fn write(&mut self) -> io::Result<()> {
        let count = self.link.unwritten().len();
        if count > 0 {
            self.stream.write_all(self.link.unwritten())?;
            self.link.wrote(count);
            self.stream.flush()?;
        }
        Ok(())
    }

    /// Takes frames until `done`. What is queued is written only when there is nothing left to take.
    fn wait(&mut self, done: impl Fn(&Self) -> bool) -> Result<()> {
        while !done(self) {
            let Some(frame) = self.inbox.take(MAX_FRAME)? else {
                match self.write().and_then(|()| fill(&mut self.stream, &mut self.inbox)) {
                    Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut) => {
                        return Err(error.into());
                    }
                    Err(_) => self.resume()?,
                    Ok(()) => {}
                }
                continue;
            };
            // Stricter than it need be, so that tests notice an RTI that sends a frame twice.
            if !self.link.accept(frame.header)? {
                return Err(Breach::Misplaced(frame.header.kind).into());
            }
            match frame.header.kind {
                Kind::Callback => {
                    self.events.push_back((frame.header.sequence, Event::read(frame.payload, self.time_type)?));
                }
                Kind::CallResponse if self.pending > 0 => {
                    self.pending -= 1;
                    frame.word(0)?;
                    match Response::read(&frame.payload[4..], self.time_type) {
                        Ok(response) => self.response = Some(response),
                        Err(exception) => self.exception = self.exception.take().or(Some(exception)),
                    }
                    if let Some(Response::Joined { time_type, .. }) = self.response {
                        self.time_type = time_type;
                    }
                }
                Kind::HeartbeatResponse | Kind::Terminated => self.control = Some(frame.header.kind),
                other => return Err(Breach::Misplaced(other).into()),
            }
        }
        self.exception.take().map_or(Ok(()), |exception| Err(exception.into()))
    }

    fn queue(&mut self, request: &Request) -> Result<()> {
        self.link.try_send(Kind::Call, |out| request.write(out).is_some()).ok_or(Error::Unsupported)?;
        self.pending += 1;
        Ok(())
    }

    /// Queues a call without waiting for its answer. An exception shows at a later wait.
    pub fn pipeline(&mut self, call: Call) -> Result<()> {
        self.queue(&Request::Service(call))?;
        if self.pending >= MOST_PENDING { self.settle() } else { Ok(()) }
    }

    /// Waits until every call has been answered.
    pub fn settle(&mut self) -> Result<()> {
        self.wait(|client| client.pending == 0)
    }

    pub fn request(&mut self, request: &Request) -> Result<Response> {
        self.queue(request)?;
        self.settle()?;
        self.response.take().ok_or(Breach::Misplaced(Kind::CallResponse).into())
    }

    pub fn call(&mut self, call: Call) -> Result<Reply> {
        match self.request(&Request::Service(call))? {
            Response::Service(reply) => Ok(reply),
            _ => Err(Breach::Misplaced(Kind::CallResponse).into()),
        }
    }

    pub fn connect(&mut self) -> Result<()> {
        self.request(&Request::Connect { configuration: None, credentials: None }).map(drop)
    }

    /// Creates an execution on HLAfloat64Time from one module.
    pub fn create(&mut self, federation: &str, module: &str) -> Result<()> {
        let modules = vec![FomModule::File { name: "module.xml".into(), content: module.into() }];
        self.request(&Request::Create { federation: federation.into(), modules, mim: None, time: String::new() })
            .map(drop)
    }

    pub fn join(&mut self, name: &str, federation: &str) -> Result<FederateHandle> {
        let (name, federate_type, federation) = (Some(name.into()), name.into(), federation.into());
        match self.request(&Request::Join { name, federate_type, federation, modules: Vec::new() })? {
            Response::Joined { federate, .. } => Ok(federate),
            _ => Err(Breach::Misplaced(Kind::CallResponse).into()),
        }
    }

    /// A callback that has come already.
    pub fn ready_event(&mut self) -> Option<Event> {
        let (sequence, event) = self.events.pop_front()?;
        self.link.send(Kind::CallbackResponse, Some(sequence), write_callback_response);
        Some(event)
    }

    /// Waits for a callback.
    pub fn event(&mut self) -> Result<Event> {
        loop {
            match self.ready_event() {
                Some(event) => return Ok(event),
                None => self.wait(|client| !client.events.is_empty() || client.exception.is_some())?,
            }
        }
    }

    /// Control frames are not sent again after a resume, so this sends as many as it takes.
    fn control(&mut self, kind: Kind) -> Result<()> {
        self.control = None;
        while self.control.is_none() {
            let resumes = self.resumes;
            self.link.send(kind, None, |_| ());
            self.wait(|client| client.control.is_some() || client.resumes != resumes)?;
        }
        Ok(())
    }

    /// One round trip.
    pub fn heartbeat(&mut self) -> Result<()> {
        self.control(Kind::Heartbeat)
    }

    pub fn terminate(mut self) -> Result<()> {
        self.control(Kind::Terminate)
    }
}
