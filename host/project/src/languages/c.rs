//! C and C++: clang compiles every source file of the folder together with the SDK.

mod bindings;
mod compiler;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use self::compiler::Compiler;
use super::{Job, Toolchain};
use crate::{embedded, freshness, tool};

pub(super) struct C;
pub(super) struct Cpp;

/// clangd reads a file of this name too, so the editor and the build agree.
const FLAGS_FILE: &str = "compile_flags.txt";

impl Toolchain for C {
    fn embedded(&self) -> &'static [&'static str] {
        &["wit", "sdk/c"]
    }

    fn recognises(&self, file: &str) -> bool {
        is_c(Path::new(file))
    }

    fn build(&self, job: &Job) -> Result<Vec<PathBuf>> {
        build(job, false)
    }
}

impl Toolchain for Cpp {
    fn embedded(&self) -> &'static [&'static str] {
        C.embedded()
    }

    fn recognises(&self, file: &str) -> bool {
        is_cpp(Path::new(file))
    }

    fn build(&self, job: &Job) -> Result<Vec<PathBuf>> {
        build(job, true)
    }
}

fn is_c(file: &Path) -> bool {
    file.extension().is_some_and(|end| end == "c")
}

fn is_cpp(file: &Path) -> bool {
    file.extension().is_some_and(|end| end == "cpp" || end == "cc" || end == "cxx")
}

fn build(job: &Job, cpp: bool) -> Result<Vec<PathBuf>> {
    let mut sources = freshness::source_files(job.source)?;
    sources.retain(|file| is_c(file) || (cpp && is_cpp(file)));
    ensure!(!sources.is_empty(), "{} holds no {} file", job.source.display(), if cpp { ".cpp" } else { ".c" });
    let compiler = Compiler::find(cpp)?;
    let flags = user_flags(job.source)?;
    let scratch = tempfile::tempdir_in(job.tools).context("cannot make a scratch folder")?;

    let mut objects = Vec::new();
    let mut headers = Vec::new();
    for (index, source) in sources.iter().enumerate() {
        let object = scratch.path().join(format!("{index}.o"));
        let listed = object.with_extension("d");
        let mut command = compile(&compiler, job, source, &object);
        // One list serves both languages, but a standard belongs to one of them.
        let applies = |flag: &&String| !flag.starts_with("-std=") || flag.contains("++") == is_cpp(source);
        command.args(flags.iter().filter(applies)).args(["-MMD", "-MF"]).arg(&listed);
        tool::run(&mut command, compiler::INSTALL)?;
        headers.extend(freshness::prerequisites(&listed, job.source)?);
        objects.push(object);
    }

    let library = library(&compiler, job, has_integer_time(&sources, &objects)?)?;
    let mut link = compiler.linker(cpp);
    link.current_dir(job.source).args(objects).args(library);
    link.args(flags.iter().filter(|flag| is_for_linker(flag)));
    tool::run(link.arg("-o").arg(job.output), compiler::INSTALL)?;
    Ok(headers)
}

fn is_for_linker(flag: &str) -> bool {
    ["-l", "-L", "-Wl,"].iter().any(|start| flag.starts_with(start))
}

fn user_flags(source: &Path) -> Result<Vec<String>> {
    let path = source.join(FLAGS_FILE);
    if !path.exists() {
        return Ok(Vec::new());
    }
    let text = crate::manifest::read_text(&path)?;
    let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    Ok(lines.map(str::to_owned).collect())
}

fn compile(compiler: &Compiler, job: &Job, source: &Path, object: &Path) -> Command {
    let mut command = compiler.command(is_cpp(source));
    command.current_dir(job.source);
    // Line tables put files and lines into backtraces.
    command.args(["-O2", "-gline-tables-only", "-Wall", "-Wextra", "-Qunused-arguments"]);
    if is_cpp(source) {
        command.args(["-std=c++20", "-fno-exceptions"]);
    }
    command.arg("-I").arg(job.tools.join("sdk/c/include"));
    command.arg("-c").arg(source.strip_prefix(job.source).unwrap_or(source));
    command.arg("-o").arg(object);
    command
}

/// Whether the objects were compiled with `HLA_INTEGER_TIME`. The SDK's header leaves a symbol in each that tells.
fn has_integer_time(sources: &[PathBuf], objects: &[PathBuf]) -> Result<bool> {
    let (mut integer, mut real) = (None, None);
    for (source, object) in sources.iter().zip(objects) {
        let bytes = fs::read(object).with_context(|| format!("cannot read {}", object.display()))?;
        let has = |symbol: &[u8]| bytes.windows(symbol.len()).any(|window| window == symbol);
        integer = integer.or(has(b"hla_time_is_integer").then_some(source));
        real = real.or(has(b"hla_time_is_real").then_some(source));
    }
    if let (Some(with), Some(without)) = (integer, real) {
        bail!(
            "{} defines HLA_INTEGER_TIME and {} does not; put -DHLA_INTEGER_TIME in {FLAGS_FILE}",
            with.display(),
            without.display()
        );
    }
    Ok(integer.is_some())
}

/// The SDK's object files, compiled once for each compiler, SDK and type of time.
fn library(compiler: &Compiler, job: &Job, integer_time: bool) -> Result<Vec<PathBuf>> {
    let mut key = freshness::embedded_hasher(C.embedded());
    key.update(compiler.version().as_bytes()).update(&[integer_time.into()]);
    let include = job.tools.join("c/wit");
    let generated = bindings::generate(&job.tools.join("wit"), &include)?;
    let folder = job.tools.join("c").join(&key.finalize().to_hex()[..16]);
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;

    let sdk = job.tools.join("sdk/c");
    let own = embedded::files("sdk/c")
        .filter(|(path, _)| path.starts_with("src/") || (compiler.needs_start() && path.starts_with("start/")))
        .map(|(path, _)| sdk.join(path));
    let mut objects = vec![generated.component_type];
    for source in own.filter(|path| is_c(path)).chain([generated.source]) {
        let object = folder.join(source.file_name().unwrap_or_default()).with_extension("o");
        if !object.exists() {
            let partial = object.with_extension("partial");
            let mut command = compile(compiler, job, &source, &partial);
            command.args(["-std=gnu17", "-fno-strict-aliasing", "-I"]).arg(&include);
            command.args(integer_time.then_some("-DHLA_INTEGER_TIME"));
            command.args(source.starts_with(&include).then_some("-w"));
            tool::run(&mut command, compiler::INSTALL)?;
            fs::rename(&partial, &object).with_context(|| format!("cannot write {}", object.display()))?;
        }
        objects.push(object);
    }
    Ok(objects)
}
