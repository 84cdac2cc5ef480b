use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, ensure};

/// Turn a recording into one HTML page that needs no network
#[derive(clap::Args)]
pub struct Args {
    /// What `run --record` wrote
    file: PathBuf,
    /// The page to write [default: FILE, ending in .html]
    #[arg(short, long, value_name = "OUT.html")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let output = args.output.unwrap_or_else(|| args.file.with_extension("html"));
    write(&args.file, &output)?;
    eprintln!("wrote {}", output.display());
    Ok(ExitCode::SUCCESS)
}

/// A page that is there already stays as it is if the recording cannot be read.
pub fn write(recording: &Path, output: &Path) -> anyhow::Result<()> {
    let same = fs::canonicalize(output).is_ok_and(|output| fs::canonicalize(recording).is_ok_and(|it| it == output));
    ensure!(!same, "the report would overwrite the recording {}", recording.display());
    crate::output::check_report(output)?;
    let mut page = Vec::new();
    wasmrti_runtime::report::write(recording, &mut page)?.iter().for_each(|warning| eprintln!("warning: {warning}"));
    fs::write(output, page).with_context(|| format!("cannot write {}", output.display()))
}
