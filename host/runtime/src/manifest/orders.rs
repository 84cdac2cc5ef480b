//! The `[order]` table.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, DeserializeSeed, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use wasmrti_fom::Order;

/// Each order with the keys that lead to it. TOML reads an unquoted `Tank.Position` as a table within a table.
#[derive(Clone, Debug, Default)]
pub struct Orders(pub Vec<(Vec<String>, Order)>);

struct Entry<'a> {
    keys: Vec<String>,
    orders: &'a mut Orders,
}

impl<'de> DeserializeSeed<'de> for Entry<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if self.keys.is_empty() { deserializer.deserialize_map(self) } else { deserializer.deserialize_any(self) }
    }
}

impl<'de> Visitor<'de> for Entry<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.keys.is_empty() { "a table, written [order]" } else { "an order such as \"timestamp\"" })
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        if self.keys.is_empty() {
            return Err(E::invalid_type(de::Unexpected::Str(text), &self));
        }
        self.orders.0.push((self.keys, Order::deserialize(text.into_deserializer())?));
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            let keys = self.keys.iter().cloned().chain([key]).collect();
            map.next_value_seed(Entry { keys, orders: self.orders })?;
        }
        Ok(())
    }
}

impl<'de> Deserialize<'de> for Orders {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut orders = Self::default();
        Entry { keys: Vec::new(), orders: &mut orders }.deserialize(deserializer)?;
        Ok(orders)
    }
}

impl JsonSchema for Orders {
    fn schema_name() -> Cow<'static, str> {
        "Orders".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let order = json_schema!({ "enum": ["receive", "priority", "causal", "causal-total", "timestamp"] });
        json_schema!({ "type": "object", "additionalProperties": { "anyOf": [order, generator.subschema_for::<Self>()] } })
    }
}
