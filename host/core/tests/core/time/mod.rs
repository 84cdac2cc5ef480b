//! Random federations against the oracle: every reply, message and grant must be the one that the rules give.

mod oracle;

use fastrand::Rng;
use wasmrti_core::Advance::*;
use wasmrti_core::ErrorKind::*;
use wasmrti_core::*;

use crate::random::{Met, Run, assert_one_order, check, handle, number, numbered, pick};
use oracle::{Constraint, Federate, NEVER, Regulation, Request, Rules, closes, stops_early};

struct Sent {
    class: usize,
    stamp: f64,
    /// Present if it was sent in time-stamp order.
    retraction: Option<RetractionHandle>,
}

enum Effect {
    Send(usize),
    Retract(usize),
}

struct Case<'a> {
    run: Run,
    rng: &'a mut Rng,
    met: &'a mut Met,
    rules: Rules,
    classes: [InteractionClassHandle; 2],
    all: Vec<Federate>,
    sent: Vec<Sent>,
    effects: Vec<(usize, Effect)>,
    /// Pairs of messages that everyone must get in this order.
    order: Vec<(usize, usize)>,
    horizon: f64,
    now: u64,
}

impl Case<'_> {
    fn time(&self, time: f64) -> LogicalTime {
        if self.rules.float { LogicalTime::Real(time) } else { LogicalTime::Integer(time as i64) }
    }

    /// Small, so that ties are common.
    fn interval(&mut self) -> f64 {
        pick(self.rng, &[0.0, 0.0, 1.0, 1.0, 2.0, 3.0, 7.0]) * if self.rules.float { 0.5 } else { 1.0 }
    }

    /// Makes a call, which must be refused with one of the exceptions whose condition holds, if any does.
    fn call(&mut self, who: usize, call: Call, refusals: &[(bool, ErrorKind)]) -> Option<Reply> {
        let result = self.run.try_call(who, call);
        match result {
            Ok(_) => assert_eq!(refusals.iter().find(|refusal| refusal.0), None),
            Err(kind) => assert!(refusals.contains(&(true, kind)), "{kind:?} for {:?}", self.all[who]),
        }
        result.ok()
    }

    fn join(&mut self, who: usize) {
        self.run.federation.join(handle(who), "any", &[]).unwrap();
        let subscribes = [true, self.rng.bool()];
        self.all[who] = Federate { joined: true, subscribes, galt: self.all[who].galt, ..Federate::default() };
        for (class, subscribes) in self.classes.into_iter().zip(subscribes) {
            self.run.call(who, Call::PublishInteractionClass { class });
            if subscribes {
                self.run.call(who, Call::SubscribeInteractionClass { class, active: true });
            }
        }
    }

    fn resign(&mut self, who: usize) {
        self.run.call(who, Call::ResignFederationExecution { action: ResignAction::NoAction });
        self.all[who] = Federate::default();
    }

    fn regulate(&mut self, who: usize) {
        let (lookahead, it) = (self.interval(), &self.all[who]);
        let refusals = [
            (it.regulation == Regulation::On, TimeRegulationAlreadyEnabled),
            (!matches!(it.regulation, Regulation::On | Regulation::Off), RequestForTimeRegulationPending),
            (it.request.is_some(), InTimeAdvancingState),
        ];
        if self.call(who, Call::EnableTimeRegulation { lookahead: self.time(lookahead) }, &refusals).is_some() {
            (self.all[who].regulation, self.all[who].lookahead) = (Regulation::Asked, lookahead);
        }
    }

    fn constrain(&mut self, who: usize) {
        let it = &self.all[who];
        let refusals = [
            (it.constraint == Constraint::On, TimeConstrainedAlreadyEnabled),
            (it.constraint == Constraint::Asked, RequestForTimeConstrainedPending),
            (it.request.is_some(), InTimeAdvancingState),
        ];
        if self.call(who, Call::EnableTimeConstrained, &refusals).is_some() {
            (self.all[who].constraint, self.all[who].asked_this_round) = (Constraint::Asked, true);
        }
    }

    fn advance(&mut self, who: usize, how: Advance, time: f64) {
        let it = &self.all[who];
        let refusals = [
            (time < it.time.max(it.optimistic), LogicalTimeAlreadyPassed),
            (it.request.is_some(), InTimeAdvancingState),
            (!matches!(it.regulation, Regulation::On | Regulation::Off), RequestForTimeRegulationPending),
            (it.constraint == Constraint::Asked, RequestForTimeConstrainedPending),
        ];
        if self.call(who, Call::Advance { how, time: self.time(time) }, &refusals).is_some() {
            (self.all[who].request, self.all[who].asked_this_round) = (Some(Request { how, time, first: NEVER }), true);
        }
    }

    fn send(&mut self, who: usize) {
        let (later, it) = (self.interval() * pick(self.rng, &[0.0, 1.0, 1.0, 3.0]), &self.all[who]);
        let (regulating, bound) = (it.regulation == Regulation::On, self.rules.bound(it));
        let stamp = if regulating && self.rng.u8(..8) > 0 { bound } else { it.time } + later;
        let (class, own) = (self.rng.usize(..2), self.sent.len());
        let at = Some(Stamp { time: self.time(stamp), tie_break: self.rng.u32(..2) });
        let call = Call::SendInteraction { class: self.classes[class], payload: numbered(own), at };
        let refusals = [(regulating && stamp < bound, InvalidLogicalTime)];
        let Some(Reply::Retraction(retraction)) = self.call(who, call, &refusals) else { return };
        assert_eq!(retraction.is_some(), regulating);
        for &cause in self.all[who].causes.iter().filter(|&&cause| regulating && self.sent[cause].stamp == stamp) {
            self.order.push((cause, own));
            self.met.insert("a reply at the time of its cause");
        }
        self.all[who].retractable.extend((regulating && stamp > bound).then_some(own));
        self.sent.push(Sent { class, stamp, retraction });
        self.effects.push((who, Effect::Send(own)));
    }

    fn act(&mut self, who: usize) {
        let (interval, it) = (self.interval(), &self.all[who]);
        let not_regulating = (it.regulation != Regulation::On, TimeRegulationIsNotEnabled);
        match self.rng.u8(..100) {
            0..30 => self.send(who),
            30..68 => {
                let available = [TimeAdvanceRequestAvailable, NextMessageRequestAvailable, FlushQueueRequest];
                let how = if self.rng.u8(..5) < 2 { &[TimeAdvanceRequest, NextMessageRequest][..] } else { &available };
                let how = pick(self.rng, how);
                let far = if stops_early(how) { pick(self.rng, &[1.0, 1.0, 4.0]) } else { 1.0 };
                let from = pick(self.rng, &[it.time.floor(), it.time, it.time, it.time.max(it.optimistic)]);
                self.advance(who, how, from + interval * far);
            }
            68..76 if !it.retractable.is_empty() => {
                let own = pick(self.rng, &it.retractable[it.retractable.len().saturating_sub(3)..]);
                let late = (self.sent[own].stamp <= self.rules.bound(it), MessageCanNoLongerBeRetracted);
                if self.call(who, Call::Retract { retraction: self.sent[own].retraction.unwrap() }, &[late]).is_some() {
                    self.all[who].retractable.retain(|&other| other != own);
                    self.effects.push((who, Effect::Retract(own)));
                }
            }
            76..81 => {
                let refusals = [not_regulating, (it.request.is_some(), InTimeAdvancingState)];
                if self.call(who, Call::ModifyLookahead { lookahead: self.time(interval) }, &refusals).is_some() {
                    let it = &mut self.all[who];
                    (it.lookahead, it.floor) = (interval, it.floor.max(self.rules.reach(it.time, interval, false)));
                }
            }
            81..85 => self.regulate(who),
            85..89 => self.constrain(who),
            89 => {
                if self.call(who, Call::DisableTimeRegulation, &[not_regulating]).is_some() {
                    (self.all[who].regulation, self.all[who].retractable) = (Regulation::Off, Vec::new());
                }
            }
            90 => {
                let refusals = [(it.constraint != Constraint::On, TimeConstrainedIsNotEnabled)];
                if self.call(who, Call::DisableTimeConstrained, &refusals).is_some() {
                    let it = &mut self.all[who];
                    (it.constraint, it.last_in_order, it.flushed) = (Constraint::Off, None, Vec::new());
                    it.unordered.extend(it.stamped.drain(..).map(|queued| queued.1));
                }
            }
            91 => self.resign(who),
            92 => {
                let on = !it.asynchronous;
                self.run
                    .call(who, if on { Call::EnableAsynchronousDelivery } else { Call::DisableAsynchronousDelivery });
                self.all[who].asynchronous = on;
            }
            _ => {
                let answers = [(Call::QueryGalt, it.galt), (Call::QueryLits, it.galt.min(it.head()))];
                for (query, time) in answers.into_iter().chain([(Call::QueryLogicalTime, it.time)]) {
                    assert_eq!(self.run.call(who, query), Reply::Time((time < NEVER).then(|| self.time(time))));
                }
            }
        }
    }

    fn receive(&mut self, who: usize, delivery: &Delivery) {
        let (own, rules, it) = (number(&delivery.message), self.rules, &mut self.all[who]);
        let Sent { stamp, retraction, .. } = self.sent[own];
        assert_eq!((delivery.message.retraction, delivery.message.stamp.unwrap().time.as_f64()), (retraction, stamp));
        it.received.push(own);
        let mut cause = retraction.is_some() && it.regulation == Regulation::On && it.lookahead == 0.0;
        if delivery.received_order == Order::Receive {
            assert!(it.takes_unordered(), "receive order reached a constrained federate that is not advancing");
            it.unordered.remove(it.unordered.iter().position(|&queued| queued == own).expect("not queued"));
        } else {
            assert!(stamp >= it.passed, "a message in the past");
            assert!(stamp == it.head() && rules.may_deliver(it, self.horizon), "out of order or unsafe: {it:?}");
            let request = it.advance().unwrap();
            let open = !closes(request.how) && stamp == it.goal(request);
            it.stamped.remove(it.stamped.iter().position(|queued| queued.1 == own).expect("not queued"));
            it.request.iter_mut().for_each(|request| request.first = request.first.min(stamp));
            if request.how == FlushQueueRequest {
                it.flushed.push(own);
            } else {
                it.passed = stamp;
                it.past = it.past.max(if open { stamp } else { rules.after(stamp) });
                self.order.extend(it.last_in_order.replace(own).map(|last| (last, own)));
                cause = true;
            }
        }
        it.causes.extend(cause.then_some(own));
    }

    fn grant(&mut self, who: usize, time: f64, optimistic: Option<f64>) {
        let (rules, it) = (self.rules, &mut self.all[who]);
        assert_eq!(Some(time), rules.may_grant(it, self.horizon), "{it:?}");
        assert!(it.unordered.is_empty() || rules.network, "receive order must precede the grant");
        let request = it.advance().unwrap();
        if it.request.is_some() {
            let expected = it.goal(request).min(it.undone.take().unwrap_or(NEVER)).max(time);
            assert_eq!(optimistic.is_some(), request.how == FlushQueueRequest);
            assert!(optimistic.is_none_or(|given| given == expected) || it.constraint != Constraint::On, "{it:?}");
            (it.request, it.optimistic) = (None, optimistic.unwrap_or(0.0));
        }
        it.time = time;
        it.floor = it.floor.max(rules.reach(time, it.lookahead, closes(request.how)));
        it.passed = it.passed.max(rules.reach(time, 0.0, closes(request.how)));
        it.past = it.past.max(it.passed);
    }

    fn take_callback(&mut self, who: usize) -> bool {
        let (callback, it) = (self.run.callback(who), &mut self.all[who]);
        match callback {
            None => {
                let free = it.galt == NEVER
                    || it.constraint != Constraint::On
                    || it.request.is_some_and(|request| request.how == FlushQueueRequest);
                let excused = it.asked_this_round && free || self.run.federation.next_timer().is_some();
                assert!(excused || !self.rules.has_callback(it, self.horizon), "a safe step was withheld: {it:?}");
                return false;
            }
            Some(Callback::Message(delivery)) => self.receive(who, &delivery),
            Some(Callback::TimeAdvanceGrant { time }) => self.grant(who, time.as_f64(), None),
            Some(Callback::FlushQueueGrant { time, optimistic_time }) => {
                self.grant(who, time.as_f64(), Some(optimistic_time.as_f64()));
            }
            Some(Callback::TimeRegulationEnabled { time }) => {
                assert_eq!(it.regulation, Regulation::From(time.as_f64()));
                if time.as_f64() > it.time {
                    self.met.insert("a late regulator's jump");
                    self.grant(who, time.as_f64(), None);
                }
                self.all[who].regulation = Regulation::On;
            }
            Some(Callback::TimeConstrainedEnabled { time }) => {
                assert!(it.constraint == Constraint::Asked && time.as_f64() == it.time && it.time <= it.galt, "{it:?}");
                (it.constraint, it.past, it.passed) = (Constraint::On, it.time, it.time);
            }
            Some(Callback::RequestRetraction { retraction }) => {
                self.met.insert("a forwarded retraction");
                assert_eq!(it.retractions.pop_front().and_then(|own| self.sent[own].retraction), Some(retraction));
            }
            Some(other) => panic!("{other:?}"),
        }
        true
    }

    fn apply(&mut self, from: usize, effect: &Effect) {
        for (_, it) in self.all.iter_mut().enumerate().filter(|(to, it)| *to != from && it.joined) {
            match *effect {
                Effect::Send(own) if !it.subscribes[self.sent[own].class] => {}
                Effect::Send(own) => {
                    let Sent { stamp, retraction, .. } = self.sent[own];
                    let ordered =
                        it.constraint == Constraint::On || it.constraint == Constraint::Asked && stamp >= it.time;
                    if ordered && retraction.is_some() {
                        assert!(stamp >= it.past || it.constraint != Constraint::On, "sent into the past of {it:?}");
                        it.stamped.push((stamp, own));
                    } else {
                        it.unordered.push_back(own);
                    }
                }
                Effect::Retract(own) => {
                    it.stamped.retain(|queued| queued.1 != own);
                    it.unordered.retain(|&queued| queued != own);
                    it.retractions.extend(it.received.contains(&own).then_some(own));
                    if it.flushed.contains(&own) {
                        let undone = it.undone.insert(it.undone.unwrap_or(NEVER).min(it.galt));
                        it.optimistic = it.optimistic.min(*undone);
                    }
                }
            }
        }
    }

    fn commit(&mut self) {
        self.run.commit();
        let mut effects = std::mem::take(&mut self.effects);
        effects.sort_by_key(|effect| effect.0);
        effects.iter().for_each(|(from, effect)| self.apply(*from, effect));
        for who in 0..self.all.len() {
            let others =
                self.all.iter().enumerate().filter(|(other, it)| *other != who && it.constraint == Constraint::On);
            let (past, it) = (others.map(|(_, it)| it.past).fold(0.0, f64::max), &mut self.all[who]);
            it.asked_this_round = false;
            if it.regulation == Regulation::Asked {
                let reach = |time| self.rules.reach(time, it.lookahead, false);
                let mut from = if reach(it.time) >= past { it.time } else { (past - it.lookahead).max(it.time) };
                while reach(from) < past {
                    from = self.rules.after(from);
                }
                (it.regulation, it.floor) = (Regulation::From(from), reach(from));
            }
        }
        self.rules.solve(&mut self.all);
        for (who, it) in self.all.iter().enumerate().filter(|_| self.run.federation.next_timer().is_none()) {
            let due = self.rules.has_callback(it, self.horizon);
            assert!(!due || self.run.ready.contains(&who), "{who} was not named as ready: {it:?}");
        }
    }

    fn move_clocks(&mut self, nanoseconds: u64, horizon: f64) {
        (self.now, self.horizon) = (self.now + nanoseconds, horizon);
        trace!("clock {}, horizon {horizon}", self.now);
        self.run.federation.set_clock(self.now);
        self.run.federation.set_horizon((horizon < NEVER).then(|| self.time(horizon)));
        self.commit();
    }

    /// Everyone goes on to a time past all stamps, and then nothing may be left.
    fn finish(&mut self) {
        let end = self.sent.iter().map(|sent| sent.stamp).chain(self.all.iter().map(|it| it.time));
        let end = end.fold(0.0, f64::max).ceil() + 1000.0;
        for _ in 0..20 + 4 * self.sent.len() {
            self.move_clocks(100, NEVER);
            let waits = |it: &Federate| it.joined && it.time < end;
            if !self.all.iter().any(waits) {
                let empty =
                    |it: &Federate| it.stamped.is_empty() && it.unordered.is_empty() && it.retractions.is_empty();
                assert!(self.all.iter().all(empty), "something was lost: {:?}", self.all);
                return assert_one_order(&self.order);
            }
            for who in 0..self.all.len() {
                while self.take_callback(who) {}
                if waits(&self.all[who]) && self.all[who].request.is_none() {
                    self.advance(who, TimeAdvanceRequest, end);
                }
            }
        }
        panic!("a deadlock: {:?}", self.all);
    }
}

fn federation(rng: &mut Rng, met: &mut Met, rounds: bool) {
    let (float, network, count) = (rng.bool(), rng.u8(..4) == 0, rng.usize(2..=7));
    let mut settings = Settings::new("test", if float { TimeType::Float64 } else { TimeType::Integer64 });
    let all = Link { latency_ns: 5, jitter_ns: 5, loss: 0.5 };
    settings.network = network.then(|| Network { seed: rng.u64(..), all, ..Network::default() });
    let mut run = Run::new(settings, "");
    (0..count).for_each(|who| _ = run.federation.enroll(Seat::new(format!("f{who}"))).unwrap());
    let mut case = Case {
        classes: [run.interaction("Signal"), run.interaction("Fire")],
        run,
        horizon: if rng.u8(..4) == 0 { 0.0 } else { NEVER },
        rng,
        met,
        rules: Rules { float, network },
        all: vec![Federate::default(); count],
        sent: Vec::new(),
        effects: Vec::new(),
        order: Vec::new(),
        now: 0,
    };
    for step in 0..count + 120 {
        let (later, nanoseconds) = (case.interval() * f64::from(case.rng.u8(..3) == 0), case.rng.u64(..4));
        case.move_clocks(nanoseconds, case.horizon + later);
        let who = if step < count { step } else { case.rng.usize(..count) };
        if !case.all[who].joined {
            case.join(who);
            case.rng.bool().then(|| case.regulate(who));
            (case.rng.u8(..4) > 0).then(|| case.constrain(who));
        }
        for _ in 0..if rounds { case.rng.usize(1..12) } else { 4 } {
            let who = case.rng.usize(..count);
            match case.rng.u8(..5) {
                _ if !case.all[who].joined => {}
                0 => _ = case.take_callback(who),
                1 => while case.take_callback(who) {},
                _ => case.act(who),
            }
            (!rounds).then(|| case.commit());
        }
        case.commit();
    }
    case.finish();
}

const WANTED: &[&str] = &["a reply at the time of its cause", "a late regulator's jump", "a forwarded retraction"];

#[test]
fn in_rounds() {
    check(2000, WANTED, |rng, met| federation(rng, met, true));
}

#[test]
fn with_a_commit_per_call() {
    check(2000, WANTED, |rng, met| federation(rng, met, false));
}
