//! The `wasmrti` command: arguments and printing only.

mod commands;
mod federation_args;
mod hosted;
mod keeping;
mod listen;
mod output;
mod terminal;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use wasmrti_runtime::printable_lines;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// An HLA run-time infrastructure for sandboxed WebAssembly federates.
#[derive(Parser)]
#[command(name = "wasmrti", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// A command gives its own exit code once it has started work. An error means bad input or usage.
fn main() -> ExitCode {
    Cli::parse().command.run().unwrap_or_else(|error| {
        let _ = writeln!(std::io::stderr(), "error: {}", printable_lines(&format!("{error:#}")));
        ExitCode::from(2)
    })
}
