//! Hands queued exercises to free workers.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::task::{Id, JoinSet};

use crate::app::App;
use crate::error::Result;
use crate::fair::Ledger;
use crate::store::{Ending, State, TenantId};
use crate::supervise::supervise;

/// `wasmrti tenant` changes the store without telling the server.
const LOOK_AGAIN: Duration = Duration::from_secs(1);

struct Running {
    exercise: String,
    tenant: TenantId,
    since: Instant,
}

struct Dispatcher {
    app: Arc<App>,
    ledger: Ledger,
    tasks: JoinSet<Result<()>>,
    running: HashMap<Id, Running>,
    /// Exercises whose ending could not be stored, as on a full disk. It is tried again until it can be.
    lost: Vec<String>,
}

/// Never returns. Dropping it ends the exercises' processes and leaves them to run again at the next start.
pub(crate) async fn dispatch(app: Arc<App>) {
    let (ledger, running) = Default::default();
    let mut dispatcher = Dispatcher { app: app.clone(), ledger, tasks: JoinSet::new(), running, lost: Vec::new() };
    loop {
        if let Err(error) = dispatcher.tidy().await.and(dispatcher.fill().await) {
            tracing::error!(error = format!("{error:#}"), "cannot work through the queue");
        }
        tokio::select! {
            () = app.queue_changed.notified() => {}
            () = tokio::time::sleep(LOOK_AGAIN) => {}
            Some(joined) = dispatcher.tasks.join_next_with_id() => match joined {
                Ok((task, result)) => dispatcher.release(task, result),
                Err(error) => dispatcher.release(error.id(), Err(error.into())),
            },
        }
    }
}

impl Dispatcher {
    async fn fill(&mut self) -> Result<()> {
        while self.running.len() < self.app.workers {
            let candidates = self.app.with_store(|_, store| store.candidates()).await?;
            let Some(next) = self.ledger.choose(candidates) else { break };
            // It can be reached before the store says that it runs, so no request finds it in between.
            let wishes = self.app.live.register(&next.exercise);
            let id = next.exercise.clone();
            match self.app.with_store(move |_, store| store.start(&id)).await {
                Ok(Some(exercise)) => {
                    let task = self.tasks.spawn(supervise(self.app.clone(), exercise, wishes)).id();
                    let running = Running { exercise: next.exercise, tenant: next.tenant, since: Instant::now() };
                    self.running.insert(task, running);
                }
                not_started => {
                    self.app.live.unregister(&next.exercise);
                    self.ledger.release(next.tenant, Duration::ZERO);
                    not_started?;
                }
            }
        }
        Ok(())
    }

    fn release(&mut self, task: Id, result: Result<()>) {
        let Some(Running { exercise, tenant, since }) = self.running.remove(&task) else { return };
        self.app.live.unregister(&exercise);
        self.ledger.release(tenant, since.elapsed());
        if let Err(error) = result {
            tracing::error!(exercise, error = format!("{error:#}"), "cannot run an exercise");
            self.lost.push(exercise);
        }
    }

    /// Ends the exercises that nothing else would.
    async fn tidy(&mut self) -> Result<()> {
        let lost = self.lost.clone();
        let end_all = move |app: &App, store: &crate::store::Store| {
            let deserted = store.deserted()?.into_iter().map(|id| (id, "the tenant of a seat has been removed"));
            for (id, why) in deserted.chain(lost.into_iter().map(|id| (id, "the server failed; its log has the cause")))
            {
                if let Some(exercise) = store.exercise(&id)?.filter(|exercise| exercise.state != State::Ended) {
                    app.end(store, &exercise, &Ending::cut_short(why), None)?;
                }
            }
            Ok(())
        };
        self.app.with_store(end_all).await?;
        self.lost.clear();
        Ok(())
    }
}
