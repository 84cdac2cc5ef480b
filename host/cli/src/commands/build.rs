use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use wasmrti_project::{CompileError, Event};
use wasmrti_runtime::printable_lines;

/// Build each federate that has a `source`, unless it is fresh
///
/// This runs compilers and the project's own build scripts outside the sandbox, so build only what you trust.
#[derive(clap::Args)]
pub struct Args {
    /// A manifest, or a folder with a federation.toml
    #[arg(default_value = ".")]
    manifest: PathBuf,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let say = |text: &str| drop(writeln!(std::io::stderr(), "{}", printable_lines(text)));
    let report = |event: Event| match event {
        Event::Building(wasm, language) => say(&format!("building {} ({})", wasm.display(), language.title())),
        Event::Fresh(wasm) => say(&format!("{} is fresh", wasm.display())),
        Event::Note(text) => say(text),
    };
    match wasmrti_project::build(&args.manifest, &report) {
        Err(error) if error.is::<CompileError>() => {
            say(&format!("error: {error:#}"));
            Ok(ExitCode::FAILURE)
        }
        built => built.map(|()| ExitCode::SUCCESS),
    }
}
