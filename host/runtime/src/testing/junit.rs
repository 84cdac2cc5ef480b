//! Verdicts as JUnit XML.

use std::fmt::Write;

use super::Verdict;

/// The verdicts on one run of one manifest.
#[derive(Clone, Debug)]
pub struct Suite {
    pub name: String,
    pub seconds: f64,
    pub verdicts: Vec<Verdict>,
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in crate::printable_lines(text).chars() {
        match c {
            '<' | '>' | '&' | '"' | '\'' | '\n' | '\t' => _ = write!(escaped, "&#{};", u32::from(c)),
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(c),
        }
    }
    escaped
}

pub fn junit(suites: &[Suite]) -> String {
    let failures = |suite: &Suite| suite.verdicts.iter().filter(|verdict| verdict.failure.is_some()).count();
    let (tests, failed) =
        suites.iter().fold((0, 0), |(tests, failed), suite| (tests + suite.verdicts.len(), failed + failures(suite)));
    let mut xml =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites tests=\"{tests}\" failures=\"{failed}\">\n");
    for suite in suites {
        let (name, tests, failed) = (escape(&suite.name), suite.verdicts.len(), failures(suite));
        let _ = writeln!(
            xml,
            "  <testsuite name=\"{name}\" tests=\"{tests}\" failures=\"{failed}\" time=\"{:.3}\">",
            suite.seconds
        );
        for verdict in &suite.verdicts {
            let _ = write!(xml, "    <testcase classname=\"{name}\" name=\"{}\"", escape(&verdict.name));
            let _ = match &verdict.failure {
                Some(seen) => {
                    let message = escape(seen.lines().next().unwrap_or_default());
                    writeln!(xml, ">\n      <failure message=\"{message}\">{}</failure>\n    </testcase>", escape(seen))
                }
                None => writeln!(xml, "/>"),
            };
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}
