//! Tells, by content, whether a component is what its sources would give.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use blake3::Hasher;
use serde::{Deserialize, Serialize};
use walkdir::{DirEntry, WalkDir};

use crate::embedded;

/// What a build read and wrote.
#[derive(Serialize, Deserialize)]
pub(crate) struct Stamp {
    /// From `hash_sources`.
    sources: String,
    /// The component, and the inputs from outside the source folder.
    others: Vec<(PathBuf, Option<String>)>,
}

impl Stamp {
    pub fn new(sources: String, mut others: Vec<PathBuf>) -> Self {
        others.sort();
        others.dedup();
        let others = others.into_iter().map(|path| (path.clone(), hash_file(&path))).collect();
        Self { sources, others }
    }

    pub fn read(path: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(path).ok()?).ok()
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        embedded::write_if_changed(path, &serde_json::to_vec(self)?)
    }

    pub fn holds(&self, sources: &str) -> bool {
        self.sources == sources && self.others.iter().all(|(path, hash)| hash_file(path) == *hash)
    }
}

/// A hasher that has read this version of wasmrti and these embedded folders.
pub(crate) fn embedded_hasher(folders: &[&str]) -> Hasher {
    let mut hasher = Hasher::new();
    hasher.update(env!("CARGO_PKG_VERSION").as_bytes());
    for (path, content) in folders.iter().flat_map(|folder| embedded::files(folder)) {
        hasher.update(path.as_bytes()).update(blake3::hash(content).as_bytes());
    }
    hasher
}

/// Adds the names and contents of a source folder's files to `hasher`.
pub(crate) fn hash_sources(mut hasher: Hasher, source: &Path) -> Result<String> {
    // Cargo writes its lock file during the build, so that is among a stamp's other files.
    for file in source_files(source)?.iter().filter(|file| !file.ends_with("Cargo.lock")) {
        let content = hash_file(file).with_context(|| format!("cannot read {}", file.display()))?;
        hasher.update(file.as_os_str().as_encoded_bytes()).update(content.as_bytes());
    }
    Ok(hasher.finalize().to_string())
}

fn hash_file(path: &Path) -> Option<String> {
    let mut hasher = Hasher::new();
    hasher.update_reader(File::open(path).ok()?).ok()?;
    Some(hasher.finalize().to_string())
}

/// The files under `source`, sorted, without hidden ones and without what builds leave there.
pub(crate) fn source_files(source: &Path) -> Result<Vec<PathBuf>> {
    let is_source = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_built = name.ends_with(".wasm") || ["target", "node_modules", "__pycache__"].contains(&&*name);
        !name.starts_with('.') && !is_built
    };
    let mut files = Vec::new();
    let walk = WalkDir::new(source).follow_links(true).min_depth(1).sort_by_file_name();
    for entry in walk.into_iter().filter_entry(is_source) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
            Ok(_) => {}
            // Editors lock a file with a link that leads nowhere.
            Err(error) if error.path().is_some_and(|path| path.is_symlink() && !path.exists()) => {}
            Err(error) => return Err(error).with_context(|| format!("cannot read {}", source.display())),
        }
    }
    Ok(files)
}

/// The inputs that a compiler has listed in Make's format. Relative ones count from `base`.
pub(crate) fn prerequisites(list: &Path, base: &Path) -> Result<Vec<PathBuf>> {
    let text = fs::read_to_string(list).with_context(|| format!("cannot read {}", list.display()))?;
    Ok(parse_prerequisites(&text).iter().map(|path| base.join(path)).collect())
}

fn parse_prerequisites(text: &str) -> Vec<String> {
    let text = text.replace("\r\n", "\n").replace("\\\n", " ").replace("\\ ", "\0");
    let rules = text.lines().filter_map(|line| line.split_once(": "));
    rules
        .flat_map(|(_, inputs)| inputs.split_whitespace())
        .map(|path| path.replace('\0', " ").replace("\\#", "#").replace("$$", "$"))
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn prerequisites_keep_their_spaces_and_span_lines() {
        let text = "C:\\out\\ dir\\0.o: main.c ../my\\ headers/a.h \\\r\n  b\\#$$.h\n";
        assert_eq!(super::parse_prerequisites(text), ["main.c", "../my headers/a.h", "b#$.h"]);
    }
}
