//! Two aircraft take off at once. One pilot has orders to attack the first to take off, and the other the second.

mod fom;

use fom::{Attack, TakeOff};
use wasmrti_sdk::{Callback, InteractionClass, Result, Rti, Sending};

/// The next two interactions of a class, in the order of their delivery.
fn next_two<C: InteractionClass>(rti: &mut Rti) -> Result<[C; 2]> {
    rti.subscribe::<C>()?;
    let mut heard = Vec::new();
    while heard.len() < 2 && rti.is_running() {
        if rti.is_constrained() && !rti.is_advancing() {
            rti.next_message_request(f64::MAX)?;
        }
        for callback in &rti.evoke() {
            if let Callback::ReceiveInteraction(interaction) = callback {
                heard.extend(interaction.decode::<C>()?);
            }
        }
    }
    heard.try_into().map_err(|heard: Vec<C>| format!("{} messages came in place of 2", heard.len()).into())
}

fn aircraft(rti: &mut Rti) -> Result {
    rti.publish::<TakeOff>()?;
    let how = if rti.lookahead().is_some() { Sending::at(rti.earliest()) } else { Sending::UNSTAMPED };
    rti.send(&TakeOff { aircraft: rti.name().to_owned() }, how).map(drop)
}

fn pilot(rti: &mut Rti) -> Result {
    rti.publish::<Attack>()?;
    let [first, second] = next_two::<TakeOff>(rti)?;
    println!("saw {} take off, then {}", first.aircraft, second.aircraft);
    let target = if rti.index() == 0 { first } else { second };
    rti.send(&Attack { aircraft: target.aircraft }, Sending::UNSTAMPED).map(drop)
}

fn referee(rti: &mut Rti) -> Result {
    match next_two::<Attack>(rti)? {
        [one, other] if one == other => println!("both pilots attack {}", one.aircraft),
        _ => println!("the pilots attack different aircraft"),
    }
    Ok(())
}

fn main() -> Result {
    let rti = &mut Rti::connect()?;
    match std::env::args().nth(1).as_deref() {
        Some("aircraft") => aircraft(rti),
        Some("pilot") => pilot(rti),
        Some("referee") => referee(rti),
        _ => Err("usage: aircraft | pilot | referee".into()),
    }
}
