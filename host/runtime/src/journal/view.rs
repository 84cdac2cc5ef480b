//! A run in the FOM's terms: names for handles, decoded values, and only what is final.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use serde_json::Value;
use wasmrti_core::{
    Advance, AttributeHandle, Call, Callback, Error, FederateHandle, LogicalTime, Model, ObjectClassHandle,
    ObjectHandle, Order, ParameterHandle, Payload, Reply, RetractionHandle, Stamp, Subject,
};

use super::{End, Step};
use crate::{Plan, Stream};

/// A message, as its sender or one receiver has it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Note<'a> {
    pub subject: Subject,
    pub sender: FederateHandle,
    /// With the sender, this links a send to its receipts. An update that goes as several messages has a run of numbers.
    pub sequence: u64,
    pub payload: &'a Payload,
    pub stamp: Option<Stamp>,
    pub retraction: Option<RetractionHandle>,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum What<'a> {
    /// The deletions of a federate that resigns have no `Sent`.
    Sent(Note<'a>),
    Received(Note<'a>, Order),
    Retracted(RetractionHandle),
    /// A message that it has received is taken back.
    RetractionRequested(RetractionHandle),
    Requested(Advance, LogicalTime),
    Granted(LogicalTime),
    Registered(ObjectHandle),
    Discovered(ObjectHandle),
    Refused {
        service: &'a str,
        error: &'a Error,
    },
    /// The line is not yet harmless.
    Printed(Stream, &'a [u8]),
    /// So many of its events are undone. Nothing of them has been or will be told.
    RolledBack(u32),
    Ended(&'a End),
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Happening<'a> {
    pub federate: FederateHandle,
    /// The federate's logical time; `None` until it has one.
    pub time: Option<LogicalTime>,
    pub what: What<'a>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    pub name: Arc<str>,
    pub class: ObjectClassHandle,
}

/// What handles mean at this point of the run.
pub struct Context {
    pub model: Model,
    /// Counts commits.
    pub round: u64,
    /// The run's clock, in nanoseconds.
    pub clock: u64,
    names: Vec<String>,
    /// With how many federates know each.
    instances: HashMap<ObjectHandle, (Instance, u32)>,
}

/// A value that the FOM does not describe: text if it reads as that, and else a list of bytes.
pub(crate) fn undescribed(bytes: &[u8]) -> Value {
    let text = str::from_utf8(bytes).ok().filter(|text| !text.contains(|c: char| c.is_control() && !c.is_whitespace()));
    text.map_or_else(|| bytes.into(), Value::from)
}

impl Context {
    /// In order of handle, from 1.
    pub fn federates(&self) -> &[String] {
        &self.names
    }

    pub fn federate(&self, handle: FederateHandle) -> &str {
        (handle.0 as usize).checked_sub(1).and_then(|index| self.names.get(index)).map_or("RTI", String::as_str)
    }

    pub fn instance(&self, object: ObjectHandle) -> Option<&Instance> {
        self.instances.get(&object).map(|(instance, _)| instance)
    }

    /// The full path of the interaction's class, or of the instance's.
    pub fn class(&self, subject: Subject) -> Option<&str> {
        Some(match subject {
            Subject::Interaction(class) | Subject::Directed(class, _) => &self.model.interaction_class(class)?.name,
            Subject::Reflect(object) | Subject::Remove(object) => {
                &self.model.object_class(self.instance(object)?.class)?.name
            }
        })
    }

    /// The name and data type of one of a message's values.
    pub fn member(&self, subject: Subject, handle: u32) -> Option<(&str, Option<&str>)> {
        match subject {
            Subject::Reflect(_) => {
                self.model.attribute(AttributeHandle(handle)).map(|it| (&*it.name, it.data_type.as_deref()))
            }
            _ => self.model.parameter(ParameterHandle(handle)).map(|it| (&*it.name, it.data_type.as_deref())),
        }
    }

    /// A value as the FOM describes it. Bytes that it does not describe are text if they are UTF-8, and else numbers.
    pub fn decode(&self, data_type: Option<&str>, bytes: &[u8]) -> Value {
        let decoded = data_type.and_then(|data_type| self.model.decode(data_type, bytes).ok());
        decoded.unwrap_or_else(|| undescribed(bytes))
    }

    pub fn values(&self, note: &Note<'_>) -> serde_json::Map<String, Value> {
        let named = note.payload.values().map(|(handle, bytes)| match self.member(note.subject, handle) {
            Some((name, data_type)) => (name.to_owned(), self.decode(data_type, bytes)),
            None => (handle.to_string(), self.decode(None, bytes)),
        });
        named.collect()
    }
}

#[derive(Default)]
struct Lane {
    time: Option<LogicalTime>,
    sequence: u64,
    /// The steps of each frame that may yet be undone, with the sequence number before each.
    frames: VecDeque<Vec<(u64, Step)>>,
}

/// Turns steps into happenings. An optimistic federate's come late, when they are confirmed.
pub struct View {
    context: Context,
    lanes: Vec<Lane>,
    current: FederateHandle,
}

type Tell<'a> = dyn FnMut(&Context, Happening<'_>) + 'a;

fn sends(made: &(Call, Result<Reply, Error>)) -> bool {
    match made {
        (Call::UpdateAttributeValues { payload, .. }, Ok(_)) => payload.values().len() > 0,
        (_, reply) => matches!(reply, Ok(Reply::Retraction(_))),
    }
}

impl View {
    pub fn new(plan: &Plan) -> Self {
        let context =
            Context { model: plan.model.clone(), round: 0, clock: 0, names: Vec::new(), instances: HashMap::new() };
        Self { context, lanes: Vec::new(), current: FederateHandle::RTI }
    }

    pub fn context(&self) -> &Context {
        &self.context
    }

    fn lane(&mut self, federate: FederateHandle) -> Option<&mut Lane> {
        self.lanes.get_mut((federate.0 as usize).checked_sub(1)?)
    }

    pub fn step(&mut self, step: &Step, tell: &mut Tell<'_>) {
        let context = &mut self.context;
        match step {
            Step::Turn(federate) => self.current = *federate,
            Step::Commit => context.round += 1,
            Step::Now(now) => context.clock = *now,
            Step::Enroll(seat) if !context.names.iter().rev().any(|name| *name == seat.name) => {
                context.names.push(seat.name.clone());
                self.lanes.push(Lane::default());
            }
            Step::Seat(seat) => self.lane(seat.0).into_iter().for_each(|lane| lane.time = seat.2.start_at),
            Step::Join(join) => {
                context.model = context.model.merged(&join.1.modules).unwrap_or_else(|_| context.model.clone())
            }
            Step::Drained | Step::Evoked => {}
            act if act.is_act() => self.act(act, tell),
            _ => {}
        }
    }

    fn act(&mut self, step: &Step, tell: &mut Tell<'_>) {
        let federate = self.current;
        let Some(lane) = self.lane(federate) else { return };
        let sequence = lane.sequence;
        match step {
            Step::Numbered(last) => return lane.sequence = *last,
            Step::Call(made) if matches!(made.0, Call::GiveState { .. }) => {
                return lane.frames.extend((made.1 == Ok(Reply::Bool(true))).then(Vec::new));
            }
            Step::Call(made) => lane.sequence = sequence.wrapping_add(u64::from(sends(made))),
            Step::Took(Callback::Confirmed { frames }) => {
                let confirmed: Vec<_> =
                    lane.frames.drain(..lane.frames.len().min(*frames as usize)).flatten().collect();
                return confirmed.iter().for_each(|(sequence, step)| self.tell(*sequence, step, tell));
            }
            Step::Took(Callback::RolledBack { frames }) => {
                lane.frames.truncate(lane.frames.len().saturating_sub(*frames as usize));
                let time = lane.time;
                return tell(&self.context, Happening { federate, time, what: What::RolledBack(*frames) });
            }
            _ => {}
        }
        match lane.frames.back_mut().filter(|_| !matches!(step, Step::Printed(..) | Step::Ended(_))) {
            Some(frame) => frame.push((sequence, step.clone())),
            None => self.tell(sequence, step, tell),
        }
    }

    fn know(&mut self, object: ObjectHandle, name: Arc<str>, class: ObjectClassHandle, registered: bool) {
        let (instance, knowers) = self.context.instances.entry(object).or_insert((Instance { name, class }, 0));
        // A discovery may show a superclass.
        if registered {
            instance.class = class;
        }
        *knowers += 1;
    }

    fn forget(&mut self, object: ObjectHandle) {
        if let Some((_, knowers)) = self.context.instances.get_mut(&object) {
            *knowers -= 1;
            if *knowers == 0 {
                self.context.instances.remove(&object);
            }
        }
    }

    /// `sequence` is the number of the federate's last message before the step.
    fn tell(&mut self, sequence: u64, step: &Step, tell: &mut Tell<'_>) {
        let (federate, service, tagged);
        federate = self.current;
        let what = match step {
            Step::Call(made) => match &**made {
                (call, Err(error)) => {
                    service = call.name();
                    What::Refused { service: &service, error }
                }
                (Call::Advance { how, time }, _) => What::Requested(*how, *time),
                (Call::Retract { retraction }, _) => What::Retracted(*retraction),
                (
                    Call::RegisterObjectInstance { class, name }
                    | Call::RegisterObjectInstanceWithRegions { class, name, .. },
                    Ok(Reply::Number(object)),
                ) => {
                    let object = ObjectHandle(*object);
                    let name = name.clone().unwrap_or_else(|| object.automatic_name(self.context.federate(federate)));
                    self.know(object, name.into(), *class, true);
                    What::Registered(object)
                }
                (call, Ok(Reply::Retraction(retraction))) if sends(made) => {
                    let (subject, payload, stamp) = match call {
                        Call::UpdateAttributeValues { object, payload, at } => (Subject::Reflect(*object), payload, at),
                        Call::SendInteraction { class, payload, at }
                        | Call::SendInteractionWithRegions { class, payload, at, .. } => {
                            (Subject::Interaction(*class), payload, at)
                        }
                        Call::SendDirectedInteraction { class, object, payload, at } => {
                            (Subject::Directed(*class, *object), payload, at)
                        }
                        Call::DeleteObjectInstance { object, tag, at } => {
                            tagged = Payload::new(tag).unwrap_or_default();
                            (Subject::Remove(*object), &tagged, at)
                        }
                        _ => return,
                    };
                    let sequence = sequence.wrapping_add(1);
                    What::Sent(Note {
                        subject,
                        sender: federate,
                        sequence,
                        payload,
                        stamp: *stamp,
                        retraction: *retraction,
                    })
                }
                _ => return,
            },
            Step::Took(Callback::Message(delivery)) => {
                let wasmrti_core::Message { subject, sender, sequence, stamp, retraction, ref payload, .. } =
                    *delivery.message;
                What::Received(Note { subject, sender, sequence, payload, stamp, retraction }, delivery.received_order)
            }
            Step::Took(
                Callback::TimeAdvanceGrant { time }
                | Callback::FlushQueueGrant { time, .. }
                | Callback::TimeRegulationEnabled { time }
                | Callback::TimeConstrainedEnabled { time },
            ) => {
                self.lane(federate).into_iter().for_each(|lane| lane.time = Some(*time));
                What::Granted(*time)
            }
            Step::Took(Callback::RequestRetraction { retraction }) => What::RetractionRequested(*retraction),
            Step::Took(Callback::DiscoverObjectInstance { object, class, name, .. }) => {
                self.know(*object, name.clone(), *class, false);
                What::Discovered(*object)
            }
            Step::Malformed(made) => What::Refused { service: &made.0, error: &made.1 },
            Step::Printed(stream, line) => What::Printed(*stream, line),
            Step::Ended(end) => What::Ended(end),
            _ => return,
        };
        let time = self.lane(federate).and_then(|lane| lane.time);
        tell(&self.context, Happening { federate, time, what });
        // One whose removal can be retracted is kept for its sender, who may go on updating it.
        match what {
            What::Sent(Note { subject: Subject::Remove(object), retraction: None, .. })
            | What::Received(Note { subject: Subject::Remove(object), .. }, _) => self.forget(object),
            _ => {}
        }
    }
}
