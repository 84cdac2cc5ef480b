// Every function, callback and error of the WIT has its counterpart.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { deserialize, serialize } from '../dist/serialize.js';
import { host, refusing, sdk, session } from './host.js';
import { camel, cases, example, functions } from './wit.js';

const { rti, RtiError } = sdk;
const declared = (file) => readFileSync(new URL(`../dist/${file}.d.ts`, import.meta.url), 'utf8');
const packed = (tag) => ({ tag, val: example(new Map(cases('callback')).get(tag) ?? '_') });

/** By the type in the WIT. What is not here is a name. */
const ARGUMENTS = {
  bool: true,
  'list<attribute-regions>': { A: [1n] },
  'list<fom-module>': { 'A.xml': '<' },
  'list<region-handle>': [1n],
  'list<u8>': Uint8Array.of(1),
  'list<value>': { A: Uint8Array.of(1) },
  'logical-time': 1,
  'range-bounds': [1, 2],
};
const OPTIONS = [
  'active',
  'at',
  'bytes',
  'members',
  'most',
  'successfully',
  'tag',
  'timeout-ns',
  'universally',
  'update-rate',
];

test('each service reaches the host', () => {
  assert.ok(functions().length > 130);
  for (const { name, parameters } of functions()) {
    const positional = parameters.filter(([one, type]) => !OPTIONS.includes(one) && type !== 'option<logical-time>');
    host.calls.length = 0;
    rti[camel(name)](...positional.map(([, type]) => ARGUMENTS[type] ?? 'name'));
    assert.equal(host.called(camel(name)).length, 1, name);
  }
});

test('each callback has the fields that its type declares, and a method', () => {
  const types = declared('callbacks').replace(/\/\*[^]*?\*\//g, '');
  const fields = (body) => Array.from(body.matchAll(/(\w+): [^;]*;/g), (match) => match[1]);
  const bases = (body) => ['Message', 'Attributes'].filter((base) => body.includes(base));
  const base = (name) => fields(new RegExp(`interface ${name} {([^}]*)}`).exec(types)[1]);
  for (const [tag] of cases('callback')) {
    const kind = camel(tag);
    host.batches.push([tag === 'take-state' ? { tag, val: session.wrap(Uint8Array.of(1)) } : packed(tag)]);
    const [callback] = rti.evoke();
    const [, named, own = ''] = new RegExp(` ${kind}: ([^{;]*)(?:{([^}]*)})?;`).exec(types);
    assert.deepEqual(Object.keys(callback).sort(), ['kind', ...bases(named).flatMap(base), ...fields(own)].sort());
    assert.equal(callback.kind, kind);
    assert.deepEqual(deserialize(serialize(callback)), callback);
    assert.ok(!Object.values(callback).includes(undefined), kind);
    if (!tag.endsWith('-state'))
      assert.ok((declared('ambassador') + declared('federate')).includes(`Callback<'${kind}'>`), kind);
  }
});

test('each refusal has its own name', () => {
  for (const [kind] of cases('error-kind')) {
    host.answers.retract = refusing(kind);
    const name = camel(`-${kind}`);
    assert.throws(() => rti.retract(1n), new RtiError(name, "the host's words"));
    assert.ok(declared('errors').includes(`'${name}'`), name);
  }
});

test('values are packed in order, and names are asked for once', () => {
  host.answers.getParameterHandle = (_, name) => name.charCodeAt(0);
  const send = () =>
    rti.sendInteraction('Shot', { b: Uint8Array.of(1, 2), a: Uint8Array.of(3) }, { time: 2, tieBreak: 3, tag: 't' });
  send();
  send();
  const spans = [
    { handle: 98, bytes: { start: 0, len: 2 } },
    { handle: 97, bytes: { start: 2, len: 1 } },
  ];
  const stamp = { time: { tag: 'real', val: 2 }, tieBreak: 3 };
  assert.deepEqual(host.called('sendInteraction')[1], [7, spans, Uint8Array.of(1, 2, 3), Uint8Array.of(116), stamp]);
  assert.equal(host.called('getParameterHandle').length, 2);
});

test('a class is named as in its subscription', () => {
  rti.publishInteractionClass('HLAinteractionRoot.Shot');
  rti.subscribeInteractionClass('Shot');
  host.batches.push([packed('receive-interaction')]);
  assert.equal(rti.evoke()[0].interactionClass, 'Shot');
});

test('an instance that comes and goes in one batch keeps its name', () => {
  host.answers.getObjectInstanceName = refusing('object-instance-not-known');
  host.batches.push(['discover-object-instance', 'reflect-attribute-values', 'remove-object-instance'].map(packed));
  assert.deepEqual(
    rti.evoke().map(({ instance }) => instance),
    ['name', 'name', 'name'],
  );
  assert.equal(session.state.instances.size + session.state.handles.size, 0);
});

test('an argument that the bindings would misread throws', () => {
  assert.throws(() => rti.sendInteraction('A', { B: 1.5 }), /the value of B must be a Uint8Array, not number/);
  assert.throws(() => rti.sendInteraction('A', new Map()), /not a Map/);
  assert.throws(() => rti.sendInteraction('A', {}, 5), /such as { time: 1 }/);
  assert.throws(() => rti.sendInteraction('A', {}, { time: 1, tieBreak: -1 }), /tieBreak must be an integer/);
  assert.throws(() => rti.timeAdvanceRequest('1'), /a time must be a number/);
  assert.throws(() => rti.sendInteraction('A', {}, { time: -1 }), { name: 'InvalidLogicalTime' });
  assert.throws(() => rti.modifyLookahead(-1), { name: 'InvalidLookahead' });
  rti.timeAdvanceRequest(-0);
  assert.deepEqual(host.called('timeAdvanceRequest'), [[{ tag: 'real', val: 0 }]]);
  assert.throws(() => rti.setRangeBounds(1n, 'X', [0.5, 5]), /lower must be an integer/);
});

test('registering reserves the name and keeps what arrives meanwhile', () => {
  const unreserved = () => {
    host.answers = {};
    refusing('object-instance-name-not-reserved')();
  };
  host.answers.registerObjectInstance = unreserved;
  host.batches.push([{ tag: 'federation-saved' }], [{ tag: 'object-instance-name-reservation-succeeded', val: 'sky' }]);
  assert.equal(rti.registerObjectInstance('Weather', 'sky'), 'sky');
  assert.deepEqual(rti.evoke(), [{ kind: 'federationSaved' }]);

  host.answers.registerObjectInstance = unreserved;
  host.batches.push([{ tag: 'object-instance-name-reservation-failed', val: 'sea' }]);
  assert.throws(() => rti.registerObjectInstance('Weather', 'sea'), { name: 'ObjectInstanceNameInUse' });
});
