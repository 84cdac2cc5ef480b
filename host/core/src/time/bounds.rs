//! Solves every federate's GALT at once, in time logarithmic in their number.
//!
//! A federate that waits for its next message may be woken by an earlier one, so its bound depends on its GALT, which
//! depends on the others' bounds. No wake-up can lower the least bound of all. That bound is therefore the GALT of
//! everyone but its holder, and the holder's GALT is the next bound, or the soonest answer to its own message.

use super::{Axis, NEVER, Tick};
use crate::FederateHandle;

/// What one federate contributes; in an inner node of the tree, the least of each field below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Leaf {
    /// The least stamp that it will send unless a new message wakes it.
    pub bound: Tick,
    /// If a message can wake it: the least stamp that it could send then, and how soon after the message.
    pub floor: Tick,
    pub reach: Tick,
    /// The GALT at which it has a callback to take.
    pub need: Tick,
}

impl Leaf {
    pub const ABSENT: Self = Self { bound: NEVER, floor: NEVER, reach: NEVER, need: NEVER };

    #[inline]
    fn least(self, other: Self) -> Self {
        Self {
            bound: self.bound.min(other.bound),
            floor: self.floor.min(other.floor),
            reach: self.reach.min(other.reach),
            need: self.need.min(other.need),
        }
    }

    /// The bound, given that a message with this stamp may yet arrive.
    #[inline]
    pub fn woken_at(self, axis: Axis, stamp: Tick) -> Tick {
        if self.reach == NEVER { self.bound } else { self.bound.min(self.floor.max(axis.add(stamp, self.reach))) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Galt {
    pub least: Tick,
    pub holder: FederateHandle,
    /// The holder's GALT, and who sets it.
    pub second: Tick,
    pub runner_up: FederateHandle,
}

impl Galt {
    pub const UNDEFINED: Self =
        Self { least: NEVER, holder: FederateHandle::RTI, second: NEVER, runner_up: FederateHandle::RTI };

    #[inline]
    pub fn of(&self, federate: FederateHandle) -> Tick {
        if federate == self.holder { self.second } else { self.least }
    }

    pub fn set_by(&self, federate: FederateHandle) -> Option<FederateHandle> {
        (self.of(federate) != NEVER).then_some(if federate == self.holder { self.runner_up } else { self.holder })
    }
}

/// A tournament tree. Node 1 is the root, and the leaves fill the second half in order of handle.
#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    nodes: Vec<Leaf>,
    changed: Vec<usize>,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { nodes: vec![Leaf::ABSENT; 4], changed: Vec::new() }
    }
}

impl Bounds {
    #[inline]
    fn width(&self) -> usize {
        self.nodes.len() / 2
    }

    /// The RTI has no leaf, so 2ⁿ federates fill the tree exactly.
    #[inline]
    fn node(&self, federate: FederateHandle) -> usize {
        self.width() + federate.index() - 1
    }

    #[inline]
    fn federate(&self, node: usize) -> FederateHandle {
        FederateHandle((node - self.width() + 1) as u32)
    }

    pub fn make_room(&mut self, federate: FederateHandle) {
        let (old, new) = (self.width(), federate.index().next_power_of_two());
        if new > old {
            let mut nodes = vec![Leaf::ABSENT; 2 * new];
            nodes[new..new + old].copy_from_slice(&self.nodes[old..]);
            self.nodes = nodes;
            self.rebuild();
        }
    }

    #[inline]
    pub fn set(&mut self, federate: FederateHandle, leaf: Leaf) {
        let node = self.node(federate);
        if self.nodes[node] != leaf {
            self.nodes[node] = leaf;
            self.changed.push(node);
        }
    }

    fn rebuild(&mut self) {
        self.changed.clear();
        for node in (1..self.width()).rev() {
            self.nodes[node] = self.nodes[2 * node].least(self.nodes[2 * node + 1]);
        }
    }

    pub fn solve(&mut self, axis: Axis) -> Galt {
        if self.changed.len() * self.width().ilog2() as usize >= self.width() {
            self.rebuild();
        }
        while let Some(mut node) = self.changed.pop() {
            let mut least = self.nodes[node];
            while node > 1 {
                least = least.least(self.nodes[node ^ 1]);
                node /= 2;
                self.nodes[node] = least;
            }
        }
        let least = self.nodes[1].bound;
        if least == NEVER {
            return Galt::UNDEFINED;
        }
        let mut node = 1;
        while node < self.width() {
            node = 2 * node + usize::from(self.nodes[2 * node].bound != least);
        }
        let mut galt = Galt { least, holder: self.federate(node), ..Galt::UNDEFINED };
        while node > 1 {
            self.lower_second(axis, node ^ 1, &mut galt);
            node /= 2;
        }
        galt
    }

    /// An inner node's `woken_at` is at most that of any leaf below it, which prunes the search.
    fn lower_second(&self, axis: Axis, node: usize, galt: &mut Galt) {
        let bound = |node: usize| self.nodes[node].woken_at(axis, galt.least);
        let here = bound(node);
        if here >= galt.second {
            return;
        }
        if node >= self.width() {
            (galt.second, galt.runner_up) = (here, self.federate(node));
            return;
        }
        let first = 2 * node + usize::from(bound(2 * node) != here);
        self.lower_second(axis, first, galt);
        if here < galt.second {
            self.lower_second(axis, first ^ 1, galt);
        }
    }

    /// Names, once and in order, those whose need this GALT meets. Returns the greatest such need.
    pub fn wake(&mut self, galt: Tick, woken: &mut Vec<FederateHandle>) -> Tick {
        self.wake_below(1, galt.min(NEVER - 1), woken)
    }

    fn wake_below(&mut self, node: usize, galt: Tick, woken: &mut Vec<FederateHandle>) -> Tick {
        let need = self.nodes[node].need;
        if need > galt {
            return 0;
        }
        if node >= self.width() {
            self.nodes[node].need = NEVER;
            woken.push(self.federate(node));
            return need;
        }
        let greatest = self.wake_below(2 * node, galt, woken).max(self.wake_below(2 * node + 1, galt, woken));
        self.nodes[node].need = self.nodes[2 * node].need.min(self.nodes[2 * node + 1].need);
        greatest
    }

    /// Takes one federate's need out of the tree.
    pub fn take_need(&mut self, federate: FederateHandle, galt: Tick) -> Option<Tick> {
        let mut node = self.node(federate);
        let need = self.nodes[node].need;
        if need > galt.min(NEVER - 1) {
            return None;
        }
        self.nodes[node].need = NEVER;
        while node > 1 {
            node /= 2;
            self.nodes[node].need = self.nodes[2 * node].need.min(self.nodes[2 * node + 1].need);
        }
        Some(need)
    }
}
