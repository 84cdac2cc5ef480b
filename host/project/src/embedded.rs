//! The files under `embedded/`: `wit`, `sdk/LANGUAGE` and `templates/LANGUAGE`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// The files under `folder`, sorted, each with its path from there.
pub(crate) fn files(folder: &str) -> impl Iterator<Item = (&'static str, &'static [u8])> {
    FILES.iter().filter_map(move |(path, content)| Some((path.strip_prefix(folder)?.strip_prefix('/')?, *content)))
}

/// Makes `tools/folder` hold the files under `folder`, and returns that path.
pub(crate) fn unpack(folder: &str, tools: &Path) -> Result<PathBuf> {
    let root = tools.join(folder);
    for (path, content) in files(folder) {
        write_if_changed(&root.join(path), content)?;
    }
    Ok(root)
}

/// Leaves an equal file alone, so that compilers which go by its date do not build it again.
pub(crate) fn write_if_changed(path: &Path, content: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == content) {
        return Ok(());
    }
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, content))
        .with_context(|| format!("cannot write {}", path.display()))
}
