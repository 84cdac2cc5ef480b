// Callbacks, from the host's packed batch to objects with names.
//
// The bindings live in a realm of their own, where `instanceof` fails. So nothing of theirs reaches a federate uncopied.

import type { Callback, CallbackKind } from './callbacks.js';
import * as convert from './convert.js';
import { RtiError } from './errors.js';
import type * as host from './host.js';
import * as names from './names.js';
import * as session from './session.js';
import type { RestoreStatus, SaveStatus, Time, Values } from './types.js';

type Batch = ReturnType<typeof host.ambassador.evoke>;
type Packed = Batch['callbacks'][number];
type Envelope = Extract<Packed, { tag: 'receive-interaction' }>['val']['envelope'];
type Region = { dimension: number; range: { lower: bigint; upper: bigint } }[];
interface Data {
  values: host.Value[];
  bytes: Uint8Array;
}

const NO_DATA: Data = { values: [], bytes: convert.NO_BYTES };
const kinds = new Map<string, CallbackKind>();
const saved = new Map<string, Uint8Array>();

/** The batch's callbacks. What they change in the session is in force from now on, as it is in the host. */
export function decode(batch: Batch): Callback[] {
  const decoded: Callback[] = [];
  const data = batch.data ? { values: batch.data.values, bytes: new Uint8Array(batch.data.bytes) } : NO_DATA;
  for (const packed of batch.callbacks) {
    try {
      const callback = fields(packed, data) as { kind?: CallbackKind };
      callback.kind = kindOf(packed.tag);
      decoded.push(callback as Callback);
    } catch (error) {
      // If the batch ends by resigning this federate, the host has no more names for it.
      if (!(error instanceof RtiError && error.name === 'FederateNotExecutionMember')) throw error;
    }
  }
  return decoded;
}

function kindOf(tag: string): CallbackKind {
  let kind = kinds.get(tag);
  if (!kind) {
    kind = tag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()) as CallbackKind;
    kinds.set(tag, kind);
  }
  return kind;
}

function bytes({ start, len }: host.Span, data: Data): Uint8Array {
  return len ? data.bytes.slice(start, start + len) : convert.NO_BYTES;
}

function values(members: names.Members, owner: number, { start, len }: host.Span, data: Data): Values {
  const found = Object.create(null) as Values;
  for (let index = start; index < start + len; index++) {
    const value = data.values[index];
    found[members.name(owner, value.handle)] = bytes(value.bytes, data);
  }
  return found;
}

function ranges(region: Region): object {
  return Object.fromEntries(
    region.map(({ dimension, range }) => [
      names.dimensions.name(dimension),
      [Number(range.lower), Number(range.upper)],
    ]),
  );
}

function message(envelope: Envelope, data: Data, own: object): object {
  return Object.assign(own, {
    producingFederate: names.federates.name(envelope.producingFederate),
    time: convert.optionalTime(envelope.time),
    tag: bytes(envelope.tag, data),
    sentOrder: envelope.sentOrder,
    receivedOrder: envelope.receivedOrder,
    transportation: names.transportations.name(envelope.transportation),
    retraction: envelope.retraction,
    sentRegions: envelope.sentRegions && Array.from(envelope.sentRegions, ranges),
  });
}

function attributes(packed: { object: bigint; attributes: Uint32Array }): object {
  const [instance, owner] = session.instance(packed.object);
  return { instance, attributes: names.attributes.names(owner, packed.attributes) };
}

function granted(time: host.LogicalTime): Time {
  return (session.state.time = convert.time(time));
}

function fields(packed: Packed, data: Data): object {
  switch (packed.tag) {
    case 'time-advance-grant':
      return { time: granted(packed.val) };
    case 'reflect-attribute-values': {
      const { object, envelope } = packed.val;
      const [instance, owner] = session.instance(object);
      const objectClass = names.objectClasses.name(owner);
      return message(envelope, data, {
        instance,
        objectClass,
        values: values(names.attributes, owner, envelope.values, data),
      });
    }
    case 'receive-interaction':
    case 'receive-directed-interaction': {
      const { class: owner, envelope } = packed.val;
      const own = {
        interactionClass: names.interactionClasses.name(owner),
        values: values(names.parameters, owner, envelope.values, data),
      };
      if (packed.tag === 'receive-interaction') return message(envelope, data, own);
      return message(envelope, data, { ...own, instance: session.instance(packed.val.object)[0] });
    }
    case 'discover-object-instance': {
      const { object, name, class: owner, producingFederate } = packed.val;
      session.remember(object, name, owner);
      return {
        instance: name,
        objectClass: names.objectClasses.name(owner),
        producingFederate: names.federates.name(producingFederate),
      };
    }
    case 'remove-object-instance': {
      const [instance, owner] = session.instance(packed.val.object);
      session.forget(packed.val.object);
      return message(packed.val.envelope, data, { instance, objectClass: names.objectClasses.name(owner) });
    }
    case 'federate-resigned':
      session.state.member = false;
      return { reason: packed.val };
    case 'synchronization-point-registration-succeeded':
    case 'request-federation-restore-succeeded':
    case 'request-federation-restore-failed':
      return { label: packed.val };
    case 'synchronization-point-registration-failed':
      return { label: packed.val[0], reason: packed.val[1] };
    case 'announce-synchronization-point':
      return { label: packed.val.label, tag: new Uint8Array(packed.val.tag) };
    case 'federation-synchronized':
      return { label: packed.val.label, failed: names.federates.names(packed.val.failed) };
    case 'initiate-federate-save':
      saved.set(packed.val.label, session.wrap(convert.NO_BYTES));
      return { label: packed.val.label, time: convert.optionalTime(packed.val.time) };
    case 'initiate-federate-restore': {
      const wrapped = saved.get(packed.val.label);
      if (wrapped) session.unwrap(wrapped);
      return { label: packed.val.label, federateName: packed.val.federateName };
    }
    case 'federation-not-saved':
    case 'federation-not-restored':
      return { reason: packed.val };
    case 'federation-save-status-response': {
      const statuses = new Map<string, SaveStatus>();
      for (const [federate, status] of packed.val) statuses.set(names.federates.name(federate), status);
      return { statuses };
    }
    case 'federation-restore-status-response': {
      const statuses = new Map<string, RestoreStatus>();
      for (const { before, status } of packed.val) statuses.set(names.federates.name(before), status);
      return { statuses };
    }
    case 'start-registration-for-object-class':
    case 'stop-registration-for-object-class':
      return { objectClass: names.objectClasses.name(packed.val) };
    case 'turn-interactions-on':
    case 'turn-interactions-off':
      return { interactionClass: names.interactionClasses.name(packed.val) };
    case 'object-instance-name-reservation-succeeded':
    case 'object-instance-name-reservation-failed':
      return { name: packed.val };
    case 'multiple-object-instance-name-reservation-succeeded':
    case 'multiple-object-instance-name-reservation-failed':
      return { names: [...packed.val] };
    case 'attributes-in-scope':
    case 'attributes-out-of-scope':
    case 'turn-updates-off-for-object-instance':
    case 'confirm-attribute-ownership-acquisition-cancellation':
    case 'attribute-is-not-owned':
    case 'attribute-is-owned-by-rti':
      return attributes(packed.val);
    case 'provide-attribute-value-update':
    case 'request-attribute-ownership-assumption':
    case 'request-divestiture-confirmation':
    case 'attribute-ownership-acquisition-notification':
    case 'attribute-ownership-unavailable':
    case 'request-attribute-ownership-release':
      return { ...attributes(packed.val), tag: new Uint8Array(packed.val.tag) };
    case 'turn-updates-on-for-object-instance':
      return { ...attributes(packed.val), updateRate: packed.val.updateRate };
    case 'inform-attribute-ownership':
      return { ...attributes(packed.val), owner: names.federates.name(packed.val.owner) };
    case 'confirm-attribute-transportation-type-change':
    case 'report-attribute-transportation-type':
      return { ...attributes(packed.val), transportation: names.transportations.name(packed.val.transportation) };
    case 'confirm-interaction-transportation-type-change':
    case 'report-interaction-transportation-type':
      return {
        federate: names.federates.name(packed.val.federate),
        interactionClass: names.interactionClasses.name(packed.val.class),
        transportation: names.transportations.name(packed.val.transportation),
      };
    case 'time-regulation-enabled':
    case 'time-constrained-enabled':
      // Another federate can make the request through the MOM.
      session.state.enabling = Math.max(0, session.state.enabling - 1);
      return { time: granted(packed.val) };
    case 'flush-queue-grant':
      return { time: granted(packed.val.time), optimisticTime: convert.time(packed.val.optimisticTime) };
    case 'request-retraction':
      return { retraction: packed.val };
    case 'take-state':
      return { state: session.unwrap(new Uint8Array(packed.val)) };
    default:
      return {};
  }
}
