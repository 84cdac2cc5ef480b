//! Declaration management: what each federate publishes and subscribes to.

mod advisories;
mod directory;
mod publish;
mod subscribe;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use directory::{Directory, Receivers};

use crate::regions::Regions;
use crate::{
    AttributeHandle, DimensionHandle, Extent, InteractionClassHandle, Model, ObjectClassHandle, Order, RegionHandle,
    TransportationHandle,
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub published_classes: BTreeMap<ObjectClassHandle, BTreeSet<AttributeHandle>>,
    pub published_interactions: FxHashMap<InteractionClassHandle, Publication>,
    pub published_directed: BTreeSet<(ObjectClassHandle, InteractionClassHandle)>,
    pub subscribed_classes: BTreeMap<ObjectClassHandle, BTreeMap<AttributeHandle, Interest>>,
    pub subscribed_interactions: BTreeMap<InteractionClassHandle, Interest>,
    /// The value tells whether the subscription is universal.
    pub subscribed_directed: BTreeMap<(InteractionClassHandle, ObjectClassHandle), bool>,
    /// The order and transportation of attributes that it comes to own, where they are not the FOM's.
    pub default_orders: BTreeMap<(ObjectClassHandle, AttributeHandle), Order>,
    pub default_transportations: BTreeMap<(ObjectClassHandle, AttributeHandle), TransportationHandle>,
    /// What it was last told that someone wants.
    pub relevant_classes: BTreeSet<ObjectClassHandle>,
    pub relevant_interactions: BTreeSet<InteractionClassHandle>,
    /// Whether queued messages must be judged again at delivery: it has unsubscribed, or asked for an update rate.
    pub recheck: bool,
    pub rated: bool,
}

/// How a federate sends an interaction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Publication {
    /// False if it is published only as a directed interaction.
    pub undirected: bool,
    pub order: Order,
    pub transportation: TransportationHandle,
    pub changing: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rate {
    pub name: Arc<str>,
    pub per_second: f64,
}

/// A subscription to one attribute or interaction. Each `bool` tells whether that part is active.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interest {
    /// With the default region.
    pub plain: Option<bool>,
    pub regions: BTreeMap<RegionHandle, bool>,
    pub rate: Option<Rate>,
}

impl Interest {
    pub fn is_empty(&self) -> bool {
        self.plain.is_none() && self.regions.is_empty()
    }

    pub fn active(&self) -> bool {
        self.plain == Some(true) || self.regions.values().any(|active| *active)
    }

    /// Whether it wants what is sent with these regions, and if so, whether actively. `None` is the default region.
    pub fn matches<'a>(
        &self,
        sent: Option<impl Iterator<Item = &'a Extent> + Clone>,
        own: &Regions,
        available: &[DimensionHandle],
        model: &Model,
    ) -> Option<bool> {
        let Some(sent) = sent else { return Some(self.active()) };
        let mut found = self.plain;
        for (&region, &active) in &self.regions {
            let overlaps = |extent: &Extent| sent.clone().any(|sent| sent.overlaps(extent, available, model));
            if found < Some(active) && own.extent(region).is_some_and(overlaps) {
                found = Some(active);
            }
        }
        found
    }
}

impl Declarations {
    pub fn publishes(&self, class: ObjectClassHandle, attribute: AttributeHandle) -> bool {
        self.published_classes.get(&class).is_some_and(|published| published.contains(&attribute))
    }
}
