//! Rust: Cargo builds the folder's one binary for wasm32-wasip2.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use serde::Deserialize;

use super::{Job, Toolchain};
use crate::{freshness, tool};

pub(super) struct Rust;

const TARGET: &str = "wasm32-wasip2";
const INSTALL: &str =
    "Rust federates need Rust (https://rustup.rs) and its WASI target: rustup target add wasm32-wasip2";

impl Toolchain for Rust {
    fn embedded(&self) -> &'static [&'static str] {
        &["sdk/rust"]
    }

    fn recognises(&self, file: &str) -> bool {
        file == "Cargo.toml"
    }

    fn build(&self, job: &Job) -> Result<Vec<PathBuf>> {
        let mut command = cargo(job.source)?;
        command.args(["build", "--release", "--target", TARGET]);
        command.arg("--message-format=json-render-diagnostics");
        if std::env::var_os("CARGO_TARGET_DIR").is_none() {
            command.arg("--target-dir").arg(job.tools.join("target"));
        }
        let messages = tool::capture(&mut command, INSTALL)?;
        let artifacts: Vec<Artifact> = (messages.lines()).filter_map(|line| serde_json::from_str(line).ok()).collect();

        let binaries: Vec<_> = artifacts.iter().filter_map(|built| built.executable.as_ref()).collect();
        let [binary] = binaries[..] else {
            bail!(
                "{} builds {} binaries, and a federate's source must build exactly one",
                job.source.display(),
                binaries.len()
            );
        };
        fs::copy(binary, job.output).with_context(|| format!("cannot copy {}", binary.display()))?;

        let mut inputs = freshness::prerequisites(&binary.with_extension("d"), job.source)?;
        let local = artifacts.iter().filter(|built| built.package_id.starts_with("path+"));
        inputs.extend(local.map(|built| built.manifest_path.clone()));
        // The workspace's settings and lock file, wherever above the folder they are.
        for folder in job.source.ancestors() {
            inputs.extend(
                ["Cargo.toml", "Cargo.lock"].map(|name| folder.join(name)).into_iter().filter(|file| file.exists()),
            );
        }
        Ok(inputs)
    }
}

/// The part of Cargo's `compiler-artifact` message that is needed here.
#[derive(Deserialize)]
struct Artifact {
    package_id: String,
    manifest_path: PathBuf,
    executable: Option<PathBuf>,
}

/// The Cargo on the PATH if its compiler has the target, or else the system's.
fn cargo(source: &Path) -> Result<Command> {
    let has_target = |rustc: &str| {
        let question = ["--print", "target-libdir", "--target", TARGET];
        tool::ask(Command::new(rustc).current_dir(source).args(question))
            .is_some_and(|folder| Path::new(&folder).is_dir())
    };
    let mut command;
    if has_target("rustc") {
        command = Command::new("cargo");
    } else if has_target("/usr/bin/rustc") {
        command = Command::new("/usr/bin/cargo");
        command.env("RUSTC", "/usr/bin/rustc");
    } else {
        bail!("found no Rust compiler for {TARGET}. {INSTALL}");
    }
    command.current_dir(source);
    Ok(command)
}
