//! The values of the attributes of HLAfederation and HLAfederate.

use std::cell::LazyCell;

use super::counts::Counted;
use super::post::Viewer;
use super::values::{self, Bytes, number, text, time};
use crate::delivery::Entry;
use crate::federate::Federate;
use crate::shared::Shared;
use crate::time::Tick;
use crate::{FederateHandle, Module, SaveStatus, Switch, TimeType};

const VERSION: &str = concat!("wasmrti ", env!("CARGO_PKG_VERSION"));

/// A federate's switches, by the names of their attributes and parameters.
pub(super) const SWITCHES: [(&str, Switch); 8] = [
    ("HLAobjectClassRelevanceAdvisory", Switch::ObjectClassRelevanceAdvisory),
    ("HLAattributeRelevanceAdvisory", Switch::AttributeRelevanceAdvisory),
    ("HLAattributeScopeAdvisory", Switch::AttributeScopeAdvisory),
    ("HLAinteractionRelevanceAdvisory", Switch::InteractionRelevanceAdvisory),
    ("HLAconveyRegionDesignatorSets", Switch::ConveyRegionDesignatorSets),
    ("HLAserviceReporting", Switch::ServiceReporting),
    ("HLAexceptionReporting", Switch::ExceptionReporting),
    ("HLAsendServiceReportsToFile", Switch::SendServiceReportsToFile),
];

const COUNTS: [(&str, Counted); 13] = [
    ("HLAreflectionsReceived", Counted::Reflections),
    ("HLAupdatesSent", Counted::Updates),
    ("HLAinteractionsReceived", Counted::Received),
    ("HLAinteractionsSent", Counted::Sent),
    ("HLAdirectedInteractionsReceived", Counted::DirectedReceived),
    ("HLAdirectedInteractionsSent", Counted::DirectedSent),
    ("HLAobjectInstancesThatCanBeDeleted", Counted::Deletable),
    ("HLAobjectInstancesUpdated", Counted::Updated),
    ("HLAobjectInstancesReflected", Counted::Reflected),
    ("HLAobjectInstancesDeleted", Counted::Deleted),
    ("HLAobjectInstancesRemoved", Counted::Removed),
    ("HLAobjectInstancesRegistered", Counted::Registered),
    ("HLAobjectInstancesDiscovered", Counted::Discovered),
];

pub(super) const DURATIONS: [&str; 2] = ["HLAtimeGrantedTime", "HLAtimeAdvancingTime"];

pub(super) fn is_periodic(name: &str) -> bool {
    matches!(name, "HLAlogicalTime" | "HLAlookahead" | "HLAGALT" | "HLALITS" | "HLAROlength" | "HLATSOlength")
        || DURATIONS.contains(&name)
        || COUNTS.iter().any(|(counted, _)| *counted == name)
}

/// The conditional attributes of a federate, each of which is an enumerator.
pub(super) type FederateState = [(&'static str, u32); 14];

pub(super) fn federate_state(federate: &Federate) -> FederateState {
    let clock = &federate.clock;
    let state = match federate.save {
        _ if federate.restoring() => 5,
        SaveStatus::NoSaveInProgress => 1,
        _ => 3,
    };
    let others = [
        ("HLAtimeConstrained", clock.constrained().into()),
        ("HLAtimeRegulating", clock.regulating().into()),
        ("HLAasynchronousDelivery", clock.asynchronous.into()),
        ("HLAfederateState", state),
        ("HLAtimeManagerState", clock.request.is_some().into()),
        ("HLAautomaticResignAction", values::resign_action_number(federate.automatic_resign)),
    ];
    std::array::from_fn(|place| match SWITCHES.get(place) {
        Some(&(name, switch)) => (name, federate.switch(switch).into()),
        None => others[place - SWITCHES.len()],
    })
}

type Save = Option<(String, Option<Tick>)>;

/// What the conditional attributes of the federation follow from.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct FederationState {
    membership: u64,
    modules: usize,
    last_save: Save,
    next_save: Save,
    auto_provide: bool,
}

impl FederationState {
    pub fn of(shared: &Shared) -> Self {
        Self {
            membership: shared.mom.watch.as_ref().map_or(0, |watch| watch.membership),
            modules: shared.model.modules().len(),
            last_save: shared.mom.last_save.clone(),
            next_save: shared.persistence.saving.as_ref().map(|saving| (saving.label.clone(), saving.time)),
            auto_provide: shared.auto_provide,
        }
    }

    pub fn differs(&self, other: &Self, attribute: &str) -> bool {
        match attribute {
            "HLAfederatesInFederation" => self.membership != other.membership,
            "HLAFOMmoduleDesignatorList" | "HLAcurrentFDD" => self.modules != other.modules,
            "HLAlastSaveName" | "HLAlastSaveTime" => self.last_save != other.last_save,
            "HLAnextSaveName" | "HLAnextSaveTime" => self.next_save != other.next_save,
            "HLAautoProvide" => self.auto_provide != other.auto_provide,
            _ => false,
        }
    }
}

fn designators(modules: &[Module]) -> Bytes {
    values::list(modules.iter().map(|module| text(module.name())))
}

impl<'a> Viewer<'a> {
    pub fn federation_value(self, attribute: &str) -> Option<Bytes> {
        let (shared, model, state) = (self.shared, &self.shared.model, FederationState::of(self.shared));
        let save_name = |save: Save| text(&save.unwrap_or_default().0);
        let save_time = |save: Save| time(save.and_then(|(_, at)| at).map(|at| shared.axis.time(at)));
        Some(match attribute {
            "HLAfederationName" => text(&shared.settings.name),
            "HLAfederatesInFederation" => values::handles(shared.mom.watch.as_ref()?.federates.keys().map(|it| it.0)),
            "HLARTIversion" => text(VERSION),
            "HLAMIMdesignator" => text(model.mim().map_or("HLAstandardMIM", Module::name)),
            "HLAFOMmoduleDesignatorList" => designators(model.modules()),
            "HLAcurrentFDD" => text(&model.to_xml()),
            "HLAtimeImplementationName" => text(match shared.settings.time_type {
                TimeType::Float64 => "HLAfloat64Time",
                TimeType::Integer64 => "HLAinteger64Time",
            }),
            "HLAlastSaveName" => save_name(state.last_save),
            "HLAlastSaveTime" => save_time(state.last_save),
            "HLAnextSaveName" => save_name(state.next_save),
            "HLAnextSaveTime" => save_time(state.next_save),
            "HLAautoProvide" => number(shared.auto_provide),
            "HLAadvisoriesUseKnownClass" => number(model.switches().advisories_use_known_class.unwrap_or(false)),
            "HLAdelaySubscriptionEvaluation" => number(shared.delay_subscription_evaluation),
            "HLAnonRegulatedGrant" => number(shared.non_regulated_grant),
            "HLAallowRelaxedDDM" => number(model.switches().allow_relaxed_ddm.unwrap_or(false)),
            _ => return None,
        })
    }

    /// Gives the value of each attribute of `subject`.
    pub fn federate_values(self, subject: FederateHandle) -> impl Fn(&str) -> Option<Bytes> + 'a {
        let (shared, federate) = (self.shared, &self.federates[subject]);
        let (axis, clock, inbox) = (shared.axis, federate.confirmed_clock(), &federate.inbox);
        let counted = LazyCell::new(move || federate.counted(shared));
        let length = move |all: usize, entries: &mut dyn Iterator<Item = &Entry>| match self.sees_all_of(subject) {
            true => number(all),
            false => number(entries.filter(|entry| self.sees_message(&entry.message)).count()),
        };
        move |attribute| {
            if let Some(&(_, what)) = COUNTS.iter().find(|(name, _)| *name == attribute) {
                let seen =
                    counted.iter().filter(|&(&(kind, (class, _)), _)| kind == what && self.sees_count(what, class));
                return Some(number(seen.map(|(_, count)| count).sum::<u64>()));
            }
            if let Some(place) = DURATIONS.iter().position(|name| *name == attribute) {
                return Some(number(shared.mom.watch.as_ref()?.federates.get(&subject)?.spent[place] / 1_000_000));
            }
            Some(match attribute {
                "HLAfederateHandle" => values::handle(subject.0),
                "HLAfederateName" => text(&federate.seat.name),
                "HLAfederateType" => text(&shared.members.get(subject)?.federate_type),
                "HLAfederateHost" => text(if federate.seat.remote { "remote" } else { "localhost" }),
                "HLARTIversion" => text(VERSION),
                "HLAFOMmoduleDesignatorList" => designators(&federate.mom.modules),
                "HLAconveyProducingFederate" => number(true),
                "HLAreportServiceFile" => text("the host's log"),
                "HLAlogicalTime" => time(Some(axis.time(clock.time))),
                "HLAlookahead" => time(clock.regulating().then(|| axis.time(clock.actual_lookahead(axis)))),
                "HLAGALT" => time(axis.defined(shared.galt.of(subject))),
                "HLALITS" => {
                    let seen = inbox.stamped.iter().filter(|entry| self.sees_message(&entry.message));
                    time(axis.defined(seen.map(|entry| entry.key.time).fold(shared.galt.of(subject), Tick::min)))
                }
                "HLAROlength" => {
                    let mut entries = inbox.received.iter().chain(inbox.priority.iter());
                    length(inbox.received.len() + inbox.priority.len(), &mut entries)
                }
                "HLATSOlength" => length(inbox.stamped.len(), &mut inbox.stamped.iter()),
                _ => number(federate_state(federate).iter().find(|(name, _)| *name == attribute)?.1),
            })
        }
    }
}
