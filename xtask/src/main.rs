//! The project's own commands: `cargo xtask JOB`. Each installs what it lacks, and says so.

mod bench;
mod browser;
mod c;
mod dist;
mod docs;
mod host;
mod js;
mod package;
mod pypi;
mod python;
mod rust;
mod scripts;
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
  lint     check formatting and run the linters; name languages to check only their guests
  bench    compare wasmrti with other RTIs; --help lists the options
  dist     make the release archive in target/dist
  package  pack every published crate, and check that each is complete
  try-dist unpack the archive elsewhere, and go from `new` to `run`; name languages to try only those

With WASMRTI set to a binary, jobs that run wasmrti use that one.";

/// What the jobs do for one guest language.
struct Language {
    name: &'static str,
    /// Leaves each federate where its manifest expects it.
    guests: fn() -> Result,
    /// The SDK's own tests, which need no host.
    test: fn() -> Result,
    lint: fn() -> Result,
}

const LANGUAGES: &[Language] = &[rust::LANGUAGE, c::LANGUAGE, python::LANGUAGE, js::LANGUAGE];

/// Does a job for the named languages, or for all.
fn for_languages(names: &[String], job: fn(&Language) -> Result) -> Result {
    if let Some(unknown) = names.iter().find(|name| LANGUAGES.iter().all(|language| language.name != *name)) {
        let known: Vec<_> = LANGUAGES.iter().map(|language| language.name).collect();
        return Err(format!("no language is called `{unknown}`; there are: {}", known.join(", ")).into());
    }
    LANGUAGES
        .iter()
        .filter(|language| names.is_empty() || names.iter().any(|name| name == language.name))
        .try_for_each(job)
}

fn guests(names: &[String]) -> Result {
    for_languages(names, |language| (language.guests)())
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

fn lint(names: &[String]) -> Result {
    docs::check_excerpts()?;
    if names.is_empty() {
        host::lint()?;
        host::lint_fuzz_targets()?;
        browser::lint()?;
    }
    for_languages(names, |language| (language.lint)())
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let result = match args.split_first().map(|(job, rest)| (job.as_str(), rest)) {
        Some(("build", [])) => build(),
        Some(("demo", rest)) => demo(rest),
        Some(("guests", rest)) => guests(rest),
        Some(("test", [])) => test(),
        Some(("lint", rest)) => lint(rest),
        Some(("bench", rest)) => bench::run(rest),
        Some(("dist", [])) => dist::archive().map(drop),
        Some(("package", [])) => package::check(),
        Some(("try-dist", rest)) => dist::try_archive(rest),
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
