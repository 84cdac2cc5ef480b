//! The JavaScript SDK, and the federates written with it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::shell::{Result, command, empty_folder, files_under, root, run, target_dir};
use crate::{Language, scripts};

pub const LANGUAGE: Language = Language { name: "js", guests, test, lint };

const SDK: &str = "guest-sdk/js";
const SOURCES: [&str; 5] = [
    SDK,
    "guest-sdk/probes/js",
    "host/project/embedded/templates/js/federate",
    "sample-federates/bench/js",
    "sample-federates/polyglot/js",
];

fn guests() -> Result {
    scripts::guests("js", "fom.ts")
}

/// Installs the linters, and generates the exact types of the component's imports from the WIT.
fn prepare() -> Result<PathBuf> {
    guests()?;
    let sdk = root().join(SDK);
    let mut installer = command("npm");
    installer.args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]);
    let tools = scripts::install("js-dev", &sdk, &["package.json", "package-lock.json"], installer)?;

    let wit = empty_folder(&target_dir().join("js/wit"))?;
    let hla = empty_folder(&wit.join("deps/hla"))?;
    fs::copy(sdk.join("componentize/program.wit"), wit.join("program.wit"))?;
    for file in files_under(&root().join("wit"))? {
        fs::copy(&file, hla.join(file.strip_prefix(root().join("wit"))?))?;
    }
    let mut jco = tool(&scripts::tools().join("js"), "jco");
    run(jco.arg("guest-types").arg(wit).arg("--quiet").arg("--out-dir").arg(empty_folder(&sdk.join("generated"))?))?;
    Ok(tools)
}

fn tool(tools: &Path, name: &str) -> Command {
    command(tools.join("node_modules/.bin").join(name))
}

fn test() -> Result {
    let tools = prepare()?;
    let sdk = root().join(SDK);
    // Packing compiles the SDK into dist/, which the tests import.
    empty_folder(&sdk.join("dist"))?;
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([tools.join("node_modules/.bin")].into_iter().chain(env::split_paths(&path)))?;
    let mut pack = command("npm");
    pack.current_dir(&sdk).env("PATH", path).args(["pack", "--loglevel=warn", "--pack-destination"]);
    run(pack.arg(empty_folder(&target_dir().join("js/dist"))?))?;
    let mut tests = files_under(&sdk.join("tests"))?;
    tests.retain(|file| file.to_string_lossy().ends_with(".test.js"));
    run(command("node").arg("--test").args(tests))
}

fn lint() -> Result {
    let tools = prepare()?;
    let config = tools.join("eslint.config.mjs");
    fs::copy(root().join(SDK).join("eslint.config.js"), &config)?;
    run(tool(&tools, "eslint").arg("--config").arg(config).args(SOURCES))?;
    let style = format!("--config={SDK}/.prettierrc.json");
    let ignored = [SDK, "guest-sdk/probes"].map(|folder| format!("--ignore-path={folder}/.gitignore"));
    let files = SOURCES.map(|folder| format!("{folder}/**/*.{{js,ts}}"));
    run(tool(&tools, "prettier").args(["--check", &style]).args(ignored).args(files))?;
    ["tsconfig.json", "tsconfig.programs.json"].iter().try_for_each(|project| {
        let mut tsc = tool(&tools, "tsc");
        tsc.args(["--noEmit", "--project", &format!("{SDK}/{project}"), "--typeRoots"]);
        run(tsc.arg(tools.join("node_modules/@types")))
    })
}
