//! Tests of the binary. They are modules of one program, because each program links the whole host.

mod outputs;
mod support;

mod bindgen;
mod c_sdk;
mod completions;
mod expectations;
mod fixtures;
mod fom;
mod live;
mod loading;
mod mom;
mod network;
mod polyglot;
mod project;
mod recording;
mod rollback;
mod rust_sdk;
mod samples;
mod sandbox;
mod saves;
mod scheduling;
mod script;
mod script_sdks;
mod server;
mod services;
mod tracing;
