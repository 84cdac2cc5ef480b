//! An exercise as one tenant sees it. Its owner sees all but a seat's own text; a seat's tenant sees its seat alone.

use std::time::{Duration, UNIX_EPOCH};

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::access::supplied;
use crate::app::App;
use crate::error::Result;
use crate::quota::Quota;
use crate::store::{Exercise, State, Store, TenantId};
use crate::worker::{Artifact, Progress, Summary};

#[derive(Serialize, ToSchema)]
#[schema(as = Exercise)]
pub(super) struct View {
    id: String,
    /// The federation's name. Null for a guest.
    name: Option<String>,
    owner: String,
    role: Role,
    state: State,
    #[schema(format = DateTime)]
    submitted: String,
    #[schema(format = DateTime)]
    started: Option<String>,
    #[schema(format = DateTime)]
    ended: Option<String>,
    /// How often a restart of the server has interrupted it.
    restarts: u32,
    /// It stays queued until all are filled.
    seats: Vec<SeatView>,
    /// The last save, from which it goes on after a restart.
    save: Option<SaveView>,
    /// Once ended: `completed`, `failed` or `stalled`.
    outcome: Option<String>,
    /// Once ended: what `wasmrti run` would exit with.
    exit_code: Option<u8>,
    /// Why it did not complete, or why a file is missing.
    error: Option<String>,
    /// The quota that ended it.
    quota: Option<Quota>,
    cpu_seconds: Option<f64>,
    /// What can be downloaded, as paths below the exercise's own.
    files: Vec<&'static str>,
    /// While it runs. Not in a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    progress: Option<Progress>,
    /// Once ended. Not in a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<Summary>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Role {
    Owner,
    /// The tenant of a seat.
    Guest,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Seat)]
struct SeatView {
    name: String,
    /// Null once that tenant has been removed.
    tenant: Option<String>,
    filled: bool,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Save)]
struct SaveView {
    /// The logical time at which it was asked for.
    #[schema(value_type = Option<f64>)]
    time: Value,
}

fn date(milliseconds: i64) -> String {
    humantime::format_rfc3339_millis(UNIX_EPOCH + Duration::from_millis(milliseconds.max(0) as u64)).to_string()
}

impl View {
    /// As a list has it.
    pub fn brief(store: &Store, exercise: &Exercise, tenant: TenantId) -> Result<Self> {
        let role = if exercise.owner.id == tenant { Role::Owner } else { Role::Guest };
        let seats = exercise.seats.iter().filter(|seat| role == Role::Owner || seat.tenant == Some(tenant));
        let seats = seats.map(|seat| SeatView {
            name: seat.name.clone(),
            tenant: seat.tenant_name.clone(),
            filled: seat.filled,
        });
        let mut view = Self {
            id: exercise.id.clone(),
            name: None,
            owner: exercise.owner.name.clone(),
            role,
            state: exercise.state,
            submitted: date(exercise.submitted),
            started: exercise.started.map(date),
            ended: exercise.ended.map(date),
            restarts: exercise.restarts,
            seats: seats.collect(),
            save: None,
            outcome: None,
            exit_code: None,
            error: None,
            quota: None,
            cpu_seconds: None,
            files: vec!["logs"],
            progress: None,
            summary: None,
        };
        match role {
            Role::Owner => view.add_owners_part(exercise),
            Role::Guest => {
                view.outcome = summary(store, exercise, tenant)?.map(|summary| summary.outcome);
                view.exit_code = view.outcome.as_ref().map(|outcome| u8::from(outcome != "completed"));
            }
        }
        Ok(view)
    }

    fn add_owners_part(&mut self, exercise: &Exercise) {
        self.name = Some(exercise.name.clone());
        self.save = exercise.save.as_ref().map(|save| SaveView { time: save.time.clone() });
        if self.save.is_some() && exercise.seats.is_empty() {
            self.files.push("save");
        }
        let Some(ending) = &exercise.ending else { return };
        self.outcome = Some(ending.outcome.clone());
        self.exit_code = Some(ending.exit_code);
        self.error.clone_from(&ending.error);
        self.quota = ending.quota;
        self.cpu_seconds = Some(ending.cpu_seconds);
        let files = [(Artifact::Recording, "recording"), (Artifact::Report, "report"), (Artifact::Junit, "junit")];
        self.files.extend(files.into_iter().filter(|(file, _)| ending.files.contains(file)).map(|(_, path)| path));
    }

    pub fn with_summary(store: &Store, exercise: &Exercise, tenant: TenantId) -> Result<Self> {
        Ok(Self { summary: summary(store, exercise, tenant)?, ..Self::brief(store, exercise, tenant)? })
    }

    pub fn full(app: &App, store: &Store, id: &str, tenant: TenantId) -> Result<Self> {
        let exercise = store.exercise_for(tenant, id)?;
        let latest = app.live.progress(id).filter(|_| exercise.state != State::Ended);
        let progress = latest.map(|latest| progress(&latest, &exercise, tenant));
        Ok(Self { progress, ..Self::with_summary(store, &exercise, tenant)? })
    }
}

pub(super) fn progress(whole: &Progress, exercise: &Exercise, tenant: TenantId) -> Progress {
    let mut progress = whole.clone();
    if exercise.owner.id != tenant {
        (progress.until, progress.time, progress.pace) = (Value::Null, Value::Null, None);
        progress.federates.retain(|federate| supplied(exercise, tenant, &federate.name));
        for federate in &mut progress.federates {
            federate.held_by = None;
        }
        progress.messages = progress.federates.iter().fold(0, |sum, federate| federate.sent.saturating_add(sum));
    }
    progress
}

fn summary(store: &Store, exercise: &Exercise, tenant: TenantId) -> Result<Option<Summary>> {
    let Some(mut summary) = store.summary(&exercise.id)? else { return Ok(None) };
    if exercise.owner.id == tenant {
        // An error quotes the component's function names and last words.
        for federate in summary.federates.iter_mut().filter(|federate| !supplied(exercise, tenant, &federate.name)) {
            federate.error = federate.error.as_ref().map(|_| crate::worker::WITHHELD.into());
            federate.more.clear();
        }
    } else {
        summary.federates.retain(|federate| supplied(exercise, tenant, &federate.name));
        let finished = summary.federates.iter().all(|federate| federate.status == "finished");
        summary.outcome = if finished { "completed" } else { "failed" }.into();
        summary.digest = None;
        summary.more.clear();
    }
    Ok(Some(summary))
}
