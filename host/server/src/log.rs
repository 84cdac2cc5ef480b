//! Reading an exercise's log, one line of JSON for each printed line, while it may still grow.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom};
use std::path::PathBuf;

use crate::error::Result;
use crate::worker::Line;

const BATCH_BYTES: u64 = 128 << 10;

pub(crate) struct LogReader {
    pub path: PathBuf,
    /// Where the next line starts.
    pub offset: u64,
}

impl LogReader {
    /// The next few whole lines, each with the offset that follows it. None, if that is all for now.
    pub async fn next(&mut self) -> Result<Vec<(u64, Line)>> {
        let (path, start) = (self.path.clone(), self.offset);
        let lines = tokio::task::spawn_blocking(move || read(path, start)).await??;
        self.offset = lines.last().map_or(start, |(offset, _)| *offset);
        Ok(lines)
    }
}

fn read(path: PathBuf, start: u64) -> io::Result<Vec<(u64, Line)>> {
    let mut file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        file => BufReader::new(file?),
    };
    let start = start.min(file.get_ref().metadata()?.len());
    let (mut offset, mut lines, mut text) = (file.seek(SeekFrom::Start(start))?, Vec::new(), Vec::new());
    while lines.is_empty() || offset - start < BATCH_BYTES {
        text.clear();
        offset += file.read_until(b'\n', &mut text)? as u64;
        if text.last() != Some(&b'\n') {
            break;
        }
        // A client may name any offset. Quotes within a text are escaped, so no part of a line reads as a line.
        lines.extend(serde_json::from_slice(&text).map(|line| (offset, line)));
    }
    Ok(lines)
}
