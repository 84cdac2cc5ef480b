//! Listing, reading and deleting exercises.

use std::sync::Arc;

use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::Shared;
use super::access::{Caller, Owned, Visible};
use super::answers::Refusal;
use super::views::View;
use crate::app::App;
use crate::data;
use crate::error::Result;
use crate::live::Wish;

/// Describes the `{id}` of a path.
#[derive(IntoParams)]
#[into_params(names("id"), parameter_in = Path)]
#[expect(dead_code, reason = "the extractors in `access` read it")]
pub(super) struct Id(String);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Page {
    /// At most this many: 100 by default, and never over 1000.
    limit: Option<u32>,
    /// Only those submitted before the exercise with this id.
    before: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct List {
    exercises: Vec<View>,
}

/// List the exercises that the caller owns or has a seat in, newest first
#[utoipa::path(get, path = "/v1/exercises", params(Page), responses(
    (status = 200, description = "One page of them", body = List),
    (status = 400, description = "A bad parameter", body = Refusal),
))]
pub(super) async fn list(
    State(app): Shared,
    Extension(caller): Extension<Caller>,
    Query(page): Query<Page>,
) -> Result<Json<List>> {
    let (tenant, limit) = (caller.tenant.id, page.limit.unwrap_or(100).min(1000));
    app.with_store(move |_, store| {
        let found = store.exercises_for(tenant, page.before.as_deref(), limit)?;
        let exercises = found.iter().map(|exercise| View::brief(store, exercise, tenant)).collect::<Result<_>>()?;
        Ok(Json(List { exercises }))
    })
    .await
}

/// An exercise's state, with its progress or its summary
#[utoipa::path(get, path = "/v1/exercises/{id}", params(Id), responses(
    (status = 200, description = "The exercise", body = View),
))]
pub(super) async fn status(State(app): Shared, visible: Visible) -> Result<Json<View>> {
    current(&app, visible).await
}

pub(super) async fn current(app: &Arc<App>, Visible { caller, exercise }: Visible) -> Result<Json<View>> {
    app.with_store(move |app, store| View::full(app, store, &exercise.id, caller.tenant.id).map(Json)).await
}

/// Delete an exercise and its files, ending it first if it runs
#[utoipa::path(delete, path = "/v1/exercises/{id}", params(Id), responses(
    (status = 204, description = "It is gone"),
    (status = 403, description = "The caller is a guest", body = Refusal),
))]
pub(super) async fn delete(State(app): Shared, Owned(visible): Owned) -> Result<StatusCode> {
    let id = visible.exercise.id.clone();
    app.with_store(move |app, store| {
        store.delete(&id)?;
        data::discard(&app.data.exercise(&id));
        app.live.changed(&id);
        Ok(())
    })
    .await?;
    // It may not be running.
    let _ = app.live.ask(&visible.exercise.id, Wish::Abandon).await;
    Ok(StatusCode::NO_CONTENT)
}
