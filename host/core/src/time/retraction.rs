//! Taking back a message.

use smallvec::SmallVec;

use super::Tick;
use crate::ambassador::Ambassador;
use crate::commit::{Commit, Effect};
use crate::delivery::Key;
use crate::error::Result;
use crate::{Callback, FederateHandle, ObjectHandle, RetractionHandle};

/// One message that was sent above the bound. The messages of one update share a handle.
#[derive(Clone, Debug)]
pub(crate) struct Retractable {
    pub handle: RetractionHandle,
    pub key: Key,
    pub receivers: SmallVec<[FederateHandle; 4]>,
    pub deletes: Option<ObjectHandle>,
    pub live: bool,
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

    /// Effects refer to messages by position, so this waits for the end of a commit.
    #[inline]
    pub fn prune(&mut self, floor: Tick) {
        if self.sent.len() >= 2 * self.after_pruning + 16 {
            self.sent.retain(|sent| sent.live && sent.key.time > floor);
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
        let (time, deletes, bound) = (first.key.time, first.deletes, self.me.clock.bound(self.view.axis));
        ensure!(time > bound, MessageCanNoLongerBeRetracted, "{}", self.explain_bound(time, bound));
        self.me.retractable.sent[positions].iter_mut().for_each(|sent| sent.live = false);
        self.me.tally.sent = self.me.tally.sent.saturating_sub(1);
        self.emit(Effect::Retract(handle), 0);
        if let Some(object) = deletes {
            self.undelete(time, object);
        }
        Ok(())
    }
}

impl Commit<'_> {
    pub fn retract(&mut self, sender: FederateHandle, handle: RetractionHandle) {
        let mut delivered: SmallVec<[FederateHandle; 4]> = SmallVec::new();
        for position in self.federates[sender].retractable.positions(handle) {
            let sent = &mut self.federates[sender].retractable.sent[position];
            let (key, deletes) = (sent.key, sent.deletes);
            for receiver in std::mem::take(&mut sent.receivers) {
                if self.take_back(receiver, key) {
                    delivered.push(receiver);
                }
            }
            if let Some(object) = deletes {
                self.undelete(object);
            }
        }
        delivered.sort_unstable();
        delivered.dedup();
        for receiver in delivered {
            self.notify(sender, receiver, Callback::RequestRetraction { retraction: handle });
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
        match federate.inbox.remove(key).or_else(|| post.network.as_mut()?.recall(receiver, key)) {
            Some(entry) => {
                post.tickets.release(entry.ticket, &mut post.touched);
                false
            }
            None => federate.inbox.unordered,
        }
    }
}
