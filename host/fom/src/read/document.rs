//! Parses XML within fixed bounds of time and memory. Nothing outside the text is ever read.

use std::collections::BTreeSet;

use roxmltree::{Document, ParsingOptions};

use super::text::Lines;
use crate::Module;
use crate::declarations::{MAX_LEVELS, too_deep};
use crate::error::Fault;

const MAX_NODES: u32 = 8_000_000;
/// Of attributes on an element, namespace prefixes, and entities. The parser searches each of
/// these lists from its start.
const MAX_LIST: usize = 256;
/// The elements round and inside the deepest class.
const OTHER_LEVELS: usize = 8;

/// Blanks, without moving any other byte, what a strict parser refuses but has no bearing on the
/// model: an XML declaration wherever it stands, and stray control characters.
pub(super) fn tidy(text: &str) -> String {
    let blank = |c: char| if matches!(c, '\n' | '\r') { c } else { ' ' };
    let mut bytes = text.as_bytes().to_vec();
    for byte in bytes.iter_mut().filter(|byte| **byte < b' ') {
        *byte = blank(char::from(*byte)) as u8;
    }
    let declaration = text
        .match_indices("<?xml")
        .find(|(at, _)| text[at + 5..].starts_with(char::is_whitespace))
        .and_then(|(at, _)| Some(at..at + text[at..].find("?>")? + 2));
    for byte in &mut bytes[declaration.unwrap_or_default()] {
        *byte = blank(char::from(*byte)) as u8;
    }
    String::from_utf8(bytes).expect("whole characters were replaced by ASCII")
}

pub(super) fn parse<'a>(text: &'a str, lines: &Lines) -> Result<Document<'a>, Fault> {
    check_entities(text, lines)?;
    check_tags(text, lines)?;
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options).map_err(|error| explain(&error, text, lines))?;

    let mut path = Vec::new();
    for node in document.descendants().filter(|node| node.is_element()) {
        let parent = node.parent().map(|parent| parent.id());
        while path.pop_if(|last| Some(*last) != parent).is_some() {}
        path.push(node.id());
        if path.len() > MAX_LEVELS + OTHER_LEVELS {
            return Err(too_deep(lines.at(node.range().start)));
        }
    }
    Ok(document)
}

fn explain(error: &roxmltree::Error, text: &str, lines: &Lines) -> Fault {
    use roxmltree::Error::*;
    let line = error.pos().row;
    match error {
        UnclosedRootNode | UnexpectedEndOfStream | NoRootNode => Fault::at(
            lines.at(text.trim_end().len()),
            "the XML ends before </objectModel>; the file may be cut short, so copy or save it again",
        ),
        UnknownEntityReference(name, _) => Fault::at(
            line,
            format!(
                "the entity &{name}; is not defined in this file, and external entities and DTDs \
                 are never read; write its text in its place"
            ),
        ),
        EntityReferenceLoop(_) => too_many_entities(line),
        MalformedEntityReference(_) => Fault::at(line, "malformed XML: a lone \"&\"; write it as &amp;"),
        NodesLimitReached => {
            Fault::new(format!("the module has more than the limit of {MAX_NODES} XML nodes; split it into several"))
        }
        _ => Fault::at(line, format!("malformed XML: {error}; correct it there")),
    }
}

fn too_many_entities(line: u32) -> Fault {
    Fault::at(line, "the XML entities expand beyond the limit; write their text in their place")
}

/// The parser bounds what one reference expands to, but not the sum over all references.
fn check_entities(text: &str, lines: &Lines) -> Result<(), Fault> {
    let (mut longest, mut nested, mut line) = (0, false, 0);
    for (index, (at, _)) in text.match_indices("<!ENTITY").enumerate() {
        line = lines.at(at);
        if index == MAX_LIST {
            return Err(too_many_entities(line));
        }
        if let Some(open) = text[at..].find(['"', '\'']).map(|offset| at + offset) {
            let value = text[open + 1..].split(&text[open..=open]).next().unwrap_or_default();
            longest = longest.max(value.len() + 1);
            nested |= references(value) > 0;
        }
    }
    let each = if nested { longest.saturating_mul(256) } else { longest };
    if each > 0 && each.saturating_mul(references(text)) > Module::MAX_BYTES {
        return Err(too_many_entities(line));
    }
    Ok(())
}

fn references(text: &str) -> usize {
    const PREDEFINED: [&str; 6] = ["#", "amp;", "lt;", "gt;", "quot;", "apos;"];
    let after_ampersand = text.split('&').skip(1);
    after_ampersand.filter(|rest| !PREDEFINED.iter().any(|name| rest.starts_with(name))).count()
}

fn check_tags(text: &str, lines: &Lines) -> Result<(), Fault> {
    let mut prefixes = BTreeSet::new();
    let mut offset = 0;
    for piece in text.split('<') {
        let mut rest = if piece.starts_with(['/', '!', '?']) { "" } else { piece };
        let mut attributes = 0;
        while let Some(at) = rest.find(['"', '\'', '>']).filter(|&at| !rest[at..].starts_with('>')) {
            if let Some((_, prefix)) = rest[..at].split_once("xmlns:") {
                prefixes.insert(prefix);
            }
            attributes += 1;
            if attributes > MAX_LIST || prefixes.len() > MAX_LIST {
                let message = format!(
                    "more than the limit of {MAX_LIST} XML attributes or namespace prefixes; remove those not needed"
                );
                return Err(Fault::at(lines.at(offset), message));
            }
            rest = rest[at + 1..].split_once(&rest[at..=at]).map_or("", |(_, after)| after);
        }
        offset += piece.len() + 1;
    }
    Ok(())
}
