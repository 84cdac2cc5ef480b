"""The federate ambassador: one method for each callback."""

from . import callbacks as cb


class FederateAmbassador:
    """Each method does nothing until it is overridden."""

    def federate_resigned(self, callback: cb.FederateResigned, /) -> None:
        """The RTI has resigned this federate, for this reason."""

    def synchronization_point_registration_succeeded(
        self, callback: cb.SynchronizationPointRegistrationSucceeded, /
    ) -> None:
        """The point with this label is registered."""

    def synchronization_point_registration_failed(self, callback: cb.SynchronizationPointRegistrationFailed, /) -> None:
        """The point with this label is not registered."""

    def announce_synchronization_point(self, callback: cb.AnnounceSynchronizationPoint, /) -> None:
        """This federate is asked to achieve a point."""

    def federation_synchronized(self, callback: cb.FederationSynchronized, /) -> None:
        """Every member has achieved the point."""

    def initiate_federate_save(self, callback: cb.InitiateFederateSave, /) -> None:
        """This federate is to save its state."""

    def federation_saved(self, callback: cb.FederationSaved, /) -> None:
        """Everyone has saved."""

    def federation_not_saved(self, callback: cb.FederationNotSaved, /) -> None:
        """The save has failed."""

    def federation_save_status_response(self, callback: cb.FederationSaveStatusResponse, /) -> None:
        """Answers `query_federation_save_status`."""

    def request_federation_restore_succeeded(self, callback: cb.RequestFederationRestoreSucceeded, /) -> None:
        """The restore of this label will begin."""

    def request_federation_restore_failed(self, callback: cb.RequestFederationRestoreFailed, /) -> None:
        """There is no such save, or it was made by other federates."""

    def federation_restore_begun(self, callback: cb.FederationRestoreBegun, /) -> None:
        """A restore has begun."""

    def initiate_federate_restore(self, callback: cb.InitiateFederateRestore, /) -> None:
        """This federate is to restore its state."""

    def federation_restored(self, callback: cb.FederationRestored, /) -> None:
        """Everyone has restored."""

    def federation_not_restored(self, callback: cb.FederationNotRestored, /) -> None:
        """The restore has failed."""

    def federation_restore_status_response(self, callback: cb.FederationRestoreStatusResponse, /) -> None:
        """Answers `query_federation_restore_status`."""

    def start_registration_for_object_class(self, callback: cb.StartRegistrationForObjectClass, /) -> None:
        """Someone subscribes actively to this published class."""

    def stop_registration_for_object_class(self, callback: cb.StopRegistrationForObjectClass, /) -> None:
        """Nobody subscribes actively to this class any longer."""

    def turn_interactions_on(self, callback: cb.TurnInteractionsOn, /) -> None:
        """Someone subscribes actively to this published interaction."""

    def turn_interactions_off(self, callback: cb.TurnInteractionsOff, /) -> None:
        """Nobody subscribes actively to this interaction any longer."""

    def object_instance_name_reservation_succeeded(
        self, callback: cb.ObjectInstanceNameReservationSucceeded, /
    ) -> None:
        """The name is this federate's."""

    def object_instance_name_reservation_failed(self, callback: cb.ObjectInstanceNameReservationFailed, /) -> None:
        """The name is taken."""

    def multiple_object_instance_name_reservation_succeeded(
        self, callback: cb.MultipleObjectInstanceNameReservationSucceeded, /
    ) -> None:
        """The names are this federate's."""

    def multiple_object_instance_name_reservation_failed(
        self, callback: cb.MultipleObjectInstanceNameReservationFailed, /
    ) -> None:
        """At least one of the names is taken, so none is reserved."""

    def discover_object_instance(self, callback: cb.DiscoverObjectInstance, /) -> None:
        """An instance has become known."""

    def reflect_attribute_values(self, callback: cb.ReflectAttributeValues, /) -> None:
        """Attributes have new values."""

    def receive_interaction(self, callback: cb.ReceiveInteraction, /) -> None:
        """An interaction has happened."""

    def receive_directed_interaction(self, callback: cb.ReceiveDirectedInteraction, /) -> None:
        """An interaction was directed at an instance."""

    def remove_object_instance(self, callback: cb.RemoveObjectInstance, /) -> None:
        """An instance is deleted."""

    def attributes_in_scope(self, callback: cb.AttributesInScope, /) -> None:
        """Updates of these attributes now reach this federate."""

    def attributes_out_of_scope(self, callback: cb.AttributesOutOfScope, /) -> None:
        """Updates of these attributes no longer reach this federate."""

    def provide_attribute_value_update(self, callback: cb.ProvideAttributeValueUpdate, /) -> None:
        """Someone asks for the values of these owned attributes."""

    def turn_updates_on_for_object_instance(self, callback: cb.TurnUpdatesOnForObjectInstance, /) -> None:
        """Someone subscribes actively to these owned attributes."""

    def turn_updates_off_for_object_instance(self, callback: cb.TurnUpdatesOffForObjectInstance, /) -> None:
        """Nobody subscribes actively to these attributes any longer."""

    def confirm_attribute_transportation_type_change(
        self, callback: cb.ConfirmAttributeTransportationTypeChange, /
    ) -> None:
        """The change is in force."""

    def report_attribute_transportation_type(self, callback: cb.ReportAttributeTransportationType, /) -> None:
        """Answers `query_attribute_transportation_type`, for one attribute."""

    def confirm_interaction_transportation_type_change(
        self, callback: cb.ConfirmInteractionTransportationTypeChange, /
    ) -> None:
        """The change is in force."""

    def report_interaction_transportation_type(self, callback: cb.ReportInteractionTransportationType, /) -> None:
        """Answers `query_interaction_transportation_type`."""

    def request_attribute_ownership_assumption(self, callback: cb.RequestAttributeOwnershipAssumption, /) -> None:
        """These attributes are on offer."""

    def request_divestiture_confirmation(self, callback: cb.RequestDivestitureConfirmation, /) -> None:
        """Someone wants the attributes that this federate offered."""

    def attribute_ownership_acquisition_notification(
        self, callback: cb.AttributeOwnershipAcquisitionNotification, /
    ) -> None:
        """This federate now owns these attributes."""

    def attribute_ownership_unavailable(self, callback: cb.AttributeOwnershipUnavailable, /) -> None:
        """The request for these attributes has ended without them."""

    def request_attribute_ownership_release(self, callback: cb.RequestAttributeOwnershipRelease, /) -> None:
        """Someone wants these owned attributes."""

    def confirm_attribute_ownership_acquisition_cancellation(
        self, callback: cb.ConfirmAttributeOwnershipAcquisitionCancellation, /
    ) -> None:
        """The request for these attributes is cancelled."""

    def inform_attribute_ownership(self, callback: cb.InformAttributeOwnership, /) -> None:
        """These attributes have this owner."""

    def attribute_is_not_owned(self, callback: cb.AttributeIsNotOwned, /) -> None:
        """These attributes have no owner."""

    def attribute_is_owned_by_rti(self, callback: cb.AttributeIsOwnedByRti, /) -> None:
        """These attributes are the MOM's."""

    def time_regulation_enabled(self, callback: cb.TimeRegulationEnabled, /) -> None:
        """This federate regulates, from this time."""

    def time_constrained_enabled(self, callback: cb.TimeConstrainedEnabled, /) -> None:
        """This federate is constrained, from this time."""

    def time_advance_grant(self, callback: cb.TimeAdvanceGrant, /) -> None:
        """This federate's time is now this."""

    def flush_queue_grant(self, callback: cb.FlushQueueGrant, /) -> None:
        """The queue is flushed."""

    def request_retraction(self, callback: cb.RequestRetraction, /) -> None:
        """A delivered message has been taken back."""

    def execution_ended(self, callback: cb.ExecutionEnded, /) -> None:
        """Nothing more will happen. This is the last turn: every further `evoke` says the same."""
