// A rocket climbs, and a radar follows it. The first argument picks the role. As main.ts, this file can be TypeScript.

import { args, Federate, rti } from 'wasmrti';
import { HLAfloat64BE, HLAunicodeString } from 'wasmrti/encoding';

/** @import { Callback } from 'wasmrti' */

class Rocket extends Federate {
  rocket = '';

  start() {
    rti.publishObjectClassAttributes('Rocket', ['Altitude']);
    rti.publishInteractionClass('Burnout');
    this.rocket = rti.registerObjectInstance('Rocket');
  }

  /** @param {number} time */
  step(time) {
    rti.updateAttributeValues(this.rocket, { Altitude: HLAfloat64BE.encode(100 * (time + 1)) }, { time: time + 1 });
    if (time === 4) {
      const name = HLAunicodeString.encode(rti.describeExecution().federateName);
      rti.sendInteraction('Burnout', { Rocket: name }, { time: time + 1 });
    }
  }
}

class Radar extends Federate {
  start() {
    rti.subscribeObjectClassAttributes('Rocket', ['Altitude']);
    rti.subscribeInteractionClass('Burnout');
  }

  /** @param {Callback<'reflectAttributeValues'>} update */
  reflectAttributeValues(update) {
    console.log(`time ${this.time}: altitude ${HLAfloat64BE.decode(update.values.Altitude)} m`);
  }

  /** @param {Callback<'receiveInteraction'>} burnout */
  receiveInteraction(burnout) {
    console.log(`time ${this.time}: burnout of ${HLAunicodeString.decode(burnout.values.Rocket)}`);
  }
}

if (args()[0] === 'rocket') {
  new Rocket().runStepped(1);
} else {
  new Radar().runEventDriven();
}
