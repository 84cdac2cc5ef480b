import { FederateAmbassador } from './ambassador.js';
import type { Callback } from './callbacks.js';
import { EventDriven, Loop, Stepped } from './loops.js';
import * as rti from './rti/index.js';
import { refusePrivateFields, type Class } from './serialize.js';
import * as session from './session.js';
import type { Time } from './types.js';

export interface RunOptions {
  /**
   * Lets the host roll the federate back and save it, through `saveState` and `restoreState`. If the state holds
   * instances of classes, list those in place of `true`.
   */
  transferState?: boolean | readonly Class[];
}

export interface AdvanceOptions extends RunOptions {
  /** Selects the "available" form of the request. */
  available?: boolean;
}

const loops = new WeakMap<object, Loop>();

function running(federate: Federate): Loop {
  const loop = loops.get(federate);
  if (!loop) throw new Error('the federate is not running yet; do this in `start`');
  return loop;
}

function drive(federate: Federate, loop: Loop): void {
  loop.classes?.forEach(refusePrivateFields);
  if (loop.classes && federate.saveState === Federate.prototype.saveState)
    refusePrivateFields(federate.constructor as Class);
  loops.set(federate, loop);
  try {
    loop.run();
  } finally {
    loops.delete(federate);
  }
}

function dataFields(federate: Federate): [string, unknown][] {
  return Object.entries(federate).filter(([, value]) => typeof value !== 'function');
}

/** Define `start` and the callbacks that matter, then call one of the three `run` methods. No method may be async. */
export class Federate extends FederateAmbassador {
  /** Runs once, in the first turn. Publish and subscribe here. */
  start?(): void;

  /** Runs at each step of `runStepped`, after every message up to and including `time`. */
  step?(time: Time): void;

  /** Runs for each event given to `schedule`, once its time is granted. */
  handleEvent?(event: unknown): void;

  /** The logical time that was granted last. */
  get time(): Time {
    return session.now();
  }

  /** Calls the callback methods until the execution ends. Requests for time are left to them. */
  run(options: RunOptions = {}): void {
    drive(this, new Loop(this, options));
  }

  /** Calls `step` now and after each advance by `step`. */
  runStepped(step: number | bigint, options: AdvanceOptions = {}): void {
    if (!(step > 0)) throw new RangeError(`the step must be above 0, not ${step}`);
    drive(this, new Stepped(this, options, step));
  }

  /**
   * Advances from one message or scheduled event to the next. A message in time-stamp order is handled once its time is
   * granted, so that its method can answer it.
   */
  runEventDriven(options: AdvanceOptions = {}): void {
    drive(this, new EventDriven(this, options));
  }

  /** Has `handleEvent` called at `time`, after the messages of that time. Equal times keep their order. */
  schedule(time: number | bigint, event?: unknown): void {
    running(this).schedule(time, event);
  }

  /** Makes the `run` method return once the current method has. */
  stop(): void {
    running(this).progress.stopped = true;
  }

  /** All that the federate needs to go on. By default, its fields but for functions. */
  saveState(): unknown {
    return Object.fromEntries(dataFields(this));
  }

  /** Takes back a copy of what `saveState` returned. */
  restoreState(state: unknown): void {
    for (const [name] of dataFields(this)) Reflect.deleteProperty(this, name);
    Object.assign(this, state);
  }

  /** Completes the save. With `transferState`, it first keeps the state under the save's label. */
  initiateFederateSave({ label }: Callback<'initiateFederateSave'>): void {
    const loop = running(this);
    rti.federateSaveBegun();
    if (loop.classes) loop.saves.set(label, loop.snapshot());
    rti.federateSaveComplete();
  }

  /** Takes back the state that was kept under the label. Without one, it fails the restore. */
  initiateFederateRestore({ label }: Callback<'initiateFederateRestore'>): void {
    const loop = running(this);
    const snapshot = loop.saves.get(label);
    if (snapshot) {
      loop.restore(snapshot);
      rti.federateRestoreComplete();
    } else {
      const cure = loop.classes ? '' : '; run the federate with { transferState: true }';
      console.error(`cannot restore "${label}": no state was kept under that label${cure}`);
      rti.federateRestoreNotComplete();
    }
  }
}
