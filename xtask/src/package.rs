//! Proves that each published crate is complete.
//!
//! `cargo package` would verify each crate alone and so compile wasmtime again. Here all the packages of a workspace
//! are unpacked side by side and checked together, with the features, profile and target folder that the linter used.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::shell::{Result, cargo, command, empty_folder, files_under, root, run, target_dir};

pub fn check() -> Result {
    check_workspace(&root(), &target_dir(), &["--release"])?;
    check_embedded(&target_dir().join("unpacked/crates"))?;
    check_workspace(&root().join("guest-sdk/rust"), &target_dir().join("sdk"), &[])
}

fn check_workspace(workspace: &Path, target: &Path, profile: &[&str]) -> Result {
    let packages = empty_folder(&target.join("package"))?;
    let mut package = cargo();
    package.current_dir(workspace).env("CARGO_TARGET_DIR", target);
    package.args(["package", "--workspace", "--no-verify", "--allow-dirty", "--exclude-lockfile"]);
    run(package.args((workspace == root()).then_some("--exclude=xtask")))?;

    let unpacked = empty_folder(&target.join("unpacked"))?;
    let mut manifest = "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\"]\n\n[patch.crates-io]\n".to_owned();
    let crates = empty_folder(&unpacked.join("crates"))?;
    for entry in fs::read_dir(packages)? {
        let path = entry?.path();
        let Some(folder) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".crate")) else { continue };
        let name = folder.split('-').take_while(|word| !word.starts_with(char::is_numeric)).collect::<Vec<_>>();
        writeln!(manifest, "{} = {{ path = \"crates/{folder}\" }}", name.join("-"))?;
        // Packed files all have one old date, by which Cargo would take a changed crate for fresh.
        run(command("tar").arg("-xmzf").arg(&path).arg("-C").arg(&crates))?;
    }
    manifest += &profiles(&fs::read_to_string(workspace.join("Cargo.toml"))?);
    fs::write(unpacked.join("Cargo.toml"), manifest)?;
    if let Ok(lock) = fs::read(workspace.join("Cargo.lock")) {
        fs::write(unpacked.join("Cargo.lock"), lock)?;
    }
    let mut check = cargo();
    check.current_dir(unpacked).env("CARGO_TARGET_DIR", target);
    run(check.args(["check", "--workspace", "--all-targets"]).args(profile))
}

/// wasmrti-project embeds whatever it finds, so it would compile without a file that `wasmrti new` needs.
fn check_embedded(crates: &Path) -> Result {
    let packed = files_under(crates)?;
    let project = root().join("host/project");
    for file in files_under(&project.join("embedded"))? {
        let path = file.strip_prefix(&project)?;
        if !packed.iter().any(|packed| packed.ends_with(path)) {
            return Err(format!("the package wasmrti-project lacks {}", path.display()).into());
        }
    }
    Ok(())
}

/// The `[profile]` tables of a manifest.
fn profiles(manifest: &str) -> String {
    let tables = manifest.split("\n[").filter(|table| table.starts_with("profile."));
    tables.flat_map(|table| ["\n[", table]).collect()
}
