//! From a file's bytes to its declarations.

mod data_types;
mod document;
mod element;
mod fed;
mod text;
mod xml;

pub(crate) use text::decode;

use crate::declarations::Declarations;
use crate::error::Fault;

pub(crate) fn declarations(text: &str) -> Result<Declarations, Fault> {
    match text.trim_start().chars().next() {
        Some('<') => xml::read(text),
        Some('(' | ';') => fed::read(text),
        None => Err(Fault::new("the file is empty; give an XML FOM module or an HLA 1.3 .fed file")),
        Some(_) => Err(Fault::new(
            "this is not a FOM module; give IEEE 1516 XML, which starts with \"<\", or an HLA 1.3 \
             .fed file, which starts with \"(FED\"",
        )),
    }
}
