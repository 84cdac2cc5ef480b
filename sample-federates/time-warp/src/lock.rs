//! Time Warp by hand: flush the queue, handle all that has come, and undo whatever a later message proves wrong.

use wasmrti_sdk::{Callback, MessageRetractionHandle, Result, Rti};

use crate::departure;
use crate::fom::{Arrival, Departure};

struct Event {
    time: f64,
    arrival: Arrival,
    /// By which the river may take the arrival back.
    handle: Option<MessageRetractionHandle>,
}

/// What handling an event did: the state that it left, and the message that it sent.
struct Effect {
    free_at: f64,
    sent: MessageRetractionHandle,
}

#[derive(Default)]
struct Lock {
    /// The state before the first of `events`, which nothing can undo.
    free_at: f64,
    /// In time order.
    events: Vec<Event>,
    /// One for each event that has been handled.
    effects: Vec<Effect>,
    rollbacks: u32,
    retracted: usize,
}

impl Lock {
    /// Undoes the event at `index` and all after it.
    fn roll_back(&mut self, rti: &Rti, index: usize) -> Result {
        if index < self.effects.len() {
            self.rollbacks += 1;
            self.retracted += self.effects.len() - index;
            self.effects.drain(index..).try_for_each(|effect| rti.retract(effect.sent))?;
        }
        Ok(())
    }

    fn take_in(&mut self, rti: &Rti, callback: Callback) -> Result {
        match callback {
            Callback::ReceiveInteraction(message) => {
                let time = message.time().ok_or("an arrival has no time")?;
                let index = self.events.partition_point(|event| event.time <= time);
                self.roll_back(rti, index)?;
                self.events.insert(index, Event { time, arrival: message.parameters()?, handle: message.retraction() });
            }
            Callback::RequestRetraction(handle) => {
                let index = self.events.iter().position(|event| event.handle == Some(handle));
                let index = index.ok_or("an arrival was retracted after it had been committed")?;
                self.roll_back(rti, index)?;
                self.events.remove(index);
            }
            _ => {}
        }
        Ok(())
    }

    fn run_ahead(&mut self, rti: &mut Rti) -> Result {
        while let Some(Event { time, arrival, .. }) = self.events.get(self.effects.len()) {
            let before = self.effects.last().map_or(self.free_at, |effect| effect.free_at);
            let free_at = departure(before, *time, arrival.passage);
            let sent = rti.send(&Departure { boat: arrival.boat.clone() }, free_at)?;
            self.effects.push(Effect { free_at, sent: sent.ok_or("Departure must be in time-stamp order")? });
        }
        Ok(())
    }

    /// The granted time is the global virtual time: nothing before it can change.
    fn commit(&mut self, time: f64) {
        let safe = self.events.partition_point(|event| event.time < time);
        self.events.drain(..safe);
        self.free_at = self.effects.drain(..safe).next_back().map_or(self.free_at, |effect| effect.free_at);
    }
}

pub fn run(rti: &mut Rti) -> Result {
    rti.subscribe::<Arrival>()?;
    rti.publish::<Departure>()?;
    let end = rti.until().ok_or("the lock needs the federation's `until`")?;
    let mut lock = Lock::default();
    while rti.now() < end {
        rti.flush_queue_request(end)?;
        // Until the grant the bound is `end`, and nothing could be retracted. So the callbacks wait for it.
        let mut batches = Vec::new();
        while rti.is_advancing() && rti.is_running() {
            batches.push(rti.evoke());
        }
        if !rti.is_running() {
            break;
        }
        batches.iter().flatten().try_for_each(|callback| lock.take_in(rti, callback))?;
        lock.run_ahead(rti)?;
        lock.commit(rti.now());
    }
    println!("{} rollbacks, {} departures retracted", lock.rollbacks, lock.retracted);
    Ok(())
}
