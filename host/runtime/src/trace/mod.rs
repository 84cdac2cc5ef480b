//! A recording as lines of JSON or as a table, and where two recordings part.

mod diff;
mod event;
mod table;

use std::io::{self, Write};
use std::path::Path;

use serde_json::Value;
use wasmrti_core::{FederateHandle, LogicalTime, Model};

pub use diff::{Comparison, Parting, diff};
pub(crate) use event::leaves;
pub use table::write_csv;

use crate::journal::{Context, Happening, Step, View, What};
use crate::manifest::Time;
use crate::recording::Recording;
use crate::{Error, Plan};

/// The names that `Filter::events` can have.
pub const EVENTS: [&str; 12] = [
    "sent",
    "received",
    "retracted",
    "retraction-requested",
    "requested",
    "granted",
    "registered",
    "discovered",
    "refused",
    "printed",
    "rolled-back",
    "ended",
];

/// Which events to show. An empty list stands for all.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// Federates, or groups made with `count`.
    pub federates: Vec<String>,
    /// Object or interaction classes, each with its subclasses.
    pub classes: Vec<String>,
    pub events: Vec<String>,
    /// The first and last time that count. A message's is its stamp, if it has one; else it is the federate's.
    pub from: Option<Time>,
    pub to: Option<Time>,
    /// Show nothing that `federates` could not know themselves.
    pub private: bool,
}

/// The recording cannot be read, or the output cannot be written.
#[derive(Debug, thiserror::Error)]
pub enum Trouble {
    #[error(transparent)]
    Input(#[from] Error),
    #[error(transparent)]
    Output(#[from] io::Error),
}

/// The full path of an object or interaction class. A name that both have stands for both.
fn class_paths(model: &Model, name: &str) -> Result<Vec<String>, Error> {
    let object = model.find_object_class(name).map(|it| model.object_class(it).map(|class| class.name.clone()));
    let interaction =
        model.find_interaction_class(name).map(|it| model.interaction_class(it).map(|class| class.name.clone()));
    match (object, interaction) {
        (Err(object), Err(interaction)) => Err(Error::new("--class", format!("{object}; {interaction}"))),
        (object, interaction) => Ok([object, interaction].into_iter().flatten().flatten().collect()),
    }
}

/// Integer times are compared exactly.
fn before(a: Time, b: Time) -> bool {
    if let (Time::Integer(a), Time::Integer(b)) = (a, b) { a < b } else { a.as_f64() < b.as_f64() }
}

struct Sieve<'a> {
    filter: &'a Filter,
    federates: std::collections::BTreeSet<String>,
    classes: Vec<String>,
}

impl<'a> Sieve<'a> {
    fn new(plan: &Plan, filter: &'a Filter) -> Result<Self, Error> {
        let in_group =
            plan.seats.iter().filter(|seat| filter.federates.contains(&plan.manifest.federate[seat.group.entry].name));
        let members = in_group.filter(|_| !filter.private).map(|seat| seat.name.clone());
        let classes =
            filter.classes.iter().map(|name| class_paths(&plan.model, name)).collect::<Result<Vec<_>, _>>()?;
        Ok(Self { filter, federates: members.chain(filter.federates.clone()).collect(), classes: classes.concat() })
    }

    fn has(&self, context: &Context, federate: FederateHandle) -> bool {
        self.federates.is_empty() || self.federates.contains(context.federate(federate))
    }

    fn passes(&self, context: &Context, happening: &Happening<'_>) -> bool {
        let Filter { events, from, to, .. } = self.filter;
        let below = |class: &str, root: &String| {
            class.strip_prefix(root).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let of_class = || {
            event::class(context, happening.what)
                .is_some_and(|class| self.classes.iter().any(|root| below(class, root)))
        };
        let time = moment(happening).map_or(Time::Integer(0), Time::from);
        self.has(context, happening.federate)
            && (events.is_empty() || events.iter().any(|name| name == event::name(happening.what)))
            && (self.classes.is_empty() || of_class())
            && !from.is_some_and(|from| before(time, from))
            && !to.is_some_and(|to| before(to, time))
    }
}

fn moment(happening: &Happening<'_>) -> Option<LogicalTime> {
    match happening.what {
        What::Sent(note) | What::Received(note, _) => note.stamp.map(|stamp| stamp.time).or(happening.time),
        _ => happening.time,
    }
}

/// Hands over each happening that the filter passes. Returns the warning of a file that is cut short.
fn each(
    path: &Path,
    filter: &Filter,
    take: &mut dyn FnMut(&Context, &Happening<'_>) -> io::Result<()>,
) -> Result<Option<String>, Trouble> {
    let mut recording = Recording::open(path)?;
    let (sieve, mut view) = (Sieve::new(recording.plan(), filter)?, View::new(recording.plan()));
    let (mut hidden, mut taken) = (false, Ok(()));
    for step in &mut recording {
        let step = step?;
        if let Step::Turn(federate) = step {
            hidden = filter.private && !sieve.has(view.context(), federate);
        }
        // What others did would show through: in the true class of an instance, for one.
        if hidden && step.is_act() {
            continue;
        }
        view.step(&step, &mut |context, happening| {
            if taken.is_ok() && sieve.passes(context, &happening) {
                taken = take(context, &happening);
            }
        });
        std::mem::replace(&mut taken, Ok(()))?;
    }
    // A federate may join over the network at any point, so only now are all names known.
    let groups = recording.plan().manifest.federate.iter().map(|federate| &federate.name);
    let known: Vec<&str> = view.context().federates().iter().chain(groups).map(String::as_str).collect();
    if let Some(name) = filter.federates.iter().find(|name| !known.contains(&name.as_str())) {
        let error = Error::new("--federate", format!("the recording has no federate called \"{name}\""));
        let near = crate::text::nearest(name, known.iter().copied());
        return Err(near.into_iter().fold(error, |error, near| error.help(format!("did you mean `{near}`?"))).into());
    }
    Ok(recording.warning())
}

/// Writes one line of JSON for each event. Returns the warning of a file that is cut short.
pub fn write_json(path: &Path, filter: &Filter, out: &mut dyn Write) -> Result<Option<String>, Trouble> {
    each(path, filter, &mut |context, happening| {
        let mut line = event::fields(context, happening);
        if !filter.private {
            line.insert("round".into(), context.round.into());
            if let What::Sent(note) | What::Received(note, _) = happening.what {
                line.insert("sequence".into(), note.sequence.into());
            }
        }
        writeln!(out, "{}", event::harmless(&Value::Object(line)))
    })
}
