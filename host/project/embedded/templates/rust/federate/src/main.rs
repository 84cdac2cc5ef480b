// After a change to the FOM: wasmrti bindgen --lang rust --require-parameters Launch.xml -o federate/src/fom.rs
mod fom;

use fom::{Burnout, Rocket};
use wasmrti_sdk::{Federate, Interaction, ObjectInstanceHandle, Reflection, Result, Rti};

struct Flight(ObjectInstanceHandle);

impl Federate for Flight {
    fn step(&mut self, rti: &mut Rti) -> Result {
        let time = rti.earliest();
        rti.update(self.0, &Rocket { altitude: Some(100.0 * time) }, time)?;
        if time == 5.0 {
            rti.send(&Burnout { rocket: rti.name().to_owned() }, time)?;
        }
        Ok(())
    }
}

struct Radar;

impl Federate for Radar {
    fn reflect_attribute_values(&mut self, rti: &mut Rti, reflection: Reflection) -> Result {
        if let Some(Rocket { altitude: Some(altitude) }) = reflection.decode()? {
            println!("time {}: altitude {altitude} m", rti.now());
        }
        Ok(())
    }

    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction) -> Result {
        if let Some(Burnout { rocket }) = interaction.decode()? {
            println!("time {}: burnout of {rocket}", rti.now());
        }
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    match std::env::args().nth(1).as_deref() {
        Some("rocket") => {
            rti.publish::<Rocket>()?;
            rti.publish::<Burnout>()?;
            let mut flight = Flight(rti.register::<Rocket>()?);
            rti.run_stepped(&mut flight, 1.0)
        }
        Some("radar") => {
            rti.subscribe::<Rocket>()?;
            rti.subscribe::<Burnout>()?;
            rti.run_events(&mut Radar)
        }
        _ => Err("the first argument is the role: rocket or radar".into()),
    }
}
