//! The interactions that federates send to the RTI: who may send which, and what follows when one fails.

use super::MomEffect;
use super::post::Heading;
use super::values::{Parameters, number, text};
use crate::ambassador::Ambassador;
use crate::commit::{Commit, Effect};
use crate::error::Result;
use crate::{Call, ErrorKind, FederateHandle, InteractionClassHandle, Model, Payload};

/// The names below HLAmanager of a class that the RTI acts on, such as HLAfederate, HLAadjust and HLAsetTiming.
fn command(model: &Model, class: InteractionClassHandle) -> Option<[&str; 3]> {
    model.interaction_class(class)?.name.split('.').skip(2).collect::<Vec<_>>().try_into().ok()
}

impl Ambassador<'_> {
    /// Checks an interaction of the MIM, and returns what the RTI is to do once it is sent, with its size.
    #[cold]
    pub fn check_command(&self, class: InteractionClassHandle, payload: &Payload) -> Result<Option<(Effect, usize)>> {
        let model = &self.view.model;
        let Some([branch, kind, name]) = command(model, class) else { return Ok(None) };
        ensure!(kind != "HLAreport", NotPermitted, "only the RTI sends {name}");
        let target = Parameters { model, class, payload }.handle("HLAfederate").map(FederateHandle);
        let manages = match (branch, kind, name) {
            (_, "HLArequest", _) | (_, _, "HLAsetTiming") => false,
            ("HLAfederation", ..) | (_, _, "HLAmodifyAttributeState") => true,
            _ => target.is_ok_and(|target| target != self.me.handle),
        };
        ensure!(
            !manages || self.me.seat.allow.manage,
            NotPermitted,
            "{name} acts for others, and allow.manage is false for this federate"
        );
        Ok(Some((Effect::Mom(Box::new(MomEffect::Command { class, payload: payload.clone() })), payload.weight())))
    }
}

impl Commit<'_> {
    pub(super) fn obey(&mut self, from: FederateHandle, class: InteractionClassHandle, payload: &Payload) {
        let model = self.shared.model.clone();
        let Some([branch, kind, name]) = command(&model, class) else { return };
        let given = Parameters { model: &model, class, payload };
        let mut subject = from;
        let done = match (branch, kind) {
            ("HLAfederation", "HLArequest") => self.answer_for_federation(from, name, given),
            ("HLAfederation", _) => given.flag("HLAautoProvide").map(|on| self.shared.auto_provide = on),
            _ => self.target(given).and_then(|target| {
                subject = target;
                match kind {
                    "HLArequest" => self.answer_for_federate(from, target, name, given),
                    "HLAadjust" => self.adjust(from, target, name, given),
                    _ => self.serve(from, target, name, given),
                }
            }),
        };
        let Err(error) = done else { return };
        let parameter_error = error.kind == ErrorKind::InvalidArgument;
        self.report(Heading::new("HLAreportMOMexception", Some(subject), from), |viewer| {
            let own = viewer.me.handle == from && (parameter_error || subject == from);
            let full = own || viewer.sees_all_of(FederateHandle::RTI);
            vec![vec![
                ("HLAservice", text(viewer.shared.interaction_class_name(class))),
                ("HLAexception", text(&if full { error.to_string() } else { error.kind.name().to_owned() })),
                ("HLAparameterError", number(parameter_error)),
            ]]
        });
    }

    fn target(&self, given: Parameters) -> Result<FederateHandle> {
        let target = FederateHandle(given.handle("HLAfederate")?);
        ensure!(
            self.shared.members.is_joined(target),
            FederateNotExecutionMember,
            "federate {} is not joined",
            target.0
        );
        Ok(target)
    }

    /// A rollback would undo what is done to a federate that runs ahead.
    pub(super) fn check_confirmed(&self, federate: FederateHandle) -> Result {
        ensure!(self.federates[federate].ahead().is_none(), NotPermitted, "federate {} is running ahead", federate.0);
        Ok(())
    }

    /// Makes a call as `target` would, so under its rules and its `allow`.
    pub(super) fn call_for(&mut self, target: FederateHandle, call: Call) -> Result {
        self.check_confirmed(target)?;
        self.federates.mark_ended(target);
        let done = Ambassador { me: &mut self.federates[target], view: self.shared }.call(call).map(drop);
        // A request waits for a commit, and this is that commit.
        let clock = &mut self.federates[target].clock;
        clock.asked_in = clock.asked_in.min(self.shared.round - 1);
        done
    }
}
