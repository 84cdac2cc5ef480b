//! One module for each subcommand, with its `Args` and its `run`.

use std::process::ExitCode;

mod bare;
mod bindgen;
mod build;
mod check;
mod completions;
mod diff;
mod fom;
mod new;
mod replay;
pub mod report;
mod rti;
mod run;
mod serve;
mod submit;
mod tenant;
mod test;
mod trace;
mod work;

#[derive(clap::Subcommand)]
pub enum Command {
    New(new::Args),
    Build(build::Args),
    Fom(fom::Args),
    Bindgen(bindgen::Args),
    Run(run::Args),
    Check(check::Args),
    Test(test::Args),
    Replay(replay::Args),
    Diff(diff::Args),
    Trace(trace::Args),
    Report(report::Args),
    Rti(rti::Args),
    Serve(serve::Args),
    Tenant(tenant::Args),
    Submit(submit::Args),
    #[command(name = work::NAME, hide = true)]
    Work(work::Args),
    #[command(hide = true)]
    Bare(bare::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::New(args) => new::run(args),
            Self::Build(args) => build::run(args),
            Self::Fom(args) => fom::run(args),
            Self::Bindgen(args) => bindgen::run(args),
            Self::Run(args) => run::run(args),
            Self::Check(args) => check::run(args),
            Self::Test(args) => test::run(args),
            Self::Replay(args) => replay::run(args),
            Self::Diff(args) => diff::run(args),
            Self::Trace(args) => trace::run(args),
            Self::Report(args) => report::run(args),
            Self::Rti(args) => rti::run(args),
            Self::Serve(args) => serve::run(args),
            Self::Tenant(args) => tenant::run(args),
            Self::Submit(args) => submit::run(args),
            Self::Work(args) => work::run(args),
            Self::Bare(args) => bare::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
