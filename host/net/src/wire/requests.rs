//! `CallRequest`, and those of its alternatives that come before a federate has joined.

use wasmrti_core::{Call, TimeType};

use super::field::{self, Content, Field, Fields, Nowhere, record};
use super::{Exception, calls};

/// What a federate asks of the RTI.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    Connect {
        configuration: Option<Configuration>,
        credentials: Option<Credentials>,
    },
    Disconnect,
    /// An empty `time` leaves the representation to the RTI.
    Create {
        federation: String,
        modules: Vec<FomModule>,
        mim: Option<FomModule>,
        time: String,
    },
    Destroy {
        federation: String,
    },
    ListExecutions,
    ListMembers {
        federation: String,
    },
    Join {
        name: Option<String>,
        federate_type: String,
        federation: String,
        modules: Vec<FomModule>,
    },
    Service(Call),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Configuration {
    pub name: String,
    pub address: String,
    /// Lines of `key=value`.
    pub settings: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Credentials {
    pub kind: String,
    pub data: Vec<u8>,
}

impl Credentials {
    pub(crate) const PASSWORD: &str = "HLAplainTextPassword";

    /// An HLAplainTextPassword, whose data is an HLAunicodeString.
    pub fn password(password: &str) -> Self {
        let mut data = (password.encode_utf16().count() as u32).to_be_bytes().to_vec();
        data.extend(password.encode_utf16().flat_map(u16::to_be_bytes));
        Self { kind: Self::PASSWORD.to_owned(), data }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FomModule {
    File {
        name: String,
        content: Vec<u8>,
    },
    /// A ZIP archive that holds the one file.
    Zip(Vec<u8>),
    Url(String),
}

record!(Configuration: [Configuration { name, address, settings }] name 1, address 2, settings 3);
record!(Credentials: [Credentials { kind, data }] kind 1, data 2);
record!((String, Vec<u8>): [(name, content)] name 1, content 2);

impl Content for FomModule {
    fn parse(body: &[u8], time_type: TimeType) -> Result<Self, Exception> {
        match field::alternative(body).ok() {
            Some((1, file)) => Content::parse(file, time_type).map(|(name, content)| Self::File { name, content }),
            Some((2, archive)) => Ok(Self::Zip(archive.to_vec())),
            Some((3, url)) => String::parse(url, time_type).map(Self::Url),
            _ => Err(Exception::new("CouldNotOpenFOM", "a module must be a file, a ZIP archive or a URL")),
        }
    }

    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::File { name, content } => field::nested(1, out, |out| {
                name.write(1, out);
                content.write(2, out);
            }),
            Self::Zip(archive) => archive.write(2, out),
            Self::Url(url) => url.write(3, out),
        }
    }
}

/// The place of a list that this message gives as exactly one item.
#[derive(Clone, Copy)]
pub struct Single(pub u32);

impl<T: Content> Field<Single> for Vec<T> {
    fn read(fields: &Fields<'_>, at: Single) -> Result<Self, Exception> {
        Ok(vec![T::read(fields, at.0)?])
    }

    fn write(&self, at: Single, out: &mut Vec<u8>) {
        self.iter().for_each(|item| item.write(at.0, out));
    }
}

use Request::{Connect, Create, Destroy, Disconnect, Join, ListExecutions, ListMembers};

messages! { Request, read_request, write_request;
    1 [Connect { configuration: None, credentials: None }];
    2 [Connect { configuration: None, credentials: Some(credentials) }] credentials 1;
    3 [Connect { configuration: Some(configuration), credentials: None }] configuration 1;
    4 [Connect { configuration: Some(configuration), credentials: Some(credentials) }] configuration 1, credentials 2;
    5 [Disconnect];
    9 [Create { federation, modules, mim: None, time }] federation 1, modules 2, time 3;
    8 [Create { federation, modules, mim: None, time }] federation 1, modules 2, time Nowhere;
    7 [Create { federation, modules, mim: None, time }] federation 1, modules Single(2), time 3;
    6 [Create { federation, modules, mim: None, time }] federation 1, modules Single(2), time Nowhere;
    11 [Create { federation, modules, mim: Some(mim), time }] federation 1, modules 2, mim 3, time 4;
    10 [Create { federation, modules, mim: Some(mim), time }] federation 1, modules 2, mim 3, time Nowhere;
    12 [Destroy { federation }] federation 1;
    13 [ListExecutions];
    14 [ListMembers { federation }] federation 1;
    16 [Join { name: None, federate_type, federation, modules }] federate_type 1, federation 2, modules 3;
    15 [Join { name: None, federate_type, federation, modules }] federate_type 1, federation 2, modules Nowhere;
    18 [Join { name: Some(name), federate_type, federation, modules }]
        name 1, federate_type 2, federation 3, modules 4;
    17 [Join { name: Some(name), federate_type, federation, modules }]
        name 1, federate_type 2, federation 3, modules Nowhere;
}

impl Request {
    /// Reads a `CallRequest`, and gives its number too, which decides the form of the response.
    pub fn read(body: &[u8], time_type: TimeType) -> Result<(u32, Self), Exception> {
        let (number, content) = field::alternative(body)?;
        let fields = Fields::parse(content, time_type)?;
        let request = match calls::read(number, &fields)? {
            Some(call) => Some(Self::Service(call)),
            None => read_request(number, &fields)?,
        };
        let unknown = || Exception::internal(format_args!("IEEE 1516.1-2025 has no call with the number {number}"));
        Ok((number, request.ok_or_else(unknown)?))
    }

    /// Returns the request's number, or writes nothing if the protocol cannot carry it.
    pub fn write(&self, out: &mut Vec<u8>) -> Option<u32> {
        match self {
            Self::Service(call) => calls::write(call, out),
            _ => write_request(self, out),
        }
    }
}
