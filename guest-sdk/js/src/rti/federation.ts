// Membership, synchronization points, save and restore.

import * as convert from '../convert.js';
import * as host from '../host.js';
import * as names from '../names.js';
import * as session from '../session.js';
import type { Execution, Names, ResignAction, Tag } from '../types.js';

/** Tells a federate how it stands. The host has joined it, with its time policy, before it starts. */
export function describeExecution(): Execution {
  const { federationName, federateName, time, until, lookahead, constrained } = host.federation.describeExecution();
  return {
    federationName,
    federateName,
    time: convert.time(time),
    until: convert.optionalTime(until),
    lookahead: convert.optionalTime(lookahead),
    constrained,
  };
}

/** Joins again after resigning, with the same name and no time policy. Modules are given by name. Ends this turn. */
export function joinFederationExecution(
  federateType: string,
  additionalFomModules: Record<string, Uint8Array | string> = {},
): void {
  const modules = Object.entries(additionalFomModules).map(([name, content]) => ({
    name,
    content: convert.tag(content),
  }));
  host.federation.joinFederationExecution(federateType, modules);
  session.joined();
}

/** Leaves the execution. The end of the program does the same with the automatic resign directive. */
export function resignFederationExecution(action: ResignAction = 'cancel-then-delete-then-divest'): void {
  host.federation.resignFederationExecution(action);
  session.state.member = false;
}

/** Asks for a synchronization point. No members means everybody, late joiners included. */
export function registerFederationSynchronizationPoint(
  label: string,
  options: { tag?: Tag; members?: Names } = {},
): void {
  host.federation.registerFederationSynchronizationPoint(
    label,
    convert.tag(options.tag),
    Uint32Array.from(names.listed(options.members ?? []), (name) => host.support.getFederateHandle(name)),
  );
}

/** Reports that this federate has reached an announced point. */
export function synchronizationPointAchieved(label: string, options: { successfully?: boolean } = {}): void {
  host.federation.synchronizationPointAchieved(label, options.successfully ?? true);
}

/** Asks for a save, now or at a logical time. */
export function requestFederationSave(label: string, options: { time?: number | bigint } = {}): void {
  host.federation.requestFederationSave(
    label,
    options.time === undefined ? undefined : convert.logicalTime(options.time),
  );
}

/** Answers `initiateFederateSave`. */
export function federateSaveBegun(): void {
  host.federation.federateSaveBegun();
}

/** Reports that this federate has saved its state. */
export function federateSaveComplete(): void {
  host.federation.federateSaveComplete();
}

/** Reports that this federate could not save, which fails the save for all. */
export function federateSaveNotComplete(): void {
  host.federation.federateSaveNotComplete();
}

/** Fails the save in progress. */
export function abortFederationSave(): void {
  host.federation.abortFederationSave();
}

/** Asks for `federationSaveStatusResponse`. */
export function queryFederationSaveStatus(): void {
  host.federation.queryFederationSaveStatus();
}

/** Asks to go back to a save. */
export function requestFederationRestore(label: string): void {
  host.federation.requestFederationRestore(label);
}

/** Reports that this federate has restored its state. */
export function federateRestoreComplete(): void {
  host.federation.federateRestoreComplete();
}

/** Reports that this federate could not restore, which fails the restore for all. */
export function federateRestoreNotComplete(): void {
  host.federation.federateRestoreNotComplete();
}

/** Fails the restore in progress. */
export function abortFederationRestore(): void {
  host.federation.abortFederationRestore();
}

/** Asks for `federationRestoreStatusResponse`. */
export function queryFederationRestoreStatus(): void {
  host.federation.queryFederationRestoreStatus();
}
