//! Distributed activity scanning: each minute is scanned again until nobody has anything more to say about it.

use wasmrti_sdk::{Callback, ErrorKind, Interaction, Result, Rti};

/// Anything between 0 and the step. A grant for `minute + EPSILON` means that the minute is over.
const EPSILON: f64 = 0.5;

#[derive(Clone, Copy)]
pub enum Request {
    NextMessage,
    /// It does not work: everyone is granted the end of the minute at once, too late to answer.
    TimeAdvance,
}

pub trait Activities {
    /// Takes in a message of this minute.
    fn hear(&mut self, interaction: &Interaction) -> Result;

    /// Does all whose condition holds. Every message is stamped with `minute`.
    fn act(&mut self, rti: &mut Rti, minute: u32) -> Result;

    /// The last minute is over.
    fn finish(&self) {}
}

pub fn scan(rti: &mut Rti, mut activities: impl Activities, last_minute: u32, request: Request) -> Result {
    let mut scans = 0;
    for minute in 0..=last_minute {
        let over = f64::from(minute) + EPSILON;
        activities.act(rti, minute)?;
        while rti.now() < over {
            match request {
                Request::NextMessage => rti.next_message_request_available(over)?,
                Request::TimeAdvance => rti.time_advance_request_available(over)?,
            }
            let granted = rti.await_grant(|_, callback| match callback {
                Callback::ReceiveInteraction(interaction) => activities.hear(&interaction),
                _ => Ok(()),
            })?;
            granted.ok_or("the execution ended before the shift")?;
            scans += 1;
            match activities.act(rti, minute) {
                Err(error)
                    if error.kind() == ErrorKind::InvalidLogicalTime && matches!(request, Request::TimeAdvance) =>
                {
                    println!("too late to answer in minute {minute}: {error}");
                }
                acted => acted?,
            }
        }
    }
    activities.finish();
    if rti.index() == 0 {
        println!("{scans} scans in {} minutes", last_minute + 1);
    }
    Ok(())
}
