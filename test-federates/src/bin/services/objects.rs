use test_federates::declaration_management::*;
use test_federates::federate_ambassador::Callback::*;
use test_federates::federate_ambassador::*;
use test_federates::object_management::*;
use test_federates::support_services::*;
use test_federates::types::{ErrorKind, OrderType};
use test_federates::whole;

use crate::{A, B, BEST_EFFORT, Done, RELIABLE, Stage, holds};

pub fn interactions(stage: &mut Stage) {
    let (chat, text) = (stage.chat, stage.text(stage.chat));
    let send = |_: &Stage| send_interaction(chat, &whole(text, b"hi"), b"hi", b"tag", None).map(drop);
    let received = |stage: &Stage, transportation| {
        stage.check(&[B], |callback, data| {
            let ReceiveInteraction(Interaction { class, envelope }) = callback else { return false };
            assert_eq!((*class, envelope.producing_federate, envelope.transportation), (chat, A, transportation));
            assert_eq!((envelope.time, envelope.received_order), (None, OrderType::Receive));
            holds(envelope, data, b"tag", (text, b"hi"))
        });
    };
    stage.step(&[A], |_| publish_interaction_class(chat));
    stage.step(&[B], |_| subscribe_interaction_class(chat, true));
    stage.got(&[A], TurnInteractionsOn(chat));

    stage.step(&[B], |_| disable_callbacks());
    stage.step(&[A], send);
    stage.got_no_message();
    stage.step(&[B], |_| enable_callbacks());
    received(stage, RELIABLE);

    let changed = InteractionTransportation { federate: A, class: chat, transportation: BEST_EFFORT };
    stage.step(&[A], |_| request_interaction_transportation_type_change(chat, BEST_EFFORT));
    stage.got(&[A], ConfirmInteractionTransportationTypeChange(changed));
    stage.step(&[B], |_| query_interaction_transportation_type(A, chat));
    stage.got(&[B], ReportInteractionTransportationType(changed));
    stage.step(&[A], send);
    received(stage, BEST_EFFORT);

    stage.step(&[B], |_| unsubscribe_interaction_class(chat));
    stage.got(&[A], TurnInteractionsOff(chat));
    stage.step(&[A], |_| unpublish_interaction_class(chat));
    assert_eq!(send(stage).unwrap_err().kind, ErrorKind::InteractionClassNotPublished);
}

pub fn names(stage: &mut Stage) {
    let pair = vec!["x".to_owned(), "y".to_owned()];
    stage.step(&[A, B], |_| reserve_object_instance_name("z").and(reserve_multiple_object_instance_names(&pair)));
    stage.got(&[A], ObjectInstanceNameReservationSucceeded("z".into()));
    stage.got(&[B], ObjectInstanceNameReservationFailed("z".into()));
    stage.got(&[A], MultipleObjectInstanceNameReservationSucceeded(pair.clone()));
    stage.got(&[B], MultipleObjectInstanceNameReservationFailed(pair.clone()));
    stage.step(&[A], |_| release_object_instance_name("z").and(release_multiple_object_instance_names(&pair)));
    stage.step(&[B], |_| reserve_object_instance_name("z").and(reserve_multiple_object_instance_names(&pair)));
    stage.got(&[B], ObjectInstanceNameReservationSucceeded("z".into()));
    stage.got(&[B], MultipleObjectInstanceNameReservationSucceeded(pair));
}

/// `a` registers an instance of this name, and `b` discovers it.
pub fn introduce(stage: &mut Stage, name: &str, register: impl FnOnce() -> Done) -> u64 {
    stage.step(&[A], |_| reserve_object_instance_name(name));
    stage.step(&[A], |_| register());
    let object = get_object_instance_handle(name).unwrap();
    stage.got(
        &[B],
        DiscoverObjectInstance(Discovery { object, class: stage.thing, name: name.into(), producing_federate: A }),
    );
    object
}

pub fn reflected(stage: &Stage, object: u64, value: (u32, &[u8]), also: impl Fn(&Envelope) -> bool) {
    stage.check(&[B], |callback, data| {
        matches!(callback, ReflectAttributeValues(it) if it.object == object && holds(&it.envelope, data, b"", value) && also(&it.envelope))
    });
}

pub fn instances(stage: &mut Stage) -> Done {
    let Stage { thing, place, colour, .. } = *stage;
    stage.step(&[A], |_| publish_object_class_attributes(thing, &[place, colour]));
    stage.step(&[A], |_| change_default_attribute_transportation_type(thing, &[colour], BEST_EFFORT));
    stage.step(&[B], |_| subscribe_object_class_attributes(thing, &[place, colour], true, Some("Often")));
    stage.got(&[A], StartRegistrationForObjectClass(thing));
    let object = introduce(stage, "one", || register_object_instance(thing, Some("one")).map(drop));
    let (attributes, update_rate) = (vec![place, colour], Some("Often".into()));
    stage.got(&[A], TurnUpdatesOnForObjectInstance(RelevantAttributes { object, attributes, update_rate }));
    assert_eq!((get_known_object_class_handle(object)?, &*get_object_instance_name(object)?), (thing, "one"));
    normalize_object_instance_handle(object)?;
    if stage.me == B {
        assert_eq!(get_update_rate_value_for_attribute(object, colour)?, 50.0);
    }

    let update = |_: &Stage| update_attribute_values(object, &whole(colour, b"red"), b"red", b"", None).map(drop);
    stage.step(&[A], update);
    reflected(stage, object, (colour, b"red"), |envelope| envelope.transportation == BEST_EFFORT);
    let changed = AttributeTransportation { object, attributes: vec![colour], transportation: RELIABLE };
    stage.step(&[A], |_| request_attribute_transportation_type_change(object, &[colour], RELIABLE));
    stage.got(&[A], ConfirmAttributeTransportationTypeChange(changed.clone()));
    stage.step(&[B], |_| query_attribute_transportation_type(object, colour));
    stage.got(&[B], ReportAttributeTransportationType(changed));

    let asked =
        |tag: &[u8]| ProvideAttributeValueUpdate(TaggedAttributes { object, attributes: vec![place], tag: tag.into() });
    stage.step(&[B], |_| request_instance_attribute_value_update(object, &[place], b"this"));
    stage.got(&[A], asked(b"this"));
    stage.step(&[B], |_| request_class_attribute_value_update(thing, &[place], b"all"));
    stage.got(&[A], asked(b"all"));

    directed(stage, object);

    stage.step(&[B], |_| local_delete_object_instance(object));
    stage.step(&[A], update);
    assert_eq!(get_object_instance_handle("one")?, object);

    stage.step(&[B], |_| unsubscribe_object_class_attributes(thing, &[colour]));
    stage.got(&[A], TurnUpdatesOffForObjectInstance(InstanceAttributes { object, attributes: vec![colour] }));
    stage.step(&[A], |_| unpublish_object_class_attributes(thing, &[colour]));
    assert_eq!(update(stage).unwrap_err().kind, ErrorKind::AttributeNotOwned);
    stage.step(&[A], |_| delete_object_instance(object, b"bye", None).map(drop));
    stage.check(&[B], |callback, data| {
        matches!(callback, RemoveObjectInstance(it) if it.object == object && test_federates::contents(&it.envelope, data.unwrap()).0 == b"bye")
    });
    stage.step(&[B], |_| unsubscribe_object_class(thing));
    stage.got(&[A], StopRegistrationForObjectClass(thing));
    stage.step(&[A], |_| unpublish_object_class(thing));
    assert_eq!(register_object_instance(thing, None).unwrap_err().kind, ErrorKind::ObjectClassNotPublished);
    Ok(())
}

fn directed(stage: &mut Stage, object: u64) {
    let (thing, poke, text) = (stage.thing, stage.poke, stage.text(stage.poke));
    let send = |_: &Stage| send_directed_interaction(poke, object, &whole(text, b"you"), b"you", b"", None).map(drop);
    stage.step(&[A], |_| subscribe_object_class_directed_interactions(thing, &[poke], false));
    stage.step(&[B], |_| publish_object_class_directed_interactions(thing, &[poke]));
    stage.step(&[B], send);
    stage.check(&[A], |callback, data| {
        matches!(callback, ReceiveDirectedInteraction(it) if (it.class, it.object) == (poke, object) && holds(&it.envelope, data, b"", (text, b"you")))
    });
    stage.step(&[A], |_| unsubscribe_object_class_directed_interactions(thing, None));
    stage.step(&[B], send);
    stage.got_no_message();
    stage.step(&[B], |_| unpublish_object_class_directed_interactions(thing, Some(&[poke])));
    assert_eq!(send(stage).unwrap_err().kind, ErrorKind::InteractionClassNotPublished);
}
