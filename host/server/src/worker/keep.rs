//! The files that a run leaves: its recording and its saves.

use std::path::Path;
use std::sync::Mutex;
use std::{fs, io};

use serde_json::Value;
use wasmrti_runtime::Plan;
use wasmrti_runtime::journal::{Sink, Step};
use wasmrti_runtime::recording::{Recorder, RecorderOptions, SavePoint};

use super::child::tell;
use super::process::Briefing;
use super::{Artifact, Event};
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

    pub fn finish(self) -> Result<()> {
        self.recorder.finish().map_err(anyhow::Error::from)?;
        tell(&Event::Wrote(Artifact::Recording));
        Ok(())
    }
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
