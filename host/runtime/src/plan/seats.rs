//! From `[[federate]]` tables to seats.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use cap_std::fs::Dir;
use wasmrti_core::{Allow, FederateHandle, Limits, LogicalTime, MAX_FEDERATES, TimePolicy};
use wasmrti_fom::{Model, TimeType};
use wasmtime_wasi::{FsPerms, OpenMode, filesystem};

use super::{Reader, check_name, classes, describe, in_federate, logical_time};
use crate::Error;
use crate::files::Files;
use crate::manifest::Key::{Index, Name};
use crate::manifest::{self, Clock, Key, Source, Time};

/// A component, or a preview 1 module, as it was read.
#[derive(Clone)]
#[non_exhaustive]
pub struct Program {
    /// The file, as errors name it.
    pub name: String,
    pub bytes: Arc<Vec<u8>>,
}

impl Program {
    pub const MAX_BYTES: u64 = 256 << 20;
}

/// One federate of the manifest.
#[derive(Clone)]
#[non_exhaustive]
pub struct Seat {
    pub handle: FederateHandle,
    pub name: String,
    /// Its place in its group.
    pub index: u32,
    pub group: Arc<Group>,
}

impl Seat {
    pub(crate) fn enrolment(&self) -> wasmrti_core::Seat {
        let (allow, limits) = (self.group.allow.clone(), self.group.limits);
        wasmrti_core::Seat {
            allow,
            limits,
            remote: self.group.program.is_none(),
            ..wasmrti_core::Seat::new(&self.name)
        }
    }
}

/// What the federates of one `[[federate]]` table share.
#[non_exhaustive]
pub struct Group {
    /// The table's place in the manifest.
    pub entry: usize,
    pub count: u32,
    pub federate_type: String,
    /// A place in the plan's `programs`. An external federate has none.
    pub program: Option<usize>,
    pub args: Vec<String>,
    pub env: BTreeMap<String, String>,
    pub mounts: Vec<Mount>,
    pub policy: TimePolicy,
    pub optimistic: bool,
    pub allow: Allow,
    pub limits: Limits,
    pub guest_limits: GuestLimits,
}

#[non_exhaustive]
pub struct Mount {
    pub folder: Dir,
    pub guest: String,
    pub write: bool,
    /// The same folder as WASI takes it. All of the group share its descriptor.
    pub(crate) preopen: filesystem::Dir,
}

impl Mount {
    fn open(files: &dyn Files, stated: &manifest::Mount) -> io::Result<Self> {
        let folder = files.open_folder(&stated.host.0)?;
        let (permissions, mode) = match stated.write {
            true => (FsPerms::ReadWrite, OpenMode::READ | OpenMode::WRITE),
            false => (FsPerms::ReadOnly, OpenMode::READ),
        };
        let preopen = filesystem::Dir::new(folder.try_clone()?.into_std_file(), permissions, mode, true);
        Ok(Self { folder, guest: stated.guest.clone(), write: stated.write, preopen })
    }
}

/// The limits that the sandbox keeps. The core keeps the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GuestLimits {
    pub memory: u64,
    pub turn: Duration,
    pub output: u64,
    pub written: u64,
}

impl Default for GuestLimits {
    fn default() -> Self {
        Self { memory: 512 << 20, turn: Duration::from_secs(30), output: 64 << 20, written: 1 << 30 }
    }
}

impl Reader<'_> {
    pub(super) fn seats(
        &mut self,
        federates: &[manifest::Federate],
        model: &Model,
        time_type: TimeType,
    ) -> Result<(Vec<Seat>, Vec<Program>), Error> {
        if federates.is_empty() {
            let error = Error::new(&self.source.name, "the manifest has no federate");
            return Err(error.help("add a [[federate]] table with a `name` and a `wasm`"));
        }
        let (mut seats, mut names) = (Vec::new(), BTreeSet::new());
        let (mut programs, mut paths) = (Vec::new(), BTreeMap::<PathBuf, usize>::new());
        for (index, federate) in federates.iter().enumerate() {
            let entry = Entry { source: self.source, index, federate, time_type };
            let count = entry.count(seats.len())?;
            let group = Group {
                entry: index,
                count,
                federate_type: entry.federate_type()?,
                args: federate.args.clone(),
                env: entry.env()?,
                policy: entry.policy()?,
                optimistic: federate.optimistic,
                allow: entry.allow(model)?,
                limits: limits(&federate.limits),
                guest_limits: entry.guest_limits()?,
                mounts: self.mounts(&entry)?,
                program: self.program(&entry, &mut programs, &mut paths)?,
            };
            let group = Arc::new(group);
            for index in 0..count {
                let name = federate.count.map_or(federate.name.clone(), |_| format!("{}-{index}", federate.name));
                if !names.insert(name.clone()) {
                    let error = entry.error("name", format!("the name \"{name}\" is used twice"));
                    return Err(error.help("give each federate its own name, or use `count` for several of a kind"));
                }
                seats.push(Seat { handle: FederateHandle(seats.len() as u32 + 1), name, index, group: group.clone() });
            }
        }
        Ok((seats, programs))
    }

    fn program(
        &mut self,
        entry: &Entry<'_>,
        programs: &mut Vec<Program>,
        paths: &mut BTreeMap<PathBuf, usize>,
    ) -> Result<Option<usize>, Error> {
        let federate = entry.federate;
        if federate.external {
            return entry.check_external().map(|()| None);
        }
        let Some(path) = federate.wasm.as_ref().map(|path| &path.0) else {
            let error = entry.error("name", format!("the federate \"{}\" has no `wasm`", federate.name));
            return Err(error.help("name its component, or write `external = true` if it joins over the network"));
        };
        if !paths.contains_key(path) {
            let bytes = self.read(path, Program::MAX_BYTES).map_err(|message| {
                let missing = message.ends_with(&describe(&io::ErrorKind::NotFound.into()));
                entry.error("wasm", message).help(match federate.source {
                    _ if !missing => "`wasm` names the file that the compiler makes",
                    Some(_) => "`wasmrti build` makes it from `source`",
                    None => "build the federate first; a path in a manifest is relative to the manifest",
                })
            })?;
            paths.insert(path.clone(), programs.len());
            programs.push(Program { name: self.files.show(path), bytes });
        }
        Ok(paths.get(path).copied())
    }

    fn mounts(&self, entry: &Entry<'_>) -> Result<Vec<Mount>, Error> {
        const MOST: usize = 64;
        if entry.federate.mounts.len() > MOST {
            return Err(entry.error("mounts", format!("a federate may have at most {MOST} mounts")));
        }
        let mut mounts = Vec::<Mount>::new();
        for (index, mount) in entry.federate.mounts.iter().enumerate() {
            let error = |key, message: String| entry.error_at(&[Name("mounts"), Index(index), Name(key)], message);
            if mount.guest.is_empty() || mounts.iter().any(|other| other.guest == mount.guest) {
                return Err(error("guest", format!("the guest path \"{}\" is empty or used twice", mount.guest)));
            }
            mounts.push(Mount::open(self.files, mount).map_err(|why| {
                error("host", format!("cannot mount the folder {}: {}", self.files.show(&mount.host.0), describe(&why)))
            })?);
        }
        Ok(mounts)
    }
}

fn limits(stated: &manifest::Limits) -> Limits {
    let default = Limits::default();
    Limits {
        queued: stated.queued.map_or(default.queued, |size| size.0),
        objects: stated.objects.unwrap_or(default.objects),
        regions: stated.regions.unwrap_or(default.regions),
        names: stated.names.unwrap_or(default.names),
    }
}

struct Entry<'a> {
    source: &'a Source,
    index: usize,
    federate: &'a manifest::Federate,
    time_type: TimeType,
}

impl Entry<'_> {
    fn error_at(&self, keys: &[Key<'_>], message: impl Display) -> Error {
        self.source.error(&in_federate(self.index, keys), message)
    }

    /// An error at a key, which has dots if it lies in an inner table.
    fn error(&self, key: &str, message: impl Display) -> Error {
        self.error_at(&key.split('.').map(Name).collect::<Vec<_>>(), message)
    }

    fn time(&self, key: &str, time: Option<Time>) -> Result<Option<LogicalTime>, Error> {
        time.map(|time| logical_time(key, time, self.time_type).map_err(|message| self.error(key, message))).transpose()
    }

    fn count(&self, before: usize) -> Result<u32, Error> {
        check_name(&self.federate.name).map_err(|message| self.error("name", message))?;
        match self.federate.count.unwrap_or(1) {
            0 => Err(self.error("count", "`count` is 0, and must be at least 1")),
            count if before + count as usize > MAX_FEDERATES => {
                let total = before + count as usize;
                Err(self.error("count", format!("this makes {total} federates, and the limit is {MAX_FEDERATES}")))
            }
            count => Ok(count),
        }
    }

    fn federate_type(&self) -> Result<String, Error> {
        let name = self.federate.federate_type.as_ref().unwrap_or(&self.federate.name);
        check_name(name).map(|()| name.clone()).map_err(|message| self.error("type", message))
    }

    fn env(&self) -> Result<BTreeMap<String, String>, Error> {
        if self.federate.args.iter().any(|arg| arg.contains('\0')) {
            return Err(self.error("args", "an argument cannot hold a NUL character"));
        }
        for (name, value) in &self.federate.env {
            let why = if ["WASMRTI_NAME", "WASMRTI_INDEX", "WASMRTI_COUNT"].contains(&&**name) {
                "the host sets it"
            } else if name.is_empty() || name.contains(['=', '\0']) || value.contains('\0') {
                "a name cannot be empty or hold `=`, and nothing can hold a NUL character"
            } else {
                continue;
            };
            return Err(self.error_at(&[Name("env"), Name(name)], format!("cannot set \"{name}\": {why}")));
        }
        Ok(self.federate.env.clone())
    }

    fn policy(&self) -> Result<TimePolicy, Error> {
        let federate = self.federate;
        let wallclock = federate.clock == Clock::Wall;
        if federate.optimistic && (wallclock || !federate.constrained) {
            let error = self.error("optimistic", "only a constrained federate on logical time can be optimistic");
            return Err(error.help("write `constrained = true`, and leave `clock` out"));
        }
        if federate.optimistic && federate.mounts.iter().any(|mount| mount.write) {
            let error = self.error("optimistic", "what a federate writes to a mount cannot be rolled back");
            return Err(error.help("print its results, or let a federate that is not optimistic write them"));
        }
        Ok(TimePolicy {
            lookahead: self.time("lookahead", federate.lookahead)?,
            constrained: federate.constrained,
            start_at: self.time("start-at", federate.start_at)?,
            wallclock,
        })
    }

    fn allow(&self, model: &Model) -> Result<Allow, Error> {
        let (stated, default) = (&self.federate.allow, Allow::default());
        let classes = |key, names: &Option<Vec<String>>| {
            classes::allowed(model, names.as_deref())
                .map_err(|(index, message)| self.error_at(&[Name("allow"), Name(key), Index(index)], message))
        };
        let allow = Allow {
            publish: classes("publish", &stated.publish)?,
            subscribe: classes("subscribe", &stated.subscribe)?,
            regulate: stated.regulate.unwrap_or(default.regulate),
            min_lookahead: self.time("allow.min-lookahead", stated.min_lookahead)?,
            save: stated.save.unwrap_or(default.save),
            manage: stated.manage.unwrap_or(default.manage),
        };
        let Some(lookahead) = self.time("lookahead", self.federate.lookahead)? else { return Ok(allow) };
        if !allow.regulate {
            return Err(self.error("lookahead", "`lookahead` makes it regulate, which `allow.regulate` forbids"));
        }
        let below = |least: &LogicalTime| match (lookahead, *least) {
            (LogicalTime::Integer(lookahead), LogicalTime::Integer(least)) => lookahead < least,
            _ => lookahead.as_f64() < least.as_f64(),
        };
        match allow.min_lookahead.filter(below) {
            Some(least) => {
                Err(self.error("lookahead", format!("`lookahead` is {lookahead}, below `allow.min-lookahead` {least}")))
            }
            None => Ok(allow),
        }
    }

    fn guest_limits(&self) -> Result<GuestLimits, Error> {
        let (stated, default) = (&self.federate.limits, GuestLimits::default());
        if stated.turn.is_some_and(|turn| turn.0.is_zero()) {
            return Err(self.error("limits.turn", "`limits.turn` is 0, which leaves no time to run"));
        }
        Ok(GuestLimits {
            memory: stated.memory.map_or(default.memory, |size| size.0),
            turn: stated.turn.map_or(default.turn, |span| span.0),
            output: stated.output.map_or(default.output, |size| size.0),
            written: stated.written.map_or(default.written, |size| size.0),
        })
    }

    fn check_external(&self) -> Result<(), Error> {
        let federate = self.federate;
        let hosted_only = [
            ("wasm", federate.wasm.is_some()),
            ("source", federate.source.is_some()),
            ("args", !federate.args.is_empty()),
            ("env", !federate.env.is_empty()),
            ("mounts", !federate.mounts.is_empty()),
            ("start-at", federate.start_at.is_some()),
            ("optimistic", federate.optimistic),
            ("clock", federate.clock == Clock::Wall),
        ];
        match hosted_only.into_iter().find(|(_, stated)| *stated) {
            Some((key, _)) => {
                Err(self.error(key, format!("an external federate runs elsewhere, so it takes no `{key}`")))
            }
            None => Ok(()),
        }
    }
}
