//! The arguments of calls and callbacks as text, for service reports. They are taken from the serialised form, so a new
//! service is reported without a word here.

use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::{Call, Callback, Delivery, Payload, Reply, ServiceGroup, Subject};

/// The most bytes that are shown of one value or tag, the most values, and the longest JSON of a whole call.
const SHOWN_BYTES: usize = 64;
const SHOWN_VALUES: usize = 64;
const LONGEST: usize = 16 << 10;

#[derive(Clone, Debug)]
pub(super) struct Argument {
    /// An enumerator of HLAargumentType.
    pub kind: &'static str,
    pub name: String,
    /// JSON.
    pub value: String,
}

impl Argument {
    pub fn null() -> Self {
        Self { kind: "Null", name: String::new(), value: "null".to_owned() }
    }
}

/// The name and the fields of an enum's variant. A very long one has no fields.
fn variant(value: &impl Serialize) -> (String, Map<String, Value>) {
    let mut json = vec![0; LONGEST];
    let mut rest = &mut json[..];
    let whole = serde_json::to_writer(&mut rest, value).is_ok();
    let length = LONGEST - rest.len();
    let name = String::from_utf8_lossy(json.split(|&byte| byte == b'"').nth(1).unwrap_or_default()).into_owned();
    let fields = serde_json::from_slice(&json[..length]).ok().filter(|_| whole);
    let fields = fields.and_then(|mut all: Value| all.get_mut(&name)?.as_object_mut().map(std::mem::take));
    (name, fields.unwrap_or_default())
}

fn hex(bytes: &[u8]) -> String {
    let digits: String = bytes.iter().take(SHOWN_BYTES).map(|byte| format!("{byte:02x}")).collect();
    if bytes.len() > SHOWN_BYTES { format!("{digits}... ({} bytes)", bytes.len()) } else { digits }
}

fn with_payload(mut fields: Value, payload: &Payload, at: impl Serialize) -> Map<String, Value> {
    fields["values"] = payload.values().take(SHOWN_VALUES).map(|(it, bytes)| (it.to_string(), hex(bytes))).collect();
    (fields["tag"], fields["time"]) = (hex(payload.tag()).into(), json!(at));
    fields.as_object_mut().map(std::mem::take).unwrap_or_default()
}

/// A time as its number, and a tag in hexadecimal.
fn plain(name: &str, value: Value) -> Value {
    match value {
        Value::Array(bytes) if name == "tag" => {
            hex(&bytes.iter().filter_map(Value::as_u64).map(|byte| byte as u8).collect::<Vec<_>>()).into()
        }
        other => {
            let time = other.get("time").unwrap_or(&other);
            time.get("Real").or(time.get("Integer")).cloned().unwrap_or(other)
        }
    }
}

fn kind(service: &str, name: &str, value: &Value) -> &'static str {
    let of_interactions =
        service.contains("Interaction") && !service.contains("ObjectClass") || service.contains("Parameter");
    match (name, value) {
        (_, Value::Null) => "Null",
        (_, Value::Bool(_)) => "Boolean",
        ("class", _) if of_interactions => "InteractionClassHandle",
        ("class", _) => "ObjectClassHandle",
        ("values", _) if of_interactions => "ParameterHandleValueMap",
        ("values", _) => "AttributeHandleValueMap",
        ("object", _) => "ObjectInstanceHandle",
        ("attribute", _) => "AttributeHandle",
        ("attributes", _) => "AttributeHandleSet",
        ("parameter", _) => "ParameterHandle",
        ("interactions", _) => "InteractionClassHandleSet",
        ("federate" | "producing_federate" | "owner", _) => "FederateHandle",
        ("members" | "failed", _) => "FederateHandleSet",
        ("dimension", _) => "DimensionHandle",
        ("dimensions", _) => "DimensionHandleSet",
        ("region", _) => "RegionHandle",
        ("regions", _) if value[0].is_object() => "AttributeSetRegionSetPairList",
        ("regions", _) => "RegionHandleSet",
        ("range", _) => "RangeBounds",
        ("time" | "at" | "optimistic_time", _) => "LogicalTime",
        ("lookahead", _) => "LogicalTimeInterval",
        ("retraction", _) => "MessageRetractionHandle",
        ("transportation", _) => "TransportationTypeHandle",
        ("order", _) => "OrderType",
        ("action", _) => "ResignAction",
        ("group", _) => "ServiceGroup",
        ("tag", _) => "UserSuppliedTag",
        ("names", _) => "StringSet",
        (_, Value::Number(_)) => "Number",
        _ => "String",
    }
}

fn arguments(service: &str, fields: Map<String, Value>) -> Vec<Argument> {
    // These are part of the service's name.
    let fields = fields.into_iter().filter(|(name, _)| !matches!(name.as_str(), "how" | "switch" | "succeeded"));
    let argument = |(name, value): (String, Value)| {
        let value = plain(&name, value);
        Argument { kind: kind(service, &name, &value), value: value.to_string(), name }
    };
    fields.map(argument).collect()
}

pub(super) fn of_call(call: &Call, service: &str) -> Vec<Argument> {
    let fields = match call {
        Call::UpdateAttributeValues { object, payload, at } => with_payload(json!({ "object": object }), payload, at),
        Call::SendInteraction { class, payload, at } => with_payload(json!({ "class": class }), payload, at),
        Call::SendDirectedInteraction { class, object, payload, at } => {
            with_payload(json!({ "class": class, "object": object }), payload, at)
        }
        Call::SendInteractionWithRegions { class, regions, payload, at } => {
            with_payload(json!({ "class": class, "regions": regions[..regions.len().min(SHOWN_VALUES)] }), payload, at)
        }
        other => variant(other).1,
    };
    arguments(service, fields)
}

pub(super) fn of_reply(reply: &Reply) -> Option<Argument> {
    let Value::Object(reply) = json!(reply) else { return None };
    let (kind, value) = reply.into_iter().next()?;
    let name = match kind.as_str() {
        "Time" | "Retraction" | "Range" | "Order" => kind.to_lowercase(),
        "ResignAction" => "action".to_owned(),
        _ => "result".to_owned(),
    };
    arguments("", Map::from_iter([(name, value)])).pop()
}

pub(super) fn of_callback(callback: &Callback) -> (String, ServiceGroup, Vec<Argument>) {
    let (mut name, mut fields) = match callback {
        Callback::Message(Delivery { message, received_order, .. }) => {
            let (name, about) = match message.subject {
                Subject::Reflect(object) => ("ReflectAttributeValues", json!({ "object": object })),
                Subject::Interaction(class) => ("ReceiveInteraction", json!({ "class": class })),
                Subject::Directed(class, it) => ("ReceiveDirectedInteraction", json!({ "class": class, "object": it })),
                Subject::Remove(object) => ("RemoveObjectInstance", json!({ "object": object })),
            };
            let mut fields = with_payload(about, &message.payload, message.stamp);
            fields.insert("order".to_owned(), json!(received_order));
            fields.insert("producing_federate".to_owned(), json!(message.sender));
            (name.to_owned(), fields)
        }
        Callback::Attributes { notice, .. } => {
            let ((name, more), mut fields) = (variant(notice), variant(callback).1);
            fields.shift_remove("notice");
            fields.extend(more);
            (name, fields)
        }
        other => variant(other),
    };
    if let Some(succeeded) = fields.shift_remove("succeeded") {
        name += if succeeded == true { "Succeeded" } else { "Failed" };
    }
    let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let group = match () {
        () if has(&["Owne", "Divestiture"]) => ServiceGroup::Ownership,
        () if has(&["Time", "Flush", "Retraction"]) => ServiceGroup::Time,
        () if has(&["RegistrationFor", "TurnInteractions"]) => ServiceGroup::Declaration,
        () if has(&["Synchroniz", "Federat"]) => ServiceGroup::Federation,
        () => ServiceGroup::Object,
    };
    let arguments = arguments(&name, fields);
    (name[..1].to_ascii_lowercase() + &name[1..], group, arguments)
}
