//! The files that a run needs: copying them into a recording, and serving them from one.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use cap_std::ambient_authority;
use cap_std::fs::{Dir, OpenOptions};

use super::{Header, Input};
use crate::files::{Files, Memory};
use crate::manifest::{Size, Source, Span};
use crate::{Error, Overrides, Plan};

const PIECE_BYTES: usize = 1 << 20;
/// The most that the mounts of a recording may hold, and so the most that a replay unpacks.
const MOST_MOUNTED: u64 = 4 << 30;
/// The most that its FOM modules and components may hold.
const MOST_INPUTS: u64 = 2 << 30;
/// What a name counts for.
const ENTRY_BYTES: u64 = 4096;
const DEEPEST: usize = 64;

impl Header {
    pub fn of(plan: &Plan, live: bool, withheld: &[String]) -> Self {
        let groups = plan.seats.iter().filter(|seat| seat.index == 0).map(|seat| seat.group.guest_limits);
        Self {
            manifest: plan.source.text.clone(),
            fom: plan.overrides.fom.clone(),
            seed: plan.seed(),
            until: plan.overrides.until.clone(),
            pace: plan.overrides.pace,
            live,
            limits: groups.map(|it| [it.memory, it.turn.as_nanos() as u64, it.output, it.written]).collect(),
            withheld: withheld.to_vec(),
        }
    }

    pub fn plan(&self, file: &str, files: &dyn Files) -> Result<Plan, Error> {
        let source = Source { name: format!("the manifest in {file}"), text: self.manifest.clone() };
        let mut manifest = source.parse()?;
        for (federate, &[memory, turn, output, written]) in manifest.federate.iter_mut().zip(&self.limits) {
            let limits = &mut federate.limits;
            (limits.memory, limits.output, limits.written) =
                (Some(Size(memory)), Some(Size(output)), Some(Size(written)));
            limits.turn = Some(Span(Duration::from_nanos(turn)));
        }
        let overrides =
            Overrides { fom: self.fom.clone(), seed: Some(self.seed), until: self.until.clone(), pace: self.pace };
        Plan::new(source, manifest, files, &overrides)
    }
}

pub(super) fn copy_inputs(
    plan: &Plan,
    withheld: &[String],
    put: &mut dyn FnMut(Input) -> io::Result<()>,
) -> io::Result<()> {
    let hidden = plan.seats.iter().filter(|seat| withheld.contains(&seat.name));
    let hidden: Vec<_> = hidden.filter_map(|seat| plan.manifest.federate[seat.group.entry].wasm.as_ref()).collect();
    for (path, bytes) in &plan.inputs {
        put(Input::Piece(path.clone(), Vec::new()))?;
        let shown = !hidden.iter().any(|wasm| wasm.0 == *path);
        bytes
            .chunks(PIECE_BYTES)
            .filter(|_| shown)
            .try_for_each(|piece| put(Input::Piece(path.clone(), piece.to_vec())))?;
    }
    Ok(())
}

pub(super) fn copy_mounts(plan: &Plan, put: &mut dyn FnMut(Input) -> io::Result<()>) -> io::Result<()> {
    let (mut copied, mut room) = (BTreeSet::new(), MOST_MOUNTED);
    for group in plan.seats.iter().filter(|seat| seat.index == 0).map(|seat| &seat.group) {
        for (mount, stated) in group.mounts.iter().zip(&plan.manifest.federate[group.entry].mounts) {
            if copied.insert(&stated.host.0) {
                copy_folder(&mount.folder, &stated.host.0, Path::new(""), &mut room, put)?;
            }
        }
    }
    Ok(())
}

fn spend(room: &mut u64, bytes: u64) -> io::Result<()> {
    *room = room
        .checked_sub(bytes)
        .ok_or_else(|| io::Error::other("the mounts hold more than the 4 GiB that a recording takes"))?;
    Ok(())
}

/// A link is followed if it stays in the mount. Any other the guest cannot follow either.
fn copy_folder(
    root: &Dir,
    host: &Path,
    path: &Path,
    room: &mut u64,
    put: &mut dyn FnMut(Input) -> io::Result<()>,
) -> io::Result<()> {
    put(Input::Folder(host.into(), path.into()))?;
    let mut names = root
        .read_dir(Path::new(".").join(path))?
        .map(|entry| Ok(entry?.file_name()))
        .collect::<io::Result<Vec<_>>>()?;
    names.sort();
    for path in names.into_iter().filter(|name| name.to_str().is_some()).map(|name| path.join(name)) {
        spend(room, ENTRY_BYTES)?;
        match root.metadata(&path) {
            Ok(found) if found.is_dir() && path.components().count() < DEEPEST => {
                copy_folder(root, host, &path, room, put)?
            }
            Ok(found) if found.is_file() => {
                spend(room, found.len())?;
                let mut file = root.open(&path)?.take(found.len());
                loop {
                    let mut piece = Vec::new();
                    let last = (&mut file).take(PIECE_BYTES as u64).read_to_end(&mut piece)? < PIECE_BYTES;
                    put(Input::Mounted(host.into(), path.clone(), piece))?;
                    if last {
                        break;
                    }
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// The files of a recording. Its mounts are copies in a temporary folder, so no path in it leads to the host's files.
pub(super) struct Unpacked {
    files: Memory,
    folder: tempfile::TempDir,
    mounts: BTreeMap<PathBuf, Dir>,
    /// Whether to unpack the mounts' content.
    with_mounts: bool,
    bytes: u64,
    room: u64,
}

impl Unpacked {
    pub fn new(with_mounts: bool) -> io::Result<Self> {
        let (files, mounts) = Default::default();
        Ok(Self { files, folder: tempfile::tempdir()?, mounts, with_mounts, bytes: 0, room: MOST_MOUNTED })
    }

    fn root(&self) -> io::Result<Dir> {
        Dir::open_ambient_dir(self.folder.path(), ambient_authority())
    }

    fn mount(&mut self, host: PathBuf) -> io::Result<&Dir> {
        if !self.mounts.contains_key(&host) {
            let (root, name) = (self.root()?, self.mounts.len().to_string());
            root.create_dir(&name)?;
            self.mounts.insert(host.clone(), root.open_dir(name)?);
        }
        Ok(&self.mounts[&host])
    }

    pub fn add(&mut self, input: Input) -> io::Result<()> {
        match input {
            Input::Piece(path, piece) => {
                self.bytes += piece.len() as u64 + ENTRY_BYTES;
                if self.bytes > MOST_INPUTS {
                    return Err(io::Error::other("its FOM modules and components hold more than 2 GiB"));
                }
                self.files.0.entry(path).or_default().extend(piece);
                Ok(())
            }
            Input::End => Ok(()),
            _ if !self.with_mounts => Ok(()),
            Input::Folder(host, path) => {
                spend(&mut self.room, ENTRY_BYTES / 2)?;
                self.mount(host)?.create_dir_all(path)
            }
            Input::Mounted(host, path, piece) => {
                spend(&mut self.room, (piece.len() as u64).max(ENTRY_BYTES / 2))?;
                self.mount(host)?.open_with(path, OpenOptions::new().create(true).append(true))?.write_all(&piece)
            }
        }
    }
}

impl Files for Unpacked {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        self.files.read(path, most)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        self.files.list(folder)
    }

    /// A mount that was not copied is empty.
    fn open_folder(&self, folder: &Path) -> io::Result<Dir> {
        match self.mounts.get(folder) {
            Some(mount) => mount.try_clone(),
            None => {
                self.root()?.create_dir_all("empty")?;
                self.root()?.open_dir("empty")
            }
        }
    }
}
