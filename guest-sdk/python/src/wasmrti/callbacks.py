"""One class for each callback, by the standard's name."""

from dataclasses import dataclass

from ._types import (
    OrderType,
    RestoreFailureReason,
    RestoreStatus,
    Retraction,
    SaveFailureReason,
    SaveStatus,
    SynchronizationPointFailureReason,
)


@dataclass
class Callback:
    """Something that the RTI tells a federate."""


@dataclass(kw_only=True)
class Message(Callback):
    """What every update, interaction and removal carries."""

    producing_federate: str = ""
    time: float | None = None
    tag: bytes = b""
    sent_order: OrderType = OrderType.RECEIVE
    received_order: OrderType = OrderType.RECEIVE
    transportation: str = "HLAreliable"
    retraction: Retraction | None = None
    """Present if the message was sent in time-stamp order."""
    sent_regions: list[dict[str, tuple[int, int]]] | None = None
    """Present if the sender used regions and the convey switch is on."""


@dataclass
class _Attributes(Callback):
    instance: str
    attributes: list[str]


@dataclass
class _TaggedAttributes(_Attributes):
    tag: bytes


@dataclass
class FederateResigned(Callback):
    """The RTI has resigned this federate, for this reason."""

    reason: str


@dataclass
class SynchronizationPointRegistrationSucceeded(Callback):
    """The point with this label is registered."""

    label: str


@dataclass
class SynchronizationPointRegistrationFailed(Callback):
    """The point with this label is not registered."""

    label: str
    reason: SynchronizationPointFailureReason


@dataclass
class AnnounceSynchronizationPoint(Callback):
    """This federate is asked to achieve a point."""

    label: str
    tag: bytes


@dataclass
class FederationSynchronized(Callback):
    """Every member has achieved the point."""

    label: str
    failed: list[str]


@dataclass
class InitiateFederateSave(Callback):
    """This federate is to save its state."""

    label: str
    time: float | None


@dataclass
class FederationSaved(Callback):
    """Everyone has saved."""


@dataclass
class FederationNotSaved(Callback):
    """The save has failed."""

    reason: SaveFailureReason


@dataclass
class FederationSaveStatusResponse(Callback):
    """Answers `query_federation_save_status`."""

    statuses: dict[str, SaveStatus]


@dataclass
class RequestFederationRestoreSucceeded(Callback):
    """The restore of this label will begin."""

    label: str


@dataclass
class RequestFederationRestoreFailed(Callback):
    """There is no such save, or it was made by other federates."""

    label: str


@dataclass
class FederationRestoreBegun(Callback):
    """A restore has begun."""


@dataclass
class InitiateFederateRestore(Callback):
    """This federate is to restore its state."""

    label: str
    federate_name: str


@dataclass
class FederationRestored(Callback):
    """Everyone has restored."""


@dataclass
class FederationNotRestored(Callback):
    """The restore has failed."""

    reason: RestoreFailureReason


@dataclass
class FederationRestoreStatusResponse(Callback):
    """Answers `query_federation_restore_status`."""

    statuses: dict[str, RestoreStatus]


@dataclass
class StartRegistrationForObjectClass(Callback):
    """Someone subscribes actively to this published class."""

    object_class: str


@dataclass
class StopRegistrationForObjectClass(Callback):
    """Nobody subscribes actively to this class any longer."""

    object_class: str


@dataclass
class TurnInteractionsOn(Callback):
    """Someone subscribes actively to this published interaction."""

    interaction_class: str


@dataclass
class TurnInteractionsOff(Callback):
    """Nobody subscribes actively to this interaction any longer."""

    interaction_class: str


@dataclass
class ObjectInstanceNameReservationSucceeded(Callback):
    """The name is this federate's."""

    name: str


@dataclass
class ObjectInstanceNameReservationFailed(Callback):
    """The name is taken."""

    name: str


@dataclass
class MultipleObjectInstanceNameReservationSucceeded(Callback):
    """The names are this federate's."""

    names: list[str]


@dataclass
class MultipleObjectInstanceNameReservationFailed(Callback):
    """At least one of the names is taken, so none is reserved."""

    names: list[str]


@dataclass
class DiscoverObjectInstance(Callback):
    """An instance has become known."""

    instance: str
    object_class: str
    producing_federate: str


@dataclass
class ReflectAttributeValues(Message):
    """Attributes have new values."""

    instance: str
    object_class: str
    values: dict[str, bytes]


@dataclass
class ReceiveInteraction(Message):
    """An interaction has happened."""

    interaction_class: str
    values: dict[str, bytes]


@dataclass
class ReceiveDirectedInteraction(Message):
    """An interaction was directed at an instance."""

    interaction_class: str
    instance: str
    values: dict[str, bytes]


@dataclass
class RemoveObjectInstance(Message):
    """An instance is deleted."""

    instance: str
    object_class: str


@dataclass
class AttributesInScope(_Attributes):
    """Updates of these attributes now reach this federate."""


@dataclass
class AttributesOutOfScope(_Attributes):
    """Updates of these attributes no longer reach this federate."""


@dataclass
class ProvideAttributeValueUpdate(_TaggedAttributes):
    """Someone asks for the values of these owned attributes."""


@dataclass
class TurnUpdatesOnForObjectInstance(_Attributes):
    """Someone subscribes actively to these owned attributes."""

    update_rate: str | None


@dataclass
class TurnUpdatesOffForObjectInstance(_Attributes):
    """Nobody subscribes actively to these attributes any longer."""


@dataclass
class ConfirmAttributeTransportationTypeChange(_Attributes):
    """The change is in force."""

    transportation: str


@dataclass
class ReportAttributeTransportationType(_Attributes):
    """Answers `query_attribute_transportation_type`, for one attribute."""

    transportation: str


@dataclass
class ConfirmInteractionTransportationTypeChange(Callback):
    """The change is in force."""

    federate: str
    interaction_class: str
    transportation: str


@dataclass
class ReportInteractionTransportationType(Callback):
    """Answers `query_interaction_transportation_type`."""

    federate: str
    interaction_class: str
    transportation: str


@dataclass
class RequestAttributeOwnershipAssumption(_TaggedAttributes):
    """These attributes are on offer."""


@dataclass
class RequestDivestitureConfirmation(_TaggedAttributes):
    """Someone wants the attributes that this federate offered."""


@dataclass
class AttributeOwnershipAcquisitionNotification(_TaggedAttributes):
    """This federate now owns these attributes."""


@dataclass
class AttributeOwnershipUnavailable(_TaggedAttributes):
    """The request for these attributes has ended without them."""


@dataclass
class RequestAttributeOwnershipRelease(_TaggedAttributes):
    """Someone wants these owned attributes."""


@dataclass
class ConfirmAttributeOwnershipAcquisitionCancellation(_Attributes):
    """The request for these attributes is cancelled."""


@dataclass
class InformAttributeOwnership(_Attributes):
    """These attributes have this owner."""

    owner: str


@dataclass
class AttributeIsNotOwned(_Attributes):
    """These attributes have no owner."""


@dataclass
class AttributeIsOwnedByRti(_Attributes):
    """These attributes are the MOM's."""


@dataclass
class TimeRegulationEnabled(Callback):
    """This federate regulates, from this time."""

    time: float


@dataclass
class TimeConstrainedEnabled(Callback):
    """This federate is constrained, from this time."""

    time: float


@dataclass
class TimeAdvanceGrant(Callback):
    """This federate's time is now this."""

    time: float


@dataclass
class FlushQueueGrant(Callback):
    """The queue is flushed."""

    time: float
    optimistic_time: float


@dataclass
class RequestRetraction(Callback):
    """A delivered message has been taken back."""

    retraction: Retraction


@dataclass
class GiveState(Callback):
    """The host wants this federate's state: call `rti.give_state`, then `evoke` again. It comes alone, while a request
    for time is pending and nothing has been delivered for it.
    """


@dataclass
class TakeState(Callback):
    """This federate is to be as it was when it gave this state, with the request of that moment pending. It comes
    alone.
    """

    state: bytes


@dataclass
class ExecutionEnded(Callback):
    """Nothing more will happen. This is the last turn: every further `evoke` says the same."""
