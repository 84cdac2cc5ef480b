//! What each federate did besides messages: grants, refusals, its end, and printed lines.

use std::collections::VecDeque;

use serde_json::{Value, json};

use super::{MOST_LANES, Place, lane, place};
use crate::journal::{Context, End, Happening, What};
use crate::text::excerpt;
use crate::{Stream, printable_lines};

const MOST_GRANTS: usize = 40_000;
const MOST_MARKS_OF_A_KIND: u64 = 1000;
/// This many lines are kept from the start, and as many from the end.
const LINES: usize = 2500;

#[derive(Default)]
struct Grants {
    /// One in two to this power is kept.
    halvings: u32,
    seen: u64,
    kept: Vec<Place>,
}

#[derive(Default)]
pub(super) struct Lanes {
    grants: Vec<Grants>,
    marks: Vec<Value>,
    refusals: u64,
    rollbacks: u64,
    /// The federate's place, its time, whether on standard error, and the text.
    first_lines: Vec<(usize, f64, bool, String)>,
    last_lines: VecDeque<(usize, f64, bool, String)>,
    lines: u64,
}

impl Lanes {
    pub fn see(&mut self, context: &Context, happening: &Happening<'_>) {
        let Some(lane) = lane(happening.federate) else { return };
        let (at, name) = (place(context, happening.time), context.federate(happening.federate));
        let mut mark = |kind: &str, text: &str| {
            let text = printable_lines(&text[..text.floor_char_boundary(4000)]);
            self.marks.push(json!({ "lane": lane, "name": name, "at": at, "kind": kind, "text": text }));
        };
        match happening.what {
            What::Granted(_) => self.grant(lane, at, context.federates().len()),
            What::Refused { service, error } => {
                self.refusals += 1;
                if self.refusals <= MOST_MARKS_OF_A_KIND {
                    mark("refused", &format!("{service}: {:?}\n{}", error.kind, error.message));
                }
            }
            What::RolledBack(events) => {
                self.rollbacks += 1;
                if self.rollbacks <= MOST_MARKS_OF_A_KIND {
                    mark("rolled back", &format!("Events undone: {events}"));
                }
            }
            What::Ended(End::Failed(why)) => mark("failed", why),
            What::Ended(End::Finished) if lane < MOST_LANES => mark("finished", ""),
            What::Ended(End::Stopped) if lane < MOST_LANES => mark("stopped", ""),
            What::Printed(stream, text) => {
                let text = excerpt(&String::from_utf8_lossy(text), 500);
                let text = if lane < MOST_LANES { text } else { format!("[{name}] {text}") };
                let line = (lane, at.0, stream == Stream::Stderr, text);
                self.lines += 1;
                if self.first_lines.len() < LINES {
                    return self.first_lines.push(line);
                }
                self.last_lines.push_back(line);
                self.last_lines.drain(..self.last_lines.len().saturating_sub(LINES));
            }
            _ => {}
        }
    }

    fn grant(&mut self, lane: usize, at: Place, federates: usize) {
        self.grants.resize_with(self.grants.len().max(lane + 1), Grants::default);
        let grants = &mut self.grants[lane];
        if grants.seen.trailing_zeros() >= grants.halvings {
            grants.kept.push(at);
        }
        grants.seen += 1;
        if grants.kept.len() > MOST_GRANTS / federates.clamp(1, MOST_LANES) {
            grants.kept = grants.kept.iter().copied().step_by(2).collect();
            grants.halvings += 1;
        }
    }

    pub fn finish(self) -> Value {
        json!({
            "grants": self.grants.iter().map(|grants| &grants.kept).collect::<Vec<_>>(),
            "allGrants": self.grants.iter().map(|grants| grants.seen).sum::<u64>(),
            "marks": self.marks,
            "refusals": self.refusals,
            "rollbacks": self.rollbacks,
            "firstLines": self.first_lines,
            "lastLines": self.last_lines,
            "allLines": self.lines,
        })
    }
}
