//! The interactions under HLAfederate.HLAservice, each of which makes a call for a federate.

use super::values::Parameters;
use crate::commit::{Commit, Effect};
use crate::error::Result;
use crate::{
    Advance, Call, Callback, FederateHandle, InteractionClassHandle, ObjectClassHandle, ObjectHandle, Order, Stamp,
    TimeType,
};

impl Commit<'_> {
    pub(super) fn serve(
        &mut self,
        from: FederateHandle,
        target: FederateHandle,
        name: &str,
        given: Parameters,
    ) -> Result {
        let call = call(name, given, self.shared.settings.time_type)?;
        let resigns = matches!(call, Call::ResignFederationExecution { .. });
        self.call_for(target, call)?;
        if resigns {
            let reason = format!("{:?} resigned this federate through the MOM", self.shared.members.name(from));
            self.federates[target].outbox.push(Effect::Answer(Box::new(Callback::FederateResigned { reason })));
        }
        Ok(())
    }
}

fn call(name: &str, given: Parameters, time_type: TimeType) -> Result<Call> {
    use Call::*;
    let object = || given.handle("HLAobjectInstance").map(ObjectHandle);
    let class = || given.handle("HLAobjectClass").map(ObjectClassHandle);
    let interaction = || given.handle("HLAinteractionClass").map(InteractionClassHandle);
    let interactions = || given.handles("HLAinteractionClassList", InteractionClassHandle);
    let some_interactions = || given.has("HLAinteractionClassList").then(interactions).transpose();
    let lookahead = || given.time("HLAlookahead", time_type);
    let advance = |how| given.time("HLAtimeStamp", time_type).map(|time| Call::Advance { how, time });
    let order = || given.flag("HLAsendOrder").map(|stamped| if stamped { Order::Timestamp } else { Order::Receive });
    let succeeded = || given.flag("HLAsuccessIndicator");
    let active = || if given.has("HLAactive") { given.flag("HLAactive") } else { Ok(true) };
    Ok(match name {
        "HLAresignFederationExecution" => ResignFederationExecution { action: given.resign_action("HLAresignAction")? },
        "HLAsynchronizationPointAchieved" => {
            SynchronizationPointAchieved { label: given.text("HLAlabel")?, successfully: true }
        }
        "HLAfederateSaveBegun" => FederateSaveBegun,
        "HLAfederateSaveComplete" if succeeded()? => FederateSaveComplete,
        "HLAfederateSaveComplete" => FederateSaveNotComplete,
        "HLAfederateRestoreComplete" if succeeded()? => FederateRestoreComplete,
        "HLAfederateRestoreComplete" => FederateRestoreNotComplete,

        "HLApublishObjectClassAttributes" => {
            PublishObjectClassAttributes { class: class()?, attributes: given.attributes()? }
        }
        "HLAunpublishObjectClassAttributes" if !given.has("HLAattributeList") => {
            UnpublishObjectClass { class: class()? }
        }
        "HLAunpublishObjectClassAttributes" => {
            UnpublishObjectClassAttributes { class: class()?, attributes: given.attributes()? }
        }
        "HLApublishInteractionClass" => PublishInteractionClass { class: interaction()? },
        "HLAunpublishInteractionClass" => UnpublishInteractionClass { class: interaction()? },
        "HLAsubscribeObjectClassAttributes" => SubscribeObjectClassAttributes {
            class: class()?,
            attributes: given.attributes()?,
            active: active()?,
            update_rate: None,
        },
        "HLAunsubscribeObjectClassAttributes" if !given.has("HLAattributeList") => {
            UnsubscribeObjectClass { class: class()? }
        }
        "HLAunsubscribeObjectClassAttributes" => {
            UnsubscribeObjectClassAttributes { class: class()?, attributes: given.attributes()? }
        }
        "HLAsubscribeInteractionClass" => SubscribeInteractionClass { class: interaction()?, active: active()? },
        "HLAunsubscribeInteractionClass" => UnsubscribeInteractionClass { class: interaction()? },
        "HLApublishObjectClassDirectedInteractions" => {
            PublishObjectClassDirectedInteractions { class: class()?, interactions: interactions()? }
        }
        "HLAunpublishObjectClassDirectedInteractions" => {
            UnpublishObjectClassDirectedInteractions { class: class()?, interactions: some_interactions()? }
        }
        "HLAsubscribeObjectClassDirectedInteractions" => SubscribeObjectClassDirectedInteractions {
            class: class()?,
            interactions: interactions()?,
            universally: false,
        },
        "HLAunsubscribeObjectClassDirectedInteractions" => {
            UnsubscribeObjectClassDirectedInteractions { class: class()?, interactions: some_interactions()? }
        }

        "HLAdeleteObjectInstance" => DeleteObjectInstance {
            object: object()?,
            tag: if given.has("HLAtag") { given.opaque("HLAtag")? } else { Vec::new() },
            at: given.optional_time("HLAtimeStamp", time_type)?.map(Stamp::from),
        },
        "HLAlocalDeleteObjectInstance" => LocalDeleteObjectInstance { object: object()? },
        "HLArequestAttributeTransportationTypeChange" => RequestAttributeTransportationTypeChange {
            object: object()?,
            attributes: given.attributes()?,
            transportation: given.transportation()?,
        },
        "HLArequestInteractionTransportationTypeChange" => RequestInteractionTransportationTypeChange {
            class: interaction()?,
            transportation: given.transportation()?,
        },
        "HLAunconditionalAttributeOwnershipDivestiture" => UnconditionalAttributeOwnershipDivestiture {
            object: object()?,
            attributes: given.attributes()?,
            tag: Vec::new(),
        },

        "HLAenableTimeRegulation" => EnableTimeRegulation { lookahead: lookahead()? },
        "HLAdisableTimeRegulation" => DisableTimeRegulation,
        "HLAenableTimeConstrained" => EnableTimeConstrained,
        "HLAdisableTimeConstrained" => DisableTimeConstrained,
        "HLAtimeAdvanceRequest" => advance(self::Advance::TimeAdvanceRequest)?,
        "HLAtimeAdvanceRequestAvailable" => advance(self::Advance::TimeAdvanceRequestAvailable)?,
        "HLAnextMessageRequest" => advance(self::Advance::NextMessageRequest)?,
        "HLAnextMessageRequestAvailable" => advance(self::Advance::NextMessageRequestAvailable)?,
        "HLAflushQueueRequest" => advance(self::Advance::FlushQueueRequest)?,
        "HLAenableAsynchronousDelivery" => EnableAsynchronousDelivery,
        "HLAdisableAsynchronousDelivery" => DisableAsynchronousDelivery,
        "HLAmodifyLookahead" => ModifyLookahead { lookahead: lookahead()? },
        "HLAchangeAttributeOrderType" => {
            ChangeAttributeOrderType { object: object()?, attributes: given.attributes()?, order: order()? }
        }
        "HLAchangeInteractionOrderType" => ChangeInteractionOrderType { class: interaction()?, order: order()? },
        _ => return Err(error!(RtiInternalError, "{name} is not a service")),
    })
}
