"""Regions narrow what a federate receives."""

from collections.abc import Iterable, Mapping

from .. import _convert as convert
from .. import _host as host
from .. import _names as names
from .. import _session as session
from .._types import AttributeRegions, Names, Region, Retraction, Values
from ._evoke import register
from ._support import set_range_bounds


def create_region(dimensions: Names | Mapping[str, tuple[int, int]]) -> Region:
    """Makes a region. Given a half-open range for each dimension, it also sets and commits those."""
    region = Region(host.regions.create_region(names.dimensions.handles(dimensions)))
    if isinstance(dimensions, Mapping):
        try:
            for dimension, (lower, upper) in dimensions.items():
                set_range_bounds(region, dimension, lower, upper)
            commit_region_modifications([region])
        except Exception:
            delete_region(region)
            raise
    return region


def commit_region_modifications(regions: Iterable[Region]) -> None:
    """Puts the ranges from `set_range_bounds` into force."""
    host.regions.commit_region_modifications(convert.regions(regions))


def delete_region(region: Region) -> None:
    """Deletes a region that is not in use."""
    host.regions.delete_region(region)


def register_object_instance_with_regions(object_class: str, regions: AttributeRegions, name: str | None = None) -> str:
    """As `register_object_instance`, with update regions from the start."""
    handle = names.object_classes.handle(object_class)
    pairs = convert.attribute_regions(handle, regions)
    return register(handle, name, lambda: host.regions.register_object_instance_with_regions(handle, pairs, name))


def associate_regions_for_updates(instance: str, regions: AttributeRegions) -> None:
    """Adds update regions to owned attributes."""
    host.regions.associate_regions_for_updates(
        session.handle_of(instance), convert.attribute_regions(session.class_of(instance), regions)
    )


def unassociate_regions_for_updates(instance: str, regions: AttributeRegions) -> None:
    """Removes update regions."""
    host.regions.unassociate_regions_for_updates(
        session.handle_of(instance), convert.attribute_regions(session.class_of(instance), regions)
    )


def subscribe_object_class_attributes_with_regions(
    object_class: str, regions: AttributeRegions, *, active: bool = True, update_rate: str | None = None
) -> None:
    """Asks for attributes whose update regions overlap these."""
    host.regions.subscribe_object_class_attributes_with_regions(
        names.object_classes.adopt(object_class),
        convert.attribute_regions(names.object_classes.handle(object_class), regions),
        active,
        update_rate,
    )


def unsubscribe_object_class_attributes_with_regions(object_class: str, regions: AttributeRegions) -> None:
    """Removes subscription regions."""
    host.regions.unsubscribe_object_class_attributes_with_regions(
        names.object_classes.handle(object_class),
        convert.attribute_regions(names.object_classes.handle(object_class), regions),
    )


def subscribe_interaction_class_with_regions(
    interaction_class: str, regions: Iterable[Region], *, active: bool = True
) -> None:
    """Asks for interactions whose regions overlap these."""
    host.regions.subscribe_interaction_class_with_regions(
        names.interaction_classes.adopt(interaction_class), convert.regions(regions), active
    )


def unsubscribe_interaction_class_with_regions(interaction_class: str, regions: Iterable[Region]) -> None:
    """Removes subscription regions."""
    host.regions.unsubscribe_interaction_class_with_regions(
        names.interaction_classes.handle(interaction_class), convert.regions(regions)
    )


def send_interaction_with_regions(
    interaction_class: str,
    regions: Iterable[Region],
    values: Values | None = None,
    *,
    time: float | None = None,
    tie_break: int = 0,
    tag: bytes = b"",
) -> Retraction | None:
    """Sends an interaction to those whose regions overlap these."""
    handle = names.interaction_classes.handle(interaction_class)
    spans, data = convert.pack(names.parameters, handle, values)
    where, at = convert.regions(regions), convert.stamp(time, tie_break)
    return convert.retraction(host.regions.send_interaction_with_regions(handle, where, spans, data, tag, at))


def request_attribute_value_update_with_regions(
    object_class: str, regions: AttributeRegions, *, tag: bytes = b""
) -> None:
    """Asks the owners to update attributes whose update regions overlap these."""
    host.regions.request_attribute_value_update_with_regions(
        names.object_classes.handle(object_class),
        convert.attribute_regions(names.object_classes.handle(object_class), regions),
        tag,
    )
