use std::io::{Write, stderr, stdout};
use std::process::ExitCode;

use wasmrti_runtime::manifest::Manifest;
use wasmrti_runtime::{Cache, Options, Run, printable};

use crate::federation_args::FederationArgs;

/// Find what would keep a federation from starting, without running it
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    federation: FederationArgs,
    /// Print the JSON Schema of a manifest instead
    #[arg(long, exclusive = true)]
    schema: bool,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    if args.schema {
        write!(stdout(), "{}", Manifest::schema())?;
        return Ok(ExitCode::SUCCESS);
    }
    let options = Options { cache: Cache::from_environment(), ..Options::default() };
    let plan = args.federation.plan()?;
    let run = crate::terminal::compiling(|| Run::new(plan, &options))?;
    let plan = run.plan();
    for warning in plan.model.warnings() {
        writeln!(stderr(), "warning: {}", printable(warning))?;
    }
    let count = |count: usize, what: &str| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
    let (federates, modules) = (count(plan.seats.len(), "federate"), count(plan.model.modules().len(), "FOM module"));
    writeln!(stdout(), "{} is ready to run: {federates}, {modules}", printable(&plan.source.name))?;
    Ok(ExitCode::SUCCESS)
}
