//! What `wasmrti fom --json` prints. Everything is named, never numbered.

use serde_json::{Map, Value, json};
use wasmrti_fom::{DataType, DimensionHandle, InteractionClassHandle, Model, ObjectClassHandle, TransportationHandle};

use super::is_management;

pub fn model(model: &Model, mom: bool) -> Value {
    let objects = model.object_classes().filter(|(_, class)| mom || !is_management(&class.name));
    let interactions = model.interaction_classes().filter(|(_, class)| mom || !is_management(&class.name));
    let modules = model.modules().iter().map(|module| json!({ "name": module.name(), "format": module.format() }));
    json!({
        "counts": model.counts(),
        "modules": modules.collect::<Value>(),
        "warnings": model.warnings(),
        "time": model.time_type(),
        "switches": model.switches(),
        "object_classes": objects.map(|(class, _)| object_class(model, class, false)).collect::<Value>(),
        "interaction_classes": interactions.map(|(class, _)| interaction_class(model, class, false)).collect::<Value>(),
        "dimensions": model.dimensions().map(|(_, dimension)| json!(dimension)).collect::<Value>(),
        "transportations": model.transportations().map(|(_, transportation)| json!(transportation)).collect::<Value>(),
        "update_rates": model.update_rates().collect::<Value>(),
        "data_types": data_types(model.data_types()),
    })
}

pub fn data_types<'a>(types: impl IntoIterator<Item = (&'a str, &'a DataType)>) -> Value {
    types.into_iter().map(|(name, data_type)| (name.to_owned(), json!(data_type))).collect::<Map<_, _>>().into()
}

/// With `inherited`, every available attribute; otherwise those that the class declares.
pub fn object_class(model: &Model, handle: ObjectClassHandle, inherited: bool) -> Value {
    let Some(class) = model.object_class(handle) else { return Value::Null };
    let name = |class| model.object_class(class).map(|class| &class.name);
    let attributes = class.attributes.iter().filter_map(|&attribute| model.attribute(attribute));
    let attributes = attributes.filter(|attribute| inherited || attribute.class == handle).map(|attribute| {
        json!({
            "name": attribute.name,
            "declared_by": name(attribute.class),
            "data_type": attribute.data_type,
            "order": attribute.order,
            "transportation": transportation(model, attribute.transportation),
            "dimensions": dimensions(model, &attribute.dimensions),
            "semantics": attribute.semantics,
        })
    });
    let directed = class.directed_interactions.iter().filter_map(|&class| model.interaction_class(class));
    json!({
        "name": class.name,
        "parent": class.parent.and_then(name),
        "semantics": class.semantics,
        "dimensions": dimensions(model, &class.dimensions),
        "directed_interactions": directed.map(|class| class.name.as_str()).collect::<Value>(),
        "attributes": attributes.collect::<Value>(),
    })
}

/// With `inherited`, every available parameter; otherwise those that the class declares.
pub fn interaction_class(model: &Model, handle: InteractionClassHandle, inherited: bool) -> Value {
    let Some(class) = model.interaction_class(handle) else { return Value::Null };
    let name = |class| model.interaction_class(class).map(|class| &class.name);
    let parameters = class.parameters.iter().filter_map(|&parameter| model.parameter(parameter));
    let parameters = parameters.filter(|parameter| inherited || parameter.class == handle).map(|parameter| {
        json!({
            "name": parameter.name,
            "declared_by": name(parameter.class),
            "data_type": parameter.data_type,
            "semantics": parameter.semantics,
        })
    });
    json!({
        "name": class.name,
        "parent": class.parent.and_then(name),
        "semantics": class.semantics,
        "order": class.order,
        "transportation": transportation(model, class.transportation),
        "dimensions": dimensions(model, &class.dimensions),
        "parameters": parameters.collect::<Value>(),
    })
}

fn transportation(model: &Model, handle: TransportationHandle) -> Option<&str> {
    model.transportation(handle).map(|transportation| transportation.name.as_str())
}

fn dimensions(model: &Model, handles: &[DimensionHandle]) -> Value {
    handles.iter().filter_map(|&handle| model.dimension(handle)).map(|dimension| dimension.name.as_str()).collect()
}
