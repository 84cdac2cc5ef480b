//! Putting the data folder in order after the last server ended, however it did.

use std::fs::{self, File};

use crate::app::App;
use crate::data;
use crate::error::Result;
use crate::store::{Ending, Exercise, State, Store};
use crate::supervise::STOPPED;
use crate::worker::Artifact;

pub(crate) fn recover(app: &App, store: &Store) -> Result<()> {
    for entry in fs::read_dir(app.data.scratch())? {
        data::discard(&entry?.path());
    }
    // An upload that was never answered leaves a folder with no row, and so does a deletion that was cut short.
    for entry in fs::read_dir(app.data.exercises())? {
        let entry = entry?;
        if store.exercise(&entry.file_name().to_string_lossy())?.is_none() {
            data::discard(&entry.path());
        }
    }
    for exercise in store.unfinished()? {
        if exercise.stopping {
            app.end(store, &exercise, &Ending::cut_short(STOPPED), None)?;
        } else if exercise.state != State::Queued {
            match rewind(app, &exercise) {
                Ok(()) => store.requeue(&exercise.id, app.stored_bytes(&exercise))?,
                Err(error) => {
                    tracing::error!(exercise = exercise.id, %error, "cannot run it again");
                    app.end(store, &exercise, &Ending::cut_short("the exercise's files are missing or damaged"), None)?;
                    continue;
                }
            }
            tracing::info!(exercise = exercise.id, from_save = exercise.save.is_some(), "queued again");
        }
    }
    Ok(())
}

/// Leaves the exercise's folder as it was at the last save, or at the upload.
fn rewind(app: &App, exercise: &Exercise) -> Result<()> {
    let folder = app.data.exercise(&exercise.id);
    let mut kept = vec![data::BUNDLE.to_owned(), data::LOG.to_owned()];
    kept.extend(exercise.seats.iter().map(|seat| data::seat_file(seat.position)));
    kept.extend(exercise.save.iter().map(|save| Artifact::Save(save.number).file_name()));
    for entry in fs::read_dir(&folder)? {
        let entry = entry?;
        if !kept.iter().any(|name| entry.file_name() == name.as_str()) {
            data::discard(&entry.path());
        }
    }
    let log = File::options().write(true).create(true).truncate(false).open(folder.join(data::LOG))?;
    let length = exercise.save.as_ref().map_or(0, |save| save.log_bytes).min(log.metadata()?.len());
    Ok(log.set_len(length)?)
}
