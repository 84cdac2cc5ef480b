use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use wasmrti_project::Language;
use wasmrti_runtime::printable_lines;

/// Start a project: a working federation of two federates
#[derive(clap::Args)]
pub struct Args {
    /// The folder to fill. No file in it is ever overwritten
    dir: PathBuf,
    /// The federates' language
    #[arg(long, default_value = "rust", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Language::ALL.map(Language::key))
        .try_map(|key| key.to_lowercase().parse::<Language>()))]
    lang: Language,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut text = String::new();
    for file in wasmrti_project::new(&args.dir, args.lang)? {
        text += &format!("wrote {}\n", file.display());
    }
    text += &format!("\nNext, in {}:\n    wasmrti build\n    wasmrti run .", args.dir.display());
    writeln!(std::io::stdout(), "{}", printable_lines(&text))?;
    Ok(ExitCode::SUCCESS)
}
