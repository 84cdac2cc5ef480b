//! The C and C++ SDK, and the federates written with it.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::shell::{Result, command, files_under, root, run, succeeds};
use crate::{Language, host, pypi};

/// The SDK's tests are federates, so they run among the host's tests.
pub const LANGUAGE: Language = Language { name: "c", guests, test: || Ok(()), lint };

const SDK: &str = "guest-sdk/c";
const MANIFESTS: [&str; 3] =
    ["sample-federates/polyglot/c.toml", "sample-federates/polyglot/cpp.toml", "guest-sdk/c/tests/federation.toml"];
const SOURCES: [&str; 5] = [
    SDK,
    "sample-federates/polyglot/c",
    "sample-federates/polyglot/cpp",
    "host/project/embedded/templates/c",
    "host/project/embedded/templates/cpp",
];
const DEBIAN_PACKAGES: [&str; 6] =
    ["clang-19", "lld-19", "wasi-libc", "libclang-rt-19-dev-wasm32", "libc++-19-dev-wasm32", "libc++abi-19-dev-wasm32"];

fn wasi_sdk() -> Option<PathBuf> {
    let named = env::var_os("WASI_SDK_PATH").filter(|folder| !folder.is_empty());
    named.map(PathBuf::from).or_else(|| Some(PathBuf::from("/opt/wasi-sdk")).filter(|folder| folder.is_dir()))
}

/// Without wasi-sdk, Debian's packages do. On other systems the tool that is missing says what to install.
pub fn install_on_debian(packages: &[&str]) -> Result {
    if !Path::new("/etc/debian_version").exists() || succeeds(command("dpkg").arg("-s").args(packages)) {
        return Ok(());
    }
    eprintln!("xtask: installing {}", packages.join(" "));
    let as_root = command("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0");
    let apt = || {
        let mut apt = command(if as_root { "apt-get" } else { "sudo" });
        apt.args((!as_root).then_some("apt-get"));
        apt
    };
    run(apt().args(["update", "-qq"]))?;
    run(apt().args(["install", "-y", "-qq", "--no-install-recommends"]).args(packages))
}

fn guests() -> Result {
    if wasi_sdk().is_none() {
        install_on_debian(&DEBIAN_PACKAGES)?;
    }
    let wasmrti = host::binary()?;
    MANIFESTS.iter().try_for_each(|manifest| run(command(&wasmrti).args(["build", manifest])))
}

fn lint() -> Result {
    // The SDK's sources include the bindings that a build generates.
    guests()?;
    let sdk = root().join(SDK);
    let mut files = Vec::new();
    for folder in SOURCES {
        files.extend(files_under(&root().join(folder))?);
    }
    let with = |endings: &[&str]| -> Vec<&PathBuf> {
        files.iter().filter(|file| endings.iter().any(|ending| file.extension() == Some(ending.as_ref()))).collect()
    };

    // Its output changes between versions, so it is pinned.
    let format = pypi::install("clang-format", "19.1.7")?.join("clang_format/data/bin/clang-format");
    let style = format!("--style=file:{}", sdk.join(".clang-format").display());
    let mut check = command(format);
    check.args(["--dry-run", "--Werror", &style]).args(with(&["c", "h", "cpp", "hpp"]));
    // The benchmarks of other RTIs need those RTIs' headers, so only their format can be checked.
    run(check.args(files_under(&root().join("xtask/peers"))?))?;

    let (tidy, target) = match wasi_sdk() {
        Some(folder) => (folder.join("bin/clang-tidy"), format!("--sysroot={}/share/wasi-sysroot", folder.display())),
        None => {
            install_on_debian(&["clang-tidy-19"])?;
            ("clang-tidy-19".into(), "--target=wasm32-wasi".to_owned())
        }
    };
    for (ending, standard) in [("c", "-std=gnu17"), ("cpp", "-std=c++20")] {
        for integer_time in [false, true] {
            let mut files = with(&[ending]);
            files.retain(|file| defines_integer_time(file) == integer_time || file.ends_with("src/call.c"));
            let mut check = command(&tidy);
            check.arg("--quiet").arg(format!("--config-file={}", sdk.join(".clang-tidy").display())).args(files);
            check.args(["--", &target, standard, "-fno-exceptions", "-Wall", "-Wextra", "-Werror"]);
            check.arg("-I").arg(sdk.join("include")).arg("-isystem").arg(sdk.join("tests/.wasmrti/c/wit"));
            run(check.args(integer_time.then_some("-DHLA_INTEGER_TIME")))?;
        }
    }
    Ok(())
}

fn defines_integer_time(source: &Path) -> bool {
    fs::read_to_string(source.with_file_name("compile_flags.txt")).is_ok_and(|flags| flags.contains("HLA_INTEGER_TIME"))
}
