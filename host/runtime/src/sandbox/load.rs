//! From a program's bytes to something that can be instantiated, or to what is wrong with them.

use std::sync::Arc;

use bytesize::ByteSize;
use wasi_preview1_component_adapter_provider::{
    WASI_SNAPSHOT_PREVIEW1_ADAPTER_NAME as PREVIEW_1, WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER as COMMAND_ADAPTER,
    WASI_SNAPSHOT_PREVIEW1_REACTOR_ADAPTER as REACTOR_ADAPTER,
};
use wasmparser::{Parser, Payload};
use wasmtime::Engine;
use wasmtime::component::Component;
use wasmtime_wasi::p2::bindings::CommandPre;

use super::state::State;
use super::{Cache, engine, hla};
use crate::Error;
use crate::manifest::Key::{Index, Name};
use crate::plan::{Plan, Program};

const A_PROGRAM: &str = "a federate is a program with a `main`, not a library";
const DAMAGED: &str = "it may be cut short or damaged; build it again";

/// The programs of a plan, compiled and linked. Clones share their code.
#[derive(Clone)]
pub struct Compiled(pub(super) Arc<[CommandPre<State>]>);

impl Compiled {
    pub fn new(plan: &Plan, cache: &Cache) -> Result<Self, Error> {
        // A file that is plainly wrong should not have to wait for the others to compile.
        plan.programs.iter().try_for_each(check_header)?;
        let programs = Self(plan.programs.iter().map(|program| load(program, cache)).collect::<Result<_, _>>()?);
        programs.check_initial_memory(plan)?;
        Ok(programs)
    }

    /// One program in the place of all, for running one federate.
    pub(crate) fn alone(plan: &Plan, program: &Program, cache: &Cache) -> Result<Self, Error> {
        check_header(program)?;
        Ok(Self(vec![load(program, cache)?; plan.programs.len()].into()))
    }

    fn check_initial_memory(&self, plan: &Plan) -> Result<(), Error> {
        for seat in plan.seats.iter().filter(|seat| seat.index == 0) {
            let Some(program) = seat.group.program else { continue };
            let required = self.0[program].instance_pre().component().resources_required();
            let pages = required.and_then(|required| required.max_initial_memory_size).unwrap_or(0);
            let (needed, limit) = (ByteSize(pages.saturating_mul(64 << 10)), ByteSize(seat.group.guest_limits.memory));
            if needed > limit {
                let keys = [Name("federate"), Index(seat.group.entry), Name("limits"), Name("memory")];
                let name = &plan.programs[program].name;
                let message = format!("{name} starts with {needed} of memory, and `limits.memory` is {limit}");
                return Err(plan.source.error(&keys, message).help("raise `limits.memory`"));
            }
        }
        Ok(())
    }
}

fn check_header(program: &Program) -> Result<(), Error> {
    let bytes = &program.bytes[..];
    if Parser::is_component(bytes) || Parser::is_core_wasm(bytes) {
        return Ok(());
    }
    let help = match bytes {
        [] => "it is empty; build it again",
        [0, b'a', b's', b'm', ..] => DAMAGED,
        [0x7f, b'E', b'L', b'F', ..] | [b'M', b'Z', ..] | [0xcf, 0xfa, ..] => {
            "it is a native program; build it for the target wasm32-wasip2"
        }
        [b'(' | b';', ..] => "it looks like the text format; `wasm-tools parse` turns that into a binary",
        _ if bytes.starts_with(b"version https://git-lfs") => "it is a Git LFS pointer; run `git lfs pull`",
        _ => "`wasm` names what the compiler makes, and `source` what it is made from",
    };
    Err(Error::new(&program.name, "this is not a WebAssembly file").help(help))
}

fn load(program: &Program, cache: &Cache) -> Result<CommandPre<State>, Error> {
    let linker = engine::linker(program.bytes.len())
        .map_err(|why| Error::new(&program.name, format!("this machine cannot run WebAssembly: {why}")))?;
    let engine = linker.engine();
    let entry = cache.entry(engine, &program.bytes);
    let component = match entry.as_ref().and_then(|entry| entry.load(engine)) {
        Some(component) => component,
        None => {
            let component = compile(engine, program)?;
            let _ = entry.map(|entry| entry.store(&component));
            component
        }
    };
    let linked = linker.instantiate_pre(&component).map_err(|error| unlinkable(program, &component, &error))?;
    CommandPre::new(linked)
        .map_err(|_| Error::new(&program.name, "the component does not export `wasi:cli/run` 0.2").help(A_PROGRAM))
}

fn compile(engine: &Engine, program: &Program) -> Result<Component, Error> {
    let invalid = |error| invalid(program, format_args!("{error:#}"));
    if Parser::is_component(&program.bytes) {
        return Component::from_binary(engine, &program.bytes).map_err(invalid);
    }
    wasmtime::Module::validate(engine, &program.bytes).map_err(invalid)?;
    Component::from_binary(engine, &wrap(program)?).map_err(invalid)
}

fn invalid(program: &Program, why: impl std::fmt::Display) -> Error {
    Error::new(&program.name, format!("this is not valid WebAssembly: {why}")).help(DAMAGED)
}

/// Makes a component of a WASI preview 1 module.
fn wrap(program: &Program) -> Result<Vec<u8>, Error> {
    let malformed = |error: wasmparser::BinaryReaderError| invalid(program, error);
    let (mut adapter, mut described, mut foreign) = (None, false, None);
    for payload in Parser::new(0).parse_all(&program.bytes) {
        match payload.map_err(malformed)? {
            Payload::ImportSection(imports) => {
                for import in imports.into_imports() {
                    let import = import.map_err(malformed)?;
                    // What is named like an interface may be described by a custom section.
                    if import.module != PREVIEW_1 && foreign.is_none_or(|(module, _): (&str, _)| module.contains(':')) {
                        foreign = Some((import.module, import.name));
                    }
                }
            }
            Payload::ExportSection(exports) => {
                for export in exports {
                    match export.map_err(malformed)?.name {
                        "_start" => adapter = adapter.or(Some(COMMAND_ADAPTER)),
                        name if name.starts_with("wasi:cli/run@") => adapter = Some(REACTOR_ADAPTER),
                        _ => {}
                    }
                }
            }
            Payload::CustomSection(section) => described |= section.name().starts_with("component-type"),
            _ => {}
        }
    }
    if let Some((module, name)) = foreign.filter(|(module, _)| !described || *module == "env") {
        let error = Error::new(&program.name, format!("it imports `{name}` from `{module}`, which wasmrti lacks"));
        return Err(error.help(cure_for_module(module)));
    }
    let adapter = adapter.ok_or_else(|| Error::new(&program.name, "the module has no `_start`").help(A_PROGRAM))?;
    let encoder = wit_component::ComponentEncoder::default().validate(true).module(&program.bytes);
    let encoded = encoder.and_then(|encoder| encoder.adapter(PREVIEW_1, adapter)?.encode());
    encoded.map_err(|why| {
        Error::new(&program.name, format!("cannot make a component of this module: {why:#}"))
            .help("build it for the target wasm32-wasip2, or for wasm32-wasip1 with its memory exported")
    })
}

fn cure_for_module(module: &str) -> &'static str {
    match module {
        "env" => "a symbol was left undefined when it was linked, or it was built for a browser; build it for WASI",
        "wasi" => "a federate has one thread; build it without threads",
        "wasi_unstable" => "this is an early form of WASI; build it with a current toolchain",
        "gojs" => "build it with GOOS=wasip1",
        _ if module.starts_with("wasmrti:") => "link the `component-type` object that wit-bindgen generates",
        _ => "it was built for another host, such as a browser; build it for the target wasm32-wasip2",
    }
}

fn unlinkable(program: &Program, component: &Component, error: &wasmtime::Error) -> Error {
    let (said, imports) = (error.to_string(), component.component_type());
    let mut names = imports.imports(component.engine()).map(|(name, _)| name);
    let Some(name) = names.find(|name| said.contains(&format!("`{name}`"))) else {
        return Error::new(&program.name, format!("{error:#}"));
    };
    let (interface, version) = name.split_once('@').unwrap_or((name, ""));
    let package = interface.split('/').next().unwrap_or(interface);
    let provided = ["cli", "clocks", "filesystem", "io", "random", "sockets"].map(|name| format!("wasi:{name}"));
    let help: String = match package {
        "wasmrti:hla" if version == hla::VERSION => {
            "it was built from a changed copy of the WIT; build it again with this wasmrti's SDK".into()
        }
        "wasmrti:hla" => format!("this wasmrti provides version {}; upgrade it, or build against that", hla::VERSION),
        "wasi:http" => "a federate has no network; with componentize-js, disable `http` and `fetch-event`".into(),
        _ if provided.iter().any(|provided| provided == package) => {
            "wasmrti provides the stable interfaces of WASI 0.2; build it for the target wasm32-wasip2".into()
        }
        _ => "a federate may import wasmrti:hla and WASI 0.2; remove this import, or compose the federate with a \
            component that exports it"
            .into(),
    };
    let details: Vec<_> = error.chain().skip(1).map(ToString::to_string).collect();
    let message = format!("it imports `{name}`, which wasmrti lacks ({})", details.join(": "));
    Error::new(&program.name, message).help(help)
}
