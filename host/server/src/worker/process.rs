//! The worker that runs each exercise in a child process. They speak in lines of JSON on its standard input and output.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{ExitStatus, Stdio};

use serde::{Deserialize, Serialize};
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command};
use tokio::sync::mpsc;

use super::{Artifact, Event, Failure, Job, Link, Order, Worker};
use crate::data;
use crate::quota::{Quota, Quotas};

const MOST_EVENT_BYTES: u64 = 16 << 20;

/// The first line that a child reads. Orders follow.
#[derive(Serialize, Deserialize)]
pub(super) struct Briefing {
    pub job: Job,
    /// The child's own folder, in which it leaves artifacts under their file names.
    pub scratch: PathBuf,
}

pub(crate) struct ChildProcesses {
    /// The arguments with which this program calls `work`.
    pub arguments: Vec<OsString>,
    pub scratch: PathBuf,
}

impl Worker for ChildProcesses {
    fn start(&self, job: Job) -> io::Result<Link> {
        let scratch = tempfile::Builder::new().prefix("run-").tempdir_in(&self.scratch)?;
        let mut command = this_program()?;
        command.args(&self.arguments).current_dir(scratch.path()).env_clear().env("TMPDIR", scratch.path());
        // By default the allocator takes a gibibyte at a time, all of which would count against the memory limit.
        command.env("MIMALLOC_ARENA_RESERVE", "32MiB");
        // Ctrl-C at the server's terminal must not look like a crash of the exercise.
        #[cfg(unix)]
        command.process_group(0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let child = command.kill_on_drop(true).spawn()?;

        let (orders, order_queue) = mpsc::channel(16);
        let (event_queue, events) = mpsc::channel(256);
        tokio::spawn(attend(child, scratch, job, order_queue, event_queue));
        Ok(Link { orders, events })
    }
}

/// On Linux this is the running version, even after an upgrade has replaced the file.
fn this_program() -> io::Result<Command> {
    #[cfg(target_os = "linux")]
    if Path::new("/proc/self/exe").exists() {
        let mut command = Command::new("/proc/self/exe");
        command.arg0("wasmrti");
        return Ok(command);
    }
    Ok(Command::new(std::env::current_exe()?))
}

async fn attend(
    mut child: Child,
    scratch: TempDir,
    job: Job,
    orders: mpsc::Receiver<Order>,
    events: mpsc::Sender<Event>,
) {
    let (Some(stdin), Some(stdout), Some(stderr)) = (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        return;
    };
    let briefing = Briefing { job, scratch: scratch.path().to_owned() };
    let last_words = tokio::spawn(last_words(stderr));
    let lived = async {
        relay_events(stdout, &briefing, &events).await?;
        child.wait().await
    };
    let ended = tokio::select! {
        ended = lived => Some(ended),
        () = relay_orders(stdin, &briefing, orders) => None,
    };
    // It may be gone already.
    let _ = child.kill().await;
    let failure = match ended {
        None => None,
        Some(Ok(status)) if status.success() => None,
        Some(Ok(status)) => Some(explain(status, &last_words.await.unwrap_or_default(), &briefing.job.quotas)),
        Some(Err(error)) => {
            tracing::error!(%error, "lost touch with an exercise's process");
            Some(Failure::new("the server lost touch with the exercise's process"))
        }
    };
    if let Some(failure) = failure {
        let _ = events.send(Event::Failed(failure)).await;
    }
    let _ = tokio::task::spawn_blocking(|| drop(scratch)).await;
}

/// Returns when the server wants no more of the run.
async fn relay_orders(mut stdin: ChildStdin, briefing: &Briefing, mut orders: mpsc::Receiver<Order>) {
    let mut line = serde_json::to_string(briefing);
    let mut unread = Vec::new();
    loop {
        unread.extend(line.iter().flat_map(|line| line.bytes().chain([b'\n'])));
        let order = loop {
            tokio::select! {
                order = orders.recv() => break order,
                // If the child has gone, its exit status says why.
                written = stdin.write(&unread), if !unread.is_empty() => {
                    unread.drain(..written.unwrap_or(unread.len()));
                }
            }
        };
        let Some(order) = order else { return };
        line = serde_json::to_string(&order);
    }
}

async fn relay_events(stdout: ChildStdout, briefing: &Briefing, events: &mpsc::Sender<Event>) -> io::Result<()> {
    let (mut stdout, mut line) = (BufReader::with_capacity(64 << 10, stdout), Vec::new());
    loop {
        line.clear();
        let read = (&mut stdout).take(MOST_EVENT_BYTES).read_until(b'\n', &mut line).await?;
        if read as u64 == MOST_EVENT_BYTES {
            return Err(io::Error::other("an event is too long"));
        }
        if line.last() != Some(&b'\n') {
            return Ok(());
        }
        let event = serde_json::from_slice(&line)?;
        match event {
            Event::Wrote(artifact) => collect(artifact, briefing).await?,
            Event::Saved { number, .. } => collect(Artifact::Save(number), briefing).await?,
            _ => {}
        }
        if events.send(event).await.is_err() {
            return Ok(());
        }
    }
}

async fn collect(artifact: Artifact, briefing: &Briefing) -> io::Result<()> {
    let (from, to) = (briefing.scratch.join(artifact.file_name()), briefing.job.results.join(artifact.file_name()));
    tokio::task::spawn_blocking(move || install_plain_file(&from, &to)).await?
}

fn install_plain_file(from: &Path, to: &Path) -> io::Result<()> {
    if from.symlink_metadata()?.is_file() { data::install(from, to) } else { Err(io::Error::other("not a plain file")) }
}

/// The start of what the child writes to standard error, which it does only as it dies.
async fn last_words(mut stderr: ChildStderr) -> String {
    let mut words = Vec::new();
    let _ = (&mut stderr).take(2048).read_to_end(&mut words).await;
    let _ = tokio::io::copy(&mut stderr, &mut tokio::io::sink()).await;
    String::from_utf8_lossy(&words).into_owned()
}

fn explain(status: ExitStatus, last_words: &str, quotas: &Quotas) -> Failure {
    #[cfg(unix)]
    {
        use rustix::process::Signal;
        match std::os::unix::process::ExitStatusExt::signal(&status).and_then(Signal::from_named_raw) {
            Some(Signal::XCPU) => return Failure::over(Quota::Cpu, quotas),
            Some(Signal::XFSZ) => return Failure::over(Quota::Storage, quotas),
            _ => {}
        }
    }
    if last_words.contains("memory allocation of") {
        return Failure::over(Quota::Memory, quotas);
    }
    tracing::error!(%status, last_words, "an exercise's process crashed");
    Failure::new(format!("the exercise's process ended unexpectedly ({status})"))
}
