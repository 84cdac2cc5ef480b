//! The federation, where a slow federate of a live run can reach it from a thread of its own.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use wasmrti_core::{FederateHandle, Turn};

use crate::journal::{Acts, Journaled};

pub(crate) struct Hub {
    federation: Mutex<Journaled>,
    /// How many threads want the lock, which is not fair.
    waiting: AtomicUsize,
    /// The turn of a guest that has just been preempted, on its way back to the scheduler.
    returned: Mutex<Option<(Turn, Acts)>>,
    wake_scheduler: Box<dyn Fn() + Send + Sync>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Hub {
    pub fn new(federation: Journaled, wake_scheduler: Box<dyn Fn() + Send + Sync>) -> Self {
        Self { federation: federation.into(), waiting: 0.into(), returned: None.into(), wake_scheduler }
    }

    /// A turn of one call, committed at once.
    pub fn briefly<T>(
        &self,
        handle: FederateHandle,
        acts: &mut Acts,
        work: impl FnOnce(&mut Turn, &mut Acts) -> T,
    ) -> T {
        self.waiting.fetch_add(1, Ordering::Relaxed);
        let mut federation = lock(&self.federation);
        self.waiting.fetch_sub(1, Ordering::Relaxed);
        let before = federation.progress();
        let mut turn = federation.begin_turn(handle);
        let result = work(&mut turn, acts);
        federation.append(handle, acts);
        federation.end_turn(turn);
        federation.commit();
        let moved = federation.progress() != before;
        drop(federation);
        if moved {
            (self.wake_scheduler)();
        }
        result
    }

    pub fn return_turn(&self, turn: Option<(Turn, Acts)>) {
        *lock(&self.returned) = turn;
    }

    pub fn take_returned_turn(&self) -> Option<(Turn, Acts)> {
        lock(&self.returned).take()
    }
}

/// The scheduler's hold on the federation. It lets go only when no turn is lent out.
pub(crate) struct Hold<'a> {
    hub: &'a Hub,
    guard: Option<MutexGuard<'a, Journaled>>,
}

impl<'a> Hold<'a> {
    pub fn new(hub: &'a Hub) -> Self {
        Self { hub, guard: Some(lock(&hub.federation)) }
    }

    pub fn without<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.guard = None;
        let result = work();
        self.guard = Some(lock(&self.hub.federation));
        result
    }

    /// Lets in whoever is waiting, if they come soon.
    pub fn give_way(&mut self) {
        let waiting = &self.hub.waiting;
        if waiting.load(Ordering::Relaxed) > 0 {
            self.without(|| {
                (0..100).take_while(|_| waiting.load(Ordering::Relaxed) > 0).for_each(|_| std::thread::yield_now());
            });
        }
    }
}

impl Deref for Hold<'_> {
    type Target = Journaled;

    #[inline]
    fn deref(&self) -> &Journaled {
        self.guard.as_ref().expect("the lock is given up only within `without`")
    }
}

impl DerefMut for Hold<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Journaled {
        self.guard.as_mut().expect("the lock is given up only within `without`")
    }
}
