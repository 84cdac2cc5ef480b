//! The class names in `[order]` and `allow`.

use wasmrti_core::Classes;
use wasmrti_fom::{AttributeHandle, Model};

use crate::Error;
use crate::manifest::{Key, Orders, Source};
use crate::text::nearest;

pub(super) fn apply_orders(source: &Source, orders: &Orders, model: &mut Model) -> Result<(), Error> {
    for (keys, order) in &orders.0 {
        let name = keys.join(".");
        match model.find_interaction_class(&name) {
            Ok(class) => model.set_interaction_order(class, *order),
            Err(no_interaction) => {
                let attribute = find_attribute(model, &name, no_interaction).map_err(|message| {
                    let path: Vec<_> =
                        ["order"].into_iter().chain(keys.iter().map(|key| &**key)).map(Key::Name).collect();
                    source
                        .error(&path, message)
                        .help("a key of [order] is an interaction class, or \"Class.Attribute\"")
                })?;
                model.set_attribute_order(attribute, *order);
            }
        }
    }
    Ok(())
}

fn find_attribute(model: &Model, name: &str, no_interaction: String) -> Result<AttributeHandle, String> {
    if model.find_object_class(name).is_ok() {
        return Err(format!("\"{name}\" is an object class, and an order belongs to each of its attributes"));
    }
    let Some((class_name, attribute)) = name.rsplit_once('.') else { return Err(no_interaction) };
    let class = model.find_object_class(class_name).map_err(|no_object| more_helpful(no_interaction, no_object))?;
    model.attribute_handle(class, attribute).ok_or_else(|| {
        let handles = model.object_class(class).into_iter().flat_map(|class| &class.attributes);
        let near = nearest(attribute, handles.filter_map(|&handle| Some(&*model.attribute(handle)?.name)));
        let hint = near.map(|near| format!("; did you mean \"{near}\"?")).unwrap_or_default();
        format!("the class \"{class_name}\" has no attribute \"{attribute}\"{hint}")
    })
}

/// A look-up's complaint goes on after a semicolon when it has something to offer.
fn more_helpful(first: String, second: String) -> String {
    match (first.contains(';'), second.contains(';')) {
        (true, false) => first,
        (false, true) => second,
        _ => format!("{first}, and {second}"),
    }
}

/// One list of `allow`, as full paths. The error has the place of the name in the list.
pub(super) fn allowed(model: &Model, names: Option<&[String]>) -> Result<Classes, (usize, String)> {
    let Some(names) = names else { return Ok(Classes::All) };
    let mut paths = Vec::new();
    for (index, pattern) in names.iter().enumerate().filter(|(_, pattern)| *pattern != "*") {
        let (name, suffix) = pattern.strip_suffix(".*").map_or((&**pattern, ""), |name| (name, ".*"));
        let object = model.find_object_class(name).map(|class| model.object_class(class).map(|class| &class.name));
        let interaction = model.find_interaction_class(name);
        let interaction = interaction.map(|class| model.interaction_class(class).map(|class| &class.name));
        if let (Err(no_object), Err(no_interaction)) = (&object, &interaction) {
            return Err((index, more_helpful(no_object.clone(), no_interaction.clone())));
        }
        paths.extend([object, interaction].into_iter().flatten().flatten().map(|path| format!("{path}{suffix}")));
    }
    Ok(if names.iter().any(|name| name == "*") { Classes::All } else { Classes::Only(paths) })
}
