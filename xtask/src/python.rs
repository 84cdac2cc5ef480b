//! The Python SDK, and the federates written with it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::shell::{Result, command, empty_folder, files_under, root, run, succeeds, target_dir};
use crate::{Language, c, scripts};

pub const LANGUAGE: Language = Language { name: "python", guests, test, lint };

const SDK: &str = "guest-sdk/python";
const PROGRAMS: [&str; 4] = [
    "guest-sdk/probes/python",
    "host/project/embedded/templates/python/federate",
    "sample-federates/bench/python",
    "sample-federates/polyglot/python",
];

fn guests() -> Result {
    if !succeeds(command("python3").args(["-m", "pip", "--version"])) {
        c::install_on_debian(&["python3-pip"])?;
    }
    scripts::guests("python", "fom.py")
}

fn pip(subcommand: &str) -> Command {
    let mut pip = command("python3");
    pip.args(["-m", "pip", subcommand, "--quiet", "--disable-pip-version-check"]).env("PIP_ROOT_USER_ACTION", "ignore");
    pip
}

/// The linters and pytest, and the bindings that componentize-py generates from the WIT.
fn prepare() -> Result<(PathBuf, PathBuf)> {
    guests()?;
    let mut installer = pip("install");
    installer.args(["--target", "packages", "--requirement", "requirements-dev.txt"]);
    let tools = scripts::install("python-dev", &root().join(SDK), &["requirements-dev.txt"], installer)?;
    let bindings = empty_folder(&target_dir().join("python/bindings"))?;
    let mut generate = python(&[&scripts::tools().join("python")])?;
    generate.args(["-c", "import componentize_py; componentize_py.script()", "--quiet", "-d", "wit", "-d"]);
    generate.arg(format!("{SDK}/componentize/program.wit"));
    run(generate.args(["-w", "wasmrti:python/program", "bindings"]).arg(&bindings))?;
    Ok((tools.join("packages"), bindings))
}

fn python(path: &[&Path]) -> Result<Command> {
    let mut python = command("python3");
    python.env("PYTHONPATH", env::join_paths(path)?).env("PYTHONPYCACHEPREFIX", target_dir().join("python/cache"));
    Ok(python)
}

fn test() -> Result {
    let (tools, bindings) = prepare()?;
    run(python(&[&tools, &bindings])?.args(["-m", "pytest", "-q", "-p", "no:cacheprovider", SDK]))?;

    let dist = empty_folder(&target_dir().join("python/dist"))?;
    run(pip("wheel").args(["--no-deps", "--wheel-dir"]).arg(&dist).arg(root().join(SDK)))?;
    let wheel = files_under(&dist)?.pop().ok_or("pip built no wheel")?;
    let check = "import wasmrti; assert wasmrti.encoding.HLAoctet.encode(65) == b'A'";
    run(python(&[&wheel])?.args(["-c", check]))
}

fn lint() -> Result {
    let (tools, bindings) = prepare()?;
    for check in [["check", "--quiet"], ["format", "--check"]] {
        run(command(tools.join("bin/ruff")).args(check).args(["--no-cache", SDK]).args(PROGRAMS))?;
    }
    // Each program is a module called main, so each is checked alone.
    let sdk = [format!("{SDK}/src"), format!("{SDK}/componentize")];
    for folders in [sdk.to_vec()].into_iter().chain(PROGRAMS.map(|folder| vec![folder.to_owned()])) {
        let mut mypy = python(&[&tools])?;
        mypy.env("MYPYPATH", env::join_paths([&root().join(&sdk[0]), &bindings])?);
        mypy.args(["-m", "mypy", "--strict", "--follow-imports=silent", "--cache-dir"]);
        run(mypy.arg(target_dir().join("python/mypy")).args(folders))?;
    }
    Ok(())
}
