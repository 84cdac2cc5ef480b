//! What a run shows while it goes on: the federates' lines, and a progress bar.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};
use wasmrti_runtime::{Control, Event, Progress, Stream, Summary};

const REFRESH: Duration = Duration::from_millis(50);
const BUFFER_BYTES: usize = 64 << 10;
const BAR_STEPS: u64 = 1000;

/// Lines that wait to be written together.
struct Printer {
    stream: Stream,
    buffer: Vec<u8>,
    bar: ProgressBar,
    control: Control,
}

impl Printer {
    fn line(&mut self, stream: Stream, parts: &[&str]) {
        if stream != self.stream || self.buffer.len() > BUFFER_BYTES {
            self.flush();
            self.stream = stream;
        }
        parts.iter().for_each(|part| self.buffer.extend_from_slice(part.as_bytes()));
        self.buffer.push(b'\n');
    }

    fn flush(&mut self) {
        if self.buffer.is_empty() {
            return;
        }
        let written = self.bar.suspend(|| match self.stream {
            Stream::Stdout => io::stdout().write_all(&self.buffer),
            Stream::Stderr => io::stderr().write_all(&self.buffer),
        });
        self.buffer.clear();
        // As in `wasmrti run | head`: nobody is reading any more.
        if written.is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            self.control.stop();
        }
    }
}

fn lock(printer: &Mutex<Printer>) -> MutexGuard<'_, Printer> {
    printer.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says on a terminal why nothing happens yet: an interpreter takes many seconds to compile.
pub fn compiling<T>(compile: impl FnOnce() -> T) -> T {
    const PATIENCE: Duration = Duration::from_millis(500);
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            // It draws nothing off a terminal.
            let bar = ProgressBar::new_spinner().with_style(style("{elapsed:>4} compiling; later runs use the cache"));
            while finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let _running = running;
        compile()
    })
}

/// Shows the events of `run` until it returns. Ctrl-C stops it. With `json`, standard output is left alone.
pub fn watch<T>(control: &Control, json: bool, run: impl FnOnce(&mut dyn FnMut(Event<'_>)) -> T) -> T {
    stop_on_interrupt(control.clone());
    let draw = io::stderr().is_terminal();
    let target = if draw { ProgressDrawTarget::stderr() } else { ProgressDrawTarget::hidden() };
    let bar = ProgressBar::with_draw_target(Some(BAR_STEPS), target).with_style(style(""));
    let printer = Printer { stream: Stream::Stdout, buffer: Vec::new(), bar: bar.clone(), control: control.clone() };
    let (printer, bar) = (&Mutex::new(printer), &bar);
    let (running, finished) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut earlier = Progress::default();
            for refresh in (1u64..).take_while(|_| finished.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout)) {
                lock(printer).flush();
                if draw && refresh.is_multiple_of(4) {
                    let progress = control.pulse();
                    update(bar, &earlier, &progress);
                    earlier = progress;
                }
            }
        });
        let _running = running;
        run(&mut |event| match event {
            Event::Line { federate, stream, text } => {
                lock(printer).line(if json { Stream::Stderr } else { stream }, &["[", federate, "] ", text]);
            }
            Event::Note(text) => lock(printer).line(Stream::Stderr, &["note: ", &text.replace('\n', "\n  ")]),
            Event::Failed { federate, error } => {
                lock(printer).line(Stream::Stderr, &["error: ", federate, " failed: ", &error.replace('\n', "\n  ")]);
            }
        })
    });
    bar.finish_and_clear();
    lock(printer).flush();
    result
}

fn stop_on_interrupt(control: Control) {
    let mut asked = false;
    // If there is a handler already, it stays.
    let _ = ctrlc::set_handler(move || {
        if std::mem::replace(&mut asked, true) {
            std::process::exit(130);
        }
        control.stop();
    });
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ")
}

fn update(bar: &ProgressBar, earlier: &Progress, now: &Progress) {
    let seconds = (now.wall_seconds - earlier.wall_seconds).max(1e-3);
    let rate = HumanCount((now.messages.saturating_sub(earlier.messages) as f64 / seconds) as u64);
    let time = now.time.map_or(0.0, |time| time.as_f64());
    let shown = format!("{time:.3}");
    let shown = shown.trim_end_matches('0').trim_end_matches('.');
    match now.until {
        Some(until) => {
            bar.set_style(style("{elapsed:>4} [{bar:30}] {wide_msg}"));
            bar.set_position((time / until.as_f64() * BAR_STEPS as f64) as u64);
            bar.set_message(format!("time {shown} of {until}, {rate} messages/s"));
        }
        None => {
            bar.set_style(style("{elapsed:>4} {wide_msg}"));
            bar.set_message(format!("time {shown}, {rate} messages/s"));
        }
    }
}

/// Prints the summary on standard output, and gives the exit code that goes with it.
pub fn conclude(summary: &Summary, json: bool) -> anyhow::Result<std::process::ExitCode> {
    let text = if json { serde_json::to_string_pretty(summary)? } else { format!("\n{summary}") };
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(summary.exit_code().into()),
    }
}
