//! Joining and resigning.

use std::sync::Arc;

use crate::ambassador::Ambassador;
use crate::commit::{Commit, Declared, Effect};
use crate::digest::Names;
use crate::error::{Result, check_length, quote};
use crate::federate::{Federate, Start};
use crate::object::Known;
use crate::shared::Member;
use crate::time::{Clock, Constraint, Regulation, Tick, permitted_lookahead};
use crate::{
    AttributeHandle, Callback, Error, Execution, FederateHandle, MAX_FEDERATES, Module, ObjectHandle, ResignAction,
    Seat, TimePolicy,
};

#[derive(Clone, Debug)]
pub(crate) struct Departure {
    pub deletes: bool,
    /// Why it was lost.
    pub fault: Option<String>,
}

/// Whether the action cancels acquisitions, deletes instances, and divests the rest.
fn steps(action: ResignAction) -> (bool, bool, bool) {
    match action {
        ResignAction::UnconditionallyDivestAttributes => (false, false, true),
        ResignAction::DeleteObjects => (false, true, false),
        ResignAction::CancelPendingOwnershipAcquisitions => (true, false, false),
        ResignAction::DeleteObjectsThenDivest => (false, true, true),
        ResignAction::CancelThenDeleteThenDivest => (true, true, true),
        ResignAction::NoAction => (false, false, false),
    }
}

impl Ambassador<'_> {
    pub fn describe_execution(&mut self) -> Execution {
        let (axis, time) = (self.view.axis, self.query_logical_time());
        self.rest();
        let clock = &self.me.clock;
        Execution {
            federation_name: self.view.settings.name.clone(),
            federate_name: self.me.seat.name.clone(),
            federate: self.me.handle,
            time,
            until: self.view.settings.until,
            lookahead: clock.regulating().then(|| axis.time(clock.actual_lookahead(axis))),
            constrained: clock.constrained(),
        }
    }

    pub fn resign(&mut self, action: ResignAction) -> Result {
        let (instances, (cancels, deletes, divests)) = (&self.me.instances, steps(action));
        if let Some(object) = instances.sorted(|known| !cancels && !known.acquiring.is_empty()).first() {
            let name = &self.known(*object)?.name;
            return Err(error!(
                OwnershipAcquisitionPending,
                "attributes of {name:?} are being acquired, and {action:?} does not cancel"
            ));
        }
        let deleted = |known: &Known| deletes && known.owned(AttributeHandle::PRIVILEGE_TO_DELETE).is_some();
        if let Some(object) = instances.sorted(|known| !divests && !known.owned.is_empty() && !deleted(known)).first() {
            let name = &self.known(*object)?.name;
            return Err(error!(
                FederateOwnsAttributes,
                "this federate owns attributes of {name:?}, and {action:?} does not divest"
            ));
        }
        self.leave(Departure { deletes, fault: None });
        Ok(())
    }

    /// Whatever the directive, its requests end and nothing stays its own.
    pub fn resign_automatically(&mut self, fault: Option<&str>) {
        self.roll_back(true);
        if self.me.joined || self.me.starts.is_some() {
            self.leave(Departure { deletes: steps(self.me.automatic_resign).1, fault: fault.map(str::to_owned) });
        }
    }

    fn leave(&mut self, departure: Departure) {
        // What was flushed counts as received as far as the federate's time has come, or would have.
        let clock = &self.me.clock;
        let reached = clock.request.map_or(clock.time, |request| request.asked.min(self.view.until));
        self.confirm_flushed((reached + 1).min(self.view.galt.of(self.me.handle).saturating_add(1)));
        self.me.joined = false;
        self.me.outbox.push(Effect::Resign(Box::new(departure)));
    }
}

impl Commit<'_> {
    /// Gives the RTI its place, as the owner of the MOM's instances.
    pub fn found(&mut self) {
        let mut seat = Seat::new("RTI");
        seat.limits.queued = u64::MAX;
        self.add(seat);
    }

    fn add(&mut self, seat: Seat) -> FederateHandle {
        let handle = FederateHandle(self.federates.places.len() as u32);
        self.shared.members.all.push(Member { name: seat.name.clone(), federate_type: String::new(), joined: false });
        self.shared.post.tickets.set_limit(handle, seat.limits.queued);
        self.shared.schedule.bounds.make_room(handle);
        self.federates.places.push(Some(Box::new(Federate::new(handle, Arc::new(seat)))));
        handle
    }

    pub fn enroll(&mut self, seat: Seat) -> Result<FederateHandle> {
        check_length("a federate's name", &seat.name)?;
        if let Some(&handle) = self.shared.members.by_name.get(&seat.name) {
            ensure!(
                self.is_absent(handle),
                FederateNameAlreadyInUse,
                "a federate is called {} already",
                quote(&seat.name)
            );
            self.shared.post.tickets.set_limit(handle, seat.limits.queued);
            let federate = &mut self.federates[handle];
            (federate.seat, federate.account.overrun) = (Arc::new(seat), None);
            return Ok(handle);
        }
        // Seats are never given up, so that a handle never comes to mean another federate.
        let most = 4 * MAX_FEDERATES;
        ensure!(
            self.federates.places.len() <= most,
            LimitExceeded,
            "an execution may see {most} different federate names"
        );
        let name = seat.name.clone();
        let handle = self.add(seat);
        self.shared.members.by_name.insert(name, handle);
        Ok(handle)
    }

    fn is_absent(&self, handle: FederateHandle) -> bool {
        !self.shared.members.is_joined(handle) && self.federates[handle].starts.is_none()
    }

    fn check_admission(&self, handle: FederateHandle, federate_type: &str) -> Result {
        ensure!(self.is_absent(handle), FederateAlreadyExecutionMember, "this federate is joined already");
        check_length("a federate's type", federate_type)?;
        self.shared.persistence.check_idle()?;
        ensure!(self.shared.members.joined < MAX_FEDERATES, LimitExceeded, "{MAX_FEDERATES} federates are joined");
        Ok(())
    }

    pub fn join(&mut self, handle: FederateHandle, federate_type: &str, modules: &[Module]) -> Result {
        self.check_admission(handle, federate_type)?;
        if !modules.is_empty() {
            let model = self.shared.model.merged(modules).map_err(|error| Error::from(&error))?;
            (self.shared.names, self.shared.model) = (Names::new(&model), model);
        }
        self.federates[handle].mom.keep_modules(modules);
        self.admit(handle, federate_type.to_owned(), Clock::default());
        Ok(())
    }

    pub fn seat(&mut self, handle: FederateHandle, federate_type: &str, policy: &TimePolicy) -> Result {
        self.check_admission(handle, federate_type)?;
        let axis = self.shared.axis;
        ensure!(
            !(policy.wallclock && policy.constrained),
            NotPermitted,
            "a federate with clock = \"wall\" cannot be constrained"
        );
        let time = policy.start_at.map_or(Ok(0), |start| axis.tick(start))?;
        let mut clock = Clock { time, past: time, wallclock: policy.wallclock, ..Clock::default() };
        if policy.constrained {
            clock.constraint = Constraint::On;
        }
        // Once time has begun to move, a new bound may not lie in anyone's past.
        let past = if self.shared.round > 1 { self.latest_pasts()[0].0 } else { 0 };
        if let Some(lookahead) = policy.lookahead {
            clock.lookahead = permitted_lookahead(&self.federates[handle].seat, axis, lookahead)?;
            (clock.regulation, clock.floor) = (Regulation::On, axis.add(time, clock.lookahead).max(past));
        }
        if time > 0 {
            let federate = &mut self.federates[handle];
            federate.starts = Some(Box::new(Start { time, federate_type: federate_type.to_owned(), clock }));
            self.shared.schedule.late.insert((time, handle));
            self.shared.post.touch(federate);
        } else {
            self.admit(handle, federate_type.to_owned(), clock);
            // It was asked to start later, and the host waits to be told when.
            self.shared.schedule.started.extend(policy.start_at.map(|_| handle));
        }
        self.solve();
        Ok(())
    }

    pub fn admit(&mut self, handle: FederateHandle, federate_type: String, clock: Clock) {
        let (shared, federate) = (&mut *self.shared, &mut self.federates[handle]);
        shared.post.discard(federate);
        federate.inbox.since = shared.round;
        if clock.wallclock {
            shared.schedule.wallclocks.insert(handle);
        }
        let switches = shared.model.switches();
        federate.switches = [
            switches.object_class_relevance_advisory,
            switches.attribute_relevance_advisory,
            switches.attribute_scope_advisory,
            switches.interaction_relevance_advisory,
            switches.convey_region_designator_sets,
            switches.service_reporting,
            switches.exception_reporting,
            switches.send_service_reports_to_file,
        ]
        .map(|on| on.unwrap_or(false));
        federate.automatic_resign =
            switches.automatic_resign_action.unwrap_or(ResignAction::CancelThenDeleteThenDivest);
        (federate.joined, federate.clock) = (true, clock);
        shared.post.touch(federate);
        shared.members.joined += 1;
        let member = &mut shared.members.all[handle.index()];
        (member.joined, member.federate_type) = (true, federate_type);
        if shared.delay_subscription_evaluation {
            shared.directory.forget_routes();
        }
        self.announce_to_joiner(handle);
        self.note_mom_join(handle);
    }

    pub fn depart(&mut self, from: FederateHandle, departure: Departure) {
        let federate = &mut self.federates[from];
        self.shared.post.touch(federate);
        if let Some(start) = federate.starts.take() {
            self.shared.schedule.late.remove(&(start.time, from));
            return;
        }
        self.shared.members.all[from.index()].joined = false;
        self.shared.members.joined -= 1;
        self.shared.schedule.wallclocks.remove(&from);
        if departure.deletes {
            let (bound, privilege) = (self.last_promise(from), AttributeHandle::PRIVILEGE_TO_DELETE);
            let last = self.federates[from].retractable.last_updates();
            for object in self.federates[from].instances.sorted(|known| known.owned(privilege).is_some()) {
                self.remove_on_resign(
                    from,
                    object,
                    bound.map(|bound| bound.max(last.get(&object).copied().unwrap_or(0))),
                );
            }
        }
        self.release_all_names(from);
        self.note_mom_departure(from, departure.fault.as_deref());

        let federate = &mut self.federates[from];
        let declarations = &federate.declarations;
        let directed = declarations.subscribed_directed.keys().map(|&(interaction, _)| interaction);
        let declared = Declared {
            subscribed_classes: declarations.subscribed_classes.keys().copied().collect(),
            interactions: declarations.subscribed_interactions.keys().copied().chain(directed).collect(),
            regions: federate.regions.subscribed().collect(),
            ..Declared::default()
        };
        let discovering = federate.inbox.control.iter().filter_map(|control| match control.callback {
            Callback::DiscoverObjectInstance { object, .. } => Some(object),
            _ => None,
        });
        let instances = &federate.instances;
        let deleted = instances.deleted.keys().map(|&(_, object)| object);
        let mut objects: Vec<ObjectHandle> =
            instances.known.keys().copied().chain(deleted).chain(discovering).collect();
        objects.sort_unstable();
        self.shared.post.discard(federate);
        federate.reset();

        self.list(from, &declared);
        self.shared.directory.forget_routes();
        objects.into_iter().for_each(|object| self.forget(from, object));
        self.advise_publishers(from, &declared);
        self.leave_points(from);
        self.leave_persistence(from);
        self.shared.post.discard(&mut self.federates[from]);
        if let Some(reason) = departure.fault {
            self.notify(from, from, Callback::FederateResigned { reason });
        }
    }

    /// The least stamp that the others still expect from a federate, if there is one.
    fn last_promise(&self, handle: FederateHandle) -> Option<Tick> {
        let shared = &*self.shared;
        let bound = self.federates[handle].promise(shared).woken_at(shared.axis, shared.galt.of(handle));
        (bound <= shared.axis.last()).then_some(bound)
    }
}
