//! The interactions under HLArequest, and the reports that answer them.

use std::collections::{BTreeMap, BTreeSet};

use super::counts::Counted;
use super::post::{Heading, Report, Viewer};
use super::values::{self, Parameters, handle, handles, list, number, record, text};
use crate::commit::Commit;
use crate::error::Result;
use crate::federate::Federate;
use crate::{
    FederateHandle, InteractionClassHandle, MAX_MESSAGE_BYTES, Model, Module, ObjectClassHandle, ObjectHandle,
};

impl Commit<'_> {
    pub(super) fn answer_for_federate(
        &mut self,
        from: FederateHandle,
        target: FederateHandle,
        request: &str,
        given: Parameters,
    ) -> Result {
        let own_report = request.replace("HLArequest", "HLAreport");
        let mut report = |name: &str, make: &dyn Fn(Viewer, &Federate) -> Vec<Report>| {
            self.report(Heading::new(name, Some(target), from), |viewer| make(viewer, &viewer.federates[target]));
        };
        let (what, parameter) = match request {
            "HLArequestPublications" => {
                report("HLAreportObjectClassPublication", &published_attributes);
                report("HLAreportInteractionPublication", &published_interactions);
                report("HLAreportDirectedInteractionPublication", &|viewer, federate| {
                    directed(viewer, federate.declarations.published_directed.iter().copied())
                });
                return Ok(());
            }
            "HLArequestSubscriptions" => {
                report("HLAreportObjectClassSubscription", &subscribed_attributes);
                report("HLAreportInteractionSubscription", &subscribed_interactions);
                report("HLAreportDirectedInteractionSubscription", &|viewer, federate| {
                    directed(viewer, federate.declarations.subscribed_directed.keys().map(|&(it, class)| (class, it)))
                });
                return Ok(());
            }
            "HLArequestObjectInstanceInformation" => {
                let object = ObjectHandle(given.handle("HLAobjectInstance")?);
                report(&own_report, &|viewer, federate| vec![information(viewer, federate, object)]);
                return Ok(());
            }
            "HLArequestFOMmoduleData" => {
                let modules = self.federates[target].mom.modules.clone();
                return self.report_module(Heading::new(&own_report, Some(target), from), &modules, given);
            }
            "HLArequestObjectInstancesThatCanBeDeleted" => (Counted::Deletable, INSTANCE_COUNTS),
            "HLArequestObjectInstancesUpdated" => (Counted::Updated, INSTANCE_COUNTS),
            "HLArequestObjectInstancesReflected" => (Counted::Reflected, INSTANCE_COUNTS),
            "HLArequestUpdatesSent" => (Counted::Updates, "HLAupdateCounts"),
            "HLArequestReflectionsReceived" => (Counted::Reflections, "HLAreflectCounts"),
            "HLArequestInteractionsSent" => (Counted::Sent, "HLAinteractionCounts"),
            "HLArequestInteractionsReceived" => (Counted::Received, "HLAinteractionCounts"),
            "HLArequestDirectedInteractionsSent" => (Counted::DirectedSent, "HLAinteractionCounts"),
            "HLArequestDirectedInteractionsReceived" => (Counted::DirectedReceived, "HLAinteractionCounts"),
            _ => return Err(error!(RtiInternalError, "{request} is not a request")),
        };
        report(&own_report, &|viewer, federate| counts(viewer, federate, what, parameter));
        Ok(())
    }

    pub(super) fn answer_for_federation(&mut self, from: FederateHandle, request: &str, given: Parameters) -> Result {
        let name = request.replace("HLArequest", "HLAreport");
        let heading = Heading::new(&name, None, from);
        match request {
            "HLArequestSynchronizationPoints" => self.report(heading, |viewer| {
                vec![vec![("HLAsyncPoints", list(viewer.shared.points.keys().map(|label| text(label))))]]
            }),
            "HLArequestSynchronizationPointStatus" => {
                let label = given.text("HLAsyncPointName")?;
                self.report(heading, |viewer| vec![point_status(viewer, &label)]);
            }
            "HLArequestFOMmoduleData" => return self.report_module(heading, given.model.modules(), given),
            _ => self.report(heading, |viewer| {
                let own = viewer.shared.model.mim().map(|mim| text(mim.text()));
                vec![vec![("HLAMIMdata", own.unwrap_or_else(|| text(&Model::standard().to_xml())))]]
            }),
        }
        Ok(())
    }

    fn report_module(&mut self, heading: Heading, modules: &[Module], given: Parameters) -> Result {
        const INDICATOR: &str = "HLAFOMmoduleIndicator";
        let (index, count) = (given.count(INDICATOR)?, modules.len());
        let module = modules.get(index);
        let module = module.ok_or_else(|| error!(InvalidArgument, "there are {count} modules, counted from 0"))?;
        // Each byte of the text takes at most two, and the other parameters take 24.
        ensure!(
            2 * module.text().len() + 24 <= MAX_MESSAGE_BYTES,
            LimitExceeded,
            "the module is too large for a message"
        );
        self.report(heading, |_| vec![vec![(INDICATOR, number(index)), ("HLAFOMmoduleData", text(module.text()))]]);
        Ok(())
    }
}

const INSTANCE_COUNTS: &str = "HLAobjectInstanceCounts";

/// One report for each class, or one that says that there are none. `list` names the parameter that is then empty.
fn by_class(classes: impl Iterator<Item = (ObjectClassHandle, Report)>, list: &'static str) -> Vec<Report> {
    let classes: Vec<_> = classes.collect();
    let count = ("HLAnumberOfClasses", number(classes.len()));
    if classes.is_empty() {
        return vec![vec![count, (list, handles([]))]];
    }
    let whole = |(class, rest): (ObjectClassHandle, Report)| {
        [vec![count.clone(), ("HLAobjectClass", handle(class.0))], rest].concat()
    };
    classes.into_iter().map(whole).collect()
}

fn published_attributes(viewer: Viewer, federate: &Federate) -> Vec<Report> {
    let seen = federate.declarations.published_classes.iter().filter(|(class, _)| viewer.sees_objects(**class));
    let classes = seen.map(|(&class, all)| (class, vec![("HLAattributeList", handles(all.iter().map(|it| it.0)))]));
    by_class(classes, "HLAattributeList")
}

fn subscribed_attributes(viewer: Viewer, federate: &Federate) -> Vec<Report> {
    let mut groups: BTreeMap<_, Vec<u32>> = BTreeMap::new();
    for (&class, interests) in
        federate.declarations.subscribed_classes.iter().filter(|(it, _)| viewer.sees_objects(**it))
    {
        for (attribute, interest) in interests {
            let rate = interest.rate.as_ref().map_or("HLAdefault", |rate| &rate.name);
            groups.entry((class, interest.active(), rate)).or_default().push(attribute.0);
        }
    }
    let classes = groups.into_iter().map(|((class, active, rate), attributes)| {
        (
            class,
            vec![
                ("HLAactive", number(active)),
                ("HLAmaxUpdateRate", text(rate)),
                ("HLAattributeList", handles(attributes)),
            ],
        )
    });
    by_class(classes, "HLAattributeList")
}

fn published_interactions(viewer: Viewer, federate: &Federate) -> Vec<Report> {
    let published = federate.declarations.published_interactions.iter();
    let seen = published.filter(|&(&class, how)| how.undirected && viewer.sees_interactions(class));
    vec![vec![("HLAinteractionClassList", handles(seen.map(|(class, _)| class.0).collect::<BTreeSet<_>>()))]]
}

fn subscribed_interactions(viewer: Viewer, federate: &Federate) -> Vec<Report> {
    let seen = federate.declarations.subscribed_interactions.iter().filter(|(it, _)| viewer.sees_interactions(**it));
    let classes = seen.map(|(class, interest)| record([handle(class.0), number(interest.active())]));
    vec![vec![("HLAinteractionClassList", list(classes))]]
}

fn directed(viewer: Viewer, pairs: impl Iterator<Item = (ObjectClassHandle, InteractionClassHandle)>) -> Vec<Report> {
    let mut classes: BTreeMap<_, Vec<u32>> = BTreeMap::new();
    for (class, interaction) in pairs.filter(|&(class, it)| viewer.sees_objects(class) && viewer.sees_interactions(it))
    {
        classes.entry(class).or_default().push(interaction.0);
    }
    let classes = classes.into_iter().map(|(class, all)| (class, vec![("HLAinteractionClassList", handles(all))]));
    by_class(classes, "HLAinteractionClassList")
}

/// One report of instances, or one of messages for each transportation.
fn counts(viewer: Viewer, federate: &Federate, what: Counted, parameter: &'static str) -> Vec<Report> {
    let mut counted = federate.counted(viewer.shared);
    counted.retain(|&(kind, (class, _)), _| kind == what && viewer.sees_count(what, class));
    let column = |transportation: u32| {
        let rows = counted.iter().filter(|((_, (_, own)), _)| *own == transportation);
        (parameter, list(rows.map(|(&(_, (class, _)), &count)| record([handle(class), number(count)]))))
    };
    if parameter == INSTANCE_COUNTS {
        return vec![vec![column(0)]];
    }
    let by_handle = viewer.reads_2025() || what >= Counted::DirectedSent;
    let reports = viewer.shared.model.transportations().map(|(it, transportation)| {
        vec![("HLAtransportation", if by_handle { handle(it.0) } else { text(&transportation.name) }), column(it.0)]
    });
    reports.collect()
}

/// An instance that the viewer may not see is reported as one that the federate does not know.
fn information(viewer: Viewer, federate: &Federate, object: ObjectHandle) -> Report {
    let known = federate.instances.known.get(&object);
    let known = known.map(|known| (known, viewer.shared.registered_class(object, known.class)));
    let known = known.filter(|&(_, registered)| viewer.sees_objects(registered));
    let owned = known.iter().flat_map(|(known, _)| &known.owned).map(|owned| owned.attribute.0);
    let mut report =
        vec![("HLAobjectInstance", values::instance(object.0)), ("HLAownedInstanceAttributeList", handles(owned))];
    if let Some((known, registered)) = known {
        report.extend([("HLAregisteredClass", handle(registered.0)), ("HLAknownClass", handle(known.class.0))]);
    }
    report
}

fn point_status(viewer: Viewer, label: &str) -> Report {
    const MOVING: u32 = 2;
    const WAITING: u32 = 3;
    let mut statuses = BTreeMap::new();
    if let Some(point) = viewer.shared.points.get(label) {
        statuses.extend(point.waiting.iter().map(|federate| (federate.0, MOVING)));
        statuses.extend(point.achieved.iter().map(|federate| (federate.0, WAITING)));
    }
    let federates = statuses.into_iter().map(|(federate, status)| record([handle(federate), number(status)]));
    vec![("HLAsyncPointName", text(label)), ("HLAsyncPointFederates", list(federates))]
}
