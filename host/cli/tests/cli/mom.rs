//! The MOM, through real components. The core's tests have its rules.

use wasmrti_fom::Model;

use crate::script::Script;

fn handle(class: &str) -> u32 {
    Model::standard().find_interaction_class(class).unwrap().0
}

#[test]
fn a_monitor_hears_of_a_federate_that_fails() {
    let script = Script::new("").federate("victim", "", "panic").federate("quitter", "", "").federate(
        "monitor",
        "",
        "subscribe HLAmanager.HLAfederate.HLAreport.HLAreportFederateLost; listen",
    );
    script.ends("failed", "").printed("monitor", &["HLAreportFederateLost", "ended"]);
}

#[test]
fn a_request_is_answered() {
    let (request, report) = ("HLArequest.HLArequestSynchronizationPoints", "HLAreport.HLAreportSynchronizationPoints");
    let commands = format!(
        "subscribe HLAmanager.HLAfederation.{report}; publish HLAmanager.HLAfederation.{request}; send-handle {}; listen 1",
        handle(request)
    );
    Script::new("")
        .federate("monitor", "", &commands)
        .completes()
        .printed("monitor", &["HLAreportSynchronizationPoints"]);
}

#[test]
fn the_manifest_says_who_may_manage() {
    const CLASS: &str = "HLAmanager.HLAfederation.HLAadjust.HLAsetSwitches";
    let commands = format!("publish {CLASS}; send-handle {}", handle(CLASS));
    let script =
        Script::new("").federate("guest", "", &commands).federate("boss", "allow = { manage = true }", &commands);
    script.completes().printed("guest", &["refused NotPermitted: HLAsetSwitches acts for others"]).printed("boss", &[]);
}
