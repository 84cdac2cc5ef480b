//! A gun fires, its target reports that it is destroyed, and an observer hears of both.

mod fom;

use fom::{Kill, Shot};
use wasmrti_sdk::{Federate, Interaction, Result, Rti, Sending};

struct Target;

impl Federate for Target {
    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction) -> Result {
        if let Some(Shot { target }) = interaction.decode()?
            && target == rti.name()
        {
            rti.send(&Kill { target }, Sending::UNSTAMPED)?;
            rti.stop();
        }
        Ok(())
    }
}

struct Observer(Vec<&'static str>);

impl Federate for Observer {
    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction) -> Result {
        self.0.push(if interaction.decode::<Shot>()?.is_some() { "shot" } else { "kill" });
        if let [first, second] = self.0[..] {
            println!("saw the {first} before the {second}");
            rti.stop();
        }
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    match std::env::args().nth(1).as_deref() {
        Some("gun") => {
            rti.publish::<Shot>()?;
            rti.send(&Shot { target: "target".to_owned() }, Sending::UNSTAMPED).map(drop)
        }
        Some("target") => {
            rti.subscribe::<Shot>()?;
            rti.publish::<Kill>()?;
            rti.run(&mut Target)
        }
        Some("observer") => {
            rti.subscribe::<Shot>()?;
            rti.subscribe::<Kill>()?;
            rti.run(&mut Observer(Vec::new()))
        }
        _ => Err("usage: gun | target | observer".into()),
    }
}
