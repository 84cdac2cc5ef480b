//! A guest as a future that the scheduler polls by hand. Each poll is one turn, on the guest's own fiber.

use std::cell::Cell;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::task::{Context, Poll, Waker};

use wasmtime::Store;
use wasmtime_wasi::I32Exit;
use wasmtime_wasi::p2::bindings::CommandPre;

use super::limits::{Memory, Watchdog};
use super::state::State;
use super::wasi::{Bookmark, Console, Wasi};
use super::{Compiled, failure};
use crate::plan::Seat;
use crate::port::{Ending, Fault, Port};

thread_local! {
    /// A running future owns its store, so the port changes hands here, at the two ends of a poll.
    static MAILBOX: Cell<Option<Box<dyn Port>>> = const { Cell::new(None) };
    static PREEMPT_AFTER: Cell<u32> = const { Cell::new(0) };
}

// A fiber may wake on another thread, so these are not inlined: the compiler would keep the old thread's address.

#[inline(never)]
pub(super) fn put_port(port: Option<Box<dyn Port>>) {
    MAILBOX.set(port);
}

#[inline(never)]
pub(super) fn take_port() -> Option<Box<dyn Port>> {
    MAILBOX.take()
}

#[inline(never)]
pub(super) fn preempt_after() -> u32 {
    PREEMPT_AFTER.get()
}

/// How a poll ended.
pub(crate) enum Step {
    /// The turn is over, and the port is back.
    Waiting,
    /// The turn is taking long and should go on elsewhere. The guest still has the port.
    Preempted,
    /// The program is over, and the port is back.
    Ended(Result<(), Fault>),
}

pub(crate) struct Guest {
    future: Pin<Box<dyn Future<Output = wasmtime::Result<()>> + Send>>,
    console: Arc<Console>,
}

impl Guest {
    /// The first poll instantiates it, and the second starts `main`. It ends with [`Fault::Stopped`] once `stop` is set.
    pub fn new(compiled: &Compiled, program: usize, seat: &Seat, stop: Arc<AtomicBool>) -> Self {
        let (program, seat) = (compiled.0[program].clone(), seat.clone());
        let console = Arc::new(Console::new(seat.group.guest_limits.output));
        let mut store = new_store(&program, &seat, console.clone(), stop.clone());
        let future = async move {
            let state = store.data_mut();
            state.port = take_port();
            state.port().desk().console = Some(state.wasi.console.clone());
            let mut result = live(&program, &mut store).await;
            while seat.group.optimistic && is_undone(store.data_mut(), &mut result).await {
                let (port, console) = (store.data_mut().port.take(), store.data().wasi.console.clone());
                store = new_store(&program, &seat, console, stop.clone());
                store.data_mut().port = port;
                result = live(&program, &mut store).await;
            }
            put_port(store.data_mut().port.take());
            result
        };
        Self { future: Box::pin(future), console }
    }

    /// Runs the guest, and preempts it after that many ticks unless that is 0. `port` is `None` between
    /// [`Step::Preempted`] and the poll that finishes that turn.
    #[inline]
    pub fn poll(&mut self, port: &mut Option<Box<dyn Port>>, preempt_after: u32) -> Step {
        PREEMPT_AFTER.set(preempt_after);
        MAILBOX.set(port.take());
        let polled = self.future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        *port = MAILBOX.take();
        match (polled, port) {
            (Poll::Pending, None) => Step::Preempted,
            (Poll::Pending, Some(_)) => Step::Waiting,
            (Poll::Ready(result), port) => {
                port.iter_mut().for_each(|port| self.finish_printing(&mut **port));
                Step::Ended(result.or_else(|error| failure::explain(&error, &self.console.last_errors())))
            }
        }
    }

    /// Passes on what it has printed, lines that it never finished among it.
    pub fn finish_printing(&self, port: &mut dyn Port) {
        self.console.end_lines();
        self.console.pass_on(port);
    }
}

fn new_store(program: &CommandPre<State>, seat: &Seat, console: Arc<Console>, stop: Arc<AtomicBool>) -> Store<State> {
    let limits = seat.group.guest_limits;
    let state = State {
        port: None,
        buffers: Default::default(),
        wasi: Wasi::new(seat, console),
        memory: Memory::new(limits.memory),
        watchdog: Watchdog::new(limits.turn, stop),
    };
    let mut store = Store::new(program.engine(), state);
    store.limiter(|state| &mut state.memory);
    store.epoch_deadline_callback(|mut store| store.data_mut().tick());
    store.set_epoch_deadline(1);
    store
}

/// Waits to learn whether an optimistic guest has ended on a wrong guess.
async fn is_undone(state: &mut State, result: &mut wasmtime::Result<()>) -> bool {
    state.wasi.console.end_lines();
    state.pass_on_printed_lines();
    let ending = state.wait_for(|port| port.conclude()).await.unwrap_or_else(|fault| {
        *result = Err(fault.into());
        Ending::Final
    });
    if ending == Ending::Undone {
        state.wasi.console.go_back(Bookmark::default());
    }
    ending == Ending::Undone
}

async fn live(program: &CommandPre<State>, store: &mut Store<State>) -> wasmtime::Result<()> {
    let command = program.instantiate_async(&mut *store).await?;
    store.data_mut().end_turn().await;
    command.wasi_cli_run().call_run(&mut *store).await?.map_err(|()| I32Exit(1).into())
}
