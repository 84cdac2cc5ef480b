use test_federates::data_distribution_management::*;
use test_federates::declaration_management::*;
use test_federates::federate_ambassador::Callback::*;
use test_federates::federate_ambassador::*;
use test_federates::object_management::{delete_object_instance, update_attribute_values};
use test_federates::support_services::*;
use test_federates::types::{ErrorKind, RangeBounds};
use test_federates::whole;

use crate::objects::{introduce, reflected};
use crate::{A, B, Done, Stage, holds};

pub fn regions(stage: &mut Stage) -> Done {
    let Stage { thing, place, chat, line, .. } = *stage;
    let (near, far) = (create_region(&[line])?, create_region(&[line])?);
    let range = RangeBounds { lower: 10, upper: 20 };
    set_range_bounds(near, line, range)?;
    set_range_bounds(far, line, RangeBounds { lower: 20, upper: 30 })?;
    commit_region_modifications(&[near, far])?;
    assert_eq!((get_dimension_handle_set(near)?, get_range_bounds(near, line)?), (vec![line], range));
    let within = |region| [AttributeRegions { attributes: vec![place], regions: vec![region] }];
    let conveyed = Some(vec![vec![DimensionRange { dimension: line, range }]]);

    stage.step(&[B], |_| subscribe_object_class_attributes_with_regions(thing, &within(near), true, None));
    let object = introduce(stage, "rover", || {
        register_object_instance_with_regions(thing, &within(near), Some("rover")).map(drop)
    });
    let update = |_: &Stage| update_attribute_values(object, &whole(place, b"here"), b"here", b"", None).map(drop);
    stage.step(&[A], update);
    reflected(stage, object, (place, b"here"), |envelope| envelope.sent_regions == conveyed);
    stage.step(&[B], |_| request_attribute_value_update_with_regions(thing, &within(near), b"near"));
    stage.got(
        &[A],
        ProvideAttributeValueUpdate(TaggedAttributes { object, attributes: vec![place], tag: b"near".into() }),
    );

    let scope = InstanceAttributes { object, attributes: vec![place] };
    stage.step(&[A], |_| associate_regions_for_updates(object, &within(far)));
    stage.step(&[A], |_| unassociate_regions_for_updates(object, &within(near)));
    stage.got(&[B], AttributesOutOfScope(scope.clone()));
    stage.step(&[A], update);
    stage.got_no_message();
    stage.step(&[A], |_| associate_regions_for_updates(object, &within(near)));
    stage.got(&[B], AttributesInScope(scope));
    assert_eq!(delete_region(near).unwrap_err().kind, ErrorKind::RegionInUseForUpdateOrSubscription);
    stage.step(&[B], |_| unsubscribe_object_class_attributes_with_regions(thing, &within(near)));
    stage.step(&[A], update);
    stage.got_no_message();
    stage.step(&[A], |_| delete_object_instance(object, b"", None).map(drop));

    let text = stage.text(chat);
    let send = |region| send_interaction_with_regions(chat, &[region], &whole(text, b"hi"), b"hi", b"", None).map(drop);
    stage.step(&[A], |_| publish_interaction_class(chat));
    stage.step(&[B], |_| subscribe_interaction_class_with_regions(chat, &[near], true));
    stage.step(&[A], |_| send(far));
    stage.got_no_message();
    stage.step(&[A], |_| send(near));
    stage.check(&[B], |callback, data| {
        matches!(callback, ReceiveInteraction(it) if it.envelope.sent_regions == conveyed && holds(&it.envelope, data, b"", (text, b"hi")))
    });
    stage.step(&[B], |_| unsubscribe_interaction_class_with_regions(chat, &[near]));
    stage.step(&[A], |_| send(near));
    stage.got_no_message();

    delete_region(near)?;
    assert_eq!(get_range_bounds(near, line).unwrap_err().kind, ErrorKind::InvalidRegion);
    Ok(())
}
