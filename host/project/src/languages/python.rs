//! Python: componentize-py puts the interpreter, the SDK and the folder's modules into one component.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::{Job, Toolchain, install};
use crate::tool::{self, CompileError};

pub(super) struct Python;

const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };
const INSTALL: &str = "Python federates need Python 3.10 or later with pip (https://www.python.org); \
    on Debian and Ubuntu: apt install python3 python3-pip";
/// The interpreter that componentize-py carries.
const GUEST_VERSION: &str = "3.14";
const COMPONENTIZE: &str = "import sys; sys.path.insert(0, sys.argv.pop(1)); \
    import componentize_py; componentize_py.script()";

impl Toolchain for Python {
    fn embedded(&self) -> &'static [&'static str] {
        &["wit", "sdk/python"]
    }

    fn recognises(&self, file: &str) -> bool {
        file == "main.py"
    }

    fn build(&self, job: &Job) -> Result<Vec<PathBuf>> {
        ensure!(job.source.join("main.py").is_file(), "{} has no main.py", job.source.display());
        let sdk = job.tools.join("sdk/python");
        let launcher = sdk.join("componentize");
        let tools = install::tools_folder(job, "python")?;
        let pins = launcher.join("requirements.txt");
        install::once(&tools, &fs::read(&pins)?, |folder| {
            (job.note)(&format!("installing componentize-py into {}", folder.display()));
            tool::run(&mut pip(&pins, folder)?, INSTALL)
        })?;

        let mut command = Command::new(PYTHON);
        command.args(["-I", "-c", COMPONENTIZE]).arg(tools).arg("--quiet");
        command.arg("-d").arg(job.tools.join("wit")).arg("-d").arg(launcher.join("program.wit"));
        command.args(["-w", "wasmrti:python/program", "componentize", "wasmrti_launcher", "-o"]).arg(job.output);
        // The launcher knows these folders, and then the packages, by their places in this list.
        for folder in [&launcher, &sdk, job.source] {
            command.arg("-p").arg(folder);
        }
        command.env("VIRTUAL_ENV", packages(job)?).env("RUST_BACKTRACE", "0");
        let output =
            command.stdin(Stdio::null()).output().with_context(|| format!("cannot start {PYTHON}. {INSTALL}"))?;
        eprint!("{}", own_part(&String::from_utf8_lossy(&output.stderr)));
        CompileError::unless_success("componentize-py", output.status)?;
        Ok(Vec::new())
    }
}

fn pip(requirements: &Path, target: &Path) -> Result<Command> {
    let has_pip = tool::ask(Command::new(PYTHON).args(["-m", "pip", "--version"]).current_dir(target)).is_some();
    ensure!(has_pip, "found no {PYTHON} with pip. {INSTALL}");
    let mut pip = Command::new(PYTHON);
    pip.args(["-m", "pip", "install", "--quiet", "--only-binary=:all:", "--no-compile", "--target"]).arg(target);
    pip.arg("--requirement").arg(requirements).current_dir(target);
    pip.env("PIP_DISABLE_PIP_VERSION_CHECK", "1").env("PIP_ROOT_USER_ACTION", "ignore");
    Ok(pip)
}

/// A folder shaped like a virtual environment, with the packages of the source's requirements.txt.
fn packages(job: &Job) -> Result<PathBuf> {
    let list = job.source.join("requirements.txt");
    let wanted = match fs::read(&list) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        other => other.with_context(|| format!("cannot read {}", list.display()))?,
    };
    let folder = job.tools.join("python-packages").join(&blake3::hash(&wanted).to_hex()[..16]);
    install::once(&folder, &wanted, |folder| {
        let packages = folder.join("lib/site-packages");
        fs::create_dir_all(&packages)?;
        if wanted.is_empty() {
            return Ok(());
        }
        (job.note)(&format!("installing the packages of {}", list.display()));
        let mut pip = pip(&list, &packages)?;
        pip.args(["--platform=any", "--implementation=py", "--python-version", GUEST_VERSION]);
        tool::run(&mut pip, INSTALL).context("a federate can use only packages that are wheels of pure Python")
    })?;
    Ok(folder)
}

/// The launcher marks its report of a fault in the program. The rest is then componentize-py's own traceback.
fn own_part(messages: &str) -> &str {
    let marked = messages.split_once("<wasmrti>").and_then(|(_, rest)| rest.split_once("</wasmrti>"));
    marked.map_or(messages, |(report, _)| report)
}
