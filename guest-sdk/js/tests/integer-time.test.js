import assert from 'node:assert/strict';
import { test } from 'node:test';
import { host, sdk } from './host.js';

const { Federate, rti, useBigIntTime } = sdk;
const integer = (val) => ({ tag: 'integer', val });
const LATE = 2n ** 62n + 1n;

test('integer times are exact or refused', () => {
  host.answers.describeExecution = () => ({ time: integer(LATE) });
  for (const time of [LATE, 3, Infinity]) rti.timeAdvanceRequest(time);
  assert.deepEqual(host.called('timeAdvanceRequest').flat(), [LATE, 3n, 2n ** 63n - 1n].map(integer));
  for (const time of [0.5, NaN, 2 ** 53, 2n ** 63n])
    assert.throws(() => rti.timeAdvanceRequest(time), /HLAinteger64Time/);
  assert.throws(() => rti.describeExecution(), /call useBigIntTime/);

  useBigIntTime();
  host.calls.length = 0;
  host.batches.push([{ tag: 'time-advance-grant', val: integer(LATE + 2n) }]);
  const federate = new Federate();
  federate.runStepped(2);
  assert.equal(federate.time, LATE + 2n);
  assert.deepEqual(host.called('timeAdvanceRequest').flat(), [LATE + 2n, LATE + 4n].map(integer));
});
