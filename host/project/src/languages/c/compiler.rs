//! Finds a clang that can build components: wasi-sdk's, or else the system's with its WASI libraries.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::tool::ask;

pub(super) const INSTALL: &str = "C and C++ federates need wasi-sdk 22 or later: unpack it from \
    https://github.com/WebAssembly/wasi-sdk/releases into /opt/wasi-sdk, or set WASI_SDK_PATH to its folder. \
    On Debian or Ubuntu this does as well: apt-get install clang-19 lld-19 wasi-libc libclang-rt-19-dev-wasm32 \
    libc++-19-dev-wasm32 libc++abi-19-dev-wasm32";

const INSTALL_LINKER: &str = "clang needs wasm-component-ld to link a component. It comes with Rust \
    (https://rustup.rs) and with wasi-sdk; any copy on the PATH will do";

const SYSTEM_TARGET: &str = "--target=wasm32-wasi";

pub(super) struct Compiler {
    clang: PathBuf,
    version: String,
    /// The component linker, for a system clang. wasi-sdk knows its own.
    linker: Option<PathBuf>,
}

impl Compiler {
    pub fn find(cpp: bool) -> Result<Self> {
        if let Some(folder) = env::var_os("WASI_SDK_PATH").filter(|folder| !folder.is_empty()) {
            let folder = std::path::absolute(folder)?;
            return Self::at(folder.join("bin/clang"))
                .with_context(|| format!("WASI_SDK_PATH is {}, which has no bin/clang. {INSTALL}", folder.display()));
        }
        if let Some(compiler) = Self::at("/opt/wasi-sdk/bin/clang".into()) {
            return Ok(compiler);
        }
        let mut libraries = vec!["libc.a"];
        if cpp {
            libraries.extend(["libc++.a", "libc++abi.a"]);
        }
        let mut compiler = (17..=30)
            .rev()
            .map(|version| format!("clang-{version}"))
            .chain(["clang".to_owned()])
            .filter_map(|name| Self::at(name.into()))
            .find(|compiler| compiler.has(&libraries))
            .with_context(|| format!("found no clang with WASI libraries. {INSTALL}"))?;
        compiler.linker = Some(component_linker().context(INSTALL_LINKER)?);
        Ok(compiler)
    }

    fn at(clang: PathBuf) -> Option<Self> {
        let version = ask(Command::new(&clang).arg("--version"))?;
        Some(Self { clang, version, linker: None })
    }

    /// Whether a link will find these libraries and the compiler's own.
    fn has(&self, libraries: &[&str]) -> bool {
        let exists = |question: &str| {
            ask(Command::new(&self.clang).args([SYSTEM_TARGET, question]))
                .is_some_and(|path| Path::new(&path).is_absolute() && Path::new(&path).exists())
        };
        exists("-print-libgcc-file-name") && libraries.iter().all(|name| exists(&format!("-print-file-name={name}")))
    }

    pub fn version(&self) -> &str {
        &self.version
    }

    /// Whether the SDK's start file must replace the system's.
    pub fn needs_start(&self) -> bool {
        self.linker.is_some()
    }

    pub fn command(&self, cpp: bool) -> Command {
        let mut command = Command::new(&self.clang);
        if cpp {
            command.arg("--driver-mode=g++");
        }
        command.arg(if self.linker.is_some() { SYSTEM_TARGET } else { "--target=wasm32-wasip2" });
        command
    }

    pub fn linker(&self, cpp: bool) -> Command {
        let mut command = self.command(cpp);
        if let Some(linker) = &self.linker {
            command.arg(format!("-fuse-ld={}", linker.display())).arg("-nostartfiles");
        }
        // With the stack lowest in memory, an overflow traps instead of overwriting the globals.
        command.args(["-Wl,--stack-first", "-Wl,-z,stack-size=1048576"]);
        command
    }
}

fn component_linker() -> Option<PathBuf> {
    let name = format!("wasm-component-ld{}", env::consts::EXE_SUFFIX);
    let path = env::var_os("PATH").unwrap_or_default();
    let with_rust = ask(Command::new("rustc").args(["--print", "target-libdir"]))
        .map(|libraries| Path::new(&libraries).with_file_name("bin"));
    env::split_paths(&path)
        .chain(with_rust)
        .map(|folder| folder.join(&name))
        .find(|linker| linker.is_absolute() && linker.is_file())
}
