//! `wasmrti new`.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::build::TOOLS;
use crate::embedded;
use crate::languages::Language;

/// Writes a federation of two federates into `folder`, and returns its files. If any of them exists, it writes none.
pub fn new(folder: &Path, language: Language) -> Result<Vec<PathBuf>> {
    let toolchain = language.toolchain();
    let name = project_name(folder)?;
    let own = format!("templates/{}", language.key());
    let files: Vec<_> = embedded::files("templates/shared")
        .chain(embedded::files(&own))
        .map(|(path, content)| (folder.join(path), content))
        .collect();
    let tools = folder.join(TOOLS);
    for path in files.iter().map(|(path, _)| path).chain([&tools]) {
        ensure!(
            path.symlink_metadata().is_err(),
            "{} exists already, so nothing was written; choose another folder",
            path.display()
        );
        if let Some(file) = path.ancestors().find(|above| above.is_file()) {
            anyhow::bail!("{} is a file, so nothing was written; choose another folder", file.display());
        }
    }

    for (path, content) in &files {
        let text = String::from_utf8_lossy(content)
            .replace("{{name}}", &name)
            .replace("{{language}}", language.key())
            .replace("{{Language}}", language.title());
        (path.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| File::create_new(path)?.write_all(text.as_bytes()))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    // So that an editor finds the SDK before the first build.
    for sdk in toolchain.embedded() {
        embedded::unpack(sdk, &tools)?;
    }
    Ok(files.into_iter().map(|(path, _)| path).collect())
}

/// The folder's name, with nothing in it that a manifest or a package name would have to escape.
fn project_name(folder: &Path) -> Result<String> {
    let folder = folder.canonicalize().or_else(|_| std::path::absolute(folder))?;
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let words: Vec<_> = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    Ok(if words.is_empty() { "federation".to_owned() } else { words.join("-") })
}
