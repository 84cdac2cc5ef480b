//! The configuration of wasmtime, and what is linked into every guest.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use wasmtime::component::Linker;
use wasmtime::{Config, Engine, WasmBacktraceDetails};

use super::state::State;
use super::{hla, wasi};

/// The first copies a guest's initial memory, and the second maps it copy-on-write.
static LINKERS: [OnceLock<Result<Linker<State>, String>>; 2] = [const { OnceLock::new() }; 2];

/// Sharing costs each guest two more memory mappings. Linux allows a process 65,530 of them, which 10,000 guests would
/// then pass, so only programs of some size share.
const SHARED_FROM_BYTES: usize = 2 << 20;

/// The linker, and through it the engine, for a program of this size.
pub(super) fn linker(program_bytes: usize) -> Result<&'static Linker<State>, &'static str> {
    let share = program_bytes >= SHARED_FROM_BYTES;
    let made = LINKERS[usize::from(share)].get_or_init(|| new_linker(share).map_err(|error| format!("{error:#}")));
    made.as_ref().map_err(String::as_str)
}

/// Makes every running guest look at its limits.
pub(crate) fn tick() {
    LINKERS.iter().filter_map(OnceLock::get).flatten().for_each(|linker| linker.engine().increment_epoch());
}

fn new_linker(share: bool) -> wasmtime::Result<Linker<State>> {
    let mut config = Config::new();
    config
        .epoch_interruption(true)
        .cranelift_nan_canonicalization(true)
        .relaxed_simd_deterministic(true)
        .wasm_backtrace_details(WasmBacktraceDetails::Enable)
        .wasm_backtrace_max_frames(NonZeroUsize::new(64))
        .memory_init_cow(share)
        .max_wasm_stack(1 << 20)
        // Under 2 MiB, so that no kernel backs a stack with a huge page.
        .async_stack_size((2 << 20) - (64 << 10));
    if share {
        // An interpreter's snapshot is large and has gaps.
        config.memory_guaranteed_dense_image_size(64 << 20);
    }
    let mut linker = Linker::new(&Engine::new(&config)?);
    wasi::link(&mut linker)?;
    hla::link(&mut linker)?;
    Ok(linker)
}
