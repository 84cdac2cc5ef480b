//! What the host keeps in a guest's store.

use std::future::poll_fn;
use std::task::Poll;

use wasmtime::UpdateDeadline;

use super::limits::{Memory, Watchdog};
use super::{guest, hla, wasi};
use crate::port::{Fault, Port};

pub(crate) struct State {
    /// Present whenever the guest runs. The scheduler has it between turns.
    pub(super) port: Option<Box<dyn Port>>,
    pub(super) buffers: hla::Buffers,
    pub(super) wasi: wasi::Wasi,
    pub(super) memory: Memory,
    pub(super) watchdog: Watchdog,
}

/// The port of a guest that is running.
#[inline]
pub(super) fn held(port: &mut Option<Box<dyn Port>>) -> &mut dyn Port {
    port.as_deref_mut().expect("a guest runs only while it holds its port")
}

impl State {
    #[inline]
    pub(super) fn port(&mut self) -> &mut dyn Port {
        held(&mut self.port)
    }

    #[inline]
    pub(super) fn pass_on_printed_lines(&mut self) {
        self.wasi.console.pass_on(held(&mut self.port));
    }

    /// A tick has found the guest running.
    pub(super) fn tick(&mut self) -> wasmtime::Result<UpdateDeadline> {
        let ticks = self.watchdog.tick()?;
        if !(1..=ticks).contains(&guest::preempt_after()) {
            return Ok(UpdateDeadline::Continue(1));
        }
        self.watchdog.change_thread();
        self.port().desk().give_up_turn();
        Ok(UpdateDeadline::Yield(1))
    }

    /// Hands the port to the scheduler, and goes on when it comes back.
    #[inline]
    pub(super) async fn end_turn(&mut self) {
        guest::put_port(self.port.take());
        let mut first = true;
        poll_fn(|_| if std::mem::take(&mut first) { Poll::Pending } else { Poll::Ready(()) }).await;
        self.port = guest::take_port();
        self.watchdog.restart();
    }

    /// Asks the port in turn after turn, until it answers.
    pub(super) async fn wait_for<T>(
        &mut self,
        mut ask: impl FnMut(&mut dyn Port) -> Result<Poll<T>, Fault>,
    ) -> Result<T, Fault> {
        loop {
            if let Poll::Ready(answer) = ask(self.port())? {
                return Ok(answer);
            }
            self.pass_on_printed_lines();
            self.end_turn().await;
        }
    }
}
