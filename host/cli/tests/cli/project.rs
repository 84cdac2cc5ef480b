//! `new` and `build`. `cargo xtask try-dist` takes each language from `new` to `run`.

use crate::support::{Ran, Scratch, command};

#[test]
fn new_refuses_to_overwrite_and_run_does_not_build() {
    let scratch = Scratch::new();
    scratch.wasmrti(["new", "p", "--lang", "C"]).exits(0).says("main.c");
    scratch.wasmrti(["new", "p", "--lang", "cpp"]).exits(2).says("nothing was written");
    scratch.wasmrti(["run", "p"]).exits(2).says("wasmrti build");
    assert!(!scratch.path("p/federate.wasm").exists() && !scratch.path("p/federate/main.cpp").exists());
}

#[test]
fn build_tells_a_missing_compiler_from_a_refused_source() {
    let scratch = Scratch::new();
    scratch.wasmrti(["new", "p", "--lang", "c"]).exits(0);
    let mut build = command();
    build.arg("build").arg(scratch.path("p")).env("WASI_SDK_PATH", scratch.path("nowhere"));
    Ran::of(&mut build).exits(2).says("has no bin/clang").says("wasi-sdk/releases");
    scratch.write("p/federate/main.c", "int main(void) { return missing; }\n");
    scratch.wasmrti(["build", "p"]).exits(1).says("main.c:1:25");
}
