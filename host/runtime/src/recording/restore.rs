//! Whether a save belongs to a federation.

use std::path::Path;

use super::Recording;
use crate::plan::Seat;
use crate::{Error, Plan};

impl Recording {
    /// Opens a save, and checks that it is whole.
    pub fn open_save(path: &Path) -> Result<Self, Error> {
        let mut trial = Self::open(path)?;
        if trial.save_point.is_none() {
            let error = Error::new(trial.name(), "this is a recording, not a save");
            return Err(
                error.help("`wasmrti replay` repeats a recording, and `run --save-at T --save FILE` makes a save")
            );
        }
        trial.try_for_each(|step| step.map(drop))?;
        Self::open(path)
    }

    /// Refuses a plan that differs from the saved one in anything that a federate could notice.
    pub(crate) fn check_same(&self, plan: &Plan) -> Result<(), Error> {
        match difference(self.plan(), plan, self.withheld()) {
            None => Ok(()),
            Some(what) => Err(Error::new(self.name(), format!("it was saved from another federation: {what}"))
                .help("restore it with the manifest, FOM and components that it was saved with")),
        }
    }
}

fn difference(saved: &Plan, now: &Plan, withheld: &[String]) -> Option<String> {
    let modules = |plan: &Plan| plan.model.mim().into_iter().chain(plan.model.modules()).cloned().collect::<Vec<_>>();
    let (then, present) = (modules(saved), modules(now));
    if let Some((then, present)) = then.iter().zip(&present).find(|(then, present)| then.text() != present.text()) {
        return Some(match then.name() == present.name() {
            true => format!("the FOM module {} differs", then.name()),
            false => format!("it has the FOM module {} where this has {}", then.name(), present.name()),
        });
    }
    if let Some(extra) = then.get(present.len()).or(present.get(then.len())) {
        return Some(format!("only one of the two has the FOM module {}", extra.name()));
    }
    let orders = |plan: &Plan| {
        let attributes = plan.model.attributes().map(|(_, attribute)| attribute.order);
        attributes.chain(plan.model.interaction_classes().map(|(_, class)| class.order)).collect::<Vec<_>>()
    };
    let keys = [
        ("`seed`", saved.seed() != now.seed()),
        ("`until`", saved.settings.until != now.settings.until),
        ("`[order]`", orders(saved) != orders(now)),
        ("`[network]`", saved.settings.network != now.settings.network),
        ("the federation's `name` or `time`", saved.settings != now.settings),
        ("the number of federates", saved.seats.len() != now.seats.len()),
    ];
    let key = keys.into_iter().find(|(_, differs)| *differs).map(|(key, _)| format!("{key} differs"));
    key.or_else(|| saved.seats.iter().zip(&now.seats).find_map(|seats| seat_difference((saved, now), seats, withheld)))
}

fn seat_difference(
    (saved, now): (&Plan, &Plan),
    (then, present): (&Seat, &Seat),
    withheld: &[String],
) -> Option<String> {
    if then.name != present.name {
        return Some(format!("it has the federate {} where this has {}", then.name, present.name));
    }
    let (a, b) = (&then.group, &present.group);
    let programs = (a.program.map(|index| &saved.programs[index]), b.program.map(|index| &now.programs[index]));
    if then.index == 0
        && !withheld.contains(&then.name)
        && programs.0.map(|it| &it.bytes) != programs.1.map(|it| &it.bytes)
    {
        return Some(format!(
            "the component of {}, {}, differs",
            then.name,
            programs.1.map_or("which is external", |it| &it.name)
        ));
    }
    let keys = [
        ("`args`", a.args != b.args),
        ("`env`", a.env != b.env),
        ("`count`", a.count != b.count),
        ("`lookahead`, `constrained`, `clock` or `start-at`", a.policy != b.policy),
        ("`optimistic`", a.optimistic != b.optimistic),
        ("`allow`", a.allow != b.allow),
    ];
    keys.into_iter().find(|(_, differs)| *differs).map(|(key, _)| format!("{key} of {} differs", then.name))
}
