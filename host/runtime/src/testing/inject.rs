//! The federate that sends a manifest's `[[inject]]` messages.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::task::Poll;

use serde_json::Value;
use wasmrti_core::{
    Advance, AttributeHandle, Call, Callback, InteractionClassHandle, LogicalTime, Model, ObjectClassHandle,
    ObjectHandle, Payload, Reply, ResignAction, TimePolicy,
};

use super::resolve::perhaps;
use crate::manifest::Key::{Index, Name};
use crate::manifest::{Inject, Time};
use crate::plan::logical_time;
use crate::port::{Evoke, Fault, Port};
use crate::{Agent, Error, Plan};

pub(super) const NAME: &str = "inject";

/// A handle and its data type.
type Member<'a> = (u32, Option<&'a str>);

pub(super) fn parameter<'a>(model: &'a Model, class: InteractionClassHandle, name: &str) -> Result<Member<'a>, String> {
    let all = || {
        model
            .interaction_class(class)
            .into_iter()
            .flat_map(|class| &class.parameters)
            .filter_map(|&it| Some((it, model.parameter(it)?)))
    };
    let found = all().find(|(_, it)| it.name == name).map(|(handle, it)| (handle.0, it.data_type.as_deref()));
    found.ok_or_else(|| {
        format!("the interaction has no parameter \"{name}\"{}", perhaps(name, all().map(|(_, it)| &*it.name)))
    })
}

pub(super) fn attribute<'a>(model: &'a Model, class: ObjectClassHandle, name: &str) -> Result<Member<'a>, String> {
    let all = || {
        model
            .object_class(class)
            .into_iter()
            .flat_map(|class| &class.attributes)
            .filter_map(|&it| Some((it, model.attribute(it)?)))
    };
    let found = all().find(|(_, it)| it.name == name).map(|(handle, it)| (handle.0, it.data_type.as_deref()));
    found.ok_or_else(|| {
        format!("the class has no attribute \"{name}\"{}", perhaps(name, all().map(|(_, it)| &*it.name)))
    })
}

/// What the FOM does not describe is given as text, or as a list of bytes.
pub(super) fn encode(model: &Model, data_type: Option<&str>, value: &Value) -> Result<Vec<u8>, String> {
    match (data_type.filter(|name| model.octet_boundary(name).is_ok()), value) {
        (Some(data_type), _) => model.encode(data_type, value).map_err(|error| error.to_string()),
        (None, Value::String(text)) => Ok(text.clone().into_bytes()),
        (None, _) => serde_json::from_value(value.clone())
            .map_err(|_| "the FOM gives it no data type, so write text or a list of bytes".into()),
    }
}

enum Target {
    Interaction(InteractionClassHandle),
    Object(String),
}

struct Message {
    at: LogicalTime,
    target: Target,
    payload: Payload,
}

/// It regulates with zero lookahead and is constrained, so that even a receive-order message goes out at its time.
pub(crate) struct Injector {
    setup: Vec<Call>,
    messages: Vec<Message>,
    /// The next message, and what that was at each save.
    next: usize,
    saved: BTreeMap<String, (usize, bool)>,
    classes: BTreeMap<String, ObjectClassHandle>,
    objects: BTreeMap<String, ObjectHandle>,
    /// It waits for its names, or for a grant.
    waiting: bool,
    evoke: Evoke,
    callbacks: VecDeque<Callback>,
}

impl Injector {
    pub const NAME: &str = NAME;

    pub fn new(plan: &Plan) -> Result<Option<(Self, TimePolicy)>, Error> {
        let (model, injects) = (&plan.model, &plan.manifest.inject);
        let (mut classes, mut messages) = (BTreeMap::new(), Vec::new());
        let error =
            |index: usize, key: &str, why: String| plan.source.error(&[Name("inject"), Index(index), Name(key)], why);
        for (index, inject) in injects.iter().enumerate() {
            let (Some(object), Some(class)) = (&inject.object, &inject.class) else { continue };
            let class = model.find_object_class(class).map_err(|why| error(index, "class", why))?;
            if classes.insert(object.clone(), class).is_some_and(|earlier| earlier != class) {
                return Err(error(index, "class", format!("\"{object}\" has another class already")));
            }
        }
        for (index, inject) in injects.iter().enumerate() {
            messages.push(Self::message(plan, inject, &classes).map_err(|(key, why)| error(index, key, why))?);
        }
        messages.sort_by(|a, b| a.at.partial_cmp(&b.at).unwrap_or(std::cmp::Ordering::Equal));
        let mut setup =
            vec![Call::SetAutomaticResignDirective { action: ResignAction::UnconditionallyDivestAttributes }];
        let mut published = BTreeSet::new();
        for Message { target, payload, .. } in &messages {
            setup.extend(match target {
                Target::Interaction(class) => {
                    published.insert(*class).then_some(Call::PublishInteractionClass { class: *class })
                }
                Target::Object(name) => {
                    let attributes = payload.values().map(|(handle, _)| AttributeHandle(handle)).collect();
                    Some(Call::PublishObjectClassAttributes { class: classes[name], attributes })
                }
            });
        }
        let waiting = !classes.is_empty();
        setup.extend(
            waiting.then(|| Call::ReserveMultipleObjectInstanceNames { names: classes.keys().cloned().collect() }),
        );
        let lookahead = logical_time("at", Time::Integer(0), plan.settings.time_type).ok();
        let (next, saved, objects, callbacks) = Default::default();
        let injector = Self {
            setup,
            messages,
            next,
            saved,
            classes,
            objects,
            waiting,
            evoke: Evoke::new(u32::MAX, None),
            callbacks,
        };
        Ok((!injects.is_empty())
            .then(|| (injector, TimePolicy { lookahead, constrained: true, ..TimePolicy::default() })))
    }

    /// The error names its key.
    fn message(
        plan: &Plan,
        inject: &Inject,
        classes: &BTreeMap<String, ObjectClassHandle>,
    ) -> Result<Message, (&'static str, String)> {
        let model = &plan.model;
        let at = logical_time("at", inject.at, plan.settings.time_type).map_err(|why| ("at", why))?;
        let (target, class) = match inject {
            Inject { interaction: Some(name), object: None, class: None, .. } => {
                (Target::Interaction(model.find_interaction_class(name).map_err(|why| ("interaction", why))?), None)
            }
            Inject { interaction: None, object: Some(name), .. } if name.is_empty() || name.starts_with("HLA") => {
                return Err(("object", "the name of an instance may not be empty or begin with \"HLA\"".into()));
            }
            Inject { interaction: None, object: Some(_), values, .. } if values.is_empty() => {
                return Err(("object", "an update needs `values`".into()));
            }
            Inject { interaction: None, object: Some(name), .. } => (
                Target::Object(name.clone()),
                Some(*classes.get(name).ok_or(("object", format!("give the `class` of \"{name}\"")))?),
            ),
            _ => return Err(("at", "give either `interaction`, or `object` and its `class`".into())),
        };
        let mut payload = Payload::new(inject.tag.as_bytes()).map_err(|error| ("tag", error.message))?;
        for (name, value) in &inject.values {
            let member = match (&target, class) {
                (Target::Interaction(class), _) => parameter(model, *class, name),
                (_, class) => attribute(model, class.unwrap_or(ObjectClassHandle(0)), name),
            };
            let (handle, data_type) = member.map_err(|why| ("values", why))?;
            let bytes = encode(model, data_type, value).map_err(|why| ("values", format!("{name}: {why}")))?;
            payload.push(handle, &bytes).map_err(|error| ("values", error.message))?;
        }
        Ok(Message { at, target, payload })
    }

    fn send_due(&mut self, now: LogicalTime, port: &mut dyn Port) -> Result<(), Fault> {
        while let Some(Message { at, target, payload }) =
            self.messages.get(self.next).filter(|message| message.at <= now)
        {
            let (at, payload) = (Some((*at).into()), payload.clone());
            call(
                port,
                match target {
                    Target::Interaction(class) => Call::SendInteraction { class: *class, payload, at },
                    Target::Object(name) => Call::UpdateAttributeValues { object: self.objects[name], payload, at },
                },
            )?;
            self.next += 1;
        }
        Ok(())
    }

    fn heed(&mut self, callback: Callback, port: &mut dyn Port) -> Result<(), Fault> {
        let answers = match callback {
            Callback::TimeAdvanceGrant { time } => {
                self.waiting = false;
                return self.send_due(time, port);
            }
            Callback::MultipleObjectInstanceNameReservation { succeeded: false, .. } => {
                return Err(Fault::failed("a federate has reserved the name of an instance that [[inject]] updates"));
            }
            Callback::MultipleObjectInstanceNameReservation { .. } => {
                for (name, &class) in &self.classes {
                    if let Reply::Number(object) =
                        call(port, Call::RegisterObjectInstance { class, name: Some(name.clone()) })?
                    {
                        self.objects.insert(name.clone(), ObjectHandle(object));
                    }
                }
                self.waiting = false;
                return Ok(());
            }
            Callback::AnnounceSynchronizationPoint { label, .. } => {
                vec![Call::SynchronizationPointAchieved { label, successfully: true }]
            }
            Callback::InitiateFederateSave { label, .. } => {
                self.saved.insert(label, (self.next, self.waiting));
                vec![Call::FederateSaveBegun, Call::FederateSaveComplete]
            }
            Callback::InitiateFederateRestore { label, .. } => {
                (self.next, self.waiting) = self.saved.get(&label).copied().unwrap_or((self.next, self.waiting));
                vec![Call::FederateRestoreComplete]
            }
            _ => Vec::new(),
        };
        // Another federate may have failed the save already.
        answers.into_iter().try_for_each(|answer| port.call(answer).map(drop))
    }
}

fn call(port: &mut dyn Port, call: Call) -> Result<Reply, Fault> {
    port.call(call)?.map_err(Fault::failed)
}

impl Agent for Injector {
    fn turn(&mut self, port: &mut dyn Port) -> Result<Poll<()>, Fault> {
        self.setup.drain(..).try_for_each(|made| call(port, made).map(drop))?;
        loop {
            while let Some(callback) = self.callbacks.pop_front() {
                if callback == Callback::ExecutionEnded {
                    return Ok(Poll::Ready(()));
                }
                self.heed(callback, port)?;
            }
            if !std::mem::replace(&mut self.waiting, true) {
                let Some(next) = self.messages.get(self.next) else { return Ok(Poll::Ready(())) };
                call(port, Call::Advance { how: Advance::TimeAdvanceRequestAvailable, time: next.at })?;
            }
            let mut batch = Vec::new();
            if port.evoke(&mut self.evoke, &mut batch)?.is_pending() {
                return Ok(Poll::Pending);
            }
            self.callbacks = batch.into();
        }
    }
}
