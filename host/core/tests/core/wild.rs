//! Random calls, many with wild handles. A twin federation gets only those that were accepted, and must stay the same.

use fastrand::Rng;
use wasmrti_core::*;

use crate::harness::calls::{ORDERS, RESIGN_ACTIONS, SWITCHES};
use crate::harness::words::Words;
use crate::random::{Met, Run, check, handle, pick, some};

/// A verb stands here as often as it should be drawn.
const VERBS: &str = "describe register-point achieve achieve save-begun save-complete save-status restore-complete \
    restore-status publish publish publish publish unpublish subscribe subscribe subscribe subscribe unsubscribe \
    publish-directed unpublish-directed subscribe-directed unsubscribe-directed reserve release register register \
    register update update update send send send delete delete local-delete request transport query-transport divest \
    offer confirm acquire acquire acquire-if-available deny divest-if-wanted cancel-offer cancel-acquisition \
    query-owner owns regulate regulate constrain constrain tar tara nmr nmra flush asynchronous galt time lits \
    lookahead retract retract order create-region set-range set-range commit-regions associate unassociate range \
    directive find-federate find-class find-object find-attribute find-interaction find-parameter find-order \
    find-transport find-dimension known-class name rate dimensions upper-bound normalize switch switch";
const RARE_VERBS: &str = "resign save save save restore restore restore save-not-complete abort-save \
    restore-not-complete abort-restore unregulate unconstrain callbacks";

struct Case<'a> {
    rng: &'a mut Rng,
    run: Run,
    twin: Run,
    float: bool,
    objects: Vec<ObjectHandle>,
    regions: Vec<RegionHandle>,
    retractions: Vec<RetractionHandle>,
}

impl Case<'_> {
    fn wild(&mut self) -> bool {
        self.rng.u8(..25) == 0
    }

    /// One of the latest that exist, or anything.
    fn handle(&mut self, real: &[u64]) -> u64 {
        let wild = [0, self.rng.u64(..120), self.rng.u64(1..5) << 44 | 1, u32::MAX.into(), u64::MAX, self.rng.u64(..)];
        let real = &real[real.len().saturating_sub(4)..];
        if real.is_empty() || self.wild() { pick(self.rng, &wild) } else { pick(self.rng, real) }
    }

    fn handles(&mut self, real: &[u64], chance: u8) -> Vec<u64> {
        let count = if self.rng.u8(..4) < chance { pick(self.rng, &[1, 1, 2]) } else { 0 };
        (0..count).map(|_| self.handle(real)).collect()
    }

    fn time(&mut self, who: usize) -> LogicalTime {
        use LogicalTime::{Integer, Real};
        let time = self.run.federation.status(handle(who)).time.as_f64() * f64::from(self.rng.u8(..6) > 0)
            + f64::from(self.rng.u8(..6));
        let wild =
            [Real(f64::NAN), Real(-1.0), Real(f64::INFINITY), Real(5e-324), Integer(i64::MIN), Integer(i64::MAX)];
        match self.wild() {
            true => pick(self.rng, &wild),
            false if self.float => Real(time),
            false => Integer(time as i64),
        }
    }

    fn call(&mut self, who: usize, verb: &str) -> Call {
        let run = &self.run;
        let classes = ["Vehicle", "Vehicle", "Tank"].map(|name| run.class(name).0.into());
        let interactions = ["Fire", "Salvo", "Command", "Halt"].map(|name| run.interaction(name).0.into());
        let attributes =
            ["HLAprivilegeToDeleteObject", "place", "paint", "noise"].map(|name| run.attribute(name).0.into());
        let dimensions = ["X", "X", "Y"].map(|name| run.model.dimension_handle(name).unwrap().0.into());
        let objects: Vec<u64> = self.objects.iter().map(|object| object.0).collect();
        let regions: Vec<u64> =
            self.regions.iter().map(|region| region.0).filter(|own| own >> 44 == who as u64 + 1).collect();
        let retractions: Vec<u64> = self.retractions.iter().map(|retraction| retraction.0).collect();
        let timed = ["regulate", "tar", "tara", "nmr", "nmra", "flush"].contains(&verb) || self.rng.bool();
        let texts = ["a", "a", "b", "c", "Slow", "", "HLAx", "Vehicle", "f1", "\0é"];
        let mut words = Words {
            class: (self.rng.u8(..3) > 0).then(|| ObjectClassHandle(self.handle(&classes) as u32)),
            interactions: self
                .handles(&interactions, 3)
                .into_iter()
                .map(|it| InteractionClassHandle(it as u32))
                .collect(),
            attributes: self.handles(&attributes, 3).into_iter().map(|it| AttributeHandle(it as u32)).collect(),
            parameters: self.handles(&[], 1).into_iter().map(|it| ParameterHandle(it as u32)).collect(),
            dimensions: self.handles(&dimensions, 3).into_iter().map(|it| DimensionHandle(it as u32)).collect(),
            transportation: Some(TransportationHandle(self.handle(&[1, 2]) as u32)),
            object: (verb != "send" || self.rng.bool()).then(|| ObjectHandle(self.handle(&objects))),
            regions: self
                .handles(&regions, if verb.contains(['-', 'o']) { 4 } else { 1 })
                .into_iter()
                .map(RegionHandle)
                .collect(),
            federates: self.handles(&[1, 2, 3, 4], 1).into_iter().map(|it| FederateHandle(it as u32)).collect(),
            at: timed.then(|| Stamp { time: self.time(who), tie_break: pick(self.rng, &[0, 1, u32::MAX]) }),
            tag: vec![7; pick(self.rng, &[0, 1, 300])],
            retraction: Some(RetractionHandle(self.handle(&retractions))),
            range: Some(Range { lower: self.handle(&[0, 5]), upper: self.handle(&[5, 10]) }),
            texts: (0..pick(self.rng, &[0, 0, 1, 2])).map(|_| pick(self.rng, &texts).to_owned()).collect(),
            flags: some(self.rng, &["on", "on", "off", "passively", "universally", "badly"])
                .into_iter()
                .map(String::from)
                .collect(),
            values: Vec::new(),
        };
        // With these two on, a refusal is rightly reported to others.
        let quiet = |switch: &Switch| !matches!(switch, Switch::ServiceReporting | Switch::ExceptionReporting);
        let switch = self.rng.choice(SWITCHES.into_iter().filter(quiet).collect::<Vec<_>>()).unwrap();
        let (order, action) = (pick(self.rng, &ORDERS), pick(self.rng, &RESIGN_ACTIONS));
        words.flags.extend([format!("{order:?}"), format!("{action:?}"), format!("{switch:?}"), "Support".into()]);
        if verb == "update" || self.wild() {
            words.values = words.attributes.iter().map(|attribute| (attribute.0, vec![1; 100])).collect();
        }
        words.call(verb)
    }

    fn act(&mut self, who: usize, verb: &str, met: &mut Met) {
        let call = self.call(who, verb);
        let Ok(reply) = self.run.try_call(who, call.clone()) else {
            // It has had a turn all the same.
            let turn = self.twin.federation.begin_turn(handle(who));
            return self.twin.federation.end_turn(turn);
        };
        match (verb, &reply) {
            ("register", &Reply::Number(object)) => self.objects.push(ObjectHandle(object)),
            ("create-region", &Reply::Number(region)) => self.regions.push(RegionHandle(region)),
            (_, &Reply::Retraction(retraction)) => self.retractions.extend(retraction),
            _ => {}
        }
        met.extend(["retract", "associate", "confirm"].into_iter().filter(|own| *own == verb));
        assert_eq!(self.twin.try_call(who, call), Ok(reply));
    }

    /// Takes part in saves and restores most of the time, or few would complete.
    fn take_callback(&mut self, who: usize, met: &mut Met) -> bool {
        let callback = self.run.callback(who);
        assert_eq!(callback, self.twin.callback(who));
        let answers: &[&str] = match &callback {
            Some(Callback::InitiateFederateSave { .. }) => &["save-begun", "save-complete"],
            Some(Callback::InitiateFederateRestore { .. }) => &["restore-complete"],
            _ => &[],
        };
        for verb in answers.iter().take(if self.wild() { 0 } else { 2 }) {
            self.act(who, verb, met);
        }
        met.extend(matches!(callback, Some(Callback::FederationRestored)).then_some("a restore"));
        met.extend(matches!(callback, Some(Callback::Message(_))).then_some("a message"));
        callback.is_some()
    }

    fn both<T: PartialEq + std::fmt::Debug>(&mut self, act: impl Fn(&mut Run) -> T) -> T {
        let result = act(&mut self.run);
        assert_eq!(result, act(&mut self.twin));
        result
    }
}

fn federation(rng: &mut Rng, met: &mut Met) {
    let (float, count, queued) = (rng.bool(), rng.usize(2..=4), pick(rng, &[4000, 1 << 20, 1 << 20]));
    let mut settings = Settings::new("test", if float { TimeType::Float64 } else { TimeType::Integer64 });
    let all = Link { latency_ns: 5, jitter_ns: 5, loss: 0.2 };
    settings.network = (rng.u8(..3) == 0).then(|| Network { seed: rng.u64(..), all, ..Network::default() });
    let options = [
        "",
        "+autoProvide +attributeScopeAdvisory +attributeRelevanceAdvisory +objectClassRelevanceAdvisory",
        "+delaySubscriptionEvaluation -nonRegulatedGrant +interactionRelevanceAdvisory resign=NoAction",
    ];
    let options = pick(rng, &options);
    let (run, twin) = (Run::new(settings.clone(), options), Run::new(settings, options));
    let mut case = Case { rng, run, twin, float, objects: Vec::new(), regions: Vec::new(), retractions: Vec::new() };
    let seat = |who, queued| Seat { limits: Limits { queued, ..Limits::default() }, ..Seat::new(format!("f{who}")) };
    (0..count).for_each(|who| _ = case.both(|run| run.federation.enroll(seat(who, queued)).unwrap()));
    let (verbs, rare): (Vec<_>, Vec<_>) = (VERBS.split_whitespace().collect(), RARE_VERBS.split_whitespace().collect());
    for now in 0..200 {
        let who = case.rng.usize(..count);
        if !case.run.federation.status(handle(who)).joined {
            trace!("{who} joins");
            _ = case.both(|run| run.federation.join(handle(who), "any", &[]));
            ["publish", "subscribe"].repeat(5).iter().for_each(|verb| case.act(who, verb, met));
        } else if case.rng.u8(..60) == 0 || case.run.federation.blocked(handle(who)) && case.wild() {
            trace!("{who} fails");
            case.both(|run| run.federation.resign_automatically(handle(who), Some("it failed")));
        }
        case.both(|run| run.commit());
        case.both(|run| run.federation.set_clock(now));
        case.both(|run| run.commit());
        let quiet = !case.run.ready.contains(&who);
        assert!(!(quiet && case.take_callback(who, met)), "{who} had a callback, and was not named as ready");
        for _ in 0..case.rng.usize(..8) {
            let (who, verbs) = (case.rng.usize(..count), if case.rng.u8(..25) == 0 { &rare } else { &verbs });
            while case.rng.u8(..5) > 0 && case.take_callback(who, met) {}
            let verb = pick(case.rng, verbs);
            case.act(who, verb, met);
        }
        case.both(|run| run.commit());
        case.both(|run| (run.federation.status(handle(who)), run.federation.digest(), run.federation.stall_report()));
    }

    let Run { federation, .. } = &mut case.run;
    for who in 0..count {
        federation.resign_automatically(handle(who), None);
    }
    case.run.settle();
    let federation = &mut case.run.federation;
    assert_eq!(
        (federation.resolve_idle(), federation.next_timer(), federation.members().count()),
        (Idle::Ended, None, 0)
    );
    for who in 0..count {
        assert_eq!(federation.status(handle(who)).queued, 0);
        // With a limit of nothing, any byte that is still charged to it blocks it.
        let handle = federation.enroll(seat(who, 0)).unwrap();
        assert!(!federation.blocked(handle), "{who} is still charged");
    }
}

#[test]
fn no_panic_no_trace_of_a_refusal_and_nothing_left() {
    check(300, &["retract", "associate", "confirm", "a restore", "a message"], federation);
}
