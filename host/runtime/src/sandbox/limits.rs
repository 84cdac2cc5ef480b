//! `limits.memory` and `limits.turn`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use bytesize::ByteSize;
use wasmtime::ResourceLimiter;

use crate::port::Fault;

/// Counts all of a guest's memories and tables together.
pub(super) struct Memory {
    used: u64,
    most: u64,
}

impl Memory {
    pub fn new(most: u64) -> Self {
        Self { used: 0, most }
    }

    /// Passing the limit traps. If `memory.grow` just failed, the guest would die of something that names no limit.
    fn grow(&mut self, current: usize, desired: usize, maximum: Option<usize>, unit: u64) -> wasmtime::Result<bool> {
        let wanted = self.used.saturating_add((desired.saturating_sub(current) as u64).saturating_mul(unit));
        if wanted > self.most {
            let (wanted, most) = (ByteSize(wanted), ByteSize(self.most));
            return Err(Fault::failed(format!("it needs {wanted} of memory, and `limits.memory` is {most}")).into());
        }
        let allowed = maximum.is_none_or(|maximum| desired <= maximum);
        if allowed {
            self.used = wanted;
        }
        Ok(allowed)
    }
}

impl ResourceLimiter for Memory {
    fn memory_growing(&mut self, current: usize, desired: usize, maximum: Option<usize>) -> wasmtime::Result<bool> {
        self.grow(current, desired, maximum, 1)
    }

    fn table_growing(&mut self, current: usize, desired: usize, maximum: Option<usize>) -> wasmtime::Result<bool> {
        self.grow(current, desired, maximum, size_of::<u64>() as u64)
    }

    // Each memory reserves 4 GiB of addresses, whatever its size.
    fn memories(&self) -> usize {
        16
    }

    fn instances(&self) -> usize {
        1000
    }

    fn tables(&self) -> usize {
        1000
    }
}

/// Times a turn. It is called at each tick that finds the guest running, so a short turn costs no clock reading.
pub(super) struct Watchdog {
    most: Duration,
    stop: Arc<AtomicBool>,
    /// The ticks of this turn. The first may have come before the turn did.
    ticks: u32,
    spent: Duration,
    /// The processor time of this thread, and the real time, at the last tick.
    last: Option<(Duration, Instant)>,
}

impl Watchdog {
    pub fn new(most: Duration, stop: Arc<AtomicBool>) -> Self {
        Self { most, stop, ticks: 0, spent: Duration::ZERO, last: None }
    }

    #[inline]
    pub fn restart(&mut self) {
        self.ticks = 0;
    }

    /// Returns for how many whole ticks the turn has run.
    pub fn tick(&mut self) -> Result<u32, Fault> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Fault::Stopped);
        }
        self.ticks = self.ticks.saturating_add(1);
        if self.ticks == 1 {
            (self.spent, self.last) = (Duration::ZERO, None);
            return Ok(0);
        }
        let now = (processor_time(), Instant::now());
        if let Some(last) = self.last.replace(now) {
            // Processor time spares an honest guest on a busy machine. Real time counts for a little, or one that
            // waits on a disk in a loop would never be caught.
            self.spent += now.0.saturating_sub(last.0).max((now.1 - last.1).min(Duration::from_secs(1)) / 20);
        }
        if self.spent > self.most {
            let most = humantime::format_duration(self.most);
            return Err(Fault::failed(format!("it ran for longer than `limits.turn` ({most}) without waiting")));
        }
        Ok(self.ticks - 1)
    }

    /// The turn goes on in another thread, which has its own processor time.
    pub fn change_thread(&mut self) {
        self.last = None;
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn processor_time() -> Duration {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn processor_time() -> Duration {
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed()
}
