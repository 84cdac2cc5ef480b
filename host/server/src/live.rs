//! What connects requests to the exercises that are running.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};

use tokio::sync::{mpsc, oneshot, watch};

use crate::error::{Error, Result};
use crate::lock;
use crate::store::Pace;
use crate::worker::Progress;

/// Holds an exercise's latest progress, and wakes its watchers whenever anything about it has changed.
pub(crate) type Beacon = watch::Sender<Option<Arc<Progress>>>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Wish {
    Pause,
    Resume,
    Pace(Pace),
    Save,
    Stop,
    /// The exercise has been deleted.
    Abandon,
}

pub(crate) type Reply = oneshot::Sender<Result<()>>;

#[derive(Default)]
pub(crate) struct Live {
    beacons: Mutex<HashMap<String, Weak<Beacon>>>,
    running: Mutex<HashMap<String, mpsc::Sender<(Wish, Reply)>>>,
}

impl Live {
    pub fn beacon(&self, id: &str) -> Arc<Beacon> {
        let mut beacons = lock(&self.beacons);
        if let Some(beacon) = beacons.get(id).and_then(Weak::upgrade) {
            return beacon;
        }
        beacons.retain(|_, beacon| beacon.strong_count() > 0);
        let beacon = Arc::new(Beacon::new(None));
        beacons.insert(id.to_owned(), Arc::downgrade(&beacon));
        beacon
    }

    pub fn changed(&self, id: &str) {
        self.beacon(id).send_modify(|_| {});
    }

    pub fn progress(&self, id: &str) -> Option<Arc<Progress>> {
        self.beacon(id).borrow().clone()
    }

    pub fn register(&self, id: &str) -> mpsc::Receiver<(Wish, Reply)> {
        let (sender, receiver) = mpsc::channel(16);
        lock(&self.running).insert(id.to_owned(), sender);
        receiver
    }

    pub fn unregister(&self, id: &str) {
        lock(&self.running).remove(id);
    }

    /// Returns when the wish has been carried out.
    pub async fn ask(&self, id: &str, wish: Wish) -> Result<()> {
        let not_running = || Error::Conflict("the exercise is not running".into());
        let supervisor = lock(&self.running).get(id).cloned().ok_or_else(not_running)?;
        let (reply, answer) = oneshot::channel();
        supervisor.send((wish, reply)).await.map_err(|_| not_running())?;
        answer.await.map_err(|_| not_running())?
    }
}
