//! From a script's verbs to calls.

use std::fmt::Debug;

use wasmrti_core::Advance::*;
use wasmrti_core::*;

use super::words::Words;

pub const ORDERS: [Order; 5] = [Order::Receive, Order::Priority, Order::Causal, Order::CausalTotal, Order::Timestamp];

pub const RESIGN_ACTIONS: [ResignAction; 6] = [
    ResignAction::UnconditionallyDivestAttributes,
    ResignAction::DeleteObjects,
    ResignAction::CancelPendingOwnershipAcquisitions,
    ResignAction::DeleteObjectsThenDivest,
    ResignAction::CancelThenDeleteThenDivest,
    ResignAction::NoAction,
];

pub const SWITCHES: [Switch; 13] = [
    Switch::ObjectClassRelevanceAdvisory,
    Switch::AttributeRelevanceAdvisory,
    Switch::AttributeScopeAdvisory,
    Switch::InteractionRelevanceAdvisory,
    Switch::ConveyRegionDesignatorSets,
    Switch::ServiceReporting,
    Switch::ExceptionReporting,
    Switch::SendServiceReportsToFile,
    Switch::AutoProvide,
    Switch::DelaySubscriptionEvaluation,
    Switch::AdvisoriesUseKnownClass,
    Switch::AllowRelaxedDdm,
    Switch::NonRegulatedGrant,
];

impl Words {
    fn pick<T: Debug + Copy>(&self, all: &[T]) -> Option<T> {
        all.iter().copied().find(|one| self.flags.contains(&format!("{one:?}")))
    }

    /// What the words name chooses among a verb's services.
    pub fn call(&self, verb: &str) -> Call {
        use Call::*;
        let flag = |name: &str| self.flags.iter().any(|flag| flag == name);
        let plain = |flag: &&String| flag.starts_with(char::is_lowercase);
        let known = ["passively", "universally", "badly", "on", "off", "nothing"];
        assert_eq!(self.flags.iter().filter(plain).find(|flag| !known.contains(&flag.as_str())), None);

        let (class, object) = (self.class.unwrap_or(ObjectClassHandle(0)), self.object.unwrap_or_default());
        let interaction = self.interactions.first().copied().unwrap_or(InteractionClassHandle(0));
        let (attributes, interactions) = (self.attributes.clone(), self.interactions.clone());
        let (tag, names, at, regions) = (self.tag.clone(), self.texts.clone(), self.at, self.regions.clone());
        let (text, active) = (self.texts.first().cloned(), !flag("passively"));
        let (name, label) = (text.clone().unwrap_or_default(), text.clone().unwrap_or_default());
        let pairs = vec![AttributeRegions { attributes: attributes.clone(), regions: regions.clone() }];
        let mut payload = Payload::new(&tag).unwrap();
        self.values.iter().for_each(|(handle, value)| payload.push(*handle, value).unwrap());
        let (time, order) = (|| at.unwrap().time, || self.pick(&ORDERS).unwrap());
        let action = self.pick(&RESIGN_ACTIONS).unwrap_or(ResignAction::CancelThenDeleteThenDivest);
        let attribute = self.attributes.first().copied().unwrap_or(AttributeHandle(0));
        let dimension = self.dimensions.first().copied().unwrap_or(DimensionHandle(0));
        let region = self.regions.first().copied().unwrap_or_default();
        let federate = self.federates.first().copied().unwrap_or_default();
        let transportation = self.transportation.unwrap_or(TransportationHandle(0));
        let (of_class, of_object, regional) = (self.class.is_some(), self.object.is_some(), !regions.is_empty());
        let (whole, some) = (attributes.is_empty() && !flag("nothing"), Some(interactions.clone()));
        let some = some.filter(|interactions| !interactions.is_empty());

        match verb {
            "describe" => DescribeExecution,
            "resign" => ResignFederationExecution { action },
            "register-point" => RegisterFederationSynchronizationPoint { label, tag, members: self.federates.clone() },
            "achieve" => SynchronizationPointAchieved { label, successfully: !flag("badly") },
            "save" => RequestFederationSave { label, time: at.map(|at| at.time) },
            "save-begun" => FederateSaveBegun,
            "save-complete" => FederateSaveComplete,
            "save-not-complete" => FederateSaveNotComplete,
            "abort-save" => AbortFederationSave,
            "save-status" => QueryFederationSaveStatus,
            "restore" => RequestFederationRestore { label },
            "restore-complete" => FederateRestoreComplete,
            "restore-not-complete" => FederateRestoreNotComplete,
            "abort-restore" => AbortFederationRestore,
            "restore-status" => QueryFederationRestoreStatus,

            "publish" if of_class => PublishObjectClassAttributes { class, attributes },
            "publish" => PublishInteractionClass { class: interaction },
            "unpublish" if of_class && whole => UnpublishObjectClass { class },
            "unpublish" if of_class => UnpublishObjectClassAttributes { class, attributes },
            "unpublish" => UnpublishInteractionClass { class: interaction },
            "subscribe" if of_class && regional => {
                SubscribeObjectClassAttributesWithRegions { class, regions: pairs, active, update_rate: text }
            }
            "subscribe" if of_class => SubscribeObjectClassAttributes { class, attributes, active, update_rate: text },
            "subscribe" if regional => SubscribeInteractionClassWithRegions { class: interaction, regions, active },
            "subscribe" => SubscribeInteractionClass { class: interaction, active },
            "unsubscribe" if of_class && regional => {
                UnsubscribeObjectClassAttributesWithRegions { class, regions: pairs }
            }
            "unsubscribe" if of_class && whole => UnsubscribeObjectClass { class },
            "unsubscribe" if of_class => UnsubscribeObjectClassAttributes { class, attributes },
            "unsubscribe" if regional => UnsubscribeInteractionClassWithRegions { class: interaction, regions },
            "unsubscribe" => UnsubscribeInteractionClass { class: interaction },
            "publish-directed" => PublishObjectClassDirectedInteractions { class, interactions },
            "unpublish-directed" => UnpublishObjectClassDirectedInteractions { class, interactions: some },
            "subscribe-directed" => {
                SubscribeObjectClassDirectedInteractions { class, interactions, universally: flag("universally") }
            }
            "unsubscribe-directed" => UnsubscribeObjectClassDirectedInteractions { class, interactions: some },

            "reserve" if names.len() == 1 => ReserveObjectInstanceName { name },
            "reserve" => ReserveMultipleObjectInstanceNames { names },
            "release" if names.len() == 1 => ReleaseObjectInstanceName { name },
            "release" => ReleaseMultipleObjectInstanceNames { names },
            "register" if regional => RegisterObjectInstanceWithRegions { class, regions: pairs, name: text },
            "register" => RegisterObjectInstance { class, name: text },
            "update" => UpdateAttributeValues { object, payload, at },
            "send" if of_object => SendDirectedInteraction { class: interaction, object, payload, at },
            "send" if regional => SendInteractionWithRegions { class: interaction, regions, payload, at },
            "send" => SendInteraction { class: interaction, payload, at },
            "delete" if regional => DeleteRegion { region },
            "delete" => DeleteObjectInstance { object, tag, at },
            "local-delete" => LocalDeleteObjectInstance { object },
            "request" if regional => RequestAttributeValueUpdateWithRegions { class, regions: pairs, tag },
            "request" if of_class => RequestClassAttributeValueUpdate { class, attributes, tag },
            "request" => RequestInstanceAttributeValueUpdate { object, attributes, tag },
            "transport" if of_class => ChangeDefaultAttributeTransportationType { class, attributes, transportation },
            "transport" if of_object => RequestAttributeTransportationTypeChange { object, attributes, transportation },
            "transport" => RequestInteractionTransportationTypeChange { class: interaction, transportation },
            "query-transport" if of_object => QueryAttributeTransportationType { object, attribute },
            "query-transport" => QueryInteractionTransportationType { federate, class: interaction },

            "divest" => UnconditionalAttributeOwnershipDivestiture { object, attributes, tag },
            "offer" => NegotiatedAttributeOwnershipDivestiture { object, attributes, tag },
            "confirm" => ConfirmDivestiture { object, attributes, tag },
            "acquire" => AttributeOwnershipAcquisition { object, attributes, tag },
            "acquire-if-available" => AttributeOwnershipAcquisitionIfAvailable { object, attributes, tag },
            "deny" => AttributeOwnershipReleaseDenied { object, attributes, tag },
            "divest-if-wanted" => AttributeOwnershipDivestitureIfWanted { object, attributes, tag },
            "cancel-offer" => CancelNegotiatedAttributeOwnershipDivestiture { object, attributes },
            "cancel-acquisition" => CancelAttributeOwnershipAcquisition { object, attributes },
            "query-owner" => QueryAttributeOwnership { object, attributes },
            "owns" => IsAttributeOwnedByFederate { object, attribute },

            "regulate" => EnableTimeRegulation { lookahead: time() },
            "unregulate" => DisableTimeRegulation,
            "constrain" => EnableTimeConstrained,
            "unconstrain" => DisableTimeConstrained,
            "tar" => Advance { how: TimeAdvanceRequest, time: time() },
            "tara" => Advance { how: TimeAdvanceRequestAvailable, time: time() },
            "nmr" => Advance { how: NextMessageRequest, time: time() },
            "nmra" => Advance { how: NextMessageRequestAvailable, time: time() },
            "flush" => Advance { how: FlushQueueRequest, time: time() },
            "asynchronous" if flag("on") => EnableAsynchronousDelivery,
            "asynchronous" => DisableAsynchronousDelivery,
            "galt" => QueryGalt,
            "time" => QueryLogicalTime,
            "lits" => QueryLits,
            "lookahead" if at.is_some() => ModifyLookahead { lookahead: time() },
            "lookahead" => QueryLookahead,
            "retract" => Retract { retraction: self.retraction.unwrap() },
            "order" if of_class => ChangeDefaultAttributeOrderType { class, attributes, order: order() },
            "order" if of_object => ChangeAttributeOrderType { object, attributes, order: order() },
            "order" => ChangeInteractionOrderType { class: interaction, order: order() },

            "create-region" => CreateRegion { dimensions: self.dimensions.clone() },
            "commit-regions" => CommitRegionModifications { regions },
            "associate" => AssociateRegionsForUpdates { object, regions: pairs },
            "unassociate" => UnassociateRegionsForUpdates { object, regions: pairs },
            "set-range" => SetRangeBounds { region, dimension, range: self.range.unwrap() },
            "range" => GetRangeBounds { region, dimension },

            "directive" if self.flags.is_empty() => GetAutomaticResignDirective,
            "directive" => SetAutomaticResignDirective { action },
            "find-federate" => GetFederateHandle { name },
            "find-class" => GetObjectClassHandle { name },
            "find-object" => GetObjectInstanceHandle { name },
            "find-attribute" => GetAttributeHandle { class, name },
            "find-interaction" => GetInteractionClassHandle { name },
            "find-parameter" => GetParameterHandle { class: interaction, name },
            "find-order" => GetOrderType { name },
            "find-transport" => GetTransportationTypeHandle { name },
            "find-dimension" => GetDimensionHandle { name },
            "known-class" => GetKnownObjectClassHandle { object },
            "name" if !self.federates.is_empty() => GetFederateName { federate },
            "name" if !attributes.is_empty() => GetAttributeName { class, attribute },
            "name" if !self.parameters.is_empty() => {
                GetParameterName { class: interaction, parameter: self.parameters[0] }
            }
            "name" if of_class => GetObjectClassName { class },
            "name" if of_object => GetObjectInstanceName { object },
            "name" if !interactions.is_empty() => GetInteractionClassName { class: interaction },
            "name" if !self.dimensions.is_empty() => GetDimensionName { dimension },
            "name" if self.transportation.is_some() => GetTransportationTypeName { transportation },
            "name" => GetOrderName { order: order() },
            "rate" if of_object => GetUpdateRateValueForAttribute { object, attribute },
            "rate" => GetUpdateRateValue { name },
            "dimensions" if regional => GetDimensionHandleSet { region },
            "dimensions" if !attributes.is_empty() => GetAvailableDimensionsForClassAttribute { class, attribute },
            "dimensions" if of_class => GetAvailableDimensionsForObjectClass { class },
            "dimensions" => GetAvailableDimensionsForInteractionClass { class: interaction },
            "upper-bound" => GetDimensionUpperBound { dimension },
            "normalize" if of_class => NormalizeObjectClassHandle { class },
            "normalize" if of_object => NormalizeObjectInstanceHandle { object },
            "normalize" if !interactions.is_empty() => NormalizeInteractionClassHandle { class: interaction },
            "normalize" if !self.federates.is_empty() => NormalizeFederateHandle { federate },
            "normalize" => {
                NormalizeServiceGroup { group: self.pick(&[ServiceGroup::Federation, ServiceGroup::Support]).unwrap() }
            }
            "switch" if flag("on") || flag("off") => {
                SetSwitch { switch: self.pick(&SWITCHES).unwrap(), on: flag("on") }
            }
            "switch" => GetSwitch { switch: self.pick(&SWITCHES).unwrap() },
            "callbacks" if flag("on") => EnableCallbacks,
            "callbacks" => DisableCallbacks,
            _ => panic!("unknown verb {verb}"),
        }
    }
}
