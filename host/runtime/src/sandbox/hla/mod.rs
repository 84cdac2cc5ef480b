//! The `wasmrti:hla` interfaces. This only translates between the WIT's types and the port's.

mod batch;
mod convert;
mod direct;
mod sends;
mod services;

use wasmtime::component::{Linker, LinkerInstance};

use super::state::State;

pub(super) const VERSION: &str = "1.0.0";

/// Only the types are used. The generated traits would copy every list, and could not wait.
mod wit {
    #[allow(dead_code)]
    mod generated {
        wasmtime::component::bindgen!({ path: "wit", world: "federate" });
    }

    pub use generated::wasmrti::hla::data_distribution_management::AttributeRegions;
    pub use generated::wasmrti::hla::federate_ambassador as ambassador;
    pub use generated::wasmrti::hla::federation_management::{Execution, FomModule};
    pub use generated::wasmrti::hla::support_services::ServiceGroup;
    pub use generated::wasmrti::hla::types::*;
}

/// Kept from call to call, so that the frequent ones allocate nothing.
#[derive(Default)]
pub(super) struct Buffers {
    values: Vec<wit::Value>,
    packer: batch::Packer,
}

fn interface<'a>(linker: &'a mut Linker<State>, name: &str) -> wasmtime::Result<LinkerInstance<'a, State>> {
    linker.instance(&format!("wasmrti:hla/{name}@{VERSION}"))
}

pub(super) fn link(linker: &mut Linker<State>) -> wasmtime::Result<()> {
    services::link(linker)?;
    sends::link(linker)?;
    batch::link(linker)
}
