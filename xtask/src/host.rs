//! The host's workspace. Every build uses the release profile and `--workspace`: any other profile or set of features
//! would compile wasmtime again.

use std::env;
use std::path::{self, PathBuf};

use crate::shell::{Result, cargo, command, run, succeeds, target_dir};

pub fn build() -> Result {
    run(cargo().args(["build", "--release", "--workspace"]))
}

/// The binary that `WASMRTI` names, or else this checkout's, brought up to date.
pub fn binary() -> Result<PathBuf> {
    match env::var_os("WASMRTI").filter(|path| !path.is_empty()) {
        Some(path) => Ok(path::absolute(path)?),
        None => build().map(|()| target_dir().join(format!("release/wasmrti{}", env::consts::EXE_SUFFIX))),
    }
}

pub fn run_sample(name: &str, args: &[String]) -> Result {
    let manifest = format!("sample-federates/{name}/federation.toml");
    run(command(target_dir().join("release/wasmrti")).args(["run", &manifest]).args(args))
}

pub fn test() -> Result {
    run(cargo().args(["test", "--release", "--workspace", "--no-fail-fast"]).args(corpus_tests()))
}

/// The arguments that make `cargo test` run the tests on published FOMs, if there is a copy of those.
pub fn corpus_tests() -> &'static [&'static str] {
    match env::var_os("WASMRTI_FOM_CORPUS") {
        Some(folder) if !folder.is_empty() => &["--", "--include-ignored"],
        _ => &[],
    }
}

pub fn lint() -> Result {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if !succeeds(cargo().args([subcommand, "--version"])) {
            eprintln!("xtask: {component} is missing; installing it");
            run(command("rustup").args(["component", "add", component]))?;
        }
    }
    run(cargo().args(["fmt", "--all", "--check"]))?;
    run(cargo().args(["clippy", "--release", "--workspace", "--all-targets", "--", "-D", "warnings"]))
}

pub fn lint_fuzz_targets() -> Result {
    const MANIFEST: &str = "--manifest-path=fuzz/Cargo.toml";
    run(cargo().args(["fmt", MANIFEST, "--check"]))?;
    run(cargo().args(["clippy", MANIFEST, "--no-default-features", "--", "-D", "warnings"]))
}
