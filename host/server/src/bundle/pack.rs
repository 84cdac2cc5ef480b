//! Making a bundle from the user's own files.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};
use flate2::Compression;
use flate2::write::GzEncoder;
use tar::{EntryType, Header};
use wasmrti_runtime::files::{Ambient, Files};
use wasmrti_runtime::manifest::{FILE_NAME, Source};
use wasmrti_runtime::plan::{Overrides, Plan};

use super::paths::{self, Kind, Seated};

/// Writes the bundle of a manifest, or of a folder that holds one: the manifest and what it names, and no sources.
///
/// Files outside the manifest's folder are brought in, and the packed manifest points at them there. The components of
/// the `[[federate]]` entries named in `seats` are left out. What `wasmrti run` could not load is an error here too.
pub fn pack(manifest: &Path, seats: &[&str], out: impl Write) -> Result<()> {
    let path = if manifest.is_dir() { manifest.join(FILE_NAME) } else { manifest.to_owned() };
    let folder = path.parent().unwrap_or(Path::new("")).to_owned();
    let text = Ambient(PathBuf::new()).read(&path, Source::MAX_BYTES);
    let source =
        Source::decode(path.display().to_string(), &text.with_context(|| format!("cannot read {}", path.display()))?)?;
    let manifest = source.parse()?;

    let empty_seats = seats.iter().map(|&seat| (seat, Vec::new())).collect();
    let (files, seated) = Seated::new(Ambient(folder.clone()), &source, &manifest, empty_seats);
    let plan = Plan::new(seated.clone(), seated.parse()?, &files, &Overrides::default())?;

    // From the path in the bundle to the path here.
    let mut entries: BTreeMap<_, _> =
        plan.inputs.keys().filter(|path| !files.is_seat(path)).map(|path| (within(path), folder.join(path))).collect();
    let mut changes = Vec::new();
    for (keys, kind, path) in paths::named(&manifest, seats) {
        if path.components().any(|part| !matches!(part, Component::Normal(_) | Component::CurDir)) {
            changes.push((keys, Path::new(".").join(within(path))));
        }
        if kind == Kind::Mount {
            let root = Path::new(".").join(&folder).join(path);
            for entry in walkdir::WalkDir::new(&root).follow_links(true) {
                let entry = entry?.into_path();
                entries.insert(within(&path.join(entry.strip_prefix(&root)?)), entry);
            }
        }
    }
    entries.retain(|name, _| !name.as_os_str().is_empty() && name != Path::new(FILE_NAME));

    let mut archive = tar::Builder::new(GzEncoder::new(out, Compression::fast()));
    let text = paths::with_paths(&source, &changes).text;
    archive.append_data(&mut header(EntryType::Regular, text.len() as u64), FILE_NAME, text.as_bytes())?;
    for (name, path) in entries {
        append(&mut archive, &name, &path).with_context(|| format!("cannot pack {}", path.display()))?;
    }
    Ok(archive.into_inner()?.finish()?.flush()?)
}

/// Where a path of the manifest goes in the bundle.
fn within(path: &Path) -> PathBuf {
    let normal = paths::normal(path);
    let inside = normal.components().map(|part| match part {
        Component::Normal(name) => name,
        Component::ParentDir => "_up".as_ref(),
        _ => "_root".as_ref(),
    });
    inside.collect()
}

fn header(kind: EntryType, size: u64) -> Header {
    let mut header = Header::new_gnu();
    header.set_entry_type(kind);
    header.set_mode(if kind.is_dir() { 0o755 } else { 0o644 });
    header.set_size(size);
    header
}

fn append(archive: &mut tar::Builder<impl Write>, name: &Path, path: &Path) -> Result<()> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        archive.append_data(&mut header(EntryType::Directory, 0), name, std::io::empty())?;
    } else if metadata.is_file() {
        let content = File::open(path)?.take(metadata.len());
        archive.append_data(&mut header(EntryType::Regular, metadata.len()), name, content)?;
    } else {
        bail!("it is neither a plain file nor a folder");
    }
    Ok(())
}
