//! Who said what, and the rule for when two modules say different things.

use std::fmt;
use std::sync::Arc;

use super::Role;
use crate::declarations::DefaultRange;
use crate::{Error, Format, Order, TimeType};

/// The module being merged.
pub(super) struct Source {
    pub file: Arc<str>,
    pub role: Role,
    pub format: Format,
}

impl Source {
    pub fn at(&self, line: u32) -> Origin {
        Origin { file: self.file.clone(), line, role: self.role, standard: self.role == Role::BuiltIn }
    }
}

#[derive(Clone)]
pub(crate) struct Origin {
    pub file: Arc<str>,
    /// 0 in the built-in MIM.
    line: u32,
    role: Role,
    /// Part of a MIM. Modules carry copies of every edition of it, so a copy that differs is ignored.
    pub standard: bool,
}

impl Origin {
    pub fn conflict(&self, message: &str) -> Error {
        Error::conflict(&self.file, Some(self.line).filter(|&line| line > 0), message)
    }

    /// The error for `what` being `here` at this place and `there` at `other`.
    pub fn disagreement(&self, other: &Self, what: &str, here: &str, there: &str) -> Error {
        self.conflict(&format!(
            "{what} is {here} here but {there} in {other}; make the two agree, or load only one of them"
        ))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => f.write_str(&self.file),
            line => write!(f, "{}:{line}", self.file),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Stated<T> {
    pub value: T,
    pub origin: Origin,
}

impl<T> Stated<T> {
    /// If this is the MIM's, deals with a new statement of it and returns true.
    pub(super) fn absorbs(&mut self, new: impl FnOnce() -> T, at: &Origin) -> bool {
        if self.origin.standard && at.role == Role::Mim {
            *self = Self { value: new(), origin: Origin { standard: true, ..at.clone() } };
        }
        self.origin.standard
    }
}

/// Fills `slot` if it is empty, and otherwise requires that `new` agrees with it.
pub(super) fn settle<T: Clone + PartialEq + Shown>(
    slot: &mut Option<Stated<T>>,
    new: Option<T>,
    at: &Origin,
    what: impl FnOnce() -> String,
) -> Result<(), Error> {
    let Some(new) = new else { return Ok(()) };
    match slot {
        None => *slot = Some(Stated { value: new, origin: at.clone() }),
        Some(old) => {
            if old.value != new && !old.absorbs(|| new.clone(), at) {
                return Err(at.disagreement(&old.origin, &what(), &new.shown(), &old.value.shown()));
            }
        }
    }
    Ok(())
}

/// A value as a FOM spells it.
pub(crate) trait Shown {
    fn shown(&self) -> String;
}

macro_rules! shown {
    ($($type:ty: |$value:ident| $text:expr;)*) => {$(
        impl Shown for $type {
            fn shown(&self) -> String {
                let $value = self;
                $text.to_string()
            }
        }
    )*};
}

shown! {
    String: |text| text;
    u64: |number| number;
    f64: |number| number;
    bool: |yes| if *yes { "Yes" } else { "No" };
    Vec<String>: |names| format!("[{}]", names.join(", "));
    Order: |order| if *order == Order::Timestamp { "TimeStamp" } else { "Receive" };
    TimeType: |time| if *time == TimeType::Float64 { "HLAfloat64Time" } else { "HLAinteger64Time" };
    DefaultRange: |range| match range {
        DefaultRange::Excluded => "Excluded".to_owned(),
        DefaultRange::Range(lower, upper) => format!("[{lower}..{upper})"),
    };
}
