//! Why a request is refused.

use crate::quota::Quota;

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0}")]
    Invalid(String),
    #[error("a valid token is needed: send `Authorization: Bearer TOKEN`")]
    Unauthorized,
    #[error("only the exercise's owner may do this")]
    NotOwner,
    #[error("{0}")]
    NotFound(String),
    /// The request does not fit the exercise's state.
    #[error("{0}")]
    Conflict(String),
    #[error("{message}")]
    Over { quota: Quota, message: String },
    /// The operator's business: it is logged, and the tenant is not told the detail.
    #[error(transparent)]
    Internal(#[from] anyhow::Error),
}

impl Error {
    /// One answer for an exercise that does not exist and for another tenant's.
    pub fn no_exercise() -> Self {
        Self::NotFound("there is no such exercise".into())
    }
}

impl From<wasmrti_runtime::Error> for Error {
    fn from(error: wasmrti_runtime::Error) -> Self {
        Self::Invalid(error.to_string())
    }
}

macro_rules! internal {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self::Internal(error.into())
            }
        }
    )*};
}

internal!(std::io::Error, rusqlite::Error, serde_json::Error, tokio::task::JoinError);
