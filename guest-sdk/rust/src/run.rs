//! The loops that run a [`Federate`].

use std::mem;

use crate::{Batch, Error, ErrorKind, Federate, Result, Rti, Time};

/// Who asks for time, and how.
#[derive(Clone, Copy)]
enum Scheme<T> {
    Own,
    Stepped(T),
    Events,
}

impl<T: Time> Rti<T> {
    /// Runs a time-stepped federate: `step`, a time advance request for `now + interval`, the callbacks up to its
    /// grant, and again. Returns when the execution ends or the federate stops.
    pub fn run_stepped<F: Federate<T>>(&mut self, federate: &mut F, interval: T) -> Result {
        if interval.partial_cmp(&T::ZERO) != Some(std::cmp::Ordering::Greater) {
            return Err(Error::new(ErrorKind::InvalidArgument, format!("the step {interval} is not above 0")));
        }
        self.drive(federate, Scheme::Stepped(interval))
    }

    /// Runs a constrained, event-driven federate: `step`, a next message request for `next_event`, the callbacks up
    /// to its grant, and again. Returns when the execution ends or the federate stops.
    ///
    /// A time-stamp-order message is handled once its time has been granted, so its handler may answer at
    /// [`earliest`](Self::earliest). With lookahead 0 the request is the Available form, and that is the same instant.
    pub fn run_events<F: Federate<T>>(&mut self, federate: &mut F) -> Result {
        self.drive(federate, Scheme::Events)
    }

    /// Runs a federate that makes its own requests for time, or none. Returns when the execution ends or the federate
    /// stops.
    pub fn run<F: Federate<T>>(&mut self, federate: &mut F) -> Result {
        self.drive(federate, Scheme::Own)
    }

    // All that this loop must remember across an `evoke` is in the clock, which a state transfer replaces.
    #[inline]
    fn drive<F: Federate<T>>(&mut self, federate: &mut F, scheme: Scheme<T>) -> Result {
        if F::STATE.is_some() {
            self.enable_state_transfer();
        }
        // What came before the loop is handled before the first request, while the bound is still low.
        while !self.backlog.is_empty() && self.is_running() {
            let batch = self.evoke();
            self.dispatch(federate, &batch)?;
        }
        let mut granted = !self.is_advancing();
        while self.is_running() {
            if granted && !self.ended {
                if self.now() == T::FINAL {
                    return federate.execution_ended(self);
                }
                federate.step(self)?;
                if !self.is_running() {
                    break;
                }
                self.request(federate, scheme)?;
            }
            let mut batch = self.evoke();
            granted = batch.grant().is_some();
            if matches!(scheme, Scheme::Events) {
                if !granted && !self.ended {
                    self.held.extend(batch.split_off_timestamped());
                } else if !self.held.is_empty() {
                    mem::take(&mut self.held).iter().try_for_each(|held| self.dispatch(federate, held))?;
                }
            }
            self.dispatch(federate, &batch)?;
        }
        // After a stop the program may go on with another loop.
        self.stopped = false;
        self.held.drain(..).rev().for_each(|held| self.backlog.push_front(held));
        Ok(())
    }

    /// A handler that has made a request of its own overrides the scheme.
    #[inline]
    fn request<F: Federate<T>>(&mut self, federate: &F, scheme: Scheme<T>) -> Result {
        match scheme {
            _ if self.is_advancing() => Ok(()),
            Scheme::Own => Ok(()),
            Scheme::Stepped(interval) => self.time_advance_request(self.now().after(interval)),
            Scheme::Events => match federate.next_event().unwrap_or(T::FINAL) {
                time if self.lookahead() == Some(T::ZERO) => self.next_message_request_available(time),
                time => self.next_message_request(time),
            },
        }
    }

    fn dispatch<F: Federate<T>>(&mut self, federate: &mut F, batch: &Batch<T>) -> Result {
        for callback in batch {
            callback.dispatch(self, federate)?;
        }
        Ok(())
    }
}
