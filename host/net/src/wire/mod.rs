//! The protocol's messages, read into and written from the core's own types.
//!
//! Message and field numbers are those of the `rti1516_2025.fedpro` package.
//! Reprinted with permission from IEEE 1516.1(TM)-2025.

/// Defines `$read` and `$write` from one table, so that the two directions cannot disagree.
///
/// A row is the message's number in its envelope, the value (at once a pattern and an expression)
/// and where each of its variables travels. Where rows overlap, the first is written.
macro_rules! messages {
    ($type:ty, $read:ident, $write:ident; $($number:literal [$($value:tt)+] $($field:ident $at:expr),*;)*) => {
        pub(super) fn $read(number: u32, fields: &Fields<'_>) -> Result<Option<$type>, Exception> {
            Ok(Some(match number {
                $($number => {
                    $(let $field = Field::read(fields, $at)?;)*
                    $($value)+
                })*
                _ => return Ok(None),
            }))
        }

        /// Returns the message's number, or writes nothing if the protocol has none for `value`.
        #[allow(unreachable_patterns)]
        pub(super) fn $write(value: &$type, _out: &mut Vec<u8>) -> Option<u32> {
            match value {
                $($($value)+ => {
                    $crate::wire::field::nested($number, _out, |_out| { $(Field::write($field, $at, _out);)* });
                    Some($number)
                })*
                _ => None,
            }
        }
    };
}

mod callbacks;
mod calls;
mod exception;
mod field;
mod requests;
mod responses;
#[cfg(test)]
mod tests;
mod values;

pub use callbacks::{Event, write_callback_response};
pub use exception::Exception;
pub use requests::{Configuration, Credentials, FomModule, Request};
pub use responses::Response;
pub use values::{time_type_name, time_type_named};
