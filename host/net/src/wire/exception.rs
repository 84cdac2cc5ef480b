//! A refused call, as the protocol names it.

use std::borrow::Cow;
use std::fmt;

use wasmrti_core::{Error, ErrorKind};

const INTERNAL: &str = "RTIinternalError";

/// One of the standard's exceptions.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name}: {details}")]
pub struct Exception {
    pub name: Cow<'static, str>,
    pub details: String,
}

/// The core's refusals for which the standard has no exception. Their name leads the details.
fn is_ours(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::NotPermitted | ErrorKind::LimitExceeded | ErrorKind::InvalidArgument)
}

impl Exception {
    #[cold]
    pub(crate) fn new(name: &'static str, details: impl fmt::Display) -> Self {
        // Details quote what the peer sent, which may be a whole frame.
        const LONGEST: usize = 4096;
        let mut details = details.to_string();
        if details.len() > LONGEST {
            details = format!("{}…", &details[..details.floor_char_boundary(LONGEST)]);
        }
        Self { name: name.into(), details }
    }

    pub(crate) fn internal(details: impl fmt::Display) -> Self {
        Self::new(INTERNAL, details)
    }

    pub(crate) fn limit(details: impl fmt::Display) -> Self {
        Error::new(ErrorKind::LimitExceeded, details).into()
    }

    #[cold]
    pub(crate) fn malformed(cause: impl fmt::Display) -> Self {
        Self::internal(format_args!("malformed message: {cause}"))
    }

    /// Under a name that an adapter for the 2010 API knows. It renames CouldNotOpenFOM and
    /// ErrorReadingFOM itself.
    pub(crate) fn for_2010(self) -> Self {
        let name = match &*self.name {
            "InconsistentFOM" => "InconsistentFDD",
            "InvalidTransportationTypeHandle" => "InvalidTransportationType",
            "InvalidObjectInstanceHandle" => "ObjectInstanceNotKnown",
            "Unauthorized" | "InvalidCredentials" => "ConnectionFailed",
            "ReportServiceInvocationsAreSubscribed" => return Self::internal(self),
            _ => return self,
        };
        Self { name: name.into(), ..self }
    }

    /// The core's error that this stands for, unless it is about connections or executions.
    pub fn to_error(&self) -> Option<Error> {
        let kind = |name: &str| ErrorKind::ALL.iter().copied().find(|kind| kind.name() == name);
        if self.name == INTERNAL
            && let Some((name, message)) = self.details.split_once(": ")
            && let Some(kind) = kind(name).filter(|&kind| is_ours(kind))
        {
            return Some(Error::new(kind, message));
        }
        kind(&self.name).map(|kind| Error::new(kind, &self.details))
    }
}

impl From<Error> for Exception {
    fn from(error: Error) -> Self {
        if is_ours(error.kind) { Self::internal(error) } else { Self::new(error.kind.name(), error.message) }
    }
}
