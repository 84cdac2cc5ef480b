//! One module per language. Each has its SDK in `embedded/sdk` and its template in `embedded/templates`.

mod c;
mod install;
mod js;
mod python;
mod rust;

use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, bail};

/// A language in which federates can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Rust,
    Python,
    JavaScript,
    C,
    Cpp,
}

impl Language {
    /// In the order in which they are tried on a source folder: a C++ federate may have C files too.
    pub const ALL: [Self; 5] = [Self::Rust, Self::Python, Self::JavaScript, Self::Cpp, Self::C];

    /// The name in `--lang` and in the manifest.
    pub fn key(self) -> &'static str {
        match self {
            Self::Rust => "rust",
            Self::Python => "python",
            Self::JavaScript => "js",
            Self::C => "c",
            Self::Cpp => "cpp",
        }
    }

    /// The name in prose.
    pub fn title(self) -> &'static str {
        match self {
            Self::Rust => "Rust",
            Self::Python => "Python",
            Self::JavaScript => "JavaScript",
            Self::C => "C",
            Self::Cpp => "C++",
        }
    }

    pub(crate) fn toolchain(self) -> &'static dyn Toolchain {
        match self {
            Self::Rust => &rust::Rust,
            Self::C => &c::C,
            Self::Cpp => &c::Cpp,
            Self::Python => &python::Python,
            Self::JavaScript => &js::JavaScript,
        }
    }
}

impl FromStr for Language {
    type Err = anyhow::Error;

    fn from_str(key: &str) -> Result<Self> {
        let usual = match key {
            "ts" | "typescript" | "javascript" => "js",
            "c++" => "cpp",
            other => other,
        };
        match Self::ALL.into_iter().find(|language| language.key() == usual) {
            Some(language) => Ok(language),
            None => bail!("{key:?} is not one of {}", Self::ALL.map(Self::key).join(", ")),
        }
    }
}

/// How one language's sources become a component.
pub(crate) trait Toolchain {
    /// The embedded folders that the sources need. They are unpacked under `Job::tools`, by the same names, before
    /// each build, and a change in them makes a component stale.
    fn embedded(&self) -> &'static [&'static str];

    /// Whether a file of this name, at the top of a source folder, marks the folder as this language's.
    fn recognises(&self, file: &str) -> bool;

    /// Writes `job.output`. Returns the files that it read from outside `job.source`, if it can tell.
    fn build(&self, job: &Job) -> Result<Vec<PathBuf>>;
}

/// One component to build. All paths are absolute.
pub(crate) struct Job<'a> {
    pub source: &'a Path,
    /// A scratch file, which replaces the federate's `wasm` once the build has succeeded.
    pub output: &'a Path,
    /// The project's `.wasmrti` folder.
    pub tools: &'a Path,
    /// Tells the user about a slow step, such as installing a tool.
    pub note: &'a dyn Fn(&str),
}
