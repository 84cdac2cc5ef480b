//! `federation.toml`, as written. The doc comments here become the JSON Schema's descriptions.

mod orders;
mod source;
mod testing;
mod units;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

pub use orders::Orders;
pub use source::{Key, Source};
pub use testing::{Count, Expect, Inject, Pattern};
pub use units::{RelativePath, Size, Span, Time};

/// The name of the manifest in a folder.
pub const FILE_NAME: &str = "federation.toml";

/// A wasmrti federation.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Manifest {
    pub federation: Federation,
    /// Overrides the FOM's order, by interaction class or `class.attribute`.
    pub order: Orders,
    pub network: Option<Network>,
    pub federate: Vec<Federate>,
    /// What `wasmrti test` checks.
    pub expect: Vec<Expect>,
    /// Messages that the host sends at given times.
    pub inject: Vec<Inject>,
}

impl Manifest {
    /// The JSON Schema of a manifest, for editors.
    pub fn schema() -> String {
        let settings = schemars::generate::SchemaSettings::draft07();
        format!("{:#}\n", settings.into_generator().into_root_schema_for::<Self>().as_value())
    }
}

/// What holds for the whole execution.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case", expecting = "a table, written [federation]")]
#[non_exhaustive]
pub struct Federation {
    /// The execution's name.
    pub name: Option<String>,
    /// FOM modules, in the order of merging. Wildcards are allowed.
    pub fom: Vec<RelativePath>,
    /// A MIM to use in place of the built-in one.
    pub mim: Option<RelativePath>,
    /// The type of logical time. The default is that of the FOM's time table, or else float64.
    pub time: Option<TimeType>,
    /// No grant passes this logical time.
    pub until: Option<Time>,
    /// Decides every federate's random bytes, and the network model's.
    pub seed: u64,
    /// Units of logical time per second of real time. Without it the run goes as fast as it can.
    pub pace: Option<f64>,
    /// The real time after which the run ends with the stall report.
    pub timeout: Option<Span>,
    /// What happens to the others when a federate fails. The run counts as failed either way.
    pub on_failure: OnFailure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum TimeType {
    Float64,
    Integer64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum OnFailure {
    #[default]
    Continue,
    Stop,
}

/// A seeded model of the links between federates.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default, expecting = "a table, written [network]")]
#[non_exhaustive]
pub struct Network {
    /// How long a message takes.
    pub latency: Option<Span>,
    /// A message takes the latency plus or minus up to this.
    pub jitter: Option<Span>,
    /// The share of best-effort messages that is lost, from 0 to 1.
    pub loss: Option<f64>,
    /// Links that differ from the rest. A later one overrides an earlier.
    pub link: Vec<Link>,
}

/// One direction between two federates. What it leaves out is as in `[network]`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table, written [[network.link]]")]
#[non_exhaustive]
pub struct Link {
    /// A federate, the name of a group made with `count`, or `*`.
    pub from: String,
    /// A federate, the name of a group made with `count`, or `*`.
    pub to: String,
    pub latency: Option<Span>,
    pub jitter: Option<Span>,
    pub loss: Option<f64>,
}

/// A federate, or with `count` a group of them.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table, written [[federate]]")]
#[non_exhaustive]
pub struct Federate {
    pub name: String,
    /// A WebAssembly component, or a WASI preview 1 module. Required unless the federate is external.
    pub wasm: Option<RelativePath>,
    /// The sources from which `wasmrti build` makes `wasm`.
    pub source: Option<RelativePath>,
    /// The language of `source`, where `wasmrti build` cannot tell.
    pub language: Option<String>,
    /// The federate type that the MOM shows. The default is the name.
    #[serde(rename = "type")]
    pub federate_type: Option<String>,
    /// Makes this many federates, named `name-0`, `name-1` and so on.
    pub count: Option<u32>,
    /// The program's arguments, after its name.
    #[serde(default)]
    pub args: Vec<String>,
    /// The program's environment. The host adds WASMRTI_NAME, WASMRTI_INDEX and WASMRTI_COUNT.
    #[serde(default)]
    pub env: BTreeMap<String, String>,
    /// If present, the federate regulates from the start.
    pub lookahead: Option<Time>,
    /// The federate is time-constrained from the start.
    #[serde(default)]
    pub constrained: bool,
    /// The federate joins when the federation reaches this logical time.
    pub start_at: Option<Time>,
    /// The host runs the federate ahead, and rolls it back when it has guessed wrong.
    #[serde(default)]
    pub optimistic: bool,
    /// With `wall`, the federate's time follows the scaled wallclock and it never asks for an advance.
    #[serde(default)]
    pub clock: Clock,
    /// The federate joins over the network, and the run waits for it.
    #[serde(default)]
    pub external: bool,
    /// Folders that the federate may see.
    #[serde(default)]
    pub mounts: Vec<Mount>,
    #[serde(default)]
    pub limits: Limits,
    #[serde(default)]
    pub allow: Allow,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Clock {
    #[default]
    Logical,
    Wall,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table such as { host = \"terrain\", guest = \"/terrain\" }")]
#[non_exhaustive]
pub struct Mount {
    /// A folder, relative to the manifest.
    pub host: RelativePath,
    /// Where the federate sees it.
    pub guest: String,
    /// The federate may change what is in it.
    #[serde(default)]
    pub write: bool,
}

/// What one federate may use.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default, expecting = "a table such as { memory = \"64 MiB\" }")]
#[non_exhaustive]
pub struct Limits {
    /// Linear memories and tables together. The default is 512 MiB.
    pub memory: Option<Size>,
    /// The running time of one turn. The default is 30 s.
    pub turn: Option<Span>,
    /// All printed text. The default is 64 MiB.
    pub output: Option<Size>,
    /// Messages sent and not yet delivered. The default is 256 MiB.
    pub queued: Option<Size>,
    /// All that is written to mounts. The default is 1 GiB.
    pub written: Option<Size>,
    /// Object instances at once. The default is 2,000,000.
    pub objects: Option<u64>,
    /// Regions at once. The default is 100,000.
    pub regions: Option<u64>,
    /// Reserved names and pending synchronization points. The default is 100,000.
    pub names: Option<u64>,
}

/// The operator's rule, which the federate cannot get round.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case", expecting = "a table such as { regulate = false }")]
#[non_exhaustive]
pub struct Allow {
    /// The classes that it may publish: `Name`, `Name.*` with its subclasses, or `*`. The default is all.
    pub publish: Option<Vec<String>>,
    /// The classes that it may subscribe to, written as for `publish`. The default is all.
    pub subscribe: Option<Vec<String>>,
    /// It may regulate time. The default is true.
    pub regulate: Option<bool>,
    /// The least lookahead that it may have.
    pub min_lookahead: Option<Time>,
    /// It may ask for a save or a restore. The default is true.
    pub save: Option<bool>,
    /// It may act for other federates through the MOM. The default is false.
    pub manage: Option<bool>,
}
