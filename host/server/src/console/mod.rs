//! The web console: static files in the binary, which use the same API as any client.

use axum::Router;
use axum::http::header;
use axum::routing::get;

/// The console holds a token, so it runs its own scripts and no others, and no string can become markup in it.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    frame-src 'self'; frame-ancestors 'none'; form-action 'none'; base-uri 'none'; require-trusted-types-for 'script'";

/// A report is written by a process that ran tenants' code. It gets an origin of its own, and no network.
pub(crate) const REPORT_POLICY: &str = "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; \
    style-src 'unsafe-inline'; img-src data: blob:; frame-ancestors 'self'; form-action 'none'; base-uri 'none'";

const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

const FILES: &[(&str, &str, &str, &str)] = &[
    ("/", HTML, POLICY, include_str!("index.html")),
    ("/console/viewer.html", HTML, REPORT_POLICY, include_str!("viewer.html")),
    ("/console/console.css", "text/css; charset=utf-8", POLICY, include_str!("console.css")),
    ("/console/theme.css", "text/css; charset=utf-8", POLICY, wasmrti_runtime::report::THEME),
    ("/console/icon.svg", "image/svg+xml", POLICY, include_str!("icon.svg")),
    ("/console/api.js", SCRIPT, POLICY, include_str!("api.js")),
    ("/console/dom.js", SCRIPT, POLICY, include_str!("dom.js")),
    ("/console/draw.js", SCRIPT, POLICY, wasmrti_runtime::report::DRAWING_SCRIPT),
    ("/console/exercise.js", SCRIPT, POLICY, include_str!("exercise.js")),
    ("/console/federates.js", SCRIPT, POLICY, include_str!("federates.js")),
    ("/console/main.js", SCRIPT, POLICY, include_str!("main.js")),
];

pub(crate) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    FILES.iter().fold(Router::new(), |router, &(path, kind, policy, content)| {
        let headers = [(header::CONTENT_TYPE, kind), (header::CONTENT_SECURITY_POLICY, policy)];
        router.route(path, get(move || std::future::ready((headers, content))))
    })
}
