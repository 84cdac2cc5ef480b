// Names, ranges and switches. Handles are needed only inside the values of the management object model.

import * as convert from '../convert.js';
import * as host from '../host.js';
import * as names from '../names.js';
import * as session from '../session.js';
import type { OrderType, Range, Region, ResignAction, ServiceGroup } from '../types.js';

/** How this federate is resigned if it returns or fails while joined. */
export function getAutomaticResignDirective(): ResignAction {
  return host.support.getAutomaticResignDirective();
}

/** Sets how this federate is resigned if it returns or fails while joined. */
export function setAutomaticResignDirective(action: ResignAction): void {
  host.support.setAutomaticResignDirective(action);
}

/** Finds a joined federate. */
export function getFederateHandle(name: string): number {
  return host.support.getFederateHandle(name);
}

/** Names a federate that is or was joined. */
export function getFederateName(handle: number): string {
  return host.support.getFederateName(handle);
}

/** Finds a class by its full path, or by any end of that path which is unique. */
export function getObjectClassHandle(name: string): number {
  return host.support.getObjectClassHandle(name);
}

/** The full path of a class. */
export function getObjectClassName(handle: number): string {
  return host.support.getObjectClassName(handle);
}

/** The class as which this federate knows an instance. */
export function getKnownObjectClassHandle(instance: string): number {
  return host.support.getKnownObjectClassHandle(session.handleOf(instance));
}

/** Finds a known instance. */
export function getObjectInstanceHandle(name: string): bigint {
  return host.support.getObjectInstanceHandle(name);
}

/** Names a known instance. */
export function getObjectInstanceName(handle: bigint): string {
  return host.support.getObjectInstanceName(handle);
}

/** Finds an attribute, declared or inherited. */
export function getAttributeHandle(objectClass: string, name: string): number {
  return host.support.getAttributeHandle(names.objectClasses.handle(objectClass), name);
}

/** Names an attribute. */
export function getAttributeName(objectClass: string, handle: number): string {
  return host.support.getAttributeName(names.objectClasses.handle(objectClass), handle);
}

/** The FOM's update rate of that name, per second. */
export function getUpdateRateValue(name: string): number {
  return host.support.getUpdateRateValue(name);
}

/** The highest rate at which anyone subscribes to the attribute; 0 means unlimited. */
export function getUpdateRateValueForAttribute(instance: string, attribute: string): number {
  return host.support.getUpdateRateValueForAttribute(
    session.handleOf(instance),
    names.attributes.handle(session.classOf(instance), attribute),
  );
}

/** Finds a class by its full path, or by any end of that path which is unique. */
export function getInteractionClassHandle(name: string): number {
  return host.support.getInteractionClassHandle(name);
}

/** The full path of a class. */
export function getInteractionClassName(handle: number): string {
  return host.support.getInteractionClassName(handle);
}

/** Finds a parameter, declared or inherited. */
export function getParameterHandle(interactionClass: string, name: string): number {
  return host.support.getParameterHandle(names.interactionClasses.handle(interactionClass), name);
}

/** Names a parameter. */
export function getParameterName(interactionClass: string, handle: number): string {
  return host.support.getParameterName(names.interactionClasses.handle(interactionClass), handle);
}

/** Reads "Receive", "Priority", "Causal", "CausalTotal" or "TimeStamp". */
export function getOrderType(name: string): OrderType {
  return host.support.getOrderType(name);
}

/** Names an order type. */
export function getOrderName(order: OrderType): string {
  return host.support.getOrderName(order);
}

/** Finds a transportation type. */
export function getTransportationTypeHandle(name: string): number {
  return host.support.getTransportationTypeHandle(name);
}

/** Names a transportation type. */
export function getTransportationTypeName(handle: number): string {
  return host.support.getTransportationTypeName(handle);
}

/** The dimensions that any attribute of the class may use. */
export function getAvailableDimensionsForObjectClass(objectClass: string): string[] {
  return names.dimensions.names(
    host.support.getAvailableDimensionsForObjectClass(names.objectClasses.handle(objectClass)),
  );
}

/** The dimensions that one attribute may use. */
export function getAvailableDimensionsForClassAttribute(objectClass: string, attribute: string): string[] {
  return names.dimensions.names(
    host.support.getAvailableDimensionsForClassAttribute(
      names.objectClasses.handle(objectClass),
      names.attributes.handle(names.objectClasses.handle(objectClass), attribute),
    ),
  );
}

/** The dimensions that an interaction may use. */
export function getAvailableDimensionsForInteractionClass(interactionClass: string): string[] {
  return names.dimensions.names(
    host.support.getAvailableDimensionsForInteractionClass(names.interactionClasses.handle(interactionClass)),
  );
}

/** Finds a dimension. */
export function getDimensionHandle(name: string): number {
  return host.support.getDimensionHandle(name);
}

/** Names a dimension. */
export function getDimensionName(handle: number): string {
  return host.support.getDimensionName(handle);
}

/** A dimension spans 0 up to, but not including, this. */
export function getDimensionUpperBound(dimension: string): number {
  return Number(host.support.getDimensionUpperBound(names.dimensions.handle(dimension)));
}

/** The dimensions of one of this federate's regions. */
export function getDimensionHandleSet(region: Region): string[] {
  return names.dimensions.names(host.support.getDimensionHandleSet(region));
}

/** The half-open range that was set last, committed or not. Bounds above 2^53 are rounded. */
export function getRangeBounds(region: Region, dimension: string): [lower: number, upper: number] {
  const { lower, upper } = host.support.getRangeBounds(region, names.dimensions.handle(dimension));
  return [Number(lower), Number(upper)];
}

/** Sets a half-open range, which acts at `commitRegionModifications`. */
export function setRangeBounds(region: Region, dimension: string, [lower, upper]: Range): void {
  const bounds = { lower: convert.unsigned(lower, 'lower', 64), upper: convert.unsigned(upper, 'upper', 64) };
  host.support.setRangeBounds(region, names.dimensions.handle(dimension), bounds);
}

/** A group's point on the HLAserviceGroup dimension. */
export function normalizeServiceGroup(group: ServiceGroup): bigint {
  return host.support.normalizeServiceGroup(group);
}

/** A federate's point on the HLAfederate dimension. */
export function normalizeFederateHandle(federate: string): bigint {
  return host.support.normalizeFederateHandle(host.support.getFederateHandle(federate));
}

/** A number for the class that is the same for all federates. */
export function normalizeObjectClassHandle(objectClass: string): bigint {
  return host.support.normalizeObjectClassHandle(names.objectClasses.handle(objectClass));
}

/** A number for the class that is the same for all federates. */
export function normalizeInteractionClassHandle(interactionClass: string): bigint {
  return host.support.normalizeInteractionClassHandle(names.interactionClasses.handle(interactionClass));
}

/** A number for the instance that is the same for all federates. */
export function normalizeObjectInstanceHandle(instance: string): bigint {
  return host.support.normalizeObjectInstanceHandle(session.handleOf(instance));
}

/** Whether this federate gets the callbacks that start and stop registration. */
export function getObjectClassRelevanceAdvisorySwitch(): boolean {
  return host.support.getObjectClassRelevanceAdvisorySwitch();
}

/** Sets whether this federate gets the callbacks that start and stop registration. */
export function setObjectClassRelevanceAdvisorySwitch(on: boolean): void {
  host.support.setObjectClassRelevanceAdvisorySwitch(on);
}

/** Whether this federate gets the callbacks that turn updates on and off. */
export function getAttributeRelevanceAdvisorySwitch(): boolean {
  return host.support.getAttributeRelevanceAdvisorySwitch();
}

/** Sets whether this federate gets the callbacks that turn updates on and off. */
export function setAttributeRelevanceAdvisorySwitch(on: boolean): void {
  host.support.setAttributeRelevanceAdvisorySwitch(on);
}

/** Whether this federate gets `attributesInScope` and `attributesOutOfScope`. */
export function getAttributeScopeAdvisorySwitch(): boolean {
  return host.support.getAttributeScopeAdvisorySwitch();
}

/** Sets whether this federate gets `attributesInScope` and `attributesOutOfScope`. */
export function setAttributeScopeAdvisorySwitch(on: boolean): void {
  host.support.setAttributeScopeAdvisorySwitch(on);
}

/** Whether this federate gets the callbacks that turn interactions on and off. */
export function getInteractionRelevanceAdvisorySwitch(): boolean {
  return host.support.getInteractionRelevanceAdvisorySwitch();
}

/** Sets whether this federate gets the callbacks that turn interactions on and off. */
export function setInteractionRelevanceAdvisorySwitch(on: boolean): void {
  host.support.setInteractionRelevanceAdvisorySwitch(on);
}

/** Whether this federate's messages arrive with their senders' regions. */
export function getConveyRegionDesignatorSetsSwitch(): boolean {
  return host.support.getConveyRegionDesignatorSetsSwitch();
}

/** Sets whether this federate's messages arrive with their senders' regions. */
export function setConveyRegionDesignatorSetsSwitch(on: boolean): void {
  host.support.setConveyRegionDesignatorSetsSwitch(on);
}

/** Whether the MOM reports this federate's calls. */
export function getServiceReportingSwitch(): boolean {
  return host.support.getServiceReportingSwitch();
}

/** Sets whether the MOM reports this federate's calls. */
export function setServiceReportingSwitch(on: boolean): void {
  host.support.setServiceReportingSwitch(on);
}

/** Whether the MOM reports this federate's refused calls. */
export function getExceptionReportingSwitch(): boolean {
  return host.support.getExceptionReportingSwitch();
}

/** Sets whether the MOM reports this federate's refused calls. */
export function setExceptionReportingSwitch(on: boolean): void {
  host.support.setExceptionReportingSwitch(on);
}

/** Whether this federate's service reports go to the host's log in place of the MOM. */
export function getSendServiceReportsToFileSwitch(): boolean {
  return host.support.getSendServiceReportsToFileSwitch();
}

/** Sets whether this federate's service reports go to the host's log in place of the MOM. */
export function setSendServiceReportsToFileSwitch(on: boolean): void {
  host.support.setSendServiceReportsToFileSwitch(on);
}

/** Whether each discovery asks the owners for values. */
export function getAutoProvideSwitch(): boolean {
  return host.support.getAutoProvideSwitch();
}

/** Whether subscriptions are judged at delivery only. */
export function getDelaySubscriptionEvaluationSwitch(): boolean {
  return host.support.getDelaySubscriptionEvaluationSwitch();
}

/** Whether relevance advisories follow each subscriber's known class. */
export function getAdvisoriesUseKnownClassSwitch(): boolean {
  return host.support.getAdvisoriesUseKnownClassSwitch();
}

/** Whether the RTI may match regions loosely; this one never does. */
export function getAllowRelaxedDdmSwitch(): boolean {
  return host.support.getAllowRelaxedDdmSwitch();
}

/** Whether requests are granted while nobody regulates. */
export function getNonRegulatedGrantSwitch(): boolean {
  return host.support.getNonRegulatedGrantSwitch();
}

/** Lets `evoke` deliver again. */
export function enableCallbacks(): void {
  host.support.enableCallbacks();
}

/** Makes `evoke` deliver nothing but `executionEnded` until callbacks are enabled. */
export function disableCallbacks(): void {
  host.support.disableCallbacks();
}
