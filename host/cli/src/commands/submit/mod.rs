mod client;

use std::io::{Write, stderr, stdout};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use serde_json::Value;
use wasmrti_runtime::{Summary, printable_lines};
use wasmrti_server::Line;

use crate::output;
use client::{Client, escape};

/// Run a federation on a server
///
/// Packs the manifest and the files that it names, uploads them, prints the federates' lines as they come, and exits
/// as `run` would. The token is read from WASMRTI_TOKEN. Ctrl-C stops the exercise; a second one leaves at once.
#[derive(clap::Args)]
pub struct Args {
    /// A manifest, or a folder that holds federation.toml; with --fill, a component
    #[arg(default_value = ".")]
    path: PathBuf,
    /// The server, such as https://rti.example.org:8516
    #[arg(long, value_name = "URL", env = "WASMRTI_SERVER", required_unless_present = "pack")]
    server: Option<String>,
    /// Trust the certificate authorities in this PEM file, and no others
    #[arg(long, value_name = "FILE", env = "WASMRTI_CA")]
    ca: Option<PathBuf>,
    /// Let another tenant supply this federate's component; repeatable
    #[arg(long, value_name = "FEDERATE=TENANT", value_parser = seat)]
    seat: Vec<(String, String)>,
    /// Supply the component for a seat that was opened to you
    #[arg(long, value_name = "EXERCISE/FEDERATE", value_parser = place, conflicts_with_all = ["seat", "pack", "files"])]
    fill: Option<(String, String)>,
    /// Print the summary as JSON; the federates' lines then go to standard error
    #[arg(long)]
    json: bool,
    /// Print the exercise's id once it is stored, and do not wait for it
    #[arg(long, conflicts_with_all = ["files", "json"])]
    detach: bool,
    /// Write the bundle to this file, and upload nothing
    #[arg(long, value_name = "FILE", conflicts_with_all = ["files", "json", "detach"])]
    pack: Option<PathBuf>,
    #[command(flatten)]
    files: Files,
}

#[derive(clap::Args)]
#[group(id = "files")]
struct Files {
    /// Download the recording
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Download the report
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Download the results of the expectations
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

fn seat(text: &str) -> Result<(String, String), &'static str> {
    text.rsplit_once('=').map(|(federate, tenant)| (federate.into(), tenant.into())).ok_or("expected FEDERATE=TENANT")
}

fn place(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('/').map(|(id, federate)| (escape(id), escape(federate))).ok_or("expected EXERCISE/FEDERATE")
}

fn note(text: &str) {
    let _ = writeln!(stderr(), "{}", printable_lines(text));
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub fn run(args: Args) -> Result<ExitCode> {
    let pack = || {
        let (mut bundle, seats) = (Vec::new(), args.seat.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>());
        wasmrti_server::pack(&args.path, &seats, &mut bundle).map(|()| bundle)
    };
    if let Some(file) = &args.pack {
        output::check_replaceable(file, "a bundle", b"\x1f\x8b\x08")?;
        std::fs::write(file, pack()?).with_context(|| format!("cannot write {}", file.display()))?;
        return Ok(ExitCode::SUCCESS);
    }
    let Files { record, report, junit } = &args.files;
    record.iter().try_for_each(|path| output::check_recording(path))?;
    report.iter().try_for_each(|path| output::check_report(path))?;
    junit.iter().try_for_each(|path| output::check_junit(path))?;
    let token = std::env::var("WASMRTI_TOKEN").ok().filter(|token| !token.trim().is_empty());
    let token = token.context("set WASMRTI_TOKEN to the token that the server's operator gave you")?;
    let client = Client::new(args.server.as_deref().unwrap_or_default(), &token, args.ca.as_deref())?;

    let id = if let Some((id, federate)) = &args.fill {
        let component = std::fs::read(&args.path).with_context(|| format!("cannot read {}", args.path.display()))?;
        client.send("PUT", &format!("/{id}/seats/{federate}"), &component)?;
        id.clone()
    } else {
        let seats = args.seat.iter().map(|(name, tenant)| format!("seat={}", escape(&format!("{name}={tenant}"))));
        let query = format!("?{}", seats.collect::<Vec<_>>().join("&"));
        let created = client::json(client.send("POST", query.trim_end_matches('?'), &pack()?)?)?;
        escape(created["id"].as_str().context("the answer is not that of a wasmrti server")?)
    };
    if args.detach {
        writeln!(stdout(), "{id}")?;
        return Ok(ExitCode::SUCCESS);
    }
    if args.fill.is_none() {
        stop_on_interrupt(client.clone(), id.clone())?;
    }
    note(&format!("exercise {id}"));
    let end = client.follow(&id, |event, data| show(event, data, args.json))?;
    conclude(&end, args.json)?;

    for (name, path) in [("recording", record), ("report", report), ("junit", junit)] {
        let Some(path) = path else { continue };
        download(&client, &format!("/{id}/{name}"), path)
            .with_context(|| format!("cannot fetch {}", path.display()))?;
    }
    Ok(ExitCode::from(end["exit_code"].as_u64().map_or(1, |code| code.min(2) as u8)))
}

fn stop_on_interrupt(client: Client, id: String) -> Result<()> {
    let interrupted = AtomicBool::new(false);
    Ok(ctrlc::set_handler(move || {
        if interrupted.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
        let (client, path) = (client.clone(), format!("/{id}/stop"));
        std::thread::spawn(move || client.send("POST", &path, &[]).map_err(|error| note(&format!("error: {error:#}"))));
    })?)
}

fn show(event: &str, data: &Value, json: bool) {
    match event {
        "log" => {
            let Ok(line) = serde_json::from_value::<Line>(data.clone()).map(|line| format!("{line}\n")) else { return };
            // The exercise goes on if nobody reads its lines.
            let to_stderr = json || data["stream"] != "stdout";
            let _ = if to_stderr { stderr().write_all(line.as_bytes()) } else { stdout().write_all(line.as_bytes()) };
        }
        "state" if data["state"] == "queued" => {
            for seat in data["seats"].as_array().into_iter().flatten().filter(|seat| seat["filled"] == false) {
                let (id, name, tenant) = (text(&data["id"]), text(&seat["name"]), text(&seat["tenant"]));
                note(&format!("waiting for {tenant}: wasmrti submit COMPONENT --fill {id}/{name}"));
            }
        }
        "state" if data["state"] == "paused" => note("paused"),
        "restart" => note(
            "the server was restarted, and runs the exercise again, from its last save if it has one; all its lines follow",
        ),
        _ => {}
    }
}

fn conclude(end: &Value, json: bool) -> Result<()> {
    if json && end["exit_code"] != 2 {
        writeln!(stdout(), "{:#}", end["summary"])?;
    } else if let Ok(summary) = serde_json::from_value::<Summary>(end["summary"].clone()) {
        crate::terminal::conclude(&summary, false)?;
    } else if end["role"] == "guest" {
        note(text(&end["outcome"]));
    }
    if let Some(error) = end["error"].as_str() {
        note(&format!("error: {error}"));
    }
    Ok(())
}

fn download(client: &Client, path: &str, to: &Path) -> Result<()> {
    let mut body = client.send("GET", path, &[])?.into_body().into_reader();
    std::io::copy(&mut body, &mut std::fs::File::create(to)?)?;
    Ok(())
}
