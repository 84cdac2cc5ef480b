use std::process::ExitCode;
use std::sync::mpsc;

use anyhow::{Context, anyhow};
use wasmrti_net::Server;

use crate::listen::{Listen, announce};

/// Run a bare RTI for federates on the Federate Protocol, by default at 127.0.0.1:15164
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    listen: Listen,
    /// The most executions that may exist at once [default: 1024]
    #[arg(long, value_name = "N")]
    max_executions: Option<usize>,
}

pub fn run(mut args: Args) -> anyhow::Result<ExitCode> {
    if args.listen.listen.is_empty() {
        args.listen.listen.push("tcp://".parse().map_err(|error: String| anyhow!(error))?);
    }
    let mut config = args.listen.config()?;
    config.limits.executions = args.max_executions.unwrap_or(config.limits.executions);
    let (interrupt, interrupted) = mpsc::channel();
    ctrlc::set_handler(move || _ = interrupt.send(())).context("cannot catch Ctrl-C")?;
    let server = Server::bare(config)?;
    announce(&server, &mut std::io::stdout());
    interrupted.recv()?;
    Ok(ExitCode::SUCCESS)
}
