//! The calls of time management, and the check on every stamp.

use super::{Constraint, NEVER, Regulation, Request, Tick};
use crate::ambassador::Ambassador;
use crate::commit::Effect;
use crate::error::Result;
use crate::{Advance, LogicalTime, Seat, time::Axis};

/// The lookahead in ticks, if the operator allows it.
pub(crate) fn permitted_lookahead(seat: &Seat, axis: Axis, lookahead: LogicalTime) -> Result<Tick> {
    let ticks = axis.lookahead(lookahead)?;
    ensure!(seat.allow.regulate, NotPermitted, "allow.regulate is false for this federate");
    if let Some(least) = seat.allow.min_lookahead {
        ensure!(
            ticks >= axis.lookahead(least)?,
            NotPermitted,
            "lookahead {lookahead} is below allow.min-lookahead, which is {least}"
        );
    }
    Ok(ticks)
}

impl Ambassador<'_> {
    #[inline]
    fn check_granted(&self) -> Result {
        match self.me.clock.request {
            None => Ok(()),
            Some(request) => Err(error!(
                InTimeAdvancingState,
                "the request for time {} is pending",
                self.view.axis.time(request.asked)
            )),
        }
    }

    #[inline]
    fn check_regulation_settled(&self) -> Result {
        ensure!(
            matches!(self.me.clock.regulation, Regulation::Off | Regulation::On),
            RequestForTimeRegulationPending,
            "wait for timeRegulationEnabled first"
        );
        Ok(())
    }

    #[inline]
    fn check_constraint_settled(&self) -> Result {
        ensure!(
            self.me.clock.constraint != Constraint::Asked,
            RequestForTimeConstrainedPending,
            "wait for timeConstrainedEnabled first"
        );
        Ok(())
    }

    #[inline]
    fn check_not_wallclock(&self) -> Result {
        ensure!(
            !self.me.clock.wallclock,
            NotPermitted,
            "this federate's time follows the wallclock (clock = \"wall\")"
        );
        Ok(())
    }

    pub fn check_regulating(&self) -> Result {
        ensure!(self.me.clock.regulating(), TimeRegulationIsNotEnabled, "this federate is not regulating");
        Ok(())
    }

    /// Refuses a stamp that lookahead forbids. Returns whether the message could still be retracted.
    #[inline]
    pub fn check_stamp(&self, stamp: Tick) -> Result<bool> {
        let bound = self.me.clock.bound(self.view.axis);
        ensure!(stamp >= bound, InvalidLogicalTime, "{}", self.explain_bound(stamp, bound));
        Ok(stamp > bound)
    }

    #[cold]
    pub fn explain_bound(&self, stamp: Tick, bound: Tick) -> String {
        let (clock, axis) = (&self.me.clock, self.view.axis);
        let (base, from) = match clock.request {
            Some(request) if bound > clock.floor => ("requested time", request.asked),
            _ => ("logical time", clock.time),
        };
        let lookahead = if from == clock.time { clock.actual_lookahead(axis) } else { clock.lookahead };
        let sum = format!("{base} {} + lookahead {}", axis.time(from), axis.time(lookahead));
        let time = axis.time(stamp);
        if lookahead == 0 && bound == from + 1 && stamp < bound {
            let cure = "only timeAdvanceRequestAvailable and nextMessageRequestAvailable leave that time open";
            format!("time {time} is not above the bound {} ({sum}); {cure}", axis.time(from))
        } else {
            format!(
                "time {time} is {} the bound {} ({sum})",
                if stamp < bound { "below" } else { "at" },
                axis.time(bound)
            )
        }
    }

    pub fn enable_time_regulation(&mut self, lookahead: LogicalTime) -> Result {
        ensure!(!self.me.clock.regulating(), TimeRegulationAlreadyEnabled, "this federate is regulating already");
        self.check_regulation_settled()?;
        self.check_granted()?;
        let lookahead = permitted_lookahead(&self.me.seat, self.view.axis, lookahead)?;
        let clock = &mut self.me.clock;
        (clock.regulation, clock.lookahead, clock.decreased) = (Regulation::Asked, lookahead, None);
        self.emit(Effect::Regulate, 0);
        Ok(())
    }

    pub fn disable_time_regulation(&mut self) -> Result {
        self.check_regulating()?;
        self.me.clock.regulation = Regulation::Off;
        self.me.retractable.expire_all();
        self.confirm_deletions(NEVER);
        Ok(())
    }

    pub fn enable_time_constrained(&mut self) -> Result {
        ensure!(!self.me.clock.constrained(), TimeConstrainedAlreadyEnabled, "this federate is constrained already");
        self.check_constraint_settled()?;
        self.check_granted()?;
        self.check_not_wallclock()?;
        (self.me.clock.constraint, self.me.clock.asked_in) = (Constraint::Asked, self.view.round);
        Ok(())
    }

    pub fn disable_time_constrained(&mut self) -> Result {
        ensure!(self.me.clock.constrained(), TimeConstrainedIsNotEnabled, "this federate is not constrained");
        self.me.clock.constraint = Constraint::Off;
        if let Some(request) = &mut self.me.clock.request {
            request.target = request.asked;
        }
        self.confirm_flushed(NEVER);
        self.me.inbox.unconstrain();
        Ok(())
    }

    #[inline]
    pub fn advance(&mut self, how: Advance, time: LogicalTime) -> Result {
        let axis = self.view.axis;
        let asked = axis.tick(time)?;
        self.check_granted()?;
        self.check_regulation_settled()?;
        self.check_constraint_settled()?;
        self.check_not_wallclock()?;
        let clock = &mut self.me.clock;
        ensure!(
            asked >= clock.time,
            LogicalTimeAlreadyPassed,
            "time {time} is below the logical time {}",
            axis.time(clock.time)
        );
        ensure!(
            asked >= clock.optimistic,
            LogicalTimeAlreadyPassed,
            "time {time} is below the optimistic time {} of the last flush",
            axis.time(clock.optimistic)
        );
        (clock.request, clock.asked_in) = (Some(Request { how, asked, target: asked }), self.view.round);
        Ok(())
    }

    pub fn set_asynchronous_delivery(&mut self, on: bool) -> Result {
        match (self.me.clock.asynchronous, on) {
            (true, true) => Err(error!(AsynchronousDeliveryAlreadyEnabled, "asynchronous delivery is on already")),
            (false, false) => Err(error!(AsynchronousDeliveryAlreadyDisabled, "asynchronous delivery is off already")),
            _ => {
                self.me.clock.asynchronous = on;
                Ok(())
            }
        }
    }

    pub fn query_galt(&self) -> Option<LogicalTime> {
        self.view.axis.defined(self.view.galt.of(self.me.handle))
    }

    pub fn query_lits(&self) -> Option<LogicalTime> {
        self.view.axis.defined(self.view.galt.of(self.me.handle).min(self.me.inbox.stamped.least()))
    }

    pub fn query_logical_time(&mut self) -> LogicalTime {
        let clock = &mut self.me.clock;
        clock.follow(self.view.axis, self.view.wallclock());
        clock.reading = clock.wallclock;
        self.view.axis.time(clock.time)
    }

    pub fn modify_lookahead(&mut self, lookahead: LogicalTime) -> Result {
        let axis = self.view.axis;
        self.check_regulating()?;
        self.check_granted()?;
        let wanted = permitted_lookahead(&self.me.seat, axis, lookahead)?;
        let clock = &mut self.me.clock;
        let actual = clock.actual_lookahead(axis);
        clock.decreased = (wanted < actual).then_some((clock.time, actual));
        clock.lookahead = wanted;
        clock.floor = clock.floor.max(axis.add(clock.time, wanted));
        Ok(())
    }

    pub fn query_lookahead(&self) -> Result<LogicalTime> {
        self.check_regulating()?;
        Ok(self.view.axis.time(self.me.clock.actual_lookahead(self.view.axis)))
    }
}
