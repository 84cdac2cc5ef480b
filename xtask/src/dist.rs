//! The release archive, and the proof that it works away from the checkout.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, process};

use crate::shell::{Result, cargo, command, empty_folder, files_under, read, root, run, target_dir};
use crate::{host, rust};

const SAMPLE: &str = "convoy";
const SAMPLE_FEDERATES: [&str; 3] = ["vehicle", "gunner", "observer"];
const COMPLETIONS: [(&str, &str); 4] =
    [("bash", "wasmrti.bash"), ("zsh", "_wasmrti"), ("fish", "wasmrti.fish"), ("powershell", "_wasmrti.ps1")];

/// Writes target/dist/wasmrti-VERSION-PLATFORM.tar.gz, and returns its path.
pub fn archive() -> Result<PathBuf> {
    let wasmrti = host::binary()?;
    rust::sample_federates(&SAMPLE_FEDERATES)?;
    let version = read(command(&wasmrti).arg("--version"))?;
    let platform = read(command("rustc").args(["--print", "host-tuple"]))?;
    let name = format!("{}-{}", version.trim().replace(' ', "-"), platform.trim());
    let dist = empty_folder(&target_dir().join("dist"))?;
    let top = dist.join(&name);

    copy(&wasmrti, &top.join(format!("wasmrti{}", env::consts::EXE_SUFFIX)))?;
    for file in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
        copy(&root().join(file), &top.join(file))?;
    }
    fs::write(top.join("THIRD-PARTY-LICENSES.txt"), third_party_licences(platform.trim())?)?;
    for folder in ["docs", "wit", &format!("sample-federates/{SAMPLE}")] {
        // The sample's Cargo.toml means nothing outside its workspace.
        for file in files_under(&root().join(folder))?.iter().filter(|file| !file.ends_with("Cargo.toml")) {
            copy(file, &top.join(file.strip_prefix(root())?))?;
        }
    }
    let completions = empty_folder(&top.join("completions"))?;
    for (shell, file) in COMPLETIONS {
        fs::write(completions.join(file), read(command(&wasmrti).args(["completions", shell]))?)?;
    }

    let archive = dist.join(format!("{name}.tar.gz"));
    run(command("tar").arg("-czf").arg(&archive).arg("-C").arg(&dist).arg(&name))?;
    fs::remove_dir_all(top)?;
    println!("{}", archive.display());
    Ok(archive)
}

fn copy(from: &Path, to: &Path) -> Result {
    let copied = to.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::copy(from, to));
    Ok(copied.map(drop).map_err(|error| format!("cannot copy {}: {error}", from.display()))?)
}

/// The crates that the binary is made of, and each of their licence texts once.
fn third_party_licences(platform: &str) -> Result<String> {
    let tree = ["tree", "--package=wasmrti", "--edges=normal", "--prefix=none", "--no-dedupe", "--format={p}|{l}"];
    let tree = read(cargo().args(tree))?;
    let licences: BTreeMap<_, _> = (tree.lines().filter_map(|line| line.split_once('|')))
        .map(|(package, licence)| (package.replace(" (proc-macro)", "").replace(" v", "-"), licence))
        .collect();
    let metadata = read(cargo().args(["metadata", "--format-version=1", "--filter-platform", platform]))?;
    let mut notice = "wasmrti includes these crates. Their licence texts follow the list.\n\n".to_owned();
    let mut users: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for (at, _) in metadata.match_indices("\"manifest_path\"") {
        let folder = rust::field(&metadata[at..], "manifest_path").unwrap_or_default().with_file_name("");
        let Some((name, licence)) = folder.file_name().and_then(|name| licences.get_key_value(name.to_str()?)) else {
            continue;
        };
        notice += &format!("{name}: {licence}\n");
        for file in files_under(&folder)? {
            let upper = file.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
            if ["LICENSE", "LICENCE", "COPYING", "NOTICE"].iter().any(|start| upper.starts_with(start)) {
                users.entry(String::from_utf8_lossy(&fs::read(file)?).into_owned()).or_default().push(name);
            }
        }
    }
    for (text, names) in users {
        notice += &format!("\n======== {}\n\n{text}", names.join(", "));
    }
    Ok(notice)
}

/// Unpacks the archive outside the checkout, runs its sample, and takes each language from `new` to `run`.
pub fn try_archive(languages: &[String]) -> Result {
    let archive = archive()?;
    let away = empty_folder(&env::temp_dir().join(format!("wasmrti-release-{}", process::id())))?;
    run(command("tar").arg("-xzf").arg(archive).arg("--strip-components=1").arg("-C").arg(&away))?;
    let wasmrti = |args: &[&str]| {
        eprintln!("xtask: in {}: wasmrti {}", away.display(), args.join(" "));
        let mut wasmrti = command(away.join("wasmrti"));
        wasmrti.current_dir(&away).env("WASMRTI_CACHE", away.join("cache"));
        // The samples have compiled the Rust SDK's dependencies already.
        read(wasmrti.env("CARGO_TARGET_DIR", target_dir().join("guests")).args(args))
    };
    wasmrti(&["run", &format!("sample-federates/{SAMPLE}")])?;
    let all = ["rust", "python", "js", "c", "cpp"].map(String::from);
    for language in if languages.is_empty() { &all } else { languages } {
        let project = &format!("my {language} project");
        wasmrti(&["new", project, "--lang", language])?;
        wasmrti(&["build", project])?;
        let printed = wasmrti(&["run", project])?;
        for line in ["[radar] time 5: burnout of rocket", "[radar] time 10: altitude 1000 m"] {
            if !printed.contains(line) {
                return Err(format!("the {language} template did not print `{line}`, but:\n{printed}").into());
            }
        }
    }
    Ok(fs::remove_dir_all(away)?)
}
