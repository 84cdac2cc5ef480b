//! Faults from the field that take a long run, or many orders of the same calls.

use wasmrti_core::LogicalTime::Integer;
use wasmrti_core::*;

use crate::harness::local::Local;
use crate::harness::play;
use crate::random::Run;

/// Every federate publishes and subscribes to one attribute.
fn with_vehicles(policies: [TimePolicy; 2]) -> (Run, ObjectClassHandle, Vec<AttributeHandle>) {
    let mut run = Run::seated("", None, policies);
    let (class, attributes) = (run.class("Vehicle"), vec![run.attribute("place")]);
    for who in 0..2 {
        let attributes = attributes.clone();
        run.call(who, Call::PublishObjectClassAttributes { class, attributes: attributes.clone() });
        run.call(who, Call::SubscribeObjectClassAttributes { class, attributes, active: true, update_rate: None });
    }
    (run, class, attributes)
}

#[test]
fn stamps_are_kept_for_every_order_of_joining_and_enabling() {
    let (sender, receiver) = (["A join", "A regulate @1\nskip"], ["B join", "B constrain\nskip"]);
    let mut script = String::new();
    for turns in ["AABB", "ABAB", "ABBA", "BAAB", "BABA", "BBAA"] {
        let (mut sender, mut receiver) = (sender.iter(), receiver.iter());
        let steps: Vec<&str> =
            turns.chars().map(|who| *if who == 'A' { sender.next() } else { receiver.next() }.unwrap()).collect();
        script += &format!("== {turns}\n{}\nA send Signal @5 #m = handle\nA,B tar @5\n", steps.join("\n"));
        script += "A> grant 5\nB> receive Signal @5 #m; grant 5\n";
    }
    assert_eq!(play("orders", &script, Local::create), 12);
}

#[test]
fn grants_go_on_through_a_long_run_with_unequal_steps() {
    const STEPS: [i64; 2] = [900, 43_200];
    const END: i64 = 100_032 * STEPS[0];
    let policy = |step| TimePolicy { lookahead: Some(Integer(step)), constrained: true, ..TimePolicy::default() };
    let (mut run, class, attributes) = with_vehicles(STEPS.map(policy));
    let objects = [0, 1].map(|who| ObjectHandle(run.number(who, Call::RegisterObjectInstance { class, name: None })));
    let (mut asked, mut reflected, mut granted) = ([0; 2], [0; 2], vec![0, 1]);
    while !granted.is_empty() {
        for who in granted.drain(..).filter(|&who| asked[who] < END).collect::<Vec<_>>() {
            asked[who] += STEPS[who];
            let (mut payload, time) = (Payload::default(), Integer(asked[who]));
            payload.push(attributes[0].0, b"").unwrap();
            run.call(who, Call::UpdateAttributeValues { object: objects[who], payload, at: Some(time.into()) });
            run.call(who, Call::Advance { how: Advance::TimeAdvanceRequest, time });
        }
        for (who, callback) in run.settle() {
            reflected[who] += i64::from(matches!(callback, Callback::Message(_)));
            if let Callback::TimeAdvanceGrant { time } = callback {
                assert_eq!(time, Integer(asked[who]));
                granted.push(who);
            }
        }
    }
    assert_eq!((asked, reflected), ([END; 2], [END / STEPS[1], END / STEPS[0]]));
}

#[test]
fn an_attribute_survives_ten_thousand_quick_handovers() {
    let (mut run, class, attributes) = with_vehicles(Default::default());
    let object = ObjectHandle(run.number(0, Call::RegisterObjectInstance { class, name: None }));
    let acquire = Call::AttributeOwnershipAcquisition { object, attributes: attributes.clone(), tag: Vec::new() };
    let notice = |who, notice| (who, Callback::Attributes { object, attributes: attributes.clone(), notice });
    let release = |who| notice(who, Notice::RequestAttributeOwnershipRelease { tag: [].into() });
    run.settle();
    run.call(1, acquire.clone());
    assert_eq!(run.settle(), [release(0)]);
    for (old, new) in [(0, 1), (1, 0)].repeat(5000) {
        run.call(
            old,
            Call::UnconditionalAttributeOwnershipDivestiture {
                object,
                attributes: attributes.clone(),
                tag: Vec::new(),
            },
        );
        run.call(old, acquire.clone());
        assert_eq!(
            run.settle(),
            [notice(new, Notice::AttributeOwnershipAcquisitionNotification { tag: [].into() }), release(new)]
        );
        let owns =
            [old, new].map(|who| run.call(who, Call::IsAttributeOwnedByFederate { object, attribute: attributes[0] }));
        assert_eq!(owns, [Reply::Bool(false), Reply::Bool(true)]);
    }
}
