// A graph of values as bytes: a length, that much JSON, and the contents of the typed arrays.

/** A class whose instances may be in a state. They come back with their fields, and no constructor runs. */
export type Class = abstract new (...values: never[]) => unknown;

type Node = string | number | boolean | null | Node[];

const VIEWS = [
  Uint8Array,
  Uint8ClampedArray,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  BigUint64Array,
  BigInt64Array,
];
const VIEW_PROTOTYPES: unknown[] = VIEWS.map((view) => view.prototype);

function prototypes(classes: readonly Class[]): unknown[] {
  return [Object.prototype, null, ...classes.map((one): unknown => one.prototype)];
}

/** Shared and cyclic references are kept. References to `root` are not followed. */
export function serialize(value: unknown, classes: readonly Class[] = [], root: object = {}): Uint8Array {
  const allowed = prototypes(classes);
  const seen = new Map<object, number>([[root, 0]]);
  const chunks: Uint8Array[] = [];
  let size = 0;

  function node(value: unknown, key: string): Node {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
    if (value === undefined) return ['undefined'];
    if (typeof value === 'bigint') return ['bigint', String(value)];
    if (typeof value === 'number') {
      if (Object.is(value, -0)) return ['number', '-0'];
      return Number.isFinite(value) ? value : ['number', String(value)];
    }
    if (typeof value !== 'object') throw new TypeError(`the state cannot hold the ${typeof value} in "${key}"`);
    const known = seen.get(value);
    if (known !== undefined) return ['same', known];
    seen.set(value, seen.size);
    const prototype: unknown = Object.getPrototypeOf(value);
    const items = (list: Iterable<unknown>) => Array.from(list, (item) => node(item, key));
    if (prototype === Array.prototype) return ['array', items(value as unknown[])];
    if (prototype === Map.prototype) return ['map', items([...(value as Map<unknown, unknown>)].flat())];
    if (prototype === Set.prototype) return ['set', items(value as Set<unknown>)];
    if (prototype === Date.prototype) return ['date', String((value as Date).getTime())];
    if (ArrayBuffer.isView(value) && VIEW_PROTOTYPES.includes(prototype)) {
      chunks.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      size += value.byteLength;
      return ['view', VIEW_PROTOTYPES.indexOf(prototype), value.byteLength];
    }
    if (Array.isArray(value) || Object.prototype.toString.call(value) !== '[object Object]') {
      throw new TypeError(`the state cannot hold the ${value.constructor.name} in "${key}"`);
    }
    if (!allowed.includes(prototype)) {
      const { name } = value.constructor;
      throw new TypeError(`the state has a ${name} in "${key}": name its class, as in { transferState: [${name}] }`);
    }
    const fields: Node[] = [];
    for (const [name, field] of Object.entries(value)) fields.push(name, node(field, name));
    return ['object', fields, allowed.indexOf(prototype)];
  }

  const json = new TextEncoder().encode(JSON.stringify(node(value, 'state')));
  const bytes = new Uint8Array(4 + json.length + size);
  new DataView(bytes.buffer).setUint32(0, json.length);
  let at = 4;
  for (const chunk of [json, ...chunks]) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

export function deserialize(bytes: Uint8Array, classes: readonly Class[] = [], root: object = {}): unknown {
  const allowed = prototypes(classes);
  const seen: unknown[] = [root];
  let at = 4 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);

  function keep<T>(made: T): T {
    seen.push(made);
    return made;
  }

  function value(node: Node): unknown {
    if (!Array.isArray(node)) return node;
    const [kind, first, second] = node;
    const items = first as Node[];
    switch (kind) {
      case 'bigint':
        return BigInt(first as string);
      case 'number':
        return Number(first);
      case 'same':
        return seen[first as number];
      case 'date':
        return keep(new Date(Number(first)));
      case 'view':
        return keep(new VIEWS[first as number](bytes.slice(at, (at += second as number)).buffer));
      case 'array': {
        const array = keep<unknown[]>([]);
        for (const item of items) array.push(value(item));
        return array;
      }
      case 'set': {
        const set = keep(new Set());
        for (const item of items) set.add(value(item));
        return set;
      }
      case 'map': {
        const map = keep(new Map());
        for (let index = 0; index < items.length; index += 2) map.set(value(items[index]), value(items[index + 1]));
        return map;
      }
      case 'object': {
        const object = keep(Object.create(allowed[second as number] as object | null) as object);
        for (let index = 0; index < items.length; index += 2) {
          const field = { value: value(items[index + 1]), writable: true, enumerable: true, configurable: true };
          Object.defineProperty(object, items[index] as string, field);
        }
        return object;
      }
      default:
        return undefined;
    }
  }

  return value(JSON.parse(new TextDecoder().decode(bytes.subarray(4, at))) as Node);
}

/** Nothing outside a class can read its #private fields, so they would be lost without a word. */
export function refusePrivateFields(checked: Class): void {
  for (let one = checked; one !== Function.prototype; one = Object.getPrototypeOf(one) as Class) {
    const field = /\bthis\.(#[\w$]+)(?![\w$(])/.exec(Function.prototype.toString.call(one));
    if (field) {
      throw new TypeError(
        `the state cannot hold ${one.name}'s private field ${field[1]}: make it an ordinary field, or override saveState and restoreState`,
      );
    }
  }
}
