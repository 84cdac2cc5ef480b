// Logical time. Each request is answered by a callback. `Infinity` stands for the final time.

import * as convert from '../convert.js';
import * as host from '../host.js';
import * as names from '../names.js';
import * as session from '../session.js';
import type { Names, OrderType, Retraction, Time } from '../types.js';

/** Starts to hold others back, and to send in time-stamp order. Lookahead 0 is exact. */
export function enableTimeRegulation(lookahead: number | bigint): void {
  host.time.enableTimeRegulation(convert.logicalTime(lookahead, 'InvalidLookahead'));
  session.state.enabling++;
}

/** Stops regulating. What was sent stays in order. */
export function disableTimeRegulation(): void {
  host.time.disableTimeRegulation();
}

/** Starts to receive in time-stamp order. */
export function enableTimeConstrained(): void {
  host.time.enableTimeConstrained();
  session.state.enabling++;
}

/** Stops being constrained. Queued messages flow at once. */
export function disableTimeConstrained(): void {
  host.time.disableTimeConstrained();
}

/** Asks for `time`, after every message up to and including it. */
export function timeAdvanceRequest(time: number | bigint): void {
  host.time.timeAdvanceRequest(convert.logicalTime(time));
}

/** Asks for `time`; more messages with that very stamp may follow. */
export function timeAdvanceRequestAvailable(time: number | bigint): void {
  host.time.timeAdvanceRequestAvailable(convert.logicalTime(time));
}

/** Asks for the time of the next message or `time`, whichever is earlier. */
export function nextMessageRequest(time: number | bigint = Infinity): void {
  host.time.nextMessageRequest(convert.logicalTime(time));
}

/** As `nextMessageRequest`; more messages with the granted stamp may follow. */
export function nextMessageRequestAvailable(time: number | bigint = Infinity): void {
  host.time.nextMessageRequestAvailable(convert.logicalTime(time));
}

/** Asks for every queued message, safe or not, and then `flushQueueGrant`. */
export function flushQueueRequest(time: number | bigint): void {
  host.time.flushQueueRequest(convert.logicalTime(time));
}

/** Lets a constrained federate have receive-order messages while it is not advancing. */
export function enableAsynchronousDelivery(): void {
  host.time.enableAsynchronousDelivery();
}

/** Holds receive-order messages until the next advance. */
export function disableAsynchronousDelivery(): void {
  host.time.disableAsynchronousDelivery();
}

/** The least stamp that another federate may still send; undefined if no other regulates. */
export function queryGalt(): Time | undefined {
  return convert.optionalTime(host.time.queryGalt());
}

/** This federate's time. */
export function queryLogicalTime(): Time {
  return convert.time(host.time.queryLogicalTime());
}

/** The least stamp that this federate may still receive. */
export function queryLits(): Time | undefined {
  return convert.optionalTime(host.time.queryLits());
}

/** An increase acts at once, a decrease as time advances. */
export function modifyLookahead(lookahead: number | bigint): void {
  host.time.modifyLookahead(convert.logicalTime(lookahead, 'InvalidLookahead'));
}

/** The lookahead in force. */
export function queryLookahead(): Time {
  return convert.time(host.time.queryLookahead());
}

/** Takes back a message whose stamp is above this federate's bound. */
export function retract(retraction: Retraction): void {
  host.time.retract(retraction);
}

/** Changes the order of owned attributes. */
export function changeAttributeOrderType(instance: string, attributes: Names, order: OrderType): void {
  host.time.changeAttributeOrderType(
    session.handleOf(instance),
    names.attributes.handles(session.classOf(instance), attributes),
    order,
  );
}

/** Sets the order of attributes that this federate comes to own later. */
export function changeDefaultAttributeOrderType(objectClass: string, attributes: Names, order: OrderType): void {
  host.time.changeDefaultAttributeOrderType(
    names.objectClasses.handle(objectClass),
    names.attributes.handles(names.objectClasses.handle(objectClass), attributes),
    order,
  );
}

/** Changes the order in which this federate sends an interaction. */
export function changeInteractionOrderType(interactionClass: string, order: OrderType): void {
  host.time.changeInteractionOrderType(names.interactionClasses.handle(interactionClass), order);
}
