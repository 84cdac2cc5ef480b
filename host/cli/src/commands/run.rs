use std::num::NonZeroUsize;
use std::process::ExitCode;

use wasmrti_runtime::journal::Sink;
use wasmrti_runtime::manifest::Key::{Index, Name};
use wasmrti_runtime::{Cache, Options, Run};

use crate::federation_args::FederationArgs;
use crate::hosted::Door;
use crate::keeping::Keeping;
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
    keeping: Keeping,
    #[command(flatten)]
    listen: Listen,
}

pub fn run(mut args: Args) -> anyhow::Result<ExitCode> {
    let save = args.keeping.open_save()?;
    if let Some(saved) = save.as_ref().map(|save| save.plan()) {
        // What the saved run was given on its command line need not be given again.
        let federation = &mut args.federation;
        federation.seed = federation.seed.or(Some(saved.seed()));
        federation.until = federation.until.take().or(saved.overrides.until.clone());
    }
    let plan = args.federation.plan()?;
    let network = args.listen.optional_config()?;
    if let Some(entry) = plan.manifest.federate.iter().position(|federate| federate.external && network.is_none()) {
        let keys = [Name("federate"), Index(entry), Name("external")];
        let error = plan.source.error(&keys, "an external federate has no way to join");
        return Err(error.help("give --listen ADDRESS").into());
    }
    let options = Options { threads: args.threads, cache: Cache::from_environment(), live: network.is_some() };
    let mut run = terminal::compiling(|| Run::new(plan, &options))?;
    let mut kept = args.keeping.begin(&mut run, save, options.live)?;
    let _door = network.map(|config| Door::open(config, &run)).transpose()?;
    let mut sinks: Vec<&mut dyn Sink> = kept.recorder.iter_mut().map(|recorder| recorder as _).collect();
    let summary = terminal::watch(&run.control(), args.json, |events| run.run(&mut sinks, events))?;
    let code = terminal::conclude(&summary, args.json)?;
    Ok(kept.finish().map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| code,
    ))
}
