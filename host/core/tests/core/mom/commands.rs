//! Adjusting, and acting for others.

use super::*;

const SWITCHES: &str = "HLAfederate.HLAadjust.HLAsetSwitches";

#[test]
fn acting_for_others_needs_allow_manage() {
    let mut rig = Rig::new(Seat::new("monitor"));
    let model = rig.model();
    let commands = model.interaction_classes().map(|(_, class)| &class.name);
    let commands: Vec<_> =
        commands.filter(|name| name.contains("HLAservice.") || name.contains("HLAadjust.")).collect();
    assert_eq!(commands.len(), 36 + 6);
    for name in commands.into_iter().filter(|name| !name.ends_with("HLAsetTiming")) {
        // However the handle is written.
        for target in [handle(2), json!({"raw": [2]})] {
            let values = if name.contains("HLAfederation") { json!({}) } else { json!({"HLAfederate": target}) };
            assert_eq!(rig.try_send(MONITOR, name, values), Err(ErrorKind::NotPermitted), "{name}");
        }
    }
    let own = json!({"HLAfederate": handle(1)});
    assert_eq!(rig.try_send(MONITOR, "HLAmodifyAttributeState", own), Err(ErrorKind::NotPermitted));
    assert_eq!(
        rig.command("HLAenableTimeConstrained", MONITOR, json!({})),
        ["TimeConstrainedEnabled { time: Real(0.0) }"]
    );
}

/// The calls are read back from the log of service reports.
#[test]
fn each_service_interaction_makes_its_call() {
    let model = Rig::new(manager()).model();
    for (_, class) in model.interaction_classes().filter(|(_, class)| class.name.contains("HLAservice.")) {
        let mut rig = Rig::new(manager());
        let switches = json!({"HLAserviceReporting": "Enabled", "HLAsendServiceReportsToFile": "Enabled"});
        rig.command(SWITCHES, A, switches);
        rig.federation.take_log();
        let (mut values, mut expected) = (json!({}), json!({}));
        for parameter in class.parameters[1..].iter().map(|&parameter| model.parameter(parameter).unwrap()) {
            let (value, field, shown) = match parameter.name.as_str() {
                "HLAresignAction" => (json!("DeleteObjectInstances"), "action", "\"DeleteObjects\""),
                "HLAlabel" => (json!("go"), "label", "\"go\""),
                "HLAsuccessIndicator" => (json!(true), "", ""),
                "HLAobjectClass" | "HLAinteractionClass" => (handle(7), "class", "7"),
                "HLAobjectInstance" => (json!(9u64.to_be_bytes()), "object", "9"),
                "HLAattributeList" => (json!([handle(4), [5]]), "attributes", "[4,5]"),
                "HLAinteractionClassList" => (json!([handle(6)]), "interactions", "[6]"),
                "HLAactive" => (json!(false), "active", "false"),
                "HLAtag" => (json!([1, 2]), "tag", "\"0102\""),
                "HLAtimeStamp" if class.name.ends_with("Instance") => (time(2.5), "at", "2.5"),
                "HLAtimeStamp" => (time(2.5), "time", "2.5"),
                "HLAlookahead" => (json!({"raw": 0.5f64.to_be_bytes()}), "lookahead", "0.5"),
                "HLAtransportation" => (json!("HLAbestEffort"), "transportation", "2"),
                "HLAsendOrder" => (json!("TimeStamp"), "order", "\"timestamp\""),
                other => panic!("{other}"),
            };
            values[&parameter.name] = value;
            if !field.is_empty() {
                expected[field] = shown.into();
            }
        }
        rig.command(&class.name, A, values);
        let call: Value = serde_json::from_str(&rig.federation.take_log()[0]).unwrap();
        assert_eq!(call["service"], class.name.rsplit(".HLA").next().unwrap());
        for (field, shown) in expected.as_object().unwrap() {
            assert_eq!(&call["supplied"][field], shown, "{field} of {}", class.name);
        }
    }
}

#[test]
fn a_manager_frees_a_federation_from_a_regulator() {
    let mut rig = Rig::new(manager());
    rig.command("HLAenableTimeRegulation", A, json!({"HLAlookahead": time(1.0)}));
    rig.command("HLAenableTimeConstrained", B, json!({}));
    rig.callbacks(A);
    rig.callbacks(B);
    rig.command("HLAtimeAdvanceRequest", B, json!({"HLAtimeStamp": time(5.0)}));
    assert_eq!(rig.callbacks(B), []);
    rig.command("HLAresignFederationExecution", A, json!({"HLAresignAction": "NoAction"}));
    assert_eq!(rig.callbacks(B), [Callback::TimeAdvanceGrant { time: LogicalTime::Real(5.0) }]);
    let reason = "\"monitor\" resigned this federate through the MOM".to_owned();
    assert_eq!(rig.callbacks(A), [Callback::FederateResigned { reason }]);
    assert!(!rig.federation.status(A).joined);
}

#[test]
fn a_failure_is_reported_with_its_cause() {
    let mut rig = Rig::new(manager());
    rig.listen_to_reports();
    let bound = rig.join(Seat { allow: Allow { regulate: false, ..Allow::default() }, ..Seat::new("bound") }, &[]);
    for (class, target, values, parameter_error, exception) in [
        ("HLAsetTiming", A, json!({}), true, "InvalidArgument: the parameter HLAreportPeriod is missing"),
        ("HLAsetTiming", A, json!({"HLAreportPeriod": -1}), true, "the 4 bytes of HLAreportPeriod are not"),
        ("HLAtimeAdvanceRequest", A, json!({"HLAtimeStamp": [1]}), true, "are not a logical time"),
        (SWITCHES, A, json!({}), true, "no switch is given"),
        ("HLArequestPublications", FederateHandle(99), json!({}), false, "federate 99 is not joined"),
        ("HLAdisableTimeConstrained", FederateHandle::RTI, json!({}), false, "federate 0 is not joined"),
        ("HLAdisableTimeRegulation", A, json!({}), false, "TimeRegulationIsNotEnabled"),
        ("HLAenableTimeRegulation", bound, json!({"HLAlookahead": time(1.0)}), false, "NotPermitted"),
        (
            "HLAsetServiceReporting",
            MONITOR,
            json!({"HLAreportingState": true}),
            false,
            "ReportServiceInvocationsAreSubscribed",
        ),
    ] {
        let [report] = &rig.command(class, target, values)[..] else { panic!("{class}") };
        assert_eq!(
            (&report["is"], &report["HLAparameterError"]),
            (&json!("HLAreportMOMexception"), &json!(parameter_error))
        );
        assert!(report["HLAservice"].as_str().unwrap().ends_with(class), "{report}");
        assert!(report["HLAexception"].as_str().unwrap().contains(exception), "{report}");
    }
}

#[test]
fn any_bytes_are_answered_without_a_panic() {
    let mut rig = Rig::new(manager());
    rig.listen_to_reports();
    let model = rig.model();
    let commands = ["HLAservice.", "HLAadjust.", "HLArequest."];
    let samples: [&[u8]; 7] =
        [&[], &[0; 4], &[255; 4], &[255; 8], &[0, 0, 0, 1, 1], &[0, 0, 0, 1, 255, 255, 255, 255], &[0, 0, 0, 1]];
    for (_, class) in model.interaction_classes().filter(|(_, it)| commands.iter().any(|kind| it.name.contains(kind))) {
        for raw in samples.into_iter().filter(|_| !class.name.ends_with("HLAresignFederationExecution")) {
            let names = class.parameters.iter().map(|&parameter| model.parameter(parameter).unwrap().name.as_str());
            rig.send(
                MONITOR,
                &class.name,
                names.map(|it| (it, if it == "HLAfederate" { handle(2) } else { json!({"raw": raw}) })).collect(),
            );
            rig.callbacks(MONITOR);
        }
    }
    assert!(rig.federation.status(A).joined);
}

#[test]
fn switches_are_set() {
    let mut rig = Rig::new(manager());
    rig.command(
        SWITCHES,
        A,
        json!({"HLAconveyRegionDesignatorSets": "Enabled", "HLAautomaticResignAction": "NoAction"}),
    );
    rig.command("HLAsetExceptionReporting", A, json!({"HLAreportingState": true}));
    for switch in [Switch::ConveyRegionDesignatorSets, Switch::ExceptionReporting] {
        assert_eq!([A, B].map(|who| rig.call(who, Call::GetSwitch { switch })), [true, false].map(Reply::Bool));
    }
    assert_eq!(rig.call(A, Call::GetAutomaticResignDirective), Reply::ResignAction(ResignAction::NoAction));
}

#[test]
fn ownership_is_moved_without_a_word() {
    let mut rig = Rig::new(manager());
    rig.listen_to_reports();
    let object = rig.register(A, "Tree", "height");
    let attributes = rig.attributes("Tree", "height");
    let give = |rig: &mut Rig, to, state: &str| {
        let values = json!({"HLAobjectInstance": object.0.to_be_bytes(), "HLAattribute": handle(attributes[0].0), "HLAattributeState": state});
        let refusal = rig.command("HLAmodifyAttributeState", to, values).pop();
        refusal.map(|report| report["HLAexception"].as_str().unwrap().split(':').next().unwrap().to_owned())
    };
    let owners = |rig: &mut Rig| {
        [A, B].map(|who| {
            rig.attempt(who, Call::IsAttributeOwnedByFederate { object, attribute: attributes[0] })
                == Ok(Reply::Bool(true))
        })
    };
    assert_eq!(give(&mut rig, B, "Owned").unwrap(), "ObjectInstanceNotKnown");
    [A, B].into_iter().for_each(|who| rig.subscribe(who, "Tree", "height"));
    rig.callbacks(B);
    assert_eq!(give(&mut rig, B, "Owned").unwrap(), "ObjectClassNotPublished");
    rig.publish(B, "Tree", "height");
    assert_eq!((give(&mut rig, B, "Owned"), owners(&mut rig)), (None, [false, true]));
    assert_eq!((rig.callbacks(A), rig.callbacks(B)), (vec![], vec![]));
    rig.update(B, object, "Tree", "height").unwrap();
    assert_eq!(rig.callbacks(A).len(), 1);

    // Not while it is changing hands: the notification would make a second owner.
    rig.call(A, Call::AttributeOwnershipAcquisition { object, attributes: attributes.clone(), tag: Vec::new() });
    assert_eq!((give(&mut rig, B, "Unowned"), owners(&mut rig)), (None, [false, false]));
    assert_eq!(give(&mut rig, B, "Owned").unwrap(), "OwnershipAcquisitionPending");
    rig.callbacks(A);
    assert_eq!(owners(&mut rig), [true, false]);
}
