//! The summary of a run that was replayed.

use wasmrti_core::{FederateHandle, Federation};

use crate::journal::End;
use crate::{FederateSummary, Outcome, Reason, Status, Summary};

/// What the core knows comes from `core`, if there is one. Why the run ended comes from the `recorded` summary.
pub(crate) fn replayed_summary(
    core: Option<&Federation>,
    names: &[String],
    ends: &[Option<End>],
    recorded: Option<Summary>,
    seed: u64,
) -> Summary {
    let (digest, federates, stall) = Default::default();
    let mut summary = recorded.unwrap_or(Summary {
        outcome: if ends.iter().any(|end| matches!(end, Some(End::Failed(_)))) {
            Outcome::Failed
        } else {
            Outcome::Completed
        },
        reason: Some(Reason::CutShort),
        digest,
        wall_seconds: 0.0,
        seed,
        messages: 0,
        federates,
        stall,
        pacing: None,
    });
    let Some(core) = core else { return summary };
    (summary.digest, summary.messages, summary.pacing) = (format!("{:032x}", core.digest()), core.messages(), None);
    let federates = (1..).map(FederateHandle).zip(names).enumerate().map(|(index, (handle, name))| {
        let (status, error) = match ends.get(index).and_then(Option::as_ref) {
            Some(End::Finished) => (Status::Finished, None),
            Some(End::Failed(why)) => (Status::Failed, Some(crate::printable_lines(why).into())),
            Some(End::Stopped) | None => (Status::Stopped, None),
        };
        FederateSummary::new(name.clone(), status, error, &core.status(handle))
    });
    summary.federates = federates.collect();
    summary
}
