//! Values to and from JSON, driven by a model's data types.

mod decode;
mod encode;
mod layout;
mod scalar;

use std::fmt;

use serde_json::Value;

pub(crate) use layout::Layouts;

use crate::Model;
use crate::error::printable;

/// The most levels of arrays and records in a value. Only a recursive type reaches it.
const MAX_DEPTH: usize = 100;

/// The key of the bytes that an extendable variant carries for a discriminant with no alternative.
const UNKNOWN_ALTERNATIVE: &str = "HLAother";

impl Model {
    /// The bytes of `value` as a `data_type`, at most 16 MiB. docs/fom.md gives each type's JSON.
    pub fn encode(&self, data_type: &str, value: &Value) -> Result<Vec<u8>, ValueError> {
        let layouts = self.layouts();
        let encoded = layouts.find(data_type).and_then(|id| encode::encode(layouts, id, value));
        encoded.map_err(|problem| problem.within(data_type))
    }

    /// The value that `bytes` hold as a `data_type`. Time and memory are bounded by their length.
    pub fn decode(&self, data_type: &str, bytes: &[u8]) -> Result<Value, ValueError> {
        let layouts = self.layouts();
        let decoded = layouts.find(data_type).and_then(|id| decode::decode(layouts, id, bytes));
        decoded.map_err(|problem| problem.within(data_type))
    }

    /// The alignment of a `data_type`: 1, 2, 4 or 8. The error says why it has no codec.
    pub fn octet_boundary(&self, data_type: &str) -> Result<usize, ValueError> {
        let layouts = self.layouts();
        let found = layouts.find(data_type).and_then(|id| layouts.get(id));
        found.map(|layout| layout.boundary).map_err(|problem| problem.within(data_type))
    }

    fn layouts(&self) -> &Layouts {
        self.0.layouts.get_or_init(|| Layouts::of(self))
    }
}

/// A value that does not fit its data type. Both texts are free of control characters.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{path}: {message}")]
#[non_exhaustive]
pub struct ValueError {
    /// The place in the value, from the data type's name: `Route.Points[2].X`.
    pub path: String,
    pub message: String,
}

/// A [`ValueError`] on its way out, gathering its path from the inside.
struct Problem {
    steps: Vec<String>,
    message: String,
}

impl Problem {
    fn new(message: impl fmt::Display) -> Self {
        Self { steps: Vec::new(), message: message.to_string() }
    }

    fn expected(what: impl fmt::Display, found: &Value) -> Self {
        let found = match found {
            Value::Array(_) => "an array".to_owned(),
            Value::Object(_) => "an object".to_owned(),
            Value::String(text) if text.len() > 80 => "a long string".to_owned(),
            other => other.to_string(),
        };
        Self::new(format!("expected {what}, found {found}"))
    }

    fn too_deep() -> Self {
        Self::new(format!("the value is nested deeper than the limit of {MAX_DEPTH} levels"))
    }

    fn in_field(mut self, name: &str) -> Self {
        self.steps.push(format!(".{name}"));
        self
    }

    fn in_element(mut self, index: usize) -> Self {
        self.steps.push(format!("[{index}]"));
        self
    }

    fn within(self, data_type: &str) -> ValueError {
        let steps: String = self.steps.into_iter().rev().collect();
        ValueError { path: printable(&format!("{data_type}{steps}")), message: printable(&self.message) }
    }
}

/// Evaluates a [`crate::Field::length`] over the record's `fields`.
fn stated_length(expression: &str, fields: &serde_json::Map<String, Value>) -> Result<usize, Problem> {
    let factor = |word: &str| match fields.get(word) {
        Some(value) => usize::try_from(scalar::integer(value)?).ok(),
        None => word.parse().ok(),
    };
    let product = |term: &str| term.split('*').try_fold(1, |product: usize, word| product.checked_mul(factor(word)?));
    let sum = expression.split('+').try_fold(0, |sum: usize, term| sum.checked_add(product(term)?));
    sum.ok_or_else(|| Problem::new(format!("its length {expression} does not work out to a count")))
}
