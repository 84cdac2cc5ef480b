//! How handles, times, enumerations and value maps travel.

use std::sync::Arc;

use wasmrti_core::{
    AttributeHandle, AttributeRegions, DimensionHandle, Extent, FederateHandle, InteractionClassHandle, LogicalTime,
    ObjectClassHandle, ObjectHandle, Order, ParameterHandle, Payload, Range, RegionHandle, ResignAction,
    RestoreFailure, RestoreStatus, RetractionHandle, SaveFailure, SaveStatus, ServiceGroup, SynchronizationFailure,
    TimeType, TransportationHandle,
};

use super::Exception;
use super::field::{self, Content, Field, Fields, record};

const TIME_TYPES: [(TimeType, &str); 2] =
    [(TimeType::Float64, "HLAfloat64Time"), (TimeType::Integer64, "HLAinteger64Time")];

/// The standard's name for a representation of time.
pub fn time_type_name(time_type: TimeType) -> &'static str {
    TIME_TYPES[usize::from(time_type == TimeType::Integer64)].1
}

pub fn time_type_named(name: &str) -> Option<TimeType> {
    TIME_TYPES.iter().find(|(_, known)| *known == name).map(|&(time_type, _)| time_type)
}

// Big-endian numbers, which clients print as such. Bytes of another length become a handle that was
// never given out, so that the core picks the exception that suits the service.
macro_rules! handles {
    ($($number:ty: $($name:ident)+;)+) => {$($(
        impl Content for $name {
            #[inline]
            fn parse(body: &[u8], _: TimeType) -> Result<Self, Exception> {
                Ok(Self(field::data(body)?.try_into().map_or(<$number>::MAX, <$number>::from_be_bytes)))
            }

            #[inline]
            fn put(&self, out: &mut Vec<u8>) {
                field::bytes(1, &self.0.to_be_bytes(), out);
            }
        }
    )+)+};
}

handles! {
    u32: FederateHandle ObjectClassHandle AttributeHandle InteractionClassHandle ParameterHandle DimensionHandle
        TransportationHandle;
    u64: ObjectHandle RegionHandle RetractionHandle;
}

fn time(body: &[u8], time_type: TimeType, invalid: &'static str) -> Result<LogicalTime, Exception> {
    let data = field::data(body)?;
    let Ok(bytes) = data.try_into() else {
        return Err(Exception::new(
            invalid,
            format_args!("{} takes 8 bytes, not {}", time_type_name(time_type), data.len()),
        ));
    };
    Ok(match time_type {
        TimeType::Float64 => LogicalTime::Real(f64::from_be_bytes(bytes)),
        TimeType::Integer64 => LogicalTime::Integer(i64::from_be_bytes(bytes)),
    })
}

impl Content for LogicalTime {
    fn parse(body: &[u8], time_type: TimeType) -> Result<Self, Exception> {
        time(body, time_type, "InvalidLogicalTime")
    }

    fn put(&self, out: &mut Vec<u8>) {
        let bytes = match self {
            Self::Real(time) => time.to_be_bytes(),
            Self::Integer(time) => time.to_be_bytes(),
        };
        field::bytes(1, &bytes, out);
    }
}

/// The place of a lookahead.
#[derive(Clone, Copy)]
pub struct Interval(pub u32);

impl Field<Interval> for LogicalTime {
    fn read(fields: &Fields<'_>, at: Interval) -> Result<Self, Exception> {
        time(fields.bytes(at.0)?, fields.time_type, "InvalidLookahead")
    }

    fn write(&self, at: Interval, out: &mut Vec<u8>) {
        self.write(at.0, out);
    }
}

// Each lists its values from 0. The orders between receive and time stamp travel as receive order.
macro_rules! enumerations {
    ($($type:ident, $invalid:literal: $($value:ident)+;)+) => {$(
        impl Field<u32> for $type {
            fn read(fields: &Fields<'_>, at: u32) -> Result<Self, Exception> {
                let number = fields.varint(at)?;
                let value = usize::try_from(number).ok().and_then(|number| [$(Self::$value),+].get(number).copied());
                value.ok_or_else(|| Exception::new($invalid, format_args!("no {} is {number}", stringify!($type))))
            }

            fn write(&self, at: u32, out: &mut Vec<u8>) {
                let number = [$(Self::$value),+].iter().position(|value| value == self);
                field::varint(at, number.unwrap_or(0) as u64, out);
            }
        }
    )+};
}

enumerations! {
    Order, "InvalidOrderType": Receive Timestamp;
    ResignAction, "InvalidResignAction": UnconditionallyDivestAttributes DeleteObjects
        CancelPendingOwnershipAcquisitions DeleteObjectsThenDivest CancelThenDeleteThenDivest NoAction;
    ServiceGroup, "InvalidServiceGroup": Federation Declaration Object Ownership Time DataDistribution Support;
    SynchronizationFailure, "RTIinternalError": LabelNotUnique MemberNotJoined;
    SaveFailure, "RTIinternalError": RtiUnableToSave FederateReportedFailure FederateResigned RtiDetectedFailure
        SaveTimeCannotBeHonored SaveAborted;
    SaveStatus, "RTIinternalError": NoSaveInProgress InstructedToSave Saving WaitingForFederationToSave;
    RestoreFailure, "RTIinternalError": RtiUnableToRestore FederateReportedFailure FederateResigned
        RtiDetectedFailure RestoreAborted;
    RestoreStatus, "RTIinternalError": NoRestoreInProgress RestoreRequestPending WaitingForRestoreToBegin
        PreparedToRestore Restoring WaitingForFederationToRestore;
}

record!(Range: [Range { lower, upper }] lower 1, upper 2);
record!((DimensionHandle, Range): [(dimension, range)] dimension 1, range 2);
record!(AttributeRegions: [AttributeRegions { attributes, regions }] attributes 1, regions 2);
record!((String, String): [(name, kind)] name 1, kind 2);
record!((FederateHandle, SaveStatus): [(federate, status)] federate 1, status 2);
record!((FederateHandle, FederateHandle, RestoreStatus): [(before, after, status)] before 1, after 2, status 3);

impl Content for Extent {
    fn parse(body: &[u8], time_type: TimeType) -> Result<Self, Exception> {
        Vec::parse(body, time_type).map(Self::from_iter)
    }

    fn put(&self, out: &mut Vec<u8>) {
        self.ranges().for_each(|range| range.write(1, out));
    }
}

impl Content for Arc<str> {
    fn parse(body: &[u8], time_type: TimeType) -> Result<Self, Exception> {
        String::parse(body, time_type).map(Self::from)
    }

    fn put(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.as_bytes());
    }
}

impl<T: Clone> Content for Arc<[T]>
where
    Vec<T>: Content,
{
    fn parse(body: &[u8], time_type: TimeType) -> Result<Self, Exception> {
        Vec::parse(body, time_type).map(Self::from)
    }

    fn put(&self, out: &mut Vec<u8>) {
        self.to_vec().put(out);
    }
}

/// At the fields of its value map and of its tag. Attribute and parameter maps have one shape.
impl Field<(u32, u32)> for Payload {
    fn read(fields: &Fields<'_>, (values, tag): (u32, u32)) -> Result<Self, Exception> {
        let mut payload = Self::new(fields.bytes(tag)?)?;
        fields.message(values)?.each(|entry| {
            let entry = Fields::parse(entry, fields.time_type)?;
            let handle: AttributeHandle = Field::read(&entry, 1)?;
            Ok(payload.push(handle.0, entry.bytes(2)?)?)
        })?;
        Ok(payload)
    }

    fn write(&self, (values, tag): (u32, u32), out: &mut Vec<u8>) {
        field::nested(values, out, |out| {
            for (handle, value) in self.values() {
                field::nested(1, out, |out| {
                    AttributeHandle(handle).write(1, out);
                    field::bytes(2, value, out);
                });
            }
        });
        if !self.tag().is_empty() {
            field::bytes(tag, self.tag(), out);
        }
    }
}
