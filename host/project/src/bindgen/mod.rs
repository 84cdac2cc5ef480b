//! `wasmrti bindgen`: typed classes from an object model. This file chooses what to generate, and one module for each
//! language writes it.

mod plan;
mod python;
mod rust;
mod typescript;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, anyhow, bail};
use wasmrti_fom::{DataType, InteractionClassHandle, Model, ObjectClassHandle};

use crate::Language;

/// What [`bindgen`] generates.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BindgenOptions {
    /// Each by its path, or by any end of its path that is unique. Empty means every class outside the MOM.
    pub classes: Vec<String>,
    /// Also the FOM's data types that none of the classes uses.
    pub all_types: bool,
    /// Parameters are plain fields, and an interaction that lacks one does not decode.
    pub require_parameters: bool,
}

/// One source file with the classes of `model`, and the data types that they need.
pub fn bindgen(model: &Model, language: Language, options: &BindgenOptions) -> Result<String> {
    let selection = Selection::of(model, options)?;
    match language {
        Language::Rust => Ok(rust::generate(&selection, options)),
        Language::Python => python::generate(&selection, options),
        Language::JavaScript => typescript::generate(&selection, options),
        _ => bail!("there is no generator for {}", language.title()),
    }
}

/// All names are the FOM's own, which may hold any character.
struct Selection<'a> {
    model: &'a Model,
    objects: Vec<Class<'a>>,
    interactions: Vec<Class<'a>>,
    /// Each has a codec, and follows its parts unless it is recursive. An alternative of an extendable variant record
    /// is the only part that may be missing.
    types: Vec<(&'a str, &'a DataType)>,
}

struct Class<'a> {
    /// From the root.
    path: &'a str,
    /// The shortest end of the path that no other class of its kind in the model has.
    name: &'a str,
    /// Inherited ones too, but not the privilege to delete.
    members: Vec<Member<'a>>,
}

/// An attribute or a parameter.
struct Member<'a> {
    name: &'a str,
    /// `None` if the FOM gives no type, or one with no codec: the value is plain bytes.
    data_type: Option<&'a str>,
}

impl<'a> Selection<'a> {
    fn of(model: &'a Model, options: &BindgenOptions) -> Result<Self> {
        let (objects, interactions) = chosen_classes(model, &options.classes)?;
        let member = |name: &'a str, data_type: &'a Option<String>| Member {
            name,
            data_type: data_type.as_deref().filter(|name| model.octet_boundary(name).is_ok()),
        };

        let ends = Ends::of(model.object_classes().map(|(_, class)| class.name.as_str()));
        let objects = objects.into_iter().filter_map(|handle| model.object_class(handle)).map(|class| {
            let attributes =
                class.attributes.iter().filter(|&&a| a != wasmrti_fom::AttributeHandle::PRIVILEGE_TO_DELETE);
            let members = attributes.filter_map(|&a| model.attribute(a)).map(|a| member(&a.name, &a.data_type));
            Class { path: &class.name, name: ends.unique(&class.name), members: members.collect() }
        });
        let objects: Vec<_> = objects.collect();

        let ends = Ends::of(model.interaction_classes().map(|(_, class)| class.name.as_str()));
        let interactions = interactions.into_iter().filter_map(|handle| model.interaction_class(handle)).map(|class| {
            let members = class.parameters.iter().filter_map(|&p| model.parameter(p));
            let members = members.map(|p| member(&p.name, &p.data_type));
            Class { path: &class.name, name: ends.unique(&class.name), members: members.collect() }
        });
        let interactions: Vec<_> = interactions.collect();

        let members = objects.iter().chain(&interactions).flat_map(|class| &class.members);
        let mut wanted: Vec<&str> = members.filter_map(|member| member.data_type).collect();
        if options.all_types {
            let standard = Model::standard();
            wanted.extend(model.data_types().map(|(name, _)| name).filter(|name| standard.data_type(name).is_none()));
        }
        Ok(Self { model, objects, interactions, types: with_parts(model, wanted) })
    }
}

fn chosen_classes(
    model: &Model,
    names: &[String],
) -> Result<(BTreeSet<ObjectClassHandle>, BTreeSet<InteractionClassHandle>)> {
    let (mut objects, mut interactions) = (BTreeSet::new(), BTreeSet::new());
    if names.is_empty() {
        let is_users = |path: &str| {
            path.split('.').nth(1).is_some_and(|top| !["HLAmanager", "Manager", "RTIprivate"].contains(&top))
        };
        objects.extend(model.object_classes().filter(|(_, class)| is_users(&class.name)).map(|(handle, _)| handle));
        interactions.extend(model.interaction_classes().filter(|(_, c)| is_users(&c.name)).map(|(handle, _)| handle));
    }
    for name in names {
        match (model.find_object_class(name), model.find_interaction_class(name)) {
            (Err(object), Err(interaction)) => return Err(anyhow!("{object}\n{interaction}")),
            (object, interaction) => {
                objects.extend(object);
                interactions.extend(interaction);
            }
        }
    }
    Ok((objects, interactions))
}

/// The types that have a codec, parts first. A FOM may nest them deeper than the stack allows recursion.
fn with_parts<'a>(model: &'a Model, wanted: Vec<&'a str>) -> Vec<(&'a str, &'a DataType)> {
    let (mut seen, mut types) = (BTreeSet::new(), Vec::new());
    let mut stack: Vec<_> = wanted.into_iter().rev().map(|name| (name, false)).collect();
    while let Some((name, parts_done)) = stack.pop() {
        let Some(data_type) = model.data_type(name) else { continue };
        if parts_done {
            types.push((name, data_type));
        } else if seen.insert(name) && model.octet_boundary(name).is_ok() {
            stack.push((name, true));
            stack.extend(data_type.parts().into_iter().rev().map(|part| (part, false)));
        }
    }
    types
}

/// How many class paths have each ending.
struct Ends<'a>(BTreeMap<&'a str, usize>);

impl<'a> Ends<'a> {
    fn of(paths: impl Iterator<Item = &'a str>) -> Self {
        let mut counts = BTreeMap::new();
        paths.flat_map(Self::shortest_first).for_each(|end| *counts.entry(end).or_default() += 1);
        Self(counts)
    }

    fn shortest_first(path: &str) -> impl Iterator<Item = &str> {
        path.rmatch_indices('.').map(|(dot, _)| &path[dot + 1..])
    }

    fn unique(&self, path: &'a str) -> &'a str {
        Self::shortest_first(path).find(|end| self.0[end] == 1).unwrap_or(path)
    }
}
