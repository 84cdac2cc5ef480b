//! Clocks, timers and waiting, all through the port.

use wasmtime::component::Resource;
use wasmtime_wasi::p2::bindings::clocks::wall_clock::Datetime;
use wasmtime_wasi::p2::bindings::clocks::{monotonic_clock, wall_clock};
use wasmtime_wasi::p2::bindings::io::poll;
use wasmtime_wasi::p2::{DynPollable, Pollable, subscribe};

use crate::port::{Clock, Fault};
use crate::sandbox::state::State;

const RESOLUTION_NS: u32 = 1_000;
const SECOND_NS: u64 = 1_000_000_000;

/// Holds a timer's place in the resource table. It is never polled.
struct Timer;

#[async_trait::async_trait]
impl Pollable for Timer {
    async fn ready(&mut self) {}
}

impl wall_clock::Host for State {
    fn now(&mut self) -> wasmtime::Result<Datetime> {
        let ns = self.port().clock(Clock::Date)?;
        Ok(Datetime { seconds: ns / SECOND_NS, nanoseconds: (ns % SECOND_NS) as u32 })
    }

    fn resolution(&mut self) -> wasmtime::Result<Datetime> {
        Ok(Datetime { seconds: 0, nanoseconds: RESOLUTION_NS })
    }
}

impl monotonic_clock::Host for State {
    fn now(&mut self) -> wasmtime::Result<u64> {
        Ok(self.port().clock(Clock::Monotonic)?)
    }

    fn resolution(&mut self) -> wasmtime::Result<u64> {
        Ok(RESOLUTION_NS.into())
    }

    fn subscribe_instant(&mut self, when: u64) -> wasmtime::Result<Resource<DynPollable>> {
        let timer = self.wasi.table.push(Timer)?;
        let pollable = subscribe(&mut self.wasi.table, timer)?;
        self.wasi.timers.insert(pollable.rep(), when);
        Ok(pollable)
    }

    fn subscribe_duration(&mut self, duration: u64) -> wasmtime::Result<Resource<DynPollable>> {
        let now = self.port().clock(Clock::Monotonic)?;
        self.subscribe_instant(now.saturating_add(duration))
    }
}

impl State {
    fn deadline(&self, pollable: &Resource<DynPollable>) -> u64 {
        self.wasi.timers.get(&pollable.rep()).copied().unwrap_or(0)
    }

    async fn sleep(&mut self, until: u64) -> Result<(), Fault> {
        if until == 0 { Ok(()) } else { self.wait_for(|port| port.sleep(until)).await }
    }
}

impl poll::Host for State {
    async fn poll(&mut self, pollables: Vec<Resource<DynPollable>>) -> wasmtime::Result<Vec<u32>> {
        let deadlines: Vec<u64> = pollables.iter().map(|pollable| self.deadline(pollable)).collect();
        let first = *deadlines.iter().min().ok_or_else(|| Fault::failed("it polled an empty list"))?;
        self.sleep(first).await?;
        let now = if deadlines.iter().all(|&at| at == first) { first } else { self.port().clock(Clock::Monotonic)? };
        Ok((0..).zip(deadlines).filter(|&(_, at)| at <= now.max(first)).map(|(index, _)| index).collect())
    }
}

impl poll::HostPollable for State {
    async fn ready(&mut self, pollable: Resource<DynPollable>) -> wasmtime::Result<bool> {
        let deadline = self.deadline(&pollable);
        Ok(deadline == 0 || deadline <= self.port().clock(Clock::Monotonic)?)
    }

    async fn block(&mut self, pollable: Resource<DynPollable>) -> wasmtime::Result<()> {
        Ok(self.sleep(self.deadline(&pollable)).await?)
    }

    fn drop(&mut self, pollable: Resource<DynPollable>) -> wasmtime::Result<()> {
        self.wasi.timers.remove(&pollable.rep());
        poll::HostPollable::drop(&mut self.wasi.table, pollable)
    }
}
