//! Counts the allocations of typed sends, and of a batch of as many messages.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicU32, Ordering};

use wasmrti_sdk::{Callback, Result, Rti};

use crate::Event;

const MESSAGES: u32 = 500;

static ALLOCATIONS: AtomicU32 = AtomicU32::new(0);

struct Counting;

// SAFETY: both calls go to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(1, Ordering::Relaxed);
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub fn count(rti: &mut Rti) -> Result {
    // The first send makes the buffers.
    rti.send(&Event { hops: 0, load: Some(0) }, 1.0)?;
    ALLOCATIONS.store(0, Ordering::Relaxed);
    (1..MESSAGES).try_for_each(|hops| rti.send(&Event { hops, load: Some(1) }, 1.0).map(drop))?;
    rti.time_advance_request(1.0)?;
    let sending = ALLOCATIONS.swap(0, Ordering::Relaxed);

    let mut received = 0;
    rti.await_grant(|_, callback| {
        if let Callback::ReceiveInteraction(event) = callback {
            received += u32::from(event.decode::<Event>()?.is_some());
        }
        Ok(())
    })?;
    let receiving = ALLOCATIONS.load(Ordering::Relaxed);
    println!("{sending} to send and {receiving} to receive {received}");
    Ok(())
}
