// Who may update an attribute of an instance.

import * as convert from '../convert.js';
import * as host from '../host.js';
import * as names from '../names.js';
import * as session from '../session.js';
import type { Names, Tag } from '../types.js';

/** Gives up attributes at once. */
export function unconditionalAttributeOwnershipDivestiture(
  instance: string,
  attributes: Names,
  options: { tag?: Tag } = {},
): void {
  host.ownership.unconditionalAttributeOwnershipDivestiture(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
    convert.tag(options.tag),
  );
}

/** Offers attributes, and keeps them until someone wants them. */
export function negotiatedAttributeOwnershipDivestiture(
  instance: string,
  attributes: Names,
  options: { tag?: Tag } = {},
): void {
  host.ownership.negotiatedAttributeOwnershipDivestiture(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
    convert.tag(options.tag),
  );
}

/** Answers `requestDivestitureConfirmation`, and hands the attributes over. */
export function confirmDivestiture(instance: string, attributes: Names, options: { tag?: Tag } = {}): void {
  host.ownership.confirmDivestiture(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
    convert.tag(options.tag),
  );
}

/** Asks for attributes, and asks their owners to release them. */
export function attributeOwnershipAcquisition(instance: string, attributes: Names, options: { tag?: Tag } = {}): void {
  host.ownership.attributeOwnershipAcquisition(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
    convert.tag(options.tag),
  );
}

/** Asks for attributes that are unowned or on offer. Owners are not asked to release any. */
export function attributeOwnershipAcquisitionIfAvailable(
  instance: string,
  attributes: Names,
  options: { tag?: Tag } = {},
): void {
  host.ownership.attributeOwnershipAcquisitionIfAvailable(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
    convert.tag(options.tag),
  );
}

/** Refuses those who wait for these attributes. */
export function attributeOwnershipReleaseDenied(
  instance: string,
  attributes: Names,
  options: { tag?: Tag } = {},
): void {
  host.ownership.attributeOwnershipReleaseDenied(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
    convert.tag(options.tag),
  );
}

/** Hands over those of the attributes for which someone waits, and returns them. */
export function attributeOwnershipDivestitureIfWanted(
  instance: string,
  attributes: Names,
  options: { tag?: Tag } = {},
): string[] {
  return names.attributes.names(
    session.classOf(instance),
    host.ownership.attributeOwnershipDivestitureIfWanted(
      session.handleOf(instance),
      names.attributes.handles(session.classOf(instance), attributes),
      convert.tag(options.tag),
    ),
  );
}

/** Takes back an offer. */
export function cancelNegotiatedAttributeOwnershipDivestiture(instance: string, attributes: Names): void {
  host.ownership.cancelNegotiatedAttributeOwnershipDivestiture(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
  );
}

/** Takes back a request. The answer is a confirmation, or the notification if the transfer came first. */
export function cancelAttributeOwnershipAcquisition(instance: string, attributes: Names): void {
  host.ownership.cancelAttributeOwnershipAcquisition(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
  );
}

/** Asks who owns these attributes. The answer is one callback for each owner. */
export function queryAttributeOwnership(instance: string, attributes: Names): void {
  host.ownership.queryAttributeOwnership(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
  );
}

/** Tells whether this federate owns the attribute. */
export function isAttributeOwnedByFederate(instance: string, attribute: string): boolean {
  return host.ownership.isAttributeOwnedByFederate(
    session.handleOf(instance),
    names.attributes.handle(session.classOf(instance), attribute),
  );
}
