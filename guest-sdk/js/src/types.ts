// The values that services and callbacks share.

/** Add `time: bigint` to this interface, by `declare module 'wasmrti'`, in a program that calls `useBigIntTime`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Settings {}

/** A logical time as the RTI gives it. */
export type Time = Settings extends { time: bigint } ? bigint : number;

/** One of this federate's regions. */
export type Region = bigint;

/** Identifies a message that was sent in time-stamp order. */
export type Retraction = bigint;

/** One name or several. */
export type Names = string | Iterable<string>;

/** Encoded attributes or parameters, by name. */
export type Values = Record<string, Uint8Array>;

/** A user-supplied tag. A string is sent as UTF-8. */
export type Tag = Uint8Array | string;

/** From `lower` up to, but not including, `upper`. */
export type Range = readonly [lower: number | bigint, upper: number | bigint];

/** The range of each dimension. */
export type Ranges = Record<string, Range>;

/** The regions of each attribute. */
export type AttributeRegions = Record<string, Iterable<Region>>;

export interface SendOptions {
  /** When the message happens. */
  time?: number | bigint;
  /** Among messages with equal times, the lower one comes first. */
  tieBreak?: number;
  tag?: Tag;
}

/** What the host has set up for this federate. */
export interface Execution {
  federationName: string;
  federateName: string;
  time: Time;
  /** No grant passes this time. */
  until: Time | undefined;
  /** Present while the federate is regulating. */
  lookahead: Time | undefined;
  constrained: boolean;
}

/** The standard's two orders, and three that lie between them. */
export type OrderType = 'receive' | 'priority' | 'causal' | 'causal-total' | 'timestamp';

/** What becomes of a resigning federate's objects, attributes and acquisitions. */
export type ResignAction =
  | 'unconditionally-divest-attributes'
  | 'delete-objects'
  | 'cancel-pending-ownership-acquisitions'
  | 'delete-objects-then-divest'
  | 'cancel-then-delete-then-divest'
  | 'no-action';

/** The values of the MOM's HLAserviceGroup dimension. */
export type ServiceGroup =
  | 'federation-management'
  | 'declaration-management'
  | 'object-management'
  | 'ownership-management'
  | 'time-management'
  | 'data-distribution-management'
  | 'support-services';

/** Why a point was not registered. */
export type SynchronizationPointFailureReason = 'label-not-unique' | 'member-not-joined';

/** Why a save has failed. */
export type SaveFailureReason =
  | 'rti-unable-to-save'
  | 'federate-reported-failure'
  | 'federate-resigned'
  | 'rti-detected-failure'
  | 'save-time-cannot-be-honored'
  | 'save-aborted';

/** How far a federate is in a save. */
export type SaveStatus = 'no-save-in-progress' | 'instructed-to-save' | 'saving' | 'waiting-for-federation-to-save';

/** Why a restore has failed. */
export type RestoreFailureReason =
  | 'rti-unable-to-restore'
  | 'federate-reported-failure'
  | 'federate-resigned'
  | 'rti-detected-failure'
  | 'restore-aborted';

/** How far a federate is in a restore. */
export type RestoreStatus =
  | 'no-restore-in-progress'
  | 'restore-request-pending'
  | 'waiting-for-restore-to-begin'
  | 'prepared-to-restore'
  | 'restoring'
  | 'waiting-for-federation-to-restore';
