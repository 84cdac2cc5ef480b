//! The workloads. Everyone is regulating and constrained with lookahead 1, except in pingpong.

use std::sync::atomic::Ordering::Relaxed;

use wasmrti_core::{
    Advance, AttributeHandle, Call, InteractionClassHandle, LogicalTime, ObjectClassHandle, ObjectHandle, Payload,
};

use crate::federate::{Federate, Result, Token, count_if};

const HORIZON: f64 = 1e9;
const OBJECTS: usize = 100;
const START_EVENTS: u64 = 16;

type Workload = fn(&mut Federate<'_>) -> Result;

/// A workload and the unit of its rate.
pub fn named(name: &str) -> Option<(Workload, &'static str)> {
    Some(match name {
        "lockstep" => (lockstep, "grants/s"),
        "fanout" => (fanout, "reflections/s"),
        "phold" => (phold, "events/s"),
        "pingpong" => (pingpong, "roundtrips/s"),
        _ => return None,
    })
}

fn payload(handle: u32, value: &[u8]) -> Result<Payload> {
    let mut payload = Payload::default();
    payload.push(handle, value)?;
    Ok(payload)
}

fn lockstep(federate: &mut Federate<'_>) -> Result {
    federate.use_time()?;
    federate.start()?;
    while federate.may_step() {
        federate.step()?;
        federate.count(federate.now as u64);
    }
    Ok(())
}

fn fanout(federate: &mut Federate<'_>) -> Result {
    let class = ObjectClassHandle(federate.handle(Call::GetObjectClassHandle { name: "Thing".into() })? as u32);
    let state = federate.handle(Call::GetAttributeHandle { class, name: "State".into() })? as u32;
    let attributes = vec![AttributeHandle(state)];
    federate.client.call(Call::PublishObjectClassAttributes { class, attributes: attributes.clone() })?;
    federate.client.call(Call::SubscribeObjectClassAttributes {
        class,
        attributes,
        active: true,
        update_rate: None,
    })?;
    federate.use_time()?;
    let mine = (0..OBJECTS).map(|_| federate.handle(Call::RegisterObjectInstance { class, name: None }));
    let mine = mine.collect::<Result<Vec<u64>>>()?;
    let theirs = OBJECTS * (federate.board.slots.len() - 1);
    federate.wait(|federate| federate.discovered == theirs)?;
    federate.start()?;
    while federate.may_step() {
        let (time, mut value) = (federate.now + 1.0, [0; 64]);
        value[..8].copy_from_slice(&time.to_be_bytes());
        for &object in &mine {
            let (object, at) = (ObjectHandle(object), Some(LogicalTime::Real(time).into()));
            federate.client.pipeline(Call::UpdateAttributeValues { object, payload: payload(state, &value)?, at })?;
        }
        federate.sent += theirs as u64;
        federate.step()?;
        count_if(federate.received != federate.sent, &federate.board.bad_grants);
        federate.count(federate.received);
    }
    Ok(())
}

/// The interaction class that reaches each federate, and their one parameter.
struct Routes {
    to: Vec<InteractionClassHandle>,
    data: u32,
}

impl Routes {
    fn declare(federate: &mut Federate<'_>) -> Result<Self> {
        let mut to = Vec::new();
        for id in 0..federate.board.slots.len() {
            let class = federate.handle(Call::GetInteractionClassHandle { name: format!("Event.To{id}") })?;
            let class = InteractionClassHandle(class as u32);
            federate.client.call(match id == federate.id {
                true => Call::SubscribeInteractionClass { class, active: true },
                false => Call::PublishInteractionClass { class },
            })?;
            to.push(class);
        }
        let data = federate.handle(Call::GetParameterHandle { class: to[0], name: "Data".into() })? as u32;
        federate.barrier("declared")?;
        Ok(Self { to, data })
    }

    fn send(&self, federate: &mut Federate<'_>, target: usize, token: Token, stamped: bool) -> Result {
        let payload = payload(self.data, [token.time.to_be_bytes(), token.word.to_be_bytes()].as_flattened())?;
        let at = stamped.then(|| LogicalTime::Real(token.time).into());
        federate.sent += 1;
        Ok(federate.client.pipeline(Call::SendInteraction { class: self.to[target], payload, at })?)
    }

    /// Sends an event on, to the federate and the time that its own generator picks.
    fn forward(&self, federate: &mut Federate<'_>, mut word: u64) -> Result {
        let others = self.to.len() as u64 - 1;
        let target = (federate.id + 1 + (split_mix(&mut word) % others) as usize) % self.to.len();
        let uniform = (split_mix(&mut word) >> 11) as f64 / (1u64 << 53) as f64;
        self.send(federate, target, Token { time: federate.now + 1.0 - (-uniform).ln_1p(), word }, true)
    }
}

fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (*state ^ *state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

fn phold(federate: &mut Federate<'_>) -> Result {
    let routes = Routes::declare(federate)?;
    federate.use_time()?;
    for event in 0..START_EVENTS {
        routes.forward(federate, federate.id as u64 * START_EVENTS + event)?;
    }
    federate.start()?;
    while !federate.board.stopping.load(Relaxed) && federate.now < HORIZON {
        federate.advance(Advance::NextMessageRequest, HORIZON)?;
        let tokens = std::mem::take(&mut federate.inbox);
        count_if(federate.now != tokens.first().map_or(HORIZON, |token| token.time), &federate.board.bad_grants);
        for token in tokens {
            routes.forward(federate, token.word)?;
        }
        federate.count(federate.received);
    }
    // Collects what is in flight.
    if federate.now < HORIZON { federate.advance(Advance::TimeAdvanceRequest, HORIZON) } else { Ok(()) }
}

fn pingpong(federate: &mut Federate<'_>) -> Result {
    let routes = Routes::declare(federate)?;
    federate.start()?;
    for round in 1u64.. {
        if federate.id == 0 {
            let last = federate.board.stopping.load(Relaxed);
            routes.send(federate, 1, Token { time: round as f64, word: last.into() }, false)?;
        }
        federate.wait(|federate| !federate.inbox.is_empty())?;
        let token = federate.inbox.remove(0);
        count_if(!federate.inbox.is_empty() || token.time != round as f64, &federate.board.misordered);
        match federate.id {
            0 => federate.count(round),
            _ => routes.send(federate, 0, token, false)?,
        }
        if token.word != 0 {
            break;
        }
    }
    Ok(())
}
