//! What the parts of a running server share.

use std::sync::{Arc, Mutex};

use tokio::sync::Notify;

use crate::data::{self, DataFolder};
use crate::error::Result;
use crate::live::Live;
use crate::lock;
use crate::metrics::Metrics;
use crate::rate::Gates;
use crate::store::{Ending, Exercise, Store};
use crate::worker::{Summary, Worker};

pub(crate) struct App {
    pub data: DataFolder,
    pub store: Mutex<Store>,
    pub worker: Box<dyn Worker>,
    /// How many exercises run at once.
    pub workers: usize,
    /// Tells the dispatcher that an exercise may have become ready.
    pub queue_changed: Notify,
    pub live: Live,
    pub gates: Gates,
    pub metrics: Metrics,
}

impl App {
    pub fn new(data: DataFolder, store: Store, worker: Box<dyn Worker>, workers: usize) -> Arc<Self> {
        Arc::new(Self {
            data,
            store: Mutex::new(store),
            worker,
            workers,
            queue_changed: Notify::new(),
            live: Live::default(),
            gates: Gates::default(),
            metrics: Metrics::default(),
        })
    }

    /// Runs `work` where it may block, alone with the store. It runs to its end even if the caller is dropped.
    pub async fn with_store<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self, &Store) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let app = self.clone();
        tokio::task::spawn_blocking(move || work(&app, &lock(&app.store))).await?
    }

    /// Stores how an exercise ended, and lets go of the components that other tenants supplied for it.
    pub fn end(&self, store: &Store, exercise: &Exercise, ending: &Ending, summary: Option<Summary>) -> Result<()> {
        let folder = self.data.exercise(&exercise.id);
        let seats: Vec<_> = exercise.seats.iter().map(|seat| folder.join(data::seat_file(seat.position))).collect();
        store.end(&exercise.id, ending, summary, self.stored_bytes(exercise))?;
        seats.iter().for_each(|component| data::discard(component));
        self.metrics.exercise_ended(ending);
        self.live.changed(&exercise.id);
        let quota = ending.quota.map(|quota| quota.name());
        tracing::info!(exercise = exercise.id, tenant = exercise.owner.name, outcome = ending.outcome, quota, "ended");
        Ok(())
    }

    /// The space in the exercise's folder that its owner pays for.
    pub fn stored_bytes(&self, exercise: &Exercise) -> u64 {
        let folder = self.data.exercise(&exercise.id);
        let seats =
            exercise.seats.iter().filter_map(|seat| folder.join(data::seat_file(seat.position)).metadata().ok());
        data::size(&folder).saturating_sub(seats.map(|component| component.len()).sum())
    }
}
