//! Each role exercises one promise of the Rust SDK, on the FOM of the phold sample. host/cli/tests/cli/rust_sdk.rs runs them.

mod allocations;

use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};
use wasmrti_sdk::{
    Callback, Federate, Interaction, InteractionClass, RestoreFailureReason, Result, Rti, SaveFailureReason, Sending,
    Transfer,
};

#[derive(InteractionClass)]
struct Event {
    hops: u32,
    load: Option<u64>,
}

/// More than one batch holds.
const CROWD: u32 = 2500;

/// Sends a crowd of events for one time, and counts the answers.
fn crowd(rti: &mut Rti) -> Result {
    (0..CROWD).try_for_each(|hops| rti.send(&Event { hops, load: None }, 1.0).map(drop))?;
    rti.time_advance_request(5.0)?;
    let mut answers = 0;
    rti.await_grant(|_, callback| {
        if let Callback::ReceiveInteraction(answer) = callback {
            assert_eq!((answer.parameters::<Event>()?.hops, answer.time()), (answers, Some(2.0)));
            answers += 1;
        }
        Ok(())
    })?;
    println!("{answers} answers in order");
    Ok(())
}

struct Echo;

impl Federate for Echo {
    fn receive_interaction(&mut self, rti: &mut Rti, interaction: Interaction) -> Result {
        rti.send(&interaction.parameters::<Event>()?, rti.earliest()).map(drop)
    }
}

/// Both copies send, ask for one name and synchronize before they look at anything.
fn waiter(rti: &mut Rti) -> Result {
    rti.send(&Event { hops: rti.index(), load: Some(7) }, Sending::UNSTAMPED.tag(b"early"))?;
    println!("the name: {:?}", rti.reserve("only").map_err(|error| error.kind()));
    for _ in 0..2 {
        assert_eq!(rti.synchronize("ready")?, []);
    }
    while rti.is_running() {
        for callback in &rti.evoke_at_most(1, None) {
            match callback {
                Callback::ReceiveInteraction(event) => {
                    let Event { hops, load } = event.parameters()?;
                    println!("kept {hops} {load:?} {}", String::from_utf8_lossy(event.tag()));
                }
                Callback::ExecutionEnded | Callback::TurnInteractionsOn(_) | Callback::TurnInteractionsOff(_) => {}
                other => return Err(format!("{other:?} was left over").into()),
            }
        }
    }
    Ok(())
}

/// At each step `earliest` must be accepted, and anything less refused.
fn bounds(rti: &mut Rti) -> Result {
    let probe = |rti: &mut Rti| {
        let (event, earliest) = (Event { hops: 0, load: None }, rti.earliest());
        assert!(rti.send(&event, earliest.next_down()).is_err(), "{earliest} is not the earliest");
        rti.send(&event, earliest).map(|_| print!("{earliest} "))
    };
    for (lookahead, time) in [(3.0, 1.0), (0.0, 2.0), (0.0, 5.0)] {
        rti.modify_lookahead(lookahead)?;
        probe(rti)?;
        rti.time_advance_request(time)?;
        rti.await_grant(|_, _| Ok(()))?;
    }
    probe(rti).map(|()| println!())
}

/// Adds up the times of its steps. The first copy asks for a save at time 2 and, once, for a restore at time 4.
#[derive(Serialize, Deserialize)]
struct Counter<const KEEPS: bool>(f64);

impl<const KEEPS: bool> Federate for Counter<KEEPS> {
    const STATE: Transfer<Self> = if KEEPS { Transfer::SERDE } else { Transfer::NONE };

    fn step(&mut self, rti: &mut Rti) -> Result {
        static RESTORED: AtomicBool = AtomicBool::new(false);
        self.0 += rti.now();
        println!("{} at {}", self.0, rti.now());
        if rti.index() == 0 && rti.now() == 1.0 {
            rti.request_federation_save("early", Some(2.5))?;
        } else if rti.index() == 0 && rti.now() == 4.0 && KEEPS && !RESTORED.swap(true, Ordering::Relaxed) {
            rti.request_federation_restore("early")?;
        }
        Ok(())
    }

    fn federation_restored(&mut self, rti: &mut Rti) -> Result {
        println!("restored to {} at {}", self.0, rti.now());
        Ok(())
    }

    fn federation_not_saved(&mut self, _: &mut Rti, reason: SaveFailureReason) -> Result {
        println!("not saved: {reason:?}");
        Ok(())
    }

    fn federation_not_restored(&mut self, _: &mut Rti, reason: RestoreFailureReason) -> Result {
        Err(format!("not restored: {reason:?}").into())
    }
}

fn main() -> Result {
    let rti = &mut Rti::connect()?;
    rti.publish::<Event>()?;
    rti.subscribe::<Event>()?;
    match std::env::args().nth(1).unwrap_or_default().as_str() {
        "crowd" => crowd(rti),
        "echo" => rti.run_events(&mut Echo),
        "waiter" => waiter(rti),
        "bounds" => bounds(rti),
        "counter" => rti.run_stepped(&mut Counter::<true>(0.0), 1.0),
        "stateless" => rti.run_stepped(&mut Counter::<false>(0.0), 1.0),
        "allocations" => allocations::count(rti),
        other => Err(format!("there is no role {other:?}").into()),
    }
}
