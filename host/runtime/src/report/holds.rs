//! Who held up whom. A new core follows the recording, and is asked at the end of each round.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};
use wasmrti_core::FederateHandle;

use super::{MOST_LANES, lane};
use crate::Plan;
use crate::journal::{Context, Step};
use crate::replay::Repeater;

/// Asking about every federate in each round is too much where rounds are small and federates many.
const FEDERATES_A_STEP: usize = 16;
const MOST_PAIRS: usize = 500;

#[derive(Clone, Copy, Default, Serialize)]
struct Stretch {
    rounds: u64,
    nanoseconds: u64,
}

/// Who waits for whom at one moment, as the lanes of the holder and the held.
type Waits = Vec<(usize, usize)>;

pub(super) struct Holds {
    /// Absent once it has failed to follow.
    core: Option<Repeater>,
    live: bool,
    /// The round and the clock at the last look, and who still waited after it.
    looked: (u64, u64),
    left_waiting: Waits,
    steps_since: usize,
    sampled: bool,
    pairs: BTreeMap<(usize, usize), Stretch>,
    /// How long each was the one that held up the most.
    causes: BTreeMap<usize, Stretch>,
    /// The least that each has had.
    lookaheads: BTreeMap<usize, f64>,
}

impl Holds {
    pub fn new(plan: &Plan, live: bool) -> Self {
        let (left_waiting, pairs, causes, lookaheads) = Default::default();
        let core = Some(Repeater::new(plan));
        Self { core, live, looked: (0, 0), left_waiting, steps_since: 0, sampled: false, pairs, causes, lookaheads }
    }

    pub fn follow(&mut self, context: &Context, step: &Step) {
        self.steps_since += 1;
        let commits = matches!(step, Step::Commit);
        let due = commits && self.steps_since * FEDERATES_A_STEP >= context.federates().len();
        self.sampled |= commits && !due;
        if due {
            let (round, clock) = std::mem::replace(&mut self.looked, (context.round, context.clock));
            // A bound that ends a turn costs a round even if this commit lifts it. Real time is lost only if it stays.
            let (waits, earlier) = (self.look(context), std::mem::take(&mut self.left_waiting));
            self.account(waits, Stretch { rounds: context.round - round, nanoseconds: 0 });
            self.account(earlier, Stretch { rounds: 0, nanoseconds: context.clock.saturating_sub(clock) });
            self.steps_since = 0;
        }
        self.core.take_if(|core| !matches!(core.apply(step), Ok(Ok(()))));
        if due && self.live {
            self.left_waiting = self.look(context);
        }
    }

    fn look(&mut self, context: &Context) -> Waits {
        let mut waits = Waits::new();
        let Some(federation) = self.core.as_mut().map(Repeater::federation) else { return waits };
        for (index, federate) in (1..=context.federates().len() as u32).map(FederateHandle).enumerate() {
            let (status, held) = (federation.status(federate), index.min(MOST_LANES));
            if let Some(lookahead) = status.lookahead.map(|lookahead| lookahead.as_f64()) {
                self.lookaheads.entry(held).and_modify(|least| *least = least.min(lookahead)).or_insert(lookahead);
            }
            waits.extend(status.requested.and_then(|_| Some((lane(federation.held_by(federate)?)?, held))));
        }
        waits
    }

    fn account(&mut self, mut waits: Waits, stretch: Stretch) {
        let add = |sum: &mut Stretch| {
            sum.rounds += stretch.rounds;
            sum.nanoseconds = sum.nanoseconds.saturating_add(stretch.nanoseconds);
        };
        waits.sort_unstable();
        // Of two that hold up as many, the one with less lookahead is to blame. Lookaheads sort as their bits do.
        let blame =
            |held: &&[(usize, usize)]| (Reverse(held.len()), self.lookaheads.get(&held[0].0).map(|it| it.to_bits()));
        if let Some(held) = waits.chunk_by(|a, b| a.0 == b.0).min_by_key(blame) {
            add(self.causes.entry(held[0].0).or_default());
        }
        waits.dedup();
        waits.into_iter().for_each(|pair| add(self.pairs.entry(pair).or_default()));
    }

    pub fn finish(self) -> Value {
        let mut pairs: Vec<_> = self.pairs.iter().map(|(&(holder, held), stretch)| (holder, held, stretch)).collect();
        pairs.sort_by_key(|(.., stretch)| Reverse((stretch.nanoseconds, stretch.rounds)));
        json!({
            "pairs": pairs[..pairs.len().min(MOST_PAIRS)],
            "allPairs": pairs.len(),
            "causes": self.causes.iter().collect::<Vec<_>>(),
            "lookaheads": self.lookaheads.iter().collect::<Vec<_>>(),
            "sampled": self.sampled,
            "followed": self.core.is_some(),
        })
    }
}
