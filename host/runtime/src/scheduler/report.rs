//! The run's progress, and its summary.

use std::fmt::Write;
use std::sync::atomic::Ordering;

use wasmrti_core::FederateHandle;

use super::{Member, Phase, Scheduler};
use crate::control::Command;
use crate::journal::Step;
use crate::{Activity, FederateProgress, FederateSummary, Outcome, Progress, Reason, Status, Summary};

impl Scheduler<'_> {
    pub(crate) fn publish_progress(&self, with_federates: bool) {
        let members = if with_federates { &self.members[..] } else { &[] };
        self.control.publish(Progress {
            paused: self.paused,
            pace: self.live.as_ref().and_then(|live| live.rate),
            time: self.federation.least_time().map(Into::into),
            until: self.plan.settings.until.map(Into::into),
            messages: self.federation.messages(),
            wall_seconds: self.began.elapsed().as_secs_f64(),
            federates: members.iter().map(|member| self.progress_of(member)).collect(),
        });
    }

    fn name_of(&self, handle: FederateHandle) -> Option<&str> {
        self.members.get((handle.0 as usize).checked_sub(1)?).map(|member| &*member.name)
    }

    fn progress_of(&self, member: &Member) -> FederateProgress {
        let status = self.federation.status(member.handle);
        FederateProgress {
            name: member.name.clone(),
            status: match member.phase {
                Phase::Held => Activity::Pending,
                Phase::Ready | Phase::Away => Activity::Running,
                Phase::Listening => Activity::Waiting,
                Phase::Sleeping => Activity::Sleeping,
                Phase::Done(Status::Finished) => Activity::Finished,
                Phase::Done(Status::Failed) => Activity::Failed,
                Phase::Done(Status::Stopped) => Activity::Stopped,
            },
            time: status.time.into(),
            lookahead: status.lookahead.map(Into::into),
            constrained: status.constrained,
            requested: status.requested.map(Into::into),
            held_by: self.federation.held_by(member.handle).and_then(|holder| self.name_of(holder)).map(Into::into),
            queued: status.queued,
            sent: status.sent,
            received: status.received,
            grants: status.grants,
        }
    }

    /// Ends a federate that is between two turns.
    pub(super) fn stop_member(&mut self, handle: FederateHandle) {
        if let Some(mut runner) = self.member(handle).runner.take() {
            runner.stop();
            self.end_turn(runner);
        }
    }

    fn stall_report(&self) -> String {
        let mut report = self.federation.stall_report().to_string().trim_end().to_owned();
        for name in self.caught_running.iter().filter_map(|&handle| self.name_of(handle)).take(20) {
            let _ = write!(report, "\n{name} was in the middle of a turn");
        }
        for member in self.members.iter().filter(|member| !member.hosted && member.phase == Phase::Held).take(20) {
            let _ = write!(report, "\n{} is external, and has not joined", member.name);
        }
        crate::printable_lines(report.trim_start()).into()
    }

    pub(super) fn finish(mut self) -> Summary {
        let wall_seconds = self.began.elapsed().as_secs_f64();
        // An order to stop that came after the last federate had finished changes nothing.
        let reason =
            self.reason.or(self.control.signals.reason.get().copied().filter(|_| !self.caught_running.is_empty()));
        self.control.signals.stop.store(true, Ordering::Release);
        while self.live.as_ref().is_some_and(|live| live.away > 0) {
            let commands = &self.commands;
            if let Ok(Command::Returned(returned)) = self.federation.without(|| commands.recv()) {
                self.welcome_back(returned);
            }
        }
        let stalled = matches!(reason, Some(Reason::Stall | Reason::Polling | Reason::Timeout));
        let stall = stalled.then(|| self.stall_report());
        for index in 0..self.members.len() {
            if !matches!(self.members[index].phase, Phase::Done(_)) {
                self.stop_member(self.members[index].handle);
            }
        }
        self.federation.commit();
        self.publish_progress(true);

        let failed = self.members.iter().any(|member| member.error.is_some());
        let paced = self.live.as_ref().filter(|live| live.rate.is_some() || !live.lateness.is_empty());
        let summary = Summary {
            outcome: match reason {
                None if !failed => Outcome::Completed,
                _ if stalled && !failed => Outcome::Stalled,
                _ => Outcome::Failed,
            },
            reason,
            digest: format!("{:032x}", self.federation.digest()),
            wall_seconds,
            seed: self.plan.seed(),
            messages: self.federation.messages(),
            federates: self.members.iter().map(|member| self.summary_of(member)).collect(),
            stall,
            pacing: paced.map(|live| live.lateness.summary()),
        };
        self.federation.note(|| Step::Summary(serde_json::to_string(&summary).unwrap_or_default()));
        self.federation.send();
        self.federation.connect(None);
        // Those who are woken must find that the run has ended.
        drop(self.commands);
        self.members.into_iter().filter_map(|member| member.waker).for_each(std::task::Waker::wake);
        summary
    }

    fn summary_of(&self, member: &Member) -> FederateSummary {
        let status = if let Phase::Done(status) = member.phase { status } else { Status::Stopped };
        let summary = FederateSummary::new(
            member.name.clone(),
            status,
            member.error.clone(),
            &self.federation.status(member.handle),
        );
        FederateSummary { overruns: member.live.overruns, ..summary }
    }
}
