//! Taking in a bundle or a seat's component. Success is answered only once it is safe on disk.

use std::fs;
use std::path::Path as FilePath;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::{Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use futures_util::StreamExt;
use serde::Serialize;
use tokio::io::AsyncWriteExt;
use utoipa::ToSchema;
use wasmrti_runtime::plan::Program;

use super::Shared;
use super::access::{Caller, Visible};
use super::answers::Refusal;
use super::exercises::Id;
use crate::bundle::{Bundle, check_component};
use crate::data;
use crate::error::{Error, Result};
use crate::quota::{Quota, Quotas};
use crate::store::{self, NewExercise, NewSeat, Store, Tenant, TenantId};

const LONGEST_SILENCE: Duration = Duration::from_secs(30);
const MOST_SEATS: usize = 64;

/// The bytes of a file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it only describes")]
pub(super) struct Binary(Vec<u8>);

#[derive(Serialize, ToSchema)]
struct Created {
    id: String,
}

/// Writes the body to `path`, and returns its length.
async fn receive(body: Body, path: &FilePath, quotas: &Quotas) -> Result<u64> {
    quotas.admit(Quota::Upload, body.size_hint().lower(), "the upload")?;
    let (mut file, mut chunks, mut length) = (tokio::fs::File::create(path).await?, body.into_data_stream(), 0);
    let broken = || Error::Invalid("the upload broke off".into());
    while let Some(chunk) = tokio::time::timeout(LONGEST_SILENCE, chunks.next()).await.map_err(|_| broken())? {
        let chunk = chunk.map_err(|_| broken())?;
        length += chunk.len() as u64;
        if length > quotas.get(Quota::Upload) {
            return Err(quotas.over(Quota::Upload, "the upload"));
        }
        file.write_all(&chunk).await?;
    }
    file.flush().await?;
    file.sync_all().await?;
    Ok(length)
}

/// The seats that the query opens: each entry's name, and whose it is.
fn seats(store: &Store, owner: &Tenant, query: Vec<(String, String)>) -> Result<Vec<(String, TenantId)>> {
    let mut seats = Vec::new();
    for (key, value) in query {
        let Some((name, tenant)) = value.rsplit_once('=').filter(|_| key == "seat") else {
            return Err(Error::Invalid("the only parameter is `seat`, whose value is FEDERATE=TENANT".into()));
        };
        let tenant = store.tenant_named(tenant)?.id;
        if tenant == owner.id {
            return Err(Error::Invalid(format!(
                "the seat {name:?} is opened to yourself; put its component in the bundle"
            )));
        }
        if seats.iter().any(|(other, _)| other == name) {
            return Err(Error::Invalid(format!("the seat {name:?} is opened twice")));
        }
        if seats.len() == MOST_SEATS {
            return Err(Error::Invalid(format!("an exercise may have at most {MOST_SEATS} seats")));
        }
        seats.push((name.to_owned(), tenant));
    }
    Ok(seats)
}

/// Submit an exercise
#[utoipa::path(post, path = "/v1/exercises",
    params(("seat" = Option<Vec<String>>, Query, description = "FEDERATE=TENANT: that tenant supplies the component")),
    request_body(content = Binary, content_type = "application/gzip", description = "A .tar.gz with federation.toml at its root"),
    responses(
        (status = 201, description = "It is stored and queued", body = Created),
        (status = 400, description = "The bundle or a seat is refused", body = Refusal),
        (status = 413, description = "Over a quota", body = Refusal),
    ),
)]
pub(super) async fn submit(
    State(app): Shared,
    Extension(caller): Extension<Caller>,
    Query(query): Query<Vec<(String, String)>>,
    body: Body,
) -> Result<Response> {
    let (tenant, announced) = (caller.tenant.clone(), body.size_hint().lower());
    tenant.quotas.admit(Quota::Upload, announced, "the upload")?;
    let seats =
        app.with_store(move |_, store| store.check_room(&tenant, announced).and(seats(store, &tenant, query))).await?;

    let turn = app.gates.upload(caller.tenant.id).await?;
    let incoming = tempfile::Builder::new().prefix("upload-").tempdir_in(app.data.scratch())?;
    let [kept, unpacked] = ["kept", "unpacked"].map(|name| incoming.path().join(name));
    fs::create_dir(&kept).and(fs::create_dir(&unpacked))?;
    receive(body, &kept.join(data::BUNDLE), &caller.tenant.quotas).await?;

    let id = tokio::task::spawn_blocking(move || {
        // These outlive a client that hangs up.
        let (_turn, _incoming, tenant) = (turn, incoming, caller.tenant);
        let names: Vec<_> = seats.iter().map(|(name, _)| name.as_str()).collect();
        let bundle = Bundle::open(&kept.join(data::BUNDLE), &unpacked, &tenant.quotas, &names)?;
        let seat = |(name, tenant): (String, _)| NewSeat { federates: bundle.federates(Some(&name)), name, tenant };
        let new = NewExercise {
            name: bundle.name(),
            federates: bundle.federates(None),
            seats: seats.into_iter().map(seat).collect(),
            bytes: data::size(&kept),
        };
        let store = crate::lock(&app.store);
        let id = store.atomically(|| {
            let id = store.add_exercise(&tenant, &new)?;
            data::install(&kept, &app.data.exercise(&id))?;
            Ok(id)
        })?;
        tracing::info!(exercise = id, tenant = tenant.name, bytes = new.bytes, "submitted");
        app.queue_changed.notify_one();
        Result::Ok(id)
    })
    .await??;
    Ok((StatusCode::CREATED, [(header::LOCATION, format!("/v1/exercises/{id}"))], Json(Created { id })).into_response())
}

/// Supply the component for a seat that was opened to the caller
#[utoipa::path(put, path = "/v1/exercises/{id}/seats/{seat}", params(Id, ("seat" = String, Path)),
    request_body(content = Binary, content_type = "application/wasm"),
    responses(
        (status = 204, description = "It is stored. The exercise can start once all its seats are filled"),
        (status = 400, description = "It is not WebAssembly", body = Refusal),
        (status = 409, description = "The exercise has left the queue", body = Refusal),
        (status = 413, description = "Over a quota", body = Refusal),
    ),
)]
pub(super) async fn fill_seat(
    State(app): Shared,
    visible: Visible,
    Path((id, seat)): Path<(String, String)>,
    body: Body,
) -> Result<StatusCode> {
    let (position, caller) = (visible.seat(&seat)?.position, visible.caller);
    let _turn = app.gates.upload(caller.tenant.id).await?;
    let incoming = tempfile::Builder::new().prefix("upload-").tempdir_in(app.data.scratch())?;
    let component = incoming.path().join("component");
    let bytes = receive(body, &component, &caller.tenant.quotas).await?;
    if bytes > Program::MAX_BYTES {
        return Err(Error::Invalid(format!("a component may have at most {}", Quota::Upload.show(Program::MAX_BYTES))));
    }
    check_component(fs::File::open(&component)?)
        .map_err(|why| Error::Invalid(format!("cannot use the component: {why}")))?;

    app.with_store(move |app, store| {
        let _incoming = incoming;
        store.atomically(|| {
            let exercise = caller.look_up(store, &id)?;
            // One that was interrupted must run again with what it had.
            if exercise.state != store::State::Queued || exercise.restarts > 0 {
                return Err(Error::Conflict("the exercise has left the queue".into()));
            }
            store.fill_seat(&id, position, bytes)?;
            let needed = store.usage(caller.tenant.id)?.storage;
            caller.tenant.quotas.admit(Quota::Storage, needed, "the space that your exercises would take")?;
            Ok(data::install(&component, &app.data.exercise(&id).join(data::seat_file(position)))?)
        })?;
        app.live.changed(&id);
        app.queue_changed.notify_one();
        Ok(StatusCode::NO_CONTENT)
    })
    .await
}
