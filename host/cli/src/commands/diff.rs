use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// Show where two recordings first part; exits with 1 if they do
#[derive(clap::Args)]
pub struct Args {
    /// What `run --record` wrote
    a: PathBuf,
    /// Another recording
    b: PathBuf,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let comparison = wasmrti_runtime::trace::diff(&args.a, &args.b)?;
    comparison.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let text = if args.json { serde_json::to_string_pretty(&comparison)? } else { comparison.to_string() };
    let _ = writeln!(io::stdout(), "{text}");
    Ok(u8::from(comparison.parting.is_some()).into())
}
