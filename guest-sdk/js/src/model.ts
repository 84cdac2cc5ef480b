// The classes whose instances `wasmrti bindgen` writes.

import type { Callback } from './callbacks.js';
import { EncodingError, within, type Codec } from './encoding/codec.js';
import * as names from './names.js';
import * as rti from './rti/index.js';
import type { Retraction, SendOptions, Values } from './types.js';

/** For each field, its name in the FOM and its encoding. */
type Members<Fields> = { [Field in keyof Fields]-?: [name: string, codec: Codec<Exclude<Fields[Field], undefined>>] };

abstract class Typed<Fields> {
  private readonly members: Map<string, [string, Codec<unknown>]>;

  constructor(
    /** The class's full name in the FOM. */
    readonly name: string,
    members: Members<Fields>,
    /** Whether a message must have every field. */
    private readonly required = false,
  ) {
    this.members = new Map(Object.entries(members as Record<string, [string, Codec<unknown>]>));
  }

  /** The fields that are defined, as the services take them. */
  encode(fields: Fields): Values {
    const values = Object.create(null) as Values;
    for (const [field, value] of Object.entries(fields as object)) {
      const [name, codec] = this.member(field);
      try {
        if (value !== undefined) values[name] = codec.encode(value);
      } catch (error) {
        throw within(error, name);
      }
    }
    return values;
  }

  protected read(table: names.Table, sentAs: string, values: Values): Fields | undefined {
    if (!`${table.fullName(table.handle(sentAs))}.`.startsWith(`${this.name}.`)) return undefined;
    const fields: Record<string, unknown> = {};
    for (const [field, [name, codec]] of this.members) {
      try {
        if (Object.hasOwn(values, name)) fields[field] = codec.decode(values[name]);
        else if (this.required) throw new EncodingError(`${this.name} came without it`);
      } catch (error) {
        throw within(error, name);
      }
    }
    return fields as Fields;
  }

  protected names(fields: string[]): string[] {
    return (fields.length ? fields : [...this.members.keys()]).map((field) => this.member(field)[0]);
  }

  private member(field: string): [string, Codec<unknown>] {
    const member = this.members.get(field);
    if (!member)
      throw new TypeError(`${this.name} has no field ${field}; it has ${[...this.members.keys()].join(', ')}`);
    return member;
  }
}

/** An object class. `Fields` has an optional field for each attribute. */
export class ObjectClass<Fields> extends Typed<Fields> {
  /** Publishes these fields, or all. */
  publish(...fields: (keyof Fields & string)[]): void {
    rti.publishObjectClassAttributes(this.name, this.attributes(fields));
  }

  /** Subscribes to these fields, or all. */
  subscribe(...fields: (keyof Fields & string)[]): void {
    rti.subscribeObjectClassAttributes(this.name, this.attributes(fields));
  }

  /** Creates an instance and returns its name, as `rti.registerObjectInstance` does. */
  register(name?: string): string {
    return rti.registerObjectInstance(this.name, name);
  }

  /** Sends these values for `instance`. */
  update(instance: string, fields: Fields, options?: SendOptions): Retraction | undefined {
    return rti.updateAttributeValues(instance, this.encode(fields), options);
  }

  /** The message's values, if its instance is of this class or a subclass. */
  decode(message: Callback<'reflectAttributeValues'>): Fields | undefined {
    return this.read(names.objectClasses, message.objectClass, message.values);
  }

  private attributes(fields: string[]): string[] {
    const attributes = this.names(fields);
    return attributes.length ? attributes : ['HLAprivilegeToDeleteObject'];
  }
}

/** An interaction class. `Fields` has an optional field for each parameter. */
export class InteractionClass<Fields> extends Typed<Fields> {
  /** Declares that this federate may send the interaction. */
  publish(): void {
    rti.publishInteractionClass(this.name);
  }

  /** Asks for interactions of this class and its subclasses. */
  subscribe(): void {
    rti.subscribeInteractionClass(this.name);
  }

  /** Sends the interaction. For regions or a target, pass `name` and `encode(fields)` to that service. */
  send(fields: Fields, options?: SendOptions): Retraction | undefined {
    return rti.sendInteraction(this.name, this.encode(fields), options);
  }

  /** The message's values, if it is of this class or a subclass. */
  decode(message: Callback<'receiveInteraction' | 'receiveDirectedInteraction'>): Fields | undefined {
    return this.read(names.interactionClasses, message.interactionClass, message.values);
  }
}
