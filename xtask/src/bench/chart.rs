//! A bar chart with one panel for each workload, each on its own linear scale.

use super::Comparison;
use super::report::{cell, figure};

const WIDTH: usize = 420;
const LINE: usize = 20;
const BAR_START: usize = 110;
const BAR_LENGTH: f64 = 210.0;

pub fn svg(comparisons: &[Comparison]) -> String {
    let height = LINE * (3 + comparisons.first().map_or(0, |first| first.peers.len()));
    let mut panels = String::new();
    for (index, comparison) in comparisons.iter().enumerate() {
        let (x, y) = (index % 2 * WIDTH, index / 2 * height);
        panels += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", panel(comparison));
    }
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" role="img" font-family="sans-serif" font-size="13">
<title>Work per second of wasmrti and other RTIs. Longer bars are faster.</title>
<rect width="100%" height="100%" rx="6" fill="#fff"/>
{panels}</svg>
"##,
        2 * WIDTH,
        comparisons.len().div_ceil(2) * height + LINE / 2,
    )
}

fn panel(comparison: &Comparison) -> String {
    let Comparison { workload, wasmrti, peers, .. } = comparison;
    let fastest = comparison.fastest_peer();
    let lead = fastest.map(|peer| format!(": {} × the fastest peer", figure(wasmrti / peer))).unwrap_or_default();
    let title = format!("<tspan font-weight=\"bold\">{}</tspan>, {}/s{lead}", workload.name, workload.unit);
    let mut panel = format!("<text x=\"12\" y=\"{}\">{title}</text>\n", LINE + 6);
    let others = peers.iter().map(|(name, rate)| (name.as_str(), *rate, "#9aa4b1"));
    for (index, (name, rate, colour)) in [("wasmrti", Ok(*wasmrti), "#1f6feb")].into_iter().chain(others).enumerate() {
        let y = LINE * (index + 2) + 6;
        let length = BAR_LENGTH * rate.unwrap_or(0.0) / wasmrti.max(fastest.unwrap_or(0.0));
        let name = name.replace('&', "&amp;").replace('<', "&lt;");
        panel += &format!(
            "<text x=\"{}\" y=\"{y}\" text-anchor=\"end\">{name}</text>\
             <rect x=\"{BAR_START}\" y=\"{}\" width=\"{length:.1}\" height=\"14\" fill=\"{colour}\"/>\
             <text x=\"{:.1}\" y=\"{y}\">{}</text>\n",
            BAR_START - 8,
            y - 12,
            BAR_START as f64 + length + 6.0,
            cell(rate),
        );
    }
    panel
}
