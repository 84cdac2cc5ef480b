//! "Run this bundle, stream events back": all that the server knows of how an exercise is run.
//!
//! A job, its orders and its events are plain data, so a worker may be anywhere. The server does not trust the events:
//! they come from a process that ran tenants' code.

mod child;
mod confine;
mod keep;
mod process;
mod run;

use std::fmt;
use std::path::PathBuf;

pub use child::work;
pub(crate) use process::ChildProcesses;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use tokio::sync::mpsc;
use utoipa::ToSchema;
use wasmrti_runtime::{printable, printable_lines};

use crate::quota::{Quota, Quotas};
use crate::store::Pace;

/// What the owner of an exercise is told in place of the error of a seat's federate.
pub(crate) const WITHHELD: &str = "it failed; the tenant of its seat has the reason";

pub(crate) trait Worker: Send + Sync {
    fn start(&self, job: Job) -> std::io::Result<Link>;
}

/// The two directions of a run. The events end when the run has; closing the orders ends the run at once.
pub(crate) struct Link {
    pub orders: mpsc::Sender<Order>,
    pub events: mpsc::Receiver<Event>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub bundle: PathBuf,
    pub seats: Vec<SeatJob>,
    /// A save to go on from.
    pub restore: Option<PathBuf>,
    pub pace: Option<Pace>,
    pub quotas: Quotas,
    /// Where compiled components may be kept.
    pub cache: Option<PathBuf>,
    /// Where each artifact is put, whole, before it is announced.
    pub results: PathBuf,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SeatJob {
    pub position: u32,
    pub name: String,
    pub federates: Vec<String>,
    pub component: PathBuf,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Order {
    Pause,
    Resume,
    Pace(Pace),
    Save(u32),
    Stop,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Event {
    Line(Line),
    Progress(Progress),
    Used(Used),
    /// The save with this number is in place.
    Saved {
        number: u32,
        time: Value,
    },
    NotSaved(String),
    /// The run is over. Its artifacts may follow.
    Finished(Verdict),
    Wrote(Artifact),
    /// The run, or the writing of its artifacts, could not go on.
    Failed(Failure),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Verdict {
    pub summary: Summary,
    pub exit_code: u8,
    /// What `wasmrti run` would say went wrong.
    pub error: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Failure {
    pub message: String,
    /// The bundle or a seat's component is at fault, and nothing ran.
    pub bad_input: bool,
    pub quota: Option<Quota>,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), bad_input: false, quota: None }
    }

    pub fn over(quota: Quota, quotas: &Quotas) -> Self {
        let what = match quota {
            Quota::Storage => "the space that your exercises take",
            Quota::Memory => "the exercise's memory",
            Quota::Cpu => "the exercise's processor time",
            _ => "the exercise",
        };
        Self { quota: Some(quota), ..Self::new(quotas.sentence(quota, what)) }
    }
}

/// An entry of an exercise's log.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Line {
    /// Null for a note.
    pub(crate) federate: Option<String>,
    pub(crate) stream: Stream,
    pub(crate) text: String,
}

/// As `wasmrti run` prints it.
impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let federate = printable(self.federate.as_deref().unwrap_or_default());
        let indented = || printable_lines(&self.text).replace('\n', "\n  ");
        match self.stream {
            Stream::Stdout | Stream::Stderr => write!(f, "[{federate}] {}", printable(&self.text)),
            Stream::Failure => write!(f, "error: {federate} failed: {}", indented()),
            Stream::Note => write!(f, "note: {}", indented()),
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Stream {
    Stdout,
    Stderr,
    /// Why the federate failed.
    Failure,
    /// A remark of the host's.
    Note,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Used {
    pub cpu_seconds: f64,
    pub memory_bytes: u64,
    /// What the run has written that is not yet among its results.
    pub disk_bytes: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Progress {
    pub wall_seconds: f64,
    #[schema(value_type = Option<f64>)]
    pub until: Value,
    pub pace: Option<f64>,
    /// That of the hindmost federate.
    #[schema(value_type = Option<f64>)]
    pub time: Value,
    /// How many have been sent.
    pub messages: u64,
    pub federates: Vec<FederateProgress>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct FederateProgress {
    pub name: String,
    /// `pending`, `running`, `waiting`, `sleeping`, `finished`, `failed` or `stopped`.
    pub status: String,
    #[schema(value_type = Option<f64>)]
    pub time: Value,
    /// Null unless it regulates.
    #[schema(value_type = Option<f64>)]
    pub lookahead: Value,
    /// Messages that wait to be delivered to it.
    pub queued: u64,
    pub sent: u64,
    pub received: u64,
    /// The time that it has asked for and not been granted.
    #[schema(value_type = Option<f64>)]
    pub requested: Value,
    /// The federate that keeps it from that.
    pub held_by: Option<String>,
}

/// What `wasmrti run --json` prints.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Summary {
    /// `completed`, `failed` or `stalled`.
    pub outcome: String,
    /// Null if the run gave no result, and for the tenant of a seat.
    pub digest: Option<String>,
    pub wall_seconds: f64,
    pub federates: Vec<FederateSummary>,
    #[serde(flatten)]
    #[schema(ignore)]
    pub more: Map<String, Value>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub(crate) struct FederateSummary {
    pub name: String,
    /// `finished`, `failed` or `stopped`.
    pub status: String,
    pub error: Option<String>,
    #[schema(value_type = Option<f64>)]
    pub time: Value,
    pub sent: u64,
    pub received: u64,
    pub grants: u64,
    pub rollbacks: u64,
    #[serde(flatten)]
    #[schema(ignore)]
    pub more: Map<String, Value>,
}

impl Summary {
    pub fn stopped(names: Vec<String>) -> Self {
        let stopped = |name| FederateSummary { name, status: "stopped".into(), ..Default::default() };
        let federates = names.into_iter().map(stopped).collect();
        Self { outcome: "failed".into(), digest: None, wall_seconds: 0.0, federates, more: Map::new() }
    }
}

/// A file that a run leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Artifact {
    Recording,
    Report,
    Junit,
    /// What the federates of the seat at this position received.
    Received(u32),
    Save(u32),
}

impl Artifact {
    pub fn file_name(self) -> String {
        match self {
            Self::Recording => "recording".into(),
            Self::Report => "report.html".into(),
            Self::Junit => "junit.xml".into(),
            Self::Received(seat) => format!("received-{seat}.jsonl"),
            Self::Save(number) => format!("save-{number}"),
        }
    }
}
