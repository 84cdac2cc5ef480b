//! The listeners, and a connection's way from its first byte to a session.

use std::future::poll_fn;
use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::oneshot;
use tokio::task::{LocalSet, spawn_local};
use tokio::time::{Instant, sleep, timeout};

use crate::connection::{Connection, GREETING_FRAME};
use crate::frame::{Breach, Kind, NONE, VERSION, status};
use crate::rti::Rti;
use crate::session::{Resume, Session, new_session_status, resume_status};
use crate::{Config, Endpoint, Execution, Identity, StartError, Transport};

/// A running server. Dropping it stops it at once.
pub struct Server {
    endpoints: Vec<Endpoint>,
    stop: Option<(oneshot::Sender<Duration>, JoinHandle<()>)>,
}

impl Server {
    /// A bare RTI, in which federates create and destroy the executions.
    pub fn bare(config: Config) -> Result<Self, StartError> {
        Self::start(config, None)
    }

    /// A door to one execution, which federates can join but neither create nor destroy.
    pub fn hosted(config: Config, execution: Arc<dyn Execution>) -> Result<Self, StartError> {
        Self::start(config, Some(execution))
    }

    fn start(config: Config, hosted: Option<Arc<dyn Execution>>) -> Result<Self, StartError> {
        config.check()?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(StartError::Thread)?;
        let (mut endpoints, mut listeners) = (Vec::new(), Vec::new());
        for &endpoint in &config.endpoints {
            let _inside = runtime.enter();
            let (bound, listener) = listen(endpoint).map_err(|error| StartError::Listen(endpoint, error))?;
            endpoints.push(bound);
            listeners.push((bound.transport, listener));
        }
        let (stop, stopped) = oneshot::channel();
        let thread = std::thread::Builder::new().name("federate-protocol".into()).spawn(move || {
            let rti = Rc::new(Rti::new(&config, hosted));
            LocalSet::new().block_on(&runtime, async {
                for (transport, listener) in listeners {
                    spawn_local(accept(rti.clone(), listener, transport, config.identity.clone()));
                }
                close(&rti, stopped.await.unwrap_or_default()).await;
            });
        });
        Ok(Self { endpoints, stop: Some((stop, thread.map_err(StartError::Thread)?)) })
    }

    /// Where it listens, with the ports that the system chose.
    pub fn endpoints(&self) -> &[Endpoint] {
        &self.endpoints
    }

    /// Gives federates up to `grace` to resign and disconnect, and tells the rest `connectionLost`.
    pub fn stop(mut self, grace: Duration) {
        self.stop_within(grace);
    }

    fn stop_within(&mut self, grace: Duration) {
        if let Some((stop, thread)) = self.stop.take() {
            // Either fails only if the thread has panicked, which it has then reported.
            let _ = stop.send(grace);
            let _ = thread.join();
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop_within(Duration::ZERO);
    }
}

fn listen(endpoint: Endpoint) -> io::Result<(Endpoint, TcpListener)> {
    let socket = if endpoint.address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // On Windows this would let another program take the port over.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(endpoint.address)?;
    Ok((Endpoint { address: socket.local_addr()?, ..endpoint }, socket.listen(1024)?))
}

async fn close(rti: &Rti, grace: Duration) {
    rti.closing.set(Some(Instant::now() + grace));
    rti.sessions.borrow().values().for_each(|door| door.waker.wake_by_ref());
    while !rti.sessions.borrow().is_empty() {
        sleep(Duration::from_millis(2)).await;
    }
}

async fn accept(rti: Rc<Rti>, listener: TcpListener, transport: Transport, identity: Option<Identity>) {
    loop {
        let socket = match listener.accept().await {
            Ok((socket, _)) => socket,
            Err(error) => {
                // Mostly the process is out of descriptors, and trying again at once would spin.
                tracing::warn!("cannot accept a connection: {error}");
                sleep(Duration::from_millis(250)).await;
                continue;
            }
        };
        let ticket = rti.tickets.replace(rti.tickets.get() + 1);
        let (for_task, identity) = (rti.clone(), identity.clone());
        let task = spawn_local(async move {
            if let Err(error) = greet(&for_task, ticket, socket, transport, identity).await {
                tracing::debug!("a connection is refused: {error}");
            }
            for_task.lobby.borrow_mut().remove(&ticket);
        });
        // The oldest stranger makes way, so that those who say nothing cannot keep anyone out.
        let mut lobby = rti.lobby.borrow_mut();
        lobby.insert(ticket, task.abort_handle());
        if lobby.len() > rti.limits.connections.max(16)
            && let Some((_, oldest)) = lobby.pop_first()
        {
            oldest.abort();
        }
    }
}

enum Opening {
    New { version: u32 },
    Resume { session: u64, last_received: u32, oldest: u32 },
}

fn opening(connection: &mut Connection) -> Result<Option<Opening>, Breach> {
    let Some(frame) = connection.inbox.take(GREETING_FRAME)? else { return Ok(None) };
    Ok(Some(match frame.header.kind {
        Kind::NewSession => Opening::New { version: frame.word(0)? },
        Kind::Resume => {
            Opening::Resume { session: frame.header.session, last_received: frame.word(0)?, oldest: frame.word(1)? }
        }
        other => return Err(Breach::Misplaced(other)),
    }))
}

/// Runs the session that a connection asks for, or hands the connection to the one that it resumes.
async fn greet(
    rti: &Rc<Rti>,
    ticket: u64,
    socket: TcpStream,
    transport: Transport,
    identity: Option<Identity>,
) -> io::Result<()> {
    let first_frame = async {
        let mut connection = Connection::accept(socket, transport, identity, rti).await?;
        loop {
            match opening(&mut connection).map_err(io::Error::other)? {
                Some(opening) => return io::Result::Ok((connection, opening)),
                None => poll_fn(|cx| connection.poll_fill(cx, GREETING_FRAME)).await?,
            }
        }
    };
    let (connection, opening) = timeout(rti.limits.greeting, first_frame).await??;
    match opening {
        Opening::New { version: VERSION } if !rti.is_full() => {
            Session::new(rti.clone(), session_id(rti)?, ticket, connection).run().await;
        }
        Opening::New { version: VERSION } => {
            tracing::warn!("a connection is refused: {} federates are connected already", rti.admitted.get());
            connection.close(&new_session_status(0, status::OUT_OF_RESOURCES)).await;
        }
        Opening::New { .. } => connection.close(&new_session_status(0, status::UNSUPPORTED_VERSION)).await,
        Opening::Resume { session, last_received, oldest } => {
            let resume = Resume { connection, last_received, oldest };
            let door = rti.sessions.borrow().get(&session).map(|door| door.resumes.clone());
            let refused = match door {
                Some(door) => door.send(resume).await.err().map(|refused| refused.0),
                None => Some(resume),
            };
            if let Some(resume) = refused {
                resume.connection.close(&resume_status(session, status::INVALID_SESSION, NONE)).await;
            }
        }
    }
    Ok(())
}

/// A resume presents nothing but this number, so it is random.
fn session_id(rti: &Rti) -> io::Result<u64> {
    loop {
        let id = getrandom::u64().map_err(|error| io::Error::other(error.to_string()))?;
        if id != 0 && !rti.sessions.borrow().contains_key(&id) {
            return Ok(id);
        }
    }
}
