//! Starting and ending a server.

use std::ffi::OsString;
use std::fs::File;
use std::net::{SocketAddr, TcpListener};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use tokio_rustls::TlsAcceptor;

use crate::app::App;
use crate::data::DataFolder;
use crate::store::Store;
use crate::worker::ChildProcesses;
use crate::{api, dispatch, listen, lock, recover};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// A host and a port.
    pub listen: String,
    pub data: PathBuf,
    /// The arguments with which the running program calls [`work`](crate::work).
    pub work_arguments: Vec<OsString>,
    /// How many exercises run at once.
    pub workers: NonZeroUsize,
    /// PEM files: the certificate chain and its private key.
    pub tls: Option<(PathBuf, PathBuf)>,
}

impl Options {
    pub fn new(listen: String, data: PathBuf, work_arguments: Vec<OsString>) -> Self {
        // Paced and paused exercises leave their cores idle, and a tenant's default quota must not fill the server.
        const TWO: NonZeroUsize = NonZeroUsize::new(2).unwrap();
        let workers = std::thread::available_parallelism().unwrap_or(TWO).max(TWO).saturating_mul(TWO);
        Self { listen, data, work_arguments, workers, tls: None }
    }
}

/// A server that has its data folder and its port.
pub struct Server {
    app: Arc<App>,
    listener: TcpListener,
    address: SocketAddr,
    tls: Option<TlsAcceptor>,
    _lock: File,
}

impl Server {
    /// Migrates the data folder if it is an older version's, and queues again what was interrupted.
    pub fn open(options: Options) -> Result<Self> {
        let tls = options.tls.map(|(certificates, key)| listen::acceptor(&certificates, &key)).transpose()?;
        let data = DataFolder::create(&options.data)?;
        let _lock = data.lock()?;
        let store = Store::open(&data.database())?;
        let listener =
            TcpListener::bind(&options.listen).with_context(|| format!("cannot listen on {}", options.listen))?;
        listener.set_nonblocking(true)?;
        let worker = ChildProcesses { arguments: options.work_arguments, scratch: data.scratch() };
        let app = App::new(data, store, Box::new(worker), options.workers.get());
        recover::recover(&app, &lock(&app.store)).context("cannot put the data folder in order")?;
        Ok(Self { app, address: listener.local_addr()?, listener, tls, _lock })
    }

    pub fn url(&self) -> String {
        format!("{}://{}", if self.tls.is_some() { "https" } else { "http" }, self.address)
    }

    /// Serves until the process is interrupted or terminated. Exercises that are running then run again at the next
    /// start, just as after a crash.
    pub fn run(self) -> Result<()> {
        tracing::info!(url = self.url(), workers = self.app.workers, "listening");
        if self.tls.is_none() && !self.address.ip().is_loopback() {
            tracing::warn!("tokens will cross the network unencrypted, unless a proxy in front adds TLS");
        }
        let runtime = tokio::runtime::Runtime::new()?;
        let served = runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            tokio::select! {
                () = listen::listen(listener, self.tls, api::router(self.app.clone())) => Ok(()),
                () = dispatch::dispatch(self.app.clone()) => Ok(()),
                signalled = signalled() => signalled,
            }
        });
        runtime.shutdown_timeout(Duration::from_secs(5));
        tracing::info!("stopped");
        Ok(served?)
    }
}

#[cfg(unix)]
async fn signalled() -> std::io::Result<()> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    tokio::select! {
        _ = terminate.recv() => Ok(()),
        interrupted = tokio::signal::ctrl_c() => interrupted,
    }
}

#[cfg(not(unix))]
async fn signalled() -> std::io::Result<()> {
    tokio::signal::ctrl_c().await
}
