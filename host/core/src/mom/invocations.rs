//! Service and exception reporting.

use serde_json::{Value, json};

use super::MomEffect;
use super::depiction::{self, Argument};
use super::post::Heading;
use super::values::{Bytes, list, number, record, text};
use crate::ambassador::Ambassador;
use crate::commit::{Commit, Effect};
use crate::error::Result;
use crate::federate::Federate;
use crate::shared::Shared;
use crate::{Call, Callback, Error, FederateHandle, Model, Reply, ServiceGroup, Switch};

/// Any guest can turn its own reports on, and `limits.output` does not cover the host's log.
const MOST_LOGGED: usize = 64 << 20;

/// A call by a federate, or a callback to it.
#[derive(Clone, Debug)]
pub(crate) struct Invocation {
    service: String,
    group: ServiceGroup,
    supplied: Vec<Argument>,
    outcome: Result<Option<Argument>>,
    serial: u32,
    to_file: bool,
}

impl Federate {
    /// Whether its services, and whether its exceptions, are reported to anyone. Those of a first turn may be, since the
    /// monitor may subscribe in the same round.
    fn reporting(&self, view: &Shared) -> (bool, bool) {
        let heard = view.mom.heard || view.round <= self.mom.joined_in + 1;
        let on = |switch| self.switch(switch) && self.joined && self.ahead().is_none();
        let services = on(Switch::ServiceReporting) && (heard || on(Switch::SendServiceReportsToFile));
        (services, on(Switch::ExceptionReporting) && heard)
    }

    /// A report cannot be undone, so such a federate must not run ahead.
    pub fn is_reported(&self, view: &Shared) -> bool {
        let to_file = self.switch(Switch::SendServiceReportsToFile);
        self.switch(Switch::ServiceReporting) && (view.mom.heard || to_file)
            || self.switch(Switch::ExceptionReporting) && view.mom.heard
    }
}

impl Ambassador<'_> {
    /// Makes a call of a federate with a reporting switch on.
    #[inline(never)]
    pub fn call_reported(&mut self, call: Call) -> Result<Reply> {
        let (services, exceptions) = self.me.reporting(self.view);
        let of_host = matches!(call, Call::EnableRollback | Call::GiveState { .. } | Call::AwaitConfirmation);
        if of_host || !services && !exceptions {
            return self.call_unreported(call);
        }
        let (service, group) = (call.name(), call.group());
        let supplied = services.then(|| depiction::of_call(&call, &service));
        let result = self.call_unreported(call);
        if let Some(supplied) = supplied {
            let outcome = result.as_ref().map(depiction::of_reply).map_err(Error::clone);
            self.emit_invocation(service.clone(), group, supplied, outcome);
        }
        if let Some(error) = result.as_ref().err().filter(|_| exceptions) {
            let effect = MomEffect::Exception { service, error: error.clone() };
            self.emit_report(effect, error.message.len());
        }
        result
    }

    #[inline(never)]
    pub fn report_callback(&mut self, callback: &Callback) {
        let of_host = matches!(callback, Callback::GiveState | Callback::TakeState { .. } | Callback::Confirmed { .. });
        if !of_host && self.me.reporting(self.view).0 {
            let (service, group, supplied) = depiction::of_callback(callback);
            self.emit_invocation(service, group, supplied, Ok(None));
        }
    }

    fn emit_invocation(
        &mut self,
        service: String,
        group: ServiceGroup,
        supplied: Vec<Argument>,
        outcome: Result<Option<Argument>>,
    ) {
        let (serial, to_file) = (self.me.mom.serial, self.me.switch(Switch::SendServiceReportsToFile));
        self.me.mom.serial = serial.saturating_add(1);
        let bytes = supplied.iter().map(|argument| size_of::<Argument>() + argument.value.len()).sum();
        self.emit_report(
            MomEffect::Invocation(Invocation { service, group, supplied, outcome, serial, to_file }),
            bytes,
        );
    }

    /// A federate that has overrun has every call refused, and those refusals must not fill its outbox.
    fn emit_report(&mut self, effect: MomEffect, bytes: usize) {
        if self.me.account.overrun.is_none() {
            self.emit(Effect::Mom(Box::new(effect)), size_of::<MomEffect>() + bytes);
        }
    }
}

impl Argument {
    fn as_2010(&self) -> Bytes {
        text(&format!("{}: {}", self.name, self.value))
    }

    fn as_2025(&self) -> Bytes {
        let kind = Model::standard().encode("HLAargumentType", &self.kind.into());
        record([kind.expect("each kind is an enumerator of the built-in MIM"), text(&self.name), text(&self.value)])
    }
}

impl Commit<'_> {
    pub(super) fn report_invocation(&mut self, subject: FederateHandle, invocation: &Invocation) {
        let Invocation { service, group, supplied, outcome, serial, to_file } = invocation;
        let returned = outcome.as_ref().ok().and_then(Option::as_ref);
        let exception = outcome.as_ref().err().map(Error::to_string);
        if *to_file {
            let line = json!({
                "federate": self.shared.members.name(subject),
                "serial": serial,
                "service": service,
                "supplied": supplied.iter().map(|it| (it.name.as_str(), it.value.as_str())).collect::<Value>(),
                "returned": returned.map(|argument| &argument.value),
                "exception": exception,
            });
            return self.log(line.to_string());
        }
        let heading =
            Heading { group: Some(*group), ..Heading::new("HLAreportServiceInvocation", Some(subject), subject) };
        self.report(heading, |viewer| {
            // A receiver whose own callbacks are reported would cause a report with each one that it took.
            if !viewer.sees_all_of(subject) || viewer.me.switch(Switch::ServiceReporting) {
                return Vec::new();
            }
            let (name, depict): (_, fn(&Argument) -> Bytes) = match viewer.reads_2025() {
                true => (service[..1].to_ascii_uppercase() + &service[1..], Argument::as_2025),
                false => (service.clone(), Argument::as_2010),
            };
            vec![vec![
                ("HLAservice", text(&name)),
                ("HLAserviceType", (*group as u16).to_be_bytes().to_vec()),
                ("HLAsuccessIndicator", number(outcome.is_ok())),
                ("HLAsuppliedArguments", list(supplied.iter().map(depict))),
                ("HLAreturnedArguments", list(returned.map(depict))),
                ("HLAreturnedArgument", returned.unwrap_or(&Argument::null()).as_2025()),
                ("HLAexception", text(exception.as_deref().unwrap_or_default())),
                ("HLAserialNumber", number(*serial)),
            ]]
        });
    }

    fn log(&mut self, line: String) {
        let Shared { mom, log, .. } = &mut *self.shared;
        if mom.logged <= MOST_LOGGED {
            mom.logged += line.len();
            let fits = mom.logged <= MOST_LOGGED;
            log.push(if fits { line } else { "service reports have filled 64 MiB of the log; no more follow".into() });
        }
    }

    pub(super) fn report_exception(&mut self, subject: FederateHandle, service: &str, error: &Error) {
        self.report(Heading::new("HLAreportException", Some(subject), subject), |viewer| {
            let report = || vec![("HLAservice", text(service)), ("HLAexception", text(&error.to_string()))];
            viewer.sees_all_of(subject).then(report).into_iter().collect()
        });
    }
}
