//! The low-level C bindings, generated from the WIT.

use std::path::{Path, PathBuf};

use anyhow::Result;
use wit_bindgen_core::Files;
use wit_bindgen_core::wit_parser::Resolve;

use crate::embedded::write_if_changed;

/// How the SDK's sources spell each interface.
const PREFIXES: [(&str, &str); 10] = [
    ("types", "wit"),
    ("federation-management", "wit_fm"),
    ("declaration-management", "wit_dm"),
    ("object-management", "wit_om"),
    ("ownership-management", "wit_own"),
    ("time-management", "wit_tm"),
    ("data-distribution-management", "wit_ddm"),
    ("support-services", "wit_ss"),
    ("state-transfer", "wit_st"),
    ("federate-ambassador", "wit_fa"),
];

pub(super) struct Bindings {
    pub source: PathBuf,
    /// An object file that tells the linker which interfaces the imports belong to.
    pub component_type: PathBuf,
}

/// Writes `wit.h` and its two companions into `folder`.
pub(super) fn generate(wit: &Path, folder: &Path) -> Result<Bindings> {
    let mut resolve = Resolve::default();
    let (package, _) = resolve.push_dir(wit)?;
    let world = resolve.select_world(&[package], Some("federate"))?;
    let interfaces = &resolve.packages[package].interfaces;
    let rename = (PREFIXES.iter())
        .filter_map(|(name, prefix)| Some((resolve.id_of(*interfaces.get(*name)?)?, (*prefix).to_owned())))
        .collect();
    let options = wit_bindgen_c::Opts { rename, rename_world: Some("wit".to_owned()), ..Default::default() };
    let mut files = Files::default();
    options.build().generate(&mut resolve, world, &mut files)?;
    for (name, content) in files.iter() {
        write_if_changed(&folder.join(name), content)?;
    }
    Ok(Bindings { source: folder.join("wit.c"), component_type: folder.join("wit_component_type.o") })
}
