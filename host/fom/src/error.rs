//! Why a module was refused.

use std::fmt;

/// A module that cannot be read, or that contradicts another.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    /// The module's designator.
    pub file: String,
    pub line: Option<u32>,
    /// What is wrong and what to do about it, free of control characters.
    pub message: String,
    conflict: bool,
}

impl Error {
    pub(crate) fn unreadable(file: &str, line: Option<u32>, message: &str) -> Self {
        Self { file: file.to_owned(), line, message: printable(message), conflict: false }
    }

    pub(crate) fn conflict(file: &str, line: Option<u32>, message: &str) -> Self {
        Self { conflict: true, ..Self::unreadable(file, line, message) }
    }

    /// Whether the modules could be read but not merged (InconsistentFDD, not ErrorReadingFDD).
    pub fn is_conflict(&self) -> bool {
        self.conflict
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.file))?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}", self.message)
    }
}

/// A reader's complaint, before the module's name is put to it.
#[derive(Debug)]
pub(crate) struct Fault {
    pub line: Option<u32>,
    pub message: String,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    pub fn at(line: u32, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }
}

/// `text` as it may be shown on a terminal: control characters escaped, and of bounded length.
pub(crate) fn printable(text: &str) -> String {
    const LONGEST: usize = 2000;
    let mut shown = String::new();
    for c in text.chars() {
        if shown.len() >= LONGEST {
            shown.push('…');
            break;
        } else if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
