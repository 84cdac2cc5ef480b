//! Writes the frequent parts of a batch straight into a guest's memory.
//!
//! Wasmtime looks the memory up again for each field that it lowers, which was a quarter of the time of a fan-out.
//! The offsets here are the canonical ABI's for the frozen WIT.

use std::mem::MaybeUninit;

use wasmtime::component::__internal::{CanonicalAbiInfo, InstanceType, InterfaceType, LowerContext};
use wasmtime::component::{ComponentType, Lower};

use super::wit::ambassador::{Callback, Envelope};
use super::wit::{LogicalTime, Value};

/// An element of a list, lowered as `T` is.
#[derive(Clone)]
pub(super) struct Direct<T>(pub T);

pub(super) trait Store {
    /// Fills the element's bytes, or returns false if wasmtime is to do that.
    fn store(&self, out: &mut [u8]) -> bool;
}

// SAFETY: the flat form, the layout and the type check are all `T`'s own.
#[allow(unsafe_code)]
unsafe impl<T: ComponentType> ComponentType for Direct<T> {
    type Lower = T::Lower;
    const ABI: CanonicalAbiInfo = T::ABI;

    fn typecheck(ty: &InterfaceType, types: &InstanceType<'_>) -> wasmtime::Result<()> {
        T::typecheck(ty, types)
    }
}

// SAFETY: the flat form is filled by `T`. The rest writes only to a checked slice of the guest's own memory.
#[allow(unsafe_code)]
unsafe impl<T: Lower + Store> Lower for Direct<T> {
    fn linear_lower_to_flat<U>(
        &self,
        cx: &mut LowerContext<'_, U>,
        ty: InterfaceType,
        dst: &mut MaybeUninit<T::Lower>,
    ) -> wasmtime::Result<()> {
        self.0.linear_lower_to_flat(cx, ty, dst)
    }

    fn linear_lower_to_memory<U>(
        &self,
        cx: &mut LowerContext<'_, U>,
        ty: InterfaceType,
        offset: usize,
    ) -> wasmtime::Result<()> {
        self.0.linear_lower_to_memory(cx, ty, offset)
    }

    fn linear_store_list_to_memory<U>(
        cx: &mut LowerContext<'_, U>,
        ty: InterfaceType,
        offset: usize,
        items: &[Self],
    ) -> wasmtime::Result<()> {
        let mut done = 0;
        while done < items.len() {
            let places =
                cx.as_slice_mut().get_mut(offset + done * T::SIZE32..).unwrap_or_default().chunks_exact_mut(T::SIZE32);
            done += items[done..]
                .iter()
                .zip(places)
                .map(|(item, place)| item.0.store(place))
                .take_while(|stored| *stored)
                .count();
            if let Some(item) = items.get(done) {
                item.0.linear_lower_to_memory(cx, ty, offset + done * T::SIZE32)?;
                done += 1;
            }
        }
        Ok(())
    }
}

const _: () = assert!(Value::SIZE32 == 12 && Envelope::SIZE32 == 88 && Callback::SIZE32 == 112);

#[inline(always)]
fn put<const N: usize>(out: &mut [u8], at: usize, bytes: [u8; N]) {
    out[at..at + N].copy_from_slice(&bytes);
}

#[inline(always)]
fn put_time(out: &mut [u8], at: usize, time: LogicalTime) {
    let (case, bytes) = match time {
        LogicalTime::Real(time) => (0, time.to_le_bytes()),
        LogicalTime::Integer(time) => (1, time.to_le_bytes()),
    };
    out[at] = case;
    put(out, at + 8, bytes);
}

#[inline(always)]
fn put_envelope(out: &mut [u8], envelope: &Envelope) -> bool {
    let Envelope { producing_federate, values, tag, time, retraction, .. } = *envelope;
    for (index, word) in [producing_federate, values.start, values.len, tag.start, tag.len].into_iter().enumerate() {
        put(out, 4 * index, word.to_le_bytes());
    }
    out[24] = time.is_some().into();
    put_time(out, 32, time.unwrap_or(LogicalTime::Integer(0)));
    put(out, 48, [envelope.sent_order as u8, envelope.received_order as u8]);
    put(out, 52, envelope.transportation.to_le_bytes());
    out[56] = retraction.is_some().into();
    put(out, 64, retraction.unwrap_or(0).to_le_bytes());
    out[72] = 0;
    envelope.sent_regions.is_none()
}

impl Store for Value {
    #[inline]
    fn store(&self, out: &mut [u8]) -> bool {
        put(out, 0, self.handle.to_le_bytes());
        put(out, 4, self.bytes.start.to_le_bytes());
        put(out, 8, self.bytes.len.to_le_bytes());
        true
    }
}

/// The places of the frequent cases in the WIT's `callback`.
const REFLECT_ATTRIBUTE_VALUES: u8 = 25;
const RECEIVE_INTERACTION: u8 = 26;
const TIME_ADVANCE_GRANT: u8 = 49;

impl Store for Callback {
    #[inline]
    fn store(&self, out: &mut [u8]) -> bool {
        let (case, subject, envelope) = match self {
            Self::ReflectAttributeValues(it) => (REFLECT_ATTRIBUTE_VALUES, it.object, &it.envelope),
            Self::ReceiveInteraction(it) => (RECEIVE_INTERACTION, it.class.into(), &it.envelope),
            Self::TimeAdvanceGrant(time) => {
                out[0] = TIME_ADVANCE_GRANT;
                put_time(out, 8, *time);
                return true;
            }
            _ => return false,
        };
        out[0] = case;
        put(out, 8, subject.to_le_bytes());
        put_envelope(&mut out[16..104], envelope)
    }
}
