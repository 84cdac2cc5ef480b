// What each callback carries, by the standard's name.

import type {
  OrderType,
  RestoreFailureReason,
  RestoreStatus,
  Retraction,
  SaveFailureReason,
  SaveStatus,
  SynchronizationPointFailureReason,
  Time,
  Values,
} from './types.js';

/** What every update, interaction and removal carries. */
export interface Message {
  producingFederate: string;
  time: Time | undefined;
  tag: Uint8Array;
  sentOrder: OrderType;
  receivedOrder: OrderType;
  transportation: string;
  /** Present if the message was sent in time-stamp order. */
  retraction: Retraction | undefined;
  /** Present if the sender used regions and the convey switch is on. */
  sentRegions: Record<string, [lower: number, upper: number]>[] | undefined;
}

interface Attributes {
  instance: string;
  attributes: string[];
}

interface Fields {
  federateResigned: { reason: string };
  synchronizationPointRegistrationSucceeded: { label: string };
  synchronizationPointRegistrationFailed: { label: string; reason: SynchronizationPointFailureReason };
  announceSynchronizationPoint: { label: string; tag: Uint8Array };
  federationSynchronized: { label: string; failed: string[] };
  initiateFederateSave: { label: string; time: Time | undefined };
  federationSaved: unknown;
  federationNotSaved: { reason: SaveFailureReason };
  federationSaveStatusResponse: { statuses: Map<string, SaveStatus> };
  requestFederationRestoreSucceeded: { label: string };
  requestFederationRestoreFailed: { label: string };
  federationRestoreBegun: unknown;
  initiateFederateRestore: { label: string; federateName: string };
  federationRestored: unknown;
  federationNotRestored: { reason: RestoreFailureReason };
  federationRestoreStatusResponse: { statuses: Map<string, RestoreStatus> };
  startRegistrationForObjectClass: { objectClass: string };
  stopRegistrationForObjectClass: { objectClass: string };
  turnInteractionsOn: { interactionClass: string };
  turnInteractionsOff: { interactionClass: string };
  objectInstanceNameReservationSucceeded: { name: string };
  objectInstanceNameReservationFailed: { name: string };
  multipleObjectInstanceNameReservationSucceeded: { names: string[] };
  multipleObjectInstanceNameReservationFailed: { names: string[] };
  discoverObjectInstance: { instance: string; objectClass: string; producingFederate: string };
  reflectAttributeValues: Message & { instance: string; objectClass: string; values: Values };
  receiveInteraction: Message & { interactionClass: string; values: Values };
  receiveDirectedInteraction: Message & { interactionClass: string; instance: string; values: Values };
  removeObjectInstance: Message & { instance: string; objectClass: string };
  attributesInScope: Attributes;
  attributesOutOfScope: Attributes;
  provideAttributeValueUpdate: Attributes & { tag: Uint8Array };
  turnUpdatesOnForObjectInstance: Attributes & { updateRate: string | undefined };
  turnUpdatesOffForObjectInstance: Attributes;
  confirmAttributeTransportationTypeChange: Attributes & { transportation: string };
  reportAttributeTransportationType: Attributes & { transportation: string };
  confirmInteractionTransportationTypeChange: { federate: string; interactionClass: string; transportation: string };
  reportInteractionTransportationType: { federate: string; interactionClass: string; transportation: string };
  requestAttributeOwnershipAssumption: Attributes & { tag: Uint8Array };
  requestDivestitureConfirmation: Attributes & { tag: Uint8Array };
  attributeOwnershipAcquisitionNotification: Attributes & { tag: Uint8Array };
  attributeOwnershipUnavailable: Attributes & { tag: Uint8Array };
  requestAttributeOwnershipRelease: Attributes & { tag: Uint8Array };
  confirmAttributeOwnershipAcquisitionCancellation: Attributes;
  informAttributeOwnership: Attributes & { owner: string };
  attributeIsNotOwned: Attributes;
  attributeIsOwnedByRti: Attributes;
  timeRegulationEnabled: { time: Time };
  timeConstrainedEnabled: { time: Time };
  timeAdvanceGrant: { time: Time };
  flushQueueGrant: { time: Time; optimisticTime: Time };
  requestRetraction: { retraction: Retraction };
  /**
   * The host wants this federate's state: call `giveState`, then `evoke` again. It comes alone, while a request for
   * time is pending and nothing has been delivered for it.
   */
  giveState: unknown;
  /**
   * This federate is to be as it was when it gave this state, with the request of that moment pending. It comes alone.
   */
  takeState: { state: Uint8Array };
  executionEnded: unknown;
}

export type CallbackKind = keyof Fields;

/** Something that the RTI tells a federate. `kind` is the name of the method that handles it. */
export type Callback<Kind extends CallbackKind = CallbackKind> = { [K in Kind]: { kind: K } & Fields[K] }[Kind];
