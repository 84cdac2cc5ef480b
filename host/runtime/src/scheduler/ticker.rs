//! The thread that makes running guests look at their limits, and that keeps the manifest's `timeout`.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::{Control, Reason, sandbox};

const TICK: Duration = Duration::from_millis(10);
const LIVE_TICK: Duration = Duration::from_millis(1);

pub(crate) fn while_ticking<T>(control: &Control, timeout: Option<Duration>, work: impl FnOnce() -> T) -> T {
    let (working, finished) = mpsc::channel::<()>();
    let tick = move || {
        let (signals, mut left, mut last) = (&control.signals, timeout, Instant::now());
        let period = || if signals.live.load(Ordering::Relaxed) { LIVE_TICK } else { TICK };
        while finished.recv_timeout(period()) == Err(RecvTimeoutError::Timeout) {
            let then = std::mem::replace(&mut last, Instant::now());
            if !signals.paused.load(Ordering::Relaxed) {
                left = left.map(|left| left.saturating_sub(last - then));
            }
            if left.take_if(|left| left.is_zero()).is_some() {
                control.stop_for(Reason::Timeout);
            }
            sandbox::tick();
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(tick);
        let _working = working;
        work()
    })
}
