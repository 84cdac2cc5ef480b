//! `evoke`: waits for callbacks, and packs them as the WIT has them.

use std::sync::Arc;

use wasmrti_core::{Callback, Delivery, Notice, ObjectHandle, Subject};
use wasmrti_fom::AttributeHandle;
use wasmtime::component::{ComponentType, Linker, Lower};

use super::direct::Direct;
use super::interface;
use super::wit::ambassador::{self as to, Callback as Packed};
use super::wit::{Span, Value};
use crate::port::{Evoke, Fault};
use crate::sandbox::state::{State, held};

/// A buffer that one large message has grown is not kept.
const KEPT_BYTES: usize = 2 << 20;

/// The WIT's records of these names, with lists that are quick to lower.
#[derive(Clone, ComponentType, Lower)]
#[component(record)]
struct Batch {
    callbacks: Vec<Direct<Packed>>,
    data: Option<Data>,
}

#[derive(Clone, ComponentType, Lower)]
#[component(record)]
struct Data {
    values: Vec<Direct<Value>>,
    bytes: Vec<u8>,
}

pub(super) struct Packer {
    callbacks: Vec<Callback>,
    /// Wasmtime takes what it lowers by value. It gets a clone of this, and has dropped it by the next call.
    batch: Arc<Batch>,
    /// The batch's `data`, while it has none.
    spare: Option<Data>,
}

impl Default for Packer {
    fn default() -> Self {
        Self { callbacks: Vec::new(), batch: Arc::new(Batch { callbacks: Vec::new(), data: None }), spare: None }
    }
}

pub(super) fn link(linker: &mut Linker<State>) -> wasmtime::Result<()> {
    interface(linker, "federate-ambassador")?.func_wrap_async("evoke", |mut store, (most, timeout_ns)| {
        Box::new(async move { Ok((evoke(store.data_mut(), Evoke::new(most, timeout_ns)).await?,)) })
    })
}

#[inline]
async fn evoke(state: &mut State, mut evoke: Evoke) -> Result<Arc<Batch>, Fault> {
    state.pass_on_printed_lines();
    while held(&mut state.port).evoke(&mut evoke, &mut state.buffers.packer.callbacks)?.is_pending() {
        state.end_turn().await;
    }
    // To the guest this was a wait, even if the answer was there already. The last turn is bounded as a whole.
    if !matches!(state.buffers.packer.callbacks.last(), Some(Callback::ExecutionEnded)) {
        state.watchdog.restart();
    }
    Ok(state.buffers.packer.pack())
}

impl Packer {
    #[inline]
    fn pack(&mut self) -> Arc<Batch> {
        let batch = Arc::make_mut(&mut self.batch);
        let kept = batch.data.take().or_else(|| self.spare.take()).filter(|data| data.bytes.len() <= KEPT_BYTES);
        let mut data = kept.unwrap_or(Data { values: Vec::new(), bytes: Vec::new() });
        data.values.clear();
        data.bytes.clear();
        batch.callbacks.clear();
        let mut has_message = false;
        for callback in &mut self.callbacks {
            match callback {
                Callback::Message(delivery) => {
                    has_message = true;
                    pack_message(delivery, &mut data, &mut batch.callbacks);
                }
                Callback::TimeAdvanceGrant { time } => {
                    batch.callbacks.push(Direct(Packed::TimeAdvanceGrant((*time).into())));
                }
                rare => batch.callbacks.extend(pack(std::mem::replace(rare, Callback::GiveState)).map(Direct)),
            }
        }
        self.callbacks.clear();
        *(if has_message { &mut batch.data } else { &mut self.spare }) = Some(data);
        self.batch.clone()
    }
}

#[inline]
fn append(list: &mut Vec<u8>, bytes: &[u8]) -> Span {
    let start = list.len() as u32;
    list.extend_from_slice(bytes);
    Span { start, len: bytes.len() as u32 }
}

#[inline]
fn pack_message(delivery: &Delivery, data: &mut Data, packed: &mut Vec<Direct<Packed>>) {
    let message = &*delivery.message;
    let tag = append(&mut data.bytes, message.payload.tag());
    let values = Span { start: data.values.len() as u32, len: message.payload.values().len() as u32 };
    for (handle, bytes) in message.payload.values() {
        data.values.push(Direct(Value { handle, bytes: append(&mut data.bytes, bytes) }));
    }
    let sent_regions = message.regions.as_ref().filter(|_| delivery.convey_regions).map(|regions| {
        let ranges = regions.iter().map(|region| {
            region.ranges().map(|(dimension, range)| to::DimensionRange { dimension: dimension.0, range: range.into() })
        });
        ranges.map(Iterator::collect).collect()
    });
    let envelope = to::Envelope {
        producing_federate: message.sender.0,
        values,
        tag,
        time: message.stamp.map(|stamp| stamp.time.into()),
        sent_order: message.sent_order.into(),
        received_order: delivery.received_order.into(),
        transportation: message.transportation.0,
        retraction: message.retraction.map(|handle| handle.0),
        sent_regions,
    };
    packed.push(Direct(match message.subject {
        Subject::Reflect(object) => Packed::ReflectAttributeValues(to::Reflection { object: object.0, envelope }),
        Subject::Interaction(class) => Packed::ReceiveInteraction(to::Interaction { class: class.0, envelope }),
        Subject::Directed(class, object) => {
            Packed::ReceiveDirectedInteraction(to::DirectedInteraction { class: class.0, object: object.0, envelope })
        }
        Subject::Remove(object) => Packed::RemoveObjectInstance(to::Removal { object: object.0, envelope }),
    }));
}

/// All but messages and time advance grants, which are packed in place.
fn pack(callback: Callback) -> Option<Packed> {
    use Callback as C;
    Some(match callback {
        C::FlushQueueGrant { time, optimistic_time } => {
            Packed::FlushQueueGrant(to::FlushGrant { time: time.into(), optimistic_time: optimistic_time.into() })
        }
        C::TimeRegulationEnabled { time } => Packed::TimeRegulationEnabled(time.into()),
        C::TimeConstrainedEnabled { time } => Packed::TimeConstrainedEnabled(time.into()),
        C::RequestRetraction { retraction } => Packed::RequestRetraction(retraction.0),
        C::DiscoverObjectInstance { object, class, name, producing_federate } => {
            let (object, class, name, producing_federate) = (object.0, class.0, name.to_string(), producing_federate.0);
            Packed::DiscoverObjectInstance(to::Discovery { object, class, name, producing_federate })
        }
        C::Attributes { object, attributes, notice } => pack_notice(object, attributes, notice),
        C::ObjectInstanceNameReservation { name, succeeded } => match succeeded {
            true => Packed::ObjectInstanceNameReservationSucceeded(name),
            false => Packed::ObjectInstanceNameReservationFailed(name),
        },
        C::MultipleObjectInstanceNameReservation { names, succeeded } => match succeeded {
            true => Packed::MultipleObjectInstanceNameReservationSucceeded(names),
            false => Packed::MultipleObjectInstanceNameReservationFailed(names),
        },
        C::StartRegistrationForObjectClass { class } => Packed::StartRegistrationForObjectClass(class.0),
        C::StopRegistrationForObjectClass { class } => Packed::StopRegistrationForObjectClass(class.0),
        C::TurnInteractionsOn { class } => Packed::TurnInteractionsOn(class.0),
        C::TurnInteractionsOff { class } => Packed::TurnInteractionsOff(class.0),
        C::ConfirmInteractionTransportationTypeChange { federate, class, transportation } => {
            Packed::ConfirmInteractionTransportationTypeChange(carried(federate.0, class.0, transportation.0))
        }
        C::ReportInteractionTransportationType { federate, class, transportation } => {
            Packed::ReportInteractionTransportationType(carried(federate.0, class.0, transportation.0))
        }
        C::SynchronizationPointRegistrationSucceeded { label } => {
            Packed::SynchronizationPointRegistrationSucceeded(label)
        }
        C::SynchronizationPointRegistrationFailed { label, reason } => {
            Packed::SynchronizationPointRegistrationFailed((label, reason.into()))
        }
        C::AnnounceSynchronizationPoint { label, tag } => {
            Packed::AnnounceSynchronizationPoint(to::Announcement { label, tag: tag.to_vec() })
        }
        C::FederationSynchronized { label, failed } => {
            Packed::FederationSynchronized(to::Synchronized { label, failed: failed.iter().map(|it| it.0).collect() })
        }
        C::InitiateFederateSave { label, time } => {
            Packed::InitiateFederateSave(to::SaveInstruction { label, time: time.map(Into::into) })
        }
        C::FederationSaved => Packed::FederationSaved,
        C::FederationNotSaved { reason } => Packed::FederationNotSaved(reason.into()),
        C::FederationSaveStatusResponse { statuses } => {
            let statuses = statuses.into_iter().map(|(federate, status)| (federate.0, status.into()));
            Packed::FederationSaveStatusResponse(statuses.collect())
        }
        C::RequestFederationRestoreSucceeded { label } => Packed::RequestFederationRestoreSucceeded(label),
        C::RequestFederationRestoreFailed { label } => Packed::RequestFederationRestoreFailed(label),
        C::FederationRestoreBegun => Packed::FederationRestoreBegun,
        C::InitiateFederateRestore { label, federate_name, federate } => {
            Packed::InitiateFederateRestore(to::RestoreInstruction { label, federate_name, federate: federate.0 })
        }
        C::FederationRestored => Packed::FederationRestored,
        C::FederationNotRestored { reason } => Packed::FederationNotRestored(reason.into()),
        C::FederationRestoreStatusResponse { statuses } => {
            let statuses = statuses.into_iter().map(|(before, after, status)| to::FederateRestoreStatus {
                before: before.0,
                after: after.0,
                status: status.into(),
            });
            Packed::FederationRestoreStatusResponse(statuses.collect())
        }
        C::FederateResigned { reason } => Packed::FederateResigned(reason),
        C::GiveState => Packed::GiveState,
        C::TakeState { state } => Packed::TakeState(state.to_vec()),
        C::ExecutionEnded => Packed::ExecutionEnded,
        C::Message(_) | C::TimeAdvanceGrant { .. } | C::Confirmed { .. } | C::RolledBack { .. } => return None,
    })
}

fn carried(federate: u32, class: u32, transportation: u32) -> to::InteractionTransportation {
    to::InteractionTransportation { federate, class, transportation }
}

fn pack_notice(ObjectHandle(object): ObjectHandle, attributes: Vec<AttributeHandle>, notice: Notice) -> Packed {
    use Notice as N;
    let attributes: Vec<u32> = attributes.into_iter().map(|attribute| attribute.0).collect();
    let plain = |attributes| to::InstanceAttributes { object, attributes };
    let tagged = |attributes, tag: Arc<[u8]>| to::TaggedAttributes { object, attributes, tag: tag.to_vec() };
    let carried = |attributes, transportation| to::AttributeTransportation { object, attributes, transportation };
    match notice {
        N::AttributesInScope => Packed::AttributesInScope(plain(attributes)),
        N::AttributesOutOfScope => Packed::AttributesOutOfScope(plain(attributes)),
        N::ProvideAttributeValueUpdate { tag } => Packed::ProvideAttributeValueUpdate(tagged(attributes, tag)),
        N::TurnUpdatesOnForObjectInstance { update_rate } => {
            Packed::TurnUpdatesOnForObjectInstance(to::RelevantAttributes { object, attributes, update_rate })
        }
        N::TurnUpdatesOffForObjectInstance => Packed::TurnUpdatesOffForObjectInstance(plain(attributes)),
        N::ConfirmAttributeTransportationTypeChange { transportation } => {
            Packed::ConfirmAttributeTransportationTypeChange(carried(attributes, transportation.0))
        }
        N::ReportAttributeTransportationType { transportation } => {
            Packed::ReportAttributeTransportationType(carried(attributes, transportation.0))
        }
        N::RequestAttributeOwnershipAssumption { tag } => {
            Packed::RequestAttributeOwnershipAssumption(tagged(attributes, tag))
        }
        N::RequestDivestitureConfirmation { tag } => Packed::RequestDivestitureConfirmation(tagged(attributes, tag)),
        N::AttributeOwnershipAcquisitionNotification { tag } => {
            Packed::AttributeOwnershipAcquisitionNotification(tagged(attributes, tag))
        }
        N::AttributeOwnershipUnavailable { tag } => Packed::AttributeOwnershipUnavailable(tagged(attributes, tag)),
        N::RequestAttributeOwnershipRelease { tag } => {
            Packed::RequestAttributeOwnershipRelease(tagged(attributes, tag))
        }
        N::ConfirmAttributeOwnershipAcquisitionCancellation => {
            Packed::ConfirmAttributeOwnershipAcquisitionCancellation(plain(attributes))
        }
        N::InformAttributeOwnership { owner } => {
            Packed::InformAttributeOwnership(to::AttributeOwner { object, attributes, owner: owner.0 })
        }
        N::AttributeIsNotOwned => Packed::AttributeIsNotOwned(plain(attributes)),
        N::AttributeIsOwnedByRti => Packed::AttributeIsOwnedByRti(plain(attributes)),
    }
}
