//! Each kind of expectation, as it follows a run.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ops::RangeInclusive;
use std::sync::Arc;

use regex::Regex;
use serde_json::Value;
use wasmrti_core::{ErrorKind, FederateHandle, LogicalTime, RetractionHandle};

use super::matcher::{Matcher, Topic, Who, fits};
use crate::journal::{Context, Happening, Note, What};
use crate::text::excerpt;
use crate::{Outcome, Summary};

/// How many of the things seen instead are shown.
const SHOWN: usize = 5;
/// How many values of one instance are kept, in case the latest are retracted.
const KEPT_VALUES: usize = 256;

pub(super) enum Counted {
    Lines(Regex),
    Messages(Matcher),
    Refusals(ErrorKind, Option<String>),
}

/// Where to look: at what is sent, or at what these federates receive.
pub(super) struct Watch {
    pub who: Option<Who>,
    /// The latest time that counts.
    pub by: Option<LogicalTime>,
}

/// Who sent or received a message, and its handle.
type Retractable = (FederateHandle, RetractionHandle);
type Example = (Option<Retractable>, String);

#[derive(Default)]
pub(super) struct Tally {
    count: u64,
    /// How often each message that could yet be retracted was counted.
    retractable: HashMap<Retractable, u64>,
    matching: VecDeque<Example>,
    others: VecDeque<Example>,
}

pub(super) struct Sample {
    time: Option<LogicalTime>,
    retraction: Option<RetractionHandle>,
    value: Value,
}

pub(super) enum Check {
    Count {
        watch: Watch,
        what: Counted,
        range: RangeInclusive<u64>,
        tally: Tally,
    },
    Value {
        watch: Watch,
        matcher: Matcher,
        samples: BTreeMap<(FederateHandle, Arc<str>), Vec<Sample>>,
    },
    /// For each receiver, which of the two it was given first, and whether it was given the other.
    Order {
        who: Who,
        matchers: Box<[Matcher; 2]>,
        seen: BTreeMap<FederateHandle, (usize, bool)>,
    },
    Fails {
        who: Who,
        pattern: Regex,
    },
    Outcome(Outcome),
    Digest(String),
}

impl Watch {
    fn includes(&self, federate: FederateHandle) -> bool {
        self.who.as_ref().is_none_or(|who| who.contains(&federate))
    }

    fn in_time(&self, time: Option<LogicalTime>) -> bool {
        self.by.zip(time).is_none_or(|(by, time)| time <= by)
    }

    /// The message and its time, which is its stamp or else the federate's time.
    fn message<'a>(&self, happening: &Happening<'a>) -> Option<(Note<'a>, Option<LogicalTime>)> {
        let note = match (happening.what, &self.who) {
            (What::Sent(note), None) => note,
            (What::Received(note, _), Some(who)) if who.contains(&happening.federate) => note,
            _ => return None,
        };
        Some((note, note.stamp.map(|stamp| stamp.time).or(happening.time)))
    }

    fn retraction(&self, happening: &Happening<'_>) -> Option<RetractionHandle> {
        match (happening.what, &self.who) {
            (What::Retracted(handle), None) | (What::RetractionRequested(handle), Some(_)) => Some(handle),
            _ => None,
        }
    }
}

fn at(time: Option<LogicalTime>) -> String {
    time.map(|time| format!(" at {time}")).unwrap_or_default()
}

fn times(count: u64) -> String {
    if count == 1 { "once".into() } else { format!("{count} times") }
}

pub(super) fn how_often(range: &RangeInclusive<u64>) -> String {
    match (*range.start(), *range.end()) {
        (1, u64::MAX) => String::new(),
        (least, u64::MAX) => format!(" at least {}", times(least)),
        (least, most) if least == most => format!(" {}", times(least)),
        (0, most) => format!(" at most {}", times(most)),
        (least, most) => format!(" {least} to {most} times"),
    }
}

impl Tally {
    fn add(&mut self, matches: bool, retractable: Option<Retractable>, text: impl FnOnce() -> String) {
        self.count += u64::from(matches);
        let shown = if matches { &mut self.matching } else { &mut self.others };
        if shown.len() < SHOWN {
            shown.push_back((retractable, excerpt(&text(), 400)));
        }
    }

    fn see(&mut self, watch: &Watch, what: &Counted, context: &Context, happening: &Happening<'_>) {
        let (name, time) = (context.federate(happening.federate), happening.time);
        match (what, happening.what) {
            (Counted::Lines(pattern), What::Printed(_, line)) if watch.includes(happening.federate) => {
                let line = String::from_utf8_lossy(line);
                // A run's last lines tell more than its first.
                if self.others.len() == SHOWN {
                    self.others.pop_front();
                }
                self.add(pattern.is_match(&line) && watch.in_time(time), None, || format!("[{name}] {line}"));
            }
            (Counted::Refusals(kind, call), What::Refused { service, error }) if watch.includes(happening.federate) => {
                let named = call.as_ref().is_none_or(|call| call.eq_ignore_ascii_case(service));
                self.add(error.kind == *kind && named && watch.in_time(time), None, || {
                    format!("{name}'s {service}{}: {error}", at(time))
                });
            }
            (Counted::Messages(matcher), _) => {
                if let Some(handle) = watch.retraction(happening) {
                    self.count -= self.retractable.remove(&(happening.federate, handle)).unwrap_or(0);
                    for shown in [&mut self.matching, &mut self.others] {
                        shown.retain(|(message, _)| *message != Some((happening.federate, handle)));
                    }
                }
                let Some((note, time)) = watch.message(happening).filter(|(note, _)| matcher.concerns(context, note))
                else {
                    return;
                };
                let matches = watch.in_time(time) && matcher.agrees(context, &note);
                if let Some(handle) = note.retraction.filter(|_| matches) {
                    *self.retractable.entry((happening.federate, handle)).or_default() += 1;
                }
                self.add(matches, note.retraction.map(|handle| (happening.federate, handle)), || {
                    format!(
                        "from {}{}: {}",
                        context.federate(note.sender),
                        at(time),
                        Value::Object(context.values(&note))
                    )
                });
            }
            _ => {}
        }
    }

    fn failure(&self, range: &RangeInclusive<u64>) -> Option<String> {
        let (head, shown) = match (self.count, self.others.is_empty()) {
            (count, _) if range.contains(&count) => return None,
            (0, true) => ("nothing of the kind was seen".to_owned(), &self.others),
            (0, false) => ("it was never seen; these were:".to_owned(), &self.others),
            (count, _) => (format!("it was seen {}, beginning with:", times(count)), &self.matching),
        };
        Some(shown.iter().fold(head, |text, (_, line)| text + "\n  " + line))
    }
}

impl Check {
    pub fn see(&mut self, context: &Context, happening: &Happening<'_>) {
        match self {
            Self::Count { watch, what, tally, .. } => tally.see(watch, what, context, happening),
            Self::Value { watch, matcher, samples } => {
                if let Some(handle) = watch.retraction(happening) {
                    let own =
                        samples.iter_mut().filter(|((seer, _), _)| watch.who.is_none() || *seer == happening.federate);
                    own.for_each(|(_, samples)| samples.retain(|sample| sample.retraction != Some(handle)));
                }
                let Some((note, time)) = watch
                    .message(happening)
                    .filter(|(note, time)| watch.in_time(*time) && matcher.concerns(context, note))
                else {
                    return;
                };
                let (Topic::Attribute { attribute, .. }, Some(instance)) =
                    (&matcher.topic, note.subject.object().and_then(|it| context.instance(it)))
                else {
                    return;
                };
                let seer = if watch.who.is_some() { happening.federate } else { FederateHandle::RTI };
                let samples = samples.entry((seer, instance.name.clone())).or_default();
                let value = Matcher::value(context, &note, attribute.0).unwrap_or_default();
                samples.insert(
                    samples.partition_point(|sample| sample.time <= time),
                    Sample { time, retraction: note.retraction, value },
                );
                if samples.len() >= 2 * KEPT_VALUES {
                    samples.drain(..KEPT_VALUES);
                }
            }
            Self::Order { who, matchers, seen } => {
                let What::Received(note, _) = happening.what else { return };
                let mine = |matcher: &Matcher| {
                    who.contains(&happening.federate)
                        && matcher.concerns(context, &note)
                        && matcher.agrees(context, &note)
                };
                let matched = matchers.each_ref().map(mine);
                match (seen.get_mut(&happening.federate), matched.iter().position(|matches| *matches)) {
                    (Some((first, both)), _) => *both |= matched[1 - *first],
                    (None, Some(first)) => _ = seen.insert(happening.federate, (first, false)),
                    (None, None) => {}
                }
            }
            Self::Fails { .. } | Self::Outcome(_) | Self::Digest(_) => {}
        }
    }

    pub fn failure(&self, context: &Context, summary: &Summary) -> Option<String> {
        let members = |who: &Who| (who.start().0..=who.end().0.min(summary.federates.len() as u32)).map(FederateHandle);
        match self {
            Self::Count { range, tally, .. } => tally.failure(range),
            Self::Value { matcher, samples, .. } => {
                let latest = || samples.iter().filter_map(|((_, object), samples)| Some((object, samples.last()?)));
                let wrong = latest().filter(|(_, sample)| {
                    !matcher.values.iter().all(|(_, wanted)| fits(wanted, &sample.value, matcher.tolerance))
                });
                let lines: Vec<String> = wrong
                    .take(SHOWN)
                    .map(|(object, sample)| {
                        excerpt(&format!("{object} has {}, from its update{}", sample.value, at(sample.time)), 1000)
                    })
                    .collect();
                let none = latest().next().is_none().then(|| "there was no such update by then".to_owned());
                none.or((!lines.is_empty()).then(|| lines.join("\n")))
            }
            Self::Order { who, seen, .. } => members(who).find_map(|federate| {
                let what = match seen.get(&federate) {
                    Some((0, true)) => return None,
                    Some((0, false)) => "never received the second",
                    Some((_, true)) => "received the second before the first",
                    Some((_, false)) => "never received the first",
                    None => "received neither",
                };
                Some(format!("{} {what}", context.federate(federate)))
            }),
            Self::Fails { who, pattern } => {
                let errors = || {
                    members(who)
                        .filter_map(|it| summary.federates.get((it.0 as usize).checked_sub(1)?))
                        .filter_map(|it| Some((&it.name, it.error.as_ref()?)))
                };
                let other = errors()
                    .find(|(_, error)| !pattern.is_match(error))
                    .map(|(name, error)| format!("{name} failed in another way: {error}"));
                other.or(errors().next().is_none().then(|| "it did not fail".to_owned()))
            }
            Self::Outcome(wanted) => (summary.outcome != *wanted)
                .then(|| format!("the outcome is {}", format!("{:?}", summary.outcome).to_lowercase())),
            Self::Digest(wanted) => (summary.digest != *wanted).then(|| format!("the digest is {}", summary.digest)),
        }
    }

    pub fn expects_failure_of(&self, federate: FederateHandle) -> bool {
        matches!(self, Self::Fails { who, .. } if who.contains(&federate))
    }

    pub fn reads_text_of(&self, federate: FederateHandle) -> bool {
        self.expects_failure_of(federate)
            || matches!(self, Self::Count { watch, what: Counted::Lines(_), .. } if watch.includes(federate))
    }
}
