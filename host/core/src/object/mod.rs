//! Object management: instances, their names, and the messages about them.

mod instances;
mod names;
mod recheck;
mod registry;
mod requests;
mod route;
mod scope;
mod send;
mod transportation;

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub(crate) use instances::{Instances, Known, Owned, Undo};
pub(crate) use registry::Registry;
pub(crate) use send::{Draft, Route, Timing};

use crate::ambassador::Ambassador;
use crate::commit::{Commit, Effect};
use crate::{
    AttributeHandle, Extent, FederateHandle, InteractionClassHandle, ObjectClassHandle, ObjectHandle, RegionHandle,
};

/// Instances are mostly updated in the order in which they came, so keeping that order spares the processor's cache.
/// A removal disturbs it, and no rule may depend on it.
type ByHandle<T> = IndexMap<ObjectHandle, T, FxBuildHasher>;

/// Update regions in ascending order; `None` is the default region.
pub(crate) type RegionSet = Option<Arc<[RegionHandle]>>;

/// Attributes in ascending order, each with the regions that it is asked for in.
pub(crate) type Asked = Vec<(AttributeHandle, Option<Arc<[Extent]>>)>;

type Extents = BTreeMap<RegionHandle, Arc<[Extent]>>;

#[derive(Clone, Debug)]
pub(crate) enum ObjectEffect {
    Reserve {
        names: Vec<String>,
        multiple: bool,
    },
    Release {
        names: Vec<String>,
    },
    Register {
        object: ObjectHandle,
        class: ObjectClassHandle,
        name: Arc<str>,
        owned: Vec<(AttributeHandle, RegionSet)>,
        extents: Extents,
    },
    Associate {
        object: ObjectHandle,
        changed: Vec<(AttributeHandle, RegionSet)>,
        extents: Extents,
    },
    /// The federate no longer knows the instance.
    Forget {
        object: ObjectHandle,
    },
    RequestInstance {
        object: ObjectHandle,
        attributes: Asked,
        tag: Arc<[u8]>,
    },
    RequestClass {
        class: ObjectClassHandle,
        attributes: Asked,
        tag: Arc<[u8]>,
    },
    QueryAttributeTransportation {
        object: ObjectHandle,
        attribute: AttributeHandle,
    },
    QueryInteractionTransportation {
        federate: FederateHandle,
        class: InteractionClassHandle,
    },
}

impl ObjectEffect {
    /// Whether it can cause a callback at many federates, and be dropped without harm.
    pub fn multiplies(&self) -> bool {
        matches!(
            self,
            Self::Register { .. } | Self::Associate { .. } | Self::RequestInstance { .. } | Self::RequestClass { .. }
        )
    }
}

impl Ambassador<'_> {
    pub fn emit_object(&mut self, effect: ObjectEffect, bytes: usize) {
        self.emit(Effect::Object(Box::new(effect)), bytes);
    }
}

impl Commit<'_> {
    pub fn apply_object(&mut self, from: FederateHandle, effect: ObjectEffect) {
        match effect {
            ObjectEffect::Reserve { names, multiple } => self.reserve(from, names, multiple),
            ObjectEffect::Release { names } => names.iter().for_each(|name| self.release_name(from, name)),
            ObjectEffect::Register { object, class, name, owned, extents } => {
                self.register(from, object, class, name, owned, &extents);
            }
            ObjectEffect::Associate { object, changed, extents } => self.associate(from, object, changed, &extents),
            ObjectEffect::Forget { object } => self.forget(from, object),
            ObjectEffect::RequestInstance { object, attributes, tag } => {
                self.request_update(from, object, &attributes, &tag)
            }
            ObjectEffect::RequestClass { class, attributes, tag } => {
                self.request_class_update(from, class, &attributes, &tag)
            }
            ObjectEffect::QueryAttributeTransportation { object, attribute } => {
                self.report_attribute_transportation(from, object, attribute);
            }
            ObjectEffect::QueryInteractionTransportation { federate, class } => {
                self.report_interaction_transportation(from, federate, class);
            }
        }
    }
}
