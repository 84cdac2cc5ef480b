//! Taking back a message.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Tick;
use crate::ambassador::Ambassador;
use crate::commit::{Commit, Effect};
use crate::delivery::{Key, Parcel};
use crate::error::Result;
use crate::{Callback, FederateHandle, Message, ObjectHandle, RetractionHandle, Subject};

/// One message that was sent above the bound. The messages of one update share a handle.
#[derive(Clone, Debug)]
pub(crate) struct Retractable {
    pub handle: RetractionHandle,
    pub key: Key,
    pub receivers: SmallVec<[FederateHandle; 4]>,
    /// The round in which it went to them.
    pub round: u64,
    pub subject: Subject,
    /// For a message that was sent ahead: those who would be given it at once, and so get it when it is final.
    pub deferred: Vec<(FederateHandle, Arc<Message>)>,
    pub live: bool,
}

impl Retractable {
    /// Its `round` until it has gone out.
    pub const HELD: u64 = u64::MAX;
}

/// A federate's retractable messages, in order of handle.
#[derive(Clone, Debug, Default)]
pub(crate) struct Retractables {
    pub sent: Vec<Retractable>,
    after_pruning: usize,
}

impl Retractables {
    fn positions(&self, handle: RetractionHandle) -> std::ops::Range<usize> {
        self.sent.partition_point(|sent| sent.handle < handle)..self.sent.partition_point(|sent| sent.handle <= handle)
    }

    pub fn expire_all(&mut self) {
        self.sent.iter_mut().for_each(|sent| sent.live = false);
    }

    /// `position` is where the record was put. It has moved only if the send was held in a frame.
    #[inline]
    pub fn find(&mut self, position: usize, id: u64) -> Option<&mut Retractable> {
        let there = self.sent.get(position).is_some_and(|sent| sent.key.id == id);
        let position = if there { position } else { self.sent.binary_search_by_key(&id, |sent| sent.key.id).ok()? };
        self.sent.get_mut(position)
    }

    /// Marks every message from `first` on as retracted, and names them.
    pub fn take_from(&mut self, first: RetractionHandle) -> impl Iterator<Item = RetractionHandle> {
        let start = self.sent.partition_point(|sent| sent.handle < first);
        self.sent[start..].iter_mut().filter_map(|sent| std::mem::take(&mut sent.live).then_some(sent.handle))
    }

    /// The latest stamp with which each instance is yet to be updated.
    pub fn last_updates(&self) -> BTreeMap<ObjectHandle, Tick> {
        let mut last = BTreeMap::new();
        for sent in self.sent.iter().filter(|sent| sent.live) {
            if let Subject::Reflect(object) = sent.subject {
                let time = last.entry(object).or_default();
                *time = sent.key.time.max(*time);
            }
        }
        last
    }

    /// A retraction needs its record, so this waits for the end of a commit.
    #[inline]
    pub fn prune(&mut self, floor: Tick) {
        if self.sent.len() >= 2 * self.after_pruning + 16 {
            self.sent.retain(|sent| sent.live && (sent.key.time >= floor || !sent.deferred.is_empty()));
            self.after_pruning = self.sent.len();
        }
    }
}

impl Ambassador<'_> {
    /// Messages that nobody receives are in no queue, but their records take memory too.
    #[inline]
    pub fn check_retractable_room(&self) -> Result {
        let most = (self.me.seat.limits.queued / 32).max(1 << 20);
        ensure!(
            (self.me.retractable.sent.len() as u64) < most,
            LimitExceeded,
            "{most} messages lie in this federate's future, which is all that limits.queued allows"
        );
        Ok(())
    }

    pub fn retract(&mut self, handle: RetractionHandle) -> Result {
        self.check_regulating()?;
        let own = self.me.handle.range(1)..=self.me.handle.range(self.me.tally.sequence);
        ensure!(own.contains(&handle.0), InvalidMessageRetractionHandle, "this federate sent no message {}", handle.0);
        let positions = self.me.retractable.positions(handle);
        let Some(first) = self.me.retractable.sent[positions.clone()].first().filter(|sent| sent.live) else {
            return Err(error!(
                MessageCanNoLongerBeRetracted,
                "message {} is retracted already, or its time is not above this federate's bound", handle.0
            ));
        };
        let (time, subject, bound) = (first.key.time, first.subject, self.me.clock.bound(self.view.axis));
        ensure!(time > bound, MessageCanNoLongerBeRetracted, "{}", self.explain_bound(time, bound));
        self.me.retractable.sent[positions].iter_mut().for_each(|sent| sent.live = false);
        self.me.tally.sent = self.me.tally.sent.saturating_sub(1);
        if let Subject::Remove(object) = subject {
            self.undelete(time, object);
        }
        self.emit(Effect::Retract(handle), 0);
        Ok(())
    }
}

impl Commit<'_> {
    pub fn retract(&mut self, sender: FederateHandle, handle: RetractionHandle) {
        let mut delivered: SmallVec<[FederateHandle; 4]> = SmallVec::new();
        for position in self.federates[sender].retractable.positions(handle) {
            let sent = &mut self.federates[sender].retractable.sent[position];
            let (key, subject, round) = (sent.key, sent.subject, sent.round);
            sent.deferred.clear();
            self.shared.post.messages = self.shared.post.messages.saturating_sub(u64::from(round != Retractable::HELD));
            for receiver in std::mem::take(&mut sent.receivers) {
                // One that has resigned since, and perhaps joined again, knows nothing of it.
                let same = self.shared.members.is_joined(receiver) && self.federates[receiver].inbox.since < round;
                if same && self.take_back(receiver, key) {
                    delivered.push(receiver);
                }
            }
            if let Subject::Remove(object) = subject {
                self.undelete(sender, object);
            }
        }
        delivered.sort_unstable();
        delivered.dedup();
        for receiver in delivered {
            self.notify(sender, receiver, Callback::RequestRetraction { retraction: handle });
        }
    }

    pub fn confirm(&mut self, sender: FederateHandle, identities: RangeInclusive<u64>) {
        let mut position =
            self.federates[sender].retractable.sent.partition_point(|sent| sent.key.id < *identities.start());
        while let Some(sent) =
            self.federates[sender].retractable.sent.get_mut(position).filter(|sent| identities.contains(&sent.key.id))
        {
            let (key, deferred) = (sent.key, std::mem::take(&mut sent.deferred));
            for (to, message) in deferred {
                let mut parcel = Parcel::new(key, self.shared.is_reliable(message.transportation), false);
                let federate = &mut self.federates[to];
                if federate.joined {
                    let timed = federate.clock.constrained()
                        && key.time >= self.shared.galt.of(to).max(federate.confirmed_clock().past);
                    self.shared.post.deliver_as(timed, &mut parcel, federate, &message);
                    self.federates[sender].retractable.sent[position].receivers.push(to);
                }
            }
            position += 1;
        }
    }

    /// Returns whether the receiver has been given the message.
    fn take_back(&mut self, receiver: FederateHandle, key: Key) -> bool {
        let (post, federate) = (&mut self.shared.post, &mut self.federates[receiver]);
        post.touch(federate);
        if let Some(flushed) = federate.inbox.flushed.remove(&key) {
            post.tickets.release(flushed.ticket, &mut post.touched);
            // It must be able to undo what the message caused, so its next flush stays below the message.
            let clock = &mut federate.clock;
            clock.undone = clock.undone.min(self.shared.galt.of(receiver));
            clock.optimistic = clock.optimistic.min(clock.undone);
            return true;
        }
        let queued = federate.inbox.remove(key).or_else(|| federate.warp.as_mut()?.retract(key));
        match queued.or_else(|| post.network.as_mut()?.recall(receiver, key)) {
            Some(entry) => {
                post.tickets.release(entry.ticket, &mut post.touched);
                false
            }
            None => !federate.inbox.dropped.remove(&key),
        }
    }
}
