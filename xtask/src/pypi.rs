//! Native programs and libraries that PyPI carries.

use std::fs;
use std::path::PathBuf;

use crate::shell::{Result, command, run, succeeds, target_dir};

/// Unpacks one package, without its dependencies, into the target folder. Returns where.
pub fn install(package: &str, version: &str) -> Result<PathBuf> {
    let folder = target_dir().join(format!("pypi/{package}-{version}"));
    if folder.is_dir() {
        return Ok(folder);
    }
    if !succeeds(command("python3").args(["-m", "pip", "--version"])) {
        crate::c::install_on_debian(&["python3-pip"])?;
    }
    eprintln!("xtask: installing {package} {version} from PyPI into {}", folder.display());
    let partial = folder.with_file_name(format!("{package}-partial"));
    let mut pip = command("python3");
    pip.args(["-m", "pip", "install", "--quiet", "--no-deps", "--only-binary=:all:", "--upgrade", "--target"]);
    run(pip.arg(&partial).arg(format!("{package}=={version}")))?;
    fs::rename(partial, &folder)?;
    Ok(folder)
}
