//! Untrusted text, made fit for a terminal.

use std::borrow::Cow;

/// Control characters, and those that reorder or break the text around them.
pub(crate) fn is_harmful(c: char) -> bool {
    (c.is_control() && c != '\t') || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with every character that a terminal would act on written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    escape(text, is_harmful)
}

/// As [`printable`], but line feeds stay.
pub fn printable_lines(text: &str) -> Cow<'_, str> {
    escape(text, |c| c != '\n' && is_harmful(c))
}

fn escape(text: &str, harmful: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&harmful) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if harmful(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown.into()
}

/// As [`printable`], cut to about `most` bytes.
pub(crate) fn excerpt(text: &str, most: usize) -> String {
    let end = text.floor_char_boundary(most);
    format!("{}{}", printable(&text[..end]), if end < text.len() { "…" } else { "" })
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The measure is quadratic in the length.
    let name = excerpt(name, 100).to_lowercase();
    let scored = candidates.into_iter().map(|known| (strsim::jaro_winkler(&name, &known.to_lowercase()), known));
    scored.filter(|(score, _)| *score > 0.75).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, known)| known)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_that_a_terminal_acts_on_survives() {
        assert_eq!(printable("a\x1b[2J\r\n\u{9b}\u{202e}\tß"), "a\\u{1b}[2J\\r\\n\\u{9b}\\u{202e}\tß");
        assert_eq!(printable_lines("a\n\x07"), "a\n\\u{7}");
        assert_eq!(excerpt("ßßß", 3), "ß…");
    }
}
