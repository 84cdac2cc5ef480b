use test_federates::declaration_management::*;
use test_federates::federate_ambassador::Callback::*;
use test_federates::federate_ambassador::*;
use test_federates::object_management::*;
use test_federates::ownership_management::*;
use test_federates::support_services::{get_attribute_handle, get_object_class_handle};

use crate::objects::introduce;
use crate::{A, B, Done, Stage};

pub fn transfers(stage: &mut Stage) -> Done {
    let Stage { thing, place, .. } = *stage;
    let one = &[place];
    stage.step(&[A, B], |_| publish_object_class_attributes(thing, one));
    stage.step(&[B], |_| subscribe_object_class_attributes(thing, one, true, None));
    let object = introduce(stage, "prize", || register_object_instance(thing, Some("prize")).map(drop));
    let plain = InstanceAttributes { object, attributes: one.into() };
    let tagged = |tag: &[u8]| TaggedAttributes { object, attributes: one.into(), tag: tag.into() };
    let owner_is =
        |stage: &Stage, owner| assert_eq!(is_attribute_owned_by_federate(object, place), Ok(stage.me == owner));

    stage.step(&[B], |_| query_attribute_ownership(object, one));
    stage.got(&[B], InformAttributeOwnership(AttributeOwner { object, attributes: one.into(), owner: A }));
    stage.step(&[B], |_| attribute_ownership_acquisition_if_available(object, one, b"maybe"));
    stage.check(&[B], |callback, _| matches!(callback, AttributeOwnershipUnavailable(it) if it.attributes == one));

    stage.step(&[B], |_| attribute_ownership_acquisition(object, one, b"please"));
    stage.got(&[A], RequestAttributeOwnershipRelease(tagged(b"please")));
    stage.step(&[A], |_| attribute_ownership_release_denied(object, one, b"no"));
    stage.got(&[B], AttributeOwnershipUnavailable(tagged(b"no")));

    stage.step(&[B], |_| attribute_ownership_acquisition(object, one, b""));
    stage.step(&[B], |_| cancel_attribute_ownership_acquisition(object, one));
    stage.got(&[B], ConfirmAttributeOwnershipAcquisitionCancellation(plain.clone()));
    owner_is(stage, A);

    stage.step(&[B], |_| attribute_ownership_acquisition(object, one, b""));
    stage.step(&[A], |_| {
        attribute_ownership_divestiture_if_wanted(object, one, b"here").map(|given| assert_eq!(given, one))
    });
    stage.got(&[B], AttributeOwnershipAcquisitionNotification(tagged(b"here")));
    owner_is(stage, B);

    stage.step(&[B], |_| negotiated_attribute_ownership_divestiture(object, one, b"offer"));
    stage.got(&[A], RequestAttributeOwnershipAssumption(tagged(b"offer")));
    stage.step(&[B], |_| cancel_negotiated_attribute_ownership_divestiture(object, one));
    stage.step(&[B], |_| negotiated_attribute_ownership_divestiture(object, one, b""));
    stage.step(&[A], |_| attribute_ownership_acquisition(object, one, b"yes"));
    stage.got(&[B], RequestDivestitureConfirmation(tagged(b"yes")));
    stage.step(&[B], |_| confirm_divestiture(object, one, b"done"));
    stage.got(&[A], AttributeOwnershipAcquisitionNotification(tagged(b"done")));
    owner_is(stage, A);

    stage.step(&[A], |_| unconditional_attribute_ownership_divestiture(object, one, b""));
    stage.step(&[B], |_| query_attribute_ownership(object, one));
    stage.got(&[B], AttributeIsNotOwned(plain));

    stage.step(&[A], |_| delete_object_instance(object, b"", None).map(drop));
    stage.step(&[B], |_| unsubscribe_object_class(thing));
    Ok(())
}

pub fn owned_by_the_rti(stage: &mut Stage) -> Done {
    let class = get_object_class_handle("HLAmanager.HLAfederation")?;
    let attributes = vec![get_attribute_handle(class, "HLAfederationName")?];
    stage.step(&[A, B], |_| subscribe_object_class_attributes(class, &attributes, true, None));
    let found = stage.callbacks.iter().find_map(|(callback, _)| match callback {
        DiscoverObjectInstance(discovery) => Some(discovery.object),
        _ => None,
    });
    let object = found.expect("the MOM has an object for the federation");
    stage.step(&[A], |_| query_attribute_ownership(object, &attributes));
    stage.got(&[A], AttributeIsOwnedByRti(InstanceAttributes { object, attributes }));
    unsubscribe_object_class(class)
}
