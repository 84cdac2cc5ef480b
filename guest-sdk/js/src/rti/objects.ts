// Object instances and messages. A send returns a retraction if anything went in time-stamp order.

import * as convert from '../convert.js';
import * as host from '../host.js';
import * as names from '../names.js';
import * as session from '../session.js';
import type { Names, Retraction, SendOptions, Tag, Values } from '../types.js';
import { register } from './evoke.js';

/** Asks for a name. The answer is a callback. */
export function reserveObjectInstanceName(name: string): void {
  host.objects.reserveObjectInstanceName(name);
}

/** Gives back a reserved name that is not in use. */
export function releaseObjectInstanceName(name: string): void {
  host.objects.releaseObjectInstanceName(name);
}

/** Asks for all of these names or none. The answer is a callback. */
export function reserveMultipleObjectInstanceNames(instances: Names): void {
  host.objects.reserveMultipleObjectInstanceNames(names.listed(instances));
}

/** Gives back reserved names that are not in use. */
export function releaseMultipleObjectInstanceNames(instances: Names): void {
  host.objects.releaseMultipleObjectInstanceNames(names.listed(instances));
}

/**
 * Creates an instance and returns its name. A `name` that is not reserved yet is reserved first, which ends this turn:
 * subscribe before it.
 */
export function registerObjectInstance(objectClass: string, name?: string): string {
  const handle = names.objectClasses.handle(objectClass);
  return register(handle, name, () => host.objects.registerObjectInstance(handle, name));
}

/** Sends new values of owned attributes. */
export function updateAttributeValues(
  instance: string,
  values: Values,
  options: SendOptions = {},
): Retraction | undefined {
  const handle = session.handleOf(instance);
  const [spans, bytes] = convert.pack(names.attributes, session.classOf(instance), values);
  return host.objects.updateAttributeValues(handle, spans, bytes, convert.tag(options.tag), convert.stamp(options));
}

/** Sends an interaction. */
export function sendInteraction(
  interactionClass: string,
  values: Values = {},
  options: SendOptions = {},
): Retraction | undefined {
  const handle = names.interactionClasses.handle(interactionClass);
  const [spans, bytes] = convert.pack(names.parameters, handle, values);
  return host.objects.sendInteraction(handle, spans, bytes, convert.tag(options.tag), convert.stamp(options));
}

/** Sends an interaction that is directed at an instance. */
export function sendDirectedInteraction(
  interactionClass: string,
  instance: string,
  values: Values = {},
  options: SendOptions = {},
): Retraction | undefined {
  const handle = names.interactionClasses.handle(interactionClass);
  const [spans, bytes] = convert.pack(names.parameters, handle, values);
  return host.objects.sendDirectedInteraction(
    handle,
    session.handleOf(instance),
    spans,
    bytes,
    convert.tag(options.tag),
    convert.stamp(options),
  );
}

/** Deletes an instance. The caller must own its HLAprivilegeToDeleteObject. */
export function deleteObjectInstance(instance: string, options: SendOptions = {}): Retraction | undefined {
  const handle = session.handleOf(instance);
  const retraction = host.objects.deleteObjectInstance(handle, convert.tag(options.tag), convert.stamp(options));
  session.forget(handle);
  return retraction;
}

/** Forgets an instance, so that it can be discovered again. */
export function localDeleteObjectInstance(instance: string): void {
  const handle = session.handleOf(instance);
  host.objects.localDeleteObjectInstance(handle);
  session.forget(handle);
}

/** Asks the owners to update these attributes of one instance. */
export function requestInstanceAttributeValueUpdate(
  instance: string,
  attributes: Names,
  options: { tag?: Tag } = {},
): void {
  host.objects.requestInstanceAttributeValueUpdate(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
    convert.tag(options.tag),
  );
}

/** Asks the owners to update these attributes of every instance of the class and its subclasses. */
export function requestClassAttributeValueUpdate(
  objectClass: string,
  attributes: Names,
  options: { tag?: Tag } = {},
): void {
  host.objects.requestClassAttributeValueUpdate(
    names.objectClasses.handle(objectClass),
    names.attributes.handles(names.objectClasses.handle(objectClass), attributes),
    convert.tag(options.tag),
  );
}

/** Changes the transportation of owned attributes, from the confirming callback on. */
export function requestAttributeTransportationTypeChange(
  instance: string,
  attributes: Names,
  transportation: string,
): void {
  host.objects.requestAttributeTransportationTypeChange(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
    names.transportations.handle(transportation),
  );
}

/** Sets the transportation of attributes that this federate comes to own later. */
export function changeDefaultAttributeTransportationType(
  objectClass: string,
  attributes: Names,
  transportation: string,
): void {
  host.objects.changeDefaultAttributeTransportationType(
    names.objectClasses.handle(objectClass),
    names.attributes.handles(names.objectClasses.handle(objectClass), attributes),
    names.transportations.handle(transportation),
  );
}

/** Asks for `reportAttributeTransportationType`. */
export function queryAttributeTransportationType(instance: string, attribute: string): void {
  host.objects.queryAttributeTransportationType(
    session.handleOf(instance),
    names.attributes.handle(session.classOf(instance), attribute),
  );
}

/** Changes how this federate sends an interaction, from the confirming callback on. */
export function requestInteractionTransportationTypeChange(interactionClass: string, transportation: string): void {
  host.objects.requestInteractionTransportationTypeChange(
    names.interactionClasses.handle(interactionClass),
    names.transportations.handle(transportation),
  );
}

/** Asks for `reportInteractionTransportationType`. */
export function queryInteractionTransportationType(federate: string, interactionClass: string): void {
  host.objects.queryInteractionTransportationType(
    host.support.getFederateHandle(federate),
    names.interactionClasses.handle(interactionClass),
  );
}
