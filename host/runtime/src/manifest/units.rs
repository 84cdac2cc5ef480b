//! The values that a manifest writes with a unit, or in more than one way.

use std::borrow::Cow;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use bytesize::ByteSize;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// A logical time or interval as it was written, before the federation's time type is known.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Time {
    Integer(i64),
    Real(f64),
}

/// A number of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size(pub u64);

/// A stretch of real or simulated time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span(pub Duration);

/// A path from the manifest's folder, in which `\` separates as `/` does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RelativePath(pub PathBuf);

enum Scalar<'a> {
    Integer(i64),
    Real(f64),
    Text(&'a str),
}

struct ScalarVisitor<T> {
    expected: &'static str,
    convert: fn(Scalar<'_>) -> Option<T>,
}

impl<T> ScalarVisitor<T> {
    fn visit<E: de::Error>(self, scalar: Scalar<'_>, unexpected: Unexpected<'_>) -> Result<T, E> {
        (self.convert)(scalar).ok_or_else(|| E::invalid_value(unexpected, &self.expected))
    }
}

impl<T> Visitor<'_> for ScalarVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<T, E> {
        self.visit(Scalar::Integer(number), Unexpected::Signed(number))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        let signed = i64::try_from(number).map_err(|_| E::invalid_value(Unexpected::Unsigned(number), &self))?;
        self.visit_i64(signed)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<T, E> {
        self.visit(Scalar::Real(number), Unexpected::Float(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        self.visit(Scalar::Text(text), Unexpected::Str(text))
    }
}

macro_rules! scalar {
    ($type:ident, $expected:literal, $schema:tt, $convert:expr) => {
        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(ScalarVisitor { expected: $expected, convert: $convert })
            }
        }

        impl JsonSchema for $type {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

scalar!(Time, "a number", { "type": "number", "minimum": 0 }, |scalar| match scalar {
    Scalar::Integer(number) => Some(Time::Integer(number)),
    Scalar::Real(number) => Some(Time::Real(number)),
    Scalar::Text(_) => None,
});

scalar!(Size, "a size such as \"512 MiB\"", { "type": ["string", "integer"] }, |scalar| match scalar {
    Scalar::Integer(bytes) => bytes.try_into().ok().map(Size),
    Scalar::Text(text) => text.trim().parse::<ByteSize>().ok().map(|size| Size(size.0)),
    Scalar::Real(_) => None,
});

// A bare number is refused: `latency = 20` and `timeout = 20` would not mean the same unit.
scalar!(Span, "a time with its unit, such as \"20 ms\" or \"30 s\"", { "type": "string" }, |scalar| match scalar {
    Scalar::Integer(0) => Some(Span(Duration::ZERO)),
    Scalar::Text(text) => humantime::parse_duration(text).ok().map(Span),
    _ => None,
});

scalar!(RelativePath, "a path", { "type": "string" }, |scalar| match scalar {
    Scalar::Text(text) if !text.is_empty() => Some(RelativePath(text.replace('\\', "/").into())),
    _ => None,
});

impl Time {
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Integer(time) => time as f64,
            Self::Real(time) => time,
        }
    }
}

impl FromStr for Time {
    type Err = std::num::ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self::Integer).or_else(|_| text.parse().map(Self::Real))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(time) => time.fmt(f),
            Self::Real(time) if time.abs() >= 1e16 => fmt::LowerExp::fmt(&time, f),
            Self::Real(time) => time.fmt(f),
        }
    }
}
