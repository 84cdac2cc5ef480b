//! HLAfederation and HLAfederate.

use super::*;

#[test]
fn every_attribute_has_a_value_of_its_type() {
    let mut rig = Rig::new(manager());
    rig.subscribe(MONITOR, FEDERATION, "*");
    rig.subscribe(MONITOR, FEDERATE, "*");
    let discovered = ["HLAfederation", "HLAfederate.monitor", "HLAfederate.a", "HLAfederate.b"];
    assert_eq!(rig.take(MONITOR), discovered.map(|name| json!(format!("discover {name}"))));

    let (federation, federates) = (rig.request(FEDERATION, "*"), rig.request(FEDERATE, "*"));
    assert_eq!((federation.len(), federates.len()), (1, 3));
    // All but the privilege to delete.
    assert_eq!(federation[0].as_object().unwrap().len(), rig.attributes(FEDERATION, "*").len() - 1);
    assert_eq!(federates[1].as_object().unwrap().len(), rig.attributes(FEDERATE, "*").len() - 1);
    for (name, value) in [
        ("HLAfederationName", json!("test")),
        ("HLAfederatesInFederation", json!([handle(1), handle(2), handle(3)])),
        ("HLAFOMmoduleDesignatorList", json!(["fom.xml"])),
        ("HLAtimeImplementationName", json!("HLAfloat64Time")),
        ("HLAlastSaveTime", json!([])),
    ] {
        assert_eq!(federation[0][name], value, "{name}");
    }
    let fdd = Module::parse("fdd", federation[0]["HLAcurrentFDD"].as_str().unwrap().as_bytes()).unwrap();
    assert_eq!(Model::new(&[fdd]).unwrap().counts(), rig.model().counts());
    for (name, value) in [
        ("HLAfederateHandle", handle(2)),
        ("HLAfederateName", json!("a")),
        ("HLAfederateType", json!("kind")),
        ("HLAfederateState", json!("ActiveFederate")),
        ("HLAlogicalTime", time(0.0)),
        ("HLAGALT", json!([])),
    ] {
        assert_eq!(federates[1][name], value, "{name}");
    }
}

#[test]
fn joining_and_resigning_are_seen() {
    let mut rig = Rig::new(manager());
    rig.subscribe(MONITOR, FEDERATION, "HLAfederatesInFederation HLAFOMmoduleDesignatorList");
    rig.subscribe(MONITOR, FEDERATE, "HLAfederateName HLAFOMmoduleDesignatorList HLAlogicalTime");
    rig.take(MONITOR);
    let extra = Module::parse("extra.xml", b"<objectModel/>").unwrap();
    for members in [json!({"HLAFOMmoduleDesignatorList": ["fom.xml", "extra.xml"]}), json!({})] {
        let late = rig.join(Seat::new("late"), &[extra.clone(), extra.clone()]);
        let mut members = members;
        members["HLAfederatesInFederation"] = json!([1, 2, 3, 4].map(handle));
        let own = json!({"HLAfederateName": "late", "HLAFOMmoduleDesignatorList": ["extra.xml"]});
        assert_eq!(rig.take(MONITOR), [json!("discover HLAfederate.late"), own, members]);
        rig.call(late, Call::ResignFederationExecution { action: ResignAction::NoAction });
        assert_eq!(rig.take(MONITOR), [json!("remove"), json!({"HLAfederatesInFederation": ([1, 2, 3].map(handle))})]);
    }
}

#[test]
fn a_change_of_state_is_reflected_and_wakes_the_monitor() {
    let mut rig = Rig::new(manager());
    rig.subscribe(MONITOR, FEDERATE, "HLAtimeRegulating HLAtimeManagerState HLAattributeScopeAdvisory");
    rig.take(MONITOR);
    rig.call(A, Call::EnableTimeRegulation { lookahead: LogicalTime::Real(1.0) });
    assert!(rig.take(MONITOR).is_empty());
    rig.federation.take_ready(&mut Vec::new());
    rig.callbacks(A);
    let mut ready = Vec::new();
    rig.federation.take_ready(&mut ready);
    assert!(ready.contains(&MONITOR));
    rig.call(A, Call::Advance { how: Advance::TimeAdvanceRequest, time: LogicalTime::Real(5.0) });
    rig.call(B, Call::SetSwitch { switch: Switch::AttributeScopeAdvisory, on: true });
    let changes = [
        json!({"HLAtimeRegulating": true}),
        json!({"HLAtimeManagerState": "TimeAdvancing"}),
        json!({"HLAattributeScopeAdvisory": "Enabled"}),
    ];
    assert_eq!(rig.take(MONITOR), changes);
}

#[test]
fn a_save_is_seen() {
    let mut rig = Rig::new(manager());
    rig.subscribe(MONITOR, FEDERATION, "HLAlastSaveName HLAnextSaveName");
    rig.take(MONITOR);
    rig.call(A, Call::RequestFederationSave { label: "noon".into(), time: None });
    for who in [MONITOR, A, B] {
        rig.callbacks(who);
        rig.call(who, Call::FederateSaveBegun);
        rig.call(who, Call::FederateSaveComplete);
    }
    let seen = [
        json!("FederationSaved"),
        json!({"HLAnextSaveName": "noon"}),
        json!({"HLAlastSaveName": "noon", "HLAnextSaveName": ""}),
    ];
    assert_eq!(rig.take(MONITOR), seen);
}

fn pass(rig: &mut Rig, seconds: u64) -> Vec<Value> {
    rig.federation.set_clock(seconds * SECOND);
    rig.federation.commit();
    rig.take(MONITOR)
}

#[test]
fn periodic_updates_follow_the_hosts_clock() {
    let mut rig = Rig::new(Seat::new("monitor"));
    rig.subscribe(MONITOR, FEDERATE, "HLAfederateName HLAlogicalTime HLAtimeGrantedTime HLAtimeAdvancingTime");
    rig.take(MONITOR);
    assert!(rig.command("HLAsetTiming", A, json!({"HLAreportPeriod": 3})).is_empty());
    assert!(pass(&mut rig, 1).is_empty());
    rig.call(A, Call::Advance { how: Advance::TimeAdvanceRequest, time: LogicalTime::Real(5.0) });
    let update = |at, granted, advancing| json!({"HLAlogicalTime": time(at), "HLAtimeGrantedTime": granted, "HLAtimeAdvancingTime": advancing});
    assert_eq!(pass(&mut rig, 3), [update(0.0, 1000, 2000)]);
    rig.callbacks(A);
    assert_eq!(pass(&mut rig, 13), [update(5.0, 10_000, 0)]);
    assert!(pass(&mut rig, 14).is_empty());
    rig.command("HLAsetTiming", A, json!({"HLAreportPeriod": 0}));
    assert!(pass(&mut rig, 100).is_empty());
}

#[test]
fn periodic_updates_keep_only_a_remote_monitors_run_going() {
    for remote in [false, true] {
        let mut rig = Rig::new(Seat { remote, ..Seat::new("monitor") });
        rig.subscribe(MONITOR, FEDERATE, "HLAlogicalTime");
        rig.command("HLAsetTiming", A, json!({"HLAreportPeriod": 1}));
        assert_eq!(rig.federation.next_timer(), remote.then_some(SECOND));
        let updates: usize = (1..=150).map(|second| pass(&mut rig, second).len()).sum();
        assert_eq!(updates, if remote { 150 } else { 100 });
        rig.send(A, "Note", json!({}));
        assert_eq!(pass(&mut rig, 151).len(), 1);
        rig.call(MONITOR, Call::ResignFederationExecution { action: ResignAction::NoAction });
        assert_eq!(rig.federation.next_timer(), None);
    }
}

#[test]
fn a_region_chooses_one_federate() {
    let mut rig = Rig::new(manager());
    let dimension = rig.model().dimension_handle("HLAfederate").unwrap();
    let Reply::Number(lower) = rig.call(MONITOR, Call::NormalizeFederateHandle { federate: B }) else { unreachable!() };
    let Reply::Number(region) = rig.call(MONITOR, Call::CreateRegion { dimensions: vec![dimension] }) else {
        unreachable!()
    };
    let (region, range) = (RegionHandle(region), Range { lower, upper: lower + 1 });
    rig.call(MONITOR, Call::SetRangeBounds { region, dimension, range });
    rig.call(MONITOR, Call::CommitRegionModifications { regions: vec![region] });
    let regions =
        vec![AttributeRegions { attributes: rig.attributes(FEDERATE, "HLAfederateName"), regions: vec![region] }];
    let class = rig.class(FEDERATE);
    rig.call(
        MONITOR,
        Call::SubscribeObjectClassAttributesWithRegions { class, regions, active: true, update_rate: None },
    );
    assert_eq!(rig.take(MONITOR), ["discover HLAfederate.b"]);

    let class = rig.interaction("HLAreportInteractionPublication");
    rig.call(MONITOR, Call::SubscribeInteractionClassWithRegions { class, regions: vec![region], active: true });
    assert_eq!([A, B].map(|target| rig.command("HLArequestPublications", target, json!({})).len()), [0, 1]);
}

#[test]
fn the_instances_are_the_rtis_alone() {
    let mut rig = Rig::new(manager());
    rig.publish(A, FEDERATE, "HLAfederateName");
    let class = rig.class(FEDERATE);
    assert_eq!(rig.attempt(A, Call::RegisterObjectInstance { class, name: None }), Err(ErrorKind::NotPermitted));
    assert_eq!(rig.try_send(MONITOR, "HLAreportFederateLost", json!({})), Err(ErrorKind::NotPermitted));
    rig.subscribe(A, FEDERATE, "HLAfederateName");
    let Callback::DiscoverObjectInstance { object, .. } = rig.callbacks(A)[0] else { unreachable!() };
    let attributes = rig.attributes(FEDERATE, "HLAfederateName");
    rig.call(A, Call::QueryAttributeOwnership { object, attributes: attributes.clone() });
    assert_eq!(rig.callbacks(A), [Callback::Attributes { object, attributes, notice: Notice::AttributeIsOwnedByRti }]);
}

#[test]
fn auto_provide_gives_values_with_the_discovery() {
    let mut rig = Rig::new(manager());
    rig.send(MONITOR, "HLAfederation.HLAadjust.HLAsetSwitches", json!({"HLAautoProvide": "Enabled"}));
    rig.subscribe(MONITOR, FEDERATION, "HLAautoProvide");
    assert_eq!(rig.take(MONITOR), [json!("discover HLAfederation"), json!({"HLAautoProvide": "Enabled"})]);
}
