//! Workloads that are mostly time steps.

use wasmrti_sdk::{Callback, Result, Rng, Rti};

use crate::events::{Addresses, word};
use crate::{Order, check, step};

/// Steps of 1, and no messages.
pub fn lockstep(rti: &mut Rti, end: f64) -> Result<String> {
    let mut grants = 0_u64;
    while rti.now() + 1.0 <= end {
        step(rti, |callback| check(matches!(callback, Callback::TimeAdvanceGrant(_)), "a callback is not a grant"))?;
        grants += 1;
    }
    Ok(format!("{grants} grants each"))
}

/// Each step mixes the neighbour's last result `work` times, and passes it on.
pub fn heavy(rti: &mut Rti, end: f64, work: u32) -> Result<String> {
    let addresses = Addresses::declare(rti)?;
    let next = (rti.index() + 1) % rti.count();
    let (mut result, mut order, mut received) = (u64::from(next), Order::default(), 0_u64);
    while rti.now() + 1.0 <= end {
        result = (0..work).fold(result, |state, _| Rng::seeded(state).bits());
        addresses.send(rti, next, rti.earliest(), result)?;
        step(rti, |callback| {
            if let Callback::ReceiveInteraction(event) = callback {
                result = word(order.admit(&event, event.get(addresses.data))?);
                received += 1;
            }
            Ok(())
        })?;
        check(received as f64 == rti.now(), "a step was granted without its message")?;
    }
    Ok(format!("{received} steps each"))
}
