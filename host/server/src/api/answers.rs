//! Refusals, as HTTP.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::Error;
use crate::quota::Quota;

/// The body of every answer that is not a success.
#[derive(Serialize, ToSchema)]
pub(super) struct Refusal {
    error: String,
    /// The quota that the request is over.
    #[serde(skip_serializing_if = "Option::is_none")]
    quota: Option<Quota>,
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let (status, quota) = match self {
            Self::Invalid(_) => (StatusCode::BAD_REQUEST, None),
            Self::Unauthorized => (StatusCode::UNAUTHORIZED, None),
            Self::NotOwner => (StatusCode::FORBIDDEN, None),
            Self::NotFound(_) => (StatusCode::NOT_FOUND, None),
            Self::Conflict(_) => (StatusCode::CONFLICT, None),
            // Waiting helps with these, and with no others.
            Self::Over { quota: quota @ (Quota::Rate | Quota::Queued), .. } => {
                (StatusCode::TOO_MANY_REQUESTS, Some(quota))
            }
            Self::Over { quota, .. } => (StatusCode::PAYLOAD_TOO_LARGE, Some(quota)),
            Self::Internal(error) => {
                tracing::error!(error = format!("{error:#}"), "cannot answer a request");
                let refusal = Refusal { error: "the server failed; its log has the cause".into(), quota: None };
                return (StatusCode::INTERNAL_SERVER_ERROR, Json(refusal)).into_response();
            }
        };
        let mut response = (status, Json(Refusal { error: self.to_string(), quota })).into_response();
        if status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        } else if status == StatusCode::TOO_MANY_REQUESTS {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
        }
        quota.map(|quota| response.extensions_mut().insert(quota));
        response
    }
}

/// Gives the framework's own refusals, which are plain text, the form of ours.
pub(super) async fn as_json(response: Response) -> Response {
    let is_json = response.headers().get(header::CONTENT_TYPE).is_some_and(|kind| kind == "application/json");
    if is_json || !response.status().is_client_error() {
        return response;
    }
    let (mut parts, body) = response.into_parts();
    let said = axum::body::to_bytes(body, 16 << 10).await.unwrap_or_default();
    let error = match String::from_utf8_lossy(&said) {
        said if said.is_empty() => parts.status.canonical_reason().unwrap_or_default().to_lowercase(),
        said => said.into_owned(),
    };
    parts.headers.remove(header::CONTENT_LENGTH);
    parts.headers.remove(header::CONTENT_TYPE);
    (parts, Json(Refusal { error, quota: None })).into_response()
}
