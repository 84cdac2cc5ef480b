//! Hands each call to its service.

use crate::commit::Effect;
use crate::error::Result;
use crate::federate::Federate;
use crate::object::Route;
use crate::ownership::Handover;
use crate::shared::Shared;
use crate::{Call, Reply, SaveStatus, ServiceGroup, Switch};

/// One federate at work: it changes its own state and reads the federation's.
pub(crate) struct Ambassador<'a> {
    pub me: &'a mut Federate,
    pub view: &'a Shared,
}

/// What an effect is taken to cost beside its data.
const EFFECT_BYTES: u64 = 96;

impl Ambassador<'_> {
    #[inline]
    pub fn emit(&mut self, effect: Effect, bytes: usize) {
        self.me.outbox.push(effect);
        let (account, limit) = (&mut self.me.account, self.me.seat.limits.queued);
        account.outbox += EFFECT_BYTES + bytes as u64;
        if account.outbox > limit && account.overrun.is_none() {
            account.overrun = Some(format!("it sent more than limits.queued ({limit} bytes) in one turn"));
        }
    }

    pub fn rest(&mut self) {
        self.me.clock.reading = false;
        self.me.clock.follow(self.view.axis, self.view.wallclock());
    }

    #[inline]
    pub fn call(&mut self, call: Call) -> Result<Reply> {
        if self.me.switch(Switch::ServiceReporting) | self.me.switch(Switch::ExceptionReporting) {
            return self.call_reported(call);
        }
        self.call_unreported(call)
    }

    #[inline]
    pub fn call_unreported(&mut self, call: Call) -> Result<Reply> {
        if !self.me.joined || self.me.paused() || self.me.account.overrun.is_some() {
            self.check_allowed(&call)?;
        }
        if self.me.ahead().is_some() { self.call_ahead(call) } else { self.serve(call) }
    }

    #[inline]
    pub fn serve(&mut self, call: Call) -> Result<Reply> {
        match call {
            Call::Advance { how, time } => self.advance(how, time).map(|()| Reply::Done),
            Call::UpdateAttributeValues { object, payload, at } => {
                self.update(object, payload, at).map(Reply::Retraction)
            }
            Call::SendInteraction { class, payload, at } => {
                self.send_interaction(class, Route::Plain, payload, at).map(Reply::Retraction)
            }
            call => self.dispatch(call),
        }
    }

    #[cold]
    fn check_allowed(&self, call: &Call) -> Result {
        use Call::*;
        if matches!(call, DescribeExecution) {
            return Ok(());
        }
        ensure!(self.me.joined, FederateNotExecutionMember, "this federate is not joined");
        let exempt = match call {
            ResignFederationExecution { .. } => return Ok(()),
            FederateSaveBegun | FederateSaveComplete | FederateSaveNotComplete | QueryFederationSaveStatus => {
                !self.me.restoring()
            }
            FederateRestoreComplete | FederateRestoreNotComplete | QueryFederationRestoreStatus => self.me.restoring(),
            AbortFederationSave | AbortFederationRestore => true,
            GetDimensionHandleSet { .. } | GetRangeBounds { .. } | SetRangeBounds { .. } => false,
            GetSwitch { .. } | SetSwitch { .. } | EnableCallbacks | DisableCallbacks => false,
            other => other.group() == ServiceGroup::Support,
        };
        ensure!(exempt || self.me.save == SaveStatus::NoSaveInProgress, SaveInProgress, "the federation is saving");
        ensure!(exempt || !self.me.restoring(), RestoreInProgress, "the federation is restoring");
        match &self.me.account.overrun {
            Some(reason) => Err(error!(LimitExceeded, "{reason}")),
            None => Ok(()),
        }
    }

    #[inline(never)]
    fn dispatch(&mut self, call: Call) -> Result<Reply> {
        use Call::*;
        match call {
            DescribeExecution => return Ok(Reply::Execution(Box::new(self.describe_execution()))),
            ResignFederationExecution { action } => self.resign(action),
            RegisterFederationSynchronizationPoint { label, tag, members } => self.register_point(label, tag, members),
            SynchronizationPointAchieved { label, successfully } => self.achieve_point(label, successfully),
            RequestFederationSave { label, time } => self.request_save(label, time),
            FederateSaveBegun => self.begin_save(),
            FederateSaveComplete => self.end_save(true),
            FederateSaveNotComplete => self.end_save(false),
            AbortFederationSave => self.abort_save(),
            QueryFederationSaveStatus => self.query_save_status(),
            RequestFederationRestore { label } => self.request_restore(label),
            FederateRestoreComplete => self.end_restore(true),
            FederateRestoreNotComplete => self.end_restore(false),
            AbortFederationRestore => self.abort_restore(),
            QueryFederationRestoreStatus => self.query_restore_status(),

            PublishObjectClassAttributes { class, attributes } => self.publish_attributes(class, attributes),
            UnpublishObjectClass { class } => self.unpublish_attributes(class, None),
            UnpublishObjectClassAttributes { class, attributes } => self.unpublish_attributes(class, Some(attributes)),
            PublishInteractionClass { class } => self.publish_interaction(class),
            UnpublishInteractionClass { class } => self.unpublish_interaction(class),
            PublishObjectClassDirectedInteractions { class, interactions } => {
                self.publish_directed(class, interactions)
            }
            UnpublishObjectClassDirectedInteractions { class, interactions } => {
                self.unpublish_directed(class, interactions)
            }
            SubscribeObjectClassAttributes { class, attributes, active, update_rate } => {
                self.subscribe_attributes(class, attributes, active, update_rate)
            }
            UnsubscribeObjectClass { class } => self.unsubscribe_attributes(class, None),
            UnsubscribeObjectClassAttributes { class, attributes } => {
                self.unsubscribe_attributes(class, Some(attributes))
            }
            SubscribeInteractionClass { class, active } => self.subscribe_interaction(class, None, active),
            UnsubscribeInteractionClass { class } => self.unsubscribe_interaction(class, None),
            SubscribeObjectClassDirectedInteractions { class, interactions, universally } => {
                self.subscribe_directed(class, interactions, universally)
            }
            UnsubscribeObjectClassDirectedInteractions { class, interactions } => {
                self.unsubscribe_directed(class, interactions)
            }

            ReserveObjectInstanceName { name } => self.reserve_names(vec![name], false),
            ReleaseObjectInstanceName { name } => self.release_names(vec![name]),
            ReserveMultipleObjectInstanceNames { names } => self.reserve_names(names, true),
            ReleaseMultipleObjectInstanceNames { names } => self.release_names(names),
            RegisterObjectInstance { class, name } => return self.register(class, Vec::new(), name),
            SendDirectedInteraction { class, object, payload, at } => {
                return self.send_interaction(class, Route::Directed(object), payload, at).map(Reply::Retraction);
            }
            DeleteObjectInstance { object, tag, at } => return self.delete(object, &tag, at).map(Reply::Retraction),
            LocalDeleteObjectInstance { object } => self.local_delete(object),
            RequestInstanceAttributeValueUpdate { object, attributes, tag } => {
                self.request_instance_update(object, attributes, tag)
            }
            RequestClassAttributeValueUpdate { class, attributes, tag } => {
                self.request_class_update(class, attributes, tag)
            }
            RequestAttributeTransportationTypeChange { object, attributes, transportation } => {
                self.change_attribute_transportation(object, attributes, transportation)
            }
            ChangeDefaultAttributeTransportationType { class, attributes, transportation } => {
                self.change_default_transportation(class, attributes, transportation)
            }
            QueryAttributeTransportationType { object, attribute } => {
                self.query_attribute_transportation(object, attribute)
            }
            RequestInteractionTransportationTypeChange { class, transportation } => {
                self.change_interaction_transportation(class, transportation)
            }
            QueryInteractionTransportationType { federate, class } => {
                self.query_interaction_transportation(federate, class)
            }

            UnconditionalAttributeOwnershipDivestiture { object, attributes, tag } => {
                self.divest(object, attributes, tag, false)
            }
            NegotiatedAttributeOwnershipDivestiture { object, attributes, tag } => self.offer(object, attributes, tag),
            ConfirmDivestiture { object, attributes, tag } => self.divest(object, attributes, tag, true),
            AttributeOwnershipAcquisition { object, attributes, tag } => {
                self.acquire(object, attributes, tag, Handover::Acquire)
            }
            AttributeOwnershipAcquisitionIfAvailable { object, attributes, tag } => {
                self.acquire(object, attributes, tag, Handover::AcquireIfAvailable)
            }
            AttributeOwnershipReleaseDenied { object, attributes, tag } => self.deny_release(object, attributes, tag),
            AttributeOwnershipDivestitureIfWanted { object, attributes, tag } => {
                return self.divest_if_wanted(object, attributes, tag);
            }
            CancelNegotiatedAttributeOwnershipDivestiture { object, attributes } => {
                self.cancel_offer(object, attributes)
            }
            CancelAttributeOwnershipAcquisition { object, attributes } => self.cancel_acquisition(object, attributes),
            QueryAttributeOwnership { object, attributes } => self.query_ownership(object, attributes),
            IsAttributeOwnedByFederate { object, attribute } => return self.owns(object, attribute).map(Reply::Bool),

            EnableTimeRegulation { lookahead } => self.enable_time_regulation(lookahead),
            DisableTimeRegulation => self.disable_time_regulation(),
            EnableTimeConstrained => self.enable_time_constrained(),
            DisableTimeConstrained => self.disable_time_constrained(),
            EnableAsynchronousDelivery => self.set_asynchronous_delivery(true),
            DisableAsynchronousDelivery => self.set_asynchronous_delivery(false),
            QueryGalt => return Ok(Reply::Time(self.query_galt())),
            QueryLogicalTime => return Ok(Reply::Time(Some(self.query_logical_time()))),
            QueryLits => return Ok(Reply::Time(self.query_lits())),
            ModifyLookahead { lookahead } => self.modify_lookahead(lookahead),
            QueryLookahead => return self.query_lookahead().map(|lookahead| Reply::Time(Some(lookahead))),
            Retract { retraction } => self.retract(retraction),
            ChangeAttributeOrderType { object, attributes, order } => {
                self.change_attribute_order(object, attributes, order)
            }
            ChangeDefaultAttributeOrderType { class, attributes, order } => {
                self.change_default_order(class, attributes, order)
            }
            ChangeInteractionOrderType { class, order } => self.change_interaction_order(class, order),

            CreateRegion { dimensions } => return self.create_region(dimensions),
            CommitRegionModifications { regions } => self.commit_regions(regions),
            DeleteRegion { region } => self.delete_region(region),
            RegisterObjectInstanceWithRegions { class, regions, name } => return self.register(class, regions, name),
            AssociateRegionsForUpdates { object, regions } => self.associate(object, regions, true),
            UnassociateRegionsForUpdates { object, regions } => self.associate(object, regions, false),
            SubscribeObjectClassAttributesWithRegions { class, regions, active, update_rate } => {
                self.subscribe_attributes_with_regions(class, regions, active, update_rate)
            }
            UnsubscribeObjectClassAttributesWithRegions { class, regions } => {
                self.unsubscribe_attributes_with_regions(class, regions)
            }
            SubscribeInteractionClassWithRegions { class, regions, active } => {
                self.subscribe_interaction(class, Some(regions), active)
            }
            UnsubscribeInteractionClassWithRegions { class, regions } => {
                self.unsubscribe_interaction(class, Some(regions))
            }
            SendInteractionWithRegions { class, regions, payload, at } => {
                return self.send_interaction(class, Route::Regions(regions), payload, at).map(Reply::Retraction);
            }
            RequestAttributeValueUpdateWithRegions { class, regions, tag } => {
                self.request_update_with_regions(class, regions, tag)
            }

            EnableRollback => self.enable_rollback(),
            GiveState { state } => return self.give_state(state),
            AwaitConfirmation => self.await_confirmation(),

            support => return self.support(support),
        }
        .map(|()| Reply::Done)
    }
}
