//! A recording as one page that needs no network.
//!
//! The file is read once, in bounded memory. Each part keeps an even sample once it has too much, and the page says so.

mod holds;
mod lanes;
mod messages;
mod tracks;

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};
use wasmrti_core::{FederateHandle, LogicalTime};

use crate::journal::{Context, Step, View};
use crate::recording::Recording;
use crate::trace::Trouble;

/// The script that the report and the server's console both draw with. It defines the global `Draw`.
pub const DRAWING_SCRIPT: &str = include_str!("draw.js");
/// The colours and the common elements of both.
pub const THEME: &str = include_str!("theme.css");

const SCRIPTS: [&str; 3] = [DRAWING_SCRIPT, include_str!("diagram.js"), include_str!("report.js")];

/// Further federates share one lane.
const MOST_LANES: usize = 200;

/// A federate's lane. The host's own messages have none.
fn lane(federate: FederateHandle) -> Option<usize> {
    Some((federate.0 as usize).checked_sub(1)?.min(MOST_LANES))
}

/// Where something is on each of the page's two axes: logical time, and the round.
type Place = (f64, u64);

fn place(context: &Context, time: Option<LogicalTime>) -> Place {
    (time.map_or(0.0, LogicalTime::as_f64), context.round)
}

/// Writes the page. Returns the warning of a file that is cut short.
pub fn write(path: &Path, out: &mut dyn Write) -> Result<Option<String>, Trouble> {
    let mut recording = Recording::open(path)?;
    let plan = recording.plan().clone();
    let (mut view, mut holds) = (View::new(&plan), holds::Holds::new(&plan, recording.is_live()));
    let (mut lanes, mut messages, mut tracks) =
        (lanes::Lanes::default(), messages::Messages::default(), tracks::Tracks::default());
    let mut summary = None;
    for step in &mut recording {
        let step = step?;
        view.step(&step, &mut |context, happening| {
            lanes.see(context, &happening);
            messages.see(context, &happening);
            tracks.see(context, &happening);
        });
        holds.follow(view.context(), &step);
        if let Step::Summary(text) = step {
            summary = serde_json::from_str::<crate::Summary>(&text).ok();
        }
    }

    let (context, warning) = (view.context(), recording.warning());
    let summary = summary.map(|mut summary| {
        // Of the federates that share a lane, the failed ones are worth a row.
        let mut places = 0..;
        summary.federates.retain(|federate| places.next() < Some(MOST_LANES) || federate.error.is_some());
        summary.federates.truncate(MOST_LANES + 50);
        json!(summary)
    });
    let data = json!({
        "name": plan.settings.name,
        "live": recording.is_live(),
        "warning": warning,
        "withheld": recording.withheld(),
        "summary": summary,
        "rounds": context.round,
        "federates": context.federates().len(),
        "names": context.federates().iter().take(MOST_LANES).collect::<Vec<_>>(),
        "lanes": lanes.finish(),
        "messages": messages.finish(),
        "tracks": tracks.finish(context),
        "holds": holds.finish(),
    });
    out.write_all(page(&data).as_bytes())?;
    out.flush()?;
    Ok(warning)
}

/// Everything from the recording is in the one block of JSON, where no `<` can end the block.
fn page(data: &Value) -> String {
    let (style, body) = (include_str!("report.css"), include_str!("report.html"));
    let (data, scripts) = (data.to_string().replace('<', "\\u003c"), SCRIPTS.concat());
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>wasmrti report</title>\n\
         <style>\n{THEME}{style}</style>\n{body}\
         <script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n\"use strict\";\n{scripts}</script>\n</html>\n"
    )
}
