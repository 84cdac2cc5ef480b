use std::num::NonZeroUsize;
use std::process::ExitCode;

use wasmrti_runtime::manifest::Key::{Index, Name};
use wasmrti_runtime::{Cache, Options, Run};

use crate::federation_args::FederationArgs;
use crate::hosted::Door;
use crate::listen::Listen;
use crate::terminal;

/// Run a federation
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    federation: FederationArgs,
    /// The most threads to use; the result is the same for any number [default: one per processor]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print the summary as JSON, and the federates' lines on standard error
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    listen: Listen,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let plan = args.federation.plan()?;
    let network = (!args.listen.listen.is_empty()).then(|| args.listen.config()).transpose()?;
    if let Some(entry) = plan.manifest.federate.iter().position(|federate| federate.external && network.is_none()) {
        let keys = [Name("federate"), Index(entry), Name("external")];
        let error = plan.source.error(&keys, "an external federate has no way to join");
        return Err(error.help("give --listen ADDRESS").into());
    }
    let options = Options { threads: args.threads, cache: Cache::from_environment(), live: network.is_some() };
    let run = Run::new(plan, &options)?;
    let _door = network.map(|config| Door::open(config, &run)).transpose()?;
    let summary = terminal::watch(&run.control(), args.json, |events| run.run(events));
    terminal::conclude(&summary, args.json)
}
