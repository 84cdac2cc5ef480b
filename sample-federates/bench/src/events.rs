//! Workloads of interactions, each 16 bytes: a time, then a word.

use wasmrti_sdk::{Callback, InteractionClassHandle, ParameterHandle, Result, Rng, Rti, Sending};

use crate::{Order, check, step};

const STARTING_EVENTS: u32 = 16;

/// One interaction class for each federate, to which it alone subscribes.
pub struct Addresses {
    classes: Vec<InteractionClassHandle>,
    pub data: ParameterHandle,
}

impl Addresses {
    pub fn declare(rti: &Rti) -> Result<Self> {
        let (own, count) = (rti.index(), rti.count());
        check(count >= 2, "this workload needs a `count` of 2 or more")?;
        let declare = |index| {
            let class = rti.get_interaction_class_handle(&format!("HLAinteractionRoot.Event.To{index}"))?;
            if index == own {
                rti.subscribe_interaction_class(class, true)
            } else {
                rti.publish_interaction_class(class)
            }?;
            Ok(class)
        };
        let classes: Vec<_> = (0..count).map(declare).collect::<Result<_>>()?;
        Ok(Self { data: rti.get_parameter_handle(classes[0], "Data")?, classes })
    }

    #[inline]
    pub fn send(&self, rti: &mut Rti, target: u32, time: f64, word: u64) -> Result {
        rti.send_interaction(self.classes[target as usize], &[(self.data, &payload(time, word))], time).map(drop)
    }
}

#[inline]
fn payload(time: f64, word: u64) -> [u8; 16] {
    (u128::from(word) << 64 | u128::from(time.to_bits())).to_le_bytes()
}

#[inline]
pub fn word(payload: &[u8; 16]) -> u64 {
    (u128::from_le_bytes(*payload) >> 64) as u64
}

/// Each event goes on to a random other federate, at now + 1 + exp(mean 1). Its word is its own generator.
///
/// An event that would pass the end is kept, and the first federate checks that all are accounted for.
pub fn phold(rti: &mut Rti, until: f64) -> Result<String> {
    let addresses = Addresses::declare(rti)?;
    let (own, count, end) = (rti.index(), rti.count(), until - 1.0);
    let mut inbox: Vec<u64> = (0..STARTING_EVENTS).map(|event| (own * STARTING_EVENTS + event).into()).collect();
    let (mut order, mut kept) = (Order::default(), 0);
    loop {
        for mut rng in inbox.drain(..).map(Rng::seeded) {
            let target = (own + 1 + rng.below(count - 1)) % count;
            match rti.earliest() + rng.exponential(1.0) {
                time if time <= end => addresses.send(rti, target, time, rng.state())?,
                _ => kept += 1,
            }
        }
        if rti.now() >= end {
            break;
        }
        rti.next_message_request(end)?;
        let granted = rti.await_grant(|_, callback| {
            if let Callback::ReceiveInteraction(event) = callback {
                inbox.push(word(order.admit(&event, event.get(addresses.data))?));
            }
            Ok(())
        })?;
        check(granted == Some(if inbox.is_empty() { end } else { order.0 }), "a grant is not for the next event")?;
    }

    if own != 0 {
        return addresses.send(rti, 0, until, kept).map(|()| String::new());
    }
    step(rti, |callback| {
        if let Callback::ReceiveInteraction(tally) = callback {
            kept += word(order.admit(&tally, tally.get(addresses.data))?);
        }
        Ok(())
    })?;
    check(kept == u64::from(count * STARTING_EVENTS), "events were lost or doubled")?;
    Ok(format!("all {kept} events are accounted for"))
}

/// Two federates with no time management pass one message to and fro.
pub fn pingpong(rti: &mut Rti, trips: u64) -> Result<String> {
    let addresses = Addresses::declare(rti)?;
    check(rti.count() == 2, "this workload needs a `count` of 2")?;
    let serves = rti.index() == 0;
    let other = addresses.classes[usize::from(serves)];
    for trip in 0..trips {
        let ball = payload(0.0, trip);
        if serves {
            rti.send_interaction(other, &[(addresses.data, &ball)], Sending::UNSTAMPED)?;
        }
        let mut received = 0;
        while received == 0 {
            check(rti.is_running(), "the ball was lost")?;
            for callback in &rti.evoke() {
                if let Callback::ReceiveInteraction(event) = callback {
                    received += 1;
                    check(received == 1 && event.get(addresses.data) == Some(&ball), "a ball is out of order")?;
                }
            }
        }
        if !serves {
            rti.send_interaction(other, &[(addresses.data, &ball)], Sending::UNSTAMPED)?;
        }
    }
    Ok(format!("{trips} round trips"))
}
