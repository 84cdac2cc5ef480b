//! The machine interference problem: one technician walks round a ring of machines, and repairs those that have failed.
//!
//! Time is in whole minutes. An inspection takes no time, so question and answer need zero lookahead.

mod activities;
mod fom;
mod scanning;
mod sequential;
mod shop;

use activities::{Machine, Technician};
use scanning::{Request, scan};
use wasmrti_sdk::{Result, Rng, Rti};

fn main() -> Result {
    let mut rti = Rti::connect()?;
    let shift = rti.until().ok_or("the federation's `until` is the length of the shift; set it")? as u32;
    let last_minute = shift.checked_sub(1).ok_or("the shift is shorter than a minute")?;
    let mut args: Vec<String> = std::env::args().skip(1).collect();
    let request =
        if args.pop_if(|last| last == "tara").is_some() { Request::TimeAdvance } else { Request::NextMessage };
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["machine"] => {
            let machine = Machine::new(&rti)?;
            scan(&mut rti, machine, last_minute, request)
        }
        ["technician", machines] => {
            let technician = Technician::new(&rti, Rng::new()?.bits(), machines.parse()?, last_minute)?;
            scan(&mut rti, technician, last_minute, request)
        }
        ["sequential", machines] => {
            println!("{}", sequential::run(Rng::new()?.bits(), machines.parse()?, last_minute));
            Ok(())
        }
        _ => Err("usage: machine [tara] | technician MACHINES [tara] | sequential MACHINES".into()),
    }
}
