//! The frequent calls: sends and requests for time. They read the guest's memory in place, and cannot wait.

use wasmrti_core::{Advance, Call, Error, ErrorKind, Payload};
use wasmtime::StoreContextMut;
use wasmtime::component::{Linker, WasmList};

use super::convert::{Answered, Argument, answer};
use super::{interface, wit};
use crate::sandbox::state::State;

/// No class has this many members.
const MOST_VALUES: usize = 1 << 20;
/// A buffer that one large message has grown is not kept.
const KEPT_VALUES: usize = 1024;

struct Lists(WasmList<wit::Value>, WasmList<u8>, WasmList<u8>);

#[inline]
fn payload(values: &[wit::Value], bytes: &[u8], tag: &[u8]) -> Result<Payload, Error> {
    let mut payload = Payload::new(tag)?;
    for &wit::Value { handle, bytes: wit::Span { start, len } } in values {
        let Some(value) = bytes.get(start as usize..).and_then(|rest| rest.get(..len as usize)) else {
            let size = bytes.len();
            let message =
                format!("the span of {len} bytes from {start}, for handle {handle}, lies outside {size} bytes");
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        };
        payload.push(handle, value)?;
    }
    Ok(payload)
}

#[inline]
fn send(
    mut store: StoreContextMut<'_, State>,
    service: &str,
    Lists(values, bytes, tag): Lists,
    call: impl FnOnce(Payload) -> Call,
) -> Answered<Option<u64>> {
    let mut lifted = std::mem::take(&mut store.data_mut().buffers.values);
    lifted.clear();
    // One more than may be, so that the payload refuses it.
    for value in values.iter(&mut store)?.take(MOST_VALUES + 1) {
        lifted.push(value?);
    }
    let payload = payload(&lifted, bytes.as_le_slice(&store), tag.as_le_slice(&store));
    let state = store.data_mut();
    if lifted.len() <= KEPT_VALUES {
        state.buffers.values = lifted;
    }
    answer(match payload {
        Ok(payload) => state.port().call(call(payload))?,
        Err(error) => {
            state.port().malformed(service, &error);
            Err(error)
        }
    })
}

macro_rules! send {
    ($interface:ident, $function:literal, $service:literal, $call:ident { $($field:ident),* }) => {
        $interface.func_wrap($function, |store, ($($field,)* values, bytes, tag, at)| {
            send(store, $service, Lists(values, bytes, tag), |payload| Call::$call {
                $($field: Argument::from_wire($field),)*
                payload,
                at: Argument::from_wire(at),
            })
        })?
    };
}

pub(super) fn link(linker: &mut Linker<State>) -> wasmtime::Result<()> {
    let mut objects = interface(linker, "object-management")?;
    send!(objects, "update-attribute-values", "updateAttributeValues", UpdateAttributeValues { object });
    send!(objects, "send-interaction", "sendInteraction", SendInteraction { class });
    send!(objects, "send-directed-interaction", "sendDirectedInteraction", SendDirectedInteraction { class, object });
    let mut regional = interface(linker, "data-distribution-management")?;
    send!(
        regional,
        "send-interaction-with-regions",
        "sendInteractionWithRegions",
        SendInteractionWithRegions { class, regions }
    );

    let mut time = interface(linker, "time-management")?;
    for (function, how) in [
        ("time-advance-request", Advance::TimeAdvanceRequest),
        ("time-advance-request-available", Advance::TimeAdvanceRequestAvailable),
        ("next-message-request", Advance::NextMessageRequest),
        ("next-message-request-available", Advance::NextMessageRequestAvailable),
        ("flush-queue-request", Advance::FlushQueueRequest),
    ] {
        time.func_wrap(function, move |mut store, (time,): (wit::LogicalTime,)| {
            answer::<()>(store.data_mut().port().call(Call::Advance { how, time: Argument::from_wire(time) })?)
        })?;
    }
    Ok(())
}
