//! A manifest's text: decoding it, parsing it, and pointing at a line in it.

use std::fmt;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use toml::de::{DeTable, DeValue};

use super::Manifest;
use crate::Error;
use crate::text::nearest;

/// One step of the way from the top of a manifest to a value.
#[derive(Clone, Copy, Debug)]
pub enum Key<'a> {
    Name(&'a str),
    Index(usize),
}

#[derive(Clone, Debug)]
pub struct Source {
    /// The file, as errors name it.
    pub name: String,
    pub text: String,
}

impl Source {
    pub const MAX_BYTES: u64 = 16 << 20;

    /// The name of a manifest that was made up from arguments, whose lines mean nothing to the user.
    pub(crate) const COMMAND_LINE: &str = "the command line";

    /// Reads UTF-8 or UTF-16, with or without a byte-order mark, and with any kind of line end.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Error> {
        let name = name.into();
        if bytes.starts_with(b"\0asm") {
            let help = "give a federation.toml, or components whose names end in .wasm";
            return Err(Error::new(name, "this is WebAssembly, not a manifest").help(help));
        }
        let unmarked: &Encoding = match bytes {
            [1..=255, 0, ..] => UTF_16LE,
            [0, 1..=255, ..] => UTF_16BE,
            _ => UTF_8,
        };
        let (text, encoding, malformed) = unmarked.decode(bytes);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // In a comment, a letter of some other encoding changes nothing.
        if malformed && let Some(at) = first_outside_comments(&text, char::REPLACEMENT_CHARACTER) {
            let error = Error::new(name, format!("this line is not valid {}", encoding.name()));
            return Err(error.at(&text, at).help("save the manifest as UTF-8"));
        }
        Ok(Self { name, text })
    }

    pub fn parse(&self) -> Result<Manifest, Error> {
        toml::from_str(&self.text).map_err(|error: toml::de::Error| {
            let (message, help) = explain(error.message());
            let mut explained = Error::new(&self.name, message);
            if let Some(span) = error.span() {
                explained = explained.at(&self.text, span.start);
            }
            help.into_iter().fold(explained, Error::help)
        })
    }

    /// An error at the value that `keys` lead to, or else at the nearest table around it.
    pub fn error(&self, keys: &[Key<'_>], message: impl fmt::Display) -> Error {
        let error = Error::new(&self.name, message);
        let Some(root) = DeTable::parse(&self.text).ok().filter(|_| self.name != Self::COMMAND_LINE) else {
            return error;
        };
        let root = DeValue::Table(root.into_inner());
        let (mut value, mut offset) = (&root, None);
        for key in keys {
            let found = match *key {
                Key::Name(name) => value.get(name),
                Key::Index(index) => value.get(index),
            };
            let Some(found) = found else { break };
            (value, offset) = (found.get_ref(), Some(found.span().start));
        }
        offset.into_iter().fold(error, |error, offset| error.at(&self.text, offset))
    }
}

fn first_outside_comments(text: &str, wanted: char) -> Option<usize> {
    // The parser knows where comments are: what it reads is the same with or without the character in one.
    let read = |text: &str| text.parse::<toml::Table>().ok().map(|table| table.to_string());
    if read(text).is_some_and(|content| !content.contains(wanted)) {
        return None;
    }
    let in_comment = |at: &usize| text[..*at].rsplit('\n').next().is_some_and(|line| line.contains('#'));
    let places = || text.match_indices(wanted).map(|(at, _)| at);
    places().take(100).find(|at| !in_comment(at)).or_else(|| places().next())
}

/// Puts serde's complaint in a manifest's terms, and says what to do.
fn explain(message: &str) -> (String, Option<String>) {
    for (prefix, what) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        if let Some((name, known)) = message.strip_prefix(prefix).and_then(|rest| rest.rsplit_once("`, expected ")) {
            let known: Vec<&str> = known.split('`').skip(1).step_by(2).collect();
            let help = match nearest(name, known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the {what}s here are {}", known.join(", ")),
            };
            return (format!("unknown {what} `{name}`"), Some(help));
        }
    }
    let help = if message.contains("invalid type: map, expected a sequence") {
        Some("a table that can be repeated takes double brackets, as in [[federate]]")
    } else if message.contains("expected a sequence") {
        Some("put the value in square brackets")
    } else if message.contains("escape") {
        Some("write a path with `/`, or in single quotes")
    } else {
        None
    };
    let plain = [
        ("missing field", "missing key"),
        ("a sequence", "a list"),
        ("type: sequence", "type: list"),
        ("type: map", "type: table"),
        ("expected u32", "expected a whole number that is not negative"),
        ("expected u64", "expected a whole number that is not negative"),
        ("expected f64", "expected a number"),
    ];
    (plain.iter().fold(message.to_owned(), |text, (from, to)| text.replace(from, to)), help.map(str::to_owned))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use wasmrti_fom::Order;

    use super::super::{Size, Span, Time};
    use super::*;

    const TEXT: &str = "[order]\nTank.Position = \"causal-total\"\n\n[[federate]]\nname = \"Zoë\"\nwasm = 'a\\b.wasm'\n\
        lookahead = 1\nlimits = { memory = \"1.5 MiB\", turn = \"10 min\" }\n";

    fn parse(bytes: impl AsRef<[u8]>) -> Result<Manifest, Error> {
        Source::decode("m.toml", bytes.as_ref())?.parse()
    }

    #[test]
    fn a_manifest_reads_the_same_however_it_was_saved() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{}", TEXT.replace('\n', "\r\n"));
        for bytes in [
            TEXT.into(),
            marked.clone().into(),
            TEXT.replace('\n', "\r").into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            [b"# caf\xe9\n", TEXT.as_bytes()].concat(),
        ] {
            let manifest = parse(bytes).unwrap();
            let federate = &manifest.federate[0];
            assert_eq!((&*federate.name, federate.lookahead), ("Zoë", Some(Time::Integer(1))));
            assert_eq!(federate.wasm.as_ref().unwrap().0.to_str(), Some("a/b.wasm"));
            assert_eq!(federate.limits.memory, Some(Size(3 << 19)));
            assert_eq!(federate.limits.turn, Some(Span(Duration::from_secs(600))));
            assert_eq!(manifest.order.0, [(vec!["Tank".into(), "Position".into()], Order::CausalTotal)]);
        }
    }

    #[test]
    fn a_mistake_is_named_with_its_line_and_cure() {
        let cases: [(&[u8], u32, &str); 9] = [
            (b"[[federate]]\nname = 'a'\nlookahed = 1", 3, "did you mean `lookahead`?"),
            (b"[[federate]]\nname = 'a'\nstart_at = 1", 3, "did you mean `start-at`?"),
            (b"[federation]\nxyzzy = 1", 2, "the keys here are name, fom"),
            (b"[order]\nA = 'TimeStamp'", 2, "did you mean `timestamp`?"),
            (b"\n[federate]\nname = 'a'", 2, "double brackets"),
            (b"[federation]\nfom = 'A.xml'", 2, "square brackets"),
            (b"[network]\nlatency = 20", 2, "a time with its unit"),
            (b"\n\n[[federate]]\nwasm = 'a'", 3, "missing key `name`"),
            (b"# \xe9\n[[federate]]\nname = 'caf\xe9'", 3, "not valid UTF-8"),
        ];
        for (text, line, said) in cases {
            let error = parse(text).unwrap_err();
            assert!(error.line() == Some(line) && error.to_string().contains(said), "{error}");
        }
    }

    #[test]
    fn a_value_is_found_by_its_keys() {
        let source = Source::decode("m.toml", TEXT.as_bytes()).unwrap();
        let line = |key| source.error(&[Key::Name("federate"), Key::Index(0), Key::Name(key)], "").line();
        assert_eq!((line("lookahead"), line("absent")), (Some(7), Some(4)));
    }
}
