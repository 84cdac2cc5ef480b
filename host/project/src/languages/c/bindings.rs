//! The low-level C bindings, generated from the WIT.

use std::path::{Path, PathBuf};

use anyhow::Result;
use wit_bindgen_core::Files;
use wit_bindgen_core::wit_parser::Resolve;

use crate::embedded::write_if_changed;

pub(super) struct Bindings {
    pub source: PathBuf,
    /// An object file that tells the linker which interfaces the imports belong to.
    pub component_type: PathBuf,
}

/// Writes `federate.h` and its two companions into `folder`.
pub(super) fn generate(wit: &Path, folder: &Path) -> Result<Bindings> {
    let mut resolve = Resolve::default();
    let (package, _) = resolve.push_dir(wit)?;
    let world = resolve.select_world(&[package], Some("federate"))?;
    let mut options = wit_bindgen_c::Opts::default();
    // One short prefix for all interfaces: no two of them share a name.
    options.rename = (resolve.packages[package].interfaces.values())
        .filter_map(|interface| Some((resolve.id_of(*interface)?, "wit".to_owned())))
        .collect();
    let mut files = Files::default();
    options.build().generate(&mut resolve, world, &mut files)?;
    for (name, content) in files.iter() {
        write_if_changed(&folder.join(name), content)?;
    }
    Ok(Bindings { source: folder.join("federate.c"), component_type: folder.join("federate_component_type.o") })
}
