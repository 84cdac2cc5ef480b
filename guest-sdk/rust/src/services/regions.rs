//! Regions, which narrow what a federate receives.

use crate::bindings::data_distribution_management;
use crate::convert::{Lift, Lower};
use crate::{
    AttributeRegions, DimensionHandle, InteractionClassHandle, ObjectClassHandle, ObjectInstanceHandle, RegionHandle,
    Result, Rti, Time,
};

services! {
    data_distribution_management;

    /// Makes a region. Set its ranges and commit them before use.
    fn create_region(dimensions: &[DimensionHandle]) -> RegionHandle;
    /// Puts the ranges from `set_range_bounds` into force.
    fn commit_region_modifications(regions: &[RegionHandle]);
    /// Deletes a region that is not in use.
    fn delete_region(region: RegionHandle);
    /// Creates an instance whose attributes have update regions from the start.
    fn register_object_instance_with_regions(
        class: ObjectClassHandle,
        regions: &[AttributeRegions<'_>],
        name: Option<&str>,
    ) -> ObjectInstanceHandle;
    /// Adds update regions to owned attributes.
    fn associate_regions_for_updates(object: ObjectInstanceHandle, regions: &[AttributeRegions<'_>]);
    /// Removes update regions.
    fn unassociate_regions_for_updates(object: ObjectInstanceHandle, regions: &[AttributeRegions<'_>]);
    /// Asks for attributes whose update regions overlap these.
    fn subscribe_object_class_attributes_with_regions(
        class: ObjectClassHandle,
        regions: &[AttributeRegions<'_>],
        active: bool,
        update_rate: Option<&str>,
    );
    /// Removes subscription regions.
    fn unsubscribe_object_class_attributes_with_regions(class: ObjectClassHandle, regions: &[AttributeRegions<'_>]);
    /// Asks for interactions whose regions overlap these.
    fn subscribe_interaction_class_with_regions(class: InteractionClassHandle, regions: &[RegionHandle], active: bool);
    /// Removes subscription regions.
    fn unsubscribe_interaction_class_with_regions(class: InteractionClassHandle, regions: &[RegionHandle]);
    /// Asks the owners to update attributes whose update regions overlap these.
    fn request_attribute_value_update_with_regions(
        class: ObjectClassHandle,
        regions: &[AttributeRegions<'_>],
        tag: &[u8],
    );
}
