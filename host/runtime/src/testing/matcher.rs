//! Whether a message, or a value, is the one that an expectation means.

use std::ops::RangeInclusive;

use serde_json::Value;
use wasmrti_core::{AttributeHandle, FederateHandle, InteractionClassHandle, Model, ObjectClassHandle, Subject};
use wasmrti_fom::DataType;

use crate::journal::{Context, Note, undescribed};
use crate::text::{excerpt, nearest};

/// A federate, a group, or everyone.
pub(super) type Who = RangeInclusive<FederateHandle>;

pub(super) enum Topic {
    Interaction(InteractionClassHandle),
    Attribute { class: ObjectClassHandle, attribute: AttributeHandle, object: Option<String> },
}

pub(super) struct Matcher {
    pub topic: Topic,
    pub from: Who,
    pub values: Vec<(u32, Value)>,
    pub tolerance: f64,
}

impl Matcher {
    /// Whether it has the class and the sender.
    pub fn concerns(&self, context: &Context, note: &Note<'_>) -> bool {
        let model = &context.model;
        self.from.contains(&note.sender)
            && match (&self.topic, note.subject) {
                (Topic::Interaction(wanted), Subject::Interaction(class) | Subject::Directed(class, _)) => {
                    std::iter::successors(Some(class), |&class| model.interaction_class(class)?.parent)
                        .any(|class| class == *wanted)
                }
                (Topic::Attribute { class, attribute, object }, Subject::Reflect(handle)) => {
                    let mut lineage = std::iter::successors(context.instance(handle).map(|it| it.class), |&it| {
                        model.object_class(it)?.parent
                    });
                    note.payload.values().any(|(handle, _)| handle == attribute.0)
                        && lineage.any(|found| found == *class)
                        && object
                            .as_deref()
                            .is_none_or(|name| context.instance(handle).is_some_and(|it| *it.name == *name))
                }
                _ => false,
            }
    }

    pub fn value(context: &Context, note: &Note<'_>, handle: u32) -> Option<Value> {
        let (_, bytes) = note.payload.values().find(|(own, _)| *own == handle)?;
        Some(context.decode(context.member(note.subject, handle)?.1, bytes))
    }

    pub fn agrees(&self, context: &Context, note: &Note<'_>) -> bool {
        let agrees = |(handle, wanted): &(u32, Value)| {
            Self::value(context, note, *handle).is_some_and(|seen| fits(wanted, &seen, self.tolerance))
        };
        self.values.iter().all(agrees)
    }
}

pub(super) fn fits(wanted: &Value, seen: &Value, tolerance: f64) -> bool {
    match (wanted, seen) {
        (Value::Object(wanted), Value::Object(seen)) => {
            wanted.iter().all(|(key, wanted)| seen.get(key).is_some_and(|seen| fits(wanted, seen, tolerance)))
        }
        (Value::Array(wanted), Value::Array(seen)) => {
            wanted.len() == seen.len() && wanted.iter().zip(seen).all(|(wanted, seen)| fits(wanted, seen, tolerance))
        }
        // Integers are compared as they are: a float would lose the low digits of a large one.
        (Value::Number(a), Value::Number(b)) => match (a.as_i128().zip(b.as_i128()), a.as_f64().zip(b.as_f64())) {
            (Some((a, b)), _) => (a - b).abs() as f64 <= tolerance,
            (_, floats) => floats.is_some_and(|(a, b)| (a - b).abs() <= tolerance),
        },
        _ => wanted == seen,
    }
}

/// The value as the host would decode it, with records left as incomplete as they were given. A value that no message
/// could ever have is an error, since an expectation that counts none of it could not fail.
pub(super) fn canonical(model: &Model, data_type: Option<&str>, value: &Value) -> Result<Value, String> {
    let Some(name) = data_type.filter(|name| model.octet_boundary(name).is_ok()) else {
        return super::inject::encode(model, None, value).map(|bytes| undescribed(&bytes));
    };
    let parts: Vec<(&str, Option<&str>)> = match (model.data_type(name), value) {
        (Some(DataType::FixedRecord(record)), Value::Object(_)) => {
            record.fields.iter().map(|field| (&*field.name, Some(&*field.data_type))).collect()
        }
        (Some(DataType::VariantRecord(record)), Value::Object(_)) => {
            let alternatives = record.alternatives.iter().map(|it| (&*it.name, it.data_type.as_deref()));
            alternatives.chain([(&*record.discriminant, Some(&*record.discriminant_type))]).collect()
        }
        (Some(DataType::Array(array)), Value::Array(items)) => {
            return items.iter().map(|item| canonical(model, Some(&array.element), item)).collect();
        }
        _ => {
            let bytes = model.encode(name, value).map_err(|error| error.to_string())?;
            return model.decode(name, &bytes).map_err(|error| error.to_string());
        }
    };
    let fields = value.as_object().into_iter().flatten().map(|(key, value)| {
        let Some((_, data_type)) = parts.iter().find(|(part, _)| part == key) else {
            let near = nearest(key, parts.iter().map(|(part, _)| *part)).map(|near| format!("; did you mean {near}?"));
            return Err(format!("{name} has no field {}{}", excerpt(key, 100), near.unwrap_or_default()));
        };
        Ok((key.clone(), canonical(model, *data_type, value)?))
    });
    fields.collect::<Result<_, _>>().map(Value::Object)
}
