//! The figures, as Markdown tables or as JSON.

use std::{fs, thread};

use super::Comparison;
use super::peers::{Missing, Rate};
use super::rows::Row;

/// How the figures are taken, and on what.
pub fn method(runs: usize, seconds: f64) -> String {
    let file = |path| fs::read_to_string(path).unwrap_or_default();
    let (processors, load) = (file("/proc/cpuinfo"), file("/proc/loadavg"));
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    format!(
        "Medians of {runs} × about {seconds} s, in turn, on {} cores of {}. Load average before: {}.",
        thread::available_parallelism().map_or(1, usize::from),
        model.map_or(std::env::consts::ARCH, |(_, name)| name),
        load.split_whitespace().next().unwrap_or("unknown"),
    )
}

/// Three significant digits, with commas between thousands.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded < 100.0 {
        return format!("{rounded:.*}", if rounded < 10.0 { 2 } else { 1 });
    }
    let mut digits = format!("{rounded:.0}");
    for at in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

pub fn cell(rate: Rate) -> String {
    rate.map_or_else(|missing| missing.word().to_owned(), figure)
}

pub fn tables(method: &str, comparisons: &[Comparison], rows: &[Row]) -> String {
    let mut text = format!("{method}\n");
    if let Some(first) = comparisons.first() {
        let peers: String = first.peers.iter().map(|(name, _)| format!(" {name} |")).collect();
        text += &format!("\n| workload | per second | wasmrti |{peers} × fastest peer | aim | bare boundary |");
        text += &format!(" × bare | × one thread |\n|---|---|{}\n", "--:|".repeat(first.peers.len() + 6));
    }
    for comparison in comparisons {
        let Comparison { workload, wasmrti, one_thread, bare, peers } = comparison;
        let mut cells = vec![Ok(*wasmrti)];
        cells.extend(peers.iter().map(|(_, rate)| *rate));
        cells.push(comparison.fastest_peer().map(|peer| wasmrti / peer).ok_or(Missing::NotRun));
        cells.extend([workload.aim, *bare, comparison.times_bare(), wasmrti / one_thread].map(Ok));
        let cells: Vec<_> = cells.into_iter().map(cell).collect();
        text += &format!("| {} | {} | {} |\n", workload.name, workload.unit, cells.join(" | "));
    }
    if !rows.is_empty() {
        text += "\n| what | measured | aim |\n|---|--:|---|\n";
    }
    for Row { what, value, unit, aim } in rows {
        text += &format!("| {what} | {} {unit} | {aim} |\n", figure(*value));
    }
    text
}

pub fn json(method: &str, comparisons: &[Comparison], rows: &[Row]) -> String {
    let workloads = comparisons.iter().map(|comparison| {
        let Comparison { workload, wasmrti, one_thread, bare, peers } = comparison;
        object([
            ("name", string(workload.name)),
            ("unit", string(&format!("{}/s", workload.unit))),
            ("wasmrti", number(*wasmrti)),
            ("one_thread", number(*one_thread)),
            ("bare", number(*bare)),
            ("peers", object(peers.iter().map(|(name, rate)| (name.as_str(), number(rate.unwrap_or(f64::NAN)))))),
            ("times_fastest_peer", number(wasmrti / comparison.fastest_peer().unwrap_or(f64::NAN))),
            ("times_bare", number(comparison.times_bare())),
        ])
    });
    let rows = rows.iter().map(|row| {
        let text = [("what", row.what.as_str()), ("unit", row.unit), ("aim", row.aim)];
        object(text.map(|(key, text)| (key, string(text))).into_iter().chain([("value", number(row.value))]))
    });
    let list = |items: Vec<String>| format!("[\n  {}\n]", items.join(",\n  "));
    object([("method", string(method)), ("workloads", list(workloads.collect())), ("rows", list(rows.collect()))])
        + "\n"
}

fn object<'a>(fields: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let fields: Vec<_> = fields.into_iter().map(|(key, value)| format!("{}: {value}", string(key))).collect();
    format!("{{{}}}", fields.join(", "))
}

fn string(text: &str) -> String {
    let escape =
        |c: char| if c < ' ' || c == '"' || c == '\\' { format!("\\u{:04x}", c as u32) } else { c.to_string() };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn number(value: f64) -> String {
    if value.is_finite() { value.to_string() } else { "null".to_owned() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn figures_have_three_digits() {
        let figures = [0.456, 9.996, 12.34, 123.4, 999.6, 87_654.0, 123_456.0, 1_234_567.0].map(super::figure);
        assert_eq!(figures, ["0.46", "10.0", "12.3", "123", "1,000", "87,700", "123,000", "1,230,000"]);
    }
}
