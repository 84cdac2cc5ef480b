//! WASI as a federate sees it: nothing of the host unless it is granted, and the same on every run.
//!
//! wasmtime-wasi supplies every interface, with sockets denied and standard input empty. Those that would show the
//! host, or wait on tokio, are replaced here.

mod clocks;
mod console;
mod file_streams;
mod filesystem;

use std::collections::HashMap;
use std::sync::Arc;

use wasmtime::component::{HasSelf, Linker, Resource, ResourceTable};
use wasmtime_wasi::p2::DynOutputStream;
use wasmtime_wasi::p2::bindings::{self, cli, random};
use wasmtime_wasi::{WasiCtx, WasiCtxView, WasiView};

use super::state::State;
use crate::plan::Seat;
use crate::port::{Fault, Stream};

pub(crate) use console::{Bookmark, Console};

pub(super) const MOST_RESOURCES: usize = 4096;
const MOST_RANDOM_BYTES: u64 = 16 << 20;

pub(super) struct Wasi {
    pub console: Arc<Console>,
    seat: Seat,
    context: WasiCtx,
    table: ResourceTable,
    /// The deadline of each pollable that is a timer. All others are always ready.
    timers: HashMap<u32, u64>,
    mounts: filesystem::Mounts,
}

impl Wasi {
    pub fn new(seat: &Seat, console: Arc<Console>) -> Self {
        let mut context = WasiCtx::builder();
        context.allow_tcp(false).allow_udp(false).allow_ip_name_lookup(false).allow_blocking_current_thread(true);
        let mut table = ResourceTable::new();
        table.set_max_capacity(MOST_RESOURCES);
        Self {
            console,
            seat: seat.clone(),
            context: context.build(),
            table,
            timers: HashMap::new(),
            mounts: filesystem::Mounts::new(seat.group.guest_limits.written),
        }
    }
}

impl WasiView for State {
    fn ctx(&mut self) -> WasiCtxView<'_> {
        WasiCtxView { ctx: &mut self.wasi.context, table: &mut self.wasi.table }
    }
}

pub(super) fn link(linker: &mut Linker<State>) -> wasmtime::Result<()> {
    wasmtime_wasi::p2::add_to_linker_async(linker)?;
    linker.allow_shadowing(true);
    macro_rules! replace {
        ($($package:ident::$interface:ident)*) => {
            $(bindings::$package::$interface::add_to_linker::<State, HasSelf<State>>(linker, |state| state)?;)*
        };
    }
    replace! {
        cli::environment cli::stdout cli::stderr
        clocks::monotonic_clock clocks::wall_clock io::poll
        filesystem::preopens filesystem::types
        random::random random::insecure random::insecure_seed
    }
    linker.allow_shadowing(false);
    Ok(())
}

impl cli::environment::Host for State {
    fn get_environment(&mut self) -> wasmtime::Result<Vec<(String, String)>> {
        let Seat { name, index, group, .. } = &self.wasi.seat;
        let added = [("NAME", name.clone()), ("INDEX", index.to_string()), ("COUNT", group.count.to_string())];
        Ok(group.env.clone().into_iter().chain(added.map(|(key, value)| (format!("WASMRTI_{key}"), value))).collect())
    }

    fn get_arguments(&mut self) -> wasmtime::Result<Vec<String>> {
        Ok([&self.wasi.seat.name].into_iter().chain(&self.wasi.seat.group.args).cloned().collect())
    }

    fn initial_cwd(&mut self) -> wasmtime::Result<Option<String>> {
        Ok(None)
    }
}

impl cli::stdout::Host for State {
    fn get_stdout(&mut self) -> wasmtime::Result<Resource<DynOutputStream>> {
        Ok(self.wasi.table.push(self.wasi.console.stream(Stream::Stdout))?)
    }
}

impl cli::stderr::Host for State {
    fn get_stderr(&mut self) -> wasmtime::Result<Resource<DynOutputStream>> {
        Ok(self.wasi.table.push(self.wasi.console.stream(Stream::Stderr))?)
    }
}

impl random::random::Host for State {
    fn get_random_bytes(&mut self, length: u64) -> wasmtime::Result<Vec<u8>> {
        if length > MOST_RANDOM_BYTES {
            return Err(Fault::failed(format!("it asked for {length} random bytes, and one call gives 16 MiB")).into());
        }
        let mut bytes = vec![0; length as usize];
        self.port().random(&mut bytes)?;
        Ok(bytes)
    }

    fn get_random_u64(&mut self) -> wasmtime::Result<u64> {
        let mut bytes = [0; 8];
        self.port().random(&mut bytes)?;
        Ok(u64::from_le_bytes(bytes))
    }
}

impl random::insecure::Host for State {
    fn get_insecure_random_bytes(&mut self, length: u64) -> wasmtime::Result<Vec<u8>> {
        random::random::Host::get_random_bytes(self, length)
    }

    fn get_insecure_random_u64(&mut self) -> wasmtime::Result<u64> {
        random::random::Host::get_random_u64(self)
    }
}

impl random::insecure_seed::Host for State {
    fn insecure_seed(&mut self) -> wasmtime::Result<(u64, u64)> {
        Ok((random::random::Host::get_random_u64(self)?, random::random::Host::get_random_u64(self)?))
    }
}
