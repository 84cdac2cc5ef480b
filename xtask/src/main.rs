//! The project's own commands: `cargo xtask JOB`. Each installs what it lacks, and says so.

mod browser;
mod host;
mod rust;
mod shell;
mod wasm_target;

use std::process::ExitCode;

use shell::Result;

const USAGE: &str = "\
usage: cargo xtask JOB

  build    build target/release/wasmrti and every sample
  demo     build, then run the convoy sample; further arguments go to `wasmrti run`
  guests   build the sample and test federates only; name languages to build only those
  test     run all tests; with WASMRTI_FOM_CORPUS set, also those on published FOMs
  lint     check formatting and run the linters";

/// What the jobs do for one guest language.
struct Language {
    name: &'static str,
    /// Leaves each federate where its manifest expects it.
    guests: fn() -> Result,
    /// The SDK's own tests, which need no host.
    test: fn() -> Result,
    lint: fn() -> Result,
}

const LANGUAGES: &[Language] = &[rust::LANGUAGE];

fn guests(names: &[String]) -> Result {
    if let Some(unknown) = names.iter().find(|name| LANGUAGES.iter().all(|language| language.name != *name)) {
        let known: Vec<_> = LANGUAGES.iter().map(|language| language.name).collect();
        return Err(format!("no language is called `{unknown}`; there are: {}", known.join(", ")).into());
    }
    LANGUAGES
        .iter()
        .filter(|language| names.is_empty() || names.iter().any(|name| name == language.name))
        .try_for_each(|language| (language.guests)())
}

fn build() -> Result {
    guests(&[])?;
    host::build()
}

fn demo(args: &[String]) -> Result {
    (rust::LANGUAGE.guests)()?;
    host::build()?;
    host::run_sample("convoy", args)
}

fn test() -> Result {
    guests(&[])?;
    host::test()?;
    browser::test()?;
    LANGUAGES.iter().try_for_each(|language| (language.test)())
}

fn lint() -> Result {
    host::lint()?;
    browser::lint()?;
    LANGUAGES.iter().try_for_each(|language| (language.lint)())
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let result = match args.split_first().map(|(job, rest)| (job.as_str(), rest)) {
        Some(("build", [])) => build(),
        Some(("demo", rest)) => demo(rest),
        Some(("guests", rest)) => guests(rest),
        Some(("test", [])) => test(),
        Some(("lint", [])) => lint(),
        Some(("help" | "--help" | "-h", _)) => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error}");
            ExitCode::FAILURE
        }
    }
}
