//! Keeps a slip on the command line from costing the user a file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use wasmrti_runtime::recording::Recording;

/// Refuses to replace a file unless it is empty, or `mark` near its start shows that it is an earlier `kind`.
pub fn check_replaceable(path: &Path, kind: &str, mark: &[u8]) -> anyhow::Result<()> {
    let mut start = Vec::new();
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(512).read_to_end(&mut start));
    }
    let ours = start.is_empty() || start.windows(mark.len()).any(|window| window.eq_ignore_ascii_case(mark));
    anyhow::ensure!(ours, "{} is not {kind}, so it is not replaced", path.display());
    Ok(())
}

pub fn check_report(path: &Path) -> anyhow::Result<()> {
    check_replaceable(path, "an HTML page", b"<!doctype html")
}

pub fn check_junit(path: &Path) -> anyhow::Result<()> {
    check_replaceable(path, "a JUnit file", b"<testsuite")
}

pub fn check_recording(path: &Path) -> anyhow::Result<()> {
    let other = path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) && !Recording::recognizes(path);
    anyhow::ensure!(!other, "{} is not a recording or a save, so it is not replaced", path.display());
    Ok(())
}
