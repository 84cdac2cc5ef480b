//! Finds the regions that may overlap a given one.

use std::collections::BTreeMap;
use std::sync::Arc;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use smallvec::SmallVec;

use super::Extent;
use crate::{DimensionHandle, RegionHandle};

/// Only this many dimensions of a region are indexed. The caller checks them all anyway.
const AXES: usize = 3;

type Signature = SmallVec<[DimensionHandle; AXES]>;
type Item = GeomWithData<Rectangle<[f64; AXES]>, RegionHandle>;

/// One R-tree for each set of dimensions in use. Changes wait for the next search, which may never come.
#[derive(Clone, Debug, Default)]
pub(crate) struct RegionIndex {
    trees: BTreeMap<Signature, RTree<Item>>,
    indexed: BTreeMap<RegionHandle, Arc<[Extent]>>,
    pending: BTreeMap<RegionHandle, Option<Arc<[Extent]>>>,
}

fn signature(extent: &Extent) -> Signature {
    extent.ranges().take(AXES).map(|(dimension, _)| dimension).collect()
}

/// A closed box. It has a volume even for a single point, without which the tree's heuristics fail.
fn corners(signature: &Signature, extent: &Extent) -> ([f64; AXES], [f64; AXES]) {
    let (mut lower, mut upper) = ([0.0; AXES], [1.0; AXES]);
    for (axis, &dimension) in signature.iter().enumerate() {
        let range = extent.range(dimension);
        lower[axis] = range.map_or(0.0, |range| range.lower as f64);
        upper[axis] = range.map_or(u64::MAX, |range| range.upper) as f64 - 0.5;
    }
    (lower, upper)
}

fn item(region: RegionHandle, extent: &Extent) -> (Signature, Item) {
    let signature = signature(extent);
    let (lower, upper) = corners(&signature, extent);
    (signature, Item::new(Rectangle::from_corners(lower, upper), region))
}

impl RegionIndex {
    pub fn get(&self, region: RegionHandle) -> Option<&Arc<[Extent]>> {
        self.pending.get(&region).map_or_else(|| self.indexed.get(&region), Option::as_ref)
    }

    /// `extent` holds one region. Returns what it replaces.
    pub fn set(&mut self, region: RegionHandle, extent: Option<Arc<[Extent]>>) -> Option<Arc<[Extent]>> {
        let old = self.get(region).cloned();
        if extent.as_ref() == self.indexed.get(&region) {
            self.pending.remove(&region);
        } else {
            self.pending.insert(region, extent);
        }
        old
    }

    fn update(&mut self) {
        while let Some((region, extent)) = self.pending.pop_first() {
            if let Some(old) = self.indexed.remove(&region) {
                let (signature, item) = item(region, &old[0]);
                if self.trees.get_mut(&signature).is_some_and(|tree| tree.remove(&item).is_some() && tree.size() == 0) {
                    self.trees.remove(&signature);
                }
            }
            if let Some(extent) = extent {
                let (signature, item) = item(region, &extent[0]);
                self.trees.entry(signature).or_default().insert(item);
                self.indexed.insert(region, extent);
            }
        }
    }

    /// Visits every region that overlaps one of `extents`, and perhaps others, in no particular order.
    pub fn search(&mut self, extents: &[Extent], mut visit: impl FnMut(RegionHandle)) {
        self.update();
        for (signature, tree) in &self.trees {
            for extent in extents {
                let (lower, upper) = corners(signature, extent);
                tree.locate_in_envelope_intersecting(AABB::from_corners(lower, upper))
                    .for_each(|item| visit(item.data));
            }
        }
    }
}
