//! Says in words how a guest ended.

use std::fmt::Write;

use wasmtime::{FrameInfo, Trap, WasmBacktrace};
use wasmtime_wasi::{I32Exit, ResourceTableError};

use crate::port::Fault;
use crate::text::excerpt;

const FRAMES: usize = 24;

/// `last_errors` are the last lines of its standard error, where a language's own traceback goes.
pub(super) fn explain(error: &wasmtime::Error, last_errors: &[String]) -> Result<(), Fault> {
    let exit = error.downcast_ref::<I32Exit>().map(|exit| exit.0);
    let mut text = match (exit, error.downcast_ref::<Fault>()) {
        (Some(0), _) => return Ok(()),
        (_, Some(Fault::Stopped)) => return Err(Fault::Stopped),
        // WASI 0.2 tells only success from failure.
        (Some(_), _) => "it exited with a failure status".into(),
        (_, Some(Fault::Failed(why))) => why.to_string(),
        (None, None) => cause(error),
    };
    if !last_errors.is_empty() {
        text += "\nits last lines on standard error:";
        last_errors.iter().for_each(|line| text += &format!("\n  {line}"));
    }
    if let Some(backtrace) = error.downcast_ref::<WasmBacktrace>().filter(|_| exit.is_none()) {
        write_backtrace(&mut text, backtrace.frames());
    }
    Err(Fault::failed(text))
}

fn cause(error: &wasmtime::Error) -> String {
    let root = excerpt(&error.root_cause().to_string(), 500);
    match error.downcast_ref::<Trap>() {
        Some(Trap::StackOverflow) => "it overflowed its stack".into(),
        Some(Trap::UnreachableCodeReached) => "it trapped: it panicked, aborted or reached unreachable code".into(),
        Some(Trap::MemoryOutOfBounds) => {
            "it trapped: out of bounds memory access, from a bad pointer or a stack that overflowed".into()
        }
        Some(_) => format!("it trapped: {}", root.trim_start_matches("wasm trap: ")),
        None if matches!(error.downcast_ref(), Some(ResourceTableError::Full)) => {
            format!("it holds more than {} WASI resources", super::wasi::MOST_RESOURCES)
        }
        None if root.contains("os error 12") => {
            format!("the host has no memory or mappings left for it: {root}; on Linux, see vm.max_map_count")
        }
        None => format!("it trapped: {root}"),
    }
}

fn write_backtrace(text: &mut String, frames: &[FrameInfo]) {
    // The frames of a Rust panic's own machinery say nothing.
    let panicked = frames.iter().rposition(|frame| name_of(frame) == "core::panicking::panic_fmt");
    let frames = &frames[panicked.map_or(0, |at| at + 1)..];
    let runs: Vec<_> = frames.chunk_by(|a, b| a.module_offset() == b.module_offset()).collect();
    if !runs.is_empty() {
        text.push_str("\nbacktrace:");
    }
    for run in runs.iter().take(FRAMES) {
        let frame = &run[0];
        let _ = write!(text, "\n  {}", name_of(frame));
        if let Some((file, line)) = frame.symbols().iter().rev().find_map(|symbol| symbol.file().zip(symbol.line())) {
            let _ = write!(text, " at {}:{line}", excerpt(file, 200));
        }
        if run.len() > 1 {
            let _ = write!(text, " ({} times)", run.len());
        }
    }
    if runs.len() > FRAMES {
        text.push_str("\n  …");
    }
}

fn name_of(frame: &FrameInfo) -> String {
    match frame.func_name() {
        Some(name) => excerpt(&format!("{:#}", rustc_demangle::demangle(name)), 200),
        None => format!("function {}", frame.func_index()),
    }
}
