//! Puts messages and callbacks into inboxes.

use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::network::Transit;
use super::tickets::Tickets;
use super::{Entry, Key, Ticket};
use crate::commit::Commit;
use crate::federate::Federate;
use crate::time::{Constraint, Tick};
use crate::{Callback, FederateHandle, Message, Network, Order};

#[derive(Clone, Debug)]
pub(crate) struct Post {
    pub tickets: Tickets,
    pub network: Option<Box<Transit>>,
    /// The host's clock, in nanoseconds.
    pub now: u64,
    /// Those whose bound or need may have changed.
    pub touched: Vec<FederateHandle>,
    pub messages: u64,
    /// The deepest message that anyone was given at each time at which more may follow.
    ties: BTreeMap<Tick, u32>,
}

/// A message on its way to all its receivers.
pub(crate) struct Parcel {
    pub key: Key,
    pub reliable: bool,
    pub ticket: Option<Ticket>,
    /// Kept only for a message that can be retracted.
    pub receivers: Option<SmallVec<[FederateHandle; 4]>>,
    /// Whether it is sent ahead of time, and to whom it could therefore not go yet.
    pub early: bool,
    pub deferred: Vec<(FederateHandle, Arc<Message>)>,
}

impl Parcel {
    #[inline]
    pub fn new(key: Key, reliable: bool, retractable: bool) -> Self {
        Self {
            key,
            reliable,
            ticket: None,
            receivers: retractable.then(SmallVec::new),
            early: false,
            deferred: Vec::new(),
        }
    }
}

impl Post {
    pub fn new(network: Option<Network>) -> Self {
        Self {
            tickets: Tickets::default(),
            network: network.map(|network| Box::new(Transit::new(network))),
            now: 0,
            touched: Vec::new(),
            messages: 0,
            ties: BTreeMap::new(),
        }
    }

    #[inline]
    pub fn touch(&mut self, federate: &mut Federate) {
        if !std::mem::replace(&mut federate.touched, true) {
            self.touched.push(federate.handle);
        }
    }

    pub fn note_tie(&mut self, time: Tick, depth: u32) {
        let deepest = self.ties.entry(time).or_default();
        *deepest = depth.max(*deepest);
    }

    /// The latest time stays: a federate that begins to regulate may still send at it.
    #[inline]
    pub fn forget_ties(&mut self, least_bound: Tick) {
        while self.ties.len() > 1 && self.ties.keys().next().is_some_and(|&time| time < least_bound) {
            self.ties.pop_first();
        }
    }

    /// Places a new message after all with its time that anyone has been given.
    #[inline]
    pub fn place(&self, mut key: Key) -> Key {
        if !self.ties.is_empty()
            && let Some(depth) = self.ties.get(&key.time)
        {
            key.depth = key.depth.max(depth.saturating_add(1));
        }
        key
    }

    pub fn notify(&mut self, payer: FederateHandle, to: &mut Federate, callback: Callback) {
        if to.handle != FederateHandle::RTI {
            to.inbox.push_control(self.tickets.issue(payer, callback.size() as u64), callback);
            self.touch(to);
        }
    }

    #[inline]
    pub fn deliver(&mut self, parcel: &mut Parcel, to: &mut Federate, message: &Arc<Message>) {
        let timed = message.sent_order == Order::Timestamp
            && match to.clock.constraint {
                Constraint::On => true,
                Constraint::Asked => parcel.key.time >= to.clock.time,
                Constraint::Off => false,
            };
        if parcel.early && !timed {
            return parcel.deferred.push((to.handle, message.clone()));
        }
        self.deliver_as(timed, parcel, to, message);
    }

    /// For a narrowed copy of the message, which takes memory of its own.
    pub fn deliver_copy(&mut self, parcel: &mut Parcel, to: &mut Federate, copy: &Arc<Message>) {
        if Arc::strong_count(copy) == 1 {
            parcel.ticket = None;
        }
        self.deliver(parcel, to, copy);
    }

    #[inline]
    pub fn deliver_as(&mut self, timed: bool, parcel: &mut Parcel, to: &mut Federate, message: &Arc<Message>) {
        let mut arrival = 0;
        if let Some(network) = self.network.as_mut().filter(|_| message.sender != FederateHandle::RTI) {
            let Some(at) = network.arrival(self.now, message, to.handle, parcel.reliable) else { return };
            arrival = at;
        }
        let ticket = match parcel.ticket {
            Some(ticket) => {
                self.tickets.share(ticket);
                ticket
            }
            None => {
                let bytes = size_of::<Message>() + message.payload.weight();
                *parcel.ticket.insert(self.tickets.issue(message.sender, bytes as u64))
            }
        };
        if let Some(receivers) = &mut parcel.receivers {
            receivers.push(to.handle);
        }
        let entry = Entry { key: parcel.key, message: message.clone(), ticket, arrival };
        match self.network.as_mut().filter(|_| arrival > self.now) {
            Some(network) if !timed => return network.carry(to.handle, entry),
            Some(network) => _ = network.timers.insert((arrival, to.handle)),
            None => {}
        }
        if timed {
            to.inbox.stamped.push(entry);
        } else {
            to.inbox.push_untimed(entry);
        }
        self.touch(to);
    }

    /// Drops all that waits for a federate.
    pub fn discard(&mut self, federate: &mut Federate) {
        let inbox = std::mem::take(&mut federate.inbox);
        let carried = self.network.as_mut().map(|network| network.abandon(federate.handle)).unwrap_or_default();
        let released = inbox.released.iter().copied().chain(carried.iter().map(|entry| entry.ticket));
        for ticket in inbox.tickets().chain(released) {
            self.tickets.release(ticket, &mut self.touched);
        }
    }

    #[inline]
    pub fn next_timer(&self) -> Option<u64> {
        self.network.as_ref()?.next_timer()
    }
}

impl Commit<'_> {
    #[inline]
    pub fn set_clock(&mut self, now: u64) {
        self.shared.post.now = now;
        if self.shared.post.next_timer().is_some_and(|timer| timer <= now) {
            self.land_arrivals(now);
        } else if self.shared.mom.next_timer().is_some_and(|timer| timer <= now) {
            self.run();
        }
    }

    fn land_arrivals(&mut self, now: u64) {
        let post = &mut self.shared.post;
        let Some(mut network) = post.network.take() else { return };
        while let Some((to, entry)) = network.pop_arrived(now) {
            self.federates[to].inbox.push_untimed(entry);
            post.touch(&mut self.federates[to]);
        }
        while let Some(&(_, to)) = network.timers.first().filter(|(arrival, _)| *arrival <= now) {
            network.timers.pop_first();
            post.touch(&mut self.federates[to]);
        }
        post.network = Some(network);
        self.shared.progress += 1;
        self.run();
    }
}
