//! The management object model: the RTI's own instances, and the interactions that it answers.
//!
//! Until someone subscribes, all that runs is the counting in [`counts`]. Each message is made for one receiver, so that
//! it can leave out what that receiver's `allow` hides.

mod adjust;
mod attributes;
mod commands;
mod counts;
mod depiction;
mod instances;
mod invocations;
mod post;
mod requests;
mod services;
mod values;

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use counts::{Counted, Traffic};

use crate::commit::{Commit, Declared};
use crate::time::Tick;
use crate::{Error, FederateHandle, InteractionClassHandle, Model, Module, ObjectClassHandle, ObjectHandle, Payload};

/// The federation's part of the MOM.
#[derive(Clone, Debug)]
pub(crate) struct Mom {
    /// The MIM's classes come first in every model, up to these handles.
    last_object_class: ObjectClassHandle,
    last_interaction_class: InteractionClassHandle,
    /// Whether anyone has ever subscribed to one of the MIM's interactions.
    heard: bool,
    /// Bytes of service reports that were meant for the host's log.
    pub logged: usize,
    /// Present once anyone has shown interest in the instances.
    pub watch: Option<Box<Watch>>,
    pub last_save: Option<(String, Option<Tick>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Watch {
    federation: ObjectHandle,
    shown: attributes::FederationState,
    /// Counts joins and resignations.
    membership: u64,
    federates: BTreeMap<FederateHandle, instances::Watched>,
    subjects: BTreeMap<ObjectHandle, FederateHandle>,
    /// Those whose conditional attributes may have changed.
    pub changed: Vec<FederateHandle>,
    /// When each periodic update is due, by the host's clock.
    due: BTreeSet<(u64, FederateHandle)>,
    /// The federates on the network that have asked for periodic updates. For them the host keeps its clock running.
    remote_monitors: BTreeSet<FederateHandle>,
}

/// One federate's part of the MOM, since it joined.
#[derive(Clone, Debug, Default)]
pub(crate) struct Managed {
    pub counts: counts::Counts,
    modules: Vec<Module>,
    joined_in: u64,
    /// Service invocations reported so far.
    serial: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum MomEffect {
    Command { class: InteractionClassHandle, payload: Payload },
    Invocation(invocations::Invocation),
    Exception { service: String, error: Error },
}

impl Managed {
    /// The modules that the federate joins with, each once.
    pub fn keep_modules(&mut self, modules: &[Module]) {
        for module in modules {
            if !self.modules.contains(module) {
                self.modules.push(module.clone());
            }
        }
    }
}

impl Default for Mom {
    fn default() -> Self {
        let mim = Model::standard();
        Self {
            last_object_class: ObjectClassHandle(mim.object_classes().count() as u32),
            last_interaction_class: InteractionClassHandle(mim.interaction_classes().count() as u32),
            heard: false,
            logged: 0,
            watch: None,
            last_save: None,
        }
    }
}

impl Mom {
    #[inline]
    pub fn defines(&self, class: InteractionClassHandle) -> bool {
        class <= self.last_interaction_class
    }

    /// When the host should next commit for a periodic update. Sandboxed federates get theirs at the next commit after
    /// it is due, because a timer would keep their run from ending.
    #[inline]
    pub fn next_timer(&self) -> Option<u64> {
        let watch = self.watch.as_ref().filter(|watch| !watch.remote_monitors.is_empty())?;
        watch.due.first().map(|&(due, _)| due)
    }
}

impl Commit<'_> {
    pub fn apply_mom(&mut self, from: FederateHandle, effect: MomEffect) {
        match effect {
            MomEffect::Command { class, payload } => self.obey(from, class, &payload),
            MomEffect::Invocation(invocation) => self.report_invocation(from, &invocation),
            MomEffect::Exception { service, error } => self.report_exception(from, &service, &error),
        }
    }

    /// Wakes the parts of the MOM that a federate's new subscriptions could see.
    pub fn note_mom_subscriptions(&mut self, handle: FederateHandle, declared: &Declared) {
        let (mom, own) = (&mut self.shared.mom, &self.federates[handle].declarations);
        let mut interactions = declared.interactions.range(..=mom.last_interaction_class);
        mom.heard |= interactions.any(|class| own.subscribed_interactions.contains_key(class));
        if declared.subscribed_classes.range(..=mom.last_object_class).next().is_some() {
            self.begin_watch();
        }
    }
}
