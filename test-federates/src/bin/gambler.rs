//! A model that gives the rollback manager as much as possible to undo. It needs integer time. The copies sit in a
//! ring of `PLACES`, each at its `PLACE`, which are in the environment.
//!
//! Its arguments switch on what it does beside sending events, drawing random bytes, reading the clock and printing:
//!
//! | argument | it also |
//! |---|---|
//! | `steps` | makes time advance requests among its next-message requests |
//! | `objects` | registers, updates and deletes instances |
//! | `retracts` | retracts events |
//! | `commits` | makes other calls that cannot be undone |
//! | `chats` | sends in receive order |
//! | `mumbles` | leaves lines unfinished from one event to the next |
//! | `trusts` | traps or returns if its neighbour's beat is missing, as only a wrong guess can make it |
//! | `breaks` | traps at time 25, if it is the first copy |
//! | `hoards` | pads its state with 256 KiB of random bytes |
//! | `tells` | says at the end how many states it has taken |

use std::io::Write;

use test_federates::federate_ambassador::{Callback, Data, Envelope, evoke};
use test_federates::types::{Error, LogicalTime, OrderType, Stamp};
use test_federates::{contents, state_transfer, support_services as support, whole};
use test_federates::{declaration_management as declare, object_management as objects, time_management as time};
use wasip2::clocks::monotonic_clock;
use wasip2::random::random::get_random_bytes;

/// Each copy sends a beat this often, stamped `MOST_LOOKAHEAD` later.
const PERIOD: u64 = 10;
const MOST_LOOKAHEAD: u64 = 2;

#[derive(Default)]
struct State {
    now: u64,
    /// Of all that it has received and drawn, in order.
    hash: u64,
    lookahead: u64,
    /// The events for this copy that it has yet to pass on.
    owed: u64,
    beats: u64,
    thing: u64,
    /// The stamp of the instance's latest update.
    updated: u64,
    retraction: u64,
    retraction_time: u64,
}

impl State {
    fn fields(&mut self) -> [&mut u64; 9] {
        let Self { now, hash, lookahead, owed, beats, thing, updated, retraction, retraction_time } = self;
        [now, hash, lookahead, owed, beats, thing, updated, retraction, retraction_time]
    }

    fn mix(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.hash = (self.hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    }

    fn draw(&mut self, below: u64) -> u64 {
        self.mix(&get_random_bytes(1 + self.hash % 5));
        (self.hash >> 24) % below
    }
}

struct Gambler {
    state: State,
    habits: Vec<String>,
    index: u64,
    count: u64,
    thing: u32,
    place: u32,
}

fn integer(time: u64) -> LogicalTime {
    LogicalTime::Integer(time as i64)
}

fn plain(time: LogicalTime) -> u64 {
    let LogicalTime::Integer(time) = time else { panic!("the federation must have integer time") };
    time as u64
}

fn send(name: &str, text: &str, at: Option<Stamp>) -> Result<u64, Error> {
    let class = support::get_interaction_class_handle(name)?;
    let values = whole(support::get_parameter_handle(class, "Text")?, text.as_bytes());
    Ok(objects::send_interaction(class, &values, text.as_bytes(), &[], at)?.unwrap_or(0))
}

impl Gambler {
    fn has(&self, habit: &str) -> bool {
        self.habits.iter().any(|own| own == habit)
    }

    fn sometimes(&mut self, habit: &str, one_in: u64) -> bool {
        self.has(habit) && self.state.draw(one_in) == 0
    }

    /// A stamp soon after both now and `least`. The range is narrow, so that there are many ties.
    fn soon(&mut self, least: u64) -> Stamp {
        let time = least.max(self.state.now + self.state.lookahead.max(1)) + self.state.draw(5);
        Stamp { time: integer(time), tie_break: self.state.draw(2) as u32 }
    }

    fn receive(&mut self, envelope: &Envelope, data: &Data) {
        let text: String = contents(envelope, data).1.iter().map(|(_, bytes)| String::from_utf8_lossy(bytes)).collect();
        let line = format!("{text} from {} at {:?}", envelope.producing_federate, envelope.time.map(plain));
        println!("{line}");
        self.state.mix(line.as_bytes());
        self.state.owed += u64::from(text.starts_with(&format!("for {} ", self.index)));
        self.state.beats += u64::from(text == format!("beat {}", (self.index + 1) % self.count));
    }

    fn tend_object(&mut self) -> Result<(), Error> {
        if self.state.thing == 0 {
            self.state.thing = objects::register_object_instance(self.thing, None)?;
            println!("registered {}", support::get_object_instance_name(self.state.thing)?);
        }
        let (at, text) = (self.soon(self.state.updated + 1), format!("place {:x}", self.state.hash));
        self.state.updated = plain(at.time);
        if self.state.draw(4) == 0 {
            objects::delete_object_instance(std::mem::take(&mut self.state.thing), &[], Some(at))?;
        } else {
            let bytes = text.as_bytes();
            objects::update_attribute_values(self.state.thing, &whole(self.place, bytes), bytes, &[], Some(at))?;
        }
        Ok(())
    }

    fn commit(&mut self) -> Result<(), Error> {
        match self.state.draw(3) {
            0 => drop(time::query_galt()?),
            1 => time::change_interaction_order_type(
                support::get_interaction_class_handle("Event")?,
                OrderType::Timestamp,
            )?,
            _ => {
                time::modify_lookahead(integer(MOST_LOOKAHEAD))?;
                self.state.lookahead = MOST_LOOKAHEAD;
            }
        }
        Ok(())
    }

    /// What it does at a grant. Returns whether it goes on.
    fn act(&mut self) -> Result<bool, Error> {
        let now = self.state.now;
        println!("at {now}: {:016x}, clock {}", self.state.hash, monotonic_clock::now());
        assert!(!(self.has("breaks") && self.index == 0 && now >= 25), "it breaks at {now}");
        if self.sometimes("trusts", 2) && self.state.beats < now.saturating_sub(MOST_LOOKAHEAD) / PERIOD {
            assert!(self.state.draw(2) == 0, "a beat is missing");
            return Ok(false);
        }
        if now > 0 && now.is_multiple_of(PERIOD) {
            let at = Stamp { time: integer(now + MOST_LOOKAHEAD), tie_break: 0 };
            send("Event", &format!("beat {}", self.index), Some(at))?;
        }
        if self.sometimes("retracts", 3) && self.state.retraction_time > now + self.state.lookahead.max(1) {
            time::retract(self.state.retraction)?;
            (self.state.retraction_time, self.state.owed) = (0, self.state.owed + 1);
        }
        for _ in 0..std::mem::take(&mut self.state.owed) {
            let (text, at) = (format!("for {} {:x}", self.state.draw(self.count), self.state.hash), self.soon(0));
            (self.state.retraction, self.state.retraction_time) = (send("Event", &text, Some(at))?, plain(at.time));
        }
        if self.sometimes("objects", 4) {
            self.tend_object()?;
        }
        if self.sometimes("commits", 12) {
            self.commit()?;
        }
        if self.sometimes("chats", 4) {
            send("Chat", &format!("chat {:x}", self.state.hash), None)?;
        }
        if self.sometimes("mumbles", 2) {
            print!("({now}) ");
            std::io::stdout().flush().unwrap();
        }
        let beat = (now / PERIOD + 1) * PERIOD;
        if self.sometimes("steps", 3) {
            time::time_advance_request(integer(beat.min(now + 1 + self.state.draw(4))))?;
        } else {
            time::next_message_request(integer(beat))?;
        }
        Ok(true)
    }
}

fn main() -> Result<(), Error> {
    let number = |name| std::env::var(name).unwrap().parse().unwrap();
    let thing = support::get_object_class_handle("Thing")?;
    let (place, event) =
        (support::get_attribute_handle(thing, "Place")?, support::get_interaction_class_handle("Event")?);
    declare::publish_object_class_attributes(thing, &[place])?;
    declare::subscribe_object_class_attributes(thing, &[place], true, None)?;
    declare::publish_interaction_class(support::get_interaction_class_handle("Chat")?)?;
    declare::publish_interaction_class(event)?;
    declare::subscribe_interaction_class(event, true)?;
    state_transfer::enable_state_transfer();
    let state = State { owed: 1, lookahead: plain(time::query_lookahead()?), ..State::default() };
    let (index, count, habits) = (number("PLACE"), number("PLACES"), std::env::args().collect());
    let mut gambler = Gambler { state, habits, index, count, thing, place };
    let (mut going, mut taken) = (gambler.act()?, 0);
    while going {
        // Some copies take their callbacks one at a time.
        let batch = evoke(if index % 2 == 0 { 100 } else { 1 }, None);
        for callback in &batch.callbacks {
            match (callback, &batch.data) {
                (Callback::ReceiveInteraction(it), Some(data)) => gambler.receive(&it.envelope, data),
                (Callback::ReflectAttributeValues(it), Some(data)) => gambler.receive(&it.envelope, data),
                (Callback::RemoveObjectInstance(it), Some(data)) if it.envelope.time.is_some() => {
                    gambler.receive(&it.envelope, data);
                }
                (Callback::TimeAdvanceGrant(time), _) => {
                    gambler.state.now = plain(*time);
                    going = gambler.act()?;
                }
                (Callback::GiveState, _) => {
                    let mut state = gambler.state.fields().map(|it| it.to_le_bytes()).concat();
                    if gambler.has("hoards") {
                        state.extend(get_random_bytes(256 << 10));
                    }
                    state_transfer::give_state(&state)?;
                }
                (Callback::TakeState(bytes), _) => {
                    let fields = gambler.state.fields().into_iter().zip(bytes.as_chunks().0);
                    fields.for_each(|(field, bytes)| *field = u64::from_le_bytes(*bytes));
                    taken += 1;
                }
                (Callback::ExecutionEnded, _) => going = false,
                _ => {}
            }
        }
    }
    println!("ends at {} with {:016x}", gambler.state.now, gambler.state.hash);
    if gambler.has("tells") {
        println!("states taken: {taken}");
    }
    Ok(())
}
