//! What it means when nobody can move: the end of the run, or a stall.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use crate::commit::Commit;
use crate::error::quote;
use crate::federate::{Federate, Federates};
use crate::shared::Shared;
use crate::time::Step;
use crate::{Advance, FederateHandle, RestoreStatus, SaveStatus};

#[derive(Clone, Debug, PartialEq)]
pub enum Idle {
    /// Someone is ready after all.
    Moved,
    /// Nothing more can happen, and nobody waits for anything.
    Ended,
    Stalled(Stall),
}

/// Who waits for whom, and why.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stall {
    pub waits: Vec<Wait>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Wait {
    pub federate: String,
    /// The first few that it waits for.
    pub waits_for: Vec<String>,
    pub reason: String,
}

/// How many federates one wait names, and how many waits are printed.
const NAMED: usize = 8;
const PRINTED: usize = 40;

impl fmt::Display for Stall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines: Vec<String> = self
            .waits
            .iter()
            .take(PRINTED)
            .map(|wait| format!("{} {}", wait.federate.escape_debug(), wait.reason))
            .collect();
        match self.waits.len() {
            0 => lines.push("nobody waits for a grant, a synchronization point or a save".to_owned()),
            all if all > PRINTED => lines.push(format!("and {} more", all - PRINTED)),
            _ => {}
        }
        f.write_str(&lines.join("\n"))
    }
}

struct Reporter<'a> {
    shared: &'a Shared,
    federates: &'a Federates,
}

pub(crate) fn report(shared: &Shared, federates: &Federates) -> Stall {
    let reporter = Reporter { shared, federates };
    Stall { waits: federates.all().filter_map(|federate| reporter.wait(federate)).collect() }
}

fn service(how: Advance) -> String {
    crate::Call::Advance { how, time: crate::LogicalTime::Integer(0) }.name()
}

impl Reporter<'_> {
    /// `reason` is given the names as a list.
    fn blame(
        &self,
        federate: &Federate,
        others: impl Iterator<Item = FederateHandle>,
        reason: impl FnOnce(&str) -> String,
    ) -> Option<Wait> {
        let mut waits_for: Vec<String> =
            others.take(NAMED + 1).map(|other| self.shared.members.name(other).to_owned()).collect();
        let more = if waits_for.len() > NAMED { " and others" } else { "" };
        waits_for.truncate(NAMED);
        let list: Vec<String> = waits_for.iter().map(|name| name.escape_debug().to_string()).collect();
        Some(Wait { federate: federate.seat.name.clone(), waits_for, reason: reason(&(list.join(", ") + more)) })
    }

    fn wait(&self, federate: &Federate) -> Option<Wait> {
        if let Some(start) = federate.starts.as_ref().filter(|start| start.time <= self.shared.until) {
            return self.held(federate, format!("waits to start at {}", self.shared.axis.time(start.time)));
        }
        if !federate.joined {
            return None;
        }
        self.persistence(federate)
            .or_else(|| self.back_pressure(federate))
            .or_else(|| self.time(federate))
            .or_else(|| self.point(federate))
    }

    fn persistence(&self, federate: &Federate) -> Option<Wait> {
        let persistence = &self.shared.persistence;
        let (what, done, finished) = match (&persistence.saving, &persistence.restoring) {
            (_, Some(restoring)) => (
                format!("restore {}", quote(&restoring.snapshot.label)),
                &restoring.done,
                federate.restore == RestoreStatus::WaitingForFederationToRestore,
            ),
            (Some(saving), _)
                if federate.save == SaveStatus::NoSaveInProgress
                    && saving.time.is_none()
                    && saving.requester == federate.handle =>
            {
                let late = self
                    .federates
                    .joined()
                    .filter(|other| other.clock.constrained() && !saving.instructed.contains(&other.handle));
                let label = quote(&saving.label);
                return self.blame(federate, late.map(|other| other.handle), |names| {
                    format!("waits for the save {label}, which begins when {names} asks for time")
                });
            }
            (Some(saving), _) if federate.paused() => (
                format!("save {}", quote(&saving.label)),
                &saving.done,
                federate.save == SaveStatus::WaitingForFederationToSave,
            ),
            _ => return None,
        };
        let others =
            self.federates.joined().map(|other| other.handle).filter(|other| finished && !done.contains(other));
        self.blame(federate, others, |names| match finished {
            true => format!("waits for the {what}, which {names} has not completed"),
            false => format!("was told to take part in the {what}, and has not completed it"),
        })
    }

    fn back_pressure(&self, federate: &Federate) -> Option<Wait> {
        let tickets = &self.shared.post.tickets;
        if !tickets.blocked(federate.handle) {
            return None;
        }
        let holds = |other: &&Federate| {
            let ahead = other.warp.iter().flat_map(|warp| warp.entries()).map(|entry| entry.ticket);
            other.inbox.tickets().chain(ahead).any(|ticket| tickets.payer(ticket) == federate.handle)
        };
        let (queued, limit) = (tickets.queued(federate.handle), federate.seat.limits.queued);
        self.blame(federate, self.federates.joined().filter(holds).map(|other| other.handle), |names| {
            format!("has {queued} bytes undelivered, more than limits.queued ({limit}); {names} cannot take them yet")
        })
    }

    fn time(&self, federate: &Federate) -> Option<Wait> {
        let (shared, clock) = (self.shared, &federate.clock);
        if let Some(time) = federate.unconfirmed() {
            return self
                .held(federate, format!("has run ahead, and waits for time {} to be safe", shared.axis.time(time)));
        }
        let plan = federate.plan(shared).filter(|plan| plan.at <= shared.until)?;
        let what = match (plan.step, clock.request) {
            (Step::Constrained, _) => "waits for timeConstrainedEnabled".to_owned(),
            (_, None) => "waits for timeRegulationEnabled".to_owned(),
            (_, Some(request)) => {
                let asked = if request.asked == shared.axis.last() {
                    "the final time".to_owned()
                } else {
                    shared.axis.time(request.asked).to_string()
                };
                format!("waits at {} in {}({asked})", shared.axis.time(clock.time), service(request.how))
            }
        };
        if !federate.callbacks_enabled {
            return self.blame(federate, [].into_iter(), |_| format!("{what}, but has disabled its callbacks"));
        }
        let flushing =
            clock.request.is_some_and(|request| request.how == Advance::FlushQueueRequest && request.target > plan.at);
        if plan.need <= shared.safe(federate.handle) && !flushing {
            return None;
        }
        self.held(federate, what)
    }

    fn held(&self, federate: &Federate, what: String) -> Option<Wait> {
        let (shared, axis) = (self.shared, self.shared.axis);
        let Some(holder) = shared.galt.set_by(federate.handle).and_then(|holder| self.federates.get(holder)) else {
            let reason = "nobody regulates, and the FOM's non-regulated-grant switch is off";
            return self.blame(federate, [].into_iter(), |_| format!("{what}: {reason}"));
        };
        let clock = &holder.clock;
        let state = match (&holder.starts, clock.request) {
            (Some(_), _) => "has not started".to_owned(),
            (_, Some(request)) => format!("waits in {}({})", service(request.how), axis.time(request.asked)),
            (_, None) => format!("is at {} and has not asked to advance", axis.time(clock.time)),
        };
        let (galt, lookahead) = (axis.time(shared.galt.of(federate.handle)), axis.time(clock.actual_lookahead(axis)));
        self.blame(federate, [holder.handle].into_iter(), |name| {
            format!("{what}: {name} may still send at {galt}; it has lookahead {lookahead} and {state}")
        })
    }

    fn point(&self, federate: &Federate) -> Option<Wait> {
        let achieved =
            |point: &BTreeSet<FederateHandle>| point.contains(&federate.handle) && federate.clock.request.is_none();
        let (label, point) = self.shared.points.iter().find(|(_, point)| achieved(&point.achieved))?;
        self.blame(federate, point.waiting.iter().copied(), |names| {
            format!("waits at the synchronization point {}, which {names} has not achieved", quote(label))
        })
    }
}

impl Commit<'_> {
    pub fn resolve_idle(&mut self) -> Idle {
        // Senders that are blocked on each other's queues can go on if they take their messages.
        for federate in self.federates.places.iter_mut().flatten() {
            if federate.withheld(self.shared) && !std::mem::replace(&mut federate.account.reprieved, true) {
                self.shared.post.touch(federate);
            }
        }
        self.settle();
        if !self.shared.schedule.ready.is_empty() || !self.shared.schedule.started.is_empty() {
            return Idle::Moved;
        }
        let stall = report(self.shared, self.federates);
        if stall.waits.is_empty() { Idle::Ended } else { Idle::Stalled(stall) }
    }
}
