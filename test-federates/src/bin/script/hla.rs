//! Calls on Test.xml's classes. A time is a number, or `+` and how far it lies beyond the last grant.

use test_federates::federate_ambassador::{Callback, Data, Envelope, evoke};
use test_federates::federation_management::{self as federation, describe_execution};
use test_federates::support_services as support;
use test_federates::types::{Error, LogicalTime, ResignAction, Span, Stamp, Value};
use test_federates::{case_of, contents, whole};
use test_federates::{declaration_management as declare, object_management as objects, time_management as time};

use crate::number;

type Done = Result<(), Error>;

#[derive(Default)]
pub struct Federate {
    pub ended: bool,
    quiet: bool,
    /// The timeout with which it waits.
    poll_ns: Option<u64>,
    now: f64,
    messages: u64,
    thing: u64,
    retraction: u64,
}

fn plain(time: LogicalTime) -> f64 {
    match time {
        LogicalTime::Real(time) => time,
        LogicalTime::Integer(time) => time as f64,
    }
}

fn class(name: &str) -> Result<u32, Error> {
    support::get_interaction_class_handle(name)
}

fn place() -> Result<(u32, u32), Error> {
    let thing = support::get_object_class_handle("Thing")?;
    Ok((thing, support::get_attribute_handle(thing, "Place")?))
}

fn describe(what: &str, envelope: &Envelope, data: &Data) -> String {
    let text: String = contents(envelope, data).1.iter().map(|(_, bytes)| String::from_utf8_lossy(bytes)).collect();
    let at = envelope.time.map(|time| format!(" at {}", plain(time))).unwrap_or_default();
    format!("{what} {text:?}{at} in {} order", case_of(&envelope.received_order))
}

impl Federate {
    pub fn obey(&mut self, words: &[&str]) {
        if let Err(error) = self.call(words) {
            println!("refused {}: {}", case_of(&error.kind), error.message);
        }
    }

    fn time(&self, word: &str) -> LogicalTime {
        let time = word.strip_prefix('+').map_or_else(|| number(word), |ahead| self.now + number::<f64>(ahead));
        match describe_execution().time {
            LogicalTime::Real(_) => LogicalTime::Real(time),
            LogicalTime::Integer(_) => LogicalTime::Integer(time as i64),
        }
    }

    fn stamp(&self, word: &str) -> Option<Stamp> {
        (word != "-").then(|| Stamp { time: self.time(word), tie_break: 0 })
    }

    fn send(&mut self, name: &str, at: &str, bytes: &[u8]) -> Done {
        let class = class(name)?;
        let values = whole(support::get_parameter_handle(class, "Text")?, bytes);
        self.retraction = objects::send_interaction(class, &values, bytes, &[], self.stamp(at))?.unwrap_or(0);
        Ok(())
    }

    fn call(&mut self, words: &[&str]) -> Done {
        match *words {
            ["quiet"] => self.quiet = true,
            ["poll", ms] => self.poll_ns = Some(number::<u64>(ms) * 1_000_000),
            ["publish", name] => declare::publish_interaction_class(class(name)?)?,
            ["subscribe", name] => declare::subscribe_interaction_class(class(name)?, true)?,
            ["send", name, at] => self.send(name, at, b"")?,
            ["send", name, at, "random"] => self.send(name, at, &wasip2::random::random::get_random_bytes(8))?,
            ["send", name, at, text] => self.send(name, at, text.as_bytes())?,
            ["send-bytes", name, length] => self.send(name, "-", &vec![0; number(length)])?,
            ["send-span", name, start, len] => {
                let class = class(name)?;
                let handle = support::get_parameter_handle(class, "Text")?;
                let value = Value { handle, bytes: Span { start: number(start), len: number(len) } };
                objects::send_interaction(class, &[value], b"four", &[], None)?;
            }
            ["send-handle", class] => drop(objects::send_interaction(number(class), &[], &[], &[], None)?),
            ["retract"] => time::retract(self.retraction)?,
            ["register"] => {
                let (thing, place) = place()?;
                declare::publish_object_class_attributes(thing, &[place])?;
                self.thing = objects::register_object_instance(thing, None)?;
            }
            ["update", at, text] => {
                let values = whole(place()?.1, text.as_bytes());
                objects::update_attribute_values(self.thing, &values, text.as_bytes(), &[], self.stamp(at))?;
            }
            ["watch"] => {
                place().and_then(|(it, place)| declare::subscribe_object_class_attributes(it, &[place], true, None))?
            }
            ["regulate", lookahead] => self.answered(time::enable_time_regulation(self.time(lookahead)))?,
            ["lookahead", lookahead] => time::modify_lookahead(self.time(lookahead))?,
            ["lookahead"] => println!("lookahead {}", plain(time::query_lookahead()?)),
            ["time"] => {
                self.now = plain(time::query_logical_time()?);
                self.say(format_args!("time {}", self.now));
            }
            ["ask", to] => time::time_advance_request(self.time(to))?,
            ["granted"] => self.answered(Ok(()))?,
            ["tar", to] => self.answered(time::time_advance_request(self.time(to)))?,
            ["tara", to] => self.answered(time::time_advance_request_available(self.time(to)))?,
            ["nmr", to] => self.answered(time::next_message_request(self.time(to)))?,
            ["nmra", to] => self.answered(time::next_message_request_available(self.time(to)))?,
            ["flush", to] => self.answered(time::flush_queue_request(self.time(to)))?,
            ["point", label] => federation::register_federation_synchronization_point(label, &[], &[])?,
            ["announced"] => self.wait(|callback, _| matches!(callback, Callback::AnnounceSynchronizationPoint(_))),
            ["achieve", label] => {
                federation::synchronization_point_achieved(label, true)?;
                self.wait(|callback, _| matches!(callback, Callback::FederationSynchronized(_)));
            }
            ["resign"] => federation::resign_federation_execution(ResignAction::DeleteObjects)?,
            ["evoke"] => drop(self.evoke(|_, _| true)),
            ["listen"] => self.wait(|_, _| false),
            ["listen", total] if self.messages < number(total) => self.wait(|_, messages| messages >= number(total)),
            ["listen", _] => {}
            _ => panic!("unknown command {words:?}"),
        }
        Ok(())
    }

    fn say(&self, line: std::fmt::Arguments<'_>) {
        if !self.quiet {
            println!("{line}");
        }
    }

    fn answered(&mut self, request: Done) -> Done {
        use Callback::{FlushQueueGrant, TimeAdvanceGrant, TimeRegulationEnabled};
        request?;
        self.wait(|callback, _| {
            matches!(callback, TimeAdvanceGrant(_) | FlushQueueGrant(_) | TimeRegulationEnabled(_))
        });
        Ok(())
    }

    fn wait(&mut self, enough: impl Fn(&Callback, u64) -> bool) {
        while !self.evoke(&enough) && !self.ended {}
    }

    fn evoke(&mut self, enough: impl Fn(&Callback, u64) -> bool) -> bool {
        let batch = evoke(100, self.poll_ns);
        let mut done = false;
        for callback in &batch.callbacks {
            self.take(callback, batch.data.as_ref());
            done |= enough(callback, self.messages);
        }
        done
    }

    fn take(&mut self, callback: &Callback, data: Option<&Data>) {
        let (what, envelope) = match callback {
            Callback::ReceiveInteraction(message) => {
                let name = support::get_interaction_class_name(message.class).unwrap();
                (name.rsplit('.').next().unwrap().to_owned(), &message.envelope)
            }
            Callback::ReflectAttributeValues(message) => ("update".into(), &message.envelope),
            Callback::RemoveObjectInstance(_) => return self.say(format_args!("removed")),
            Callback::TimeAdvanceGrant(time) | Callback::TimeRegulationEnabled(time) => return self.granted(*time),
            Callback::FlushQueueGrant(grant) => return self.granted(grant.time),
            Callback::ExecutionEnded => {
                self.ended = true;
                return self.say(format_args!("ended"));
            }
            _ => return,
        };
        self.messages += 1;
        if !self.quiet {
            println!("{}", describe(&what, envelope, data.unwrap()));
        }
    }

    fn granted(&mut self, time: LogicalTime) {
        self.now = plain(time);
        self.say(format_args!("grant {}", self.now));
    }
}
