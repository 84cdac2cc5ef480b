//! Random ownership calls, deletions and resignations: never two owners, and no acquisition left unanswered.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use wasmrti_core::*;

use crate::harness::calls::RESIGN_ACTIONS;
use crate::random::{Met, Run, check, handle, pick, some};

type Place = (ObjectHandle, AttributeHandle);

/// What a federate can tell from its own calls and callbacks.
#[derive(Default)]
struct Federate {
    joined: bool,
    knows: BTreeSet<ObjectHandle>,
    owns: BTreeSet<Place>,
    /// Requests with no answer since.
    wants: BTreeSet<Place>,
    /// How many more answers it could rightly be given.
    requests: BTreeMap<Place, usize>,
    /// What it has been asked to give up.
    asked: BTreeSet<Place>,
    /// What it has deleted and can bring back.
    deleted: Vec<(ObjectHandle, RetractionHandle)>,
}

struct Case<'a> {
    run: Run,
    rng: &'a mut Rng,
    met: &'a mut Met,
    all: Vec<Federate>,
    class: ObjectClassHandle,
    attributes: Vec<AttributeHandle>,
}

impl Federate {
    fn forget(&mut self, object: ObjectHandle) {
        self.knows.remove(&object);
        for places in [&mut self.owns, &mut self.wants, &mut self.asked] {
            places.retain(|place| place.0 != object);
        }
    }
}

impl Case<'_> {
    fn join(&mut self, who: usize) {
        self.run.federation.join(handle(who), "any", &[]).unwrap();
        self.all[who].joined = true;
        let (class, attributes) = (self.class, self.attributes.clone());
        self.run.call(who, Call::PublishObjectClassAttributes { class, attributes: attributes.clone() });
        self.run.call(who, Call::SubscribeObjectClassAttributes { class, attributes, active: true, update_rate: None });
        if self.rng.bool() {
            self.run.call(who, Call::EnableTimeRegulation { lookahead: LogicalTime::Integer(1) });
        }
    }

    fn heed(&mut self, who: usize, callback: Callback) {
        let it = &mut self.all[who];
        match callback {
            Callback::DiscoverObjectInstance { object, .. } => assert!(it.knows.insert(object), "discovered twice"),
            Callback::Message(delivery) => it.forget(delivery.message.subject.object().unwrap()),
            Callback::Attributes { object, attributes, notice } => {
                assert!(it.knows.contains(&object), "a callback about an unknown object");
                for place in attributes.into_iter().map(|attribute| (object, attribute)) {
                    match notice {
                        Notice::AttributeOwnershipAcquisitionNotification { .. } => {
                            self.met.insert("a transfer");
                            assert!(it.owns.insert(place), "acquired twice");
                        }
                        Notice::AttributeOwnershipUnavailable { .. } => _ = self.met.insert("a refusal"),
                        Notice::ConfirmAttributeOwnershipAcquisitionCancellation => {
                            _ = self.met.insert("a cancellation")
                        }
                        Notice::RequestAttributeOwnershipRelease { .. }
                        | Notice::RequestDivestitureConfirmation { .. } => {
                            assert!(it.owns.contains(&place), "asked for what it does not own");
                            it.asked.insert(place);
                            continue;
                        }
                        _ => continue,
                    }
                    let requests = it.requests.entry(place).or_default();
                    *requests = requests.checked_sub(1).expect("an answer without a request");
                    it.wants.remove(&place);
                }
            }
            _ => {}
        }
    }

    fn handover(&mut self, who: usize, object: ObjectHandle, choice: u8) {
        use Call::*;
        let (attributes, tag) = (some(self.rng, &self.attributes), Vec::new());
        let attributes = if self.rng.bool() { attributes } else { vec![pick(self.rng, &attributes)] };
        let mut places: Vec<Place> = attributes.iter().map(|&attribute| (object, attribute)).collect();
        let call = match choice {
            0..4 => AttributeOwnershipAcquisition { object, attributes, tag },
            4..6 => AttributeOwnershipAcquisitionIfAvailable { object, attributes, tag },
            6..8 => CancelAttributeOwnershipAcquisition { object, attributes },
            8..10 => NegotiatedAttributeOwnershipDivestiture { object, attributes, tag },
            10 => CancelNegotiatedAttributeOwnershipDivestiture { object, attributes },
            11 => AttributeOwnershipReleaseDenied { object, attributes, tag },
            12 => UnconditionalAttributeOwnershipDivestiture { object, attributes, tag },
            13..15 => ConfirmDivestiture { object, attributes, tag },
            _ => AttributeOwnershipDivestitureIfWanted { object, attributes, tag },
        };
        let (Ok(reply), it) = (self.run.try_call(who, call), &mut self.all[who]) else { return };
        if let Reply::Handles(given) = reply {
            places.retain(|place| given.contains(&place.1.0));
        }
        for place in places {
            assert_eq!(it.owns.contains(&place), choice >= 8);
            it.asked.remove(&place);
            if choice < 6 {
                it.wants.insert(place);
                *it.requests.entry(place).or_default() += 1;
            } else if choice >= 12 {
                it.owns.remove(&place);
            }
        }
    }

    fn act(&mut self, who: usize) {
        let (class, it) = (self.class, &mut self.all[who]);
        let known: Vec<ObjectHandle> =
            it.knows.iter().copied().filter(|&own| it.deleted.iter().all(|gone| gone.0 != own)).collect();
        if known.is_empty() || self.rng.u8(..100) == 0 {
            let object = ObjectHandle(self.run.number(who, Call::RegisterObjectInstance { class, name: None }));
            it.knows.insert(object);
            return it.owns.extend(self.attributes.iter().map(|&attribute| (object, attribute)));
        }
        let object = pick(self.rng, &known[..known.len().min(2)]);
        match self.rng.u8(..64) {
            choice @ 0..54 => self.handover(who, object, choice / 3),
            54..56 => match self.run.try_call(
                who,
                Call::DeleteObjectInstance { object, tag: Vec::new(), at: Some(LogicalTime::Integer(9).into()) },
            ) {
                Ok(Reply::Retraction(Some(retraction))) => it.deleted.push((object, retraction)),
                Ok(_) => it.forget(object),
                Err(_) => assert!(!it.owns.contains(&(object, AttributeHandle::PRIVILEGE_TO_DELETE))),
            },
            56..59 => self.undelete(who),
            59 if self.run.try_call(who, Call::LocalDeleteObjectInstance { object }).is_ok() => {
                assert!(!it.owns.iter().chain(&it.wants).any(|place| place.0 == object));
                it.forget(object);
            }
            60 if it.deleted.is_empty() && self.run.try_call(who, Call::UnpublishObjectClass { class }).is_ok() => {
                assert!(it.wants.is_empty());
                (it.owns, it.asked) = Default::default();
                self.run.call(who, Call::PublishObjectClassAttributes { class, attributes: self.attributes.clone() });
            }
            61 => {
                let action = pick(self.rng, &RESIGN_ACTIONS);
                if self.run.try_call(who, Call::ResignFederationExecution { action }).is_ok() {
                    *it = Federate::default();
                }
            }
            _ => {}
        }
    }

    fn undelete(&mut self, who: usize) {
        for (_, retraction) in std::mem::take(&mut self.all[who].deleted) {
            self.met.insert("a retracted deletion");
            self.run.call(who, Call::Retract { retraction });
        }
    }

    /// The core must agree with each federate's own account, and no two accounts may name the same attribute.
    fn assert_one_owner(&mut self) {
        let mut owned = BTreeSet::new();
        for (who, it) in self.all.iter().enumerate() {
            assert!(it.owns.iter().all(|&place| owned.insert(place)), "two owners");
            let mut turn = self.run.federation.begin_turn(handle(who));
            for &object in it.knows.iter().filter(|&&own| it.deleted.iter().all(|gone| gone.0 != own)) {
                for &attribute in &self.attributes {
                    let owns = turn.call(Call::IsAttributeOwnedByFederate { object, attribute });
                    assert_eq!(
                        owns,
                        Ok(Reply::Bool(it.owns.contains(&(object, attribute)))),
                        "{who} {object:?} {attribute:?}"
                    );
                }
            }
            self.run.federation.end_turn(turn);
        }
    }

    /// Owners give up what they are asked for, and do nothing else. That must answer every request.
    fn finish(&mut self) {
        (0..self.all.len()).for_each(|who| self.undelete(who));
        loop {
            self.run.settle().into_iter().for_each(|(who, callback)| self.heed(who, callback));
            self.assert_one_owner();
            let Some((who, place)) =
                self.all.iter_mut().enumerate().find_map(|(who, it)| Some((who, it.asked.pop_first()?)))
            else {
                break;
            };
            let call = Call::AttributeOwnershipDivestitureIfWanted {
                object: place.0,
                attributes: vec![place.1],
                tag: Vec::new(),
            };
            if self.run.call(who, call) != Reply::Handles(Vec::new()) {
                self.all[who].owns.remove(&place);
            }
        }
        for (who, it) in self.all.iter().enumerate() {
            assert!(it.wants.is_empty(), "{who} has no answer about {:?}", it.wants);
            for &object in &it.knows {
                self.run.call(who, Call::QueryAttributeOwnership { object, attributes: self.attributes.clone() });
            }
        }
        for (_, callback) in self.run.settle() {
            let Callback::Attributes { object, attributes, notice } = callback else { panic!("{callback:?}") };
            for attribute in attributes {
                let owner = self.all.iter().position(|it| it.owns.contains(&(object, attribute))).map(handle);
                assert_eq!(
                    notice,
                    owner.map_or(Notice::AttributeIsNotOwned, |owner| Notice::InformAttributeOwnership { owner })
                );
            }
        }
        for who in (0..self.all.len()).filter(|&who| self.all[who].joined) {
            self.run.call(who, Call::ResignFederationExecution { action: ResignAction::DeleteObjectsThenDivest });
        }
    }
}

fn federation(rng: &mut Rng, met: &mut Met) {
    let (mut run, count) = (Run::new(Settings::new("test", TimeType::Integer64), ""), rng.usize(2..=4));
    (0..count).for_each(|who| _ = run.federation.enroll(Seat::new(format!("f{who}"))).unwrap());
    let attributes = vec![AttributeHandle::PRIVILEGE_TO_DELETE, run.attribute("paint"), run.attribute("plate")];
    let (all, longest) = ((0..count).map(|_| Federate::default()).collect(), pick(rng, &[1, 4, 12]));
    let mut case = Case { class: run.class("Vehicle"), run, rng, met, all, attributes };
    for _ in 0..case.rng.usize(10..400) / longest + 5 {
        let who = case.rng.usize(..count);
        (!case.all[who].joined).then(|| case.join(who));
        for _ in 0..longest {
            let who = case.rng.usize(..count);
            for _ in 0..pick(case.rng, &[0, 0, 1, 5]) {
                case.run.callback(who).into_iter().for_each(|callback| case.heed(who, callback));
            }
            case.all[who].joined.then(|| case.act(who));
        }
        case.assert_one_owner();
        case.run.commit();
    }
    case.finish();
}

#[test]
fn one_owner_and_an_answer_to_every_request() {
    check(1500, &["a transfer", "a refusal", "a cancellation", "a retracted deletion"], federation);
}
