//! The HTTP interface. The router and the OpenAPI document come from one list of handlers.

mod access;
mod answers;
mod control;
mod events;
mod exercises;
mod files;
mod service;
mod upload;
mod views;

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use axum::{Extension, Router};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, Info, OpenApi, Paths, Ref, ResponseBuilder};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::app::App;
use crate::error::Error;
use crate::quota::Quota;

type Shared = State<Arc<App>>;

pub(crate) fn router(app: Arc<App>) -> Router {
    let mut for_tenants = OpenApiRouter::new()
        .routes(routes!(service::tenant))
        .routes(routes!(upload::submit, exercises::list))
        .routes(routes!(exercises::status, exercises::delete))
        .routes(routes!(events::events))
        .routes(routes!(control::pause))
        .routes(routes!(control::resume))
        .routes(routes!(control::pace))
        .routes(routes!(control::save, files::save))
        .routes(routes!(control::stop))
        .routes(routes!(files::logs))
        .routes(routes!(files::recording))
        .routes(routes!(files::report))
        .routes(routes!(files::junit))
        .routes(routes!(upload::fill_seat, control::decline_seat))
        .routes(routes!(files::received))
        .route_layer(from_fn_with_state(app.clone(), access::authenticate));
    describe_access(for_tenants.get_openapi_mut());

    let mut info = Info::new("wasmrti server", env!("CARGO_PKG_VERSION"));
    info.description = Some(env!("CARGO_PKG_DESCRIPTION").into());
    let (router, document) = OpenApiRouter::with_openapi(OpenApi::new(info, Paths::new()))
        .routes(routes!(service::health))
        .routes(routes!(service::metrics))
        .routes(routes!(service::openapi))
        .merge(for_tenants)
        .split_for_parts();
    router
        .merge(crate::console::routes())
        .fallback(async || Error::NotFound("there is no such route; /openapi.json lists them".into()))
        .layer(Extension(Arc::new(document)))
        .layer(from_fn_with_state(app.clone(), observe))
        .with_state(app)
}

/// Adds to each operation what `access::authenticate` does to it.
fn describe_access(document: &mut OpenApi) {
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("token", bearer);
    for (path, item) in &mut document.paths.paths {
        for operation in [&mut item.get, &mut item.post, &mut item.put, &mut item.delete].into_iter().flatten() {
            operation.security = Some(vec![SecurityRequirement::new("token", [""; 0])]);
            let mut refusals = vec![("401", "The token is missing or wrong"), ("429", "Over a quota")];
            if path.contains("{id}") {
                refusals.push(("404", "There is no such thing, or it is another tenant's"));
            }
            for (status, why) in refusals {
                let body = Content::new(Some(Ref::from_schema_name("Refusal")));
                let response = ResponseBuilder::new().description(why).content("application/json", body);
                operation.responses.responses.insert(status.into(), response.build().into());
            }
        }
    }
}

/// Logs and counts every request by its route's pattern: the path itself is the client's text.
async fn observe(State(app): Shared, route: Option<MatchedPath>, request: Request, next: Next) -> Response {
    let (started, method) = (Instant::now(), request.method().clone());
    let mut response = answers::as_json(next.run(request).await).await;
    let (route, status) = (route.as_ref().map_or("other", MatchedPath::as_str), response.status().as_u16());
    app.metrics.request(method.as_str(), route, status, started.elapsed());
    if let Some(&quota) = response.extensions().get::<Quota>() {
        app.metrics.over(quota);
    }
    let tenant = response.extensions().get::<access::TenantName>().map(|name| &*name.0);
    let milliseconds = started.elapsed().as_millis() as u64;
    if method.is_safe() && status < 400 {
        tracing::debug!(%method, route, status, tenant, milliseconds, "request");
    } else {
        tracing::info!(%method, route, status, tenant, milliseconds, "request");
    }

    for (name, value) in [
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CONTENT_SECURITY_POLICY, "sandbox; default-src 'none'; frame-ancestors 'none'"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
