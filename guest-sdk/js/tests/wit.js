// Reads as much of the WIT as the tests need.

import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('../../../wit/', import.meta.url);
const read = (file) => readFileSync(new URL(file, folder), 'utf8').replace(/\/\/.*/g, '');
const everything = readdirSync(folder).map(read).join('');

export const camel = (name) => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());

/** Splits at the commas outside angle brackets. */
function split(list) {
  const parts = [''];
  let depth = 0;
  for (const character of list) {
    depth += (character === '<') - (character === '>');
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

const pairs = (list) => split(list).map((part) => part.split(': '));

/** The functions of one interface, or of all. */
export function functions(file) {
  const found = (file ? read(`${file}.wit`) : everything).matchAll(/([\w-]+): func\(([^)]*)\)(?: -> ([^;]*))?;/g);
  return Array.from(found, ([, name, parameters, result = '_']) => ({ name, parameters: pairs(parameters), result }));
}

/** The cases of a variant or an enum, each with the type that it carries. */
export function cases(name) {
  const [, body] = new RegExp(`(?:variant|enum) ${name} {([^}]*)}`).exec(everything);
  return split(body).map((one) => /([\w-]+)(?:\((.*)\))?/.exec(one).slice(1));
}

/** A value of a type as the bindings have it, with every option present and no list empty. */
export function example(type) {
  const simple = { _: undefined, bool: true, u32: 7, u64: 7n, f64: 0, string: 'name', span: { start: 0, len: 1 } };
  if (type in simple) return simple[type];
  const [, outer, inner] = /(\w+)<(.*)>/.exec(type) ?? [];
  if (inner === 'u8') return Uint8Array.of(1, 2);
  if (outer === 'list') return [example(inner)];
  if (outer === 'tuple') return split(inner).map(example);
  if (outer) return example(split(inner)[0]);
  const [, kind, body] = new RegExp(`(type|record|variant|enum) ${type} [={]([^;}]*)`).exec(everything);
  if (kind === 'type') return example(body.trim());
  if (kind === 'record') return Object.fromEntries(pairs(body).map(([field, part]) => [camel(field), example(part)]));
  const [tag, carried] = cases(type).at(kind === 'enum' ? -1 : 0);
  return kind === 'enum' ? tag : { tag, val: example(carried) };
}
