// The harbour of ../README.md. The first argument is the role.

import { args, Federate, rti, type Callback } from 'wasmrti';
import * as hla from 'wasmrti/encoding';

const Lots = hla.variableArray(hla.fixedRecord({ kind: hla.HLAoctet, tonnes: hla.HLAinteger32BE }));

class Lehmer {
  constructor(private state: number) {}

  below(bound: number): number {
    this.state = (this.state * 48271) % 2147483647;
    return this.state % bound;
  }
}

class Weather extends Federate {
  random = new Lehmer(26);
  wind = 12;

  start(): void {
    rti.publishObjectClassAttributes('Weather', ['Wind', 'Outlook']);
    rti.registerObjectInstance('Weather', 'sky');
  }

  step(time: number): void {
    this.wind = Math.min(40, Math.max(0, this.wind + this.random.below(13) - 6));
    const outlook = this.wind < 10 ? 'calm' : this.wind < 25 ? 'böig' : 'storm 🌊';
    const values = { Wind: hla.HLAinteger16BE.encode(this.wind), Outlook: hla.HLAunicodeString.encode(outlook) };
    rti.updateAttributeValues('sky', values, { time: time + 1 });
  }
}

class WindWatcher extends Federate {
  wind = 0;

  start(): void {
    rti.subscribeObjectClassAttributes('Weather', ['Wind']);
  }

  reflectAttributeValues({ values }: Callback<'reflectAttributeValues'>): void {
    this.wind = hla.HLAinteger16BE.decode(values.Wind);
  }
}

class Sea extends WindWatcher {
  random = new Lehmer(22);
  ships = 0;

  start(): void {
    super.start();
    rti.publishInteractionClass('Arrival');
  }

  step(time: number): void {
    const { random } = this;
    if (this.wind >= 25 || random.below(3) !== 0) return;
    this.ships++;
    const lot = () => ({ kind: random.below(5), tonnes: 10 + random.below(90) });
    const cargo = Array.from({ length: 1 + random.below(4) }, lot);
    const values = { Ship: hla.HLAASCIIstring.encode(`ship-${this.ships}`), Cargo: Lots.encode(cargo) };
    rti.sendInteraction('Arrival', values, { time: time + 1 });
  }
}

class Pilot extends WindWatcher {
  start(): void {
    super.start();
    rti.publishInteractionClass('Berthing');
    rti.subscribeInteractionClass('Arrival');
  }

  receiveInteraction({ values }: Callback<'receiveInteraction'>): void {
    const tonnes = Lots.decode(values.Cargo).reduce((sum, lot) => sum + lot.tonnes, 0);
    const berthing = { Ship: values.Ship, Tonnes: hla.HLAinteger32LE.encode(tonnes) };
    rti.sendInteraction('Berthing', berthing, { time: this.time + 1 + Math.floor(this.wind / 4), tag: 'pilot' });
  }
}

class Crane extends Federate {
  random = new Lehmer(33);
  free = 0;
  moved = 0n;

  start(): void {
    rti.publishObjectClassAttributes('Crane', ['Moved']);
    rti.publishInteractionClass('Departure');
    rti.subscribeInteractionClass('Berthing');
    rti.registerObjectInstance('Crane', 'crane-1');
  }

  receiveInteraction({ values }: Callback<'receiveInteraction'>): void {
    const tonnes = hla.HLAinteger32LE.decode(values.Tonnes);
    const waited = this.free > this.time;
    this.free = Math.max(this.free, this.time) + 1 + Math.floor(tonnes / 16) + this.random.below(3);
    this.moved += BigInt(tonnes);
    const departure = {
      Ship: values.Ship,
      Waited: hla.HLAboolean.encode(waited),
      Fee: hla.HLAfloat64BE.encode(tonnes * 0.25),
    };
    rti.sendInteraction('Departure', departure, { time: this.free });
    rti.updateAttributeValues('crane-1', { Moved: hla.HLAinteger64BE.encode(this.moved) }, { time: this.free });
  }
}

class Office extends Federate {
  arrived = 0;
  left = 0;
  waited = 0;
  fees = 0;
  moved = 0n;
  outlook = '';

  start(): void {
    rti.subscribeObjectClassAttributes('Weather', ['Wind', 'Outlook']);
    rti.subscribeObjectClassAttributes('Crane', ['Moved']);
    for (const interaction of ['Arrival', 'Berthing', 'Departure']) rti.subscribeInteractionClass(interaction);
  }

  reflectAttributeValues({ objectClass, values }: Callback<'reflectAttributeValues'>): void {
    if (objectClass === 'Weather') this.outlook = hla.HLAunicodeString.decode(values.Outlook);
    else this.moved = hla.HLAinteger64BE.decode(values.Moved);
  }

  receiveInteraction({ interactionClass, values }: Callback<'receiveInteraction'>): void {
    if (interactionClass === 'Arrival') {
      this.arrived++;
    } else if (interactionClass === 'Departure') {
      this.left++;
      if (hla.HLAboolean.decode(values.Waited)) this.waited++;
      this.fees += hla.HLAfloat64BE.decode(values.Fee);
    }
  }

  executionEnded(): void {
    console.log(
      `${this.arrived} arrived, ${this.left} left, ${this.waited} waited, ${this.moved} tonnes, ` +
        `fees ${this.fees.toFixed(2)}, outlook ${this.outlook}`,
    );
  }
}

const options = { transferState: [Lehmer] };
switch (args()[0]) {
  case 'weather':
    new Weather().runStepped(10, options);
    break;
  case 'sea':
    new Sea().runStepped(4, options);
    break;
  case 'pilot':
    new Pilot().runEventDriven(options);
    break;
  case 'crane':
    new Crane().runEventDriven(options);
    break;
  case 'office':
    new Office().runEventDriven(options);
    break;
  default:
    throw new Error('the argument must be weather, sea, pilot, crane or office');
}
