//! What the jobs for Python and for JavaScript share.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::host;
use crate::shell::{Result, command, empty_folder, read, root, run, target_dir};

const PROBES: &str = "guest-sdk/probes";

/// One folder of tools for all of the checkout's projects.
pub fn tools() -> PathBuf {
    target_dir().join("tools")
}

/// Builds a language's harbour, and its probe with typed classes in `bindings`. `wasmrti build` installs the tools.
pub fn guests(language: &str, bindings: &str) -> Result {
    let binary = host::binary()?;
    let typed = read(command(&binary).args(["bindgen", "--lang", language, &format!("{PROBES}/Market.xml")]))?;
    fs::write(root().join(PROBES).join(language).join(bindings), typed)?;
    ["sample-federates/polyglot", PROBES].iter().try_for_each(|folder| {
        run(command(&binary).env("WASMRTI_TOOLS", tools()).args(["build", &format!("{folder}/{language}.toml")]))
    })
}

/// The folder of tools that `installer` fills from copies of these files, which are in `sdk`.
pub fn install(name: &str, sdk: &Path, files: &[&str], mut installer: Command) -> Result<PathBuf> {
    let folder = tools().join(name);
    let done = folder.join(".installed");
    if done.exists() && files.iter().all(|file| fs::read(sdk.join(file)).ok() == fs::read(folder.join(file)).ok()) {
        return Ok(folder);
    }
    eprintln!("xtask: installing linters and test tools into {}", folder.display());
    empty_folder(&folder)?;
    for file in files {
        fs::copy(sdk.join(file), folder.join(file))?;
    }
    run(installer.current_dir(&folder))?;
    fs::write(done, "")?;
    Ok(folder)
}
