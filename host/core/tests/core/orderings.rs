//! The five orderings, mixed, over links with jitter and loss, against Lamport's happens-before.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use wasmrti_core::*;

use crate::harness::calls::ORDERS;
use crate::random::{Met, Run, assert_one_order, check, handle, number, numbered, pick, some};

/// No link takes longer.
const SLOWEST: u64 = 60;

struct Sent {
    from: usize,
    class: usize,
    order: Order,
    reliable: bool,
    stamp: i64,
    at: u64,
    /// Every message whose sending happened before this one's.
    before: BTreeSet<usize>,
}

#[derive(Default)]
struct Federate {
    classes: Vec<usize>,
    constrained: bool,
    time: i64,
    asked: Option<i64>,
    knows: BTreeSet<usize>,
    /// Each message, and when it was delivered.
    received: Vec<(usize, u64)>,
}

fn causal(order: Order) -> bool {
    matches!(order, Order::Causal | Order::CausalTotal)
}

fn federation(rng: &mut Rng, met: &mut Met) {
    let count = rng.usize(3..=6);
    let link = |rng: &mut Rng| Link { latency_ns: rng.u64(..=30), jitter_ns: rng.u64(..=30), loss: 0.3 };
    let pairs = (0..count).map(|_| ((handle(rng.usize(..count)), handle(rng.usize(..count))), link(rng))).collect();
    let network = Network { seed: rng.u64(..), all: link(rng), pairs };
    let mut all: Vec<_> = (0..count)
        .map(|_| Federate { classes: some(rng, &[0, 1, 2, 3]), constrained: rng.bool(), ..Federate::default() })
        .collect();
    let lookahead = Some(LogicalTime::Integer(1));
    let policies = all.iter().map(|it| TimePolicy { lookahead, constrained: it.constrained, ..TimePolicy::default() });
    let mut run = Run::seated("", Some(network.clone()), policies);

    // Three interactions, and an attribute of each federate's own object.
    let classes = ["Signal", "Note", "Fire"].map(|name| run.interaction(name));
    let (vehicle, attributes) = (run.class("Vehicle"), vec![run.attribute("paint")]);
    let mut objects = Vec::new();
    for (who, it) in all.iter().enumerate() {
        run.call(who, Call::EnableAsynchronousDelivery);
        classes.iter().for_each(|&class| _ = run.call(who, Call::PublishInteractionClass { class }));
        run.call(who, Call::PublishObjectClassAttributes { class: vehicle, attributes: attributes.clone() });
        objects.push(ObjectHandle(run.number(who, Call::RegisterObjectInstance { class: vehicle, name: None })));
        for &class in &it.classes {
            let (attributes, active) = (attributes.clone(), true);
            run.call(
                who,
                match classes.get(class) {
                    Some(&class) => Call::SubscribeInteractionClass { class, active },
                    None => {
                        Call::SubscribeObjectClassAttributes { class: vehicle, attributes, active, update_rate: None }
                    }
                },
            );
        }
    }

    let mut sent: Vec<Sent> = Vec::new();
    let (mut in_order, busy) = (Vec::new(), 150);
    for now in 0..busy + 2 * SLOWEST {
        trace!("clock {now}");
        run.federation.set_clock(now);
        for (who, callback) in run.settle() {
            let it = &mut all[who];
            match callback {
                Callback::TimeAdvanceGrant { time } => {
                    it.time = it.asked.take().unwrap();
                    assert_eq!(time, LogicalTime::Integer(it.time));
                }
                Callback::Message(delivery) => {
                    let (own, message) = (number(&delivery.message), &sent[number(&delivery.message)]);
                    let unordered = message.order == Order::Timestamp && !it.constrained;
                    assert_eq!(delivery.received_order, if unordered { Order::Receive } else { message.order });
                    if delivery.received_order == Order::Timestamp {
                        assert!(it.time < message.stamp && Some(message.stamp) <= it.asked, "outside the request");
                    }
                    it.knows.extend(message.before.iter().chain([&own]));
                    it.received.push((own, now));
                }
                _ => {}
            }
        }
        let who = rng.usize(..count);
        if now >= busy {
            for (who, it) in all.iter_mut().enumerate().filter(|(_, it)| it.asked.is_none() && it.time < 9999) {
                run.call(who, Call::Advance { how: Advance::TimeAdvanceRequest, time: LogicalTime::Integer(9999) });
                it.asked = Some(9999);
            }
        } else if rng.u8(..4) == 0 && all[who].asked.is_none() {
            let time = all[who].time + rng.i64(0..4);
            all[who].asked = Some(time);
            run.call(who, Call::Advance { how: Advance::TimeAdvanceRequest, time: LogicalTime::Integer(time) });
        } else {
            let (it, class, order, reliable) = (&mut all[who], rng.usize(..4), pick(rng, &ORDERS), rng.u8(..3) > 0);
            let transportation =
                if reliable { TransportationHandle::RELIABLE } else { TransportationHandle::BEST_EFFORT };
            let (object, stamp) = (objects[who], it.asked.unwrap_or(it.time) + rng.i64(1..6));
            let (mut payload, at) = (numbered(sent.len()), Some(LogicalTime::Integer(stamp).into()));
            let [change, choose, send] = match classes.get(class) {
                Some(&class) => [
                    Call::RequestInteractionTransportationTypeChange { class, transportation },
                    Call::ChangeInteractionOrderType { class, order },
                    Call::SendInteraction { class, payload, at },
                ],
                None => {
                    payload.push(attributes[0].0, b"").unwrap();
                    [
                        Call::RequestAttributeTransportationTypeChange {
                            object,
                            attributes: attributes.clone(),
                            transportation,
                        },
                        Call::ChangeAttributeOrderType { object, attributes: attributes.clone(), order },
                        Call::UpdateAttributeValues { object, payload, at },
                    ]
                }
            };
            run.call(who, change);
            assert_eq!(run.settle().len(), 1, "only the confirmation is due");
            run.call(who, choose);
            run.call(who, send);
            sent.push(Sent { from: who, class, order, reliable, stamp, at: now, before: it.knows.clone() });
            it.knows.insert(sent.len() - 1);
            run.commit();
        }
    }

    let mut total = Vec::new();
    for (who, it) in all.iter().enumerate() {
        let (times, waits) =
            (BTreeMap::from_iter(it.received.clone()), |sent: &Sent| sent.order == Order::Timestamp && it.constrained);
        assert_eq!((times.len(), it.time), (it.received.len(), 9999), "a message twice, or no grant");
        for (own, message) in sent.iter().enumerate() {
            let wanted = message.from != who && it.classes.contains(&message.class);
            let Some(&time) = times.get(&own) else {
                assert!(!(wanted && message.reliable), "{who} lost the reliable message {own}");
                met.extend(wanted.then_some("a loss"));
                continue;
            };
            let link = network.pairs.get(&(handle(message.from), handle(who))).unwrap_or(&network.all);
            assert!(wanted && time + link.jitter_ns >= message.at + link.latency_ns, "{own} came too soon to {who}");
            assert!(waits(message) || time <= message.at + SLOWEST, "something held {own} back from {who}");
        }
        for (place, &(a, time)) in it.received.iter().enumerate() {
            for &(b, later) in &it.received[place + 1..] {
                let (first, second) = (&sent[a], &sent[b]);
                if first.before.contains(&b) {
                    assert!(!(causal(first.order) && causal(second.order)), "{who} got {a} before its cause {b}");
                    met.extend((first.from != second.from).then_some("an effect before its cause in a weaker order"));
                }
                let in_line = |it: &Sent| it.reliable && it.order != Order::Priority && !waits(it);
                assert!(!(first.from == second.from && in_line(first) && in_line(second) && b < a), "{a} overtook {b}");
                match (first.order, second.order) {
                    (Order::CausalTotal, Order::CausalTotal) => total.push((a, b)),
                    // Those that arrive together are sorted. One that is sent at that very instant comes after them.
                    (Order::Priority, Order::Priority) if time == later && second.at + 1 < later => {
                        assert!(first.stamp <= second.stamp, "{who} got {a} before {b}, which has priority");
                        met.extend((b < a).then_some("priority"));
                    }
                    _ if waits(first) && waits(second) => {
                        assert!(first.stamp <= second.stamp, "{who} got {a} before the earlier {b}");
                        in_order.push((a, b));
                    }
                    _ => {}
                }
            }
        }
    }
    assert_one_order(&total);
    assert_one_order(&in_order);
}

#[test]
fn each_ordering_keeps_its_promise() {
    check(400, &["a loss", "priority", "an effect before its cause in a weaker order"], federation);
}
