//! Runs other programs.

use std::io;
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result, bail};

/// A compiler ran and refused the sources. It has printed why.
#[derive(Debug, thiserror::Error)]
#[error("{program} failed ({status}); its messages are above")]
pub struct CompileError {
    program: String,
    status: std::process::ExitStatus,
}

impl CompileError {
    pub(crate) fn unless_success(program: &str, status: std::process::ExitStatus) -> Result<(), Self> {
        if status.success() { Ok(()) } else { Err(Self { program: program.to_owned(), status }) }
    }
}

/// Runs `command` with its output on standard error. `install` says how to get the program if it is missing.
pub(crate) fn run(command: &mut Command, install: &str) -> Result<()> {
    capture(command.stdout(io::stderr()), install).map(drop)
}

/// As `run`, but returns the standard output.
pub(crate) fn capture(command: &mut Command, install: &str) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let Output { status, stdout, .. } = match command.stdin(Stdio::null()).stderr(Stdio::inherit()).output() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            bail!("{program} was not found. {install}")
        }
        other => other.with_context(|| format!("cannot start {program}"))?,
    };
    CompileError::unless_success(&program, status)?;
    Ok(String::from_utf8_lossy(&stdout).into_owned())
}

/// What `command` prints, trimmed, if it exists and succeeds.
pub(crate) fn ask(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.trim().to_owned())
}
