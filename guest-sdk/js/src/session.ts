// What the SDK remembers of the execution. It goes back with the federate in a rollback or a restore.

import * as convert from './convert.js';
import * as host from './host.js';
import * as names from './names.js';
import { deserialize, serialize } from './serialize.js';
import type { Time } from './types.js';

type Instance = [name: string, objectClass: number];

function initial() {
  return {
    member: true,
    time: undefined as Time | undefined,
    /** How many requests to enable regulation or constraint await their answer. */
    enabling: 0,
    /** A batch counts as delivered at once, so the host may no longer know an instance that the batch speaks of. */
    instances: new Map<bigint, Instance>(),
    handles: new Map<string, bigint>(),
  };
}

export let state = initial();

export function joined(): void {
  state = initial();
}

export function now(): Time {
  return (state.time ??= convert.time(host.federation.describeExecution().time));
}

export function remember(handle: bigint, name: string, objectClass: number): void {
  state.instances.set(handle, [name, objectClass]);
  state.handles.set(name, handle);
}

export function forget(handle: bigint): void {
  const known = state.instances.get(handle);
  state.instances.delete(handle);
  if (known && state.handles.get(known[0]) === handle) state.handles.delete(known[0]);
}

export function instance(handle: bigint): Instance {
  const { support } = host;
  return (
    state.instances.get(handle) ?? [support.getObjectInstanceName(handle), support.getKnownObjectClassHandle(handle)]
  );
}

export function handleOf(name: string): bigint {
  return state.handles.get(name) ?? host.support.getObjectInstanceHandle(name);
}

export function classOf(name: string): number {
  return instance(handleOf(name))[1];
}

type Wrapped = [typeof state, Map<number, string>, Map<number, string>, Uint8Array];

/** The federate's `own` state together with the SDK's. */
export function wrap(own: Uint8Array): Uint8Array {
  return serialize([state, names.objectClasses.spellings, names.interactionClasses.spellings, own] satisfies Wrapped);
}

/** Puts the SDK's state back, and returns the federate's. */
export function unwrap(wrapped: Uint8Array): Uint8Array {
  const [saved, objectClasses, interactionClasses, own] = deserialize(wrapped) as Wrapped;
  state = saved;
  objectClasses.forEach((name, handle) => names.objectClasses.spellings.set(handle, name));
  interactionClasses.forEach((name, handle) => names.interactionClasses.spellings.set(handle, name));
  return own;
}
