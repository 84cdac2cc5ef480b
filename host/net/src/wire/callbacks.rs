//! `CallbackRequest` and `CallbackResponse`.

use std::sync::Arc;

use wasmrti_core::Callback::*;
use wasmrti_core::Notice::*;
use wasmrti_core::{Callback, Delivery, LogicalTime, Message, Order, Payload, Subject, TimeType, TransportationHandle};

use super::Exception;
use super::field::{self, Field, Fields, Nowhere, Repeated};
use super::requests::Single;

/// What the RTI tells a federate.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    ConnectionLost {
        fault: String,
    },
    /// Each execution's name, and the name of its time type.
    Executions {
        report: Vec<(String, String)>,
    },
    /// Each member's name and type.
    Members {
        federation: String,
        report: Vec<(String, String)>,
    },
    NoSuchExecution {
        federation: String,
    },
    Callback(Callback),
}

messages! { Event, read_event, write_event;
    1 [Event::ConnectionLost { fault }] fault 1;
    2 [Event::Executions { report }] report 1;
    3 [Event::Members { federation, report }] federation 1, report 2;
    4 [Event::NoSuchExecution { federation }] federation 1;
}

/// A callback about some attributes of an instance.
macro_rules! on {
    ($object:ident, $attributes:ident, $($notice:tt)+) => {
        Attributes { $object, $attributes, notice: $($notice)+ }
    };
}

messages! { Callback, read_callback, write_callback;
    5 [FederateResigned { reason }] reason 1;
    6 [SynchronizationPointRegistrationSucceeded { label }] label 1;
    7 [SynchronizationPointRegistrationFailed { label, reason }] label 1, reason 2;
    8 [AnnounceSynchronizationPoint { label, tag }] label 1, tag 2;
    9 [FederationSynchronized { label, failed }] label 1, failed 2;
    10 [InitiateFederateSave { label, time: None }] label 1;
    11 [InitiateFederateSave { label, time: Some(time) }] label 1, time 2;
    12 [FederationSaved];
    13 [FederationNotSaved { reason }] reason 1;
    14 [FederationSaveStatusResponse { statuses }] statuses 1;
    15 [RequestFederationRestoreSucceeded { label }] label 1;
    16 [RequestFederationRestoreFailed { label }] label 1;
    17 [FederationRestoreBegun];
    18 [InitiateFederateRestore { label, federate_name, federate }] label 1, federate_name 2, federate 3;
    19 [FederationRestored];
    20 [FederationNotRestored { reason }] reason 1;
    21 [FederationRestoreStatusResponse { statuses }] statuses 1;

    22 [StartRegistrationForObjectClass { class }] class 1;
    23 [StopRegistrationForObjectClass { class }] class 1;
    24 [TurnInteractionsOn { class }] class 1;
    25 [TurnInteractionsOff { class }] class 1;

    26 [ObjectInstanceNameReservation { name, succeeded: true }] name 1;
    27 [ObjectInstanceNameReservation { name, succeeded: false }] name 1;
    28 [MultipleObjectInstanceNameReservation { names, succeeded: true }] names Repeated;
    29 [MultipleObjectInstanceNameReservation { names, succeeded: false }] names Repeated;
    30 [DiscoverObjectInstance { object, class, name, producing_federate }]
        object 1, class 2, name 3, producing_federate 4;
    39 [on!(object, attributes, AttributesInScope)] object 1, attributes 2;
    40 [on!(object, attributes, AttributesOutOfScope)] object 1, attributes 2;
    41 [on!(object, attributes, ProvideAttributeValueUpdate { tag })] object 1, attributes 2, tag 3;
    42 [on!(object, attributes, TurnUpdatesOnForObjectInstance { update_rate: None })] object 1, attributes 2;
    43 [on!(object, attributes, TurnUpdatesOnForObjectInstance { update_rate: Some(rate) })]
        object 1, attributes 2, rate 3;
    44 [on!(object, attributes, TurnUpdatesOffForObjectInstance)] object 1, attributes 2;
    45 [on!(object, attributes, ConfirmAttributeTransportationTypeChange { transportation })]
        object 1, attributes 2, transportation 3;
    46 [on!(object, attributes, ReportAttributeTransportationType { transportation })]
        object 1, attributes Single(2), transportation 3;
    47 [ConfirmInteractionTransportationTypeChange { federate, class, transportation }]
        federate Nowhere, class 1, transportation 2;
    48 [ReportInteractionTransportationType { federate, class, transportation }] federate 1, class 2, transportation 3;

    49 [on!(object, attributes, RequestAttributeOwnershipAssumption { tag })] object 1, attributes 2, tag 3;
    50 [on!(object, attributes, RequestDivestitureConfirmation { tag })] object 1, attributes 2, tag 3;
    51 [on!(object, attributes, AttributeOwnershipAcquisitionNotification { tag })] object 1, attributes 2, tag 3;
    52 [on!(object, attributes, AttributeOwnershipUnavailable { tag })] object 1, attributes 2, tag 3;
    53 [on!(object, attributes, RequestAttributeOwnershipRelease { tag })] object 1, attributes 2, tag 3;
    54 [on!(object, attributes, ConfirmAttributeOwnershipAcquisitionCancellation)] object 1, attributes 2;
    55 [on!(object, attributes, InformAttributeOwnership { owner })] object 1, attributes 2, owner 3;
    56 [on!(object, attributes, AttributeIsNotOwned)] object 1, attributes 2;
    57 [on!(object, attributes, AttributeIsOwnedByRti)] object 1, attributes 2;

    58 [TimeRegulationEnabled { time }] time 1;
    59 [TimeConstrainedEnabled { time }] time 1;
    60 [FlushQueueGrant { time, optimistic_time }] time 1, optimistic_time 2;
    61 [TimeAdvanceGrant { time }] time 1;
    62 [RequestRetraction { retraction }] retraction 1;
}

// Each is followed by its form with a time, which adds the time, both orders and the retraction handle.
const REFLECT: u32 = 31;
const RECEIVE: u32 = 33;
const RECEIVE_DIRECTED: u32 = 35;
const REMOVE: u32 = 37;

/// Where the parts of a message stand. The subject comes first.
struct Layout {
    /// The value map, the tag and the transportation type. A removal has only a tag, in field 2.
    values: Option<(u32, u32, u32)>,
    sender: u32,
    regions: Option<u32>,
    time: u32,
}

fn layout(subject: Subject) -> (u32, Layout) {
    let usual = Layout { values: Some((2, 3, 4)), sender: 5, regions: Some(6), time: 7 };
    match subject {
        Subject::Reflect(_) => (REFLECT, usual),
        Subject::Interaction(_) => (RECEIVE, usual),
        Subject::Directed(..) => {
            (RECEIVE_DIRECTED, Layout { values: Some((3, 4, 5)), sender: 6, regions: None, time: 7 })
        }
        Subject::Remove(_) => (REMOVE, Layout { values: None, sender: 3, regions: None, time: 4 }),
    }
}

fn write_delivery(delivery: &Delivery, out: &mut Vec<u8>) -> u32 {
    let message = &*delivery.message;
    let (number, at) = layout(message.subject);
    let number = number + u32::from(message.stamp.is_some());
    field::nested(number, out, |out| {
        match message.subject {
            Subject::Reflect(object) | Subject::Remove(object) => object.write(1, out),
            Subject::Interaction(class) => class.write(1, out),
            Subject::Directed(class, object) => {
                class.write(1, out);
                object.write(2, out);
            }
        }
        if let Some((values, tag, transportation)) = at.values {
            message.payload.write((values, tag), out);
            message.transportation.write(transportation, out);
        } else {
            field::bytes(2, message.payload.tag(), out);
        }
        message.sender.write(at.sender, out);
        if let Some(regions) = at.regions.filter(|_| delivery.convey_regions) {
            message.regions.write(regions, out);
        }
        if let Some(stamp) = message.stamp {
            stamp.time.write(at.time, out);
            message.sent_order.write(at.time + 1, out);
            delivery.received_order.write(at.time + 2, out);
            message.retraction.write(at.time + 3, out);
        }
    });
    number
}

fn read_delivery(number: u32, fields: &Fields<'_>) -> Result<Delivery, Exception> {
    let timed = number.is_multiple_of(2);
    let subject = match number - u32::from(timed) {
        REFLECT => Subject::Reflect(Field::read(fields, 1)?),
        RECEIVE => Subject::Interaction(Field::read(fields, 1)?),
        RECEIVE_DIRECTED => Subject::Directed(Field::read(fields, 1)?, Field::read(fields, 2)?),
        _ => Subject::Remove(Field::read(fields, 1)?),
    };
    let (_, at) = layout(subject);
    let (payload, transportation) = match at.values {
        Some((values, tag, transportation)) => {
            (Field::read(fields, (values, tag))?, Field::read(fields, transportation)?)
        }
        None => (Payload::new(fields.bytes(2)?)?, TransportationHandle::RELIABLE),
    };
    let message = Message {
        subject,
        sender: Field::read(fields, at.sender)?,
        sequence: 0,
        payload,
        stamp: timed.then(|| LogicalTime::read(fields, at.time)).transpose()?.map(Into::into),
        sent_order: Field::read(fields, at.time + 1)?,
        transportation,
        retraction: Field::read(fields, at.time + 3)?,
        regions: at.regions.map_or(Ok(None), |regions| Field::read(fields, regions))?,
        mark: Default::default(),
    };
    let received_order = Order::read(fields, at.time + 2)?;
    Ok(Delivery { convey_regions: message.regions.is_some(), message: Arc::new(message), received_order })
}

impl Event {
    /// Reads a `CallbackRequest`.
    pub fn read(body: &[u8], time_type: TimeType) -> Result<Self, Exception> {
        let (number, content) = field::alternative(body)?;
        let fields = Fields::parse(content, time_type)?;
        let event = match number {
            ..=4 => read_event(number, &fields)?,
            REFLECT..=38 => Some(Self::Callback(Callback::Message(read_delivery(number, &fields)?))),
            _ => read_callback(number, &fields)?.map(Self::Callback),
        };
        event.ok_or_else(|| Exception::malformed(format_args!("no callback has the number {number}")))
    }

    /// Returns the callback's number, or writes nothing if the protocol cannot carry it.
    pub fn write(&self, out: &mut Vec<u8>) -> Option<u32> {
        match self {
            Self::Callback(Callback::Message(delivery)) => Some(write_delivery(delivery, out)),
            Self::Callback(callback) => write_callback(callback, out),
            _ => write_event(self, out),
        }
    }
}

/// Writes a `CallbackResponse` that says `callbackSucceeded`.
pub fn write_callback_response(out: &mut Vec<u8>) {
    field::bytes(1, &[], out);
}
