//! Tests of the binary. They are modules of one program, because each program links the whole host.

mod support;

mod c_sdk;
mod completions;
mod fom;
mod polyglot;
mod project;
