//! `wasmrti build`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::freshness::{self, Stamp};
use crate::languages::{Job, Language, Toolchain};
use crate::{embedded, manifest};

/// The folder, beside the manifest, for the SDKs, tools and build state.
pub(crate) const TOOLS: &str = ".wasmrti";

/// What a build is doing. Paths are as the manifest has them.
#[derive(Debug)]
pub enum Event<'a> {
    /// This component is being built.
    Building(&'a Path, Language),
    /// This component is what its sources would give.
    Fresh(&'a Path),
    /// A slow step, or something else that the user should know.
    Note(&'a str),
}

/// One component, which several federates may share.
struct Target {
    federate: String,
    wasm: PathBuf,
    source: PathBuf,
    language: Language,
}

/// Builds each federate that has a `source`, in a manifest or in a folder's federation.toml.
pub fn build(path: &Path, report: &dyn Fn(Event)) -> Result<()> {
    let manifest = if path.is_dir() { path.join("federation.toml") } else { path.to_owned() };
    let federates = manifest::federates(&manifest)?;
    let root = std::path::absolute(&manifest)?.with_file_name("");
    let targets = plan(&root, federates).with_context(|| format!("in {}", manifest.display()))?;
    if targets.is_empty() {
        report(Event::Note("no federate has a `source`, so there is nothing to build"));
        return Ok(());
    }

    let tools = root.join(TOOLS);
    embedded::write_if_changed(&tools.join(".gitignore"), b"*\n")?;
    // Two builds of one project would share their scratch files, so the second waits.
    let lock = File::create(tools.join("lock"));
    let _lock = (lock.and_then(|lock| lock.lock().map(|()| lock)))
        .with_context(|| format!("cannot lock {}", tools.display()))?;
    for target in &targets {
        build_target(&root, &tools, target, report)
            .with_context(|| format!("cannot build federate {:?}", target.federate))?;
    }
    Ok(())
}

fn plan(root: &Path, federates: Vec<manifest::Federate>) -> Result<Vec<Target>> {
    let mut targets: Vec<Target> = Vec::new();
    for manifest::Federate { name, wasm, source, language } in federates {
        let Some(source) = source else { continue };
        let folder = root.join(&source);
        ensure!(folder.is_dir(), "the source of federate {name:?}, {source:?}, is not a folder");
        // A slip here must not replace a source file with a component.
        ensure!(
            wasm.extension().is_some_and(|end| end == "wasm"),
            "federate {name:?} is built into {wasm:?}, which must end in .wasm"
        );
        let language = match language {
            Some(key) => key.parse(),
            None => detect(&folder),
        };
        let language = language.with_context(|| format!("the language of federate {name:?} is unknown"))?;
        match targets.iter().find(|other| root.join(&other.wasm) == root.join(&wasm)) {
            Some(other) if other.source == folder && other.language == language => {}
            Some(other) => bail!(
                "federates {:?} and {name:?} build {wasm:?} from different sources; give each its own `wasm`",
                other.federate
            ),
            None => targets.push(Target { federate: name, wasm, source: folder, language }),
        }
    }
    Ok(targets)
}

fn detect(source: &Path) -> Result<Language> {
    let mut names = Vec::new();
    for folder in [source.to_owned(), source.join("src")] {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        names.extend(entries.map(|entry| entry.file_name().to_string_lossy().into_owned()));
    }
    let marks = |toolchain: &dyn Toolchain| names.iter().any(|name| toolchain.recognises(name));
    (Language::ALL.into_iter())
        .find(|language| marks(language.toolchain()))
        .with_context(|| format!("nothing in {} tells it; set `language`", source.display()))
}

fn build_target(root: &Path, tools: &Path, target: &Target, report: &dyn Fn(Event)) -> Result<()> {
    let toolchain = target.language.toolchain();
    for folder in toolchain.embedded() {
        embedded::unpack(folder, tools)?;
    }
    let wasm = root.join(&target.wasm);
    let id = blake3::hash(target.wasm.as_os_str().as_encoded_bytes()).to_hex();
    let stamp = tools.join("stamps").join(&id[..16]);
    let mut hasher = freshness::embedded_hasher(toolchain.embedded());
    hasher.update(target.language.key().as_bytes());
    // Hashed before the build, so that an edit during it leaves the component stale.
    let sources = freshness::hash_sources(hasher, &target.source)?;
    if Stamp::read(&stamp).is_some_and(|stamp| stamp.holds(&sources)) {
        report(Event::Fresh(&target.wasm));
        return Ok(());
    }

    report(Event::Building(&target.wasm, target.language));
    let scratch = tempfile::tempdir_in(tools).context("cannot make a scratch folder")?;
    let output = scratch.path().join(wasm.file_name().unwrap_or_default());
    let note = |text: &str| report(Event::Note(text));
    let mut others = toolchain.build(&Job { source: &target.source, output: &output, tools, note: &note })?;
    (wasm.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| fs::rename(&output, &wasm).or_else(|_| fs::copy(&output, &wasm).map(drop)))
        .with_context(|| format!("cannot write {}", wasm.display()))?;
    others.push(wasm);
    Stamp::new(sources, others).write(&stamp)
}
