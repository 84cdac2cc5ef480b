//! What the property tests share: seeds, and a federation that is driven call by call.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use fastrand::Rng;
use wasmrti_core::*;

use crate::harness::Setup;

fn variable(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap())
}

pub static ONLY_SEED: LazyLock<Option<u64>> = LazyLock::new(|| variable("WASMRTI_SEED"));

macro_rules! trace {
    ($($text:tt)*) => {
        if crate::random::ONLY_SEED.is_some() {
            println!($($text)*);
        }
    };
}

/// Runs a case for each seed. A case notes what it met, and all of `wanted` must be met, or the test proves little.
pub fn check(cases: u64, wanted: &[&str], case: impl Fn(&mut Rng, &mut Met)) {
    let mut met = Met::new();
    for seed in ONLY_SEED.map_or(0..cases * variable("WASMRTI_CASES").unwrap_or(1), |seed| seed..seed + 1) {
        let passed = catch_unwind(AssertUnwindSafe(|| case(&mut Rng::with_seed(seed), &mut met))).is_ok();
        assert!(passed, "see the steps with WASMRTI_SEED={seed}");
    }
    let missed: Vec<_> = wanted.iter().filter(|wanted| !met.contains(*wanted)).collect();
    assert!(missed.is_empty() || ONLY_SEED.is_some(), "no case met {missed:?}");
}

pub type Met = BTreeSet<&'static str>;

pub fn pick<T: Copy>(rng: &mut Rng, all: &[T]) -> T {
    all[rng.usize(..all.len())]
}

pub fn some<T: Copy>(rng: &mut Rng, all: &[T]) -> Vec<T> {
    let first = rng.usize(..all.len());
    (0..all.len()).filter(|&place| place == first || rng.u8(..3) == 0).map(|place| all[place]).collect()
}

/// A payload whose tag is a number.
pub fn numbered(number: usize) -> Payload {
    Payload::new(&number.to_le_bytes()).unwrap()
}

pub fn number(message: &Message) -> usize {
    usize::from_le_bytes(message.payload.tag().try_into().unwrap())
}

pub fn handle(index: usize) -> FederateHandle {
    FederateHandle(index as u32 + 1)
}

/// Federates are numbered from 0. All that one does between two commits is one turn.
pub struct Run {
    pub federation: Federation,
    pub model: Model,
    /// Those whom the core has named since their last turn.
    pub ready: BTreeSet<usize>,
}

impl Run {
    pub fn new(settings: Settings, options: &str) -> Self {
        let model = Setup::read(options, settings.time_type).model();
        Self { federation: Federation::new(settings, model.clone()), model, ready: BTreeSet::new() }
    }

    /// With integer time and these federates.
    pub fn seated(options: &str, network: Option<Network>, policies: impl IntoIterator<Item = TimePolicy>) -> Self {
        let mut run = Self::new(Settings { network, ..Settings::new("test", TimeType::Integer64) }, options);
        for (index, policy) in policies.into_iter().enumerate() {
            run.federation.enroll(Seat::new(format!("f{index}"))).unwrap();
            run.federation.seat(handle(index), "any", policy).unwrap();
        }
        run
    }

    pub fn try_call(&mut self, who: usize, call: Call) -> Result<Reply, ErrorKind> {
        trace!("{who}: {call:?}");
        self.ready.remove(&who);
        let mut turn = self.federation.begin_turn(handle(who));
        let reply = turn.call(call);
        self.federation.end_turn(turn);
        trace!("    = {reply:?}");
        reply.map_err(|error| error.kind)
    }

    #[track_caller]
    pub fn call(&mut self, who: usize, call: Call) -> Reply {
        self.try_call(who, call).unwrap()
    }

    #[track_caller]
    pub fn number(&mut self, who: usize, call: Call) -> u64 {
        match self.call(who, call) {
            Reply::Number(number) => number,
            other => panic!("{other:?}"),
        }
    }

    pub fn callback(&mut self, who: usize) -> Option<Callback> {
        self.ready.remove(&who);
        let mut turn = self.federation.begin_turn(handle(who));
        let callback = turn.next_callback();
        self.federation.end_turn(turn);
        match &callback {
            Some(Callback::Message(Delivery { message: it, received_order, .. })) => {
                trace!("{who}> {:?} {:?} {:?} {received_order:?} {:?}", it.subject, it.sender, it.stamp, it.payload);
            }
            Some(other) => trace!("{who}> {other:?}"),
            None => {}
        }
        callback
    }

    pub fn commit(&mut self) {
        trace!("commit");
        self.federation.commit();
        let mut ready = Vec::new();
        self.federation.take_ready(&mut ready);
        self.ready.extend(ready.iter().map(|handle| handle.0 as usize - 1));
    }

    /// Gives turns to those who are named until nobody is, and returns all their callbacks.
    pub fn settle(&mut self) -> Vec<(usize, Callback)> {
        let mut callbacks = Vec::new();
        for _ in 0..1000 {
            self.commit();
            if self.ready.is_empty() {
                return callbacks;
            }
            for who in self.ready.clone() {
                callbacks.extend(std::iter::from_fn(|| Some((who, self.callback(who)?))));
            }
        }
        panic!("the federation never comes to rest");
    }

    pub fn class(&self, name: &str) -> ObjectClassHandle {
        self.model.find_object_class(name).unwrap()
    }

    pub fn attribute(&self, name: &str) -> AttributeHandle {
        self.model.attribute_handle(self.class("Heavy"), name).unwrap()
    }

    pub fn interaction(&self, name: &str) -> InteractionClassHandle {
        self.model.find_interaction_class(name).unwrap()
    }
}

/// Panics unless one order of all the numbers agrees with every pair (earlier, later).
pub fn assert_one_order(pairs: &[(usize, usize)]) {
    let mut pairs = pairs.to_vec();
    while !pairs.is_empty() {
        let (later, before): (BTreeSet<usize>, _) = (pairs.iter().map(|pair| pair.1).collect(), pairs.len());
        pairs.retain(|(earlier, _)| later.contains(earlier));
        assert!(pairs.len() < before, "no one order has these pairs: {pairs:?}");
    }
}
