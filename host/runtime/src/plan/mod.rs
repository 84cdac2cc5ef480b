//! A manifest with everything that it names read and checked. Nothing is compiled yet.

mod classes;
mod network;
mod seats;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use wasmrti_core::{LogicalTime, Settings};
use wasmrti_fom::{Model, Module, TimeType};

use crate::Error;
use crate::files::{self, Ambient, Files};
use crate::manifest::Key::{Index, Name};
use crate::manifest::{self, Clock, Key, Manifest, RelativePath, Source, Time};

pub use seats::{Group, GuestLimits, Mount, Program, Seat};

/// What the command line puts in place of the manifest's values.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Overrides {
    /// Relative to the manifest, as its own are.
    pub fom: Option<Vec<PathBuf>>,
    pub seed: Option<u64>,
    /// As text, which is exact for both time types.
    pub until: Option<String>,
    pub pace: Option<f64>,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Plan {
    pub source: Source,
    /// With the overrides applied.
    pub manifest: Manifest,
    pub overrides: Overrides,
    pub model: Model,
    pub settings: Settings,
    /// Units of logical time per second.
    pub pace: Option<f64>,
    /// Each file once, however many federates run it.
    pub programs: Vec<Program>,
    /// In the order of their handles, which count from 1.
    pub seats: Vec<Seat>,
    /// Every FOM module and component, by the path that [`Files::read`] was given.
    pub inputs: BTreeMap<PathBuf, Arc<Vec<u8>>>,
}

impl Plan {
    /// The user's own manifest, or a folder that holds one.
    pub fn open(path: &Path, overrides: &Overrides) -> Result<Self, Error> {
        let path = if path.is_dir() { path.join(manifest::FILE_NAME) } else { path.to_owned() };
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::load(&Ambient(folder.to_owned()), path.strip_prefix(folder).unwrap_or(&path), overrides)
    }

    /// The manifest `name` at the root of `files`.
    pub fn load(files: &dyn Files, name: impl AsRef<Path>, overrides: &Overrides) -> Result<Self, Error> {
        let shown = files.show(name.as_ref());
        let bytes = files.read(name.as_ref(), Source::MAX_BYTES).map_err(|error| {
            Error::new(&shown, format!("cannot read the manifest: {}", describe(&error)))
                .help("give a federation.toml, or a folder that holds one; `wasmrti new` makes one")
        })?;
        let source = Source::decode(shown, &bytes)?;
        let manifest = source.parse()?;
        Self::new(source, manifest, files, overrides)
    }

    /// A federation of these components alone, each named after its file.
    pub fn of_components(paths: &[PathBuf], overrides: &Overrides) -> Result<Self, Error> {
        let stem = |path: &PathBuf| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut text = String::new();
        for (index, path) in paths.iter().enumerate() {
            let twins = |among: &[PathBuf]| among.iter().filter(|other| stem(other) == stem(path)).count();
            let name = if twins(paths) > 1 { format!("{}-{}", stem(path), twins(&paths[..index])) } else { stem(path) };
            let (name, wasm) = (toml::Value::from(name), toml::Value::from(&*path.to_string_lossy()));
            text += &format!("[[federate]]\nname = {name}\nwasm = {wasm}\n");
        }
        let source = Source { name: Source::COMMAND_LINE.into(), text };
        let manifest = source.parse()?;
        Self::new(source, manifest, &Ambient(PathBuf::new()), overrides)
    }

    /// `manifest` is what `source` parses to, perhaps changed since.
    pub fn new(
        source: Source,
        mut manifest: Manifest,
        files: &dyn Files,
        overrides: &Overrides,
    ) -> Result<Self, Error> {
        let federation = &mut manifest.federation;
        if let Some(fom) = &overrides.fom {
            federation.fom = fom.iter().cloned().map(RelativePath).collect();
        }
        federation.seed = overrides.seed.unwrap_or(federation.seed);
        federation.pace = overrides.pace.or(federation.pace);
        if let Some(until) = &overrides.until {
            let parsed = until.parse().map_err(|_| Error::new("--until", format!("`{until}` is not a number")))?;
            federation.until = Some(parsed);
        }

        let mut reader = Reader { source: &source, files, overrides, inputs: BTreeMap::new() };
        let mut model = reader.model(&manifest.federation)?;
        classes::apply_orders(&source, &manifest.order, &mut model)?;
        let mut settings = reader.settings(&manifest.federation, &model)?;
        let pace = reader.pace(&manifest)?;
        let (seats, programs) = reader.seats(&manifest.federate, &model, settings.time_type)?;
        settings.network = network::resolve(&source, &manifest, &seats)?;
        let inputs = reader.inputs;
        Ok(Self { source, manifest, overrides: overrides.clone(), model, settings, pace, programs, seats, inputs })
    }

    #[must_use]
    pub fn with_seed(&self, seed: u64) -> Self {
        let mut plan = self.clone();
        (plan.manifest.federation.seed, plan.overrides.seed) = (seed, Some(seed));
        plan.settings.network.iter_mut().for_each(|network| network.seed = seed);
        plan
    }

    pub fn seed(&self) -> u64 {
        self.manifest.federation.seed
    }
}

struct Reader<'a> {
    source: &'a Source,
    files: &'a dyn Files,
    overrides: &'a Overrides,
    inputs: BTreeMap<PathBuf, Arc<Vec<u8>>>,
}

impl Reader<'_> {
    fn read(&mut self, path: &Path, most: u64) -> Result<Arc<Vec<u8>>, String> {
        if let Some(bytes) = self.inputs.get(path) {
            return Ok(bytes.clone());
        }
        let cannot = |error| format!("cannot read {}: {}", self.files.show(path), describe(&error));
        let bytes = Arc::new(self.files.read(path, most).map_err(cannot)?);
        self.inputs.insert(path.to_owned(), bytes.clone());
        Ok(bytes)
    }

    /// An error at a key of `[federation]`, or at the flag that stands in for it.
    fn error(&self, key: &str, overridden: bool, message: impl Display) -> Error {
        if overridden {
            return Error::new(format!("--{key}"), message);
        }
        self.source.error(&[Name("federation"), Name(key)], message)
    }

    fn module(&mut self, path: &Path) -> Result<Result<Module, Error>, String> {
        let bytes = self.read(path, Module::MAX_BYTES as u64)?;
        // A guest can read a module's name through the MOM, so the name holds nothing of the host's folders.
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let in_full = |mut error: wasmrti_fom::Error| {
            error.file = self.files.show(path);
            error.into()
        };
        Ok(Module::parse(&name, &bytes).map_err(in_full))
    }

    fn model(&mut self, federation: &manifest::Federation) -> Result<Model, Error> {
        let (source, overridden) = (self.source, self.overrides.fom.is_some());
        let mut modules = Vec::new();
        let mut seen = std::collections::BTreeSet::new();
        for (index, RelativePath(pattern)) in federation.fom.iter().enumerate() {
            let blame = |message: String| match overridden {
                true => Error::new("--fom", message),
                false => source.error(&[Name("federation"), Name("fom"), Index(index)], message),
            };
            let paths = files::expand(self.files, pattern)
                .map_err(|why| blame(format!("cannot use {}: {why}", self.files.show(pattern))))?;
            for path in paths.into_iter().filter(|path| seen.insert(path.clone())) {
                modules.push(self.module(&path).map_err(blame)??);
            }
        }
        Ok(match &federation.mim {
            Some(RelativePath(path)) => {
                let mim = self.module(path).map_err(|message| self.error("mim", false, message))??;
                Model::with_mim(&mim, &modules)?
            }
            None => Model::new(&modules)?,
        })
    }

    fn settings(&self, federation: &manifest::Federation, model: &Model) -> Result<Settings, Error> {
        let time_type = match federation.time {
            Some(manifest::TimeType::Float64) => TimeType::Float64,
            Some(manifest::TimeType::Integer64) => TimeType::Integer64,
            None => model.time_type().unwrap_or(TimeType::Float64),
        };
        let name = federation.name.as_deref().unwrap_or("federation");
        check_name(name).map_err(|message| self.error("name", false, message))?;
        if federation.timeout.is_some_and(|timeout| timeout.0.is_zero()) {
            return Err(self.error("timeout", false, "`timeout` is 0").help("leave it out for no timeout"));
        }
        let until = federation.until.map(|until| logical_time("until", until, time_type)).transpose();
        let until = until.map_err(|message| self.error("until", self.overrides.until.is_some(), message))?;
        Ok(Settings { until, hosted: true, ..Settings::new(name, time_type) })
    }

    fn pace(&self, manifest: &Manifest) -> Result<Option<f64>, Error> {
        match manifest.federation.pace {
            Some(pace) if !is_rate(pace) => {
                let message = format!("`pace` is {pace}, and must be a number above 0");
                Err(self.error("pace", self.overrides.pace.is_some(), message))
            }
            None if manifest.federate.iter().any(|federate| federate.clock == Clock::Wall) => Ok(Some(1.0)),
            pace => Ok(pace),
        }
    }
}

pub(crate) fn is_rate(pace: f64) -> bool {
    pace.is_finite() && pace > 0.0
}

pub(crate) fn describe(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "it does not exist".into(),
        _ => error.to_string(),
    }
}

fn check_name(name: &str) -> Result<(), String> {
    const LONGEST: usize = 200;
    if name.trim().is_empty() {
        Err("a name cannot be empty".into())
    } else if name.len() > LONGEST {
        Err(format!("a name may have at most {LONGEST} bytes"))
    } else if name.contains('\t') || crate::printable(name) != name {
        Err(format!("the name \"{name}\" holds a control character"))
    } else {
        Ok(())
    }
}

/// The value of `key` in the federation's time type, exactly.
pub(crate) fn logical_time(key: &str, time: Time, time_type: TimeType) -> Result<LogicalTime, String> {
    const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let value = time.as_f64();
    if !value.is_finite() || value < 0.0 {
        return Err(format!("`{key}` is {time}, and must be a finite number that is 0 or more"));
    }
    match (time_type, time) {
        // Adding 0 turns -0 into 0.
        (TimeType::Float64, _) => Ok(LogicalTime::Real(value + 0.0)),
        (TimeType::Integer64, Time::Integer(time)) => Ok(LogicalTime::Integer(time)),
        (TimeType::Integer64, _) if value.fract() == 0.0 && value <= EXACT => Ok(LogicalTime::Integer(value as i64)),
        (TimeType::Integer64, _) => Err(format!("`{key}` is {time}, but this federation's time is integer64")),
    }
}

/// The keys of a `[[federate]]` table, and then `rest`.
fn in_federate<'a>(index: usize, rest: &[Key<'a>]) -> Vec<Key<'a>> {
    [&[Name("federate"), Index(index)], rest].concat()
}
