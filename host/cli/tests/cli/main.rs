//! Tests of the binary. They are modules of one program, because each program links the whole host.

mod support;

mod completions;
mod fom;
