//! Requests, and service and exception reporting.

use super::*;

/// `a` updates a tank three times, one of them best effort, and a tree once, and deletes a second tank. It also sends two
/// notes and a signal. `b` takes it all. Returns the first tank.
fn traffic(rig: &mut Rig) -> ObjectHandle {
    rig.subscribe(B, "Vehicle", "paint noise");
    rig.subscribe(B, "Tree", "height");
    rig.listen(B, "Note");
    rig.listen(B, "Signal");
    let (tank, wreck) = (rig.register(A, "Tank", "paint noise"), rig.register(A, "Tank", "paint noise"));
    let tree = rig.register(A, "Tree", "height");
    for (object, class, attribute) in
        [(tank, "Tank", "paint"), (wreck, "Tank", "paint"), (tank, "Tank", "noise"), (tree, "Tree", "height")]
    {
        rig.update(A, object, class, attribute).unwrap();
    }
    rig.call(A, Call::DeleteObjectInstance { object: wreck, tag: Vec::new(), at: None });
    ["Note", "Signal", "Note"].into_iter().for_each(|class| rig.send(A, class, json!({})));
    rig.callbacks(B);
    tank
}

fn counts(rig: &Rig, rows: &[(&str, u32)]) -> Value {
    let row = |&(class, count): &(&str, u32)| match rig.model().find_object_class(class) {
        Ok(class) => json!({"HLAobjectClass": handle(class.0), "HLAcount": count}),
        Err(_) => json!({"HLAinteractionClass": handle(rig.interaction(class).0), "HLAinteractionCount": count}),
    };
    rows.iter().map(row).collect()
}

#[test]
fn a_late_monitor_gets_counts_from_the_start() {
    for (monitor, sees_all) in [(manager(), true), (restricted(), false)] {
        let mut rig = Rig::new(monitor);
        traffic(&mut rig);
        rig.listen_to_reports();
        let messages: [&[(&str, u32)]; 2] = [&[("Tank", 2), ("Tree", 1)], &[("Tank", 1)]];
        let interactions: [&[(&str, u32)]; 2] = [&[("Signal", 1), ("Note", 2)], &[]];
        let instances: [&[(&str, u32)]; 1] = [&[("Tank", 2), ("Tree", 1)]];
        for (request, target, parameter, expected) in [
            ("HLArequestUpdatesSent", A, "HLAupdateCounts", &messages[..]),
            ("HLArequestReflectionsReceived", B, "HLAreflectCounts", &messages),
            ("HLArequestInteractionsSent", A, "HLAinteractionCounts", &interactions),
            ("HLArequestInteractionsReceived", B, "HLAinteractionCounts", &interactions),
            ("HLArequestDirectedInteractionsSent", A, "HLAinteractionCounts", &[&[], &[]]),
            ("HLArequestObjectInstancesUpdated", A, "HLAobjectInstanceCounts", &instances),
            ("HLArequestObjectInstancesReflected", B, "HLAobjectInstanceCounts", &instances),
            ("HLArequestObjectInstancesThatCanBeDeleted", A, "HLAobjectInstanceCounts", &[&[("Tank", 1), ("Tree", 1)]]),
        ] {
            let reported: Vec<Value> =
                rig.command(request, target, json!({})).iter().map(|it| it[parameter].clone()).collect();
            let seen = |rows: &&[(&str, u32)]| {
                let rows = rows.iter().filter(|(class, _)| sees_all || ["Tree", "Note"].contains(class));
                counts(&rig, &rows.copied().collect::<Vec<_>>())
            };
            assert_eq!(reported, expected.iter().map(seen).collect::<Vec<_>>(), "{request}");
        }

        rig.subscribe(MONITOR, FEDERATE, "*");
        rig.take(MONITOR);
        rig.send(A, "Signal", json!({}));
        let totals = rig.request(FEDERATE, "*");
        for (federate, name, all, visible) in [
            (1, "HLAupdatesSent", 4, 1),
            (1, "HLAinteractionsSent", 4, 2),
            (1, "HLAobjectInstancesRegistered", 3, 1),
            (1, "HLAobjectInstancesDeleted", 1, 0),
            (2, "HLAreflectionsReceived", 4, 1),
            (2, "HLAobjectInstancesDiscovered", 3, 1),
            (2, "HLAobjectInstancesRemoved", 1, 0),
            (2, "HLAROlength", 1, 0),
        ] {
            assert_eq!(totals[federate][name], if sees_all { all } else { visible }, "{name}");
        }
    }
}

#[test]
fn directed_interactions_are_reported_apart() {
    let mut rig = Rig::new(manager());
    let (class, command) = (rig.class("Vehicle"), rig.interaction("Command"));
    rig.subscribe(B, "Vehicle", "paint");
    let object = rig.register(A, "Vehicle", "paint");
    rig.call(
        A,
        Call::SubscribeObjectClassDirectedInteractions { class, interactions: vec![command], universally: false },
    );
    rig.call(B, Call::PublishObjectClassDirectedInteractions { class, interactions: vec![command] });
    rig.callbacks(B);
    rig.call(B, Call::SendDirectedInteraction { class: command, object, payload: Payload::default(), at: None });
    rig.callbacks(A);
    rig.listen_to_reports();
    for (request, target) in [("HLArequestDirectedInteractionsSent", B), ("HLArequestDirectedInteractionsReceived", A)]
    {
        assert_eq!(rig.command(request, target, json!({}))[0]["HLAinteractionCounts"], counts(&rig, &[("Command", 1)]));
    }
    for (request, target) in [("HLArequestPublications", B), ("HLArequestSubscriptions", A)] {
        let reports = rig.command(request, target, json!({}));
        assert_eq!(reports[1]["HLAinteractionClassList"], json!([]));
        assert_eq!(reports[2]["HLAinteractionClassList"], json!([handle(command.0)]));
    }
}

#[test]
fn declarations_and_instances_as_far_as_allow_shows_them() {
    for (monitor, classes) in [(manager(), &["Tank", "Tree"][..]), (restricted(), &["Tree"])] {
        let mut rig = Rig::new(monitor);
        let tank = traffic(&mut rig);
        rig.listen_to_reports();
        let count = classes.len();
        let published = rig.command("HLArequestPublications", A, json!({}));
        let tree = json!({
            "is": "HLAreportObjectClassPublication", "HLAfederate": handle(2), "HLAnumberOfClasses": count,
            "HLAobjectClass": handle(rig.class("Tree").0),
            "HLAattributeList": rig.attributes("Tree", "*").iter().map(|it| handle(it.0)).collect::<Value>(),
        });
        assert_eq!((published.len(), &published[count - 1]), (count + 2, &tree));
        assert_eq!(published[count]["HLAinteractionClassList"].as_array().unwrap().len(), count);

        let subscribed = rig.command("HLArequestSubscriptions", B, json!({}));
        assert_eq!((subscribed.len(), &subscribed[0]["HLAactive"]), (count + 2, &json!(true)));
        let note = json!({"HLAinteractionClass": handle(rig.interaction("Note").0), "HLAactive": true});
        assert_eq!(subscribed[count]["HLAinteractionClassList"].as_array().unwrap()[count - 1..], [note]);
        assert_eq!(rig.command("HLArequestSubscriptions", A, json!({}))[0]["HLAnumberOfClasses"], 0);

        let about = json!({"HLAobjectInstance": tank.0.to_be_bytes()});
        let information = &rig.command("HLArequestObjectInstanceInformation", B, about)[0];
        let expected =
            ["Tank", "Vehicle"].map(|class| if count == 2 { handle(rig.class(class).0) } else { Value::Null });
        assert_eq!([&information["HLAregisteredClass"], &information["HLAknownClass"]], expected.each_ref());
    }
}

#[test]
fn points_modules_and_the_mim() {
    let mut rig = Rig::new(Seat::new("monitor"));
    rig.listen_to_reports();
    rig.call(
        A,
        Call::RegisterFederationSynchronizationPoint { label: "go".into(), tag: Vec::new(), members: vec![A, B] },
    );
    rig.callbacks(A);
    rig.call(A, Call::SynchronizationPointAchieved { label: "go".into(), successfully: true });
    let mut ask = |request: &str, values| {
        rig.send(MONITOR, &format!("HLAfederation.HLArequest.{request}"), values);
        rig.take(MONITOR).remove(0)
    };
    assert_eq!(ask("HLArequestSynchronizationPoints", json!({}))["HLAsyncPoints"], json!(["go"]));
    let statuses = json!([
        {"HLAfederate": handle(2), "HLAfederateSynchStatus": "WaitingForRestOfFederation"},
        {"HLAfederate": handle(3), "HLAfederateSynchStatus": "MovingToSynchPoint"},
    ]);
    assert_eq!(
        ask("HLArequestSynchronizationPointStatus", json!({"HLAsyncPointName": "go"}))["HLAsyncPointFederates"],
        statuses
    );
    assert_eq!(ask("HLArequestFOMmoduleData", json!({"HLAFOMmoduleIndicator": 0}))["HLAFOMmoduleData"], fom().text());
    assert_eq!(ask("HLArequestFOMmoduleData", json!({"HLAFOMmoduleIndicator": 1}))["is"], "HLAreportMOMexception");
    assert_eq!(ask("HLArequestMIMdata", json!({}))["HLAMIMdata"], Model::standard().to_xml());

    let late = rig.join(Seat::new("late"), &[Module::parse("own", b"<objectModel/>").unwrap()]);
    let own = rig.command("HLAfederate.HLArequest.HLArequestFOMmoduleData", late, json!({"HLAFOMmoduleIndicator": 0}));
    assert_eq!(own[0]["HLAFOMmoduleData"], "<objectModel/>");
}

#[test]
fn a_lost_federate_is_reported() {
    for (monitor, description) in [(manager(), "it trapped"), (restricted(), "it failed")] {
        let mut rig = Rig::new(monitor);
        rig.listen_to_reports();
        rig.call(A, Call::Advance { how: Advance::TimeAdvanceRequest, time: LogicalTime::Real(5.0) });
        rig.callbacks(A);
        rig.federation.resign_automatically(A, Some("it trapped"));
        rig.federation.resign_automatically(B, None);
        rig.federation.commit();
        let lost = json!({
            "is": "HLAreportFederateLost", "HLAfederate": handle(2), "HLAfederateName": "a",
            "HLAtimeStamp": time(5.0), "HLAfaultDescription": description,
        });
        assert_eq!(rig.take(MONITOR), [lost]);
    }
}

/// `a` makes a call, takes a callback, and has a call refused.
fn reported(rig: &mut Rig) -> Vec<Value> {
    rig.listen_to_reports();
    rig.call(A, Call::SetSwitch { switch: Switch::ExceptionReporting, on: true });
    rig.call(A, Call::SetSwitch { switch: Switch::ServiceReporting, on: true });
    rig.call(A, Call::Advance { how: Advance::NextMessageRequest, time: LogicalTime::Real(1.5) });
    rig.callbacks(A);
    rig.call(A, Call::GetObjectClassHandle { name: "Tree".into() });
    rig.update(A, ObjectHandle(9), "Tree", "height").unwrap_err();
    rig.take(MONITOR)
}

#[test]
fn calls_callbacks_and_exceptions_are_reported() {
    let mut rig = Rig::new(manager());
    let reports = reported(&mut rig);
    let (tree, height) = (rig.class("Tree").0, rig.attributes("Tree", "height")[0].0);
    let columns = ["HLAserialNumber", "HLAservice", "HLAserviceType", "HLAsuppliedArguments", "HLAreturnedArguments"];
    let update = ["object: 9", &format!("values: {{\"{height}\":\"ab\"}}"), "tag: \"\"", "time: null"];
    assert_eq!(
        reports[..4].iter().map(|report| json!(columns.map(|column| &report[column]))).collect::<Vec<_>>(),
        [
            json!([0, "nextMessageRequest", "TimeManagement", ["time: 1.5"], []]),
            json!([1, "timeAdvanceGrant", "TimeManagement", ["time: 1.5"], []]),
            json!([2, "getObjectClassHandle", "SupportServices", ["name: \"Tree\""], [format!("result: {tree}")]]),
            json!([3, "updateAttributeValues", "ObjectManagement", update, []]),
        ]
    );
    let exception = "ObjectInstanceNotKnown: this federate knows no instance 9";
    assert_eq!((&reports[3]["HLAsuccessIndicator"], &reports[3]["HLAexception"]), (&json!(false), &json!(exception)));
    let last = json!({"is": "HLAreportException", "HLAfederate": handle(2), "HLAservice": "updateAttributeValues", "HLAexception": exception});
    assert_eq!(reports[4..], [last]);
    assert!(reported(&mut Rig::new(restricted())).is_empty());
}

#[test]
fn the_2025_mim_has_its_own_types() {
    let mim = "<objectModel><interactions><interactionClass name='HLAinteractionRoot'><interactionClass name='HLAmanager'>\
        <interactionClass name='HLAfederate'><interactionClass name='HLAreport'><interactionClass name='HLAreportUpdatesSent'>\
        <parameter name='HLAtransportation' dataType='HLAtransportationTypeHandle'/></interactionClass></interactionClass>\
        </interactionClass></interactionClass></interactionClass></interactions><dataTypes><arrayDataTypes>\
        <arrayData name='HLAargumentList' dataType='HLAargument' cardinality='Dynamic'/></arrayDataTypes></dataTypes></objectModel>";
    let model = Model::with_mim(&Module::parse("mim", mim.as_bytes()).unwrap(), &[fom()]).unwrap();
    let by_api = Rig { types: Some(model.clone()), ..Rig::new(Seat { remote: true, ..manager() }) };
    for mut rig in [Rig::with_model(manager(), model), by_api] {
        let reports = reported(&mut rig);
        let argument = json!({"HLAargumentType": "LogicalTime", "HLAargumentName": "time", "HLAargumentValue": "1.5"});
        assert_eq!(
            (&reports[0]["HLAservice"], &reports[0]["HLAsuppliedArguments"]),
            (&json!("NextMessageRequest"), &json!([argument]))
        );
        assert_eq!(reports[3]["HLAsuppliedArguments"][1]["HLAargumentType"], "AttributeHandleValueMap");
        assert_eq!(rig.command("HLArequestUpdatesSent", B, json!({}))[1]["HLAtransportation"], handle(2));
    }
    let mut rig = Rig::new(Seat { remote: true, edition_2010: true, ..manager() });
    rig.listen_to_reports();
    assert_eq!(rig.command("HLArequestUpdatesSent", B, json!({}))[1]["HLAtransportation"], "HLAbestEffort");
}

#[test]
fn reports_to_file_go_to_the_log_with_long_values_cut() {
    let mut rig = Rig::new(manager());
    rig.call(A, Call::SetSwitch { switch: Switch::SendServiceReportsToFile, on: true });
    rig.call(A, Call::SetSwitch { switch: Switch::ServiceReporting, on: true });
    rig.call(A, Call::QueryLogicalTime);
    rig.call(
        A,
        Call::RegisterFederationSynchronizationPoint { label: "x".into(), tag: vec![0; 1 << 20], members: vec![] },
    );
    let log = rig.federation.take_log();
    let first =
        r#"{"federate":"a","serial":0,"service":"queryLogicalTime","supplied":{},"returned":"0.0","exception":null}"#;
    assert_eq!((log.len(), log[0].as_str()), (2, first));
    assert!(log[1].len() < 200 && log[1].contains("registerFederationSynchronizationPoint"));
}

#[test]
fn a_report_never_causes_another() {
    let mut rig = Rig::new(manager());
    rig.listen(A, "HLAfederate.HLAreport");
    rig.call(A, Call::SetSwitch { switch: Switch::ServiceReporting, on: true });
    rig.call(A, Call::QueryLogicalTime);
    assert!(rig.take(A).is_empty());
}

#[test]
fn reports_count_against_the_queue_of_whoever_asked() {
    let mut rig = Rig::new(manager());
    rig.listen_to_reports();
    let asker = rig.join(Seat { limits: Limits { queued: 200_000, ..Limits::default() }, ..Seat::new("asker") }, &[]);
    let class = rig.interaction("HLArequestMIMdata");
    rig.call(asker, Call::PublishInteractionClass { class });
    let ask = Call::SendInteraction { class, payload: Payload::default(), at: None };
    rig.turn(asker, |turn| (0..500).for_each(|_| _ = turn.call(ask.clone()).unwrap()));
    assert!(rig.turn(asker, |turn| turn.overrun().is_some()));
    assert!(rig.take(MONITOR).len() < 10);
}

#[test]
fn the_log_is_bounded() {
    let mut rig = Rig::new(manager());
    // Each line holds the federate's name.
    let noisy = rig.join(Seat::new("n".repeat(1000)), &[]);
    for switch in [Switch::SendServiceReportsToFile, Switch::ServiceReporting] {
        rig.call(noisy, Call::SetSwitch { switch, on: true });
    }
    rig.turn(noisy, |turn| (0..4500).for_each(|_| _ = turn.call(Call::GetFederateHandle { name: "x".repeat(15_000) })));
    let log = rig.federation.take_log();
    assert!(log.len() < 4500 && log.last().unwrap().contains("no more follow"));
}
