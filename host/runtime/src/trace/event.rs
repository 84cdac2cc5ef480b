//! A happening as JSON, with names in place of handles.

use std::fmt::Write;

use serde_json::{Map, Value, json};
use wasmrti_core::{LogicalTime, Subject};

use crate::Stream;
use crate::journal::{Context, End, Happening, What};
use crate::manifest::Time;

pub(super) fn name(what: What<'_>) -> &'static str {
    match what {
        What::Sent(_) => "sent",
        What::Received(..) => "received",
        What::Retracted(_) => "retracted",
        What::RetractionRequested(_) => "retraction-requested",
        What::Requested(..) => "requested",
        What::Granted(_) => "granted",
        What::Registered(_) => "registered",
        What::Discovered(_) => "discovered",
        What::Refused { .. } => "refused",
        What::Printed(..) => "printed",
        What::RolledBack(_) => "rolled-back",
        What::Ended(_) => "ended",
    }
}

fn subject(what: What<'_>) -> Option<Subject> {
    match what {
        What::Sent(note) | What::Received(note, _) => Some(note.subject),
        What::Registered(object) | What::Discovered(object) => Some(Subject::Reflect(object)),
        _ => None,
    }
}

/// The full path.
pub(super) fn class<'a>(context: &'a Context, what: What<'_>) -> Option<&'a str> {
    context.class(subject(what)?)
}

fn time(time: Option<LogicalTime>) -> Value {
    json!(time.map(Time::from))
}

/// All that does not depend on how the run was scheduled.
pub(super) fn fields(
    context: &Context,
    &Happening { federate, time: now, what, .. }: &Happening<'_>,
) -> Map<String, Value> {
    let mut fields = Map::new();
    let mut put = |key: &str, value: Value| drop(fields.insert(key.into(), value));
    put("federate", context.federate(federate).into());
    put("time", time(now));
    put("event", name(what).into());
    if let Some(subject) = subject(what) {
        put("class", context.class(subject).map(|path| path.split_once('.').map_or(path, |(_, below)| below)).into());
        if let Some(object) = subject.object() {
            put("object", context.instance(object).map(|instance| &*instance.name).into());
        }
    }
    match what {
        What::Sent(note) | What::Received(note, _) => {
            let kind = match note.subject {
                Subject::Reflect(_) => "update",
                Subject::Remove(_) => "removal",
                Subject::Interaction(_) | Subject::Directed(..) => "interaction",
            };
            put("kind", kind.into());
            put("sender", context.federate(note.sender).into());
            put("stamp", time(note.stamp.map(|stamp| stamp.time)));
            if let Some(stamp) = note.stamp.filter(|stamp| stamp.tie_break != 0) {
                put("tie_break", stamp.tie_break.into());
            }
            if let What::Received(_, order) = what {
                put("order", json!(order));
            }
            put("values", context.values(&note).into());
            if !note.payload.tag().is_empty() {
                put("tag", context.decode(None, note.payload.tag()));
            }
            note.retraction.into_iter().for_each(|retraction| put("retraction", retraction.0.to_string().into()));
        }
        What::Retracted(retraction) | What::RetractionRequested(retraction) => {
            put("retraction", retraction.0.to_string().into())
        }
        What::Requested(how, to) => {
            put("service", wasmrti_core::Call::Advance { how, time: to }.name().into());
            put("to", time(Some(to)));
        }
        What::Refused { service, error } => {
            put("service", service.into());
            put("exception", format!("{:?}", error.kind).into());
            put("message", error.message.as_str().into());
        }
        What::Printed(stream, text) => {
            put("stream", if stream == Stream::Stdout { "stdout" } else { "stderr" }.into());
            put("text", String::from_utf8_lossy(text).into());
        }
        What::RolledBack(events) => put("events", events.into()),
        What::Ended(End::Finished) => put("status", "finished".into()),
        What::Ended(End::Stopped) => put("status", "stopped".into()),
        What::Ended(End::Failed(error)) => {
            put("status", "failed".into());
            put("error", error.as_str().into());
        }
        What::Granted(_) | What::Registered(_) | What::Discovered(_) => {}
    }
    fields
}

/// The same JSON value, with an escape for each character that a terminal would act on.
pub(super) fn harmless(value: &Value) -> String {
    let text = value.to_string();
    if !text.contains(crate::text::is_harmful) {
        return text;
    }
    text.chars().fold(String::new(), |mut safe, c| {
        let _ = if crate::text::is_harmful(c) { write!(safe, "\\u{:04x}", u32::from(c)) } else { safe.write_char(c) };
        safe
    })
}

/// An array of more elements than this counts as one value.
const MOST_ELEMENTS: usize = 16;

/// Visits the values within a record or a short array, each with its path: `Position.X`, or `Corners[2]`.
pub(crate) fn leaves(path: &str, value: &Value, visit: &mut dyn FnMut(&str, &Value)) {
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(name, value)| leaves(&format!("{path}.{name}"), value, visit))
        }
        Value::Array(elements) if (1..=MOST_ELEMENTS).contains(&elements.len()) => {
            elements.iter().enumerate().for_each(|(index, value)| leaves(&format!("{path}[{index}]"), value, visit));
        }
        _ => visit(path, value),
    }
}
