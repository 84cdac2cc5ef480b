// The component's imports, made to throw ordinary errors.

// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ambient modules cannot be imported
/// <reference path="./imports.d.ts" />

import * as dataDistributionManagement from 'wasmrti:hla/data-distribution-management@1.0.0';
import * as declarationManagement from 'wasmrti:hla/declaration-management@1.0.0';
import * as federateAmbassador from 'wasmrti:hla/federate-ambassador@1.0.0';
import * as federationManagement from 'wasmrti:hla/federation-management@1.0.0';
import * as objectManagement from 'wasmrti:hla/object-management@1.0.0';
import * as ownershipManagement from 'wasmrti:hla/ownership-management@1.0.0';
import * as stateTransfer from 'wasmrti:hla/state-transfer@1.0.0';
import * as supportServices from 'wasmrti:hla/support-services@1.0.0';
import * as timeManagement from 'wasmrti:hla/time-management@1.0.0';
import { RtiError, type RtiErrorName } from './errors.js';

function translated(thrown: unknown): unknown {
  const { payload: refusal, message } = thrown as Error & { payload?: { kind: string; message: string } };
  // The bindings refuse an argument with an error of their own realm, which is no `Error` here.
  if (!refusal) return thrown instanceof Error ? thrown : new TypeError(message);
  const name = refusal.kind.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase());
  return new RtiError(name as RtiErrorName, refusal.message);
}

function guarded<Services>(services: Services): Services {
  const entries = Object.entries(services as Record<string, (...values: unknown[]) => unknown>);
  const wrapped = entries.map(([name, service]) => [
    name,
    (...values: unknown[]) => {
      try {
        return service(...values);
      } catch (thrown) {
        throw translated(thrown);
      }
    },
  ]);
  return Object.fromEntries(wrapped) as Services;
}

export const ambassador = guarded(federateAmbassador);
export const declaration = guarded(declarationManagement);
export const federation = guarded(federationManagement);
export const objects = guarded(objectManagement);
export const ownership = guarded(ownershipManagement);
export const regions = guarded(dataDistributionManagement);
export const support = guarded(supportServices);
export const time = guarded(timeManagement);
export const transfer = guarded(stateTransfer);

export type LogicalTime = { tag: 'real'; val: number } | { tag: 'integer'; val: bigint };

export interface Span {
  start: number;
  len: number;
}

export interface Value {
  handle: number;
  bytes: Span;
}
