//! Steering an exercise.

use std::sync::Arc;

use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use utoipa::IntoResponses;

use super::Shared;
use super::access::{Owned, Visible};
use super::answers::Refusal;
use super::exercises::{Id, current};
use super::views::View;
use crate::app::App;
use crate::error::{Error, Result};
use crate::live::Wish;
use crate::store::{self, Ending, Pace};
use crate::supervise::STOPPED;

#[derive(IntoResponses)]
#[expect(dead_code, reason = "it only describes")]
enum Steered {
    /// The exercise as it now is
    #[response(status = 200)]
    Done(Box<View>),
    /// The caller is a guest
    #[response(status = 403)]
    Guest(Refusal),
    /// The exercise is not in a state for that
    #[response(status = 409)]
    Conflict(Refusal),
}

async fn steer(app: &Arc<App>, visible: Visible, wish: Wish) -> Result<Json<View>> {
    app.live.ask(&visible.exercise.id, wish).await?;
    current(app, visible).await
}

/// Pause a running exercise
#[utoipa::path(post, path = "/v1/exercises/{id}/pause", params(Id), responses(Steered))]
pub(super) async fn pause(State(app): Shared, Owned(visible): Owned) -> Result<Json<View>> {
    steer(&app, visible, Wish::Pause).await
}

/// Resume a paused exercise
#[utoipa::path(post, path = "/v1/exercises/{id}/resume", params(Id), responses(Steered))]
pub(super) async fn resume(State(app): Shared, Owned(visible): Owned) -> Result<Json<View>> {
    steer(&app, visible, Wish::Resume).await
}

/// Save an exercise, so that it goes on from here if the server is restarted
#[utoipa::path(post, path = "/v1/exercises/{id}/save", params(Id), responses(Steered))]
pub(super) async fn save(State(app): Shared, Owned(visible): Owned) -> Result<Json<View>> {
    steer(&app, visible, Wish::Save).await
}

/// Change the pace of an exercise that runs or is yet to
#[utoipa::path(post, path = "/v1/exercises/{id}/pace", params(Id), request_body = Pace, responses(
    Steered,
    (status = 400, description = "That is no pace", body = Refusal),
))]
pub(super) async fn pace(State(app): Shared, Owned(visible): Owned, body: Bytes) -> Result<Json<View>> {
    let pace = serde_json::from_slice::<Pace>(&body).ok().filter(|new| new.pace.is_none_or(|pace| pace > 0.0));
    let pace = pace.ok_or_else(|| {
        Error::Invalid(r#"send {"pace": R} with R above 0, or with null for as fast as possible"#.into())
    })?;
    let id = visible.exercise.id.clone();
    let queued = app.with_store(move |_, store| {
        let queued = store.exercise(&id)?.is_some_and(|exercise| exercise.state == store::State::Queued);
        if queued { store.set_pace(&id, pace).map(|()| true) } else { Ok(false) }
    });
    if queued.await? { current(&app, visible).await } else { steer(&app, visible, Wish::Pace(pace)).await }
}

/// End an exercise, and keep what it has produced. One that has ended stays as it is
#[utoipa::path(post, path = "/v1/exercises/{id}/stop", params(Id), responses(Steered))]
pub(super) async fn stop(State(app): Shared, Owned(visible): Owned) -> Result<Json<View>> {
    let id = visible.exercise.id.clone();
    // A task of its own, so that a client that hangs up cannot leave the stop noted and not carried out.
    let stopping = app.clone();
    let stopped = tokio::spawn(async move {
        let noted = id.clone();
        stopping
            .with_store(move |app, store| match store.exercise(&noted)? {
                Some(exercise) if exercise.state == store::State::Queued => {
                    app.end(store, &exercise, &Ending::cut_short(STOPPED), None)
                }
                _ => store.set_stopping(&noted),
            })
            .await?;
        let _ = stopping.live.ask(&id, Wish::Stop).await;
        Result::Ok(())
    });
    stopped.await??;
    current(&app, visible).await
}

/// Decline a seat, which ends an exercise that has not started
#[utoipa::path(delete, path = "/v1/exercises/{id}/seats/{seat}", params(Id, ("seat" = String, Path)), responses(
    (status = 204, description = "The exercise has ended, and any component of the caller's is deleted"),
    (status = 409, description = "The exercise has started", body = Refusal),
))]
pub(super) async fn decline_seat(
    State(app): Shared,
    visible: Visible,
    Path((id, seat)): Path<(String, String)>,
) -> Result<StatusCode> {
    let why = format!("{} declined the seat \"{}\"", visible.caller.tenant.name, visible.seat(&seat)?.name);
    app.with_store(move |app, store| {
        let exercise = visible.caller.look_up(store, &id)?;
        if exercise.state != store::State::Queued {
            return Err(Error::Conflict("the exercise has left the queue".into()));
        }
        app.end(store, &exercise, &Ending::cut_short(why), None)
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}
