use test_federates::support_services::*;
use test_federates::types::{Error, ErrorKind, OrderType, ResignAction};

use crate::{A, B, BEST_EFFORT, Done, RELIABLE, Stage};

pub fn look_ups(stage: &Stage) -> Done {
    assert_eq!((get_federate_handle("b")?, &*get_federate_name(A)?), (B, "a"));
    assert_eq!(get_federate_handle("c").unwrap_err().kind, ErrorKind::NameNotFound);
    assert_eq!(get_object_class_name(stage.thing)?, "HLAobjectRoot.Thing");
    assert_eq!(get_attribute_name(stage.thing, stage.colour)?, "Colour");
    assert_eq!(get_interaction_class_name(stage.chat)?, "HLAinteractionRoot.Chat");
    assert_eq!(get_parameter_name(stage.chat, stage.text(stage.chat))?, "Text");
    assert_eq!(
        (get_order_type("TimeStamp")?, &*get_order_name(OrderType::Receive)?),
        (OrderType::Timestamp, "Receive")
    );
    assert_eq!(get_transportation_type_handle("HLAbestEffort")?, BEST_EFFORT);
    assert_eq!(get_transportation_type_name(RELIABLE)?, "HLAreliable");
    assert_eq!(get_update_rate_value("Often")?, 50.0);
    assert_eq!((&*get_dimension_name(stage.line)?, get_dimension_upper_bound(stage.line)?), ("Line", 100));
    assert_eq!(get_available_dimensions_for_object_class(stage.thing)?, [stage.line]);
    assert_eq!(get_available_dimensions_for_class_attribute(stage.thing, stage.place)?, [stage.line]);
    assert_eq!(get_available_dimensions_for_interaction_class(stage.chat)?, [stage.line]);
    assert_eq!(get_available_dimensions_for_interaction_class(stage.event)?, []);

    assert_ne!(normalize_federate_handle(A)?, normalize_federate_handle(B)?);
    assert_ne!(normalize_object_class_handle(1)?, normalize_object_class_handle(stage.thing)?);
    assert_ne!(normalize_interaction_class_handle(stage.chat)?, normalize_interaction_class_handle(stage.event)?);
    assert_eq!(normalize_service_group(ServiceGroup::FederationManagement)?, 0);
    assert_eq!(normalize_service_group(ServiceGroup::SupportServices)?, 6);

    assert_eq!(get_automatic_resign_directive()?, ResignAction::CancelThenDeleteThenDivest);
    set_automatic_resign_directive(ResignAction::DeleteObjectsThenDivest)?;
    assert_eq!(get_automatic_resign_directive()?, ResignAction::DeleteObjectsThenDivest);
    Ok(())
}

type Switch = (fn() -> Result<bool, Error>, fn(bool) -> Done);

/// Leaves the first five on.
pub fn switches() -> Done {
    let switches: [Switch; 8] = [
        (get_object_class_relevance_advisory_switch, set_object_class_relevance_advisory_switch),
        (get_attribute_relevance_advisory_switch, set_attribute_relevance_advisory_switch),
        (get_attribute_scope_advisory_switch, set_attribute_scope_advisory_switch),
        (get_interaction_relevance_advisory_switch, set_interaction_relevance_advisory_switch),
        (get_convey_region_designator_sets_switch, set_convey_region_designator_sets_switch),
        (get_service_reporting_switch, set_service_reporting_switch),
        (get_exception_reporting_switch, set_exception_reporting_switch),
        (get_send_service_reports_to_file_switch, set_send_service_reports_to_file_switch),
    ];
    switches.iter().try_for_each(|(_, set)| set(false))?;
    for (chosen, (_, set)) in switches.iter().enumerate() {
        set(true)?;
        for (index, (get, _)) in switches.iter().enumerate() {
            assert_eq!(get()?, index == chosen, "switch {index} with {chosen} on");
        }
        set(false)?;
    }
    switches[..5].iter().try_for_each(|(_, set)| set(true))?;
    assert!(get_advisories_use_known_class_switch()? && get_non_regulated_grant_switch()?);
    assert!(!get_auto_provide_switch()? && !get_delay_subscription_evaluation_switch()?);
    assert!(!get_allow_relaxed_ddm_switch()?);
    Ok(())
}
