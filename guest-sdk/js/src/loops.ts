// The loops that drive a `Federate`.

import type { Callback, CallbackKind } from './callbacks.js';
import { isFinal } from './convert.js';
import type { AdvanceOptions, Federate } from './federate.js';
import { generator } from './random.js';
import * as rti from './rti/index.js';
import { deserialize, serialize, type Class } from './serialize.js';
import * as session from './session.js';

type AnyTime = number | bigint;

/** The part of a loop that goes back in a rollback or a restore. */
interface Progress {
  phase: 'act' | 'request' | 'wait';
  origin: AnyTime;
  steps: number;
  requested: AnyTime;
  held: Callback[];
  /** The earliest is last. */
  events: [time: AnyTime, event: unknown][];
  stopped: boolean;
}

type Snapshot = [Progress, Uint32Array | undefined, unknown];

/** Whether each of these begins or ends a save or a restore, during which the host refuses most calls. */
const FREEZES: Partial<Record<CallbackKind, boolean>> = {
  initiateFederateSave: true,
  federationRestoreBegun: true,
  federationSaved: false,
  federationNotSaved: false,
  federationRestored: false,
  federationNotRestored: false,
};

/** Hands out callbacks, and answers those of state transfer. */
export class Loop {
  progress: Progress = { phase: 'act', origin: 0, steps: 0, requested: NaN, held: [], events: [], stopped: false };
  readonly saves = new Map<string, Uint8Array>();
  /** Undefined without state transfer. */
  readonly classes: readonly Class[] | undefined;
  protected frozen = false;

  constructor(
    private readonly federate: Federate,
    protected readonly options: AdvanceOptions,
  ) {
    this.classes = options.transferState === true ? [] : options.transferState || undefined;
  }

  run(): void {
    if (this.classes) rti.enableStateTransfer();
    this.call('start');
    for (;;) {
      this.proceed?.();
      if (this.progress.stopped || !session.state.member) return;
      for (const callback of rti.evoke()) {
        this.receive(callback);
        if (this.progress.stopped) return;
      }
    }
  }

  /** Does what is due before the next wait. */
  protected proceed?(): void;

  schedule(time: AnyTime, event: unknown): void {
    if (!this.proceed) throw new Error('events need `runStepped` or `runEventDriven`');
    if (!(time >= session.now())) throw new RangeError(`time ${time} has passed: the logical time is ${session.now()}`);
    const { events } = this.progress;
    let [low, high] = [0, events.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (events[middle][0] > time) low = middle + 1;
      else high = middle;
    }
    events.splice(low, 0, [time, event]);
  }

  protected receive(callback: Callback): void {
    if (callback.kind === 'giveState') {
      rti.giveState(this.snapshot());
    } else if (callback.kind === 'takeState') {
      this.restore(callback.state);
    } else {
      this.frozen = FREEZES[callback.kind] ?? this.frozen;
      this.call(callback.kind, callback);
      if (callback.kind === 'executionEnded') this.progress.stopped = true;
    }
  }

  protected call(method: string, argument?: unknown): void {
    const methods = this.federate as unknown as Partial<Record<string, (argument: unknown) => unknown>>;
    if (methods[method]?.(argument) instanceof Promise) {
      throw new TypeError(`${method} cannot be async: the federate would go on without it`);
    }
  }

  snapshot(): Uint8Array {
    const snapshot: Snapshot = [this.progress, generator.state, this.federate.saveState()];
    return serialize(snapshot, this.classes, this.federate);
  }

  restore(snapshot: Uint8Array): void {
    let state;
    [this.progress, generator.state, state] = deserialize(snapshot, this.classes, this.federate) as Snapshot;
    this.federate.restoreState(state);
  }
}

/** Acts at each grant, and then asks for the next. */
abstract class Advancing extends Loop {
  protected abstract request(): void;

  protected act(): void {
    const { progress } = this;
    while (
      progress.events.length &&
      progress.events[progress.events.length - 1][0] <= session.now() &&
      !progress.stopped
    ) {
      this.call('handleEvent', progress.events.pop()?.[1]);
    }
  }

  protected override proceed(): void {
    const { progress } = this;
    if (progress.phase === 'act' && this.free()) {
      progress.phase = 'request';
      this.act();
    }
    if (progress.phase === 'request' && this.free()) {
      progress.phase = 'wait';
      if (!isFinal(session.now())) this.request();
    }
  }

  private free(): boolean {
    return session.state.member && !(this.frozen || session.state.enabling || this.progress.stopped);
  }

  protected override receive(callback: Callback): void {
    if (callback.kind === 'timeAdvanceGrant') this.progress.phase = 'act';
    super.receive(callback);
  }
}

export class Stepped extends Advancing {
  constructor(
    federate: Federate,
    options: AdvanceOptions,
    private readonly step: AnyTime,
  ) {
    super(federate, options);
  }

  protected override act(): void {
    super.act();
    if (!this.progress.stopped) this.call('step', session.now());
  }

  protected request(): void {
    const { progress, step } = this;
    // Multiplying keeps rounding errors from adding up. Enabling regulation can move the time off the steps.
    if (session.now() !== progress.requested) [progress.origin, progress.steps] = [session.now(), 0];
    const [origin, steps] = [progress.origin, ++progress.steps];
    progress.requested =
      typeof origin === 'bigint' ? origin + BigInt(steps) * BigInt(step) : origin + steps * Number(step);
    (this.options.available ? rti.timeAdvanceRequestAvailable : rti.timeAdvanceRequest)(progress.requested);
  }
}

export class EventDriven extends Advancing {
  protected request(): void {
    const { progress } = this;
    const next = progress.events.at(-1)?.[0] ?? Infinity;
    progress.requested = next < session.now() ? session.now() : next;
    (this.options.available ? rti.nextMessageRequestAvailable : rti.nextMessageRequest)(progress.requested);
  }

  override schedule(time: AnyTime, event: unknown): void {
    const { phase, requested } = this.progress;
    if (phase === 'wait' && time < requested) {
      throw new RangeError(
        `an event at ${time} comes too late: the federate is waiting for time ${requested}. ` +
          'Schedule it in `start`, in `handleEvent` or for a message in time-stamp order',
      );
    }
    super.schedule(time, event);
  }

  protected override receive(callback: Callback): void {
    const { progress } = this;
    // While the request is pending, the host would refuse an answer stamped below the requested time.
    if ('receivedOrder' in callback && callback.receivedOrder === 'timestamp') {
      progress.held.push(callback);
      return;
    }
    if (callback.kind === 'timeAdvanceGrant' || callback.kind === 'executionEnded') {
      progress.phase = 'act';
      for (const message of progress.held.splice(0)) {
        this.call(message.kind, message);
        if (progress.stopped) return;
      }
    }
    super.receive(callback);
  }
}
