//! Exercises, from the queue to their results.

use rusqlite::{Row, params};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::{NewSeat, Seat, Store, Tenant, TenantId, amount, json, now, random_hex};
use crate::error::{Error, Result};
use crate::fair::Candidate;
use crate::quota::{Quota, Quotas};
use crate::worker::{Artifact, Summary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum State {
    Queued,
    Running,
    Paused,
    Ended,
}

impl State {
    pub const ALL: [Self; 4] = [Self::Queued, Self::Running, Self::Paused, Self::Ended];

    pub fn name(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Paused => "paused",
            Self::Ended => "ended",
        }
    }
}

/// Replaces the manifest's pace.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pace {
    /// Units of logical time a second; null for as fast as possible.
    #[serde(deserialize_with = "Option::deserialize")]
    #[schema(required)]
    pub pace: Option<f64>,
}

/// The last save, from which an interrupted exercise goes on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Save {
    pub number: u32,
    pub time: Value,
    /// How long the log was then.
    pub log_bytes: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Ending {
    pub outcome: String,
    /// That of `wasmrti run`.
    pub exit_code: u8,
    pub error: Option<String>,
    pub quota: Option<Quota>,
    pub cpu_seconds: f64,
    pub files: Vec<Artifact>,
}

impl Ending {
    /// For an exercise that gave no result of its own.
    pub fn cut_short(error: impl Into<String>) -> Self {
        Self { outcome: "failed".into(), exit_code: 1, error: Some(error.into()), ..Self::default() }
    }
}

pub(crate) struct NewExercise {
    pub name: String,
    pub federates: Vec<String>,
    pub seats: Vec<NewSeat>,
    pub bytes: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Exercise {
    pub id: String,
    pub owner: Tenant,
    pub name: String,
    pub state: State,
    /// A stop has been asked for, so it must not run again after a restart.
    pub stopping: bool,
    pub restarts: u32,
    pub bytes: u64,
    pub submitted: i64,
    pub started: Option<i64>,
    pub ended: Option<i64>,
    pub pace: Option<Pace>,
    pub save: Option<Save>,
    pub ending: Option<Ending>,
    pub seats: Vec<Seat>,
}

const SELECT: &str = "SELECT exercises.id, tenant, tenants.name AS owner, quotas, exercises.name, state, stopping,
                             restarts, bytes, submitted, started, ended, pace, save, ending
                      FROM exercises JOIN tenants ON tenant = tenants.id";

const VISIBLE: &str = "(tenant = ?1 OR exercises.id IN (SELECT exercise FROM seats WHERE seats.tenant = ?1))";

impl Store {
    fn read(&self, row: &Row) -> Result<Exercise> {
        let id: String = row.get("id")?;
        Ok(Exercise {
            seats: self.seats(&id)?,
            id,
            owner: Tenant { id: row.get("tenant")?, name: row.get("owner")?, quotas: json(row, "quotas")? },
            name: row.get("name")?,
            state: serde_json::from_value(Value::String(row.get("state")?))?,
            stopping: row.get("stopping")?,
            restarts: row.get("restarts")?,
            bytes: amount(row, "bytes")?,
            submitted: row.get("submitted")?,
            started: row.get("started")?,
            ended: row.get("ended")?,
            pace: json(row, "pace")?,
            save: json(row, "save")?,
            ending: json(row, "ending")?,
        })
    }

    fn select(&self, condition: &str, parameters: impl rusqlite::Params) -> Result<Vec<Exercise>> {
        self.rows(&format!("{SELECT} WHERE {condition}"), parameters, |row| self.read(row))
    }

    /// Refuses if the tenant has no room for one more exercise of that size.
    pub fn check_room(&self, tenant: &Tenant, bytes: u64) -> Result<()> {
        let usage = self.usage(tenant.id)?;
        tenant.quotas.admit(Quota::Queued, usage.queued + 1, "the number of exercises that would wait")?;
        tenant.quotas.admit(Quota::Storage, usage.storage + bytes, "the space that your exercises would take")
    }

    /// Returns its id.
    pub fn add_exercise(&self, tenant: &Tenant, new: &NewExercise) -> Result<String> {
        self.check_room(tenant, new.bytes)?;
        let id = random_hex(10)?;
        self.0.execute(
            "INSERT INTO exercises (id, tenant, name, state, bytes, submitted, federates)
             VALUES (?, ?, ?, 'queued', ?, ?, ?)",
            params![id, tenant.id, new.name, new.bytes as i64, now(), serde_json::to_string(&new.federates)?],
        )?;
        (0..).zip(&new.seats).try_for_each(|(position, seat)| self.add_seat(&id, position, seat))?;
        Ok(id)
    }

    pub fn exercise(&self, id: &str) -> Result<Option<Exercise>> {
        Ok(self.select("exercises.id = ?", [id])?.pop())
    }

    /// An exercise that the tenant owns or has a seat in.
    pub fn exercise_for(&self, tenant: TenantId, id: &str) -> Result<Exercise> {
        let found = self.select(&format!("{VISIBLE} AND exercises.id = ?2"), params![tenant, id])?.pop();
        found.ok_or_else(Error::no_exercise)
    }

    /// Newest first.
    pub fn exercises_for(&self, tenant: TenantId, before: Option<&str>, limit: u32) -> Result<Vec<Exercise>> {
        let older = "(?2 IS NULL OR number < (SELECT number FROM exercises WHERE id = ?2))";
        self.select(&format!("{VISIBLE} AND {older} ORDER BY number DESC LIMIT ?3"), params![tenant, before, limit])
    }

    pub fn unfinished(&self) -> Result<Vec<Exercise>> {
        self.select("state != 'ended'", [])
    }

    pub fn summary(&self, id: &str) -> Result<Option<Summary>> {
        Ok(self.rows("SELECT summary FROM exercises WHERE id = ?", [id], |row| json(row, "summary"))?.pop().flatten())
    }

    pub fn count(&self, state: State) -> Result<u64> {
        let sql = "SELECT count(*) AS exercises FROM exercises WHERE state = ?";
        self.0.query_row_and_then(sql, [state.name()], |row| amount(row, "exercises"))
    }

    /// Each tenant's oldest queued exercise with no empty seat.
    pub fn candidates(&self) -> Result<Vec<Candidate>> {
        let sql = "SELECT min(number) AS number, exercises.id, tenant, quotas
                   FROM exercises JOIN tenants ON tenant = tenants.id
                   WHERE state = 'queued' AND NOT EXISTS (
                       SELECT 1 FROM seats WHERE exercise = exercises.id AND (seats.bytes IS NULL OR seats.tenant IS NULL)
                   )
                   GROUP BY tenant";
        self.rows(sql, [], |row| {
            Ok(Candidate {
                tenant: row.get("tenant")?,
                most: json::<Quotas>(row, "quotas")?.get(Quota::Exercises),
                number: row.get("number")?,
                exercise: row.get("id")?,
            })
        })
    }

    /// Takes an exercise out of the queue, unless it has been stopped or deleted meanwhile.
    pub fn start(&self, id: &str) -> Result<Option<Exercise>> {
        let sql = "UPDATE exercises SET state = 'running', started = ? WHERE id = ? AND state = 'queued'";
        if self.0.execute(sql, params![now(), id])? == 0 { Ok(None) } else { self.exercise(id) }
    }

    /// Puts an interrupted exercise back at its old place in the queue.
    pub fn requeue(&self, id: &str, bytes: u64) -> Result<()> {
        self.update(id, "state = 'queued', started = NULL, restarts = restarts + 1, bytes = ?2", bytes as i64)
    }

    pub fn set_state(&self, id: &str, state: State) -> Result<()> {
        self.update(id, "state = ?2", state.name())
    }

    pub fn set_stopping(&self, id: &str) -> Result<()> {
        self.update(id, "stopping = ?2", true)
    }

    pub fn set_pace(&self, id: &str, pace: Pace) -> Result<()> {
        self.update(id, "pace = ?2", serde_json::to_string(&pace)?)
    }

    pub fn set_save(&self, id: &str, save: &Save) -> Result<()> {
        self.update(id, "save = ?2", serde_json::to_string(save)?)
    }

    pub fn set_bytes(&self, id: &str, bytes: u64) -> Result<()> {
        self.update(id, "bytes = ?2", bytes.min(1 << 52) as i64)
    }

    fn update(&self, id: &str, change: &str, value: impl rusqlite::ToSql) -> Result<()> {
        self.0.execute(
            &format!("UPDATE exercises SET {change} WHERE id = ?1 AND state != 'ended'"),
            params![id, value],
        )?;
        Ok(())
    }

    /// With no summary, one is made in which every federate was stopped.
    pub fn end(&self, id: &str, ending: &Ending, summary: Option<Summary>, bytes: u64) -> Result<()> {
        let names =
            self.rows("SELECT federates FROM exercises WHERE id = ?", [id], |row| json(row, "federates"))?.pop();
        let summary = serde_json::to_string(&summary.unwrap_or_else(|| Summary::stopped(names.unwrap_or_default())))?;
        self.0.execute(
            "UPDATE exercises SET state = 'ended', ended = ?, ending = ?, bytes = ?, summary = ?
             WHERE id = ? AND state != 'ended'",
            params![now(), serde_json::to_string(ending)?, (bytes + summary.len() as u64) as i64, summary, id],
        )?;
        Ok(())
    }

    pub fn delete(&self, id: &str) -> Result<()> {
        self.0.execute("DELETE FROM exercises WHERE id = ?", [id])?;
        Ok(())
    }
}
