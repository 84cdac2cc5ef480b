//! `CallResponse`. The answer to request n is alternative n + 1, and alternative 1 is an exception.

use wasmrti_core::{AttributeHandle, FederateHandle, ObjectHandle, Reply, TimeType};

use super::field::{self, Field, Fields};
use super::{Exception, time_type_name, time_type_named};

/// What an accepted request returns.
#[derive(Clone, Debug, PartialEq)]
pub enum Response {
    /// Whether the RTI took anything from the additional settings.
    Connected {
        settings_applied: bool,
    },
    Joined {
        federate: FederateHandle,
        time_type: TimeType,
    },
    Service(Reply),
}

/// `AdditionalSettingsResultCode.SETTINGS_APPLIED`.
const SETTINGS_APPLIED: u64 = 2;
const RESULT: u32 = 1;

/// The type of a response's one field.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Nothing,
    /// No field either, but the core answers every send with a retraction handle or none.
    Sent,
    Configuration,
    Join,
    Handle,
    WideHandle,
    Handles,
    Retraction,
    Bool,
    Uint32,
    Double,
    Text,
    Time,
    TimeQuery,
    Range,
    Order,
    ResignAction,
}

fn form(request: u32) -> Form {
    match request {
        1..=4 => Form::Configuration,
        15..=18 => Form::Join,
        62 | 64 | 66 | 68 | 121 => Form::Sent,
        63 | 65 | 67 | 69 | 122 => Form::Retraction,
        124 | 126 | 128 | 131 | 135 | 137 | 141 | 145 => Form::Handle,
        60 | 61 | 109 | 112 | 113 | 129 => Form::WideHandle,
        84 | 143 | 144 | 148 => Form::Handles,
        88 | 156 | 158 | 160 | 162 | 164 | 168 | 170 | 172 | 174..=178 => Form::Bool,
        147 | 151..=155 => Form::Uint32,
        133 | 134 => Form::Double,
        125 | 127 | 130 | 132 | 136 | 138 | 140 | 142 | 146 => Form::Text,
        101 | 104 => Form::Time,
        100 | 102 => Form::TimeQuery,
        149 => Form::Range,
        139 => Form::Order,
        166 => Form::ResignAction,
        _ => Form::Nothing,
    }
}

/// Writes a result that is a validity flag and a value.
fn write_flagged<T>(value: &Option<T>, out: &mut Vec<u8>)
where
    Option<T>: Field<u32>,
{
    field::nested(RESULT, out, |out| {
        value.is_some().write(1, out);
        value.write(2, out);
    });
}

fn read_flagged<T: Field<u32>>(fields: &Fields<'_>) -> Result<Option<T>, Exception> {
    let result = fields.message(RESULT)?;
    (result.varint(1)? != 0).then(|| T::read(&result, 2)).transpose()
}

// All handles of one width have one shape, so an attribute's and an instance's stand for the rest.
fn write_reply(reply: &Reply, form: Form, out: &mut Vec<u8>) {
    match (reply, form) {
        (Reply::Done | Reply::Execution(_), _) | (_, Form::Sent) => {}
        (&Reply::Number(handle), Form::Handle) => AttributeHandle(handle as u32).write(RESULT, out),
        (&Reply::Number(handle), Form::WideHandle) => ObjectHandle(handle).write(RESULT, out),
        (Reply::Number(number), _) => number.write(RESULT, out),
        (Reply::Handles(handles), _) => {
            handles.iter().copied().map(AttributeHandle).collect::<Vec<_>>().write(RESULT, out);
        }
        (Reply::Time(time), Form::TimeQuery) => write_flagged(time, out),
        (Reply::Time(time), _) => time.write(RESULT, out),
        (Reply::Retraction(retraction), _) => write_flagged(retraction, out),
        (Reply::Bool(value), _) => value.write(RESULT, out),
        (Reply::Text(text), _) => text.write(RESULT, out),
        (Reply::Rate(rate), _) => rate.write(RESULT, out),
        (Reply::Range(range), _) => range.write(RESULT, out),
        (Reply::Order(order), _) => order.write(RESULT, out),
        (Reply::ResignAction(action), _) => action.write(RESULT, out),
    }
}

impl Response {
    pub const DONE: Self = Self::Service(Reply::Done);

    /// Writes the answer to the request with this number.
    pub fn write(&self, request: u32, out: &mut Vec<u8>) {
        field::nested(request + 1, out, |out| match self {
            Self::Service(reply) => write_reply(reply, form(request), out),
            Self::Connected { settings_applied } => field::nested(RESULT, out, |out| {
                field::varint(3, if *settings_applied { SETTINGS_APPLIED } else { 0 }, out);
            }),
            Self::Joined { federate, time_type } => field::nested(RESULT, out, |out| {
                federate.write(1, out);
                field::bytes(2, time_type_name(*time_type).as_bytes(), out);
            }),
        });
    }

    /// Reads a `CallResponse`. The error is the RTI's exception, or says what is malformed.
    pub fn read(body: &[u8], time_type: TimeType) -> Result<Self, Exception> {
        let (number, content) = field::alternative(body)?;
        let fields = &Fields::parse(content, time_type)?;
        if number == 1 {
            return Err(Exception { name: String::read(fields, 1)?.into(), details: String::read(fields, 2)? });
        }
        Ok(Self::Service(match form(number - 1) {
            Form::Configuration => {
                return Ok(Self::Connected {
                    settings_applied: fields.message(RESULT)?.varint(3)? == SETTINGS_APPLIED,
                });
            }
            Form::Join => {
                let result = fields.message(RESULT)?;
                let time_type = time_type_named(&String::read(&result, 2)?);
                let time_type = time_type.ok_or_else(|| Exception::malformed("the time type is not a standard one"))?;
                return Ok(Self::Joined { federate: Field::read(&result, 1)?, time_type });
            }
            Form::Nothing => Reply::Done,
            Form::Sent => Reply::Retraction(None),
            Form::Handle => Reply::Number(AttributeHandle::read(fields, RESULT)?.0.into()),
            Form::WideHandle => Reply::Number(ObjectHandle::read(fields, RESULT)?.0),
            Form::Handles => {
                Reply::Handles(Vec::<AttributeHandle>::read(fields, RESULT)?.iter().map(|handle| handle.0).collect())
            }
            Form::Retraction => Reply::Retraction(read_flagged(fields)?),
            Form::TimeQuery => Reply::Time(read_flagged(fields)?),
            Form::Time => Reply::Time(Field::read(fields, RESULT)?),
            Form::Bool => Reply::Bool(Field::read(fields, RESULT)?),
            Form::Uint32 => Reply::Number(Field::read(fields, RESULT)?),
            Form::Double => Reply::Rate(Field::read(fields, RESULT)?),
            Form::Text => Reply::Text(Field::read(fields, RESULT)?),
            Form::Range => Reply::Range(Field::read(fields, RESULT)?),
            Form::Order => Reply::Order(Field::read(fields, RESULT)?),
            Form::ResignAction => Reply::ResignAction(Field::read(fields, RESULT)?),
        }))
    }
}

impl Exception {
    /// Writes a `CallResponse` that refuses any request.
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        field::nested(1, out, |out| {
            field::bytes(1, self.name.as_bytes(), out);
            self.details.write(2, out);
        });
    }
}
