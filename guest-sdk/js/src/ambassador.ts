import type { Callback } from './callbacks.js';

/** One optional method for each callback. */
export abstract class FederateAmbassador {
  /** The RTI has resigned this federate, for this reason. */
  federateResigned?(callback: Callback<'federateResigned'>): void;
  /** The point with this label is registered. */
  synchronizationPointRegistrationSucceeded?(callback: Callback<'synchronizationPointRegistrationSucceeded'>): void;
  /** The point with this label is not registered. */
  synchronizationPointRegistrationFailed?(callback: Callback<'synchronizationPointRegistrationFailed'>): void;
  /** This federate is asked to achieve a point. */
  announceSynchronizationPoint?(callback: Callback<'announceSynchronizationPoint'>): void;
  /** Every member has achieved the point. */
  federationSynchronized?(callback: Callback<'federationSynchronized'>): void;
  /** Everyone has saved. */
  federationSaved?(callback: Callback<'federationSaved'>): void;
  /** The save has failed. */
  federationNotSaved?(callback: Callback<'federationNotSaved'>): void;
  /** Answers `queryFederationSaveStatus`. */
  federationSaveStatusResponse?(callback: Callback<'federationSaveStatusResponse'>): void;
  /** The restore of this label will begin. */
  requestFederationRestoreSucceeded?(callback: Callback<'requestFederationRestoreSucceeded'>): void;
  /** There is no such save, or it was made by other federates. */
  requestFederationRestoreFailed?(callback: Callback<'requestFederationRestoreFailed'>): void;
  /** A restore has begun. */
  federationRestoreBegun?(callback: Callback<'federationRestoreBegun'>): void;
  /** Everyone has restored. */
  federationRestored?(callback: Callback<'federationRestored'>): void;
  /** The restore has failed. */
  federationNotRestored?(callback: Callback<'federationNotRestored'>): void;
  /** Answers `queryFederationRestoreStatus`. */
  federationRestoreStatusResponse?(callback: Callback<'federationRestoreStatusResponse'>): void;
  /** Someone subscribes actively to this published class. */
  startRegistrationForObjectClass?(callback: Callback<'startRegistrationForObjectClass'>): void;
  /** Nobody subscribes actively to this class any longer. */
  stopRegistrationForObjectClass?(callback: Callback<'stopRegistrationForObjectClass'>): void;
  /** Someone subscribes actively to this published interaction. */
  turnInteractionsOn?(callback: Callback<'turnInteractionsOn'>): void;
  /** Nobody subscribes actively to this interaction any longer. */
  turnInteractionsOff?(callback: Callback<'turnInteractionsOff'>): void;
  /** The name is this federate's. */
  objectInstanceNameReservationSucceeded?(callback: Callback<'objectInstanceNameReservationSucceeded'>): void;
  /** The name is taken. */
  objectInstanceNameReservationFailed?(callback: Callback<'objectInstanceNameReservationFailed'>): void;
  /** The names are this federate's. */
  multipleObjectInstanceNameReservationSucceeded?(
    callback: Callback<'multipleObjectInstanceNameReservationSucceeded'>,
  ): void;
  /** At least one of the names is taken, so none is reserved. */
  multipleObjectInstanceNameReservationFailed?(callback: Callback<'multipleObjectInstanceNameReservationFailed'>): void;
  /** An instance has become known. */
  discoverObjectInstance?(callback: Callback<'discoverObjectInstance'>): void;
  /** Attributes have new values. */
  reflectAttributeValues?(callback: Callback<'reflectAttributeValues'>): void;
  /** An interaction has happened. */
  receiveInteraction?(callback: Callback<'receiveInteraction'>): void;
  /** An interaction was directed at an instance. */
  receiveDirectedInteraction?(callback: Callback<'receiveDirectedInteraction'>): void;
  /** An instance is deleted. */
  removeObjectInstance?(callback: Callback<'removeObjectInstance'>): void;
  /** Updates of these attributes now reach this federate. */
  attributesInScope?(callback: Callback<'attributesInScope'>): void;
  /** Updates of these attributes no longer reach this federate. */
  attributesOutOfScope?(callback: Callback<'attributesOutOfScope'>): void;
  /** Someone asks for the values of these owned attributes. */
  provideAttributeValueUpdate?(callback: Callback<'provideAttributeValueUpdate'>): void;
  /** Someone subscribes actively to these owned attributes. */
  turnUpdatesOnForObjectInstance?(callback: Callback<'turnUpdatesOnForObjectInstance'>): void;
  /** Nobody subscribes actively to these attributes any longer. */
  turnUpdatesOffForObjectInstance?(callback: Callback<'turnUpdatesOffForObjectInstance'>): void;
  /** The change is in force. */
  confirmAttributeTransportationTypeChange?(callback: Callback<'confirmAttributeTransportationTypeChange'>): void;
  /** Answers `queryAttributeTransportationType`, for one attribute. */
  reportAttributeTransportationType?(callback: Callback<'reportAttributeTransportationType'>): void;
  /** The change is in force. */
  confirmInteractionTransportationTypeChange?(callback: Callback<'confirmInteractionTransportationTypeChange'>): void;
  /** Answers `queryInteractionTransportationType`. */
  reportInteractionTransportationType?(callback: Callback<'reportInteractionTransportationType'>): void;
  /** These attributes are on offer. */
  requestAttributeOwnershipAssumption?(callback: Callback<'requestAttributeOwnershipAssumption'>): void;
  /** Someone wants the attributes that this federate offered. */
  requestDivestitureConfirmation?(callback: Callback<'requestDivestitureConfirmation'>): void;
  /** This federate now owns these attributes. */
  attributeOwnershipAcquisitionNotification?(callback: Callback<'attributeOwnershipAcquisitionNotification'>): void;
  /** The request for these attributes has ended without them. */
  attributeOwnershipUnavailable?(callback: Callback<'attributeOwnershipUnavailable'>): void;
  /** Someone wants these owned attributes. */
  requestAttributeOwnershipRelease?(callback: Callback<'requestAttributeOwnershipRelease'>): void;
  /** The request for these attributes is cancelled. */
  confirmAttributeOwnershipAcquisitionCancellation?(
    callback: Callback<'confirmAttributeOwnershipAcquisitionCancellation'>,
  ): void;
  /** These attributes have this owner. */
  informAttributeOwnership?(callback: Callback<'informAttributeOwnership'>): void;
  /** These attributes have no owner. */
  attributeIsNotOwned?(callback: Callback<'attributeIsNotOwned'>): void;
  /** These attributes are the MOM's. */
  attributeIsOwnedByRti?(callback: Callback<'attributeIsOwnedByRti'>): void;
  /** This federate regulates, from this time. */
  timeRegulationEnabled?(callback: Callback<'timeRegulationEnabled'>): void;
  /** This federate is constrained, from this time. */
  timeConstrainedEnabled?(callback: Callback<'timeConstrainedEnabled'>): void;
  /** This federate's time is now this. */
  timeAdvanceGrant?(callback: Callback<'timeAdvanceGrant'>): void;
  /** The queue is flushed. */
  flushQueueGrant?(callback: Callback<'flushQueueGrant'>): void;
  /** A delivered message has been taken back. */
  requestRetraction?(callback: Callback<'requestRetraction'>): void;
  /** Nothing more will happen. This is the last turn: every further `evoke` says the same. */
  executionEnded?(callback: Callback<'executionEnded'>): void;
}
