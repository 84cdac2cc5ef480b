//! The harbour of ../README.md. The first argument is the role.

mod fom;

use fom::{Arrival, Berthing, Crane, Departure, Lot, Weather};
use serde::{Deserialize, Serialize};
use wasmrti_sdk::{Federate, Interaction, ObjectInstanceHandle, Reflection, Result, Sending, Transfer};

type Rti = wasmrti_sdk::Rti<i64>;

/// The generator that every language's version uses.
#[derive(Serialize, Deserialize)]
struct Lehmer(i64);

impl Lehmer {
    fn below(&mut self, count: i64) -> i64 {
        self.0 = self.0 * 48271 % 2_147_483_647;
        self.0 % count
    }
}

#[derive(Serialize, Deserialize)]
struct Sky {
    object: ObjectInstanceHandle,
    random: Lehmer,
    wind: i16,
}

impl Federate<i64> for Sky {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn step(&mut self, rti: &mut Rti) -> Result {
        self.wind = (self.wind + self.random.below(13) as i16 - 6).clamp(0, 40);
        let outlook = match self.wind {
            ..10 => "calm",
            10..25 => "böig",
            25.. => "storm 🌊",
        };
        rti.update(self.object, &Weather { wind: Some(self.wind), outlook: Some(outlook.into()) }, rti.now() + 1)
            .map(drop)
    }
}

#[derive(Serialize, Deserialize)]
struct Sea {
    random: Lehmer,
    weather: Weather,
    ships: u32,
}

impl Federate<i64> for Sea {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn step(&mut self, rti: &mut Rti) -> Result {
        if self.weather.wind >= Some(25) || self.random.below(3) != 0 {
            return Ok(());
        }
        self.ships += 1;
        let lots = 0..=self.random.below(4);
        let cargo = lots.map(|_| Lot { kind: self.random.below(5) as u8, tonnes: 10 + self.random.below(90) as i32 });
        rti.send(&Arrival { ship: format!("ship-{}", self.ships), cargo: cargo.collect() }, rti.now() + 1).map(drop)
    }

    fn reflect_attribute_values(&mut self, _: &mut Rti, reflection: Reflection<i64>) -> Result {
        reflection.apply_to(&mut self.weather)
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Pilot(Weather);

impl Federate<i64> for Pilot {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction<i64>) -> Result {
        let Arrival { ship, cargo } = interaction.parameters()?;
        let time = rti.now() + 1 + i64::from(self.0.wind.unwrap_or(0) / 4);
        rti.send(&Berthing { ship, tonnes: cargo.iter().map(|lot| lot.tonnes).sum() }, Sending::at(time).tag(b"pilot"))
            .map(drop)
    }

    fn reflect_attribute_values(&mut self, _: &mut Rti, reflection: Reflection<i64>) -> Result {
        reflection.apply_to(&mut self.0)
    }
}

#[derive(Serialize, Deserialize)]
struct Quay {
    object: ObjectInstanceHandle,
    random: Lehmer,
    free: i64,
    moved: i64,
}

impl Federate<i64> for Quay {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction<i64>) -> Result {
        let Berthing { ship, tonnes } = interaction.parameters()?;
        let waited = self.free > rti.now();
        self.free = self.free.max(rti.now()) + 1 + i64::from(tonnes / 16) + self.random.below(3);
        self.moved += i64::from(tonnes);
        rti.send(&Departure { ship, waited, fee: f64::from(tonnes) * 0.25 }, self.free)?;
        rti.update(self.object, &Crane { moved: Some(self.moved) }, self.free).map(drop)
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Office {
    arrivals: u32,
    departures: u32,
    waited: u32,
    fees: f64,
    crane: Crane,
    weather: Weather,
}

impl Federate<i64> for Office {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn receive_interaction(&mut self, _: &mut Rti, interaction: Interaction<i64>) -> Result {
        if interaction.decode::<Arrival>()?.is_some() {
            self.arrivals += 1;
        } else if let Some(Departure { waited, fee, .. }) = interaction.decode()? {
            self.departures += 1;
            self.waited += u32::from(waited);
            self.fees += fee;
        }
        Ok(())
    }

    fn reflect_attribute_values(&mut self, _: &mut Rti, reflection: Reflection<i64>) -> Result {
        reflection.apply_to(&mut self.crane)?;
        reflection.apply_to(&mut self.weather)
    }

    fn execution_ended(&mut self, _: &mut Rti) -> Result {
        let Self { arrivals, departures, waited, fees, .. } = self;
        let (moved, outlook) = (self.crane.moved.unwrap_or(0), self.weather.outlook.as_deref().unwrap_or(""));
        println!(
            "{arrivals} arrived, {departures} left, {waited} waited, {moved} tonnes, fees {fees:.2}, outlook {outlook}"
        );
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    match std::env::args().nth(1).as_deref() {
        Some("weather") => {
            rti.publish::<Weather>()?;
            let object = rti.register_named::<Weather>("sky")?;
            rti.run_stepped(&mut Sky { object, random: Lehmer(26), wind: 12 }, 10)
        }
        Some("sea") => {
            rti.publish::<Arrival>()?;
            rti.subscribe_attributes(&[Weather::WIND])?;
            rti.run_stepped(&mut Sea { random: Lehmer(22), weather: Weather::default(), ships: 0 }, 4)
        }
        Some("pilot") => {
            rti.publish::<Berthing>()?;
            rti.subscribe_attributes(&[Weather::WIND])?;
            rti.subscribe::<Arrival>()?;
            rti.run_events(&mut Pilot::default())
        }
        Some("crane") => {
            rti.publish::<Crane>()?;
            rti.publish::<Departure>()?;
            rti.subscribe::<Berthing>()?;
            let object = rti.register_named::<Crane>("crane-1")?;
            rti.run_events(&mut Quay { object, random: Lehmer(33), free: 0, moved: 0 })
        }
        Some("office") => {
            rti.subscribe::<Weather>()?;
            rti.subscribe::<Crane>()?;
            rti.subscribe::<Arrival>()?;
            rti.subscribe::<Berthing>()?;
            rti.subscribe::<Departure>()?;
            rti.run_events(&mut Office::default())
        }
        _ => Err("usage: weather | sea | pilot | crane | office".into()),
    }
}
