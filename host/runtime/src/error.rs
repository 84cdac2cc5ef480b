//! Bad input, found before anything runs.

use std::fmt;

use crate::text::{excerpt, printable};

/// What is wrong with a manifest or a file that it names. It displays as text that is safe for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: String,
    line: Option<u32>,
    /// The text of that line.
    quote: Option<String>,
    message: String,
    help: Option<String>,
}

const LONGEST: usize = 2000;

impl Error {
    pub fn new(file: impl fmt::Display, message: impl fmt::Display) -> Self {
        let (file, message) = (file.to_string(), excerpt(&message.to_string(), LONGEST));
        Self(Box::new(Details { file, line: None, quote: None, message, help: None }))
    }

    /// Adds what to do about it.
    #[must_use]
    pub fn help(mut self, help: impl fmt::Display) -> Self {
        self.0.help = Some(excerpt(&help.to_string(), LONGEST));
        self
    }

    /// Points at the line of `text` that holds the byte at `offset`.
    #[must_use]
    pub(crate) fn at(mut self, text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        self.0.line = Some(before.matches('\n').count() as u32 + 1);
        self.0.quote = text[start..].lines().next().map(|line| excerpt(line.trim(), 160));
        self
    }

    pub fn file(&self) -> &str {
        &self.0.file
    }

    pub fn line(&self) -> Option<u32> {
        self.0.line
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl From<wasmrti_fom::Error> for Error {
    fn from(error: wasmrti_fom::Error) -> Self {
        let mut converted = Self::new(&error.file, &error.message);
        converted.0.line = error.line;
        converted
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, quote, message, help } = &*self.0;
        f.write_str(&printable(file))?;
        if let Some(line) = line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {message}")?;
        if let (Some(line), Some(quote)) = (line, quote) {
            write!(f, "\n{line:>5} | {quote}")?;
        }
        help.iter().try_for_each(|help| write!(f, "\n help: {help}"))
    }
}

impl std::error::Error for Error {}
