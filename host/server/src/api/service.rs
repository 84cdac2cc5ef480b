//! Routes about the server and the tenant.

use std::sync::Arc;

use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa::openapi::OpenApi;

use super::Shared;
use super::access::Caller;
use crate::error::Result;
use crate::quota::Quotas;
use crate::store::{self, Usage};

/// Whether the server and its database answer
#[utoipa::path(get, path = "/healthz", responses((status = 200, description = "They do", body = String)))]
pub(super) async fn health(State(app): Shared) -> Result<&'static str> {
    app.with_store(|_, store| store.count(store::State::Running)).await.map(|_| "ok\n")
}

/// Metrics for Prometheus
#[utoipa::path(get, path = "/metrics", responses((status = 200, description = "The text format", body = String)))]
pub(super) async fn metrics(State(app): Shared) -> Result<Response> {
    let page = app.with_store(crate::metrics::render).await?;
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], page).into_response())
}

/// This document
#[utoipa::path(get, path = "/openapi.json", responses((status = 200, description = "OpenAPI 3.1", body = Object)))]
pub(super) async fn openapi(Extension(document): Extension<Arc<OpenApi>>) -> Response {
    Json(&*document).into_response()
}

#[derive(Serialize, ToSchema)]
#[schema(as = Tenant)]
pub(super) struct TenantView {
    name: String,
    /// Counts, bytes or seconds, by the quota's name.
    #[schema(value_type = std::collections::BTreeMap<String, u64>)]
    quotas: Quotas,
    usage: Usage,
}

/// The caller's name, quotas and usage
#[utoipa::path(get, path = "/v1/tenant", responses((status = 200, description = "The tenant", body = TenantView)))]
pub(super) async fn tenant(State(app): Shared, Extension(caller): Extension<Caller>) -> Result<Json<TenantView>> {
    let tenant = caller.tenant;
    let usage = app.with_store(move |_, store| store.usage(tenant.id)).await?;
    Ok(Json(TenantView { name: tenant.name, quotas: tenant.quotas, usage }))
}
