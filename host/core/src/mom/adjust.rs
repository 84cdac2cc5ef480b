//! The interactions under HLAfederate.HLAadjust.

use super::attributes::SWITCHES;
use super::values::Parameters;
use crate::ambassador::Ambassador;
use crate::commit::Commit;
use crate::error::Result;
use crate::ownership::Divesting;
use crate::{AttributeHandle, Call, FederateHandle, ObjectHandle, Switch};

impl Commit<'_> {
    pub(super) fn adjust(
        &mut self,
        from: FederateHandle,
        target: FederateHandle,
        name: &str,
        given: Parameters,
    ) -> Result {
        let reporting = |switch| given.flag("HLAreportingState").map(|on| Call::SetSwitch { switch, on });
        match name {
            "HLAsetTiming" => {
                given.count("HLAreportPeriod").map(|seconds| self.set_timing(from, target, seconds as u64))
            }
            "HLAsetServiceReporting" => self.call_for(target, reporting(Switch::ServiceReporting)?),
            "HLAsetExceptionReporting" => self.call_for(target, reporting(Switch::ExceptionReporting)?),
            "HLAsetSwitches" => switch_calls(given)?.into_iter().try_for_each(|call| self.call_for(target, call)),
            _ => {
                let object = ObjectHandle(given.handle("HLAobjectInstance")?);
                let attribute = AttributeHandle(given.handle("HLAattribute")?);
                if given.flag("HLAattributeState")? {
                    return self.assign(target, object, attribute);
                }
                let (attributes, tag) = (vec![attribute], Vec::new());
                self.call_for(target, Call::UnconditionalAttributeOwnershipDivestiture { object, attributes, tag })
            }
        }
    }

    /// Makes `target` the owner, and tells nobody.
    fn assign(&mut self, target: FederateHandle, object: ObjectHandle, attribute: AttributeHandle) -> Result {
        let taker = Ambassador { me: &mut self.federates[target], view: self.shared };
        let known = taker.known(object)?;
        taker.check_published(known.class, attribute)?;
        let (fresh, name) = (taker.fresh(known.class, attribute), taker.view.attribute_name(attribute));
        if known.owned(attribute).is_some() {
            return Ok(());
        }
        let asking = known.acquiring.iter().any(|(asked, _)| *asked == attribute);
        let instance = self.shared.registry.objects.get(&object).filter(|instance| instance.deleted_by.is_none());
        let owner = instance.ok_or_else(|| error!(ObjectInstanceNotKnown, "the instance is deleted"))?.owner(attribute);
        ensure!(owner != Some(FederateHandle::RTI), NotPermitted, "the RTI owns {name}");
        ensure!(self.may_own(target, object), NotPermitted, "allow.publish of that federate does not list the class");
        owner.into_iter().chain([target]).try_for_each(|federate| self.check_confirmed(federate))?;
        // An owner that has yet to hear of its acquisition, or whose divestiture is on its way, is in a transfer too.
        let settled = |owner| {
            let owned = self.federates[owner].instances.known.get(&object).and_then(|known| known.owned(attribute));
            owned.is_some_and(|owned| owned.divesting == Divesting::No)
        };
        ensure!(
            !asking && !self.shared.transfers.is_wanted(object, attribute) && owner.is_none_or(settled),
            OwnershipAcquisitionPending,
            "{name} is changing hands already"
        );

        if let Some(owner) = owner.map(|owner| &mut self.federates[owner])
            && let Some(known) = owner.instances.known.get_mut(&object)
        {
            for owned in known.owned.extract_if(.., |owned| owned.attribute == attribute) {
                owner.regions.count_updates(&owned.regions, -1);
            }
        }
        if let Some(known) = self.federates[target].instances.known.get_mut(&object) {
            known.owned.insert(known.owned.partition_point(|owned| owned.attribute < attribute), fresh);
        }
        self.shared.transfers.drop_offer(object, attribute);
        self.shared.registry.set_owner(object, attribute, Some(target));
        self.rescope_all(target, object);
        Ok(())
    }
}

fn switch_calls(given: Parameters) -> Result<Vec<Call>> {
    const ACTION: &str = "HLAautomaticResignAction";
    let mut calls = Vec::new();
    for (name, switch) in SWITCHES.into_iter().filter(|(name, _)| given.has(name)) {
        calls.push(Call::SetSwitch { switch, on: given.flag(name)? });
    }
    // Service reporting alone can be refused, and then nothing may have changed.
    calls.sort_by_key(|call| !matches!(call, Call::SetSwitch { switch: Switch::ServiceReporting, .. }));
    if given.has(ACTION) {
        calls.push(Call::SetAutomaticResignDirective { action: given.resign_action(ACTION)? });
    }
    // The producing federate is always conveyed, as in 2025.
    ensure!(!calls.is_empty() || given.has("HLAconveyProducingFederate"), InvalidArgument, "no switch is given");
    Ok(calls)
}
