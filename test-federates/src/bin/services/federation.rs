use test_federates::federate_ambassador::Callback::*;
use test_federates::federate_ambassador::*;
use test_federates::federation_management::*;
use test_federates::state_transfer::{enable_state_transfer, give_state};
use test_federates::support_services::get_interaction_class_handle;
use test_federates::types::{ErrorKind, LogicalTime, ResignAction};

use crate::{A, B, Done, Stage};

const BOTH: &[u32] = &[A, B];

/// The test that runs this federate sends these three callbacks in the host's place.
pub fn state_transfer(stage: &mut Stage) -> Done {
    enable_state_transfer();
    assert_eq!(give_state(b"unasked").unwrap_err().kind, ErrorKind::SaveNotInitiated);
    next_is(stage, GiveState);
    give_state(b"mine")?;
    next_is(stage, TakeState(b"mine".into()));
    next_is(stage, FederateResigned("in jest".into()));
    Ok(())
}

#[track_caller]
fn next_is(stage: &mut Stage, expected: Callback) {
    stage.callbacks = evoke(100, None).callbacks.into_iter().map(|callback| (callback, None)).collect();
    stage.got(BOTH, expected);
}

pub fn synchronization(stage: &mut Stage) {
    let expected = Execution {
        federation_name: "services".into(),
        federate_name: if stage.me == A { "a" } else { "b" }.into(),
        federate: stage.me,
        time: LogicalTime::Integer(0),
        until: Some(LogicalTime::Integer(1000)),
        lookahead: None,
        constrained: false,
    };
    assert_eq!(describe_execution(), expected);

    stage.step(BOTH, |_| register_federation_synchronization_point("go", b"why", &[]));
    stage.got(&[A], SynchronizationPointRegistrationSucceeded("go".into()));
    let reason = SynchronizationPointFailureReason::LabelNotUnique;
    stage.got(&[B], SynchronizationPointRegistrationFailed(("go".into(), reason)));
    stage.got(BOTH, AnnounceSynchronizationPoint(Announcement { label: "go".into(), tag: b"why".into() }));
    stage.step(BOTH, |stage| synchronization_point_achieved("go", stage.me == A));
    stage.got(BOTH, FederationSynchronized(Synchronized { label: "go".into(), failed: vec![B] }));
}

fn begin_save(stage: &mut Stage, label: &str) {
    stage.step(&[A], |_| request_federation_save(label, None));
    stage.got(BOTH, InitiateFederateSave(SaveInstruction { label: label.into(), time: None }));
    stage.step(BOTH, |_| federate_save_begun());
}

pub fn saves(stage: &mut Stage) {
    begin_save(stage, "good");
    stage.step(&[A], |_| federate_save_complete());
    stage.step(&[B], |_| query_federation_save_status());
    stage.got(
        &[B],
        FederationSaveStatusResponse(vec![(A, SaveStatus::WaitingForFederationToSave), (B, SaveStatus::Saving)]),
    );
    stage.step(&[B], |_| federate_save_complete());
    stage.got(BOTH, FederationSaved);

    begin_save(stage, "bad");
    stage.step(BOTH, |stage| if stage.me == A { federate_save_complete() } else { federate_save_not_complete() });
    stage.got(BOTH, FederationNotSaved(SaveFailureReason::FederateReportedFailure));

    begin_save(stage, "aborted");
    stage.step(&[B], |_| abort_federation_save());
    stage.got(BOTH, FederationNotSaved(SaveFailureReason::SaveAborted));
}

fn begin_restore(stage: &mut Stage) {
    stage.step(&[A], |_| request_federation_restore("good"));
    stage.got(&[A], RequestFederationRestoreSucceeded("good".into()));
    stage.got(BOTH, FederationRestoreBegun);
    stage.got(
        &[B],
        InitiateFederateRestore(RestoreInstruction { label: "good".into(), federate_name: "b".into(), federate: B }),
    );
}

pub fn restores(stage: &mut Stage) {
    stage.step(&[A], |_| request_federation_restore("bad"));
    stage.got(&[A], RequestFederationRestoreFailed("bad".into()));

    begin_restore(stage);
    stage.step(BOTH, |stage| if stage.me == A { federate_restore_complete() } else { federate_restore_not_complete() });
    stage.got(BOTH, FederationNotRestored(RestoreFailureReason::FederateReportedFailure));

    begin_restore(stage);
    stage.step(&[B], |_| abort_federation_restore());
    stage.got(BOTH, FederationNotRestored(RestoreFailureReason::RestoreAborted));

    begin_restore(stage);
    stage.step(&[A], |_| federate_restore_complete());
    stage.step(&[B], |_| query_federation_restore_status());
    let status = |federate, status| FederateRestoreStatus { before: federate, after: federate, status };
    let statuses = vec![status(A, RestoreStatus::WaitingForFederationToRestore), status(B, RestoreStatus::Restoring)];
    stage.got(&[B], FederationRestoreStatusResponse(statuses));
    stage.step(&[B], |_| federate_restore_complete());
    stage.got(BOTH, FederationRestored);
}

pub fn membership(stage: &mut Stage) -> Done {
    const MORE: &str = "<objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\"><interactions><interactionClass>\
        <name>HLAinteractionRoot</name><interactionClass><name>Later</name><transportation>HLAreliable</transportation>\
        <order>Receive</order></interactionClass></interactionClass></interactions></objectModel>";
    let module = |content: &str| [FomModule { name: "More.xml".into(), content: content.into() }];
    stage.step(&[B], |_| {
        assert_eq!(join_federation_execution("b", &[]).unwrap_err().kind, ErrorKind::FederateAlreadyExecutionMember);
        resign_federation_execution(ResignAction::CancelThenDeleteThenDivest)?;
        assert_eq!(get_interaction_class_handle("Chat").unwrap_err().kind, ErrorKind::FederateNotExecutionMember);
        assert_eq!(join_federation_execution("b", &module("<cut")).unwrap_err().kind, ErrorKind::ErrorReadingFom);
        assert_eq!(join_federation_execution("b", &module(MORE))?, B);
        Ok(())
    });
    get_interaction_class_handle("Later")?;

    while evoke(1, None).callbacks != [ExecutionEnded] {}
    next_is(stage, ExecutionEnded);
    Ok(())
}
