//! Lists every file under `embedded/` for `include_bytes!`.
//!
//! That folder links to the WIT and the SDKs elsewhere in the repository, and `cargo package` replaces the links with
//! copies. Cargo leaves out any folder that holds a `Cargo.toml`, so such a file is named `Cargo.toml.in` there; the
//! `.in` is dropped here.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const LEFTOVERS: [&str; 3] = ["target", "node_modules", "__pycache__"];

fn main() -> io::Result<()> {
    let folder = |name| PathBuf::from(env::var_os(name).expect("Cargo sets it"));
    let mut files = Vec::new();
    collect(&folder("CARGO_MANIFEST_DIR").join("embedded"), "", &mut files)?;
    files.sort();
    let mut list = String::from("&[\n");
    for (name, path) in files {
        let _ = writeln!(list, "({name:?}, include_bytes!({path:?})),");
    }
    list.push(']');
    println!("cargo::rerun-if-changed=embedded");
    fs::write(folder("OUT_DIR").join("embedded.rs"), list)
}

fn collect(folder: &Path, prefix: &str, files: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let path = follow(entry.path());
        if !path.is_dir() {
            let name = name.strip_suffix(".in").unwrap_or(&name);
            files.push((format!("{prefix}{name}"), path));
        } else if !name.starts_with('.') && !LEFTOVERS.contains(&name.as_str()) {
            collect(&path, &format!("{prefix}{name}/"), files)?;
        }
    }
    Ok(())
}

/// Where links are not available, git checks each out as a file that holds its target.
fn follow(path: PathBuf) -> PathBuf {
    match fs::read_to_string(&path) {
        Ok(text) if text.starts_with("../") && !text.contains('\n') => path.with_file_name(text),
        _ => path,
    }
}
