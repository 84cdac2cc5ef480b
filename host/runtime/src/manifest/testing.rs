//! `[[expect]]` and `[[inject]]`, as they are written.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Time;

/// One thing that `wasmrti test` checks. Its kind is given by one of `prints`, `interaction`, `attribute`, `first`,
/// `fails`, `refused`, `outcome` and `digest`.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default, expecting = "a table, written [[expect]]")]
#[non_exhaustive]
pub struct Expect {
    /// What to call it in the results.
    pub name: Option<String>,
    /// Who prints, receives, fails or is refused: a federate, or any of a group. Without it, messages count as sent.
    pub federate: Option<String>,
    /// A regular expression that a printed line matches.
    pub prints: Option<String>,
    /// An interaction of this class or a subclass.
    pub interaction: Option<String>,
    /// Values of its parameters. A record need name only the fields that matter.
    #[serde(rename = "where")]
    pub having: Option<Map<String, Value>>,
    /// The sender.
    pub from: Option<String>,
    /// The latest time that counts.
    pub by: Option<Time>,
    /// How often. The default is at least once.
    pub count: Option<Count>,
    /// `Class.Attribute`, whose value is checked.
    pub attribute: Option<String>,
    /// The name of the instance. Without it, every instance that has a value.
    pub object: Option<String>,
    /// The time of the value. The default is the end.
    pub at: Option<Time>,
    /// The value. A record need name only the fields that matter.
    pub equals: Option<Value>,
    /// How far a number may be from the one stated.
    pub tolerance: Option<f64>,
    /// What `federate` receives before `then`.
    pub first: Option<Pattern>,
    pub then: Option<Pattern>,
    /// A regular expression that the federate's error matches.
    pub fails: Option<String>,
    /// The exception with which a call is refused, such as `InvalidLogicalTime`.
    pub refused: Option<String>,
    /// The service that is refused, such as `sendInteraction`.
    pub call: Option<String>,
    /// How the run ends: `completed`, `failed` or `stalled`.
    pub outcome: Option<String>,
    pub digest: Option<String>,
}

/// A message.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default, expecting = "a table such as { interaction = \"WeaponFire\" }")]
#[non_exhaustive]
pub struct Pattern {
    pub interaction: Option<String>,
    /// An update of `Class.Attribute`.
    pub attribute: Option<String>,
    pub object: Option<String>,
    pub equals: Option<Value>,
    #[serde(rename = "where")]
    pub having: Option<Map<String, Value>>,
    pub from: Option<String>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "`count` is a whole number, or a table such as { min = 1, max = 3 }"
)]
pub enum Count {
    Exactly(u64),
    Between { min: Option<u64>, max: Option<u64> },
}

/// A message that the host sends: an `interaction`, or an update of an `object`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table, written [[inject]]")]
#[non_exhaustive]
pub struct Inject {
    /// Its logical time.
    pub at: Time,
    pub interaction: Option<String>,
    /// The name of an instance that the host registers.
    pub object: Option<String>,
    /// The class of that instance. It need be stated only once.
    pub class: Option<String>,
    /// Parameters or attributes, encoded as the FOM says.
    #[serde(default)]
    pub values: Map<String, Value>,
    #[serde(default)]
    pub tag: String,
}
