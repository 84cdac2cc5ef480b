//! Compiled components, kept between runs.
//!
//! An entry is named by a hash of the program and the engine. It is wasmtime's artifact, then a checksum of that and
//! the name. It is renamed into place whole and never written again.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use wasmtime::Engine;
use wasmtime::component::Component;

/// Beyond this, the entries that were used longest ago are removed.
const MOST_BYTES: u64 = 2 << 30;

/// Where compiled components are kept, if anywhere. A cache that cannot be used costs only time.
#[derive(Clone, Debug, Default)]
pub struct Cache(Option<PathBuf>);

impl Cache {
    pub const OFF: Self = Self(None);

    /// The folder's content is run as native code, so nobody else may be able to write there.
    pub fn at(folder: impl AsRef<Path>) -> Self {
        Self(Some(folder.as_ref().join("components")))
    }

    /// The folder in `WASMRTI_CACHE`, none if that is `off` or empty, or else the user's cache folder.
    pub fn from_environment() -> Self {
        match std::env::var_os("WASMRTI_CACHE") {
            Some(folder) if folder == "off" || folder.is_empty() => Self::OFF,
            Some(folder) => Self::at(folder),
            None => dirs::cache_dir().map_or(Self::OFF, |folder| Self::at(folder.join("wasmrti"))),
        }
    }

    pub(super) fn entry(&self, engine: &Engine, program: &[u8]) -> Option<Entry<'_>> {
        let folder = self.0.as_deref().filter(|folder| make_private(folder).is_ok())?;
        let mut compatibility = DefaultHasher::new();
        (engine.precompile_compatibility_hash(), env!("CARGO_PKG_VERSION")).hash(&mut compatibility);
        let key = blake3::Hasher::new().update(&compatibility.finish().to_le_bytes()).update(program).finalize();
        Some(Entry { folder, key })
    }
}

#[cfg(unix)]
fn make_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};
    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let metadata = fs::metadata(folder)?;
    let private = metadata.uid() == rustix::process::geteuid().as_raw() && metadata.mode() & 0o022 == 0;
    if private { Ok(()) } else { Err(io::ErrorKind::PermissionDenied.into()) }
}

#[cfg(not(unix))]
fn make_private(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}

pub(super) struct Entry<'a> {
    folder: &'a Path,
    key: blake3::Hash,
}

impl Entry<'_> {
    fn path(&self) -> PathBuf {
        self.folder.join(format!("{}.cwasm", self.key))
    }

    fn checksum(&self) -> blake3::Hasher {
        blake3::Hasher::new_keyed(self.key.as_bytes())
    }

    pub fn load(&self, engine: &Engine) -> Option<Component> {
        let mut file = File::open(self.path()).ok()?;
        let mut stored = [0; blake3::OUT_LEN];
        let length = file.metadata().ok()?.len().checked_sub(stored.len() as u64)?;
        let found = self.checksum().update_reader((&file).take(length)).ok()?.finalize();
        if file.read_exact(&mut stored).is_err() || found != stored {
            return None;
        }
        let _ = file.set_modified(SystemTime::now());
        #[allow(unsafe_code)]
        // SAFETY: the file must be what `Component::serialize` made, and must not change while it is mapped. Only this
        // user can write to the folder, `store` alone does, and it never opens an existing entry. The checksum shows
        // that the entry is whole.
        let component = unsafe { Component::deserialize_file(engine, self.path()) };
        component.ok()
    }

    pub fn store(&self, component: &Component) -> io::Result<()> {
        let artifact = component.serialize().map_err(io::Error::other)?;
        let mut file = tempfile::NamedTempFile::new_in(self.folder)?;
        file.write_all(&artifact)?;
        file.write_all(self.checksum().update(&artifact).finalize().as_bytes())?;
        file.persist(self.path())?;
        trim(self.folder, MOST_BYTES)
    }
}

fn trim(folder: &Path, most_bytes: u64) -> io::Result<()> {
    let describe = |entry: fs::DirEntry| {
        let metadata = entry.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len(), entry.path()))
    };
    let mut entries: Vec<_> = fs::read_dir(folder)?.flatten().filter_map(describe).collect();
    entries.sort();
    let mut total = 0;
    for (_, bytes, path) in entries.iter().rev() {
        total += bytes;
        if total > most_bytes {
            let _ = fs::remove_file(path);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_entries_used_longest_ago_go_first() {
        let folder = tempfile::tempdir().unwrap();
        for (name, age) in [("old", 30), ("new", 10), ("middle", 20)] {
            let mut file = File::create(folder.path().join(name)).unwrap();
            file.write_all(&[0; 10]).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
        }
        trim(folder.path(), 25).unwrap();
        assert_eq!(["old", "middle", "new"].map(|name| folder.path().join(name).exists()), [false, true, true]);
    }
}
