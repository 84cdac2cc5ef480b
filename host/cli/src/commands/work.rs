use std::process::ExitCode;

pub const NAME: &str = "serve-one";

/// Run one exercise for `wasmrti serve`, which is the only caller
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<ExitCode> {
    wasmrti_server::work().map(|()| ExitCode::SUCCESS)
}
