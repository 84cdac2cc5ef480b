//! The arguments that say which federation is meant.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use wasmrti_runtime::{Overrides, Plan};

#[derive(clap::Args)]
pub struct FederationArgs {
    /// A federation.toml, a folder that holds one, or .wasm files
    #[arg(value_name = "MANIFEST", default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// A FOM module, in place of the manifest's; repeat it for several
    #[arg(long, value_name = "FILE")]
    pub fom: Vec<PathBuf>,
    /// The seed of all random bytes, in place of the manifest's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The logical time that no grant passes
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub until: Option<String>,
    /// Keep to this many units of logical time per second
    #[arg(long, value_name = "RATE", allow_negative_numbers = true)]
    pub pace: Option<f64>,
}

impl FederationArgs {
    pub fn plan(&self) -> anyhow::Result<Plan> {
        let has = |path: &PathBuf, wanted| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
        // A manifest's own paths start from its folder, and these from here.
        let fom = self.fom.iter().map(std::path::absolute).collect::<Result<Vec<_>, _>>().context("--fom")?;
        let fom = (!fom.is_empty()).then_some(fom);
        let overrides = Overrides { fom, seed: self.seed, until: self.until.clone(), pace: self.pace };
        if self.paths.iter().all(|path| has(path, "wasm")) {
            return Ok(Plan::of_components(&self.paths, &overrides)?);
        }
        let hint =
            if self.paths.iter().any(|path| has(path, "xml")) { "; each FOM module takes its own --fom" } else { "" };
        ensure!(self.paths.len() == 1, "give one manifest, or only .wasm files{hint}");
        Ok(Plan::open(&self.paths[0], &overrides)?)
    }
}
