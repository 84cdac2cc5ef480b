//! What belongs to the whole federation. Turns read it, and only a commit changes it.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use wasmrti_fom::{InteractionClass, ObjectClass};

use crate::declaration::Directory;
use crate::delivery::Post;
use crate::digest::Names;
use crate::error::Result;
use crate::federation::{Persistence, Point};
use crate::mom::Mom;
use crate::object::Registry;
use crate::ownership::Transfers;
use crate::time::{Axis, Galt, NEVER, Schedule, Tick};
use crate::{
    AttributeHandle, DimensionHandle, FederateHandle, InteractionClassHandle, Model, ObjectClassHandle, Settings,
    TransportationHandle,
};

#[derive(Clone, Debug)]
pub(crate) struct Shared {
    pub settings: Arc<Settings>,
    pub model: Model,
    pub names: Names,
    pub axis: Axis,
    /// Counts commits.
    pub round: u64,
    /// Changes whenever an effect is applied, a callback is taken or a bound moves.
    pub progress: u64,
    pub galt: Galt,
    pub until: Tick,
    /// The scaled wallclock, in a paced run.
    pub pace: Tick,
    /// The lesser of `until` and `pace`.
    pub horizon: Tick,
    pub non_regulated_grant: bool,
    pub auto_provide: bool,
    pub delay_subscription_evaluation: bool,
    pub members: Members,
    pub schedule: Schedule,
    pub post: Post,
    pub directory: Directory,
    pub registry: Registry,
    pub transfers: Transfers,
    pub points: BTreeMap<String, Point>,
    pub persistence: Persistence,
    pub mom: Mom,
    /// Lines for the host's log.
    pub log: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Members {
    /// By handle. The first is the RTI.
    pub all: Vec<Member>,
    pub by_name: BTreeMap<String, FederateHandle>,
    pub joined: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub name: String,
    pub federate_type: String,
    pub joined: bool,
}

impl Members {
    pub fn get(&self, handle: FederateHandle) -> Option<&Member> {
        self.all.get(handle.index()).filter(|_| handle != FederateHandle::RTI)
    }

    pub fn is_joined(&self, handle: FederateHandle) -> bool {
        self.get(handle).is_some_and(|member| member.joined)
    }

    pub fn name(&self, handle: FederateHandle) -> &str {
        &self.all[handle.index()].name
    }
}

impl Shared {
    pub fn new(settings: Settings, model: Model) -> Self {
        let axis = Axis(settings.time_type);
        // An `until` that is no time of this federation lets no time pass.
        let until = settings.until.map_or(axis.last(), |until| axis.tick(until).unwrap_or(0));
        let switches = model.switches();
        Self {
            names: Names::new(&model),
            axis,
            round: 1,
            progress: 0,
            galt: Galt::UNDEFINED,
            until,
            pace: NEVER,
            horizon: until,
            non_regulated_grant: switches.non_regulated_grant.unwrap_or(true),
            auto_provide: switches.auto_provide.unwrap_or(false),
            delay_subscription_evaluation: switches.delay_subscription_evaluation.unwrap_or(false),
            members: Members::default(),
            schedule: Schedule::default(),
            post: Post::new(settings.network.clone()),
            directory: Directory::default(),
            registry: Registry::default(),
            transfers: Transfers::default(),
            points: BTreeMap::new(),
            persistence: Persistence::default(),
            mom: Mom::default(),
            log: Vec::new(),
            settings: Arc::new(settings),
            model,
        }
    }

    /// How far a constrained federate may go: its GALT, unless that is undefined and the FOM forbids free grants.
    #[inline]
    pub fn safe(&self, federate: FederateHandle) -> Tick {
        match self.galt.of(federate) {
            NEVER if !self.non_regulated_grant => 0,
            galt => galt,
        }
    }

    /// The time of wallclock federates; undefined in a run that is not paced.
    pub fn wallclock(&self) -> Tick {
        if self.pace == NEVER { NEVER } else { self.horizon }
    }

    pub fn object_class(&self, class: ObjectClassHandle) -> Result<&ObjectClass> {
        self.model
            .object_class(class)
            .ok_or_else(|| error!(ObjectClassNotDefined, "there is no object class {}", class.0))
    }

    #[inline]
    pub fn interaction_class(&self, class: InteractionClassHandle) -> Result<&InteractionClass> {
        let found = self.model.interaction_class(class);
        found.ok_or_else(|| error!(InteractionClassNotDefined, "there is no interaction class {}", class.0))
    }

    #[inline]
    pub fn is_reliable(&self, transportation: TransportationHandle) -> bool {
        transportation == TransportationHandle::RELIABLE
            || self.model.transportation(transportation).is_some_and(|found| found.reliable)
    }

    /// The attributes as a set, if the class has them all.
    pub fn attribute_set(
        &self,
        class: ObjectClassHandle,
        mut attributes: Vec<AttributeHandle>,
    ) -> Result<Vec<AttributeHandle>> {
        self.object_class(class)?;
        attributes.sort_unstable();
        attributes.dedup();
        attributes.shrink_to_fit();
        attributes.iter().try_for_each(|&attribute| self.check_attribute(class, attribute))?;
        Ok(attributes)
    }

    pub fn check_attribute(&self, class: ObjectClassHandle, attribute: AttributeHandle) -> Result {
        let class = self.object_class(class)?;
        ensure!(
            class.attributes.binary_search(&attribute).is_ok(),
            AttributeNotDefined,
            "{} has no attribute {}",
            class.name,
            self.attribute_name(attribute)
        );
        Ok(())
    }

    /// The dimensions that an attribute may use: its own in a 2010 FOM, and its class's in a 2025 one.
    pub fn dimensions(&self, class: ObjectClassHandle, attribute: AttributeHandle) -> Cow<'_, [DimensionHandle]> {
        let own = self.model.attribute(attribute).map_or(&[][..], |attribute| &attribute.dimensions);
        let of_class = self.model.object_class(class).map_or(&[][..], |class| &class.dimensions);
        if own.is_empty() || of_class.is_empty() || own == of_class {
            return Cow::Borrowed(if own.is_empty() { of_class } else { own });
        }
        Cow::Owned(own.iter().chain(of_class).copied().collect::<BTreeSet<_>>().into_iter().collect())
    }

    /// For messages: the name, or the number of a handle that has none.
    pub fn attribute_name(&self, attribute: AttributeHandle) -> String {
        self.model.attribute(attribute).map_or_else(|| attribute.0.to_string(), |found| found.name.clone())
    }

    pub fn object_class_name(&self, class: ObjectClassHandle) -> &str {
        self.model.object_class(class).map_or("", |class| &class.name)
    }

    pub fn interaction_class_name(&self, class: InteractionClassHandle) -> &str {
        self.model.interaction_class(class).map_or("", |class| &class.name)
    }

    /// The class and its superclasses, nearest first.
    pub fn object_lineage(&self, class: ObjectClassHandle) -> impl Iterator<Item = ObjectClassHandle> {
        std::iter::successors(Some(class), |&class| self.model.object_class(class)?.parent)
    }

    pub fn interaction_lineage(&self, class: InteractionClassHandle) -> impl Iterator<Item = InteractionClassHandle> {
        std::iter::successors(Some(class), |&class| self.model.interaction_class(class)?.parent)
    }
}
