//! Packages from PyPI and npm, each set in a folder of its own.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use super::Job;

/// Where a language's build tools go: in the project, unless `WASMRTI_TOOLS` names a folder that projects share.
pub(super) fn tools_folder(job: &Job, language: &str) -> Result<PathBuf> {
    let shared = env::var_os("WASMRTI_TOOLS").filter(|folder| !folder.is_empty());
    Ok(shared.map_or_else(|| Ok(job.tools.join("tools")), std::path::absolute)?.join(language))
}

/// Makes `folder` hold what `install` puts in an empty one, unless it does already for these `pins`.
pub(super) fn once(folder: &Path, pins: &[u8], install: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let cannot = || format!("cannot write {}", folder.display());
    let lock = (folder.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| fs::File::create(folder.with_extension("lock")))
        .with_context(cannot)?;
    lock.lock().with_context(cannot)?;
    // Written last, so that an interrupted installation starts again.
    let mark = folder.join(".installed");
    let id = blake3::hash(pins).to_hex();
    if fs::read_to_string(&mark).is_ok_and(|installed| installed == *id) {
        return Ok(());
    }
    let ours = folder.join(".wasmrti-tools");
    if ours.exists() {
        fs::remove_dir_all(folder).with_context(cannot)?;
    }
    fs::create_dir(folder).and_then(|()| fs::write(ours, "")).with_context(cannot)?;
    install(folder)?;
    fs::write(mark, id.as_bytes()).with_context(cannot)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::fs;

    use super::once;

    #[test]
    fn installs_again_only_after_a_failure_or_for_other_pins() {
        let scratch = tempfile::tempdir().unwrap();
        let runs = Cell::new(0);
        let install = |pins: &[u8], works: bool| {
            once(&scratch.path().join("tools/js"), pins, |folder| {
                runs.set(runs.get() + 1);
                fs::File::create_new(folder.join("package"))?;
                anyhow::ensure!(works, "no network");
                Ok(())
            })
            .is_ok()
        };
        assert_eq!((install(b"1", false), runs.get()), (false, 1));
        assert_eq!((install(b"1", true), runs.get()), (true, 2));
        assert_eq!((install(b"1", true), runs.get()), (true, 2));
        assert_eq!((install(b"2", true), runs.get()), (true, 3));
    }

    #[test]
    fn a_folder_that_it_did_not_make_is_left_alone() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().join("python");
        fs::create_dir(&folder).unwrap();
        fs::write(folder.join("mine.py"), "").unwrap();
        assert!(once(&folder, b"", |_| Ok(())).is_err());
        assert!(folder.join("mine.py").exists());
    }
}
