//! One federate's standing with the RTI: whether it has connected, and what it has joined.

use std::rc::Rc;
use std::sync::Arc;
use std::task::Waker;

use wasmrti_core::{Call, Callback, FederateHandle, ServiceGroup, TimeType};

use crate::rti::Rti;
use crate::wire::{Credentials, Event, Exception, FomModule, Request, Response};
use crate::{Applicant, Execution};

struct Member {
    execution: Arc<dyn Execution>,
    federate: FederateHandle,
    time_type: TimeType,
    /// The federate and its execution, for the log.
    label: String,
}

pub(crate) struct Ambassador {
    rti: Rc<Rti>,
    waker: Waker,
    connected: bool,
    /// It has connected at some time, and so counts against the limit.
    admitted: bool,
    edition_2010: bool,
    member: Option<Member>,
}

/// The value of one of the `key=value` lines in a configuration's additional settings.
fn setting<'a>(settings: &'a str, key: &str) -> Option<&'a str> {
    settings.lines().find_map(|line| line.trim_start().strip_prefix(key)?.strip_prefix('='))
}

impl Ambassador {
    pub fn new(rti: Rc<Rti>, waker: Waker) -> Self {
        Self { rti, waker, connected: false, admitted: false, edition_2010: false, member: None }
    }

    pub fn is_connected(&self) -> bool {
        self.connected
    }

    pub fn time_type(&self) -> TimeType {
        self.member.as_ref().map_or(TimeType::Float64, |member| member.time_type)
    }

    /// Whether the request would add to messages of which too many are undelivered already.
    pub fn must_wait(&self, request: &Request) -> bool {
        let Request::Service(call) = request else { return false };
        // The rest queue little, and may be what the receivers are waiting for.
        let sends = matches!(call, Call::RegisterFederationSynchronizationPoint { .. })
            || !matches!(call.group(), ServiceGroup::Federation | ServiceGroup::Time | ServiceGroup::Support);
        sends && self.member.as_ref().is_some_and(|member| member.execution.blocked(member.federate))
    }

    /// The exception under the name that this federate's API has for it.
    pub fn translate(&self, exception: Exception) -> Exception {
        if self.edition_2010 { exception.for_2010() } else { exception }
    }

    /// Serves a request. A report that it asks for is left in `report`.
    pub async fn serve(&mut self, request: Request, report: &mut Option<Event>) -> Result<Response, Exception> {
        match request {
            Request::Connect { configuration, credentials } => {
                return self.connect(&configuration.unwrap_or_default().settings, credentials);
            }
            Request::Disconnect if self.member.is_some() => {
                return Err(Exception::new("FederateIsExecutionMember", "resign before disconnecting"));
            }
            Request::Disconnect => self.connected = false,
            _ if !self.connected => return Err(Exception::new("NotConnected", "connect first")),
            Request::Service(call) => return self.call(call),
            Request::Create { federation, modules, mim, time } => {
                self.rti.create(federation, modules, mim, &time).await?;
            }
            Request::Destroy { federation } => self.rti.destroy(&federation)?,
            Request::ListExecutions => *report = Some(Event::Executions { report: self.rti.list() }),
            Request::ListMembers { federation } => {
                *report = Some(match self.rti.find(&federation) {
                    Ok(execution) => Event::Members { federation, report: execution.members() },
                    Err(_) => Event::NoSuchExecution { federation },
                });
            }
            Request::Join { name, federate_type, federation, modules } => {
                return self.join(name.as_deref(), &federate_type, &federation, modules).await;
            }
        }
        Ok(Response::DONE)
    }

    fn connect(&mut self, settings: &str, credentials: Option<Credentials>) -> Result<Response, Exception> {
        if self.connected {
            return Err(Exception::new("AlreadyConnected", "this session has connected already"));
        }
        self.edition_2010 = setting(settings, "API.version").is_some_and(|version| version.contains("2010"));
        // The 2010 API has no credentials, only settings.
        let password = setting(settings, "wasmrti.password").map(Credentials::password);
        self.rti.authorize(password.as_ref().or(credentials.as_ref()))?;
        if !self.admitted {
            if self.rti.is_full() {
                let details = format_args!("this RTI takes {} federates at most", self.rti.limits.connections);
                return Err(Exception::new("ConnectionFailed", details));
            }
            self.rti.admitted.update(|count| count + 1);
        }
        (self.admitted, self.connected) = (true, true);
        Ok(Response::Connected { settings_applied: self.edition_2010 || password.is_some() })
    }

    async fn join(
        &mut self,
        name: Option<&str>,
        federate_type: &str,
        federation: &str,
        modules: Vec<FomModule>,
    ) -> Result<Response, Exception> {
        if self.member.is_some() {
            return Err(Exception::new("FederateAlreadyExecutionMember", "resign before joining again"));
        }
        self.rti.find(federation)?;
        let modules = &self.rti.parse(modules).await?;
        // It may have been destroyed while the modules were read.
        let execution = self.rti.find(federation)?;
        let (edition_2010, waker) = (self.edition_2010, self.waker.clone());
        let name = name.filter(|name| !name.is_empty());
        let federate = execution.join(Applicant { name, federate_type, modules, edition_2010, waker })?;
        let label = format!("federate {} ({:?}) of {federation:?}", federate.0, name.unwrap_or(federate_type));
        tracing::info!("{label} joined");
        let time_type = execution.time_type();
        self.member = Some(Member { execution, federate, time_type, label });
        Ok(Response::Joined { federate, time_type })
    }

    fn call(&mut self, call: Call) -> Result<Response, Exception> {
        let member = self.member.as_ref();
        let member = member.ok_or_else(|| Exception::new("FederateNotExecutionMember", "join an execution first"))?;
        let resigns = matches!(call, Call::ResignFederationExecution { .. });
        let reply = member.execution.call(member.federate, call)?;
        if resigns {
            self.leave(None);
        }
        Ok(Response::Service(reply))
    }

    /// Hands callbacks to `take`, until there are none or it returns `false`.
    pub fn callbacks(&mut self, mut take: impl FnMut(&Event) -> bool) {
        let Some(member) = &self.member else { return };
        let mut dismissal = None;
        member.execution.callbacks(member.federate, &mut |callback| {
            dismissal = Some(match callback {
                Callback::FederateResigned { reason } => reason,
                Callback::ExecutionEnded => "the execution has ended".to_owned(),
                other => return take(&Event::Callback(other)),
            });
            false
        });
        if let Some(reason) = dismissal {
            self.leave(None);
            // The 2010 API has no federateResigned.
            self.connected = !self.edition_2010;
            take(&match self.edition_2010 {
                true => Event::ConnectionLost { fault: reason },
                false => Event::Callback(Callback::FederateResigned { reason }),
            });
        }
    }

    /// Gives up the membership, and the place among those connected.
    pub fn close(&mut self, fault: Option<&str>) {
        self.leave(fault);
        let admitted = std::mem::take(&mut self.admitted);
        self.rti.admitted.update(|count| count - usize::from(admitted));
    }

    fn leave(&mut self, fault: Option<&str>) {
        let Some(Member { execution, federate, label, .. }) = self.member.take() else { return };
        match fault {
            Some(fault) => tracing::warn!("{label} is lost: {fault}"),
            None => tracing::info!("{label} resigned"),
        }
        execution.leave(federate, fault);
    }
}

impl Drop for Ambassador {
    fn drop(&mut self) {
        self.close(Some("its session ended"));
    }
}
