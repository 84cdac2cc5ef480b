mod json;
mod text;

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow, bail};
use serde_json::Value;
use wasmrti_fom::{Model, Module};
use wasmrti_runtime::files::{self, Ambient};
use wasmrti_runtime::printable_lines;

/// Merge FOM modules and show the result
#[derive(clap::Args)]
pub struct Args {
    /// IEEE 1516 XML modules or HLA 1.3 .fed files, in order
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A MIM that overrides the standard one
    #[arg(long, value_name = "FILE")]
    mim: Option<PathBuf>,
    /// Show one object or interaction class in full; the end of its path is enough
    #[arg(long, value_name = "NAME", group = "part")]
    class: Option<String>,
    /// Show one data type and those that it is made of
    #[arg(long = "type", value_name = "NAME", group = "part")]
    data_type: Option<String>,
    /// Print the bytes of this value of the type, in hexadecimal
    #[arg(long, value_name = "JSON", requires = "data_type", conflicts_with = "decode", allow_hyphen_values = true)]
    encode: Option<String>,
    /// Print these bytes of the type as JSON
    #[arg(long, value_name = "HEX", requires = "data_type")]
    decode: Option<String>,
    /// Include the management classes in the tree
    #[arg(long)]
    mom: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print the merged model as one XML module
    #[arg(long, group = "part", conflicts_with = "json")]
    xml: bool,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let modules = expand(&args.files)?.iter().map(|file| read(file)).collect::<anyhow::Result<Vec<_>>>()?;
    let model = match &args.mim {
        Some(mim) => Model::with_mim(&read(mim)?, &modules)?,
        None => Model::new(&modules)?,
    };
    for warning in model.warnings() {
        let _ = writeln!(std::io::stderr(), "warning: {warning}");
    }
    let show = |value: Value, as_text: fn(&Value) -> String| {
        if args.json { format!("{value:#}\n") } else { printable_lines(&as_text(&value)).to_string() }
    };
    let output = match (&args.class, &args.data_type) {
        (Some(name), _) => show(class(&model, name)?, text::class),
        (_, Some(name)) => match (&args.encode, &args.decode) {
            (Some(value), _) => encode(&model, name, value)?,
            (_, Some(digits)) => format!("{:#}\n", model.decode(name, &from_hex(digits)?)?),
            _ if args.json => format!("{:#}\n", json::data_types(parts(&model, name)?)),
            _ => printable_lines(&text::data_types(&parts(&model, name)?)).to_string(),
        },
        _ if args.xml => model.to_xml(),
        _ if args.json => format!("{:#}\n", json::model(&model, args.mom)),
        _ => printable_lines(&text::tree(&model, args.mom)).to_string(),
    };
    match std::io::stdout().write_all(output.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// Takes patterns as a manifest does, since not every shell expands them.
pub(super) fn expand(patterns: &[PathBuf]) -> anyhow::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for pattern in patterns {
        let matched = files::expand(&Ambient(PathBuf::new()), pattern);
        paths.extend(matched.map_err(|why| anyhow!("cannot use {}: {why}", pattern.display()))?);
    }
    Ok(paths)
}

pub(super) fn read(path: &Path) -> anyhow::Result<Module> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(Module::MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read the FOM module {}", path.display()))?;
    Ok(Module::parse(&path.to_string_lossy(), &bytes)?)
}

fn is_management(class: &str) -> bool {
    matches!(class.split('.').nth(1), Some("HLAmanager"))
}

fn class(model: &Model, name: &str) -> anyhow::Result<Value> {
    match (model.find_object_class(name), model.find_interaction_class(name)) {
        (Ok(class), Err(_)) => Ok(json::object_class(model, class, true)),
        (Err(_), Ok(class)) => Ok(json::interaction_class(model, class, true)),
        (Ok(object), Ok(interaction)) => bail!(
            "\"{name}\" is ambiguous; write {} or {}",
            model.object_class(object).map_or("", |class| &class.name),
            model.interaction_class(interaction).map_or("", |class| &class.name),
        ),
        (Err(object), Err(interaction)) => bail!("{object}\n       {interaction}"),
    }
}

/// The data type `name` and, each once, all that it is made of.
fn parts<'a>(model: &'a Model, name: &'a str) -> anyhow::Result<Vec<(&'a str, &'a wasmrti_fom::DataType)>> {
    let Some(whole) = model.data_type(name) else { return Err(model.octet_boundary(name).unwrap_err().into()) };
    let (mut found, mut seen) = (vec![(name, whole)], std::collections::BTreeSet::from([name]));
    let mut next = 0;
    while let Some(&(_, data_type)) = found.get(next) {
        let new = data_type.parts().into_iter().filter(|part| seen.insert(part));
        found.extend(new.filter_map(|part| Some((part, model.data_type(part)?))));
        next += 1;
    }
    Ok(found)
}

fn encode(model: &Model, data_type: &str, text: &str) -> anyhow::Result<String> {
    let value = serde_json::from_str(text).context("--encode takes JSON, in which a string has double quotes")?;
    Ok(model.encode(data_type, &value)?.iter().map(|byte| format!("{byte:02x}")).collect::<String>() + "\n")
}

fn from_hex(text: &str) -> anyhow::Result<Vec<u8>> {
    let digits = text.trim().trim_start_matches("0x").chars().filter(|c| !c.is_whitespace());
    match digits.map(|c| c.to_digit(16)).collect::<Option<Vec<u32>>>().as_deref().map(<[u32]>::as_chunks) {
        Some((pairs, [])) => Ok(pairs.iter().map(|[high, low]| (high << 4 | low) as u8).collect()),
        _ => bail!("--decode takes pairs of hexadecimal digits, such as 0000002a"),
    }
}
