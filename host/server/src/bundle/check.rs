//! What is checked at upload, and again before a run. It parses no FOM and compiles nothing: that is a worker's job.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use cap_std::fs::Dir;
use wasmrti_runtime::files::{Confined, Files};
use wasmrti_runtime::manifest::Key::{Index, Name};
use wasmrti_runtime::manifest::{FILE_NAME, Key, Manifest, Size, Source, Span};
use wasmrti_runtime::plan::{GuestLimits, Overrides, Plan};

use super::paths::{self, Kind, Seated};
use super::unpack::unpack;
use crate::error::{Error, Result};
use crate::quota::{Quota, Quotas};

/// Less than `wasmrti run` reads, because the server's own process parses it.
const MOST_MANIFEST_BYTES: u64 = 1 << 20;

pub(crate) const PRYING: &str =
    "an expectation cannot read what a seat prints or why it fails; name one of your own federates in it";

/// An unpacked bundle whose manifest stays within it and within its tenant's quotas.
pub(crate) struct Bundle {
    files: Confined,
    source: Source,
    manifest: Manifest,
}

/// Machine code, such as a precompiled component, is never accepted.
pub(crate) fn check_component(file: impl Read) -> io::Result<()> {
    let mut magic = Vec::new();
    file.take(4).read_to_end(&mut magic)?;
    if magic == b"\0asm" { Ok(()) } else { Err(io::Error::other("it is not WebAssembly in the binary format")) }
}

impl Bundle {
    /// Unpacks `archive` into the empty `folder`. `seats` names the entries whose components others supply.
    pub fn open(archive: &Path, folder: &Path, quotas: &Quotas, seats: &[&str]) -> Result<Self> {
        let dir = Dir::open_ambient_dir(folder, cap_std::ambient_authority())?;
        unpack(File::open(archive)?, &dir, quotas)?;
        let files = Confined::open(folder)?;
        let text = files.read(Path::new(FILE_NAME), MOST_MANIFEST_BYTES).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => Error::Invalid(format!(
                "the bundle has no {FILE_NAME} at its root; pack a folder's content, as `tar -czf bundle.tar.gz -C FOLDER .` does"
            )),
            _ => Error::Invalid(format!("cannot read {FILE_NAME}: {error}")),
        })?;
        let source = Source::decode(FILE_NAME, &text)?;
        let bundle = Self { manifest: source.parse()?, source, files };
        bundle.check_federates(quotas, seats)?;
        bundle.check_paths(&dir, seats)?;
        bundle.check_limits(quotas)?;
        bundle.check_expectations(seats)?;
        Ok(bundle)
    }

    pub fn name(&self) -> String {
        self.manifest.federation.name.as_deref().unwrap_or("federation").chars().take(200).collect()
    }

    /// The names of the federates of one `[[federate]]`, or of all.
    pub fn federates(&self, entry: Option<&str>) -> Vec<String> {
        let entries = self.manifest.federate.iter().filter(|federate| entry.is_none_or(|name| name == federate.name));
        entries
            .flat_map(|federate| match federate.count {
                None => vec![federate.name.clone()],
                Some(count) => (0..count).map(|index| format!("{}-{index}", federate.name)).collect(),
            })
            .collect()
    }

    fn refuse(&self, keys: &[Key<'_>], message: impl Display) -> Error {
        self.source.error(keys, message).into()
    }

    fn check_federates(&self, quotas: &Quotas, seats: &[&str]) -> Result<()> {
        let entries = &self.manifest.federate;
        if entries.is_empty() {
            return Err(self.refuse(&[], "the manifest has no federate"));
        }
        let count = entries.iter().map(|federate| u64::from(federate.count.unwrap_or(1))).sum();
        quotas.admit(Quota::Federates, count, "the number of federates")?;
        for (entry, federate) in entries.iter().enumerate() {
            let why = if federate.external {
                "a federate cannot join a hosted exercise over the network; open a seat for it"
            } else if federate.wasm.is_none() {
                "this federate has no `wasm`"
            } else if federate.name.len() > 200 {
                "a name may have at most 200 bytes"
            } else {
                continue;
            };
            return Err(self.refuse(&[Name("federate"), Index(entry)], why));
        }
        // Who may see what is decided by name.
        let mut names = self.federates(None);
        names.sort();
        if let Some(twins) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(self.refuse(&[], format!("the name \"{}\" is used twice", twins[0])));
        }
        for seat in seats {
            if entries.iter().filter(|federate| federate.name == *seat).count() != 1 {
                return Err(
                    self.refuse(&[], format!("the seat \"{seat}\" must be the `name` of exactly one [[federate]]"))
                );
            }
        }
        Ok(())
    }

    fn check_paths(&self, dir: &Dir, seats: &[&str]) -> Result<()> {
        for (keys, kind, path) in paths::named(&self.manifest, seats) {
            if paths::leads_out(path) {
                return Err(self.refuse(&keys, format!("{} is outside the bundle", path.display())));
            }
            let found = match kind {
                Kind::Fom if path.to_string_lossy().contains(['*', '?', '[']) => Ok(()),
                Kind::Fom => dir.metadata(path).map(drop),
                Kind::Component => dir.open(path).and_then(check_component),
                Kind::Mount => self.files.open_folder(path).map(drop),
            };
            found.map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => self.refuse(&keys, format!("{} is not in the bundle", path.display())),
                _ => self.refuse(&keys, format!("cannot use {}: {error}", path.display())),
            })?;
        }
        Ok(())
    }

    fn check_expectations(&self, seats: &[&str]) -> Result<()> {
        let seated: Vec<_> =
            seats.iter().flat_map(|&seat| self.federates(Some(seat)).into_iter().chain([seat.into()])).collect();
        let prying = self.manifest.expect.iter().position(|expect| {
            let on_a_seat = expect.federate.as_ref().map_or(!seats.is_empty(), |name| seated.contains(name));
            on_a_seat && (expect.prints.is_some() || expect.fails.is_some())
        });
        prying.map_or(Ok(()), |index| Err(self.refuse(&[Name("expect"), Index(index)], PRYING)))
    }

    fn check_limits(&self, quotas: &Quotas) -> Result<()> {
        let bytes = |size: Option<Size>| size.map(|size| size.0);
        let seconds = |span: Option<Span>| span.map(|span| span.0.as_secs_f64().ceil() as u64);
        let admit = |table: &[Key<'_>], key, quota, amount: Option<u64>| {
            let admitted = amount.map_or(Ok(()), |amount| quotas.admit(quota, amount, format!("`{key}`")));
            admitted.map_err(|over| Error::Over {
                quota,
                message: self.source.error(&[table, &[Name(key)]].concat(), over).to_string(),
            })
        };
        admit(&[Name("federation")], "timeout", Quota::Duration, seconds(self.manifest.federation.timeout))?;
        for (entry, federate) in self.manifest.federate.iter().enumerate() {
            let (table, limits) = ([Name("federate"), Index(entry), Name("limits")], &federate.limits);
            admit(&table, "memory", Quota::Memory, bytes(limits.memory))?;
            admit(&table, "queued", Quota::Memory, bytes(limits.queued))?;
            admit(&table, "turn", Quota::Cpu, seconds(limits.turn))?;
            admit(&table, "output", Quota::Storage, bytes(limits.output))?;
            admit(&table, "written", Quota::Storage, bytes(limits.written))?;
        }
        Ok(())
    }

    /// Reads the FOM and the components. A default limit that lies past a quota is lowered to it.
    pub fn plan(self, quotas: &Quotas, seats: Vec<(&str, Vec<u8>)>, pace: Option<Option<f64>>) -> Result<Plan> {
        let (files, source) = Seated::new(self.files, &self.source, &self.manifest, seats);
        let mut manifest = source.parse()?;
        manifest.federation.pace = pace.unwrap_or(manifest.federation.pace);
        let default = GuestLimits::default();
        for limits in manifest.federate.iter_mut().map(|federate| &mut federate.limits) {
            limits.memory.get_or_insert(Size(default.memory.min(quotas.get(Quota::Memory))));
            limits.turn.get_or_insert(Span(default.turn.min(Duration::from_secs(quotas.get(Quota::Cpu)))));
            limits.output.get_or_insert(Size(default.output.min(quotas.get(Quota::Storage))));
            limits.written.get_or_insert(Size(default.written.min(quotas.get(Quota::Storage))));
        }
        Ok(Plan::new(source, manifest, &files, &Overrides::default())?)
    }
}
