//! Who is asking, and what of an exercise is theirs to see.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{FromRequestParts, Path, Request, State};
use axum::http::header;
use axum::http::request::Parts;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use tokio::sync::OwnedSemaphorePermit;

use super::Shared;
use crate::app::App;
use crate::error::{Error, Result};
use crate::store::{Exercise, Seat, Store, Tenant, TenantId};
use crate::worker::Line;

/// The tenant whose token came with the request. The request counts as open while a clone of this lives.
#[derive(Clone)]
pub(super) struct Caller {
    pub tenant: Tenant,
    token: String,
    _open: Arc<OwnedSemaphorePermit>,
}

/// For the log.
#[derive(Clone)]
pub(super) struct TenantName(pub String);

pub(super) async fn authenticate(State(app): Shared, mut request: Request, next: Next) -> Result<Response> {
    let credentials =
        request.headers().get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let (_, token) =
        credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).ok_or(Error::Unauthorized)?;
    let token = token.trim().to_owned();
    let (tenant, token) = app.with_store(move |_, store| Ok((store.authenticate(&token)?, token))).await?;
    let name = TenantName(tenant.name.clone());
    let mut response = match app.gates.enter(&tenant, Instant::now()) {
        Ok(open) => {
            let caller = Caller { tenant, token, _open: Arc::new(open) };
            request.extensions_mut().insert(caller.clone());
            next.run(request).await
        }
        Err(over) => over.into_response(),
    };
    response.extensions_mut().insert(name);
    Ok(response)
}

impl Caller {
    /// A long request asks again and again, so that it ends when its token is rotated or its exercise deleted.
    pub fn look_up(&self, store: &Store, id: &str) -> Result<Exercise> {
        store.exercise_for(store.authenticate(&self.token)?.id, id)
    }
}

/// The exercise in the path, which the caller owns or has a seat in.
#[derive(Clone)]
pub(super) struct Visible {
    pub caller: Caller,
    pub exercise: Exercise,
}

/// The exercise in the path, which the caller owns.
pub(super) struct Owned(pub Visible);

impl FromRequestParts<Arc<App>> for Visible {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        #[derive(Deserialize)]
        struct Named {
            id: String,
        }
        let caller = parts.extensions.get::<Caller>().cloned().ok_or(Error::Unauthorized)?;
        let Path(Named { id }) = Path::from_request_parts(parts, app).await.map_err(|_| Error::no_exercise())?;
        app.with_store(move |_, store| Ok(Self { exercise: store.exercise_for(caller.tenant.id, &id)?, caller })).await
    }
}

impl FromRequestParts<Arc<App>> for Owned {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        let visible = Visible::from_request_parts(parts, app).await?;
        if visible.exercise.owner.id == visible.caller.tenant.id { Ok(Self(visible)) } else { Err(Error::NotOwner) }
    }
}

impl Visible {
    /// A seat that is the caller's own.
    pub fn seat(&self, name: &str) -> Result<&Seat> {
        let own = |seat: &&Seat| seat.name == name && seat.tenant == Some(self.caller.tenant.id);
        self.exercise.seats.iter().find(own).ok_or_else(|| Error::NotFound("you have no seat of that name here".into()))
    }
}

pub(super) fn may_read(exercise: &Exercise, tenant: TenantId, line: &Line) -> bool {
    line.federate.as_ref().map_or(exercise.owner.id == tenant, |federate| supplied(exercise, tenant, federate))
}

/// Whether the tenant supplied the federate. Only then does it see the federate's printed text and errors.
pub(super) fn supplied(exercise: &Exercise, tenant: TenantId, federate: &str) -> bool {
    match exercise.seats.iter().find(|seat| seat.federates.iter().any(|name| name == federate)) {
        Some(seat) => seat.tenant == Some(tenant),
        None => exercise.owner.id == tenant,
    }
}
