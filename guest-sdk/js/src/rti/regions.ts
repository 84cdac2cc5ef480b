// Regions narrow what a federate receives.

import * as convert from '../convert.js';
import * as host from '../host.js';
import * as names from '../names.js';
import * as session from '../session.js';
import type { AttributeRegions, Names, Ranges, Region, Retraction, SendOptions, Tag, Values } from '../types.js';
import { register } from './evoke.js';
import { setRangeBounds } from './support.js';

/** Makes a region. Given a half-open range for each dimension, it also sets and commits those. */
export function createRegion(dimensions: Names | Ranges): Region {
  if (typeof dimensions === 'string' || Symbol.iterator in dimensions) {
    return host.regions.createRegion(names.dimensions.handles(dimensions));
  }
  const region = createRegion(Object.keys(dimensions));
  try {
    for (const [dimension, range] of Object.entries(dimensions)) setRangeBounds(region, dimension, range);
    commitRegionModifications([region]);
  } catch (error) {
    deleteRegion(region);
    throw error;
  }
  return region;
}

/** Puts the ranges from `setRangeBounds` into force. */
export function commitRegionModifications(regions: Iterable<Region>): void {
  host.regions.commitRegionModifications(BigUint64Array.from(regions));
}

/** Deletes a region that is not in use. */
export function deleteRegion(region: Region): void {
  host.regions.deleteRegion(region);
}

/** As `registerObjectInstance`, with update regions from the start. */
export function registerObjectInstanceWithRegions(
  objectClass: string,
  regions: AttributeRegions,
  name?: string,
): string {
  const handle = names.objectClasses.handle(objectClass);
  const pairs = convert.attributeRegions(handle, regions);
  return register(handle, name, () => host.regions.registerObjectInstanceWithRegions(handle, pairs, name));
}

/** Adds update regions to owned attributes. */
export function associateRegionsForUpdates(instance: string, regions: AttributeRegions): void {
  host.regions.associateRegionsForUpdates(
    session.handleOf(instance),
    convert.attributeRegions(session.classOf(instance), regions),
  );
}

/** Removes update regions. */
export function unassociateRegionsForUpdates(instance: string, regions: AttributeRegions): void {
  host.regions.unassociateRegionsForUpdates(
    session.handleOf(instance),
    convert.attributeRegions(session.classOf(instance), regions),
  );
}

/** Asks for attributes whose update regions overlap these. */
export function subscribeObjectClassAttributesWithRegions(
  objectClass: string,
  regions: AttributeRegions,
  options: { active?: boolean; updateRate?: string } = {},
): void {
  host.regions.subscribeObjectClassAttributesWithRegions(
    names.objectClasses.adopt(objectClass),
    convert.attributeRegions(names.objectClasses.handle(objectClass), regions),
    options.active ?? true,
    options.updateRate,
  );
}

/** Removes subscription regions. */
export function unsubscribeObjectClassAttributesWithRegions(objectClass: string, regions: AttributeRegions): void {
  host.regions.unsubscribeObjectClassAttributesWithRegions(
    names.objectClasses.handle(objectClass),
    convert.attributeRegions(names.objectClasses.handle(objectClass), regions),
  );
}

/** Asks for interactions whose regions overlap these. */
export function subscribeInteractionClassWithRegions(
  interactionClass: string,
  regions: Iterable<Region>,
  options: { active?: boolean } = {},
): void {
  host.regions.subscribeInteractionClassWithRegions(
    names.interactionClasses.adopt(interactionClass),
    BigUint64Array.from(regions),
    options.active ?? true,
  );
}

/** Removes subscription regions. */
export function unsubscribeInteractionClassWithRegions(interactionClass: string, regions: Iterable<Region>): void {
  host.regions.unsubscribeInteractionClassWithRegions(
    names.interactionClasses.handle(interactionClass),
    BigUint64Array.from(regions),
  );
}

/** Sends an interaction to those whose regions overlap these. */
export function sendInteractionWithRegions(
  interactionClass: string,
  regions: Iterable<Region>,
  values: Values = {},
  options: SendOptions = {},
): Retraction | undefined {
  const handle = names.interactionClasses.handle(interactionClass);
  const [spans, bytes] = convert.pack(names.parameters, handle, values);
  return host.regions.sendInteractionWithRegions(
    handle,
    BigUint64Array.from(regions),
    spans,
    bytes,
    convert.tag(options.tag),
    convert.stamp(options),
  );
}

/** Asks the owners to update attributes whose update regions overlap these. */
export function requestAttributeValueUpdateWithRegions(
  objectClass: string,
  regions: AttributeRegions,
  options: { tag?: Tag } = {},
): void {
  host.regions.requestAttributeValueUpdateWithRegions(
    names.objectClasses.handle(objectClass),
    convert.attributeRegions(names.objectClasses.handle(objectClass), regions),
    convert.tag(options.tag),
  );
}
