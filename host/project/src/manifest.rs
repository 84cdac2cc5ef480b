//! The keys of a manifest that concern building. `wasmrti check` judges the rest.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use serde::Deserialize;

#[derive(Deserialize)]
struct Manifest {
    #[serde(default)]
    federate: Vec<Federate>,
}

#[derive(Deserialize)]
pub(crate) struct Federate {
    pub name: String,
    pub wasm: PathBuf,
    pub source: Option<PathBuf>,
    pub language: Option<String>,
}

pub(crate) fn federates(path: &Path) -> Result<Vec<Federate>> {
    let manifest: Manifest =
        toml::from_str(&read_text(path)?).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(manifest.federate)
}

/// Reads UTF-8, or what a byte-order mark announces.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let read = || {
        let bytes = fs::read(path)?;
        match encoding_rs::UTF_8.decode(&bytes) {
            (text, _, false) => Ok(text.into_owned()),
            (text, encoding, true) => {
                let line = text.chars().take_while(|c| *c != char::REPLACEMENT_CHARACTER).filter(|c| *c == '\n');
                Err(anyhow!("line {} is not valid {}; save the file as UTF-8", line.count() + 1, encoding.name()))
            }
        }
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}
