//! An exercise, live, as server-sent events.

use std::fmt::{Display, Write};
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Response};
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until, timeout};

use super::Shared;
use super::access::{Caller, Visible, may_read};
use super::exercises::Id;
use super::views::{self, View};
use crate::app::App;
use crate::data;
use crate::error::{Error, Result};
use crate::live::Beacon;
use crate::log::LogReader;
use crate::store;
use crate::worker::{Line, Progress};

/// However busy an exercise is, a watcher is served no more often than this.
const SHORTEST_GAP: Duration = Duration::from_millis(50);
/// Proxies close a connection that is silent for long.
const LONGEST_GAP: Duration = Duration::from_secs(10);

struct Watcher {
    app: Arc<App>,
    caller: Caller,
    id: String,
    changes: watch::Receiver<Option<Arc<Progress>>>,
    _beacon: Arc<Beacon>,
    log: LogReader,
    /// Whether to say first that the client's lines are those of a run that was interrupted.
    restarted: bool,
    /// The last of each that was sent.
    state: String,
    progress: Option<Progress>,
    /// When the watcher last had nothing more to be sent.
    caught_up: Option<Instant>,
    ended: bool,
}

/// Follow an exercise
///
/// `state` has the exercise, at first and whenever it changes. `log` has a Line, starting with the first. `progress` has
/// a Progress. `end` has the exercise with its summary, and is the last. After a break, send the last id that came as
/// `Last-Event-ID`; if the server has been restarted meanwhile, `restart` says that the log starts over.
#[utoipa::path(get, path = "/v1/exercises/{id}/events",
    params(Id, ("Last-Event-ID" = Option<String>, Header)),
    responses((status = 200, description = "The events", content_type = "text/event-stream", body = Line)),
)]
pub(super) async fn events(State(app): Shared, Visible { caller, exercise }: Visible, headers: HeaderMap) -> Response {
    let last = headers.get("last-event-id").and_then(|id| {
        let (restarts, offset) = id.to_str().ok()?.split_once('-')?;
        Some((restarts.parse::<u32>().ok()?, offset.parse::<u64>().ok()?))
    });
    let offset = last.filter(|(restarts, _)| *restarts == exercise.restarts).map(|(_, offset)| offset);
    let beacon = app.live.beacon(&exercise.id);
    let watcher = Watcher {
        log: LogReader { path: app.data.exercise(&exercise.id).join(data::LOG), offset: offset.unwrap_or(0) },
        restarted: last.is_some() && offset.is_none(),
        changes: beacon.subscribe(),
        _beacon: beacon,
        app,
        caller,
        id: exercise.id,
        state: String::new(),
        progress: None,
        caught_up: None,
        ended: false,
    };
    let chunks = futures_util::stream::try_unfold(watcher, async |mut watcher| match watcher.next().await {
        // Asking again tells the client why.
        Err(Error::Unauthorized | Error::NotFound(_)) => Ok(None),
        chunk => chunk.map(|chunk| chunk.map(|chunk| (chunk, watcher))),
    });
    let headers = [(header::CONTENT_TYPE.as_str(), "text/event-stream"), ("x-accel-buffering", "no")];
    (headers, Body::from_stream(chunks)).into_response()
}

/// `data` is JSON, which has no line breaks.
fn event(out: &mut String, name: &str, data: impl Display) {
    let _ = write!(out, "event: {name}\ndata: {data}\n\n");
}

impl Watcher {
    async fn next(&mut self) -> Result<Option<String>> {
        let (mut out, silent_since) = (String::new(), Instant::now());
        while out.is_empty() && !self.ended {
            if let Some(since) = self.caught_up.take() {
                sleep_until(since + SHORTEST_GAP).await;
                let _ = timeout(LONGEST_GAP, self.changes.changed()).await;
            }
            self.look(&mut out).await?;
            if out.is_empty() && silent_since.elapsed() >= LONGEST_GAP {
                out.push_str(":\n\n");
            }
        }
        Ok(Some(out).filter(|out| !out.is_empty()))
    }

    /// Writes what has happened since the last look.
    async fn look(&mut self, out: &mut String) -> Result<()> {
        let progress = self.changes.borrow_and_update().clone();
        let (caller, id, tenant) = (self.caller.clone(), self.id.clone(), self.caller.tenant.id);
        // The state is read before the log, so that an exercise that has ended has no line still to come.
        let (exercise, view) = self
            .app
            .with_store(move |_, store| {
                let exercise = caller.look_up(store, &id)?;
                let view = serde_json::to_string(&View::with_summary(store, &exercise, tenant)?)?;
                Ok((exercise, view))
            })
            .await?;

        if std::mem::take(&mut self.restarted) {
            let _ = writeln!(out, "id: {}-0", exercise.restarts);
            event(out, "restart", "{}");
        }
        if view != self.state {
            event(out, "state", &view);
            self.state = view;
        }
        let progress = progress.map(|whole| views::progress(&whole, &exercise, tenant));
        if let Some(new) = progress.filter(|new| self.progress.as_ref() != Some(new)) {
            event(out, "progress", serde_json::to_string(&new)?);
            self.progress = Some(new);
        }
        let lines = self.log.next().await?;
        for (offset, line) in lines.iter().filter(|(_, line)| may_read(&exercise, tenant, line)) {
            let _ = writeln!(out, "id: {}-{offset}", exercise.restarts);
            event(out, "log", serde_json::to_string(line)?);
        }
        if lines.is_empty() {
            self.caught_up = Some(Instant::now());
            self.ended = exercise.state == store::State::Ended;
            if self.ended {
                event(out, "end", &self.state);
            }
        }
        Ok(())
    }
}
