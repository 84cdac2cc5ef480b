use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, ensure};
use wasmrti_fom::Model;
use wasmrti_project::{BindgenOptions, Language};

/// Generate typed classes from FOM modules
#[derive(clap::Args)]
pub struct Args {
    /// IEEE 1516 XML modules or HLA 1.3 .fed files, in order
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The language to write: rust, python, or js for TypeScript
    #[arg(long, value_name = "LANGUAGE", value_parser = language)]
    lang: Language,
    /// Only this object or interaction class; the end of its path is enough. Repeat it for more
    #[arg(long = "class", value_name = "NAME")]
    classes: Vec<String>,
    /// Also the data types that none of the classes uses
    #[arg(long)]
    all_types: bool,
    /// Make parameters plain fields; an interaction that lacks one then does not decode
    #[arg(long)]
    require_parameters: bool,
    /// Write to this file in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write nothing, and exit with 1 if the output file is not current
    #[arg(long, requires = "output")]
    check: bool,
}

fn language(key: &str) -> Result<Language, &'static str> {
    let generated = |language: &Language| !matches!(language, Language::C | Language::Cpp);
    key.parse().ok().filter(generated).ok_or("there are generators for rust, python and js")
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let files = super::fom::expand(&args.files)?;
    let modules = files.iter().map(|file| super::fom::read(file)).collect::<anyhow::Result<Vec<_>>>()?;
    let model = Model::new(&modules)?;
    for warning in model.warnings() {
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
    let mut options = BindgenOptions::default();
    (options.classes, options.all_types) = (args.classes, args.all_types);
    options.require_parameters = args.require_parameters;
    let source = wasmrti_project::bindgen(&model, args.lang, &options)?;

    let Some(output) = args.output else {
        return match io::stdout().write_all(source.as_bytes()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(ExitCode::SUCCESS),
        };
    };
    let is_input = |file: &PathBuf| file.canonicalize().ok() == output.canonicalize().ok();
    ensure!(!files.iter().any(is_input), "{} is one of the FOM modules; choose another output", output.display());
    // Git may have checked the file out with CRLF. An equal file keeps its date, so that nothing is built again.
    if fs::read_to_string(&output).is_ok_and(|old| old.lines().eq(source.lines())) {
        return Ok(ExitCode::SUCCESS);
    }
    if args.check {
        let _ = writeln!(io::stderr(), "{} is not current; run this command without --check", output.display());
        return Ok(ExitCode::FAILURE);
    }
    crate::output::check_replaceable(&output, "a file that bindgen wrote", b"wasmrti bindgen")?;
    fs::write(&output, source).with_context(|| format!("cannot write {}", output.display()))?;
    Ok(ExitCode::SUCCESS)
}
