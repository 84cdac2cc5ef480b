//! Takes the next callback from the inbox, and makes the federate's own state agree with it.

use super::inbox::Control;
use super::{Entry, Flushed, Key};
use crate::ambassador::Ambassador;
use crate::time::Tick;
use crate::{Callback, Delivery, Order, Subject, Switch, digest};

/// Only a federate that is sent the far future, and does not advance, has notes on this many messages.
const MOST_NOTED: usize = 1 << 16;

// Copying a callback that has only just been written stalls the processor. So a message's way is inlined whole, and
// each branch calls `give`, which can build the callback where it is to stay.
impl Ambassador<'_> {
    #[inline(always)]
    pub fn next_callback<T>(&mut self, give: impl FnOnce(Callback) -> T) -> Option<T> {
        if self.me.warp.is_none() && !self.me.clock.wallclock && !self.me.switch(Switch::ServiceReporting) {
            return self.give_callback(give);
        }
        self.next_with_extras().map(give)
    }

    #[inline(never)]
    fn next_with_extras(&mut self) -> Option<Callback> {
        let callback = if self.me.warp.is_some() { self.next_optimistic() } else { self.take_callback() };
        if callback.is_none() && self.me.clock.wallclock {
            self.rest();
        }
        if self.me.switch(Switch::ServiceReporting) {
            callback.iter().for_each(|callback| self.report_callback(callback));
        }
        callback
    }

    pub fn take_callback(&mut self) -> Option<Callback> {
        self.give_callback(|callback| callback)
    }

    #[inline(always)]
    fn give_callback<T>(&mut self, give: impl FnOnce(Callback) -> T) -> Option<T> {
        if !self.me.callbacks_enabled {
            return None;
        }
        if let Some(Control { ticket, callback, .. }) = self.me.inbox.urgent.pop_front() {
            self.me.inbox.released.extend(ticket);
            self.note_persistence(&callback);
            return Some(give(callback));
        }
        let blocked = self.me.withheld(self.view);
        if !self.me.joined || self.me.paused() || blocked && !self.me.account.reprieved {
            return None;
        }
        let messages = self.me.clock.takes_receive_order();
        while self.me.inbox.has_untimed(messages) {
            if let Some(callback) = self.next_untimed(messages) {
                return Some(give(callback));
            }
        }
        self.next_in_time(!blocked, give)
    }

    /// Messages and other callbacks come as they arrived. Priority messages go before other messages, and so after all
    /// other callbacks, since one of those may be the discovery of their instance.
    #[inline(always)]
    fn next_untimed(&mut self, messages: bool) -> Option<Callback> {
        let inbox = &mut self.me.inbox;
        let first_message = inbox.received.front().filter(|_| messages && inbox.priority.is_empty());
        let before = first_message.map_or(u64::MAX, |entry| entry.arrival);
        if let Some(control) = inbox.control.pop_front_if(|control| control.arrival < before) {
            inbox.released.extend(control.ticket);
            return self.accept(control.callback);
        }
        let entry = inbox.priority.pop().or_else(|| inbox.received.pop_front())?;
        self.open(entry, false, false).map(Callback::Message)
    }

    /// Returns `None` for a callback that the federate's own calls have made stale.
    #[inline(never)]
    fn accept(&mut self, mut callback: Callback) -> Option<Callback> {
        match &mut callback {
            Callback::DiscoverObjectInstance { object, class, name, .. } => self.learn(*object, *class, name.clone()),
            Callback::Attributes { object, attributes, notice } => {
                self.heed(*object, attributes, notice);
                attributes.first()?;
            }
            Callback::ObjectInstanceNameReservation { name, succeeded } => {
                self.note_reservation(std::slice::from_ref(name), *succeeded);
            }
            Callback::MultipleObjectInstanceNameReservation { names, succeeded } => {
                self.note_reservation(names, *succeeded);
            }
            Callback::ConfirmInteractionTransportationTypeChange { class, transportation, .. } => {
                let publication = self.me.declarations.published_interactions.get_mut(class)?;
                (publication.transportation, publication.changing) = (*transportation, false);
            }
            Callback::AnnounceSynchronizationPoint { label, .. } => _ = self.me.announced.insert(label.clone()),
            _ => {}
        }
        Some(callback)
    }

    /// Delivers a message, unless the federate no longer wants it.
    #[inline(always)]
    pub fn open(&mut self, entry: Entry, timed: bool, flushed: bool) -> Option<Delivery> {
        let Entry { key, message, ticket, .. } = entry;
        let stamped = message.sent_order == Order::Timestamp;
        let recheck = self.me.declarations.recheck || self.view.delay_subscription_evaluation;
        let message = if recheck { self.recheck(message) } else { Some(message) };
        let Some(message) = message.filter(|message| self.count_delivery(message)) else {
            self.me.inbox.released.push(ticket);
            if stamped {
                self.note_dropped(key);
            }
            return None;
        };
        let removes = if let Subject::Remove(object) = message.subject { Some(object) } else { None };
        if flushed {
            self.me.inbox.flushed.insert(key, Flushed { hash: message.mark.hash, ticket, removes });
        } else {
            self.count(Flushed { hash: message.mark.hash, ticket, removes });
        }
        self.me.causes.merge(&message.mark.causes);
        let received_order = match message.sent_order {
            Order::Timestamp if !timed => Order::Receive,
            other => other,
        };
        if self.me.clock.lookahead == 0 && message.sent_order == Order::Timestamp && self.me.clock.regulating() {
            self.note_cause(key.time, key.depth);
        }
        let convey_regions = self.me.switch(Switch::ConveyRegionDesignatorSets);
        Some(Delivery { message, received_order, convey_regions })
    }

    /// Nothing below the GALT can be retracted.
    #[cold]
    fn note_dropped(&mut self, key: Key) {
        let (dropped, galt) = (&mut self.me.inbox.dropped, self.view.galt.of(self.me.handle));
        dropped.insert(key);
        while dropped.first().is_some_and(|first| first.time < galt) || dropped.len() > MOST_NOTED {
            dropped.pop_first();
        }
    }

    /// With zero lookahead an answer can have the time of its cause, and must still sort after it.
    fn note_cause(&mut self, time: Tick, depth: u32) {
        // Its bound can drop if it regulates afresh, but never below its time.
        let (seen, now) = (&mut self.me.inbox.seen, self.me.clock.time);
        while seen.keys().next().is_some_and(|&first| first < now) {
            seen.pop_first();
        }
        let deepest = seen.entry(time).or_default();
        *deepest = depth.max(*deepest);
        if seen.len() > MOST_NOTED {
            seen.pop_last();
        }
    }

    /// Makes a delivery final.
    #[inline]
    fn count(&mut self, delivered: Flushed) {
        self.me.tally.received += 1;
        self.me.tally.digest = digest::chain(self.me.tally.digest, delivered.hash);
        self.me.inbox.released.push(delivered.ticket);
        if let Some(object) = delivered.removes {
            self.forget(object);
        }
    }

    /// Makes final what was flushed with a stamp below `past`, in the order that a conservative federate would see.
    pub fn confirm_flushed(&mut self, past: Tick) {
        while let Some(first) = self.me.inbox.flushed.first_entry().filter(|first| first.key().time < past) {
            let delivered = first.remove();
            self.count(delivered);
        }
    }
}
