//! JavaScript and TypeScript: the SDK's build.js bundles the program, and ComponentizeJS adds the engine.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::{Job, Toolchain, install};
use crate::tool;

pub(super) struct JavaScript;

const ENTRIES: [&str; 4] = ["main.ts", "main.js", "main.mts", "main.mjs"];
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };
const OLDEST_NODE: u32 = 20;
const INSTALL: &str = "JavaScript federates need Node.js 20 or later with npm (https://nodejs.org)";

impl Toolchain for JavaScript {
    fn embedded(&self) -> &'static [&'static str] {
        &["wit", "sdk/js"]
    }

    fn recognises(&self, file: &str) -> bool {
        ENTRIES.contains(&file)
    }

    fn build(&self, job: &Job) -> Result<Vec<PathBuf>> {
        let folders = [job.source.to_owned(), job.source.join("src")];
        let entry = (folders.iter().flat_map(|folder| ENTRIES.map(|name| folder.join(name))))
            .find(|path| path.is_file())
            .with_context(|| format!("{} has no main.js or main.ts", job.source.display()))?;
        let version = tool::ask(Command::new("node").arg("--version"));
        let version = version.with_context(|| format!("node was not found. {INSTALL}"))?;
        let major = version.trim_start_matches('v').split('.').next().and_then(|major| major.parse().ok());
        ensure!(major >= Some(OLDEST_NODE), "node is {version}. {INSTALL}");

        let scripts = job.tools.join("sdk/js/componentize");
        let tools = install::tools_folder(job, "js")?;
        install::once(&tools, &fs::read(scripts.join("package-lock.json"))?, |folder| {
            (job.note)(&format!("installing ComponentizeJS and esbuild into {}", folder.display()));
            for file in ["package.json", "package-lock.json"] {
                fs::copy(scripts.join(file), folder.join(file))?;
            }
            let options = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
            tool::run(Command::new(NPM).arg("ci").args(options).current_dir(folder), INSTALL)
        })?;

        let mut command = Command::new("node");
        command.arg(scripts.join("build.js")).arg(tools).arg(job.tools.join("wit")).arg(entry).arg(job.output);
        let inputs = tool::capture(&mut command, INSTALL)?;
        Ok(inputs.lines().map(PathBuf::from).filter(|path| path.is_file()).collect())
    }
}
