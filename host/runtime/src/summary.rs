//! How a run ended.

use std::fmt;

use serde::{Deserialize, Serialize};
use wasmrti_core::LogicalTime;

use crate::manifest::Time;
use crate::{printable, printable_lines};

/// What `wasmrti run --json` prints. It displays as the table that `wasmrti run` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    pub outcome: Outcome,
    /// Why the host ended the run early, if it did.
    #[serde(default)]
    pub reason: Option<Reason>,
    /// 32 hexadecimal digits that cover every committed message that each federate received.
    pub digest: String,
    /// Without compiling and instantiating.
    pub wall_seconds: f64,
    #[serde(default)]
    pub seed: u64,
    /// How many messages were sent.
    #[serde(default)]
    pub messages: u64,
    pub federates: Vec<FederateSummary>,
    /// Who waited for whom, after a stall or a timeout.
    #[serde(default)]
    pub stall: Option<String>,
    #[serde(default)]
    pub pacing: Option<Pacing>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Completed,
    Failed,
    Stalled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reason {
    /// Nobody could move.
    Stall,
    /// Federates did nothing but poll or sleep for a long stretch.
    Polling,
    Timeout,
    Interrupted,
    /// A federate failed, and the manifest says `on-failure = "stop"`.
    OnFailure,
    /// This is a replay of a recording that stops before the run did.
    CutShort,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FederateSummary {
    pub name: String,
    pub status: Status,
    pub error: Option<String>,
    pub time: Time,
    pub sent: u64,
    pub received: u64,
    pub grants: u64,
    pub rollbacks: u64,
    /// The rollbacks that another federate's retraction caused.
    #[serde(default)]
    pub cascades: u64,
    /// In a paced run, the grants whose moment had passed before it asked for them.
    #[serde(default)]
    pub overruns: u64,
}

impl FederateSummary {
    pub(crate) fn new(name: String, status: Status, error: Option<String>, core: &wasmrti_core::Status) -> Self {
        let &wasmrti_core::Status { time, sent, received, grants, rollbacks, cascades, .. } = core;
        Self { name, status, error, time: time.into(), sent, received, grants, rollbacks, cascades, overruns: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It returned from `main`, or exited with status 0.
    Finished,
    Failed,
    /// The run ended before it did.
    Stopped,
}

/// How punctual the grants of a paced run were.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pacing {
    pub grants: u64,
    pub overruns: u64,
    pub median_late_ms: f64,
    pub p99_late_ms: f64,
    pub max_late_ms: f64,
    /// The median of the first hundred grants.
    pub first_late_ms: f64,
    /// The median of the last hundred.
    pub last_late_ms: f64,
}

impl From<LogicalTime> for Time {
    fn from(time: LogicalTime) -> Self {
        match time {
            LogicalTime::Real(time) => Self::Real(time),
            LogicalTime::Integer(time) => Self::Integer(time),
        }
    }
}

impl Summary {
    pub fn exit_code(&self) -> u8 {
        u8::from(self.outcome != Outcome::Completed)
    }

    fn write_table(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_ROWS: usize = 32;
        let mut shown: Vec<_> = self.federates.iter().collect();
        if shown.len() > MOST_ROWS {
            shown.sort_by_key(|federate| federate.status != Status::Failed);
            shown.truncate(MOST_ROWS - 2);
        }
        let head = ["federate", "status", "time", "sent", "received", "grants", "rollbacks", "overruns"];
        let mut rows = vec![head.map(String::from)];
        rows.extend(shown.iter().map(|it| {
            let [sent, received, grants, rollbacks, overruns] =
                [it.sent, it.received, it.grants, it.rollbacks, it.overruns].map(|count| count.to_string());
            let (name, status) = (printable(&it.name).into(), format!("{:?}", it.status).to_lowercase());
            [name, status, it.time.to_string(), sent, received, grants, rollbacks, overruns]
        }));
        let rolled_back = self.federates.iter().any(|federate| federate.rollbacks > 0);
        let columns = (0..6).chain(rolled_back.then_some(6)).chain(self.pacing.as_ref().map(|_| 7));
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let columns: Vec<_> = columns.map(|column| (column, width(column))).collect();
        for row in &rows {
            for &(column, width) in &columns {
                match (column, &row[column]) {
                    (0, cell) => write!(f, "{cell:<width$}")?,
                    (1, cell) => write!(f, "  {cell:<width$}")?,
                    (_, cell) => write!(f, "  {cell:>width$}")?,
                }
            }
            writeln!(f)?;
        }
        match self.federates.len() - shown.len() {
            0 => Ok(()),
            more => writeln!(f, "and {more} more, which --json lists"),
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_table(f)?;
        if let Some(stall) = &self.stall {
            writeln!(f, "\n{}", printable_lines(stall.trim_end()))?;
        }
        writeln!(f)?;
        if let Some(Pacing { grants, overruns, median_late_ms, max_late_ms, .. }) = self.pacing {
            let late = format!("{median_late_ms:.2} ms late at the median, {max_late_ms:.2} ms at most");
            writeln!(f, "paced {grants} grants: {late}; {overruns} overrun{}", if overruns == 1 { "" } else { "s" })?;
        }
        let outcome = format!("{:?}", self.outcome).to_lowercase();
        let reason = match self.reason {
            None | Some(Reason::Stall) => "",
            Some(Reason::Polling) => " (nothing happened but polling)",
            Some(Reason::Timeout) => " (the `timeout` passed)",
            Some(Reason::Interrupted) => " (interrupted)",
            Some(Reason::CutShort) => " (as far as the recording goes)",
            Some(Reason::OnFailure) => " (`on-failure` is \"stop\")",
        };
        let Self { wall_seconds, messages, digest, .. } = self;
        write!(f, "{outcome}{reason} after {wall_seconds:.2} s: {messages} messages, digest {}", printable(digest))
    }
}
