//! Keeps a slip on the command line from costing the user a file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Refuses to replace a file unless it is empty, or `mark` near its start shows that it is an earlier `kind`.
pub fn check_replaceable(path: &Path, kind: &str, mark: &str) -> anyhow::Result<()> {
    let mut start = Vec::new();
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(512).read_to_end(&mut start));
    }
    let ours = start.is_empty() || String::from_utf8_lossy(&start).to_lowercase().contains(mark);
    anyhow::ensure!(ours, "{} is not {kind}, so it is not replaced", path.display());
    Ok(())
}

pub fn check_report(path: &Path) -> anyhow::Result<()> {
    check_replaceable(path, "an HTML page", "<!doctype html")
}
