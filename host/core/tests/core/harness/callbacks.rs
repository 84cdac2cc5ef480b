//! From callbacks and replies to a script's words.

use std::fmt::Debug;

use wasmrti_core::*;

use super::words::Names;

fn line(words: impl IntoIterator<Item = String>) -> String {
    words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn tagged(tag: &[u8]) -> String {
    if tag.is_empty() { String::new() } else { format!("#{}", String::from_utf8_lossy(tag)) }
}

fn debug(value: impl Debug) -> String {
    format!("{value:?}")
}

impl Names {
    pub fn reply(&self, call: &Call, reply: &Reply) -> String {
        use Call::*;
        match *reply {
            Reply::Done => String::new(),
            Reply::Bool(yes) => yes.to_string(),
            Reply::Number(number) => match call {
                GetFederateHandle { .. } => self.federate(FederateHandle(number as u32)),
                GetObjectClassHandle { .. } | GetKnownObjectClassHandle { .. } => {
                    self.class(ObjectClassHandle(number as u32))
                }
                GetObjectInstanceHandle { .. } => self.object(ObjectHandle(number)),
                GetAttributeHandle { .. } => self.attribute(number as u32),
                GetInteractionClassHandle { .. } => self.interaction(InteractionClassHandle(number as u32)),
                GetParameterHandle { .. } => self.parameter(number as u32),
                GetTransportationTypeHandle { .. } => self.transportation(TransportationHandle(number as u32)),
                GetDimensionHandle { .. } => self.dimension(number as u32),
                _ => number.to_string(),
            },
            Reply::Handles(ref handles) if handles.is_empty() => "none".into(),
            Reply::Handles(ref handles) if call.group() == ServiceGroup::Ownership => {
                line(handles.iter().map(|&handle| self.attribute(handle)))
            }
            Reply::Handles(ref handles) => line(handles.iter().map(|&handle| self.dimension(handle))),
            Reply::Text(ref text) => text.clone(),
            Reply::Rate(rate) => rate.to_string(),
            Reply::Time(time) => time.map_or("none".into(), |time| self.show_time(time)),
            Reply::Retraction(handle) => handle.map_or("none", |_| "handle").into(),
            Reply::Range(range) => format!("{}..{}", range.lower, range.upper),
            Reply::Order(order) => debug(order),
            Reply::ResignAction(action) => debug(action),
            Reply::Execution(ref execution) => line([
                execution.federate_name.clone(),
                format!("@{}", self.show_time(execution.time)),
                execution.until.map(|until| format!("until={}", self.show_time(until))).unwrap_or_default(),
                execution.lookahead.map(|it| format!("regulating={}", self.show_time(it))).unwrap_or_default(),
                if execution.constrained { "constrained" } else { "" }.into(),
            ]),
        }
    }

    /// A stamp alone means time-stamp order. `unordered` follows if it was sent so and received in receive order, and
    /// the order's name if it was sent in another. Also checks the values, the sender and the retraction handle.
    fn message(&self, delivery: &Delivery) -> String {
        let message = &delivery.message;
        let mut words = vec![match message.subject {
            Subject::Reflect(object) => format!("reflect {}", self.object(object)),
            Subject::Interaction(class) => format!("receive {}", self.interaction(class)),
            Subject::Directed(class, object) => format!("receive {} {}", self.interaction(class), self.object(object)),
            Subject::Remove(object) => format!("remove {}", self.object(object)),
        }];
        let mut values: Vec<_> = message.payload.values().collect();
        values.sort();
        for (handle, value) in values {
            let reflects = matches!(message.subject, Subject::Reflect(_));
            let name = if reflects { self.attribute(handle) } else { self.parameter(handle) };
            assert!(value.starts_with(name.as_bytes()), "{name} has the value of another");
            words.push(name);
        }
        words.extend(message.stamp.map(|stamp| format!("@{}", self.show_time(stamp.time))));
        words.push(match (message.sent_order, delivery.received_order, message.stamp) {
            (Order::Timestamp, Order::Timestamp, Some(_)) | (Order::Receive, Order::Receive, None) => String::new(),
            (Order::Timestamp, Order::Receive, Some(_)) => "unordered".into(),
            (sent, received, _) if sent == received => debug(sent),
            other => debug(other),
        });
        if message.transportation != TransportationHandle::RELIABLE {
            words.push(self.transportation(message.transportation));
        }
        for extent in message.regions.iter().filter(|_| delivery.convey_regions).flat_map(|extents| extents.iter()) {
            let ranges =
                extent.ranges().map(|(at, range)| format!("{}={}..{}", self.dimension(at.0), range.lower, range.upper));
            words.push(format!("[{}]", line(ranges)));
        }
        assert_eq!(message.retraction.is_some(), message.sent_order == Order::Timestamp, "{message:?}");
        if let Some((sender, handle)) = self.sent.get(&*String::from_utf8_lossy(message.payload.tag())) {
            assert_eq!(&self.federate(message.sender), sender);
            assert!(message.retraction.is_none() || message.retraction == *handle, "{message:?}");
        }
        words.push(tagged(message.payload.tag()));
        line(words)
    }

    fn notice(&self, notice: &Notice) -> (&'static str, String) {
        use Notice::*;
        match notice {
            AttributesInScope => ("in-scope", String::new()),
            AttributesOutOfScope => ("out-of-scope", String::new()),
            ProvideAttributeValueUpdate { tag } => ("provide", tagged(tag)),
            TurnUpdatesOnForObjectInstance { update_rate } => ("updates-on", update_rate.clone().unwrap_or_default()),
            TurnUpdatesOffForObjectInstance => ("updates-off", String::new()),
            ConfirmAttributeTransportationTypeChange { transportation: it } => ("changed", self.transportation(*it)),
            ReportAttributeTransportationType { transportation } => ("transport", self.transportation(*transportation)),
            RequestAttributeOwnershipAssumption { tag } => ("offered", tagged(tag)),
            RequestDivestitureConfirmation { tag } => ("please-confirm", tagged(tag)),
            AttributeOwnershipAcquisitionNotification { tag } => ("acquired", tagged(tag)),
            AttributeOwnershipUnavailable { tag } => ("unavailable", tagged(tag)),
            RequestAttributeOwnershipRelease { tag } => ("please-release", tagged(tag)),
            ConfirmAttributeOwnershipAcquisitionCancellation => ("cancelled", String::new()),
            InformAttributeOwnership { owner } => ("owner", self.federate(*owner)),
            AttributeIsNotOwned => ("unowned", String::new()),
            AttributeIsOwnedByRti => ("owner", "RTI".into()),
        }
    }

    pub fn callback(&self, callback: &Callback) -> String {
        use Callback::*;
        let at = |time: &LogicalTime| self.show_time(*time);
        let reserved = |succeeded: &bool| if *succeeded { "reserved" } else { "not-reserved" };
        let shown = match callback {
            Message(delivery) => self.message(delivery),
            TimeAdvanceGrant { time } => format!("grant {}", at(time)),
            FlushQueueGrant { time, optimistic_time } => format!("flushed {} {}", at(time), at(optimistic_time)),
            TimeRegulationEnabled { time } => format!("regulating {}", at(time)),
            TimeConstrainedEnabled { time } => format!("constrained {}", at(time)),
            RequestRetraction { retraction } => {
                let tags = self.sent.iter().filter(|(_, sent)| sent.1 == Some(*retraction));
                format!("retraction {}", line(tags.map(|(tag, _)| tagged(tag.as_bytes()))))
            }
            DiscoverObjectInstance { object, class, producing_federate: by, .. } => {
                format!("discover {} {} {}", self.object(*object), self.class(*class), self.federate(*by))
            }
            Attributes { object, attributes, notice } => {
                let (what, rest) = self.notice(notice);
                let mut attributes = attributes.clone();
                attributes.sort();
                format!(
                    "{what} {} {} {rest}",
                    self.object(*object),
                    line(attributes.iter().map(|it| self.attribute(it.0)))
                )
            }
            ObjectInstanceNameReservation { name, succeeded } => format!("{} {name}", reserved(succeeded)),
            MultipleObjectInstanceNameReservation { names, succeeded } => {
                format!("{} [{}]", reserved(succeeded), names.join(" "))
            }
            StartRegistrationForObjectClass { class } => format!("start {}", self.class(*class)),
            StopRegistrationForObjectClass { class } => format!("stop {}", self.class(*class)),
            TurnInteractionsOn { class } => format!("turn-on {}", self.interaction(*class)),
            TurnInteractionsOff { class } => format!("turn-off {}", self.interaction(*class)),
            ConfirmInteractionTransportationTypeChange { class, transportation, .. } => {
                format!("changed {} {}", self.interaction(*class), self.transportation(*transportation))
            }
            ReportInteractionTransportationType { federate, class, transportation: it } => {
                format!(
                    "transport {} {} {}",
                    self.federate(*federate),
                    self.interaction(*class),
                    self.transportation(*it)
                )
            }
            SynchronizationPointRegistrationSucceeded { label } => format!("registered {label}"),
            SynchronizationPointRegistrationFailed { label, reason } => format!("not-registered {label} {reason:?}"),
            AnnounceSynchronizationPoint { label, tag } => format!("announce {label} {}", tagged(tag)),
            FederationSynchronized { label, failed } => {
                format!("synchronized {label} {}", line(failed.iter().map(|it| self.federate(*it))))
            }
            InitiateFederateSave { label, time } => {
                format!("save {label} {}", time.as_ref().map(at).unwrap_or_default())
            }
            FederationSaved => "saved".into(),
            FederationNotSaved { reason } => format!("not-saved {reason:?}"),
            FederationSaveStatusResponse { statuses } => {
                line(statuses.iter().map(|(who, status)| format!("{}={status:?}", self.federate(*who))))
            }
            RequestFederationRestoreSucceeded { label } => format!("will-restore {label}"),
            RequestFederationRestoreFailed { label } => format!("cannot-restore {label}"),
            FederationRestoreBegun => "restore-begun".into(),
            InitiateFederateRestore { label, federate_name, federate } => {
                assert_eq!(&self.federate(*federate), federate_name);
                format!("restore {label} {federate_name}")
            }
            FederationRestored => "restored".into(),
            FederationNotRestored { reason } => format!("not-restored {reason:?}"),
            FederationRestoreStatusResponse { statuses } => {
                line(statuses.iter().map(|(who, _, status)| format!("{}={status:?}", self.federate(*who))))
            }
            other => debug(other),
        };
        shown.trim_end().to_owned()
    }
}
