//! Logical time. Each request is answered by a callback.

use crate::bindings::time_management;
use crate::convert::{Lift, Lower};
use crate::time::Bound;
use crate::{
    AttributeHandle, InteractionClassHandle, MessageRetractionHandle, ObjectClassHandle, ObjectInstanceHandle,
    OrderType, Result, Rti, Time,
};

impl<T: Time> Rti<T> {
    /// Starts to hold others back, and to send in time-stamp order. Lookahead 0 is exact.
    pub fn enable_time_regulation(&mut self, lookahead: T) -> Result {
        time_management::enable_time_regulation(lookahead.lower())?;
        self.clock.wanted_lookahead = Some(lookahead);
        Ok(())
    }

    /// Stops regulating. What was sent stays in order.
    pub fn disable_time_regulation(&mut self) -> Result {
        time_management::disable_time_regulation()?;
        (self.clock.lookahead, self.clock.wanted_lookahead) = (None, None);
        Ok(())
    }

    /// Stops being constrained. Queued messages flow at once.
    pub fn disable_time_constrained(&mut self) -> Result {
        time_management::disable_time_constrained()?;
        self.clock.constrained = false;
        Ok(())
    }

    /// An increase acts at once, a decrease as time advances.
    pub fn modify_lookahead(&mut self, lookahead: T) -> Result {
        time_management::modify_lookahead(lookahead.lower())?;
        self.clock.wanted_lookahead = Some(lookahead);
        self.refresh_lookahead();
        Ok(())
    }

    /// Asks for `time`, after every message up to and including it.
    #[inline]
    pub fn time_advance_request(&mut self, time: T) -> Result {
        time_management::time_advance_request(time.lower())?;
        self.clock.request(time, Bound::Open);
        Ok(())
    }

    /// Asks for `time`; more messages with that very stamp may follow.
    #[inline]
    pub fn time_advance_request_available(&mut self, time: T) -> Result {
        time_management::time_advance_request_available(time.lower())?;
        self.clock.request(time, Bound::Closed);
        Ok(())
    }

    /// Asks for the time of the next message or `time`, whichever is earlier.
    #[inline]
    pub fn next_message_request(&mut self, time: T) -> Result {
        time_management::next_message_request(time.lower())?;
        self.clock.request(time, Bound::Open);
        Ok(())
    }

    /// As `next_message_request`; more messages with the granted stamp may follow.
    #[inline]
    pub fn next_message_request_available(&mut self, time: T) -> Result {
        time_management::next_message_request_available(time.lower())?;
        self.clock.request(time, Bound::Closed);
        Ok(())
    }

    /// Asks for every queued message, safe or not, and then `flush_queue_grant`.
    #[inline]
    pub fn flush_queue_request(&mut self, time: T) -> Result {
        time_management::flush_queue_request(time.lower())?;
        self.clock.request(time, Bound::Closed);
        Ok(())
    }
}

services! {
    time_management;

    /// Starts to receive in time-stamp order.
    fn enable_time_constrained();
    /// Lets a constrained federate have receive-order messages while it is not advancing.
    fn enable_asynchronous_delivery();
    /// Holds receive-order messages until the next advance.
    fn disable_asynchronous_delivery();
    /// The least stamp that another federate may still send; none if no other regulates.
    fn query_galt() -> Option<T>;
    /// This federate's time.
    fn query_logical_time() -> T;
    /// The least stamp that this federate may still receive.
    fn query_lits() -> Option<T>;
    /// The lookahead in force.
    fn query_lookahead() -> T;
    /// Takes back a message whose stamp is above this federate's bound.
    fn retract(retraction: MessageRetractionHandle);
    /// Changes the order of owned attributes.
    fn change_attribute_order_type(object: ObjectInstanceHandle, attributes: &[AttributeHandle], order: OrderType);
    /// Sets the order of attributes that this federate comes to own later.
    fn change_default_attribute_order_type(class: ObjectClassHandle, attributes: &[AttributeHandle], order: OrderType);
    /// Changes the order in which this federate sends an interaction.
    fn change_interaction_order_type(class: InteractionClassHandle, order: OrderType);
}
