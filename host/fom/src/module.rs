//! One FOM module, read but not yet merged.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::declarations::Declarations;
use crate::error::Fault;
use crate::{Error, read};

/// The edition of the standard that a module is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Format {
    #[serde(rename = "HLA 1.3")]
    Fed,
    #[serde(rename = "IEEE 1516-2000")]
    Ieee2000,
    #[default]
    #[serde(rename = "IEEE 1516-2010")]
    Ieee2010,
    #[serde(rename = "IEEE 1516-2025")]
    Ieee2025,
}

/// A FOM module or a MIM. Clones share their content.
#[derive(Clone)]
pub struct Module(Arc<Parsed>);

struct Parsed {
    name: String,
    text: String,
    declarations: Declarations,
}

impl Module {
    /// The largest module that is read.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Reads a module, finding its format and character encoding from `bytes` alone. `name` is its
    /// designator, used in errors.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let text = if bytes.len() > Self::MAX_BYTES {
            Err(Fault::new("the module is larger than the limit of 64 MiB; split it into several"))
        } else {
            read::decode(bytes)
        };
        text.and_then(|text| Self::from_text(name, text))
            .map_err(|fault| Error::unreadable(name, fault.line, &fault.message))
    }

    fn from_text(name: &str, text: String) -> Result<Self, Fault> {
        let declarations = read::declarations(&text)?;
        Ok(Self(Arc::new(Parsed { name: name.to_owned(), text, declarations })))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The source, decoded.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub fn format(&self) -> Format {
        self.0.declarations.format
    }

    pub(crate) fn declarations(&self) -> &Declarations {
        &self.0.declarations
    }
}

impl PartialEq for Module {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.name(), self.text()) == (other.name(), other.text())
    }
}

impl fmt::Debug for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Module").field(&self.name()).finish()
    }
}

impl Serialize for Module {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.name(), self.text()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Module {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (name, text) = <(String, String)>::deserialize(deserializer)?;
        Self::from_text(&name, text)
            .map_err(|fault| serde::de::Error::custom(Error::unreadable(&name, fault.line, &fault.message)))
    }
}
