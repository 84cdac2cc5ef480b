//! A federate's own regions, and their association with attributes.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Extent, Range};
use crate::ambassador::Ambassador;
use crate::commit::Effect;
use crate::error::Result;
use crate::object::{ObjectEffect, RegionSet};
use crate::{
    AttributeHandle, AttributeRegions, DimensionHandle, FederateHandle, ObjectClassHandle, ObjectHandle, RegionHandle,
    Reply,
};

#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// In ascending order, with the range that was set last.
    pub ranges: Vec<(DimensionHandle, Option<Range>)>,
    /// One extent, in the form that a message carries.
    pub committed: Option<Arc<[Extent]>>,
    pub updates: u64,
    pub subscriptions: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Regions {
    all: FxHashMap<RegionHandle, Region>,
    /// Of all regions, with attributes and classes.
    uses: u64,
}

impl Regions {
    pub fn get(&self, region: RegionHandle) -> Option<&Region> {
        self.all.get(&region)
    }

    pub fn extent(&self, region: RegionHandle) -> Option<&Extent> {
        self.get(region)?.committed.as_ref()?.first()
    }

    /// The extents that a message carries.
    pub fn extents(&self, regions: &[RegionHandle]) -> Arc<[Extent]> {
        match regions {
            [region] if let Some(committed) = self.get(*region).and_then(|region| region.committed.clone()) => {
                committed
            }
            _ => regions.iter().filter_map(|&region| self.extent(region)).cloned().collect(),
        }
    }

    pub fn subscribed(&self) -> impl Iterator<Item = RegionHandle> {
        self.all.iter().filter(|(_, region)| region.subscriptions > 0).map(|(&handle, _)| handle)
    }

    pub fn count_updates(&mut self, regions: &RegionSet, change: i64) {
        for region in regions.iter().flat_map(|regions| regions.iter()) {
            self.count(*region, change, |region| &mut region.updates);
        }
    }

    pub fn count_subscription(&mut self, region: RegionHandle, change: i64) {
        self.count(region, change, |region| &mut region.subscriptions);
    }

    fn count(&mut self, region: RegionHandle, change: i64, counter: impl Fn(&mut Region) -> &mut u64) {
        if let Some(counter) = self.all.get_mut(&region).map(counter) {
            *counter = counter.saturating_add_signed(change);
            self.uses = self.uses.saturating_add_signed(change);
        }
    }
}

/// Each attribute's regions, in ascending order and without repeats.
pub(crate) type Associations = BTreeMap<AttributeHandle, Vec<RegionHandle>>;

/// How many attributes and classes each of `limits.regions` may be used with, on average.
const USES_PER_REGION: u64 = 64;

impl Ambassador<'_> {
    pub fn region(&self, handle: RegionHandle) -> Result<&Region> {
        let creator = FederateHandle::of(handle.0);
        self.me.regions.get(handle).ok_or_else(|| {
            if creator != self.me.handle && self.view.members.is_joined(creator) {
                error!(RegionNotCreatedByThisFederate, "region {} is another federate's", handle.0)
            } else {
                error!(InvalidRegion, "there is no region {}", handle.0)
            }
        })
    }

    /// The regions as a set. With `available`, they must be committed and keep to those dimensions.
    pub fn region_set(
        &self,
        mut regions: Vec<RegionHandle>,
        available: Option<(&str, &[DimensionHandle])>,
    ) -> Result<Vec<RegionHandle>> {
        regions.sort_unstable();
        regions.dedup();
        for &handle in &regions {
            let region = self.region(handle)?;
            let Some((user, available)) = available else { continue };
            ensure!(region.committed.is_some(), InvalidRegion, "region {} has not been committed", handle.0);
            if let Some((dimension, _)) = region.ranges.iter().find(|(own, _)| available.binary_search(own).is_err()) {
                let name = self.dimension_name(*dimension)?;
                return Err(error!(
                    InvalidRegionContext,
                    "{user} does not have the dimension {name} of region {}", handle.0
                ));
            }
        }
        Ok(regions)
    }

    pub fn check_region_uses(&self, more: usize) -> Result {
        let most = self.me.seat.limits.regions.saturating_mul(USES_PER_REGION);
        ensure!(
            self.me.regions.uses.saturating_add(more as u64) <= most,
            LimitExceeded,
            "regions may be used with {most} attributes and classes in all, which is {USES_PER_REGION} times limits.regions"
        );
        Ok(())
    }

    /// Checks pairs of attribute and region sets. `using` is false for a call that removes them.
    pub fn associations(
        &self,
        class: ObjectClassHandle,
        pairs: Vec<AttributeRegions>,
        using: bool,
    ) -> Result<Associations> {
        self.view.object_class(class)?;
        let (mut associations, mut count) = (Associations::new(), 0_usize);
        for AttributeRegions { attributes, regions } in pairs {
            let regions = self.region_set(regions, None)?;
            for attribute in self.view.attribute_set(class, attributes)? {
                count += regions.len();
                ensure!(count <= 1 << 22, LimitExceeded, "one call may pair attributes and regions 4,194,304 times");
                let name = self.view.model.attribute(attribute).map_or("", |attribute| &attribute.name);
                let available = using.then(|| (name, self.view.dimensions(class, attribute)));
                let checked =
                    self.region_set(regions.clone(), available.as_ref().map(|(name, all)| (*name, &**all)))?;
                associations.entry(attribute).or_default().extend(checked);
            }
        }
        if using {
            self.check_region_uses(count)?;
        }
        associations.retain(|_, regions| {
            regions.sort_unstable();
            regions.dedup();
            !regions.is_empty()
        });
        Ok(associations)
    }

    pub fn create_region(&mut self, mut dimensions: Vec<DimensionHandle>) -> Result<Reply> {
        dimensions.sort_unstable();
        dimensions.dedup();
        dimensions.iter().try_for_each(|&dimension| self.dimension_name(dimension).map(drop))?;
        ensure!(dimensions.len() <= 64, LimitExceeded, "a region may have 64 dimensions, not {}", dimensions.len());
        let most = self.me.seat.limits.regions;
        ensure!((self.me.regions.all.len() as u64) < most, LimitExceeded, "limits.regions is {most}");
        self.me.tally.regions += 1;
        let handle = RegionHandle(self.me.handle.range(self.me.tally.regions));
        let ranges = dimensions.into_iter().map(|dimension| (dimension, None)).collect();
        self.me.regions.all.insert(handle, Region { ranges, committed: None, updates: 0, subscriptions: 0 });
        Ok(Reply::Number(handle.0))
    }

    pub fn range_position(&self, region: RegionHandle, dimension: DimensionHandle) -> Result<usize> {
        self.region(region)?.ranges.iter().position(|(own, _)| *own == dimension).ok_or_else(|| {
            let name = self.dimension_name(dimension).map_or_else(|_| dimension.0.to_string(), str::to_owned);
            error!(RegionDoesNotContainSpecifiedDimension, "region {} has no dimension {name}", region.0)
        })
    }

    pub fn set_range_bounds(&mut self, region: RegionHandle, dimension: DimensionHandle, range: Range) -> Result {
        let position = self.range_position(region, dimension)?;
        let (Range { lower, upper }, bound) = (range, self.dimension(dimension)?.upper_bound);
        ensure!(
            lower < upper && upper <= bound,
            InvalidRangeBound,
            "{lower}..{upper} is not a range within 0..{bound} of {}",
            self.dimension_name(dimension)?
        );
        if let Some(region) = self.me.regions.all.get_mut(&region) {
            region.ranges[position].1 = Some(range);
        }
        Ok(())
    }

    pub fn commit_regions(&mut self, regions: Vec<RegionHandle>) -> Result {
        let regions = self.region_set(regions, None)?;
        for &handle in &regions {
            if let Some((dimension, _)) = self.region(handle)?.ranges.iter().find(|(_, range)| range.is_none()) {
                let name = self.dimension_name(*dimension)?;
                return Err(error!(InvalidRegion, "region {} has no range for {name}", handle.0));
            }
        }
        for handle in regions {
            let Some(region) = self.me.regions.all.get_mut(&handle) else { continue };
            let extent: Extent =
                region.ranges.iter().filter_map(|&(dimension, range)| Some((dimension, range?))).collect();
            if region.committed.as_ref().is_some_and(|old| old[0] == extent) {
                continue;
            }
            let extent = region.committed.insert(Arc::new([extent])).clone();
            if region.subscriptions > 0 {
                self.me.changes.declared().regions.insert(handle);
            }
            if region.updates > 0 {
                let bytes = 24 * region.ranges.len();
                self.emit(Effect::MoveRegion(handle, extent), bytes);
            }
        }
        Ok(())
    }

    pub fn delete_region(&mut self, handle: RegionHandle) -> Result {
        let region = self.region(handle)?;
        ensure!(
            region.updates == 0 && region.subscriptions == 0,
            RegionInUseForUpdateOrSubscription,
            "region {} is in use for {} updates and {} subscriptions",
            handle.0,
            region.updates,
            region.subscriptions
        );
        self.me.regions.all.remove(&handle);
        Ok(())
    }

    /// Adds or removes update regions. Attributes that this federate does not own are left alone.
    pub fn associate(&mut self, object: ObjectHandle, pairs: Vec<AttributeRegions>, add: bool) -> Result {
        let associations = self.associations(self.known(object)?.class, pairs, add)?;
        let changed = self.apply_associations(object, associations, add);
        if !changed.is_empty() {
            let extents = self.extents_of(&changed);
            let bytes = changed.iter().map(|(_, regions)| 24 + regions.as_ref().map_or(0, |all| 8 * all.len())).sum();
            self.emit_object(ObjectEffect::Associate { object, changed, extents }, bytes);
        }
        Ok(())
    }

    /// Returns the new region sets.
    pub fn apply_associations(
        &mut self,
        object: ObjectHandle,
        associations: Associations,
        add: bool,
    ) -> Vec<(AttributeHandle, RegionSet)> {
        let mut changed: Vec<(AttributeHandle, RegionSet)> = Vec::new();
        let Some(known) = self.me.instances.known.get_mut(&object) else { return changed };
        for (attribute, regions) in associations {
            let Some(owned) = known.owned_mut(attribute) else { continue };
            let mut set = owned.regions.as_deref().unwrap_or_default().to_vec();
            if add {
                set.extend(regions);
                set.sort_unstable();
                set.dedup();
            } else {
                set.retain(|region| regions.binary_search(region).is_err());
            }
            let same = changed.last().and_then(|(_, last)| last.clone()).filter(|last| **last == *set);
            let set = same.or_else(|| (!set.is_empty()).then(|| set.into()));
            self.me.regions.count_updates(&owned.regions, -1);
            self.me.regions.count_updates(&set, 1);
            owned.regions = set.clone();
            changed.push((attribute, set));
        }
        changed
    }

    /// The ranges that these regions have at this point of the turn.
    pub fn extents_of(&self, sets: &[(AttributeHandle, RegionSet)]) -> BTreeMap<RegionHandle, Arc<[Extent]>> {
        let regions = sets.iter().filter_map(|(_, regions)| regions.as_deref()).flatten();
        regions.map(|&region| (region, self.me.regions.extents(&[region]))).collect()
    }

    pub fn request_update_with_regions(
        &mut self,
        class: ObjectClassHandle,
        pairs: Vec<AttributeRegions>,
        tag: Vec<u8>,
    ) -> Result {
        let associations = self.associations(class, pairs, true)?;
        let bytes = associations.values().map(|regions| size_of::<Extent>() * regions.len()).sum();
        let attributes =
            associations.iter().map(|(&attribute, regions)| (attribute, Some(self.me.regions.extents(regions))));
        self.request_update_of_class(class, attributes.collect(), tag, bytes)
    }
}
