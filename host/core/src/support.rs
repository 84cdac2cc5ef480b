//! Support services: names, handles, ranges and switches.

use std::collections::BTreeSet;

use wasmrti_fom::{Dimension, InteractionClass, ObjectClass};

use crate::ambassador::Ambassador;
use crate::error::{Result, quote};
use crate::shared::Member;
use crate::{
    AttributeHandle, Call, DimensionHandle, FederateHandle, InteractionClassHandle, ObjectClassHandle, ObjectHandle,
    Order, Reply, Switch,
};

const ORDERS: [(Order, &str); 5] = [
    (Order::Receive, "Receive"),
    (Order::Priority, "Priority"),
    (Order::Causal, "Causal"),
    (Order::CausalTotal, "CausalTotal"),
    (Order::Timestamp, "TimeStamp"),
];

fn number(handle: impl Into<u64>) -> Reply {
    Reply::Number(handle.into())
}

fn text(name: &str) -> Reply {
    Reply::Text(name.to_owned())
}

fn dimensions<'a>(all: impl IntoIterator<Item = &'a DimensionHandle>) -> Reply {
    Reply::Handles(all.into_iter().map(|dimension| dimension.0).collect())
}

impl Ambassador<'_> {
    /// A federate that is or was joined.
    pub fn member(&self, handle: FederateHandle) -> Result<&Member> {
        self.view.members.get(handle).ok_or_else(|| error!(InvalidFederateHandle, "there is no federate {}", handle.0))
    }

    pub fn dimension(&self, handle: DimensionHandle) -> Result<&Dimension> {
        self.view
            .model
            .dimension(handle)
            .ok_or_else(|| error!(InvalidDimensionHandle, "there is no dimension {}", handle.0))
    }

    pub fn dimension_name(&self, handle: DimensionHandle) -> Result<&str> {
        Ok(&self.dimension(handle)?.name)
    }

    fn valid_object_class(&self, handle: ObjectClassHandle) -> Result<&ObjectClass> {
        self.view.object_class(handle).map_err(|error| error!(InvalidObjectClassHandle, "{}", error.message))
    }

    fn valid_interaction_class(&self, handle: InteractionClassHandle) -> Result<&InteractionClass> {
        self.view.interaction_class(handle).map_err(|error| error!(InvalidInteractionClassHandle, "{}", error.message))
    }

    fn valid_attribute(&self, class: ObjectClassHandle, attribute: AttributeHandle) -> Result {
        self.valid_object_class(class)?;
        ensure!(
            self.view.model.attribute(attribute).is_some(),
            InvalidAttributeHandle,
            "there is no attribute {}",
            attribute.0
        );
        self.view.check_attribute(class, attribute)
    }

    pub fn support(&mut self, call: Call) -> Result<Reply> {
        use Call::*;
        let (view, model) = (self.view, &self.view.model);
        let missing = |what: &str, name: &str| error!(NameNotFound, "{what} {}", quote(name));
        Ok(match call {
            GetAutomaticResignDirective => Reply::ResignAction(self.me.automatic_resign),
            SetAutomaticResignDirective { action } => {
                self.me.automatic_resign = action;
                Reply::Done
            }
            GetFederateHandle { name } => {
                let joined = view.members.by_name.get(&name).filter(|&&handle| view.members.is_joined(handle));
                number(joined.ok_or_else(|| missing("no joined federate is called", &name))?.0)
            }
            GetFederateName { federate: FederateHandle::RTI } => text(view.members.name(FederateHandle::RTI)),
            GetFederateName { federate } => text(&self.member(federate)?.name),
            GetObjectClassHandle { name } => {
                number(model.find_object_class(&name).map_err(|why| error!(NameNotFound, "{why}"))?.0)
            }
            GetObjectClassName { class } => text(&self.valid_object_class(class)?.name),
            GetKnownObjectClassHandle { object } => number(self.known(object)?.class.0),
            GetObjectInstanceHandle { name } => {
                let unknown = || error!(ObjectInstanceNotKnown, "this federate knows no instance {}", quote(&name));
                number(self.known_as(&name).ok_or_else(unknown)?.0)
            }
            GetObjectInstanceName { object } => text(&self.known(object)?.name),
            GetAttributeHandle { class, name } => {
                let owner = &self.valid_object_class(class)?.name;
                number(
                    model
                        .attribute_handle(class, &name)
                        .ok_or_else(|| missing(&format!("{owner} has no attribute"), &name))?
                        .0,
                )
            }
            GetAttributeName { class, attribute } => {
                self.valid_attribute(class, attribute)?;
                Reply::Text(view.attribute_name(attribute))
            }
            GetUpdateRateValue { name } => Reply::Rate(self.update_rate(&name)?),
            GetUpdateRateValueForAttribute { object, attribute } => Reply::Rate(self.highest_rate(object, attribute)?),
            GetInteractionClassHandle { name } => {
                number(model.find_interaction_class(&name).map_err(|why| error!(NameNotFound, "{why}"))?.0)
            }
            GetInteractionClassName { class } => text(&self.valid_interaction_class(class)?.name),
            GetParameterHandle { class, name } => {
                let owner = &self.valid_interaction_class(class)?.name;
                number(
                    model
                        .parameter_handle(class, &name)
                        .ok_or_else(|| missing(&format!("{owner} has no parameter"), &name))?
                        .0,
                )
            }
            GetParameterName { class, parameter } => {
                let class = self.valid_interaction_class(class)?;
                let found = model.parameter(parameter);
                let name =
                    &found.ok_or_else(|| error!(InvalidParameterHandle, "there is no parameter {}", parameter.0))?.name;
                ensure!(
                    class.parameters.contains(&parameter),
                    InteractionParameterNotDefined,
                    "{} has no parameter {name}",
                    class.name
                );
                text(name)
            }
            GetOrderType { name } => {
                let found = ORDERS.iter().find(|(_, own)| own.eq_ignore_ascii_case(&name));
                Reply::Order(
                    found.ok_or_else(|| error!(InvalidOrderName, "there is no order type {}", quote(&name)))?.0,
                )
            }
            GetOrderName { order } => text(ORDERS[order as usize].1),
            GetTransportationTypeHandle { name } => {
                let found = model.transportation_handle(&name);
                number(
                    found
                        .ok_or_else(|| {
                            error!(InvalidTransportationName, "there is no transportation type {}", quote(&name))
                        })?
                        .0,
                )
            }
            GetTransportationTypeName { transportation } => text(self.transportation_name(transportation)?),
            GetAvailableDimensionsForObjectClass { class } => {
                let attributes = self.valid_object_class(class)?.attributes.iter();
                dimensions(
                    &attributes
                        .flat_map(|&attribute| view.dimensions(class, attribute).into_owned())
                        .collect::<BTreeSet<_>>(),
                )
            }
            GetAvailableDimensionsForClassAttribute { class, attribute } => {
                self.valid_attribute(class, attribute)?;
                dimensions(&*view.dimensions(class, attribute))
            }
            GetAvailableDimensionsForInteractionClass { class } => {
                dimensions(&self.valid_interaction_class(class)?.dimensions)
            }
            GetDimensionHandle { name } => {
                number(model.dimension_handle(&name).ok_or_else(|| missing("there is no dimension", &name))?.0)
            }
            GetDimensionName { dimension } => text(self.dimension_name(dimension)?),
            GetDimensionUpperBound { dimension } => number(self.dimension(dimension)?.upper_bound),
            GetDimensionHandleSet { region } => {
                let region = self.region(region).map_err(|error| error!(InvalidRegion, "{}", error.message))?;
                dimensions(region.ranges.iter().map(|(dimension, _)| dimension))
            }
            GetRangeBounds { region, dimension } => {
                let own = self.region(region).map_err(|error| error!(InvalidRegion, "{}", error.message))?;
                let range = own.ranges[self.range_position(region, dimension)?].1;
                Reply::Range(
                    range.ok_or_else(|| error!(InvalidRegion, "that range of region {} has not been set", region.0))?,
                )
            }
            SetRangeBounds { region, dimension, range } => {
                self.set_range_bounds(region, dimension, range).map(|()| Reply::Done)?
            }
            NormalizeServiceGroup { group } => number(group as u32),
            NormalizeFederateHandle { federate } => self.member(federate).map(|_| number(federate.0))?,
            NormalizeObjectClassHandle { class } => self.valid_object_class(class).map(|_| number(class.0))?,
            NormalizeInteractionClassHandle { class } => {
                self.valid_interaction_class(class).map(|_| number(class.0))?
            }
            NormalizeObjectInstanceHandle { object } => {
                let known =
                    self.known(object).map_err(|error| error!(InvalidObjectInstanceHandle, "{}", error.message))?;
                // The standard's normalized handles are 32 bits wide.
                number(crate::digest::name(&known.name) >> 33)
            }
            GetSwitch { switch } => Reply::Bool(self.get_switch(switch)),
            SetSwitch { switch, on } => self.set_switch(switch, on).map(|()| Reply::Done)?,
            EnableCallbacks | DisableCallbacks => {
                self.me.callbacks_enabled = matches!(call, EnableCallbacks);
                Reply::Done
            }
            other => return Err(error!(RtiInternalError, "{} is not a support service", other.name())),
        })
    }

    fn highest_rate(&self, object: ObjectHandle, attribute: AttributeHandle) -> Result<f64> {
        let class = self.known(object)?.class;
        self.view.check_attribute(class, attribute)?;
        let class = self.view.registry.objects.get(&object).map_or(class, |object| object.class);
        let subscribers = self
            .view
            .object_lineage(class)
            .filter_map(|at| self.view.directory.classes.get(&at)?.rates.get(&attribute));
        let mut rates = subscribers.flat_map(|rates| rates.values());
        Ok(rates.try_fold(0.0, |highest: f64, &rate| (rate > 0.0).then_some(highest.max(rate))).unwrap_or(0.0))
    }

    fn get_switch(&self, switch: Switch) -> bool {
        let view = self.view;
        match switch {
            Switch::AutoProvide => view.auto_provide,
            Switch::DelaySubscriptionEvaluation => view.delay_subscription_evaluation,
            Switch::AdvisoriesUseKnownClass => view.model.switches().advisories_use_known_class.unwrap_or(false),
            Switch::AllowRelaxedDdm => view.model.switches().allow_relaxed_ddm.unwrap_or(false),
            Switch::NonRegulatedGrant => view.non_regulated_grant,
            own => self.me.switch(own),
        }
    }

    fn set_switch(&mut self, switch: Switch, on: bool) -> Result {
        if switch == Switch::ServiceReporting && on {
            let subscribed = |class| self.me.declarations.subscribed_interactions.contains_key(&class);
            ensure!(
                !self.service_report_class().is_some_and(subscribed),
                ReportServiceInvocationsAreSubscribed,
                "this federate subscribes to HLAreportServiceInvocation"
            );
        }
        let own = self.me.switches.get_mut(switch as usize);
        *own.ok_or_else(|| error!(NotPermitted, "the switch {switch:?} belongs to the federation"))? = on;
        self.me.changes.declared().switches = true;
        Ok(())
    }
}
