//! Where things are in the data folder. Every name here is the server's own, never a tenant's.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use walkdir::WalkDir;

use crate::store::TenantId;

#[derive(Clone)]
pub(crate) struct DataFolder(PathBuf);

pub(crate) const BUNDLE: &str = "bundle.tar.gz";
pub(crate) const LOG: &str = "log.jsonl";

pub(crate) fn seat_file(position: u32) -> String {
    format!("seat-{position}.wasm")
}

impl DataFolder {
    pub fn create(path: &Path) -> anyhow::Result<Self> {
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        for part in ["exercises", "cache", "scratch"] {
            builder
                .recursive(true)
                .create(path.join(part))
                .with_context(|| format!("cannot make the data folder {}", path.display()))?;
        }
        Ok(Self(path.canonicalize()?))
    }

    /// Keeps other servers out for as long as the file is open.
    pub fn lock(&self) -> anyhow::Result<File> {
        let file = File::create(self.0.join("lock")).context("cannot write to the data folder")?;
        // A server that was just killed may hold the lock a moment longer.
        for _ in 0..40 {
            match file.try_lock() {
                Ok(()) => return Ok(file),
                Err(fs::TryLockError::WouldBlock) => std::thread::sleep(std::time::Duration::from_millis(50)),
                Err(fs::TryLockError::Error(error)) => return Err(error).context("cannot lock the data folder"),
            }
        }
        bail!("another server is using {}", self.0.display())
    }

    pub fn database(&self) -> PathBuf {
        self.0.join(DATABASE)
    }

    pub fn exercises(&self) -> PathBuf {
        self.0.join("exercises")
    }

    pub fn exercise(&self, id: &str) -> PathBuf {
        self.exercises().join(id)
    }

    /// Compiled components. A tenant has its own, so none can plant code for another or learn what another runs.
    pub fn cache(&self, tenant: TenantId) -> PathBuf {
        self.0.join("cache").join(tenant.to_string())
    }

    /// Uploads on their way in and exercises as they run. It is emptied at each start.
    pub fn scratch(&self) -> PathBuf {
        self.0.join("scratch")
    }
}

pub(crate) const DATABASE: &str = "wasmrti.db";

/// Moves a file or folder so that it is whole and in place even after a power cut.
pub(crate) fn install(from: &Path, to: &Path) -> io::Result<()> {
    sync(from)?;
    fs::rename(from, to)?;
    to.parent().map_or(Ok(()), sync)
}

pub(crate) fn sync(path: &Path) -> io::Result<()> {
    if path.is_file() {
        File::options().append(true).open(path)?.sync_all()
    } else if cfg!(unix) {
        File::open(path)?.sync_all()
    } else {
        Ok(())
    }
}

/// Removes a file or folder that may not be there. A failure only wastes space, so it is logged.
pub(crate) fn discard(path: &Path) {
    let removed = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    if let Err(error) = removed
        && error.kind() != io::ErrorKind::NotFound
    {
        tracing::warn!(path = %path.display(), %error, "cannot remove");
    }
}

/// What a file or folder takes on disk at the least, so that many empty ones are not free.
pub(crate) const ENTRY_BYTES: u64 = 4096;

/// All that is in a folder, with the space that each takes. Links are not followed.
fn walk(folder: &Path) -> impl Iterator<Item = (PathBuf, fs::Metadata, u64)> {
    WalkDir::new(folder).into_iter().flatten().filter_map(|entry| {
        let metadata = entry.metadata().ok()?;
        let bytes = metadata.len().max(ENTRY_BYTES);
        Some((entry.into_path(), metadata, bytes))
    })
}

pub(crate) fn size(folder: &Path) -> u64 {
    walk(folder).fold(0, |total, (.., bytes)| total.saturating_add(bytes))
}

/// Removes the oldest files of a cache until the rest fit in `most` bytes.
pub(crate) fn trim(cache: &Path, most: u64) {
    let mut files: Vec<_> = walk(cache).filter(|(_, metadata, _)| !metadata.is_dir()).collect();
    files.sort_by_key(|(_, metadata, _)| std::cmp::Reverse(metadata.modified().ok()));
    let mut total = 0u64;
    for (path, _, bytes) in files {
        total = total.saturating_add(bytes);
        if total > most {
            discard(&path);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, SystemTime};

    use super::*;

    #[test]
    fn a_cache_keeps_its_newest_files() {
        let cache = tempfile::tempdir().unwrap();
        for age in 0..4 {
            let file = File::create(cache.path().join(age.to_string())).unwrap();
            file.set_len(10_000).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(age * 60)).unwrap();
        }
        trim(cache.path(), 25_000);
        let kept: Vec<_> = (0..4).map(|age| cache.path().join(age.to_string()).exists()).collect();
        assert_eq!(kept, [true, true, false, false]);
    }
}
