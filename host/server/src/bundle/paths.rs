//! The paths in a manifest.

use std::collections::BTreeMap;
use std::io;
use std::path::{Component, Path, PathBuf};

use cap_std::fs::Dir;
use toml::de::{DeTable, DeValue};
use wasmrti_runtime::files::Files;
use wasmrti_runtime::manifest::Key::{Index, Name};
use wasmrti_runtime::manifest::{Key, Manifest, Source};

/// The way to a value from the top of the manifest.
pub(super) type Keys = Vec<Key<'static>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Fom,
    Component,
    Mount,
}

pub(super) fn wasm_keys(entry: usize) -> Keys {
    vec![Name("federate"), Index(entry), Name("wasm")]
}

/// Every path that a run opens in the bundle. The components of `seats` come from elsewhere.
pub(super) fn named<'a>(manifest: &'a Manifest, seats: &[&str]) -> Vec<(Keys, Kind, &'a Path)> {
    let mut paths = Vec::new();
    for (index, path) in manifest.federation.fom.iter().enumerate() {
        paths.push((vec![Name("federation"), Name("fom"), Index(index)], Kind::Fom, &*path.0));
    }
    if let Some(path) = &manifest.federation.mim {
        paths.push((vec![Name("federation"), Name("mim")], Kind::Fom, &*path.0));
    }
    for (entry, federate) in manifest.federate.iter().enumerate() {
        if let Some(path) = federate.wasm.as_ref().filter(|_| !seats.contains(&&*federate.name)) {
            paths.push((wasm_keys(entry), Kind::Component, &*path.0));
        }
        for (index, mount) in federate.mounts.iter().enumerate() {
            let keys = vec![Name("federate"), Index(entry), Name("mounts"), Index(index), Name("host")];
            paths.push((keys, Kind::Mount, &*mount.host.0));
        }
    }
    paths
}

/// The same place with no `.`, and with `..` at the start only.
pub(super) fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            part => normal.push(part),
        }
    }
    normal
}

pub(super) fn leads_out(path: &Path) -> bool {
    normal(path).components().any(|part| !matches!(part, Component::Normal(_)))
}

/// The manifest with other paths at these keys. All else stays as it was written, and on its line.
pub(super) fn with_paths(source: &Source, changes: &[(Keys, PathBuf)]) -> Source {
    let Ok(root) = DeTable::parse(&source.text) else { return source.clone() };
    let root = DeValue::Table(root.into_inner());
    let span = |keys: &Keys| {
        let (mut value, mut span) = (&root, None);
        for key in keys {
            let found = match *key {
                Name(name) => value.get(name),
                Index(index) => value.get(index),
            }?;
            (value, span) = (found.get_ref(), Some(found.span()));
        }
        span
    };
    let mut edits: Vec<_> = changes.iter().filter_map(|(keys, path)| Some((span(keys)?, path))).collect();
    edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    let mut text = source.text.clone();
    for (span, path) in edits {
        text.replace_range(span, &toml::Value::from(&*path.to_string_lossy()).to_string());
    }
    Source { name: source.name.clone(), text }
}

pub(crate) fn seat_path(position: usize) -> PathBuf {
    format!("/seats/{position}.wasm").into()
}

/// A manifest's files, and the components that fill its seats.
pub(super) struct Seated<F> {
    files: F,
    components: BTreeMap<PathBuf, Vec<u8>>,
}

impl<F> Seated<F> {
    /// Returns the manifest too, pointing at the components. Their paths are absolute, which a checked manifest's own
    /// never are: so its owner cannot run one as a federate of its own, or have it quoted as a faulty FOM.
    pub fn new(files: F, source: &Source, manifest: &Manifest, seats: Vec<(&str, Vec<u8>)>) -> (Self, Source) {
        let (mut components, mut changes) = (BTreeMap::new(), Vec::new());
        for (position, (name, component)) in seats.into_iter().enumerate() {
            if let Some(entry) = manifest.federate.iter().position(|federate| federate.name == name) {
                let path = seat_path(position);
                changes.push((wasm_keys(entry), path.clone()));
                components.insert(path, component);
            }
        }
        (Self { files, components }, with_paths(source, &changes))
    }

    pub fn is_seat(&self, path: &Path) -> bool {
        self.components.contains_key(path)
    }
}

impl<F: Files> Files for Seated<F> {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        self.components.get(path).cloned().map_or_else(|| self.files.read(path, most), Ok)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        self.files.list(folder)
    }

    fn open_folder(&self, folder: &Path) -> io::Result<Dir> {
        self.files.open_folder(folder)
    }

    fn show(&self, path: &Path) -> String {
        self.files.show(path)
    }
}
