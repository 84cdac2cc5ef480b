//! Merges modules one at a time. The result depends on their order alone, not on which were given
//! together, so a name that a later module may define is resolved only when the tables are built.

mod classes;
mod data_types;
mod stated;
mod tables;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use classes::{Columns, Tree, is_privilege};
pub(crate) use stated::Shown;
use stated::{Origin, Source, Stated, settle};

use crate::declarations::{Declarations, DefaultRange};
use crate::{DataType, Error, Module, Number, Switches, TimeType};

/// The upper bound of a dimension that states none: the most that every language binding holds.
pub(crate) const UNBOUNDED: u64 = i64::MAX as u64;

/// Bounds the text of a model's modules, and separately the tables that inheritance makes of it.
const MAX_MODEL_BYTES: usize = 256 << 20;
const MAX_MODULES: usize = 4096;
const MAX_WARNINGS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    BuiltIn,
    /// A user's MIM, which overrides the built-in one.
    Mim,
    Module,
}

#[derive(Clone, Default)]
pub(crate) struct Merge {
    pub objects: Tree,
    pub interactions: Tree,
    pub shared: Shared,
    pub update_rates: BTreeMap<String, Stated<f64>>,
    pub data_types: BTreeMap<String, Stated<Arc<DataType>>>,
    pub tags: BTreeMap<String, Stated<String>>,
    pub switches: Switches,
    pub time_type: Option<Stated<TimeType>>,
    /// Data types of logical time that no module has defined yet.
    pending_times: Vec<Stated<String>>,
    /// The module that set each switch.
    switch_files: BTreeMap<&'static str, Arc<str>>,
    modules: usize,
    text_bytes: usize,
    rows_compared: usize,
}

/// What classes of both kinds refer to.
#[derive(Clone, Default)]
pub(crate) struct Shared {
    pub dimensions: Registry<Extent>,
    /// Whether each is reliable.
    pub transportations: Registry<Option<Stated<bool>>>,
    warnings: Warnings,
}

#[derive(Clone, Default)]
pub(crate) struct Extent {
    upper_bound: Option<Stated<u64>>,
    default_range: Option<Stated<DefaultRange>>,
    in_space: bool,
}

/// Things that get their handle when first mentioned, which may be before they are defined.
#[derive(Clone, Default)]
pub(crate) struct Registry<T> {
    pub handles: BTreeMap<String, u32>,
    entries: Vec<Entry<T>>,
}

#[derive(Clone)]
struct Entry<T> {
    name: String,
    first_mention: Origin,
    definition: Option<T>,
}

impl<T: Default> Registry<T> {
    fn mention(&mut self, name: &str, at: &Origin) -> u32 {
        if let Some(&handle) = self.handles.get(name) {
            return handle;
        }
        self.entries.push(Entry { name: name.to_owned(), first_mention: at.clone(), definition: None });
        let handle = self.entries.len() as u32;
        self.handles.insert(name.to_owned(), handle);
        handle
    }

    fn define(&mut self, name: &str, at: &Origin) -> &mut T {
        let handle = self.mention(name, at);
        self.entries[handle as usize - 1].definition.get_or_insert_default()
    }
}

#[derive(Clone, Default)]
struct Warnings(Vec<String>);

impl Warnings {
    fn push(&mut self, at: &Origin, message: &str) {
        if self.0.len() < MAX_WARNINGS {
            self.0.push(crate::error::printable(&format!("{at}: {message}")));
        } else if self.0.len() == MAX_WARNINGS {
            self.0.push("further warnings are left out".to_owned());
        }
    }
}

impl Merge {
    /// Adds a FOM module, within the limits of a model.
    pub fn admit(&mut self, module: &Module) -> Result<(), Error> {
        self.modules += 1;
        self.text_bytes += module.text().len() + module.name().len();
        if self.modules > MAX_MODULES || self.text_bytes > MAX_MODEL_BYTES {
            let message = format!("the model passes the limit of {MAX_MODULES} modules or 256 MiB; load fewer modules");
            return Err(Error::unreadable(module.name(), None, &message));
        }
        self.add(module.name(), module.declarations(), Role::Module)
    }

    /// On an error `self` is left half merged, so callers work on a copy.
    pub fn add(&mut self, file: &str, module: &Declarations, role: Role) -> Result<(), Error> {
        let source = Source { file: file.into(), role, format: module.format };
        for (line, message) in &module.warnings {
            self.shared.warnings.push(&source.at(*line), message);
        }
        self.add_rows(module, &source)?;
        self.objects.add(classes::OBJECTS, &module.objects, &source, &mut self.shared)?;
        self.interactions.add(classes::INTERACTIONS, &module.interactions, &source, &mut self.shared)?;
        for data_type in &module.data_types {
            data_types::add(&mut self.data_types, data_type, &source.at(data_type.line), &mut self.rows_compared)?;
        }
        if let Some((line, switches)) = &module.switches {
            self.add_switches(switches.clone(), &source.at(*line));
        }
        if let Some(time) = &module.time {
            self.pending_times.push(Stated { value: time.name.clone(), origin: source.at(time.line) });
        }
        self.resolve_times()
    }

    fn add_rows(&mut self, module: &Declarations, source: &Source) -> Result<(), Error> {
        for row in &module.transportations {
            let at = source.at(row.line);
            let reliable = self.shared.transportations.define(&row.name, &at);
            settle(reliable, row.value, &at, || format!("whether the transportation {} is reliable", row.name))?;
        }
        for row in &module.dimensions {
            let at = source.at(row.line);
            let extent = self.shared.dimensions.define(&row.name, &at);
            extent.in_space |= row.value.in_space;
            let what = |column| format!("the {column} of the dimension {}", row.name);
            settle(&mut extent.upper_bound, row.value.upper_bound, &at, || what("upper bound"))?;
            settle(&mut extent.default_range, row.value.default_range, &at, || what("default range"))?;
        }
        for row in &module.update_rates {
            let mut rate = self.update_rates.remove(&row.name);
            settle(&mut rate, Some(row.value), &source.at(row.line), || format!("the update rate {}", row.name))?;
            self.update_rates.extend(rate.map(|rate| (row.name.clone(), rate)));
        }
        for row in &module.tags {
            let mut tag = self.tags.remove(&row.name);
            let what = || format!("the data type of the {}", row.name);
            settle(&mut tag, Some(row.value.clone()), &source.at(row.line), what)?;
            self.tags.extend(tag.map(|tag| (row.name.clone(), tag)));
        }
        Ok(())
    }

    /// The first module to set a switch wins. Editors write a whole table into every module, so
    /// modules that are meant to be used together often disagree.
    fn add_switches(&mut self, mut new: Switches, at: &Origin) {
        fn first_wins<T: PartialEq>(old: &mut Option<T>, new: Option<T>) -> Option<bool> {
            let new = new?;
            let agrees = old.as_ref().is_none_or(|old| *old == new);
            old.get_or_insert(new);
            Some(agrees)
        }
        let action = first_wins(&mut self.switches.automatic_resign_action, new.automatic_resign_action);
        let flags = self.switches.flags().into_iter().zip(new.flags());
        let flags = flags.map(|((name, old), (_, new))| (name, first_wins(old, *new)));
        for (name, agrees) in flags.chain([("automaticResignAction", action)]) {
            let Some(agrees) = agrees else { continue };
            let first = self.switch_files.entry(name).or_insert_with(|| at.file.clone());
            if !agrees {
                let message = format!("the switch {name} is set otherwise in {first}, whose setting holds");
                self.shared.warnings.push(at, &message);
            }
        }
    }

    fn resolve_times(&mut self) -> Result<(), Error> {
        for time in std::mem::take(&mut self.pending_times) {
            match self.time_type_of(&time.value) {
                None => self.pending_times.push(time),
                found => settle(&mut self.time_type, found, &time.origin, || "the type of logical time".to_owned())?,
            }
        }
        Ok(())
    }

    /// A FOM's own time type stands for the standard one of its kind.
    fn time_type_of<'a>(&'a self, mut name: &'a str) -> Option<TimeType> {
        for _ in 0..8 {
            match &*self.data_types.get(name)?.value {
                DataType::Simple { representation } => name = representation,
                DataType::Basic(basic) if basic.number == Number::Float => return Some(TimeType::Float64),
                DataType::Basic(_) => return Some(TimeType::Integer64),
                _ => break,
            }
        }
        None
    }
}
