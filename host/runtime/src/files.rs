//! The one way to the files that a manifest names.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use bytesize::ByteSize;
use cap_std::ambient_authority;
use cap_std::fs::Dir;

/// Where a manifest's paths lead. They are relative to the manifest's folder.
pub trait Files {
    /// The content of a regular file, or an error if it has more than `most` bytes.
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>>;

    /// The names in a folder, in any order.
    fn list(&self, folder: &Path) -> io::Result<Vec<String>>;

    /// Opens a folder to mount.
    fn open_folder(&self, folder: &Path) -> io::Result<Dir>;

    /// The path as an error should name it.
    fn show(&self, path: &Path) -> String {
        path.display().to_string()
    }
}

/// The user's own files: a path may lead anywhere.
pub struct Ambient(pub PathBuf);

impl Ambient {
    fn folder(&self, folder: &Path) -> PathBuf {
        Path::new(".").join(&self.0).join(folder)
    }
}

impl Files for Ambient {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        let path = self.0.join(path);
        let metadata = fs::metadata(&path)?;
        read_regular(metadata.is_file(), metadata.len(), most, || File::open(&path))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        fs::read_dir(self.folder(folder))?.map(|entry| Ok(entry?.file_name().to_string_lossy().into())).collect()
    }

    fn open_folder(&self, folder: &Path) -> io::Result<Dir> {
        Dir::open_ambient_dir(self.folder(folder), ambient_authority())
    }

    fn show(&self, path: &Path) -> String {
        self.0.join(path).display().to_string()
    }
}

/// Someone else's files: no path or link leads out of the folder.
pub struct Confined(Dir);

impl Confined {
    pub fn open(folder: &Path) -> io::Result<Self> {
        Dir::open_ambient_dir(folder, ambient_authority()).map(Self)
    }
}

impl Files for Confined {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        let metadata = self.0.metadata(path)?;
        read_regular(metadata.is_file(), metadata.len(), most, || Ok(self.0.open(path)?.into_std()))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        self.open_folder(folder)?.entries()?.map(|entry| Ok(entry?.file_name().to_string_lossy().into())).collect()
    }

    fn open_folder(&self, folder: &Path) -> io::Result<Dir> {
        self.0.open_dir(Path::new(".").join(folder))
    }
}

/// Files by the very path that the manifest gives. There is no folder to mount.
#[derive(Default)]
pub struct Memory(pub BTreeMap<PathBuf, Vec<u8>>);

impl Files for Memory {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        let bytes = self.0.get(path).ok_or(io::ErrorKind::NotFound)?;
        check_size(bytes.len() as u64, most).map(|()| bytes.clone())
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        let below = self.0.keys().filter_map(|path| path.strip_prefix(folder).ok()?.iter().next());
        Ok(below.map(|name| name.to_string_lossy().into()).collect())
    }

    fn open_folder(&self, _: &Path) -> io::Result<Dir> {
        Err(io::ErrorKind::NotFound.into())
    }
}

fn check_size(size: u64, most: u64) -> io::Result<()> {
    if size > most {
        return Err(io::Error::other(format!("it is larger than the limit of {}", ByteSize(most))));
    }
    Ok(())
}

/// Opening a pipe or a device could wait for ever, so the kind is checked first.
fn read_regular(regular: bool, size: u64, most: u64, open: impl FnOnce() -> io::Result<File>) -> io::Result<Vec<u8>> {
    if !regular {
        return Err(io::Error::other("it is not a regular file"));
    }
    check_size(size, most)?;
    let mut bytes = Vec::with_capacity(size as usize);
    open()?.take(most.saturating_add(1)).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64, most).map(|()| bytes)
}

/// The paths that match `pattern`, sorted. A path with no wildcard, or one that exists as written, stands for itself.
pub fn expand(files: &dyn Files, pattern: &Path) -> Result<Vec<PathBuf>, String> {
    const MOST: usize = 10_000;
    // As a shell does, pass over hidden files: macOS leaves a `._` twin beside each file that it copies.
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let mut paths = vec![PathBuf::new()];
    for part in pattern.components() {
        let text = part.as_os_str().to_string_lossy();
        if !matches!(part, Component::Normal(_)) || !text.contains(['*', '?', '[']) {
            paths.iter_mut().for_each(|path| path.push(part));
            continue;
        }
        if text.contains("**") {
            return Err("`**` is not supported; write `*/` for each level of folders".into());
        }
        let glob = glob::Pattern::new(&text).ok();
        let mut found = Vec::new();
        for folder in &paths {
            let mut names = files.list(folder).unwrap_or_default();
            if names.iter().any(|name| *name == text) {
                names = vec![text.to_string()];
            } else {
                names.retain(|name| glob.as_ref().is_some_and(|glob| glob.matches_with(name, options)));
            }
            names.sort();
            names.dedup();
            found.extend(names.iter().map(|name| folder.join(name)));
            if found.len() > MOST {
                return Err(format!("it matches more than {MOST} files"));
            }
        }
        paths = found;
    }
    if paths.is_empty() { Err("it matches no file".into()) } else { Ok(paths) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_expand_in_order_and_pass_over_hidden_files() {
        let names = ["f/b.xml", "f/a.xml", "f/._a.xml", "f/a.txt", "g[1]/a.xml"];
        let files = Memory(names.iter().map(|name| (name.into(), Vec::new())).collect());
        let expand = |pattern: &str| expand(&files, Path::new(pattern));
        assert_eq!(expand("f/*.xml").unwrap(), [Path::new("f/a.xml"), Path::new("f/b.xml")]);
        assert_eq!(expand("g[1]/*.xml").unwrap(), [Path::new("g[1]/a.xml")]);
        assert_eq!(expand("*/a.xml").unwrap().len(), 2);
        assert_eq!(expand("f/*.fed").unwrap_err(), "it matches no file");
    }

    #[cfg(unix)]
    #[test]
    fn no_path_leaves_a_confined_folder() {
        let outer = tempfile::tempdir().unwrap();
        let (inner, secret) = (outer.path().join("inner"), outer.path().join("secret"));
        fs::create_dir(&inner).unwrap();
        fs::write(&secret, "no").unwrap();
        fs::write(inner.join("own"), "yes").unwrap();
        std::os::unix::fs::symlink(&secret, inner.join("link")).unwrap();
        let files = Confined::open(&inner).unwrap();
        assert_eq!(files.read(Path::new("own"), 3).unwrap(), b"yes");
        assert!(files.read(Path::new("own"), 2).is_err());
        for path in [Path::new("../secret"), &secret, Path::new("link")] {
            assert!(files.read(path, 100).is_err(), "{path:?}");
            assert!(Ambient(inner.clone()).read(path, 100).is_ok());
        }
        assert!(files.open_folder(Path::new("..")).is_err() && files.list(outer.path()).is_err());
    }
}
