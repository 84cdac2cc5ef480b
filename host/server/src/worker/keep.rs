//! The files that a run leaves: its recording, its saves, and what is made from the recording.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{fs, io};

use serde_json::Value;
use wasmrti_runtime::journal::{Sink, Step};
use wasmrti_runtime::recording::{Recorder, RecorderOptions, SavePoint};
use wasmrti_runtime::testing::{Expectations, Suite, junit};
use wasmrti_runtime::trace::{self, Filter, Trouble};
use wasmrti_runtime::{Plan, Summary, report};

use super::child::tell;
use super::process::Briefing;
use super::{Artifact, Event, WITHHELD};
use crate::error::Result;
use crate::lock;

const NEWEST_SAVE: &str = "save";

/// The number and the logical time of the save that has been asked for.
pub(super) type WantedSave = Mutex<(u32, Value)>;

pub(super) struct Keeper<'a> {
    recorder: Recorder,
    scratch: &'a Path,
    wanted: &'a WantedSave,
}

impl<'a> Keeper<'a> {
    pub fn new(plan: &Plan, Briefing { job, scratch }: &'a Briefing, wanted: &'a WantedSave) -> Result<Self> {
        let options = RecorderOptions {
            record: Some(scratch.join(Artifact::Recording.file_name())),
            save: Some(scratch.join(NEWEST_SAVE)),
            withheld: job.seats.iter().flat_map(|seat| seat.federates.clone()).collect(),
            ..RecorderOptions::default()
        };
        Ok(Self { recorder: Recorder::new(plan, options).map_err(anyhow::Error::from)?, scratch, wanted })
    }

    /// Hands over the recording, and returns another name of it that stays in the scratch folder.
    pub fn finish(self) -> Result<PathBuf> {
        self.recorder.finish().map_err(anyhow::Error::from)?;
        let kept = self.scratch.join("kept-recording");
        fs::hard_link(self.scratch.join(Artifact::Recording.file_name()), &kept)?;
        tell(&Event::Wrote(Artifact::Recording));
        Ok(kept)
    }
}

fn write<T>(
    scratch: &Path,
    artifact: Artifact,
    fill: impl FnOnce(&mut dyn Write) -> std::result::Result<T, Trouble>,
) -> Result<()> {
    let mut file = BufWriter::new(fs::File::create(scratch.join(artifact.file_name()))?);
    fill(&mut file).map_err(anyhow::Error::from)?;
    file.flush()?;
    tell(&Event::Wrote(artifact));
    Ok(())
}

pub(super) fn write_junit(
    briefing: &Briefing,
    name: String,
    expectations: &Expectations,
    mut summary: Summary,
) -> Result<()> {
    let seated = |name: &String| briefing.job.seats.iter().any(|seat| seat.federates.contains(name));
    for federate in summary.federates.iter_mut().filter(|federate| seated(&federate.name)) {
        federate.error = federate.error.as_ref().map(|_| WITHHELD.into());
    }
    let suite = Suite { name, seconds: summary.wall_seconds, verdicts: expectations.verdicts(&summary) };
    write(&briefing.scratch, Artifact::Junit, |out| Ok(out.write_all(junit(&[suite]).as_bytes())?))
}

/// What each seat received, and the report.
pub(super) fn write_views(Briefing { job, scratch }: &Briefing, recording: &Path) -> Result<()> {
    for seat in &job.seats {
        let (federates, events) = (seat.federates.clone(), vec!["received".into()]);
        let filter = Filter { federates, events, private: true, ..Filter::default() };
        write(scratch, Artifact::Received(seat.position), |out| trace::write_json(recording, &filter, out))?;
    }
    write(scratch, Artifact::Report, |out| report::write(recording, out))
}

impl Sink for Keeper<'_> {
    fn step(&mut self, step: &Step) {
        self.recorder.step(step);
    }

    fn flush(&mut self) {
        self.recorder.flush();
    }

    /// The run waits for this, so the server hears of the save exactly between the lines before and after it.
    fn save(&mut self, point: &SavePoint) -> Option<io::Result<()>> {
        let (number, time) = lock(self.wanted).clone();
        let numbered = self.scratch.join(Artifact::Save(number).file_name());
        let saved = self.recorder.save(point)?.and_then(|()| fs::rename(self.scratch.join(NEWEST_SAVE), numbered));
        Some(saved.map(|()| tell(&Event::Saved { number, time })))
    }
}
