use std::path::PathBuf;
use std::process::ExitCode;

use wasmrti_runtime::{Cache, Options, Overrides, Plan};

use crate::terminal;

/// Time a benchmark's guests with empty host functions, on one thread and for a fifth of `until`
#[derive(clap::Args)]
pub struct Args {
    manifest: PathBuf,
}

/// All that the guests are told is held in memory, so only this part of the length is run.
const PART: f64 = 0.2;

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let until = Plan::open(&args.manifest, &Overrides::default())?.settings.until;
    let until = until.map(|until| (until.as_f64() * PART).max(until.as_f64().min(8.0)).ceil().to_string());
    let plan = Plan::open(&args.manifest, &Overrides { until, ..Overrides::default() })?;
    let options = Options { cache: Cache::from_environment(), ..Options::default() };
    terminal::conclude(&wasmrti_runtime::bare::run(plan, &options)?, true)
}
