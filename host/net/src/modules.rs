//! From the FOM modules in a request to parsed ones.

use std::io::{Cursor, Read};

use wasmrti_fom::{Model, Module};

use crate::wire::{Exception, FomModule};

const MOST_MODULES: usize = 1024;
/// All the modules of one request, unpacked.
const MOST_BYTES: usize = 2 * Module::MAX_BYTES;
const LONGEST_NAME: usize = 1024;

/// A FOM module and a MIM fail alike, under different names.
#[derive(Clone, Copy)]
struct Faults {
    open: &'static str,
    read: &'static str,
}

const FOM: Faults = Faults { open: "CouldNotOpenFOM", read: "ErrorReadingFOM" };
const MIM: Faults = Faults { open: "CouldNotOpenMIM", read: "ErrorReadingMIM" };

/// The name and content of an archive's one file. The sizes that it states are not believed.
fn unzip(archive: &[u8], most: usize) -> Result<(String, Vec<u8>), String> {
    let unreadable = |error: &dyn std::error::Error| format!("the ZIP archive cannot be read: {error}");
    let mut archive = zip::ZipArchive::new(Cursor::new(archive)).map_err(|error| unreadable(&error))?;
    if archive.len() != 1 {
        return Err(format!("a ZIP archive must hold one module, and this one has {} entries", archive.len()));
    }
    let file = archive.by_index(0).map_err(|error| unreadable(&error))?;
    let (name, mut content) = (String::from_utf8_lossy(file.name_raw()).into_owned(), Vec::new());
    file.take(most as u64 + 1).read_to_end(&mut content).map_err(|error| unreadable(&error))?;
    if content.len() > most {
        return Err(format!("{name:?} unpacks past the limit: 64 MiB for a module, and 128 MiB for all in a call"));
    }
    Ok((name, content))
}

fn parse(module: FomModule, faults: Faults, room: &mut usize) -> Result<Module, Exception> {
    let (name, content) = match module {
        FomModule::File { name, content } => (name, content),
        FomModule::Zip(archive) => {
            unzip(&archive, Module::MAX_BYTES.min(*room)).map_err(|cause| Exception::new(faults.open, cause))?
        }
        FomModule::Url(url) => {
            let advice = "this RTI fetches nothing; a client sends a URL when it cannot find the file itself";
            return Err(Exception::new(faults.open, format_args!("{advice}: {url:?}")));
        }
    };
    *room = room.saturating_sub(content.len());
    let name = &name[..name.floor_char_boundary(LONGEST_NAME)];
    Module::parse(name, &content).map_err(|error| Exception::new(faults.read, error))
}

pub(crate) fn parse_all(modules: Vec<FomModule>) -> Result<Vec<Module>, Exception> {
    if modules.len() > MOST_MODULES {
        return Err(Exception::limit(format_args!("a call may bring {MOST_MODULES} modules, not {}", modules.len())));
    }
    let mut room = MOST_BYTES;
    modules.into_iter().map(|module| parse(module, FOM, &mut room)).collect()
}

/// The model of a new execution.
pub(crate) fn model(modules: Vec<FomModule>, mim: Option<FomModule>) -> Result<Model, Exception> {
    if let Some(FomModule::File { name, .. } | FomModule::Url(name)) = &mim
        && name == "HLAstandardMIM"
    {
        return Err(Exception::new("DesignatorIsHLAstandardMIM", "leave the MIM out to get the standard one"));
    }
    let modules = parse_all(modules)?;
    match mim {
        Some(mim) => Model::with_mim(&parse(mim, MIM, &mut { MOST_BYTES })?, &modules),
        None => Model::new(&modules),
    }
    .map_err(|error| Exception::new(if error.is_conflict() { "InconsistentFOM" } else { FOM.read }, error))
}

pub(crate) fn size<'a>(modules: impl IntoIterator<Item = &'a Module>) -> usize {
    modules.into_iter().map(|module| module.text().len()).sum()
}
