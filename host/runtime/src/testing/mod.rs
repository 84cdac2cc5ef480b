//! Testing a federation: what is expected of it, and the messages that the host sends into it.

mod checks;
mod inject;
mod junit;
mod matcher;
mod resolve;

use crate::journal::{Sink, Step, View};
use crate::{Error, Outcome, Plan, Status, Summary};
use checks::Check;

pub(crate) use inject::Injector;
pub use junit::{Suite, junit};

/// The result of one expectation. Its text is safe for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    pub name: String,
    /// What was seen instead.
    pub failure: Option<String>,
}

impl Verdict {
    pub fn new(name: &str, failure: Option<&str>) -> Self {
        Self { name: crate::printable(name).into(), failure: failure.map(|text| crate::printable_lines(text).into()) }
    }
}

/// A [`Sink`] that checks a manifest's `[[expect]]` tables.
pub struct Expectations {
    view: View,
    checks: Vec<(String, Check)>,
}

impl Expectations {
    /// Refuses an expectation that names what the federation does not have.
    pub fn new(plan: &Plan) -> Result<Self, Error> {
        let checks = plan.manifest.expect.iter().enumerate().map(|(index, expect)| resolve::check(plan, index, expect));
        Ok(Self { view: View::new(plan), checks: checks.collect::<Result<_, _>>()? })
    }

    /// Whether any of them reads this federate's printed text or its error.
    pub fn read_text_of(&self, federate: wasmrti_core::FederateHandle) -> bool {
        self.checks.iter().any(|(_, check)| check.reads_text_of(federate))
    }

    /// One for each expectation. Unless one of them says how the run ends, the first is that it completes.
    pub fn verdicts(&self, summary: &Summary) -> Vec<Verdict> {
        let context = self.view.context();
        let stated =
            self.checks.iter().map(|(name, check)| Verdict::new(name, check.failure(context, summary).as_deref()));
        let has_outcome = self.checks.iter().any(|(_, check)| matches!(check, Check::Outcome(_)));
        let completes = (!has_outcome).then(|| Verdict::new("the run completes", self.incomplete(summary).as_deref()));
        completes.into_iter().chain(stated).collect()
    }

    fn incomplete(&self, summary: &Summary) -> Option<String> {
        let expected = |handle| {
            self.checks.iter().any(|(_, check)| check.expects_failure_of(wasmrti_core::FederateHandle(handle)))
        };
        let failed =
            (1..).zip(&summary.federates).filter(|(handle, it)| it.status == Status::Failed && !expected(*handle));
        let mut lines: Vec<String> = failed
            .take(5)
            .map(|(_, it)| format!("{} failed: {}", it.name, it.error.as_deref().unwrap_or_default()))
            .collect();
        match (&summary.stall, summary.reason) {
            (Some(stall), _) => lines.push(format!("it stalled: {stall}")),
            (None, Some(crate::Reason::Interrupted)) => lines.push("it was interrupted".into()),
            _ if summary.outcome == Outcome::Stalled => lines.push("it stalled".into()),
            _ => {}
        }
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

impl Sink for Expectations {
    fn step(&mut self, step: &Step) {
        self.view.step(step, &mut |context, happening| {
            self.checks.iter_mut().for_each(|(_, check)| check.see(context, &happening))
        });
    }
}
