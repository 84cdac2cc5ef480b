//! Runs the binary, on files of the repository or in a scratch folder.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The compile cache that all tests share.
pub fn cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}

/// The binary, with that cache.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wasmrti"));
    command.env("WASMRTI_CACHE", cache()).stdin(Stdio::null());
    command
}

/// Runs the binary in the repository's root.
pub fn wasmrti(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Ran {
    Ran::of(command().current_dir(repository("")).args(args))
}

/// A process that has ended.
#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        command.output().expect("the binary starts").into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that either stream holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        let said = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(said, "no {text:?} in:\n{}{}", self.stdout, self.stderr);
        self
    }

    /// What one federate printed, on either stream.
    pub fn lines(&self, federate: &str) -> Vec<&str> {
        let prefix = format!("[{federate}] ");
        self.stdout.lines().chain(self.stderr.lines()).filter_map(|line| line.strip_prefix(&prefix)).collect()
    }

    /// Standard output, as JSON.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}:\n{}{}", self.stdout, self.stderr))
    }
}

/// A folder that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// Runs the binary in this folder.
    pub fn wasmrti(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Ran {
        Ran::of(command().current_dir(self.0.path()).args(args))
    }
}

/// The modules of a set of published FOMs, in their order, from the folder that WASMRTI_FOM_CORPUS names.
pub fn published_fom(set: &str) -> Vec<PathBuf> {
    let corpus = PathBuf::from(std::env::var_os("WASMRTI_FOM_CORPUS").expect("set WASMRTI_FOM_CORPUS"));
    let table = fs::read_to_string(corpus.join("EXPECTED.tsv")).unwrap();
    let row = table.lines().find_map(|row| row.strip_prefix(set)?.strip_prefix('\t')).expect("the set is listed");
    row.split('\t').next().unwrap().split(' ').map(|file| corpus.join(file)).collect()
}
