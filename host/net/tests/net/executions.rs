//! Connecting, and creating, listing, joining and destroying executions.

use std::time::Duration;

use wasmrti_core::{Advance, Call, Callback, LogicalTime, Reply, ResignAction, TimeType};
use wasmrti_net::client::Client;
use wasmrti_net::wire::{Configuration, Credentials, Event, FomModule, Request, Response};

use crate::support::*;

const RESIGN: Call = Call::ResignFederationExecution { action: ResignAction::CancelThenDeleteThenDivest };

fn connect(settings: &str, credentials: Option<Credentials>) -> Request {
    let configuration = Some(Configuration { settings: settings.into(), ..Configuration::default() });
    Request::Connect { configuration, credentials }
}

fn file(content: &str) -> FomModule {
    FomModule::File { name: "more.xml".into(), content: content.into() }
}

fn join(name: Option<&str>, modules: Vec<FomModule>) -> Request {
    Request::Join { name: name.map(Into::into), federate_type: "ship".into(), federation: "sea".into(), modules }
}

fn pairs(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|&(a, b)| (a.into(), b.into())).collect()
}

#[test]
fn each_step_is_refused_out_of_turn() {
    let rti = rti();
    let mut client = Client::tcp(rti.address).unwrap();
    let destroy = Request::Destroy { federation: "sea".into() };
    refused(client.create("sea", FOM), "NotConnected");
    client.connect().unwrap();
    refused(client.connect(), "AlreadyConnected");
    refused(client.join("a", "sea"), "FederationExecutionDoesNotExist");
    refused(client.request(&destroy), "FederationExecutionDoesNotExist");
    client.create("sea", FOM).unwrap();
    refused(client.create("sea", FOM), "FederationExecutionAlreadyExists");
    refused(client.call(Call::QueryLogicalTime), "FederateNotExecutionMember");
    client.join("a", "sea").unwrap();
    refused(client.join("b", "sea"), "FederateAlreadyExecutionMember");
    refused(rti.connected().join("a", "sea"), "FederateNameAlreadyInUse");
    refused(client.request(&destroy), "FederatesCurrentlyJoined");
    refused(client.request(&Request::Disconnect), "FederateIsExecutionMember");
    client.call(RESIGN).unwrap();
    refused(client.call(Call::QueryLogicalTime), "FederateNotExecutionMember");
    client.join("a", "sea").unwrap();
    client.call(RESIGN).unwrap();
    client.request(&destroy).unwrap();
    client.request(&Request::Disconnect).unwrap();
    refused(client.request(&Request::ListExecutions), "NotConnected");
    client.terminate().unwrap();
}

#[test]
fn executions_are_listed_and_kept_apart() {
    let rti = rti();
    let (mut a, mut b, mut other) = (rti.member("a"), rti.connected(), rti.connected());
    b.request(&join(None, Vec::new())).unwrap();
    let (federation, modules) = ("lake".to_owned(), vec![file(FOM)]);
    other.request(&Request::Create { federation, modules, mim: None, time: "HLAinteger64Time".into() }).unwrap();

    other.request(&Request::ListExecutions).unwrap();
    let report = pairs(&[("lake", "HLAinteger64Time"), ("sea", "HLAfloat64Time")]);
    assert_eq!(other.event().unwrap(), Event::Executions { report });
    other.request(&Request::ListMembers { federation: "sea".into() }).unwrap();
    let report = pairs(&[("a", "a"), ("federate-1", "ship")]);
    assert_eq!(other.event().unwrap(), Event::Members { federation: "sea".into(), report });
    other.request(&Request::ListMembers { federation: "pond".into() }).unwrap();
    assert_eq!(other.event().unwrap(), Event::NoSuchExecution { federation: "pond".into() });

    let join =
        Request::Join { name: Some("a".into()), federate_type: "t".into(), federation: "lake".into(), modules: vec![] };
    assert!(matches!(other.request(&join).unwrap(), Response::Joined { time_type: TimeType::Integer64, .. }));
    let class = signal(&mut other);
    other.call(Call::SubscribeInteractionClass { class, active: true }).unwrap();
    send(&mut a, b"at sea", None);
    // Not a time that a float can hold.
    let time = LogicalTime::Integer((1 << 60) + 1);
    other.call(Call::Advance { how: Advance::TimeAdvanceRequest, time }).unwrap();
    assert_eq!(callback(&mut other), Callback::TimeAdvanceGrant { time });
}

#[test]
fn modules_may_be_zipped_and_may_come_with_a_join() {
    let rti = rti();
    let mut client = rti.connected();
    client.request(&create("sea", zipped(&[("Sea.xml", FOM.as_bytes())]))).unwrap();
    let clash = FOM.replace("TimeStamp", "Receive");
    refused(client.request(&join(Some("a"), vec![file(&clash)])), "InconsistentFOM");
    let details = refused(client.request(&join(Some("a"), vec![zipped(&[("Bad.xml", b"<a")])])), "ErrorReadingFOM");
    assert!(details.starts_with("Bad.xml"), "{details}");
    client.request(&join(Some("a"), vec![zipped(&[("More.xml", FOM.replace("Ship", "Boat").as_bytes())])])).unwrap();
    for name in ["Ship", "Boat"] {
        client.call(Call::GetObjectClassHandle { name: name.into() }).unwrap();
    }
}

#[test]
fn a_bad_mim_or_time_type_creates_nothing() {
    let rti = rti();
    let mut client = rti.connected();
    for (mim, time, exception) in [
        (None, "HLAfloat32Time", "CouldNotCreateLogicalTimeFactory"),
        (Some(file("<a")), "", "ErrorReadingMIM"),
        (Some(FomModule::Zip(vec![1])), "", "CouldNotOpenMIM"),
        (Some(FomModule::Url("HLAstandardMIM".into())), "", "DesignatorIsHLAstandardMIM"),
    ] {
        let request = Request::Create { federation: "sea".into(), modules: vec![file(FOM)], mim, time: time.into() };
        refused(client.request(&request), exception);
    }
    client.create("sea", FOM).unwrap();
}

#[test]
fn pipelined_calls_are_served_in_order() {
    let rti = rti();
    let (mut sender, mut receiver) = (rti.member("a"), rti.member("b"));
    let class = signal(&mut sender);
    // Several windows' worth, which the receiver leaves unread meanwhile.
    let tag = |index: u32| index.to_be_bytes().repeat(200);
    for index in 0..5000 {
        sender.pipeline(interaction(class, &tag(index), None)).unwrap();
    }
    sender.settle().unwrap();
    for index in 0..5000 {
        assert_eq!(next_tag(&mut receiver), tag(index));
    }
}

#[test]
fn a_federate_on_the_2010_api_gets_the_callbacks_and_exceptions_of_that_edition() {
    let rti = rti();
    let mut new = rti.member("new");
    let mut old = Client::tcp(rti.address).unwrap();
    old.request(&connect("API.version=IEEE 1516-2010\ncrcAddress=localhost", None)).unwrap();
    refused(old.request(&join(None, vec![file(&FOM.replace("TimeStamp", "Receive"))])), "InconsistentFDD");
    enter(&mut old, "old");
    for client in [&mut old, &mut new] {
        client.call(advance(Advance::FlushQueueRequest, 5.0)).unwrap();
    }
    assert_eq!(callback(&mut old), grant(5.0));
    assert!(matches!(callback(&mut new), Callback::FlushQueueGrant { .. }));
}

#[test]
fn a_password_is_needed_for_everything() {
    let rti = rti_with(|config| config.password = Some("sésame".into()));
    let attempt = |request| Client::tcp(rti.address).unwrap().request(&request);
    refused(attempt(connect("", None)), "Unauthorized");
    refused(attempt(connect("", Some(Credentials::password("sesame")))), "Unauthorized");
    refused(attempt(connect("", Some(Credentials { kind: "Token".into(), data: vec![] }))), "InvalidCredentials");
    refused(attempt(connect("API.version=IEEE 1516-2010\nwasmrti.password=no", None)), "ConnectionFailed");
    refused(attempt(Request::ListExecutions), "NotConnected");
    attempt(connect("", Some(Credentials::password("sésame")))).unwrap();
    attempt(connect("API.version=IEEE 1516-2010\nwasmrti.password=sésame", None)).unwrap();

    let mut guesser = rti.raw().open();
    (0..20).for_each(|_| guesser.request(&connect("", Some(Credentials::password("guess")))));
    assert_eq!(guesser.rest().len(), 5);
}

#[test]
fn the_number_and_size_of_executions_are_bounded() {
    let rti = rti_with(|config| (config.limits.executions, config.limits.modules) = (2, 3 * FOM.len()));
    let mut client = rti.connected();
    client.create("one", FOM).unwrap();
    let large = format!("{FOM}{}", " ".repeat(2 * FOM.len()));
    assert!(refused(client.create("two", &large), "RTIinternalError").contains("modules of all executions"));
    client.create("two", FOM).unwrap();
    assert!(refused(client.create("three", FOM), "RTIinternalError").contains("at most 2 executions"));
    client.request(&Request::Destroy { federation: "one".into() }).unwrap();
    client.create("three", FOM).unwrap();
}

#[test]
fn a_server_that_stops_says_so() {
    let rti = rti();
    let mut client = rti.connected();
    client.create("sea", FOM).unwrap();
    client.join("a", "sea").unwrap();
    assert_eq!(client.call(Call::QueryLogicalTime).unwrap(), Reply::Time(Some(LogicalTime::Real(0.0))));
    rti.server.stop(Duration::ZERO);
    assert_eq!(client.event().unwrap(), Event::ConnectionLost { fault: "the RTI is shutting down".into() });
}
