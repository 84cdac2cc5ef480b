// Two of the benchmarks' workloads, written as a user would. The federation's `until` is the length.

import { args, env, Federate, rti, type Callback } from 'wasmrti';

const STARTING_EVENTS = 16;
const [OWN, COUNT] = [Number(env().WASMRTI_INDEX), Number(env().WASMRTI_COUNT)];
const UNTIL = rti.describeExecution().until ?? 0;

function check(holds: boolean, fault: string): void {
  if (!holds) throw new Error(fault);
}

/** Steps of 1, and no messages. */
class Lockstep extends Federate {
  grants = -1;

  step(time: number): void {
    check(time === ++this.grants, 'a step was not granted as asked');
  }

  executionEnded(): void {
    check(this.grants === Math.floor(UNTIL), 'grants are missing');
    if (OWN === 0) console.log(`ok: ${this.grants} grants each`);
  }
}

/**
 * Each event goes on to a random other federate, at now + 1 + exp(mean 1). An event that would pass the end is kept,
 * and the first federate checks that all are accounted for.
 */
class Phold extends Federate {
  kept = 0;
  addresses = Array.from({ length: COUNT }, (_, index) => `Event.To${index}`);

  start(): void {
    this.addresses.forEach((address, index) => {
      if (index === OWN) rti.subscribeInteractionClass(address);
      else rti.publishInteractionClass(address);
    });
    for (let event = 0; event < STARTING_EVENTS; event++) this.passOn();
    this.schedule(UNTIL - 1);
  }

  /** The payload is its own stamp, then a count. */
  send(target: number, time: number, count: number): void {
    rti.sendInteraction(
      this.addresses[target],
      { Data: new Uint8Array(Float64Array.of(time, count).buffer) },
      { time },
    );
  }

  passOn(): void {
    const time = this.time + 1 - Math.log1p(-Math.random());
    if (time <= UNTIL - 1) this.send((OWN + 1 + Math.floor(Math.random() * (COUNT - 1))) % COUNT, time, 0);
    else this.kept++;
  }

  receiveInteraction(event: Callback<'receiveInteraction'>): void {
    const payload = new Float64Array(event.values.Data.buffer);
    check(payload[0] === event.time && event.time === this.time, 'a grant is not for the next event');
    if (event.time === UNTIL) this.kept += payload[1];
    else this.passOn();
  }

  handleEvent(): void {
    if (OWN !== 0) this.send(0, UNTIL, this.kept);
  }

  executionEnded(): void {
    if (OWN !== 0) return;
    check(this.kept === COUNT * STARTING_EVENTS, 'events were lost or doubled');
    console.log(`ok: all ${this.kept} events are accounted for`);
  }
}

check(UNTIL > 0, "the federation's `until` is the workload's length; set it");
check(['lockstep', 'phold'].includes(args()[0]), 'usage: lockstep | phold');
if (args()[0] === 'lockstep') new Lockstep().runStepped(1);
else new Phold().runEventDriven();
