//! Unpacking an untrusted .tar.gz.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;

use cap_std::fs::{Dir, OpenOptions};
use flate2::bufread::MultiGzDecoder;
use tar::EntryType;

use crate::data::ENTRY_BYTES;
use crate::error::{Error, Result};
use crate::quota::{Quota, Quotas};

const MOST_ENTRIES: usize = 10_000;
const MOST_DEPTH: usize = 32;
/// Long names and extended headers are read into memory.
const MOST_HEADER_BYTES: u64 = 64 << 10;
/// Archivers pad the end with zeros, up to a whole record.
const MOST_PADDING_BYTES: u64 = 1 << 20;

/// Reads only as much as it has been allowed.
struct Rationed<'a, R> {
    source: R,
    allowed: &'a Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.allowed.get() == 0 {
            return Err(io::Error::other("a header or the padding is too long"));
        }
        let read = (&mut self.source).take(self.allowed.get()).read(buffer)?;
        self.allowed.set(self.allowed.get() - read as u64);
        Ok(read)
    }
}

fn damaged(error: impl Display) -> Error {
    Error::Invalid(format!("the bundle is not a whole .tar.gz: {error}"))
}

/// Writes the archive's files and folders into `into`, with none of their modes, owners or times.
pub(crate) fn unpack(archive: impl Read, into: &Dir, quotas: &Quotas) -> Result<()> {
    let mut archive = BufReader::new(archive);
    match archive.fill_buf()? {
        [0x1f, 0x8b, ..] => {}
        [] => return Err(damaged("it is empty")),
        [b'P', b'K', ..] => return Err(damaged("it is a zip file")),
        [b'-', b'-', ..] => return Err(damaged("it looks like a form; send the file itself as the body")),
        _ => return Err(damaged("it does not start as gzip does")),
    }
    let allowed = Cell::new(MOST_HEADER_BYTES);
    let mut archive = tar::Archive::new(Rationed { source: MultiGzDecoder::new(archive), allowed: &allowed });
    let mut total = 0u64;
    for (count, entry) in archive.entries().map_err(damaged)?.enumerate() {
        let mut entry = entry.map_err(damaged)?;
        if count == MOST_ENTRIES {
            return Err(Error::Invalid(format!("the bundle has more than {MOST_ENTRIES} files and folders")));
        }
        let name = entry.path_bytes().into_owned();
        let shown: String = String::from_utf8_lossy(&name).chars().take(200).collect();
        let refuse = |why: &str| Error::Invalid(format!("{shown:?} in the bundle {why}"));
        let path = relative_path(&name).map_err(refuse)?;

        // An entry may bring new folders with it, without listing them.
        let folders = path.ancestors().skip(1).take_while(|up| !up.as_os_str().is_empty() && !into.is_dir(up)).count();
        total = total.saturating_add(entry.size().max(ENTRY_BYTES)).saturating_add(folders as u64 * ENTRY_BYTES);
        quotas.admit(Quota::Unpacked, total, "the unpacked bundle")?;
        allowed.set(entry.size() + MOST_HEADER_BYTES);

        let clash = |error: io::Error| match error.kind() {
            io::ErrorKind::AlreadyExists | io::ErrorKind::NotADirectory | io::ErrorKind::IsADirectory => {
                refuse("is there twice, or as both a file and a folder")
            }
            io::ErrorKind::InvalidFilename | io::ErrorKind::InvalidInput => {
                refuse("is not a name that a file can have")
            }
            _ => error.into(),
        };
        match entry.header().entry_type() {
            EntryType::Directory => {
                into.create_dir_all(&path).map_err(clash)?;
                copy(&mut entry, &mut io::sink())?;
            }
            // `git archive` writes one of these. Apple's tar stores extended attributes in `._` files.
            EntryType::XGlobalHeader => drop(copy(&mut entry, &mut io::sink())?),
            EntryType::Regular if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._")) => {
                copy(&mut entry, &mut io::sink())?;
            }
            EntryType::Regular | EntryType::Continuous => {
                let folder = path.parent().ok_or_else(|| refuse("is a file with no name"))?;
                into.create_dir_all(folder).map_err(clash)?;
                let mut file = into.open_with(&path, OpenOptions::new().write(true).create_new(true)).map_err(clash)?;
                if copy(&mut entry, &mut file)? != entry.size() {
                    return Err(damaged(format!("it ends within {shown:?}")));
                }
            }
            EntryType::Symlink | EntryType::Link => return Err(refuse("is a link; pack the file itself")),
            _ => return Err(refuse("is neither a plain file nor a folder")),
        }
        allowed.set(MOST_HEADER_BYTES);
    }
    // The checksum is at the very end.
    allowed.set(MOST_PADDING_BYTES);
    copy(&mut archive.into_inner(), &mut io::sink()).map(drop)
}

/// As `io::copy`, but a failure to read is the tenant's fault and a failure to write is ours.
fn copy(from: &mut impl Read, to: &mut impl Write) -> Result<u64> {
    let (mut buffer, mut total) = ([0; 16 << 10], 0);
    loop {
        match from.read(&mut buffer).map_err(damaged)? {
            0 => return Ok(total),
            read => {
                to.write_all(&buffer[..read])?;
                total += read as u64;
            }
        }
    }
}

fn relative_path(name: &[u8]) -> std::result::Result<PathBuf, &'static str> {
    let name = str::from_utf8(name).map_err(|_| "has a name that is not UTF-8")?;
    if name.starts_with(['/', '\\']) || name.as_bytes().get(1) == Some(&b':') {
        return Err("is an absolute path");
    }
    if name.split(['/', '\\']).any(|part| part == "..") {
        return Err("has `..` in its path");
    }
    if name.contains('\\') || name.contains(char::is_control) {
        return Err("has a backslash or a control character in its name");
    }
    let path: PathBuf = name.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
    if path.iter().count() > MOST_DEPTH || name.len() > 1024 { Err("has too long a path") } else { Ok(path) }
}

#[cfg(test)]
mod tests {
    use flate2::Compression;
    use flate2::write::GzEncoder;

    use super::*;

    /// Writes names as they are given, which `tar::Builder` would refuse to.
    fn archive(entries: &[(&str, EntryType, &[u8])]) -> Vec<u8> {
        let mut builder = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
        for (name, kind, content) in entries {
            let mut header = tar::Header::new_gnu();
            header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
            header.set_entry_type(*kind);
            header.set_size(content.len() as u64);
            header.set_cksum();
            builder.append(&header, *content).unwrap();
        }
        builder.into_inner().unwrap().finish().unwrap()
    }

    fn attempt(bytes: &[u8]) -> (tempfile::TempDir, Result<()>) {
        let folder = tempfile::tempdir().unwrap();
        let into = Dir::open_ambient_dir(folder.path(), cap_std::ambient_authority()).unwrap();
        let result = unpack(bytes, &into, &Quotas::default().with(&[(Quota::Unpacked, 1 << 20)]));
        (folder, result)
    }

    const FILE: EntryType = EntryType::Regular;

    #[test]
    fn the_forms_that_archivers_write_are_read() {
        let long = "n".repeat(200);
        let (folder, result) = attempt(&archive(&[
            ("pax_global_header", EntryType::XGlobalHeader, b"13 comment=a\n"),
            ("./", EntryType::Directory, b""),
            ("./._a.xml", FILE, b"attributes"),
            ("./a.xml", FILE, b"a"),
            ("unlisted//folder/b", FILE, b"b"),
            ("././@LongLink", EntryType::GNULongName, long.as_bytes()),
            ("cut", FILE, b"c"),
        ]));
        result.unwrap();
        let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!([read("a.xml"), read("unlisted/folder/b"), read(&long)], ["a", "b", "c"]);
        assert_eq!(folder.path().read_dir().unwrap().count(), 3);
    }

    #[test]
    fn each_bad_bundle_is_refused_with_its_reason() {
        let big = vec![b'a'; 600 << 10];
        for (bytes, reason) in [
            (archive(&[("../a", FILE, b"")]), "`..`"),
            (archive(&[("a/../../b", FILE, b"")]), "`..`"),
            (archive(&[("..\\b", FILE, b"")]), "`..`"),
            (archive(&[("/a", FILE, b"")]), "absolute"),
            (archive(&[("C:/a", FILE, b"")]), "absolute"),
            (archive(&[("a\x1b[2J", FILE, b"")]), "control character"),
            (archive(&[(".", FILE, b"")]), "no name"),
            (archive(&[("a", EntryType::Symlink, b"")]), "is a link"),
            (archive(&[("a", EntryType::Link, b"")]), "is a link"),
            (archive(&[("a", EntryType::Fifo, b"")]), "neither"),
            (archive(&[("a", FILE, b""), ("./a", FILE, b"")]), "twice"),
            (archive(&[("a", FILE, b""), ("a/b", FILE, b"")]), "both a file and a folder"),
            (archive(&[(&"a/".repeat(40), EntryType::Directory, b"")]), "too long a path"),
            (archive(&[("a", FILE, &big), ("b", FILE, &big)]), "`unpacked` quota"),
            (archive(&vec![("a", EntryType::Directory, &b""[..]); 300]), "`unpacked` quota"),
            (archive(&[("l", EntryType::GNULongName, &big), ("a", FILE, b"")]), "header or the padding is too long"),
            (archive(&[("l", EntryType::GNULongName, &big[..300]), ("a", FILE, b"")]), "not a name"),
            (Vec::new(), "empty"),
            (b"PK\x03\x04".to_vec(), "zip"),
            (b"[federation]".to_vec(), "gzip"),
        ] {
            let error = attempt(&bytes).1.expect_err(reason);
            assert!(!matches!(error, Error::Internal(_)) && error.to_string().contains(reason), "{reason}: {error}");
        }
    }

    #[test]
    fn no_cut_or_changed_byte_passes_unnoticed() {
        let whole = archive(&[("a", FILE, b"some content"), ("b/c", FILE, b"more")]);
        // The bytes before these are gzip's own header, with a date and a system that do not matter.
        for at in 10..whole.len() {
            assert!(matches!(attempt(&whole[..at]).1, Err(Error::Invalid(_))), "cut at {at}");
            let mut changed = whole.clone();
            changed[at] ^= 1;
            match attempt(&changed) {
                (folder, Ok(())) => assert_eq!(std::fs::read(folder.path().join("a")).unwrap(), b"some content"),
                (_, Err(error)) => assert!(!matches!(error, Error::Internal(_)), "change at {at}: {error}"),
            }
        }
    }
}
