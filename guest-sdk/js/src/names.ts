// Names and handles. The host is asked about each once.

import * as host from './host.js';
import type { Names } from './types.js';

/** A single name is not taken for a sequence of letters. */
export function listed(names: Names): string[] {
  return typeof names === 'string' ? [names] : [...names];
}

function store<Key, Value>(map: Map<Key, Value>, key: Key, value: Value): Value {
  map.set(key, value);
  return value;
}

/** Things with a name of their own. A class has several, so callbacks use the one that the federate has used. */
export class Table {
  readonly spellings = new Map<number, string>();
  private readonly known = new Map<string, number>();
  private readonly fullNames = new Map<number, string>();

  constructor(
    private readonly find: (name: string) => number,
    private readonly spell: (handle: number) => string,
  ) {}

  handle(name: string): number {
    let handle = this.known.get(name);
    if (handle === undefined) {
      handle = store(this.known, name, this.find(name));
      if (!this.spellings.has(handle)) this.spellings.set(handle, name);
    }
    return handle;
  }

  /** As `handle`, for a subscription, whose spelling counts above any other. */
  adopt(name: string): number {
    const handle = this.handle(name);
    this.spellings.set(handle, name);
    return handle;
  }

  handles(names: Names): Uint32Array {
    return Uint32Array.from(listed(names), (name) => this.handle(name));
  }

  name(handle: number): string {
    return this.spellings.get(handle) ?? this.fullName(handle);
  }

  names(handles: Iterable<number>): string[] {
    return Array.from(handles, (handle) => this.name(handle));
  }

  fullName(handle: number): string {
    return this.fullNames.get(handle) ?? store(this.fullNames, handle, this.spell(handle));
  }
}

/** The attributes or the parameters of every class. */
export class Members {
  private readonly known = new Map<number, Map<string, number>>();
  private readonly spellings = new Map<number, string>();

  constructor(
    private readonly find: (owner: number, name: string) => number,
    private readonly spell: (owner: number, handle: number) => string,
  ) {}

  handle(owner: number, name: string): number {
    const members = this.known.get(owner) ?? store(this.known, owner, new Map<string, number>());
    let handle = members.get(name);
    if (handle === undefined) {
      handle = store(members, name, this.find(owner, name));
      this.spellings.set(handle, name);
    }
    return handle;
  }

  handles(owner: number, names: Names): Uint32Array {
    return Uint32Array.from(listed(names), (name) => this.handle(owner, name));
  }

  name(owner: number, handle: number): string {
    return this.spellings.get(handle) ?? store(this.spellings, handle, this.spell(owner, handle));
  }

  names(owner: number, handles: Iterable<number>): string[] {
    return Array.from(handles, (handle) => this.name(owner, handle));
  }
}

const { support } = host;

export const objectClasses = new Table(support.getObjectClassHandle, support.getObjectClassName);
export const interactionClasses = new Table(support.getInteractionClassHandle, support.getInteractionClassName);
export const dimensions = new Table(support.getDimensionHandle, support.getDimensionName);
export const transportations = new Table(support.getTransportationTypeHandle, support.getTransportationTypeName);
export const federates = new Table(support.getFederateHandle, support.getFederateName);
federates.spellings.set(0, 'RTI');
export const attributes = new Members(support.getAttributeHandle, support.getAttributeName);
export const parameters = new Members(support.getParameterHandle, support.getParameterName);
