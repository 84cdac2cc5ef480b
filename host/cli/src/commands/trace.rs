use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use wasmrti_runtime::manifest::Time;
use wasmrti_runtime::trace::{self, Filter, Trouble};

/// Print a recording as lines of JSON, with names and decoded values
#[derive(clap::Args)]
pub struct Args {
    /// What `run --record` wrote
    file: PathBuf,
    /// Only this federate, or this group; repeatable
    #[arg(long, value_name = "NAME")]
    federate: Vec<String>,
    /// Only this object or interaction class and its subclasses; repeatable
    #[arg(long, value_name = "CLASS")]
    class: Vec<String>,
    /// Only this kind of event; repeatable
    #[arg(long, value_name = "EVENT", value_parser = trace::EVENTS)]
    event: Vec<String>,
    /// Only from this logical time on
    #[arg(long, value_name = "TIME")]
    from: Option<Time>,
    /// Only up to this logical time, itself included
    #[arg(long, value_name = "TIME")]
    to: Option<Time>,
    /// Print the messages of one --class as a table, with a column for each field
    #[arg(long, requires = "class")]
    csv: bool,
}

pub fn run(Args { file, federate, class, event, from, to, csv }: Args) -> anyhow::Result<ExitCode> {
    let filter = Filter { federates: federate, classes: class, events: event, from, to, private: false };
    let (write, mut out) =
        (if csv { trace::write_csv } else { trace::write_json }, BufWriter::new(io::stdout().lock()));
    match write(&file, &filter, &mut out).and_then(|warning| Ok(out.flush().map(|()| warning)?)) {
        Ok(warning) => warning.iter().for_each(|warning| eprintln!("warning: {warning}")),
        // As in `wasmrti trace FILE | head`.
        Err(Trouble::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(trouble) => return Err(trouble.into()),
    }
    Ok(ExitCode::SUCCESS)
}
