//! Calls every function of the WIT, and checks each answer and each callback.
//!
//! Two copies, `a` and `b`, run this program in step. In each step one or both act, and then both take callbacks until
//! the next whole second of the simulated clock. Each prints the name of every callback that it has checked.

mod federation;
mod objects;
mod ownership;
mod regions;
mod support;
mod time;

use test_federates::federate_ambassador::{Callback, Data, Envelope, evoke};
use test_federates::support_services::*;
use test_federates::types::Error;
use wasip2::clocks::monotonic_clock::now;

type Done = Result<(), Error>;

const A: u32 = 1;
const B: u32 = 2;
const RELIABLE: u32 = 1;
const BEST_EFFORT: u32 = 2;

struct Stage {
    me: u32,
    /// What the last step brought.
    callbacks: Vec<(Callback, Option<Data>)>,
    thing: u32,
    place: u32,
    colour: u32,
    event: u32,
    chat: u32,
    poke: u32,
    line: u32,
}

impl Stage {
    /// `who` acts, and the others only listen.
    #[track_caller]
    fn step(&mut self, who: &[u32], act: impl FnOnce(&Self) -> Done) {
        const SECOND: u64 = 1_000_000_000;
        if who.contains(&self.me) {
            act(self).unwrap();
        }
        self.callbacks.clear();
        let end = (now() / SECOND + 1) * SECOND;
        while let left @ 1.. = end.saturating_sub(now()) {
            let batch = evoke(100, Some(left));
            self.callbacks.extend(batch.callbacks.into_iter().map(|callback| (callback, batch.data.clone())));
        }
    }

    /// Checks that the last step brought `who` such a callback.
    #[track_caller]
    fn check(&self, who: &[u32], fits: impl Fn(&Callback, Option<&Data>) -> bool) {
        if who.contains(&self.me) {
            let found = self.callbacks.iter().find(|(callback, data)| fits(callback, data.as_ref()));
            let Some((callback, _)) = found else { panic!("not among {:?}", self.callbacks) };
            println!("{}", test_federates::case_of(callback));
        }
    }

    #[track_caller]
    fn got(&self, who: &[u32], expected: Callback) {
        self.check(who, |callback, _| *callback == expected);
    }

    #[track_caller]
    fn got_no_message(&self) {
        assert!(self.callbacks.iter().all(|(_, data)| data.is_none()), "{:?}", self.callbacks);
    }

    fn text(&self, class: u32) -> u32 {
        get_parameter_handle(class, "Text").unwrap()
    }
}

/// Whether a message has this tag and this one value.
fn holds(envelope: &Envelope, data: Option<&Data>, tag: &[u8], value: (u32, &[u8])) -> bool {
    test_federates::contents(envelope, data.unwrap()) == (tag, vec![value])
}

fn main() -> Done {
    let thing = get_object_class_handle("Thing")?;
    let mut stage = Stage {
        me: test_federates::federation_management::describe_execution().federate,
        callbacks: Vec::new(),
        thing,
        place: get_attribute_handle(thing, "Place")?,
        colour: get_attribute_handle(thing, "Colour")?,
        event: get_interaction_class_handle("Event")?,
        chat: get_interaction_class_handle("Chat")?,
        poke: get_interaction_class_handle("Poke")?,
        line: get_dimension_handle("Line")?,
    };
    support::look_ups(&stage)?;
    support::switches()?;
    federation::state_transfer(&mut stage)?;
    federation::synchronization(&mut stage);
    objects::interactions(&mut stage);
    objects::names(&mut stage);
    objects::instances(&mut stage)?;
    ownership::transfers(&mut stage)?;
    regions::regions(&mut stage)?;
    time::time(&mut stage)?;
    federation::saves(&mut stage);
    federation::restores(&mut stage);
    ownership::owned_by_the_rti(&mut stage)?;
    federation::membership(&mut stage)
}
