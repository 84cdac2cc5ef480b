// What a federate sends and what it wants to receive. Each declaration adds to the earlier ones.

import * as host from '../host.js';
import * as names from '../names.js';
import type { Names } from '../types.js';

/** Declares attributes that this federate may own. The privilege to delete comes with them. */
export function publishObjectClassAttributes(objectClass: string, attributes: Names): void {
  host.declaration.publishObjectClassAttributes(
    names.objectClasses.handle(objectClass),
    names.attributes.handles(names.objectClasses.handle(objectClass), attributes),
  );
}

/** Withdraws all attributes of the class, and divests them. */
export function unpublishObjectClass(objectClass: string): void {
  host.declaration.unpublishObjectClass(names.objectClasses.handle(objectClass));
}

/** Withdraws these attributes, and divests them. */
export function unpublishObjectClassAttributes(objectClass: string, attributes: Names): void {
  host.declaration.unpublishObjectClassAttributes(
    names.objectClasses.handle(objectClass),
    names.attributes.handles(names.objectClasses.handle(objectClass), attributes),
  );
}

/** Declares an interaction that this federate may send. */
export function publishInteractionClass(interactionClass: string): void {
  host.declaration.publishInteractionClass(names.interactionClasses.handle(interactionClass));
}

/** Withdraws an interaction. */
export function unpublishInteractionClass(interactionClass: string): void {
  host.declaration.unpublishInteractionClass(names.interactionClasses.handle(interactionClass));
}

/** Declares interactions that this federate may direct at instances of the class. */
export function publishObjectClassDirectedInteractions(objectClass: string, interactionClasses: Names): void {
  host.declaration.publishObjectClassDirectedInteractions(
    names.objectClasses.handle(objectClass),
    names.interactionClasses.handles(interactionClasses),
  );
}

/** Withdraws these directed interactions, or all of them. */
export function unpublishObjectClassDirectedInteractions(objectClass: string, interactionClasses?: Names): void {
  host.declaration.unpublishObjectClassDirectedInteractions(
    names.objectClasses.handle(objectClass),
    interactionClasses === undefined ? undefined : names.interactionClasses.handles(interactionClasses),
  );
}

/** Asks for instances of the class and its subclasses. A passive subscription (`active` false) causes no advisories. */
export function subscribeObjectClassAttributes(
  objectClass: string,
  attributes: Names,
  options: { active?: boolean; updateRate?: string } = {},
): void {
  host.declaration.subscribeObjectClassAttributes(
    names.objectClasses.adopt(objectClass),
    names.attributes.handles(names.objectClasses.handle(objectClass), attributes),
    options.active ?? true,
    options.updateRate,
  );
}

/** Ends the subscription to all attributes of the class. Known instances stay known. */
export function unsubscribeObjectClass(objectClass: string): void {
  host.declaration.unsubscribeObjectClass(names.objectClasses.handle(objectClass));
}

/** Ends the subscription to these attributes. */
export function unsubscribeObjectClassAttributes(objectClass: string, attributes: Names): void {
  host.declaration.unsubscribeObjectClassAttributes(
    names.objectClasses.handle(objectClass),
    names.attributes.handles(names.objectClasses.handle(objectClass), attributes),
  );
}

/** Asks for interactions of the class and its subclasses. A passive subscription causes no advisories. */
export function subscribeInteractionClass(interactionClass: string, options: { active?: boolean } = {}): void {
  host.declaration.subscribeInteractionClass(names.interactionClasses.adopt(interactionClass), options.active ?? true);
}

/** Ends the subscription to an interaction. */
export function unsubscribeInteractionClass(interactionClass: string): void {
  host.declaration.unsubscribeInteractionClass(names.interactionClasses.handle(interactionClass));
}

/**
 * Asks for interactions directed at instances of which this federate owns an attribute or, universally, at any that it
 * knows.
 */
export function subscribeObjectClassDirectedInteractions(
  objectClass: string,
  interactionClasses: Names,
  options: { universally?: boolean } = {},
): void {
  host.declaration.subscribeObjectClassDirectedInteractions(
    names.objectClasses.handle(objectClass),
    Uint32Array.from(names.listed(interactionClasses), (name) => names.interactionClasses.adopt(name)),
    options.universally ?? false,
  );
}

/** Ends the subscription to these directed interactions, or to all of them. */
export function unsubscribeObjectClassDirectedInteractions(objectClass: string, interactionClasses?: Names): void {
  host.declaration.unsubscribeObjectClassDirectedInteractions(
    names.objectClasses.handle(objectClass),
    interactionClasses === undefined ? undefined : names.interactionClasses.handles(interactionClasses),
  );
}
