use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use wasmrti_runtime::Cache;
use wasmrti_runtime::files::{Ambient, Files};
use wasmrti_runtime::plan::Program;
use wasmrti_runtime::replay::{Options, Replay};

use crate::terminal;

/// Run a recording again, and check that every call is the same
#[derive(clap::Args)]
pub struct Args {
    /// What `run --record` wrote
    file: PathBuf,
    /// Run this federate alone, against its recorded inputs
    #[arg(long, value_name = "FEDERATE")]
    only: Option<String>,
    /// Another build of that federate
    #[arg(long, value_name = "FILE", requires = "only")]
    wasm: Option<PathBuf>,
    /// Print the summary as JSON, and the federates' lines on standard error
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let read = |path: &PathBuf| {
        let bytes = Ambient(PathBuf::new()).read(path, Program::MAX_BYTES);
        bytes
            .map(|bytes| (path.display().to_string(), bytes))
            .with_context(|| format!("cannot read {}", path.display()))
    };
    let program = args.wasm.as_ref().map(read).transpose()?;
    let only = args.only.clone();
    let replay = Replay::open(&args.file, Options { only: args.only, program, cache: Cache::from_environment() })?;
    let replayed = terminal::watch(&replay.control(), args.json, |events| replay.run(events))?;
    replayed.warning.iter().for_each(|warning| eprintln!("warning: {warning}"));
    if let (Some(name), None) = (only, &replayed.difference) {
        eprintln!("note: {} ran alone, and made the recorded calls", wasmrti_runtime::printable(&name));
    }
    if args.json {
        let _ = writeln!(io::stdout(), "{}", serde_json::to_string_pretty(&replayed)?);
    }
    match (&replayed.difference, args.json) {
        (Some(difference), _) => eprintln!("error: {difference}"),
        (None, false) => return terminal::conclude(&replayed.summary, false),
        (None, true) => {}
    }
    Ok(replayed.summary.exit_code().into())
}
