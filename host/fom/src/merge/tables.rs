//! Builds the tables that the services read: inheritance applied, names resolved, defaults filled in.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::classes::{Class, INTERACTIONS, OBJECTS, too_large};
use super::{Columns, MAX_MODEL_BYTES, Merge, Tree, UNBOUNDED, Warnings};
use crate::declarations::DefaultRange;
use crate::model::{Recipe, Tables};
use crate::{
    Attribute, AttributeHandle, Dimension, DimensionHandle, Error, InteractionClass, InteractionClassHandle,
    ObjectClass, ObjectClassHandle, Order, Parameter, ParameterHandle, Transportation, TransportationHandle,
};

fn handle(index: usize) -> u32 {
    index as u32 + 1
}

/// For each class, its `own` handles and those of its ancestors, in ascending order.
fn inherit<H: Copy + Ord>(
    tree: &Tree,
    budget: &mut usize,
    mut own: impl FnMut(&Class) -> Vec<H>,
) -> Result<Vec<Vec<H>>, Error> {
    let mut lists: Vec<Vec<H>> = Vec::with_capacity(tree.classes.len());
    for class in &tree.classes {
        let mut list = class.parent.map(|parent| lists[parent].clone()).unwrap_or_default();
        list.extend(own(class));
        list.sort();
        list.dedup();
        list.shrink_to_fit();
        *budget = budget.checked_sub(size_of_val(&list[..])).ok_or_else(|| too_large(&class.origin))?;
        lists.push(list);
    }
    Ok(lists)
}

fn members<H>(class: &Class, wrap: fn(u32) -> H) -> Vec<H> {
    class.members.values().map(|&index| wrap(handle(index))).collect()
}

fn inheritable(class: &Class) -> Vec<DimensionHandle> {
    class.inheritable.iter().copied().map(DimensionHandle).collect()
}

impl Columns {
    /// The order that the FOM gives.
    pub fn order(&self) -> Order {
        self.order.as_ref().map_or(Order::Receive, |order| order.value)
    }

    fn data_type(&self) -> Option<String> {
        self.data_type.as_ref().map(|name| name.value.clone())
    }
}

impl Merge {
    pub fn into_tables(self) -> Result<Tables, Error> {
        self.objects.check_inherited_names(OBJECTS)?;
        self.interactions.check_inherited_names(INTERACTIONS)?;
        let mut warnings = self.shared.warnings.clone();
        let mut budget = MAX_MODEL_BYTES;
        let object_classes = self.object_classes(&mut budget, &mut warnings)?;
        let interaction_classes = self.interaction_classes(&mut budget)?;
        let attributes = self.objects.members.iter().map(|member| Attribute {
            name: member.name.clone(),
            class: ObjectClassHandle(handle(member.class)),
            data_type: member.columns.data_type(),
            order: member.columns.order(),
            transportation: self.transportation(&member.columns),
            dimensions: self.dimensions(&member.columns, Vec::new()),
            semantics: member.columns.semantics.clone(),
        });
        let parameters = self.interactions.members.iter().map(|member| Parameter {
            name: member.name.clone(),
            class: InteractionClassHandle(handle(member.class)),
            data_type: member.columns.data_type(),
            semantics: member.columns.semantics.clone(),
        });
        self.warn_of_undefined_types(&mut warnings);
        Ok(Tables {
            object_classes,
            attributes: attributes.collect(),
            interaction_classes,
            parameters: parameters.collect(),
            dimensions: self.dimension_table(&mut warnings),
            transportations: self.transportation_table(&mut warnings),
            warnings: warnings.0,
            merge: Arc::new(self),
            recipe: Recipe::default(),
            layouts: Arc::default(),
        })
    }

    fn object_classes(&self, budget: &mut usize, warnings: &mut Warnings) -> Result<Vec<ObjectClass>, Error> {
        let tree = &self.objects;
        let attributes = inherit(tree, budget, |class| members(class, AttributeHandle))?;
        let dimensions = inherit(tree, budget, inheritable)?;
        let directed = inherit(tree, budget, |class| {
            let resolved = class.directed_interactions.iter().filter_map(|(name, at)| {
                let found = self.interactions.class(name);
                if found.is_none() {
                    warnings.push(at, &format!("the directed interaction {name} is not defined, so it is left out"));
                }
                found
            });
            resolved.map(|index| InteractionClassHandle(handle(index))).collect()
        })?;
        let rows = tree.classes.iter().zip(attributes).zip(dimensions).zip(directed);
        let classes = rows.map(|(((class, attributes), dimensions), directed_interactions)| ObjectClass {
            name: class.path.clone(),
            parent: class.parent.map(|parent| ObjectClassHandle(handle(parent))),
            attributes,
            dimensions,
            directed_interactions,
            semantics: class.columns.semantics.clone(),
        });
        Ok(classes.collect())
    }

    fn interaction_classes(&self, budget: &mut usize) -> Result<Vec<InteractionClass>, Error> {
        let tree = &self.interactions;
        let parameters = inherit(tree, budget, |class| members(class, ParameterHandle))?;
        let dimensions = inherit(tree, budget, inheritable)?;
        let rows = tree.classes.iter().zip(parameters).zip(dimensions);
        let classes = rows.map(|((class, parameters), inherited)| InteractionClass {
            name: class.path.clone(),
            parent: class.parent.map(|parent| InteractionClassHandle(handle(parent))),
            parameters,
            order: class.columns.order(),
            transportation: self.transportation(&class.columns),
            dimensions: self.dimensions(&class.columns, inherited),
            semantics: class.columns.semantics.clone(),
        });
        Ok(classes.collect())
    }

    fn transportation(&self, columns: &Columns) -> TransportationHandle {
        let handles = &self.shared.transportations.handles;
        let stated = columns.transportation.as_ref().map(|name| TransportationHandle(handles[&name.value]));
        stated.unwrap_or(TransportationHandle::RELIABLE)
    }

    fn dimensions(&self, columns: &Columns, mut list: Vec<DimensionHandle>) -> Vec<DimensionHandle> {
        let names = columns.dimensions.iter().flat_map(|names| &names.value);
        list.extend(names.map(|name| DimensionHandle(self.shared.dimensions.handles[name])));
        list.sort();
        list.dedup();
        list
    }

    fn dimension_table(&self, warnings: &mut Warnings) -> Vec<Dimension> {
        let rows = self.shared.dimensions.entries.iter().map(|entry| {
            if entry.definition.is_none() {
                let message = format!("the dimension {} is not defined, so it has no upper bound", entry.name);
                warnings.push(&entry.first_mention, &message);
            }
            let extent = entry.definition.clone().unwrap_or_default();
            let upper_bound = extent.upper_bound.map_or(UNBOUNDED, |bound| bound.value);
            let default_range = match extent.default_range.map(|range| range.value) {
                Some(DefaultRange::Range(lower, upper)) if lower < upper_bound => Some((lower, upper.min(upper_bound))),
                None if extent.in_space && upper_bound > 0 => Some((0, upper_bound)),
                _ => None,
            };
            Dimension { name: entry.name.clone(), upper_bound, default_range }
        });
        rows.collect()
    }

    fn transportation_table(&self, warnings: &mut Warnings) -> Vec<Transportation> {
        let rows = self.shared.transportations.entries.iter().map(|entry| {
            if entry.definition.is_none() {
                let message = format!("the transportation {} is not defined, so it is taken as reliable", entry.name);
                warnings.push(&entry.first_mention, &message);
            }
            let stated = entry.definition.as_ref().and_then(Option::as_ref);
            Transportation { name: entry.name.clone(), reliable: stated.is_none_or(|reliable| reliable.value) }
        });
        rows.collect()
    }

    fn warn_of_undefined_types(&self, warnings: &mut Warnings) {
        let members = self.objects.members.iter().chain(&self.interactions.members);
        let direct = members.filter_map(|member| member.columns.data_type.as_ref());
        let direct = direct.chain(self.tags.values()).chain(&self.pending_times);
        let parts = self
            .data_types
            .values()
            .flat_map(|whole| whole.value.parts().into_iter().map(|part| (part, &whole.origin)));
        let mut reported = BTreeSet::new();
        for (name, at) in direct.map(|name| (name.value.as_str(), &name.origin)).chain(parts) {
            if !name.is_empty() && !self.data_types.contains_key(name) && reported.insert(name) {
                warnings.push(at, &format!("the data type {name} is not defined, so its values are plain bytes"));
            }
        }
    }
}
