// The loops of `Federate`, against scripted callbacks.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { random } from '../dist/random.js';
import { deserialize, serialize } from '../dist/serialize.js';
import { host, sdk } from './host.js';
import { example } from './wit.js';

const { Federate, rti } = sdk;
const grant = (val, tag = 'time-advance-grant') => ({ tag, val: { tag: 'real', val } });
const message = (receivedOrder = 'timestamp') => ({
  tag: 'receive-interaction',
  val: { class: 7, envelope: { ...example('envelope'), receivedOrder } },
});
const requested = (service) => host.called(service).map(([time]) => time.val);

class Logger extends Federate {
  log = [];
  step(time) {
    this.log.push(`step ${time}`);
  }
  handleEvent(event) {
    this.log.push(`${event} ${this.time}`);
  }
  receiveInteraction({ receivedOrder }) {
    this.log.push(`${receivedOrder} ${this.time}`);
  }
}

const logger = (methods) => Object.assign(new Logger(), methods);

test('steps do not drift', () => {
  host.batches = Array(10).fill(() => [grant(requested('timeAdvanceRequest').at(-1))]);
  const federate = logger();
  federate.runStepped(0.1);
  assert.deepEqual(
    federate.log,
    Array.from({ length: 11 }, (_, count) => `step ${count * 0.1}`),
  );
  assert.equal(federate.time, 1);
});

test('the first step waits for regulation', () => {
  host.batches.push([{ tag: 'federation-saved' }], [grant(5, 'time-regulation-enabled')]);
  const federate = logger({ start: () => rti.enableTimeRegulation(1) });
  federate.runStepped(2, { available: true });
  assert.deepEqual([federate.log, requested('timeAdvanceRequestAvailable')], [['step 5'], [7]]);
});

test('stamped messages wait for their grant and come before events', () => {
  host.batches.push([message(), message('receive')], [grant(2)], [grant(4)]);
  const federate = logger({ start: () => [4, 2, 4].forEach((time, index) => federate.schedule(time, 'bac'[index])) });
  federate.runEventDriven();
  assert.deepEqual(federate.log, ['receive 0', 'timestamp 2', 'a 2', 'b 4', 'c 4']);
  assert.deepEqual(requested('nextMessageRequest'), [2, 4, Number.MAX_VALUE]);
});

test('an event before the pending request and an async method are refused', () => {
  host.batches.push([message('receive')]);
  const federate = logger({ receiveInteraction: () => federate.schedule(1) });
  assert.throws(() => federate.runEventDriven(), /comes too late/);
  assert.throws(() => logger({ async step() {} }).runStepped(1), /step cannot be async/);
});

test('no request follows the final time, a stop or a resignation', () => {
  host.batches.push([grant(Number.MAX_VALUE)]);
  logger().runEventDriven();
  assert.equal(host.called('nextMessageRequest').length, 1);
  for (const step of [Federate.prototype.stop, () => rti.resignFederationExecution()]) {
    host.calls.length = 0;
    logger({ step }).runStepped(1);
    assert.deepEqual([host.called('timeAdvanceRequest'), host.called('evoke')], [[], []]);
  }
});

test('taking state rewinds fields, time, steps and random numbers', () => {
  const drawn = [];
  const federate = logger({
    step(time) {
      drawn.push([time, random()]);
      this.log.push(drawn.at(-1));
      if (time === 2) this.later = true;
    },
  });
  federate.parts = { owner: federate };
  const take = () => [{ tag: 'take-state', val: host.called('giveState')[0][0] }];
  host.batches.push([{ tag: 'give-state' }], [grant(1)], [grant(2)], take, [grant(1)]);
  federate.runStepped(1, { transferState: true });
  assert.deepEqual([federate.log, drawn[3]], [drawn.slice(0, 2), drawn[1]]);
  assert.notEqual(drawn[0][1], drawn[1][1]);
  assert.ok(federate.parts.owner === federate && !('later' in federate));
  assert.deepEqual(requested('timeAdvanceRequest'), [1, 2, 3, 2]);
  assert.deepEqual(host.calls[0], ['enableStateTransfer']);
});

for (const transferState of [true, false]) {
  test(`the standard save and restore are answered, with transferState ${transferState}`, (context) => {
    const complaint = context.mock.method(console, 'error', () => {});
    host.batches.push(
      [message(), { tag: 'initiate-federate-save', val: { label: 'a' } }],
      [{ tag: 'federation-saved' }],
      [grant(3)],
    );
    host.batches.push(
      [{ tag: 'federation-restore-begun' }],
      [{ tag: 'initiate-federate-restore', val: { label: 'a' } }],
    );
    const federate = logger();
    federate.runEventDriven({ transferState });
    const answers = host.calls.map(([name]) => name).filter((name) => name.startsWith('federate'));
    const last = transferState ? 'federateRestoreComplete' : 'federateRestoreNotComplete';
    assert.deepEqual(answers, ['federateSaveBegun', 'federateSaveComplete', last]);
    // The message that was held at the save is handled again, here when the execution ends.
    assert.deepEqual(federate.log, [`timestamp ${transferState ? 0 : 3}`]);
    assert.equal(complaint.mock.callCount(), transferState ? 0 : 1);
  });
}

test('a state keeps its types, classes and cycles', () => {
  class Ship {
    self = this;
  }
  const ship = new Ship();
  const state = {
    numbers: [0, -0, NaN, -Infinity, 2n ** 70n, undefined, null, '\ud800', ['same', 0]],
    ships: new Map([
      [ship, new Set([ship])],
      [[1, [2]], new Date(5)],
    ]),
    views: [new Float64Array([1, 2, 3]).subarray(1), new Uint8Array(0), BigInt64Array.of(-1n)],
    bare: Object.create(null),
    odd: JSON.parse('{"__proto__": 1}'),
  };
  const copy = deserialize(serialize(state, [Ship]), [Ship]);
  assert.deepEqual(copy, state);
  const [[key, set]] = copy.ships;
  assert.ok(key.self === key && set.has(key) && key !== ship);
});

test('what a state would lose is refused', () => {
  class Ship {}
  class Secretive extends Federate {
    #count = 0;
    step() {
      this.#count += this.#count;
    }
  }
  assert.throws(() => serialize({ flagship: new Ship() }), /a Ship in "flagship".*transferState: \[Ship\]/);
  assert.throws(() => serialize({ jobs: [() => {}] }), /the function in "jobs"/);
  assert.throws(() => serialize({ seen: new WeakSet() }), /the WeakSet in "seen"/);
  assert.throws(() => new Secretive().run({ transferState: true }), /Secretive's private field #count/);
});
