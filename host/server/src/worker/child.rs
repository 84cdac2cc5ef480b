//! The child's side of a child process.

use std::io::{self, BufRead, Write};
use std::sync::mpsc;

use anyhow::Context;

use super::process::Briefing;
use super::{Event, confine, run};

/// Sends an event to the server.
pub(super) fn tell(event: &Event) {
    let mut line = serde_json::to_vec(event).unwrap_or_default();
    line.push(b'\n');
    if io::stdout().write_all(&line).is_err() {
        orphaned();
    }
}

/// The server has gone, and will run the exercise again when it is back.
fn orphaned() -> ! {
    std::process::exit(1)
}

/// Runs one exercise for the server that started this process.
///
/// Call it before the process has a second thread: it gives up the rights of the calling thread and of later ones only.
pub fn work() -> anyhow::Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let briefing: Briefing = serde_json::from_str(&line).context("only `wasmrti serve` runs this command")?;
    confine::confine(&briefing).context("cannot confine the process")?;

    let (sender, orders) = mpsc::channel();
    std::thread::spawn(move || {
        for order in io::stdin().lock().lines().map_while(|line| serde_json::from_str(&line.ok()?).ok()) {
            let _ = sender.send(order);
        }
        orphaned();
    });
    run::run(&briefing, orders);
    Ok(())
}
