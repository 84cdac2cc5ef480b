// The first argument is the role.

import { args, env, exit, Federate, rti, RtiError, type Callback } from 'wasmrti';
import { Bid, Fruit, Stall } from './fom.ts';

const AT_IMPORT = env().SIDE;
const sleep = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const below = (bound: number) => Math.floor(Math.random() * bound);

async function program(): Promise<void> {
  console.log(`args ${args().slice(1).join('|')}, side ${AT_IMPORT}, name ${process.env.WASMRTI_NAME}`);
  console.log(`random ${Math.random()} ${crypto.randomUUID()}`);
  const before = Date.now();
  await sleep(3_600_000);
  console.log(`slept ${Math.round((Date.now() - before) / 1000)} s from ${before}`);
  await Promise.reject(new Error('handled')).catch(() => console.log('library', structuredClone('1/2')));
}

class Crasher extends Federate {
  step(time: number): void {
    if (time === 2) throw new Error('the probe has crashed');
  }
}

function refused(): void {
  const calls = [
    () => rti.publishInteractionClass('Nothing'),
    () => rti.timeAdvanceRequest(-1),
    () => rti.publishInteractionClass(5 as never),
  ];
  for (const call of calls) {
    try {
      call();
    } catch (error) {
      if (error instanceof RtiError || error instanceof TypeError) console.log('caught', error.name);
    }
  }
  Bid.send({ price: 1 });
}

function seller(): void {
  Stall.publish();
  const [near, far] = [rti.createRegion({ Street: [0, 10] }), rti.createRegion({ Street: [50, 60] })];
  rti.registerObjectInstanceWithRegions('Stall', { Stock: [far] }, 'far');
  const stall = rti.registerObjectInstanceWithRegions('Stall', { Stock: [near] }, 'near');
  Stall.update(stall, { stock: [{ fruit: Fruit.Pear, kilos: 1.5, grower: 'Zoë 🍐' }] }, { tag: 'fresh' });
  for (;;) {
    for (const callback of rti.evoke()) {
      switch (callback.kind) {
        case 'requestAttributeOwnershipRelease':
          console.log('released', ...rti.attributeOwnershipDivestitureIfWanted(callback.instance, callback.attributes));
          break;
        case 'announceSynchronizationPoint':
          rti.synchronizationPointAchieved(callback.label);
          break;
        case 'federationSynchronized':
        case 'executionEnded':
          return;
      }
    }
  }
}

class Buyer extends Federate {
  start(): void {
    Stall.publish();
    rti.subscribeObjectClassAttributesWithRegions('Stall', { Stock: [rti.createRegion({ Street: [5, 20] })] });
  }

  discoverObjectInstance(found: Callback<'discoverObjectInstance'>): void {
    console.log(`discovered ${found.instance}, a ${found.objectClass} of ${found.producingFederate}`);
  }

  reflectAttributeValues(update: Callback<'reflectAttributeValues'>): void {
    for (const crate of Stall.decode(update)?.stock ?? []) {
      console.log(`${new TextDecoder().decode(update.tag)}: ${crate.kilos} kg of ${crate.fruit} from ${crate.grower}`);
    }
    rti.attributeOwnershipAcquisition(update.instance, 'Stock');
  }

  attributeOwnershipAcquisitionNotification(gained: Callback<'attributeOwnershipAcquisitionNotification'>): void {
    console.log('acquired', ...gained.attributes, 'of', gained.instance);
    rti.registerFederationSynchronizationPoint('closing');
  }

  announceSynchronizationPoint({ label }: Callback<'announceSynchronizationPoint'>): void {
    rti.synchronizationPointAchieved(label);
  }

  removeObjectInstance({ instance }: Callback<'removeObjectInstance'>): void {
    console.log('removed', instance);
  }
}

/** Bids at random times, by what it has heard so far. */
class Bidder extends Federate {
  total = 0;

  start(): void {
    Bid.publish();
    Bid.subscribe();
    this.schedule(0);
  }

  handleEvent(): void {
    Bid.send({ price: (this.total + below(100)) % 1000 }, { time: this.time + 1 });
    this.schedule(this.time + 1 + below(8));
  }

  receiveInteraction(message: Callback<'receiveInteraction'>): void {
    this.total += Bid.decode(message)?.price ?? 0;
  }

  executionEnded(): void {
    console.log(`total ${this.total}`);
  }
}

let restored = false;

/** Saves at time 2, and goes back there once from time 4. */
class Saver extends Federate {
  steps = 0;

  step(time: number): void {
    console.log(`step ${++this.steps} at ${time}`);
    if (time === 0) {
      rti.requestFederationSave('early', { time: 2 });
    } else if (time === 4 && !restored) {
      restored = true;
      rti.requestFederationRestore('early');
    }
  }
}

/** Passes 200 MB to the host, which must not stay in the federate's memory. */
function chatter(): void {
  Bid.publish();
  const values = { Price: new Uint8Array(1_000_000) };
  for (let round = 0; round < 200; round++) {
    rti.sendInteraction('Bid', values);
    rti.evoke({ timeout: 0 });
  }
}

async function forgotten(): Promise<void> {
  await sleep(1);
  throw new Error('nobody awaits this');
}

const roles: Record<string, () => unknown> = {
  program,
  crash: () => new Crasher().runStepped(1),
  refused,
  exit: () => exit(Number(args()[1])),
  seller,
  buyer: () => new Buyer().run(),
  bidder: () => new Bidder().runEventDriven({ transferState: true }),
  saver: () => new Saver().runStepped(1, { transferState: true }),
  chatter,
  rejection: () => void forgotten(),
  timer: () => setTimeout(() => new Crasher().step(2), 5),
};
await roles[args()[0]]();
