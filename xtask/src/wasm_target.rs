//! Finds or installs a Rust compiler that has the wasm32-wasip2 target.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::shell::{self, Result, command, root, run};

pub const TARGET: &str = "wasm32-wasip2";

#[derive(Clone, Copy)]
pub enum Toolchain {
    /// The compiler that builds the host.
    Host,
    /// Debian's rustc-web, for machines where rustup cannot download.
    Debian,
}

impl Toolchain {
    pub fn find_or_install() -> Result<Self> {
        if has_target("rustc") {
            return Ok(Self::Host);
        }
        if debian_is_ready() {
            return Ok(Self::Debian);
        }
        eprintln!("xtask: the {TARGET} target is missing; installing it with rustup");
        match run(command("rustup").args(["target", "add", TARGET])) {
            Ok(()) => return Ok(Self::Host),
            Err(error) if !Path::new("/etc/debian_version").exists() => {
                return Err(format!("{error}; install Rust's {TARGET} target and try again").into());
            }
            Err(error) => eprintln!("xtask: {error}; installing Debian's Rust and building the target for it"),
        }
        run(command("bash").arg(root().join("xtask/debian-wasm-target")))?;
        Ok(Self::Debian)
    }

    pub fn cargo(self) -> Result<Command> {
        Ok(match self {
            Self::Host => shell::cargo(),
            Self::Debian => {
                // Cargo looks for subcommands on the path, and clippy must match the compiler.
                let path = env::var_os("PATH").unwrap_or_default();
                let path = env::join_paths(["/usr/bin".into()].into_iter().chain(env::split_paths(&path)))?;
                let mut cargo = command("/usr/bin/cargo");
                cargo.env("PATH", path).env("RUSTC", "/usr/bin/rustc").env_remove("CARGO");
                cargo
            }
        })
    }
}

fn output(program: &str, args: &[&str]) -> Option<String> {
    let output = command(program).args(args).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned())
}

fn has_target(rustc: &str) -> bool {
    output(rustc, &["--print", "target-libdir", "--target", TARGET]).is_some_and(|folder| Path::new(&folder).is_dir())
}

/// An upgrade of the package leaves a standard library that the new compiler refuses.
fn debian_is_ready() -> bool {
    let built_by = std::fs::read_to_string(format!("/usr/lib/rustlib/{TARGET}/built-by"));
    built_by.is_ok_and(|built_by| output("/usr/bin/rustc", &["--version"]).as_deref() == Some(built_by.trim()))
}
