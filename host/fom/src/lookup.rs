//! From names to handles.

use crate::error::printable;
use crate::merge::{Tree, is_privilege};
use crate::{
    AttributeHandle, DimensionHandle, InteractionClassHandle, Model, ObjectClassHandle, ParameterHandle,
    TransportationHandle,
};

fn handle(index: usize) -> u32 {
    index as u32 + 1
}

impl Model {
    /// The class with this full path, which may leave out the root.
    pub fn object_class_handle(&self, name: &str) -> Option<ObjectClassHandle> {
        self.0.merge.objects.class(name).map(handle).map(ObjectClassHandle)
    }

    /// The class with this full path, which may leave out the root.
    pub fn interaction_class_handle(&self, name: &str) -> Option<InteractionClassHandle> {
        self.0.merge.interactions.class(name).map(handle).map(InteractionClassHandle)
    }

    /// The attribute that `class` declares or inherits.
    pub fn attribute_handle(&self, class: ObjectClassHandle, name: &str) -> Option<AttributeHandle> {
        self.object_class(class)?;
        let found = self.0.merge.objects.member(class.0 as usize - 1, name).map(handle).map(AttributeHandle);
        found.or_else(|| is_privilege(name).then_some(AttributeHandle::PRIVILEGE_TO_DELETE))
    }

    /// The parameter that `class` declares or inherits.
    pub fn parameter_handle(&self, class: InteractionClassHandle, name: &str) -> Option<ParameterHandle> {
        let class = class.0.checked_sub(1)? as usize;
        self.0.merge.interactions.member(class, name).map(handle).map(ParameterHandle)
    }

    pub fn dimension_handle(&self, name: &str) -> Option<DimensionHandle> {
        self.0.merge.shared.dimensions.handles.get(name).copied().map(DimensionHandle)
    }

    pub fn transportation_handle(&self, name: &str) -> Option<TransportationHandle> {
        self.0.merge.shared.transportations.handles.get(name).copied().map(TransportationHandle)
    }

    /// As [`Model::object_class_handle`], or the one class whose path ends in `name`. The error
    /// names the candidates, or the nearest name.
    pub fn find_object_class(&self, name: &str) -> Result<ObjectClassHandle, String> {
        find(&self.0.merge.objects, name, "object class").map(handle).map(ObjectClassHandle)
    }

    /// As [`Model::interaction_class_handle`], or the one class whose path ends in `name`. The
    /// error names the candidates, or the nearest name.
    pub fn find_interaction_class(&self, name: &str) -> Result<InteractionClassHandle, String> {
        find(&self.0.merge.interactions, name, "interaction class").map(handle).map(InteractionClassHandle)
    }
}

fn find(tree: &Tree, name: &str, what: &str) -> Result<usize, String> {
    const SHOWN: usize = 8;
    if let Some(index) = tree.class(name) {
        return Ok(index);
    }
    let paths = || tree.classes.iter().map(|class| class.path.as_str());
    let ends_so = |path: &str| path.strip_suffix(name).is_some_and(|before| before.ends_with('.'));
    let found: Vec<(usize, &str)> = paths().enumerate().filter(|(_, path)| ends_so(path)).collect();
    let message = match found[..] {
        [(index, _)] => return Ok(index),
        [] => {
            let dots = name.matches('.').count();
            let tails = paths().map(|path| path.rmatch_indices('.').nth(dots).map_or(path, |(at, _)| &path[at + 1..]));
            format!("there is no {what} \"{name}\"{}", suggestion(name, tails))
        }
        _ => {
            let shown: Vec<&str> = found.iter().take(SHOWN).map(|(_, path)| *path).collect();
            let more = if found.len() > SHOWN { " and more" } else { "" };
            format!("the {what} \"{name}\" is ambiguous; write one of {}{more}", shown.join(", "))
        }
    };
    Err(printable(&message))
}

/// A question that offers the candidate nearest to `name`, or nothing if none is near.
pub(crate) fn suggestion<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> String {
    // The distance is quadratic in the length, and the name may be a guest's.
    const LONGEST: usize = 200;
    if name.len() > LONGEST {
        return String::new();
    }
    let (name, most) = (name.to_lowercase(), name.len().div_ceil(3));
    let near = candidates.filter(|candidate| candidate.len().abs_diff(name.len()) <= most).take(4096);
    let distances = near.map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate));
    let nearest = distances.filter(|(distance, _)| *distance <= most).min_by_key(|(distance, _)| *distance);
    nearest.map(|(_, candidate)| format!("; did you mean \"{candidate}\"?")).unwrap_or_default()
}
