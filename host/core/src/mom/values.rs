//! The bytes of the MIM's data types. None of them aligns to more than 4.

use crate::error::Result;
use crate::{
    AttributeHandle, InteractionClassHandle, LogicalTime, Model, Payload, ResignAction, TimeType, TransportationHandle,
};

pub(super) type Bytes = Vec<u8>;

/// HLAresignAction counts these from 1.
const RESIGN_ACTIONS: [ResignAction; 6] = [
    ResignAction::UnconditionallyDivestAttributes,
    ResignAction::DeleteObjects,
    ResignAction::CancelPendingOwnershipAcquisitions,
    ResignAction::DeleteObjectsThenDivest,
    ResignAction::CancelThenDeleteThenDivest,
    ResignAction::NoAction,
];

pub(super) fn resign_action_number(action: ResignAction) -> u32 {
    RESIGN_ACTIONS.iter().position(|&known| known == action).map_or(0, |place| place as u32 + 1)
}

/// A count, a Boolean or an enumerator. A count stops at the most that it holds.
pub(super) fn number(value: impl TryInto<i32>) -> Bytes {
    value.try_into().unwrap_or(i32::MAX).to_be_bytes().to_vec()
}

pub(super) fn text(text: &str) -> Bytes {
    number(text.encode_utf16().count()).into_iter().chain(text.encode_utf16().flat_map(u16::to_be_bytes)).collect()
}

fn opaque(bytes: &[u8]) -> Bytes {
    [&number(bytes.len()), bytes].concat()
}

/// Handles are big-endian, as on the Federate Protocol.
pub(super) fn handle(handle: u32) -> Bytes {
    opaque(&handle.to_be_bytes())
}

pub(super) fn instance(handle: u64) -> Bytes {
    opaque(&handle.to_be_bytes())
}

pub(super) fn handles(handles: impl IntoIterator<Item = u32>) -> Bytes {
    list(handles.into_iter().map(handle))
}

pub(super) fn time(time: Option<LogicalTime>) -> Bytes {
    match time {
        Some(LogicalTime::Real(time)) => opaque(&time.to_be_bytes()),
        Some(LogicalTime::Integer(time)) => opaque(&time.to_be_bytes()),
        None => opaque(&[]),
    }
}

pub(super) fn record(fields: impl IntoIterator<Item = Bytes>) -> Bytes {
    fields.into_iter().fold(Vec::new(), |mut bytes, field| {
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        bytes.extend(field);
        bytes
    })
}

pub(super) fn list(elements: impl IntoIterator<Item = Bytes>) -> Bytes {
    let elements: Vec<Bytes> = elements.into_iter().collect();
    record([number(elements.len())].into_iter().chain(elements))
}

/// The elements of a variable array that fills `bytes`.
fn counted(bytes: &[u8], size: usize) -> Option<&[u8]> {
    let (count, elements) = bytes.split_first_chunk()?;
    (elements.len() == (u32::from_be_bytes(*count) as usize).checked_mul(size)?).then_some(elements)
}

/// Federates often send a handle's or a time's own encoding without the array round it.
fn unwrapped(bytes: &[u8]) -> &[u8] {
    counted(bytes, 1).filter(|elements| !elements.is_empty()).unwrap_or(bytes)
}

fn read_handle(bytes: &[u8]) -> Option<u64> {
    matches!(bytes.len(), 1..=8).then(|| bytes.iter().fold(0, |handle, &byte| handle << 8 | u64::from(byte)))
}

fn read_text(bytes: &[u8]) -> Option<String> {
    let units: Vec<u16> = counted(bytes, 2)?.as_chunks().0.iter().map(|&unit| u16::from_be_bytes(unit)).collect();
    // Some encoders write a byte-order mark.
    Some(String::from_utf16(&units).ok()?.trim_start_matches('\u{feff}').to_owned())
}

/// The parameters of an interaction that a federate has sent to the RTI. Every error is an InvalidArgument.
#[derive(Clone, Copy)]
pub(super) struct Parameters<'a> {
    pub model: &'a Model,
    pub class: InteractionClassHandle,
    pub payload: &'a Payload,
}

impl<'a> Parameters<'a> {
    fn find(self, name: &str) -> Option<&'a [u8]> {
        let parameter = self.model.parameter_handle(self.class, name)?;
        self.payload.values().find(|&(handle, _)| handle == parameter.0).map(|(_, bytes)| bytes)
    }

    pub fn has(self, name: &str) -> bool {
        self.find(name).is_some()
    }

    fn read<T>(self, name: &str, what: &str, read: impl FnOnce(&'a [u8]) -> Option<T>) -> Result<T> {
        let bytes = self.find(name).ok_or_else(|| error!(InvalidArgument, "the parameter {name} is missing"))?;
        read(bytes).ok_or_else(|| error!(InvalidArgument, "the {} bytes of {name} are not {what}", bytes.len()))
    }

    fn number<T>(self, name: &str, what: &str, read: impl FnOnce(usize) -> Option<T>) -> Result<T> {
        self.read(name, what, |bytes| read(i32::from_be_bytes(bytes.try_into().ok()?).try_into().ok()?))
    }

    pub fn count(self, name: &str) -> Result<usize> {
        self.number(name, "a 32-bit count of zero or more", Some)
    }

    /// A Boolean, a switch, or another enumeration of 0 and 1.
    pub fn flag(self, name: &str) -> Result<bool> {
        self.number(name, "a 32-bit 0 or 1", |number| (number < 2).then_some(number == 1))
    }

    pub fn resign_action(self, name: &str) -> Result<ResignAction> {
        self.number(name, "an HLAresignAction", |number| RESIGN_ACTIONS.get(number.checked_sub(1)?).copied())
    }

    pub fn text(self, name: &str) -> Result<String> {
        self.read(name, "an HLAunicodeString", read_text)
    }

    pub fn opaque(self, name: &str) -> Result<Bytes> {
        self.read(name, "HLAopaqueData", |bytes| counted(bytes, 1).map(<[u8]>::to_vec))
    }

    pub fn handle<T: TryFrom<u64>>(self, name: &str) -> Result<T> {
        self.read(name, "a handle", |bytes| read_handle(unwrapped(bytes))?.try_into().ok())
    }

    pub fn handles<T>(self, name: &str, wrap: fn(u32) -> T) -> Result<Vec<T>> {
        self.read(name, "a list of handles", |bytes| {
            let (count, mut rest) = bytes.split_first_chunk()?;
            let mut handles = Vec::new();
            for _ in 0..u32::from_be_bytes(*count) {
                let (length, after) = rest.split_first_chunk()?;
                let length = u32::from_be_bytes(*length) as usize;
                handles.push(wrap(read_handle(after.get(..length)?)?.try_into().ok()?));
                rest = after.get(length.next_multiple_of(4)..).unwrap_or_default();
            }
            rest.is_empty().then_some(handles)
        })
    }

    pub fn attributes(self) -> Result<Vec<AttributeHandle>> {
        self.handles("HLAattributeList", AttributeHandle)
    }

    /// `None` if it is absent or empty.
    pub fn optional_time(self, name: &str, time_type: TimeType) -> Result<Option<LogicalTime>> {
        self.find(name).filter(|bytes| *bytes != [0; 4]).map(|_| self.time(name, time_type)).transpose()
    }

    pub fn time(self, name: &str, time_type: TimeType) -> Result<LogicalTime> {
        self.read(name, "a logical time", |bytes| {
            let bytes = bytes.try_into().or_else(|_| unwrapped(bytes).try_into()).ok()?;
            Some(match time_type {
                TimeType::Float64 => LogicalTime::Real(f64::from_be_bytes(bytes)),
                TimeType::Integer64 => LogicalTime::Integer(i64::from_be_bytes(bytes)),
            })
        })
    }

    /// A name as in 2010, or a handle as in 2025.
    pub fn transportation(self) -> Result<TransportationHandle> {
        const NAME: &str = "HLAtransportation";
        match self.text(NAME) {
            Ok(name) => self.read(NAME, "a transportation of the FOM", |_| self.model.transportation_handle(&name)),
            Err(_) => self.handle(NAME).map(TransportationHandle),
        }
    }
}
