//! Every service but the frequent ones. A port may make any of these wait.

use wasmrti_core::{Call, Error, ErrorKind, Reply, Switch};
use wasmrti_fom::Module;
use wasmtime::StoreContextMut;
use wasmtime::component::{ComponentNamedList, Lift, Linker, LinkerInstance};

use super::convert::{Answer, Answered, Argument, answer};
use super::{interface, wit};
use crate::port::{Fault, Join};
use crate::sandbox::state::State;

type Pending<'a, T> = Box<dyn Future<Output = T> + Send + 'a>;

async fn call(state: &mut State, call: Call) -> Result<Result<Reply, Error>, Fault> {
    state.wait_for(|port| port.admit(&call)).await?;
    state.port().call(call)
}

fn start<T: Answer>(mut store: StoreContextMut<'_, State>, made: Call) -> Pending<'_, Answered<T>> {
    Box::new(async move { answer(call(store.data_mut(), made).await?) })
}

/// `make` is boxed so that wasmtime's glue is compiled once for each signature, and not for each service.
fn define<T: Answer, P: ComponentNamedList + Lift + 'static>(
    interface: &mut LinkerInstance<'_, State>,
    service: &str,
    make: Box<dyn Fn(P) -> Call + Send + Sync>,
) -> wasmtime::Result<()> {
    interface.func_wrap_async(&kebab_case(service), move |store, arguments| start::<T>(store, make(arguments)))
}

fn kebab_case(name: &str) -> String {
    let mut kebab = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !kebab.is_empty() {
            kebab.push('-');
        }
        kebab.push(letter.to_ascii_lowercase());
    }
    kebab
}

/// Each service is a [`Call`] with its fields in the WIT's order, and what it returns.
macro_rules! services {
    ($linker:ident $($interface:literal { $($service:ident($($field:ident),*) -> $answer:ty;)* })*) => {$(
        let mut instance = interface($linker, $interface)?;
        $(define::<$answer, _>(
            &mut instance,
            stringify!($service),
            Box::new(|($($field,)*)| Call::$service { $($field: Argument::from_wire($field)),* }),
        )?;)*
    )*};
}

pub(super) fn link(linker: &mut Linker<State>) -> wasmtime::Result<()> {
    services! {
        linker
        "federation-management" {
            ResignFederationExecution(action) -> ();
            RegisterFederationSynchronizationPoint(label, tag, members) -> ();
            SynchronizationPointAchieved(label, successfully) -> ();
            RequestFederationSave(label, time) -> ();
            FederateSaveBegun() -> ();
            FederateSaveComplete() -> ();
            FederateSaveNotComplete() -> ();
            AbortFederationSave() -> ();
            QueryFederationSaveStatus() -> ();
            RequestFederationRestore(label) -> ();
            FederateRestoreComplete() -> ();
            FederateRestoreNotComplete() -> ();
            AbortFederationRestore() -> ();
            QueryFederationRestoreStatus() -> ();
        }
        "declaration-management" {
            PublishObjectClassAttributes(class, attributes) -> ();
            UnpublishObjectClass(class) -> ();
            UnpublishObjectClassAttributes(class, attributes) -> ();
            PublishInteractionClass(class) -> ();
            UnpublishInteractionClass(class) -> ();
            PublishObjectClassDirectedInteractions(class, interactions) -> ();
            UnpublishObjectClassDirectedInteractions(class, interactions) -> ();
            SubscribeObjectClassAttributes(class, attributes, active, update_rate) -> ();
            UnsubscribeObjectClass(class) -> ();
            UnsubscribeObjectClassAttributes(class, attributes) -> ();
            SubscribeInteractionClass(class, active) -> ();
            UnsubscribeInteractionClass(class) -> ();
            SubscribeObjectClassDirectedInteractions(class, interactions, universally) -> ();
            UnsubscribeObjectClassDirectedInteractions(class, interactions) -> ();
        }
        "object-management" {
            ReserveObjectInstanceName(name) -> ();
            ReleaseObjectInstanceName(name) -> ();
            ReserveMultipleObjectInstanceNames(names) -> ();
            ReleaseMultipleObjectInstanceNames(names) -> ();
            RegisterObjectInstance(class, name) -> u64;
            DeleteObjectInstance(object, tag, at) -> Option<u64>;
            LocalDeleteObjectInstance(object) -> ();
            RequestInstanceAttributeValueUpdate(object, attributes, tag) -> ();
            RequestClassAttributeValueUpdate(class, attributes, tag) -> ();
            RequestAttributeTransportationTypeChange(object, attributes, transportation) -> ();
            ChangeDefaultAttributeTransportationType(class, attributes, transportation) -> ();
            QueryAttributeTransportationType(object, attribute) -> ();
            RequestInteractionTransportationTypeChange(class, transportation) -> ();
            QueryInteractionTransportationType(federate, class) -> ();
        }
        "ownership-management" {
            UnconditionalAttributeOwnershipDivestiture(object, attributes, tag) -> ();
            NegotiatedAttributeOwnershipDivestiture(object, attributes, tag) -> ();
            ConfirmDivestiture(object, attributes, tag) -> ();
            AttributeOwnershipAcquisition(object, attributes, tag) -> ();
            AttributeOwnershipAcquisitionIfAvailable(object, attributes, tag) -> ();
            AttributeOwnershipReleaseDenied(object, attributes, tag) -> ();
            AttributeOwnershipDivestitureIfWanted(object, attributes, tag) -> Vec<u32>;
            CancelNegotiatedAttributeOwnershipDivestiture(object, attributes) -> ();
            CancelAttributeOwnershipAcquisition(object, attributes) -> ();
            QueryAttributeOwnership(object, attributes) -> ();
            IsAttributeOwnedByFederate(object, attribute) -> bool;
        }
        "time-management" {
            EnableTimeRegulation(lookahead) -> ();
            DisableTimeRegulation() -> ();
            EnableTimeConstrained() -> ();
            DisableTimeConstrained() -> ();
            EnableAsynchronousDelivery() -> ();
            DisableAsynchronousDelivery() -> ();
            QueryGalt() -> Option<wit::LogicalTime>;
            QueryLogicalTime() -> wit::LogicalTime;
            QueryLits() -> Option<wit::LogicalTime>;
            ModifyLookahead(lookahead) -> ();
            QueryLookahead() -> wit::LogicalTime;
            Retract(retraction) -> ();
            ChangeAttributeOrderType(object, attributes, order) -> ();
            ChangeDefaultAttributeOrderType(class, attributes, order) -> ();
            ChangeInteractionOrderType(class, order) -> ();
        }
        "data-distribution-management" {
            CreateRegion(dimensions) -> u64;
            CommitRegionModifications(regions) -> ();
            DeleteRegion(region) -> ();
            RegisterObjectInstanceWithRegions(class, regions, name) -> u64;
            AssociateRegionsForUpdates(object, regions) -> ();
            UnassociateRegionsForUpdates(object, regions) -> ();
            SubscribeObjectClassAttributesWithRegions(class, regions, active, update_rate) -> ();
            UnsubscribeObjectClassAttributesWithRegions(class, regions) -> ();
            SubscribeInteractionClassWithRegions(class, regions, active) -> ();
            UnsubscribeInteractionClassWithRegions(class, regions) -> ();
            RequestAttributeValueUpdateWithRegions(class, regions, tag) -> ();
        }
        "support-services" {
            GetAutomaticResignDirective() -> wit::ResignAction;
            SetAutomaticResignDirective(action) -> ();
            GetFederateHandle(name) -> u32;
            GetFederateName(federate) -> String;
            GetObjectClassHandle(name) -> u32;
            GetObjectClassName(class) -> String;
            GetKnownObjectClassHandle(object) -> u32;
            GetObjectInstanceHandle(name) -> u64;
            GetObjectInstanceName(object) -> String;
            GetAttributeHandle(class, name) -> u32;
            GetAttributeName(class, attribute) -> String;
            GetUpdateRateValue(name) -> f64;
            GetUpdateRateValueForAttribute(object, attribute) -> f64;
            GetInteractionClassHandle(name) -> u32;
            GetInteractionClassName(class) -> String;
            GetParameterHandle(class, name) -> u32;
            GetParameterName(class, parameter) -> String;
            GetOrderType(name) -> wit::OrderType;
            GetOrderName(order) -> String;
            GetTransportationTypeHandle(name) -> u32;
            GetTransportationTypeName(transportation) -> String;
            GetAvailableDimensionsForObjectClass(class) -> Vec<u32>;
            GetAvailableDimensionsForClassAttribute(class, attribute) -> Vec<u32>;
            GetAvailableDimensionsForInteractionClass(class) -> Vec<u32>;
            GetDimensionHandle(name) -> u32;
            GetDimensionName(dimension) -> String;
            GetDimensionUpperBound(dimension) -> u64;
            GetDimensionHandleSet(region) -> Vec<u32>;
            GetRangeBounds(region, dimension) -> wit::RangeBounds;
            SetRangeBounds(region, dimension, range) -> ();
            NormalizeServiceGroup(group) -> u64;
            NormalizeFederateHandle(federate) -> u64;
            NormalizeObjectClassHandle(class) -> u64;
            NormalizeInteractionClassHandle(class) -> u64;
            NormalizeObjectInstanceHandle(object) -> u64;
            EnableCallbacks() -> ();
            DisableCallbacks() -> ();
        }
    }
    link_switches(&mut interface(linker, "support-services")?)?;
    link_membership(&mut interface(linker, "federation-management")?)?;
    link_state_transfer(&mut interface(linker, "state-transfer")?)
}

fn link_switches(support: &mut LinkerInstance<'_, State>) -> wasmtime::Result<()> {
    use Switch::*;
    let own = [
        ObjectClassRelevanceAdvisory,
        AttributeRelevanceAdvisory,
        AttributeScopeAdvisory,
        InteractionRelevanceAdvisory,
        ConveyRegionDesignatorSets,
        ServiceReporting,
        ExceptionReporting,
        SendServiceReportsToFile,
    ];
    let shared =
        [AutoProvide, DelaySubscriptionEvaluation, AdvisoriesUseKnownClass, AllowRelaxedDdm, NonRegulatedGrant];
    for switch in own {
        let set = Box::new(move |(on,)| Call::SetSwitch { switch, on });
        define::<(), _>(support, &format!("Set{switch:?}Switch"), set)?;
    }
    for switch in own.into_iter().chain(shared) {
        define::<bool, _>(support, &format!("Get{switch:?}Switch"), Box::new(move |()| Call::GetSwitch { switch }))?;
    }
    Ok(())
}

fn link_membership(federation: &mut LinkerInstance<'_, State>) -> wasmtime::Result<()> {
    federation.func_wrap("describe-execution", |mut store, ()| {
        let (execution,) = answer::<wit::Execution>(store.data_mut().port().call(Call::DescribeExecution)?)?;
        Ok((execution.map_err(|error| Fault::failed(error.message))?,))
    })?;
    federation.func_wrap_async("join-federation-execution", |mut store, (federate_type, modules)| {
        Box::new(async move { join(store.data_mut(), federate_type, modules).await })
    })
}

async fn join(state: &mut State, federate_type: String, modules: Vec<wit::FomModule>) -> Answered<u32> {
    let parsed = modules.into_iter().map(|module| Module::parse(&module.name, &module.content));
    let joined = match parsed.collect() {
        Ok(modules) => {
            let join = Join { federate_type, modules };
            state.wait_for(|port| port.join(&join)).await?
        }
        Err(unreadable) => {
            let error = Error::new(ErrorKind::ErrorReadingFom, unreadable);
            state.port().malformed("joinFederationExecution", &error);
            Err(error)
        }
    };
    Ok((joined.map(|handle| handle.0).map_err(Into::into),))
}

fn link_state_transfer(transfer: &mut LinkerInstance<'_, State>) -> wasmtime::Result<()> {
    transfer
        .func_wrap("enable-state-transfer", |mut store, ()| Ok(store.data_mut().port().enable_state_transfer()?))?;
    transfer.func_wrap("give-state", |mut store, (state,)| {
        Ok((store.data_mut().port().give_state(state)?.map_err(wit::Error::from),))
    })
}
