//! The network model, and the causal orders that it makes necessary.
//!
//! Without it every message arrives at its commit, and the order of commits is causal and total already. With it, each
//! arrival time is known at the commit, so a causal message is simply made to arrive no sooner than its causes.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::{Entry, Key};
use crate::{FederateHandle, Message, Network, Order, Subject};

/// A vector clock: each federate's last causal message that happened before.
#[derive(Clone, Debug, Default)]
pub(crate) struct Causes(Option<Arc<BTreeMap<FederateHandle, u64>>>);

impl Causes {
    fn iter(&self) -> impl Iterator<Item = (FederateHandle, u64)> {
        self.0.iter().flat_map(|causes| causes.iter()).map(|(&sender, &sequence)| (sender, sequence))
    }

    fn of(&self, sender: FederateHandle) -> u64 {
        self.0.as_ref().and_then(|causes| causes.get(&sender).copied()).unwrap_or(0)
    }

    pub fn add(&mut self, sender: FederateHandle, sequence: u64) {
        if self.of(sender) < sequence {
            Arc::make_mut(self.0.get_or_insert_default()).insert(sender, sequence);
        }
    }

    #[inline]
    pub fn merge(&mut self, other: &Self) {
        if other.0.is_some() {
            other.iter().for_each(|(sender, sequence)| self.add(sender, sequence));
        }
    }
}

/// The latest arrivals on one link.
#[derive(Clone, Debug, Default)]
struct Lane {
    reliable: u64,
    any: u64,
    /// The sequence number and arrival of each causal message that may be in transit.
    causal: VecDeque<(u64, u64)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Transit {
    network: Network,
    lanes: FxHashMap<(FederateHandle, FederateHandle), Lane>,
    last_total: FxHashMap<FederateHandle, u64>,
    /// By arrival, then by order of commit.
    untimed: BTreeMap<(u64, u64), (FederateHandle, Entry)>,
    count: u64,
    /// A time-stamped message is queued at once, so that it holds back grants. This wakes its receiver.
    pub timers: BTreeSet<(u64, FederateHandle)>,
}

impl Transit {
    pub fn new(network: Network) -> Self {
        Self {
            network,
            lanes: FxHashMap::default(),
            last_total: FxHashMap::default(),
            untimed: BTreeMap::new(),
            count: 0,
            timers: BTreeSet::new(),
        }
    }

    /// When the message reaches `to`; `None` if it is lost.
    pub fn arrival(&mut self, now: u64, message: &Message, to: FederateHandle, reliable: bool) -> Option<u64> {
        let from = message.sender;
        let link = self.network.pairs.get(&(from, to)).unwrap_or(&self.network.all);
        let identity = u128::from(from.range(message.sequence)) << 32 | u128::from(to.0);
        let random = xxh3_128_with_seed(&identity.to_le_bytes(), self.network.seed);
        if !reliable && ((random >> 75) as f64) < link.loss * (1_u64 << 53) as f64 {
            return None;
        }
        let jitter = u128::from(link.jitter_ns.min(u64::MAX / 2));
        let spread = (u128::from(random as u64) * (2 * jitter + 1)) >> 64;
        let delay = (u128::from(link.latency_ns) + spread).saturating_sub(jitter);
        let mut arrival = now.saturating_add(u64::try_from(delay).unwrap_or(u64::MAX));

        let causal = matches!(message.sent_order, Order::Causal | Order::CausalTotal);
        for (sender, sequence) in message.mark.causes.iter().filter(|_| causal) {
            let Some(Lane { causal, .. }) = self.lanes.get(&(sender, to)) else { continue };
            let before = causal.partition_point(|&(sent, _)| sent <= sequence);
            arrival = arrival.max(before.checked_sub(1).map_or(0, |last| causal[last].1));
        }
        let lane = self.lanes.entry((from, to)).or_default();
        if reliable {
            let removes = matches!(message.subject, Subject::Remove(_));
            arrival = arrival.max(if removes { lane.any } else { lane.reliable });
        }
        if message.sent_order == Order::CausalTotal {
            let last = self.last_total.entry(to).or_default();
            arrival = arrival.max(*last);
            *last = arrival;
        }
        if causal {
            lane.causal.drain(..lane.causal.partition_point(|&(_, arrival)| arrival <= now));
            lane.causal.push_back((message.sequence, arrival));
        }
        lane.any = lane.any.max(arrival);
        if reliable {
            lane.reliable = arrival;
        }
        Some(arrival)
    }

    pub fn carry(&mut self, to: FederateHandle, entry: Entry) {
        self.count += 1;
        self.untimed.insert((entry.arrival, self.count), (to, entry));
    }

    pub fn pop_arrived(&mut self, now: u64) -> Option<(FederateHandle, Entry)> {
        self.untimed.first_entry().filter(|first| first.key().0 <= now).map(|first| first.remove())
    }

    pub fn recall(&mut self, to: FederateHandle, key: Key) -> Option<Entry> {
        let (&place, _) =
            self.untimed.iter().rev().find(|(_, (receiver, entry))| *receiver == to && entry.key == key)?;
        self.untimed.remove(&place).map(|(_, entry)| entry)
    }

    /// Takes all that is on its way to a federate.
    pub fn abandon(&mut self, to: FederateHandle) -> Vec<Entry> {
        self.timers.retain(|(_, receiver)| *receiver != to);
        self.untimed.extract_if(.., |_, (receiver, _)| *receiver == to).map(|(_, (_, entry))| entry).collect()
    }

    pub fn next_timer(&self) -> Option<u64> {
        let untimed = self.untimed.keys().next().map(|&(arrival, _)| arrival);
        untimed.into_iter().chain(self.timers.first().map(|&(arrival, _)| arrival)).min()
    }
}
