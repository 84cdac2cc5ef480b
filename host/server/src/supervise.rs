//! One exercise from its start to its end: passes on its owner's wishes, keeps its log and holds it to its quotas.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde_json::Value;
use tokio::fs::File;
use tokio::io::AsyncWriteExt;
use tokio::sync::mpsc;
use tokio::time::Instant;

use crate::app::App;
use crate::data;
use crate::error::{Error, Result};
use crate::live::{Beacon, Reply, Wish};
use crate::quota::Quota;
use crate::store::{Ending, Exercise, Save, State, Store};
use crate::worker::{Artifact, Event, Failure, Job, Link, Order, SeatJob, Used, Verdict};

pub(crate) const STOPPED: &str = "the exercise was stopped by its owner";

/// How long a run that was told to stop has to give its result, and then to write its artifacts.
const TO_STOP: Duration = Duration::from_secs(5);
const TO_WRITE: Duration = Duration::from_secs(60);
const TICK: Duration = Duration::from_millis(500);
/// Growth on disk below this is not worth a write to the store.
const STORAGE_STEP: u64 = 64 << 10;

struct Supervisor {
    app: Arc<App>,
    exercise: Exercise,
    folder: PathBuf,
    beacon: Arc<Beacon>,
    /// Taking this away ends the run at once.
    orders: Option<mpsc::Sender<Order>>,
    log: File,
    /// Lines that are yet to be written to the log, and its length once they are.
    unwritten: Vec<u8>,
    log_bytes: u64,
    used: Used,
    started: Instant,
    deadline: Option<Instant>,
    verdict: Option<Verdict>,
    /// The first thing that cut the run short.
    failure: Option<Failure>,
    files: Vec<Artifact>,
    saving: Option<Reply>,
    awaiting_end: Vec<Reply>,
}

fn job(app: &App, exercise: &Exercise) -> Result<Job> {
    let folder = app.data.exercise(&exercise.id);
    let seat = |seat: &crate::store::Seat| SeatJob {
        position: seat.position,
        name: seat.name.clone(),
        federates: seat.federates.clone(),
        component: folder.join(data::seat_file(seat.position)),
    };
    // A cache is one tenant's, and a shared exercise has the code of several.
    let cache = exercise.seats.is_empty().then(|| app.data.cache(exercise.owner.id));
    cache.iter().try_for_each(std::fs::create_dir_all)?;
    Ok(Job {
        bundle: folder.join(data::BUNDLE),
        seats: exercise.seats.iter().map(seat).collect(),
        restore: exercise.save.as_ref().map(|save| folder.join(Artifact::Save(save.number).file_name())),
        pace: exercise.pace,
        quotas: exercise.owner.quotas.clone(),
        cache,
        results: folder,
    })
}

pub(crate) async fn supervise(
    app: Arc<App>,
    exercise: Exercise,
    mut wishes: mpsc::Receiver<(Wish, Reply)>,
) -> Result<()> {
    tracing::info!(exercise = exercise.id, tenant = exercise.owner.name, "started");
    let folder = app.data.exercise(&exercise.id);
    let log = File::options().append(true).create(true).open(folder.join(data::LOG)).await?;
    let Link { orders, mut events } = app.worker.start(job(&app, &exercise)?)?;
    let mut supervisor = Supervisor {
        beacon: app.live.beacon(&exercise.id),
        app,
        exercise,
        folder,
        orders: Some(orders),
        log_bytes: log.metadata().await?.len(),
        log,
        unwritten: Vec::new(),
        used: Used::default(),
        started: Instant::now(),
        deadline: None,
        verdict: None,
        failure: None,
        files: Vec::new(),
        saving: None,
        awaiting_end: Vec::new(),
    };
    supervisor.beacon.send_replace(None);
    // A short run may end between two looks at its size, so those after it are not let loose.
    let owner = supervisor.exercise.owner.clone();
    if supervisor.store(move |store, _| store.usage(owner.id)).await?.storage > owner.quotas.get(Quota::Storage) {
        supervisor.kill(supervisor.over(Quota::Storage));
    }

    let mut ticks = tokio::time::interval_at(Instant::now() + TICK, TICK);
    ticks.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
    let mut batch = Vec::new();
    loop {
        tokio::select! {
            count = events.recv_many(&mut batch, 256) => {
                if count == 0 {
                    return supervisor.finish().await;
                }
                for event in batch.drain(..) {
                    supervisor.note(event).await?;
                }
                supervisor.write_log().await?;
                supervisor.beacon.send_modify(|_| {});
            }
            Some((wish, reply)) = wishes.recv() => supervisor.grant(wish, reply).await?,
            _ = ticks.tick() => supervisor.tick().await?,
        }
    }
}

impl Supervisor {
    async fn store<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Store, &str) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let id = self.exercise.id.clone();
        self.app.with_store(move |_, store| work(store, &id)).await
    }

    async fn order(&self, order: Order) {
        if let Some(orders) = &self.orders {
            // If the run has just ended, the events will say so.
            let _ = orders.send(order).await;
        }
    }

    async fn stop(&mut self, why: Failure) {
        if self.deadline.is_none() && self.verdict.is_none() {
            self.failure.get_or_insert(why);
            self.deadline = Some(Instant::now() + TO_STOP);
            self.order(Order::Stop).await;
        }
    }

    fn kill(&mut self, why: Failure) {
        self.failure.get_or_insert(why);
        self.orders = None;
    }

    fn over(&self, quota: Quota) -> Failure {
        Failure::over(quota, &self.exercise.owner.quotas)
    }

    async fn note(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Line(line) => {
                let before = self.unwritten.len();
                serde_json::to_writer(&mut self.unwritten, &line)?;
                self.unwritten.push(b'\n');
                self.log_bytes += (self.unwritten.len() - before) as u64;
            }
            Event::Progress(progress) => drop(self.beacon.send_replace(Some(Arc::new(progress)))),
            Event::Used(used) => {
                self.used = used;
                let quotas = &self.exercise.owner.quotas;
                if used.memory_bytes > quotas.get(Quota::Memory) {
                    self.kill(self.over(Quota::Memory));
                } else if used.cpu_seconds > quotas.get(Quota::Cpu) as f64 {
                    self.stop(self.over(Quota::Cpu)).await;
                }
            }
            Event::Saved { number, time } => self.keep_save(number, time).await?,
            Event::NotSaved(why) => self.answer_save(Err(Error::Conflict(format!("the save failed: {why}")))),
            Event::Finished(verdict) if self.verdict.is_none() => {
                self.deadline = self.deadline.map(|_| Instant::now() + TO_WRITE);
                // It may have completed just as it was told to stop.
                self.failure.take_if(|_| verdict.summary.outcome == "completed" && self.orders.is_some());
                self.verdict = Some(verdict);
            }
            Event::Wrote(artifact) if !self.files.contains(&artifact) => self.files.push(artifact),
            Event::Finished(_) | Event::Wrote(_) => self.kill(Failure::new("the exercise's process misbehaved")),
            Event::Failed(failure) => drop(self.failure.get_or_insert(failure)),
        }
        Ok(())
    }

    async fn write_log(&mut self) -> Result<()> {
        self.log.write_all(&std::mem::take(&mut self.unwritten)).await?;
        Ok(self.log.flush().await?)
    }

    async fn keep_save(&mut self, number: u32, time: Value) -> Result<()> {
        self.write_log().await?;
        self.log.sync_data().await?;
        let save = Save { number, time, log_bytes: self.log_bytes };
        let earlier = self.exercise.save.replace(save.clone());
        self.store(move |store, id| store.set_save(id, &save)).await?;
        if let Some(earlier) = earlier.filter(|earlier| earlier.number != number) {
            data::discard(&self.folder.join(Artifact::Save(earlier.number).file_name()));
        }
        self.answer_save(Ok(()));
        Ok(())
    }

    fn answer_save(&mut self, answer: Result<()>) {
        if let Some(reply) = self.saving.take() {
            let _ = reply.send(answer);
        }
    }

    async fn grant(&mut self, wish: Wish, reply: Reply) -> Result<()> {
        let ending = self.deadline.is_some() || self.verdict.is_some() || self.orders.is_none();
        let answer = match wish {
            Wish::Stop | Wish::Abandon => {
                match wish {
                    Wish::Stop => self.stop(Failure::new(STOPPED)).await,
                    _ => self.kill(Failure::new(STOPPED)),
                }
                self.awaiting_end.retain(|reply| !reply.is_closed());
                self.awaiting_end.push(reply);
                return Ok(());
            }
            _ if ending => Err(Error::Conflict("the exercise is ending".into())),
            Wish::Save if self.saving.is_some() => Err(Error::Conflict("a save is under way".into())),
            Wish::Save => {
                self.order(Order::Save(self.exercise.save.as_ref().map_or(1, |save| save.number.wrapping_add(1))))
                    .await;
                self.saving = Some(reply);
                return Ok(());
            }
            Wish::Pause => self.change_state(Order::Pause, State::Paused).await,
            Wish::Resume => self.change_state(Order::Resume, State::Running).await,
            Wish::Pace(pace) => {
                self.order(Order::Pace(pace)).await;
                self.store(move |store, id| store.set_pace(id, pace)).await
            }
        };
        self.beacon.send_modify(|_| {});
        let _ = reply.send(answer);
        Ok(())
    }

    async fn change_state(&self, order: Order, state: State) -> Result<()> {
        self.store(move |store, id| store.set_state(id, state)).await?;
        self.order(order).await;
        Ok(())
    }

    async fn tick(&mut self) -> Result<()> {
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            self.kill(Failure::new(STOPPED));
        }
        if self.started.elapsed().as_secs() >= self.exercise.owner.quotas.get(Quota::Duration) {
            self.stop(self.over(Quota::Duration)).await;
            self.deadline.get_or_insert(Instant::now() + TO_WRITE);
        }

        let (id, working) = (self.exercise.id.clone(), self.used.disk_bytes);
        let account = move |app: &App, store: &Store| {
            let Some(exercise) = store.exercise(&id)? else { return Ok(None) };
            let bytes = app.stored_bytes(&exercise).saturating_add(working);
            if bytes.abs_diff(exercise.bytes) < STORAGE_STEP {
                return Ok(Some(false));
            }
            store.set_bytes(&id, bytes)?;
            // Only an exercise that grows is ended, not its neighbours.
            let over = store.usage(exercise.owner.id)?.storage > exercise.owner.quotas.get(Quota::Storage);
            Ok(Some(over && bytes > exercise.bytes))
        };
        match self.app.with_store(account).await? {
            None => self.kill(Failure::new("the exercise was deleted")),
            Some(true) => self.kill(self.over(Quota::Storage)),
            Some(false) => {}
        }
        Ok(())
    }

    fn ending(&mut self) -> Ending {
        let failure = self.failure.take();
        let mut ending = match (&self.verdict, &failure) {
            (Some(verdict), _) => Ending {
                // The outcome goes into the operator's log and metrics.
                outcome: crate::metrics::known_outcome(&verdict.summary.outcome).into(),
                exit_code: verdict.exit_code,
                error: verdict.error.clone(),
                ..Ending::default()
            },
            (None, Some(failure)) if failure.bad_input => Ending { exit_code: 2, ..Ending::cut_short("") },
            (None, _) => Ending::cut_short("the exercise's process ended without a result"),
        };
        if let Some(failure) = failure {
            (ending.error, ending.quota) = (Some(failure.message), failure.quota);
        }
        Ending { cpu_seconds: self.used.cpu_seconds, files: std::mem::take(&mut self.files), ..ending }
    }

    async fn finish(mut self) -> Result<()> {
        self.log.sync_data().await?;
        let ending = self.ending();
        let (exercise, summary) = (self.exercise, self.verdict.map(|verdict| verdict.summary));
        let end = move |app: &App, store: &Store| {
            let cache = app.data.cache(exercise.owner.id);
            data::trim(&cache, exercise.owner.quotas.get(Quota::Storage) / 4);
            if store.exercise(&exercise.id)?.is_some() {
                return app.end(store, &exercise, &ending, summary);
            }
            data::discard(&app.data.exercise(&exercise.id));
            if !store.tenants()?.iter().any(|tenant| tenant.id == exercise.owner.id) {
                data::discard(&cache);
            }
            Ok(())
        };
        self.app.with_store(end).await?;
        self.beacon.send_modify(|_| {});
        for reply in self.awaiting_end {
            let _ = reply.send(Ok(()));
        }
        Ok(())
    }
}
