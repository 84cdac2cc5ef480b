//! Downloads.

use std::fmt::Write;

use axum::body::Body;
use axum::extract::{Path, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use cap_std::fs::Dir;
use futures_util::stream::try_unfold;
use tokio::io::AsyncReadExt;
use utoipa::IntoResponses;

use super::Shared;
use super::access::{Owned, Visible, may_read};
use super::answers::Refusal;
use super::exercises::Id;
use super::upload::Binary;
use crate::app::App;
use crate::data;
use crate::error::{Error, Result};
use crate::log::LogReader;
use crate::worker::Artifact;

#[derive(IntoResponses)]
#[expect(dead_code, reason = "it only describes")]
enum NotServed {
    /// The caller is a guest
    #[response(status = 403)]
    Guest(Refusal),
    /// The exercise has not ended
    #[response(status = 409)]
    NotYet(Refusal),
}

fn download(app: &App, visible: Visible, artifact: Artifact, kind: &'static str) -> Result<Response> {
    let ending =
        visible.exercise.ending.as_ref().ok_or_else(|| Error::Conflict("the exercise has not ended yet".into()))?;
    if !ending.files.contains(&artifact) {
        return Err(Error::NotFound("the exercise ended without writing that file".into()));
    }
    send(app, visible, artifact, kind)
}

fn send(app: &App, visible: Visible, artifact: Artifact, kind: &'static str) -> Result<Response> {
    let exercise = &visible.exercise;
    let folder = Dir::open_ambient_dir(app.data.exercise(&exercise.id), cap_std::ambient_authority())?;
    let file = folder.open(artifact.file_name())?.into_std();
    let headers = [
        (header::CONTENT_TYPE, kind.to_owned()),
        (header::CONTENT_LENGTH, file.metadata()?.len().to_string()),
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{}-{}\"", exercise.id, artifact.file_name())),
    ];
    let chunks = try_unfold((tokio::fs::File::from_std(file), visible.caller), async |(mut file, caller)| {
        let mut chunk = Vec::with_capacity(128 << 10);
        Result::Ok((file.read_buf(&mut chunk).await? > 0).then_some((chunk, (file, caller))))
    });
    Ok((headers, Body::from_stream(chunks)).into_response())
}

/// What the caller's federates have printed so far
#[utoipa::path(get, path = "/v1/exercises/{id}/logs", params(Id), responses(
    (status = 200, description = "Lines of the form `[name] text`", body = String),
))]
pub(super) async fn logs(State(app): Shared, visible: Visible) -> Response {
    let log = LogReader { path: app.data.exercise(&visible.exercise.id).join(data::LOG), offset: 0 };
    let chunks = try_unfold((log, visible), async |(mut log, visible)| {
        let (lines, mut chunk) = (log.next().await?, String::new());
        for (_, line) in lines.iter().filter(|(_, line)| may_read(&visible.exercise, visible.caller.tenant.id, line)) {
            let _ = writeln!(chunk, "{line}");
        }
        Result::Ok((!lines.is_empty()).then_some((chunk, (log, visible))))
    });
    ([(header::CONTENT_TYPE, "text/plain; charset=utf-8")], Body::from_stream(chunks)).into_response()
}

/// The recording, without the components and the printed text of seats
#[utoipa::path(get, path = "/v1/exercises/{id}/recording", params(Id), responses(
    (status = 200, description = "The file", content_type = "application/octet-stream", body = Binary),
    NotServed,
))]
pub(super) async fn recording(State(app): Shared, Owned(visible): Owned) -> Result<Response> {
    download(&app, visible, Artifact::Recording, "application/octet-stream")
}

/// The last save, for `wasmrti run --restore`
#[utoipa::path(get, path = "/v1/exercises/{id}/save", operation_id = "download_save", params(Id), responses(
    (status = 200, description = "The file", content_type = "application/octet-stream", body = Binary),
    (status = 403, description = "The caller is a guest", body = Refusal),
    (status = 409, description = "The exercise has seats, whose states a save holds", body = Refusal),
))]
pub(super) async fn save(State(app): Shared, Owned(Visible { caller, exercise }): Owned) -> Result<Response> {
    if !exercise.seats.is_empty() {
        return Err(Error::Conflict("the save of a shared exercise holds other tenants' states".into()));
    }
    // A newer save removes this one, but not while the store is held.
    app.with_store(move |app, store| {
        let exercise = caller.look_up(store, &exercise.id)?;
        let save = exercise.save.as_ref().ok_or_else(|| Error::NotFound("the exercise has no save".into()))?;
        let artifact = Artifact::Save(save.number);
        send(app, Visible { caller, exercise }, artifact, "application/octet-stream")
    })
    .await
}

/// The report
#[utoipa::path(get, path = "/v1/exercises/{id}/report", params(Id), responses(
    (status = 200, description = "A page that needs no network", content_type = "text/html", body = String),
    NotServed,
))]
pub(super) async fn report(State(app): Shared, Owned(visible): Owned) -> Result<Response> {
    let page = download(&app, visible, Artifact::Report, "text/html; charset=utf-8")?;
    Ok(([(header::CONTENT_SECURITY_POLICY, crate::console::REPORT_POLICY)], page).into_response())
}

/// The manifest's expectations, as JUnit test cases
#[utoipa::path(get, path = "/v1/exercises/{id}/junit", params(Id), responses(
    (status = 200, description = "The file", content_type = "application/xml", body = String),
    NotServed,
))]
pub(super) async fn junit(State(app): Shared, Owned(visible): Owned) -> Result<Response> {
    download(&app, visible, Artifact::Junit, "application/xml")
}

/// What the federates of the caller's seat received
#[utoipa::path(get, path = "/v1/exercises/{id}/seats/{seat}/received", params(Id, ("seat" = String, Path)), responses(
    (status = 200, description = "Lines of JSON, as `wasmrti trace` prints", content_type = "application/jsonl", body = String),
    (status = 409, description = "The exercise has not ended", body = Refusal),
))]
pub(super) async fn received(
    State(app): Shared,
    visible: Visible,
    Path((_, seat)): Path<(String, String)>,
) -> Result<Response> {
    let artifact = Artifact::Received(visible.seat(&seat)?.position);
    download(&app, visible, artifact, "application/jsonl")
}
