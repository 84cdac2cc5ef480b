//! The host's pages: tested in headless Chromium, linted and type-checked.

use std::fs;
use std::path::Path;

use crate::shell::{Result, command, root, run, succeeds};

/// The host and the guests must have been built.
pub fn test() -> Result {
    install_packages()?;
    install_chromium()?;
    run(command("node").args(["--test", "--test-concurrency=1"]).current_dir(root().join("browser-tests")))
}

pub fn lint() -> Result {
    install_packages()?;
    let tool = |name: &str| command(root().join("browser-tests/node_modules/.bin").join(name));
    run(tool("eslint").args(["--config", "browser-tests/eslint.config.js", "browser-tests", "host/*/src/**/*.js"]))?;
    run(tool("tsc").args(["--project", "browser-tests"]))
}

fn install_packages() -> Result {
    let folder = root().join("browser-tests");
    let changed = |file| fs::metadata(folder.join(file)).and_then(|metadata| metadata.modified()).ok();
    if changed("node_modules/.package-lock.json") >= changed("package-lock.json") {
        return Ok(());
    }
    eprintln!("xtask: installing the browser tests' packages with npm");
    run(command("npm").args(["ci", "--no-audit", "--no-fund"]).current_dir(folder))
}

fn install_chromium() -> Result {
    let names = ["chromium", "chromium-browser", "google-chrome"];
    if std::env::var_os("CHROMIUM").is_some() || names.iter().any(|name| succeeds(command(name).arg("--version"))) {
        return Ok(());
    }
    if !Path::new("/etc/debian_version").exists() {
        return Err("Chromium is missing; install it, or set CHROMIUM to its path".into());
    }
    eprintln!("xtask: Chromium is missing; installing it with apt-get");
    run(command("apt-get").args(["update", "-qq"]))?;
    run(command("apt-get").args(["install", "-y", "-qq", "--no-install-recommends", "chromium", "fonts-dejavu-core"]))
}
