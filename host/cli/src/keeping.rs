//! The flags of `run` that record, save and restore.

use std::path::PathBuf;
use std::sync::mpsc::Receiver;

use anyhow::{Context, anyhow};
use tempfile::TempPath;
use wasmrti_runtime::Run;
use wasmrti_runtime::recording::{Recorder, RecorderOptions, Recording};

#[derive(clap::Args)]
pub struct Keeping {
    /// Write all that is needed to replay the run
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Write a page that shows the run
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Save when the federation has reached this logical time, and go on
    #[arg(long, value_name = "TIME", requires = "save", allow_negative_numbers = true)]
    save_at: Option<String>,
    /// Where to save
    #[arg(long, value_name = "FILE", requires = "save_at")]
    save: Option<PathBuf>,
    /// Go on from a save
    #[arg(long, value_name = "FILE")]
    restore: Option<PathBuf>,
}

/// What is being written while a run goes on.
pub struct Kept {
    pub recorder: Option<Recorder>,
    saved: Option<Receiver<Result<(), String>>>,
    /// The recording that the report is made from, and the report.
    report: Option<(PathBuf, PathBuf)>,
    /// That recording, if nobody asked for one.
    _temporary: Option<TempPath>,
}

impl Keeping {
    pub fn open_save(&self) -> anyhow::Result<Option<Recording>> {
        if let (Some(record), Some(restore)) = (&self.record, &self.restore) {
            let same = std::fs::canonicalize(record)
                .is_ok_and(|record| std::fs::canonicalize(restore).is_ok_and(|it| it == record));
            anyhow::ensure!(!same, "--record would overwrite the save that --restore reads");
        }
        anyhow::ensure!(self.record.is_none() || self.record != self.save, "--record and --save name the same file");
        self.record.iter().chain(&self.save).try_for_each(|path| crate::output::check_recording(path))?;
        Ok(self.restore.as_deref().map(Recording::open_save).transpose()?)
    }

    pub fn begin(&self, run: &mut Run, save: Option<Recording>, live: bool) -> anyhow::Result<Kept> {
        save.into_iter().try_for_each(|save| run.restore(save))?;
        let saved = self.save_at.as_deref().map(|at| run.save_at(at)).transpose()?;
        let _temporary = self.prepare_report()?;
        let record = self.record.clone().or(_temporary.as_ref().map(|path| path.to_path_buf()));
        let (wanted, report) = (record.is_some() || self.save.is_some(), record.clone().zip(self.report.clone()));
        let options = RecorderOptions { record, save: self.save.clone(), live, withheld: Vec::new() };
        Ok(Kept {
            recorder: wanted.then(|| Recorder::new(run.plan(), options)).transpose()?,
            saved,
            report,
            _temporary,
        })
    }

    /// Finds out before the run whether the report can be written. Returns a file to record to, if it needs one.
    fn prepare_report(&self) -> anyhow::Result<Option<TempPath>> {
        let Some(report) = &self.report else { return Ok(None) };
        let taken = [&self.record, &self.save, &self.restore].contains(&&self.report);
        anyhow::ensure!(!taken, "--report names a file that another flag does too");
        crate::output::check_report(report)?;
        let cannot = || format!("cannot write {}", report.display());
        std::fs::File::options().append(true).create(true).open(report).with_context(cannot)?;
        let temporary = self.record.is_none().then(tempfile::NamedTempFile::new).transpose();
        Ok(temporary.context("cannot make a temporary recording for the report")?.map(|file| file.into_temp_path()))
    }
}

impl Kept {
    /// Says what could not be written.
    pub fn finish(self) -> anyhow::Result<()> {
        self.recorder.into_iter().try_for_each(Recorder::finish)?;
        self.report.iter().try_for_each(|(recording, page)| crate::commands::report::write(recording, page))?;
        match self.saved.map(|saved| saved.try_recv()) {
            Some(Ok(Err(why))) => Err(anyhow!("nothing was saved: {why}")),
            Some(Err(_)) => Err(anyhow!("nothing was saved: the run ended before it reached --save-at")),
            Some(Ok(Ok(()))) | None => Ok(()),
        }
    }
}
