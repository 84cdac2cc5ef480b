//! The benchmarks' federates. The first argument is the workload, and the federation's `until` is its length.
//!
//! Each checks its own counts and order, and the first federate prints one line.

mod events;
mod objects;
mod steps;

use wasmrti_sdk::{Callback, Error, Message, OrderType, Result, Rti};

fn main() -> Result {
    let mut rti = Rti::connect()?;
    let length = rti.until().ok_or("the federation's `until` is the workload's length; set it")?;
    let args: Vec<String> = std::env::args().skip(1).collect();
    let summary = match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["lockstep"] => steps::lockstep(&mut rti, length),
        ["heavy", work] => steps::heavy(&mut rti, length, work.parse()?),
        ["fanout"] => objects::fanout(&mut rti, length),
        ["objects"] => objects::life_cycle(&mut rti, length as usize),
        ["phold"] => events::phold(&mut rti, length),
        ["pingpong"] => events::pingpong(&mut rti, length as u64),
        _ => Err("usage: lockstep | heavy WORK | fanout | objects | phold | pingpong".into()),
    }?;
    if rti.index() == 0 {
        println!("ok: {summary}");
    }
    Ok(())
}

#[inline]
fn check(holds: bool, fault: &'static str) -> Result {
    if holds { Ok(()) } else { Err(Error::other(fault)) }
}

/// Advances by 1, and checks the grant.
#[inline]
fn step(rti: &mut Rti, mut handle: impl FnMut(Callback<'_>) -> Result) -> Result {
    let time = rti.now() + 1.0;
    rti.time_advance_request(time)?;
    check(rti.await_grant(|_, callback| handle(callback))? == Some(time), "a step was not granted as asked")
}

/// The time of the last message. Each payload starts with its own stamp.
#[derive(Default)]
struct Order(f64);

impl Order {
    #[inline]
    fn admit<'a, const N: usize>(&mut self, message: &Message<'a>, payload: Option<&'a [u8]>) -> Result<&'a [u8; N]> {
        let time = message.time().ok_or("a message has no stamp")?;
        check(message.received_order() == OrderType::Timestamp && time >= self.0, "a message is out of order")?;
        self.0 = time;
        let payload: &[u8; N] =
            payload.and_then(|bytes| bytes.try_into().ok()).ok_or("a payload has the wrong size")?;
        check(payload[..8] == time.to_le_bytes(), "a payload does not match its stamp")?;
        Ok(payload)
    }
}
