//! An XML element of a FOM. 1516-2000 keeps in XML attributes what later editions keep in child
//! elements of the same name, so one accessor serves all. Namespaces are ignored.

use roxmltree::Node;

use super::text::Lines;
use crate::declarations::{self, Named};
use crate::error::Fault;

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub node: Node<'a, 'a>,
    pub lines: &'a Lines,
}

impl<'a> Element<'a> {
    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn is(self, tag: &str) -> bool {
        self.tag().eq_ignore_ascii_case(tag)
    }

    pub fn line(self) -> u32 {
        self.lines.at(self.node.range().start)
    }

    /// The line of the column `key`.
    pub fn line_of(self, key: &'static str) -> u32 {
        self.all(key).next().unwrap_or(self).line()
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let elements = self.node.children().filter(Node::is_element);
        elements.map(move |node| Self { node, ..self })
    }

    pub fn all(self, tag: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.is(tag))
    }

    /// The `row` elements of every `table` child.
    pub fn rows(self, table: &'static str, row: &'static str) -> impl Iterator<Item = Self> {
        self.all(table).flat_map(move |table| table.all(row))
    }

    pub fn text(self) -> String {
        let mut pieces = self.node.children().filter(Node::is_text).filter_map(|node| node.text());
        match (pieces.next(), pieces.next()) {
            (Some(first), Some(second)) => squeeze(&[first, second].into_iter().chain(pieces).collect::<String>()),
            (first, _) => squeeze(first.unwrap_or_default()),
        }
    }

    pub fn attribute(self, key: &str) -> Option<String> {
        let found = self.node.attributes().find(|a| a.name().eq_ignore_ascii_case(key))?;
        Some(squeeze(found.value()))
    }

    /// The column `key` as written, or the empty string.
    pub fn written(self, key: &'static str) -> String {
        let child = self.all(key).next().map(Self::text);
        child.or_else(|| self.attribute(key)).unwrap_or_default()
    }

    /// The column `key`, unless it is absent, empty or "NA".
    pub fn get(self, key: &'static str) -> Option<String> {
        Some(self.written(key)).filter(|text| is_stated(text))
    }

    /// The column `key`, which names a data type.
    pub fn data_type(self, key: &'static str) -> Result<Option<String>, Fault> {
        let checked = |text: String| declarations::name(&text, "data type", self.line_of(key));
        self.get(key).map(checked).transpose()
    }

    pub fn name(self, what: &str) -> Result<String, Fault> {
        declarations::name(&self.written("name"), what, self.line())
    }

    pub fn named<T>(self, what: &str, value: T) -> Result<Named<T>, Fault> {
        Ok(Named { name: self.name(what)?, line: self.line(), value })
    }
}

pub(super) fn is_stated(text: &str) -> bool {
    !(text.is_empty() || text.eq_ignore_ascii_case("NA") || text.eq_ignore_ascii_case("N/A"))
}

/// Trims `text`, and makes each run of white space inside it one space.
fn squeeze(text: &str) -> String {
    let blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
    let mut squeezed = String::new();
    for word in text.split(blank).filter(|word| !word.is_empty()) {
        if !squeezed.is_empty() {
            squeezed.push(' ');
        }
        squeezed.push_str(word);
    }
    squeezed
}
