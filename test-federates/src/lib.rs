//! The bindings that the test federates share.

mod generated {
    wit_bindgen::generate!({ path: "../wit", world: "federate", additional_derives: [PartialEq] });
}

pub use generated::wasmrti::hla::*;

use federate_ambassador::{Data, Envelope};
use types::{Span, Value};

/// The `values` of a message whose one value is all of `bytes`.
pub fn whole(handle: u32, bytes: &[u8]) -> [Value; 1] {
    [Value { handle, bytes: Span { start: 0, len: bytes.len() as u32 } }]
}

fn part<T>(list: &[T], span: Span) -> &[T] {
    &list[span.start as usize..][..span.len as usize]
}

/// A message's tag and values.
pub fn contents<'a>(envelope: &Envelope, data: &'a Data) -> (&'a [u8], Vec<(u32, &'a [u8])>) {
    let values = part(&data.values, envelope.values).iter().map(|value| (value.handle, part(&data.bytes, value.bytes)));
    (part(&data.bytes, envelope.tag), values.collect())
}

/// The name of a generated enum's case.
pub fn case_of(value: &impl std::fmt::Debug) -> String {
    format!("{value:?}").split(['(', ' ']).next().and_then(|path| path.rsplit("::").next()).unwrap().to_owned()
}
