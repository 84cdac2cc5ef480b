//! Every callback, once: as a case of [`Callback`] and as a method of [`Federate`].

use crate::bindings::federate_ambassador::{Callback as Raw, Data};
use crate::notice::Borrow;
use crate::{
    Announcement, AttributeOwner, AttributeTransportation, DirectedInteraction, Discovery, FederateHandle,
    FederateRestoreStatus, FlushGrant, InstanceAttributes, Interaction, InteractionClassHandle,
    InteractionTransportation, MessageRetractionHandle, ObjectClassHandle, Reflection, RegistrationFailure,
    RelevantAttributes, Removal, RestoreFailureReason, RestoreInstruction, Result, Rti, SaveFailureReason,
    SaveInstruction, SaveStatus, Synchronized, TaggedAttributes, Time, Transfer,
};

macro_rules! callbacks {
    ($($(#[$doc:meta])* $case:ident $(($arg:ident: $type:ty))? => $method:ident;)*) => {
        /// Something that the RTI tells a federate.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub enum Callback<'a, T: Time = f64> {
            $($(#[$doc])* $case $(($type))?,)*
            /// This federate is to save its state.
            InitiateFederateSave(SaveInstruction<'a, T>),
            /// This federate is to restore its state.
            InitiateFederateRestore(RestoreInstruction<'a>),
            /// The host wants this federate's state: call [`Rti::give_state`], then `evoke` again.
            GiveState,
            /// This federate is to be as it was when it gave this state, with the request of that moment pending.
            TakeState(&'a [u8]),
        }

        impl<'a, T: Time> Callback<'a, T> {
            #[inline(always)]
            pub(crate) fn borrow(raw: &'a Raw, data: &'a Data) -> Self {
                match raw {
                    $(Raw::$case $(($arg))? => Self::$case $((Borrow::borrow($arg, data)))?,)*
                    Raw::InitiateFederateSave(it) => Self::InitiateFederateSave(Borrow::borrow(it, data)),
                    Raw::InitiateFederateRestore(it) => Self::InitiateFederateRestore(Borrow::borrow(it, data)),
                    Raw::GiveState => Self::GiveState,
                    Raw::TakeState(state) => Self::TakeState(state),
                }
            }

            /// Calls the federate's method for this callback.
            #[inline(always)]
            pub fn dispatch<F: Federate<T>>(self, rti: &mut Rti<T>, federate: &mut F) -> Result {
                match self {
                    $(Self::$case $(($arg))? => federate.$method(rti $(, $arg)?),)*
                    Self::InitiateFederateSave(instruction) => federate.initiate_federate_save(rti, instruction),
                    Self::InitiateFederateRestore(instruction) => federate.initiate_federate_restore(rti, instruction),
                    Self::GiveState => F::STATE.give(rti, federate),
                    Self::TakeState(state) => F::STATE.take(federate, state),
                }
            }
        }

        /// A federate as a set of handlers, run by [`Rti::run_stepped`], [`Rti::run_events`] or [`Rti::run`].
        ///
        /// There is one method for each callback. All do nothing by default, except those for save and restore.
        #[allow(unused_variables, clippy::needless_lifetimes, clippy::extra_unused_lifetimes)]
        pub trait Federate<T: Time = f64>: Sized {
            /// How the state is copied, for rollback and for saves. `Transfer::SERDE` is all that most need.
            const STATE: Transfer<Self> = Transfer::NONE;

            /// The federate's own work. It is called at the start and after every grant, once the messages that came
            /// with the grant have been handled.
            fn step(&mut self, rti: &mut Rti<T>) -> Result {
                Ok(())
            }

            /// For [`Rti::run_events`]: the time of the federate's next event of its own, if it has one.
            fn next_event(&self) -> Option<T> {
                None
            }

            /// Keeps the state in memory under the label, and reports the save complete. With no `STATE` it reports
            /// failure.
            fn initiate_federate_save(&mut self, rti: &mut Rti<T>, instruction: SaveInstruction<'_, T>) -> Result {
                Self::STATE.save(rti, self, instruction.label)
            }

            /// Goes back to the state kept under the label, and reports whether there was one.
            fn initiate_federate_restore(&mut self, rti: &mut Rti<T>, instruction: RestoreInstruction<'_>) -> Result {
                Self::STATE.restore(rti, self, instruction.label)
            }

            $(
                $(#[$doc])*
                fn $method<'a>(&mut self, rti: &mut Rti<T> $(, $arg: $type)?) -> Result {
                    Ok(())
                }
            )*
        }
    };
}

callbacks! {
    /// The RTI has resigned this federate, for this reason.
    FederateResigned(reason: &'a str) => federate_resigned;
    /// The point with this label is registered.
    SynchronizationPointRegistrationSucceeded(label: &'a str) => synchronization_point_registration_succeeded;
    /// The point with this label is not registered.
    SynchronizationPointRegistrationFailed(failure: RegistrationFailure<'a>)
        => synchronization_point_registration_failed;
    /// This federate is asked to achieve a point.
    AnnounceSynchronizationPoint(announcement: Announcement<'a>) => announce_synchronization_point;
    /// Every member has achieved the point.
    FederationSynchronized(synchronized: Synchronized<'a>) => federation_synchronized;
    /// Everyone has saved.
    FederationSaved => federation_saved;
    /// The save has failed.
    FederationNotSaved(reason: SaveFailureReason) => federation_not_saved;
    /// Answers `query_federation_save_status`.
    FederationSaveStatusResponse(statuses: Vec<(FederateHandle, SaveStatus)>) => federation_save_status_response;
    /// The restore of this label will begin.
    RequestFederationRestoreSucceeded(label: &'a str) => request_federation_restore_succeeded;
    /// There is no such save, or it was made by other federates.
    RequestFederationRestoreFailed(label: &'a str) => request_federation_restore_failed;
    /// A restore has begun.
    FederationRestoreBegun => federation_restore_begun;
    /// Everyone has restored.
    FederationRestored => federation_restored;
    /// The restore has failed.
    FederationNotRestored(reason: RestoreFailureReason) => federation_not_restored;
    /// Answers `query_federation_restore_status`.
    FederationRestoreStatusResponse(statuses: Vec<FederateRestoreStatus>) => federation_restore_status_response;
    /// Someone subscribes actively to this published class.
    StartRegistrationForObjectClass(class: ObjectClassHandle) => start_registration_for_object_class;
    /// Nobody does any longer.
    StopRegistrationForObjectClass(class: ObjectClassHandle) => stop_registration_for_object_class;
    /// Someone subscribes actively to this published interaction.
    TurnInteractionsOn(class: InteractionClassHandle) => turn_interactions_on;
    /// Nobody does any longer.
    TurnInteractionsOff(class: InteractionClassHandle) => turn_interactions_off;
    /// The name is this federate's.
    ObjectInstanceNameReservationSucceeded(name: &'a str) => object_instance_name_reservation_succeeded;
    /// The name is taken.
    ObjectInstanceNameReservationFailed(name: &'a str) => object_instance_name_reservation_failed;
    /// The names are this federate's.
    MultipleObjectInstanceNameReservationSucceeded(names: &'a [String])
        => multiple_object_instance_name_reservation_succeeded;
    /// At least one of the names is taken, so none is reserved.
    MultipleObjectInstanceNameReservationFailed(names: &'a [String])
        => multiple_object_instance_name_reservation_failed;
    /// An instance has become known.
    DiscoverObjectInstance(discovery: Discovery<'a>) => discover_object_instance;
    /// Attributes have new values.
    ReflectAttributeValues(reflection: Reflection<'a, T>) => reflect_attribute_values;
    /// An interaction has happened.
    ReceiveInteraction(interaction: Interaction<'a, T>) => receive_interaction;
    /// An interaction was directed at an instance.
    ReceiveDirectedInteraction(interaction: DirectedInteraction<'a, T>) => receive_directed_interaction;
    /// An instance is deleted. Its envelope holds no values.
    RemoveObjectInstance(removal: Removal<'a, T>) => remove_object_instance;
    /// Updates of these attributes now reach this federate.
    AttributesInScope(notice: InstanceAttributes<'a>) => attributes_in_scope;
    /// They no longer do.
    AttributesOutOfScope(notice: InstanceAttributes<'a>) => attributes_out_of_scope;
    /// Someone asks for the values of these owned attributes.
    ProvideAttributeValueUpdate(notice: TaggedAttributes<'a>) => provide_attribute_value_update;
    /// Someone subscribes actively to these owned attributes.
    TurnUpdatesOnForObjectInstance(notice: RelevantAttributes<'a>) => turn_updates_on_for_object_instance;
    /// Nobody does any longer.
    TurnUpdatesOffForObjectInstance(notice: InstanceAttributes<'a>) => turn_updates_off_for_object_instance;
    /// The change is in force.
    ConfirmAttributeTransportationTypeChange(notice: AttributeTransportation<'a>)
        => confirm_attribute_transportation_type_change;
    /// Answers `query_attribute_transportation_type`, for one attribute.
    ReportAttributeTransportationType(notice: AttributeTransportation<'a>) => report_attribute_transportation_type;
    /// The change is in force.
    ConfirmInteractionTransportationTypeChange(notice: InteractionTransportation)
        => confirm_interaction_transportation_type_change;
    /// Answers `query_interaction_transportation_type`.
    ReportInteractionTransportationType(notice: InteractionTransportation) => report_interaction_transportation_type;
    /// These attributes are on offer.
    RequestAttributeOwnershipAssumption(notice: TaggedAttributes<'a>) => request_attribute_ownership_assumption;
    /// Someone wants the attributes that this federate offered.
    RequestDivestitureConfirmation(notice: TaggedAttributes<'a>) => request_divestiture_confirmation;
    /// This federate now owns these attributes.
    AttributeOwnershipAcquisitionNotification(notice: TaggedAttributes<'a>)
        => attribute_ownership_acquisition_notification;
    /// The request for these attributes has ended without them.
    AttributeOwnershipUnavailable(notice: TaggedAttributes<'a>) => attribute_ownership_unavailable;
    /// Someone wants these owned attributes.
    RequestAttributeOwnershipRelease(notice: TaggedAttributes<'a>) => request_attribute_ownership_release;
    /// The request for these attributes is cancelled.
    ConfirmAttributeOwnershipAcquisitionCancellation(notice: InstanceAttributes<'a>)
        => confirm_attribute_ownership_acquisition_cancellation;
    /// These attributes have this owner.
    InformAttributeOwnership(notice: AttributeOwner<'a>) => inform_attribute_ownership;
    /// These attributes have no owner.
    AttributeIsNotOwned(notice: InstanceAttributes<'a>) => attribute_is_not_owned;
    /// These attributes are the MOM's.
    AttributeIsOwnedByRti(notice: InstanceAttributes<'a>) => attribute_is_owned_by_rti;
    /// This federate regulates, from this time.
    TimeRegulationEnabled(time: T) => time_regulation_enabled;
    /// This federate is constrained, from this time.
    TimeConstrainedEnabled(time: T) => time_constrained_enabled;
    /// This federate's time is now this.
    TimeAdvanceGrant(time: T) => time_advance_grant;
    /// The queue is flushed.
    FlushQueueGrant(grant: FlushGrant<T>) => flush_queue_grant;
    /// A delivered message has been taken back.
    RequestRetraction(retraction: MessageRetractionHandle) => request_retraction;
    /// Nothing more will happen. This is the last turn: every further `evoke` says the same.
    ExecutionEnded => execution_ended;
}
