use test_federates::declaration_management::*;
use test_federates::federate_ambassador::Callback::*;
use test_federates::federate_ambassador::*;
use test_federates::object_management::*;
use test_federates::time_management::*;
use test_federates::types::LogicalTime::Integer;
use test_federates::types::{Error, ErrorKind, OrderType, Stamp};
use test_federates::whole;

use crate::objects::{introduce, reflected};
use crate::{A, B, Done, Stage};

fn at(time: i64) -> Option<Stamp> {
    Some(Stamp { time: Integer(time), tie_break: 0 })
}

fn send(stage: &Stage, time: i64) -> Result<Option<u64>, Error> {
    send_interaction(stage.event, &[], &[], &[], at(time))
}

#[track_caller]
fn received(stage: &Stage, time: i64, order: OrderType) {
    stage.check(&[B], |callback, _| {
        let ReceiveInteraction(Interaction { envelope, .. }) = callback else { return false };
        (envelope.time, envelope.sent_order, envelope.received_order) == (Some(Integer(time)), order, order)
    });
}

/// `a` regulates, and `b` is constrained.
pub fn time(stage: &mut Stage) -> Done {
    let event = stage.event;
    stage.step(&[A], |_| publish_interaction_class(event).and(enable_time_regulation(Integer(2))));
    stage.got(&[A], TimeRegulationEnabled(Integer(0)));
    stage.step(&[B], |_| subscribe_interaction_class(event, true).and(enable_time_constrained()));
    stage.got(&[B], TimeConstrainedEnabled(Integer(0)));

    stage.step(&[A], |stage| [5, 7].into_iter().try_for_each(|time| send(stage, time).map(drop)));
    stage.step(&[A], |_| time_advance_request_available(Integer(10)));
    stage.got(&[A], TimeAdvanceGrant(Integer(10)));
    stage.step(&[A], |_| modify_lookahead(Integer(3)));
    if stage.me == A {
        assert_eq!((query_logical_time()?, query_lookahead()?, query_galt()?), (Integer(10), Integer(3), None));
    } else {
        assert_eq!((query_galt()?, query_lits()?), (Some(Integer(13)), Some(Integer(5))));
    }
    stage.step(&[B], |_| next_message_request(Integer(12)));
    received(stage, 5, OrderType::Timestamp);
    stage.got(&[B], TimeAdvanceGrant(Integer(5)));
    stage.step(&[B], |_| next_message_request_available(Integer(12)));
    stage.got(&[B], TimeAdvanceGrant(Integer(7)));
    stage.step(&[B], |_| time_advance_request(Integer(12)));
    stage.got(&[B], TimeAdvanceGrant(Integer(12)));

    let mut retraction = 0;
    stage.step(&[A], |stage| send(stage, 50).map(|handle| retraction = handle.unwrap()));
    stage.step(&[B], |_| flush_queue_request(Integer(60)));
    received(stage, 50, OrderType::Timestamp);
    stage.got(&[B], FlushQueueGrant(FlushGrant { time: Integer(13), optimistic_time: Integer(50) }));
    if let Some((ReceiveInteraction(flushed), _)) = stage.callbacks.first() {
        retraction = flushed.envelope.retraction.unwrap();
    }
    stage.step(&[B], |_| enable_asynchronous_delivery());
    stage.step(&[A], |_| retract(retraction));
    stage.got(&[B], RequestRetraction(retraction));

    orders(stage);

    stage.step(&[B], |_| disable_asynchronous_delivery());
    stage.step(&[A], |stage| send(stage, 30).map(drop));
    stage.got_no_message();
    stage.step(&[B], |_| disable_time_constrained());
    received(stage, 30, OrderType::Receive);
    stage.step(&[A], |_| disable_time_regulation());
    assert_eq!(query_lookahead().unwrap_err().kind, ErrorKind::TimeRegulationIsNotEnabled);
    Ok(())
}

fn orders(stage: &mut Stage) {
    let Stage { thing, place, event, .. } = *stage;
    stage.step(&[A], |_| change_default_attribute_order_type(thing, &[place], OrderType::Causal));
    stage.step(&[B], |_| subscribe_object_class_attributes(thing, &[place], true, None));
    let object = introduce(stage, "ordered", || register_object_instance(thing, Some("ordered")).map(drop));
    for order in [OrderType::Causal, OrderType::CausalTotal, OrderType::Priority] {
        if order != OrderType::Causal {
            stage.step(&[A], |_| change_attribute_order_type(object, &[place], order));
        }
        stage.step(&[A], |_| update_attribute_values(object, &whole(place, b"x"), b"x", b"", at(20)).map(drop));
        reflected(stage, object, (place, b"x"), |envelope| envelope.received_order == order);
    }
    stage.step(&[A], |stage| change_interaction_order_type(event, OrderType::Receive).and(send(stage, 20).map(drop)));
    received(stage, 20, OrderType::Receive);
}
