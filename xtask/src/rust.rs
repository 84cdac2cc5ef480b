//! The Rust SDK, and the federates written in Rust.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::shell::{Result, cargo, read, root, run, target_dir};
use crate::wasm_target::{TARGET, Toolchain};
use crate::{Language, host};

pub const LANGUAGE: Language = Language { name: "rust", guests, test, lint };

const SDK: &str = "guest-sdk/rust";
const SAMPLES: &str = "sample-federates";
const TEST_FEDERATES: &str = "test-federates";

fn workspaces<const N: usize>(names: [&str; N]) -> impl Iterator<Item = PathBuf> {
    names.into_iter().map(|name| root().join(name)).filter(|folder| folder.join("Cargo.toml").exists())
}

/// Guests share one target folder, apart from the host's: two compilers in one folder undo each other's work.
fn guest_cargo(toolchain: Toolchain, workspace: &Path, subcommand: &str) -> Result<Command> {
    let mut cargo = toolchain.cargo()?;
    cargo.current_dir(workspace).env("CARGO_TARGET_DIR", target_dir().join("guests"));
    cargo.args([subcommand, "--release", "--workspace", "--target", TARGET]);
    Ok(cargo)
}

fn sdk_cargo(workspace: &Path) -> Command {
    let mut cargo = cargo();
    cargo.current_dir(workspace).env("CARGO_TARGET_DIR", target_dir().join("sdk"));
    cargo
}

fn guests() -> Result {
    build(workspaces([SAMPLES, TEST_FEDERATES]), &[])
}

/// Builds only these federates of the samples.
pub fn sample_federates(binaries: &[&str]) -> Result {
    build(workspaces([SAMPLES]), binaries)
}

fn build(workspaces: impl Iterator<Item = PathBuf>, binaries: &[&str]) -> Result {
    let toolchain = Toolchain::find_or_install()?;
    for workspace in workspaces {
        eprintln!("xtask: building the Rust federates in {}", workspace.display());
        let mut build = guest_cargo(toolchain, &workspace, "build")?;
        build.args(binaries.iter().map(|binary| format!("--bin={binary}")));
        for message in read(build.arg("--message-format=json-render-diagnostics"))?.lines() {
            let (Some(built), Some(manifest)) = (field(message, "executable"), field(message, "manifest_path")) else {
                continue;
            };
            let name = built.file_name().ok_or("cargo named an executable with no file name")?;
            let destination = match manifest.parent() {
                _ if !workspace.ends_with(SAMPLES) => workspace.join(name),
                // In a sample of several languages, each language's component is named after its folder.
                Some(folder) if folder.ends_with("rust") => folder.with_extension("wasm"),
                _ => manifest.with_file_name(name),
            };
            fs::copy(&built, &destination)
                .map_err(|error| format!("cannot write {}: {error}", destination.display()))?;
        }
    }
    Ok(())
}

/// A path in one of cargo's JSON messages. A JSON crate would be compiled before every first `cargo xtask`.
pub fn field(message: &str, name: &str) -> Option<PathBuf> {
    let mut rest = message.split_once(&format!("\"{name}\":\""))?.1.chars();
    let mut path = String::new();
    loop {
        match rest.next()? {
            '"' => return Some(path.into()),
            '\\' => path.push(rest.next()?),
            other => path.push(other),
        }
    }
}

fn test() -> Result {
    workspaces([SDK]).try_for_each(|sdk| run(sdk_cargo(&sdk).args(["test", "--workspace"]).args(host::corpus_tests())))
}

fn lint() -> Result {
    const DENY: [&str; 3] = ["--", "-D", "warnings"];
    for workspace in workspaces([SDK, SAMPLES, TEST_FEDERATES]) {
        run(cargo().current_dir(workspace).args(["fmt", "--all", "--check"]))?;
    }
    for sdk in workspaces([SDK]) {
        run(sdk_cargo(&sdk).args(["clippy", "--workspace", "--all-targets"]).args(DENY))?;
    }
    // Federates have no unit tests, and Debian's wasm target has no `test` crate to check them with.
    let toolchain = Toolchain::find_or_install()?;
    workspaces([SAMPLES, TEST_FEDERATES])
        .try_for_each(|workspace| run(guest_cargo(toolchain, &workspace, "clippy")?.args(DENY)))
}

#[cfg(test)]
mod tests {
    use super::field;

    #[test]
    fn paths_are_read_from_cargo_messages() {
        let message = r#"{"manifest_path":"C:\\a \"b\"\\Cargo.toml","executable":null}"#;
        assert_eq!(field(message, "manifest_path"), Some(r#"C:\a "b"\Cargo.toml"#.into()));
        assert_eq!(field(message, "executable"), None);
    }
}
