//! Discovery, scope and routing by the region index, against a comparison of every region with every other.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use wasmrti_core::*;

use crate::random::{Met, Run, check, pick, some};

/// The ranges in X, Y and Z.
type Ranges = [Option<(u64, u64)>; 3];

/// Regions by number; `None` is the default region.
type Regions = BTreeSet<Option<usize>>;

struct Object {
    handle: ObjectHandle,
    owner: usize,
    /// For each attribute.
    regions: [BTreeSet<usize>; 2],
}

struct Case<'a> {
    run: Run,
    rng: &'a mut Rng,
    count: usize,
    default_z: bool,
    regions: Vec<(RegionHandle, usize, Ranges)>,
    objects: Vec<Object>,
    /// Each federate's subscriptions: to the two attributes, and to Fire.
    wants: Vec<[Regions; 3]>,
    /// What callbacks have told each federate of each object: which attributes are in scope.
    told: BTreeMap<(usize, ObjectHandle), BTreeSet<AttributeHandle>>,
    class: ObjectClassHandle,
    attributes: [AttributeHandle; 2],
    fire: InteractionClassHandle,
}

impl Case<'_> {
    fn overlap(&self, a: usize, b: usize, with_z: bool) -> bool {
        let range =
            |region: usize, at: usize| self.regions[region].2[at].or((at == 2 && self.default_z).then_some((0, 2)));
        let shared: Vec<_> = (0..2 + usize::from(with_z)).filter_map(|at| range(a, at).zip(range(b, at))).collect();
        !shared.is_empty() && shared.iter().all(|(a, b)| a.0 < b.1 && b.0 < a.1)
    }

    fn reaches(&self, sent: &BTreeSet<usize>, who: usize, what: usize) -> bool {
        self.wants[who][what].iter().any(|wanted| match wanted {
            Some(wanted) if !sent.is_empty() => sent.iter().any(|&sent| self.overlap(sent, *wanted, what == 2)),
            _ => true,
        })
    }

    fn scope(&self, object: &Object, who: usize) -> BTreeSet<AttributeHandle> {
        let reaching = (0..2).filter(|&what| who != object.owner && self.reaches(&object.regions[what], who, what));
        reaching.map(|what| self.attributes[what]).collect()
    }

    fn place(&mut self, region: usize) {
        let (handle, who, ranges) = &mut self.regions[region];
        for (range, (name, size)) in
            ranges.iter_mut().zip([("X", 100), ("Y", 100), ("Z", 10)]).filter(|it| it.0.is_some())
        {
            // On a coarse grid, so that ranges often touch.
            let (lower, step) = (self.rng.u64(..10), size / 10);
            let length = pick(self.rng, &[1, step, step + 1, 2 * step, 4 * step]);
            let (lower, upper) = *range.insert((lower * step, (lower * step + length).min(size)));
            let dimension = self.run.model.dimension_handle(name).unwrap();
            self.run.call(*who, Call::SetRangeBounds { region: *handle, dimension, range: Range { lower, upper } });
        }
        self.run.call(*who, Call::CommitRegionModifications { regions: vec![*handle] });
    }

    /// One or two of a federate's regions, old or new.
    fn choose(&mut self, who: usize, with_z: bool) -> (BTreeSet<usize>, Vec<RegionHandle>) {
        let mut chosen = BTreeSet::new();
        for _ in 0..self.rng.usize(1..=2) {
            let fits = |&own: &usize| self.regions[own].1 == who && (with_z || self.regions[own].2[2].is_none());
            let own: Vec<usize> = (0..self.regions.len()).filter(fits).collect();
            if !own.is_empty() && self.rng.u8(..3) > 0 {
                chosen.insert(pick(self.rng, &own));
                continue;
            }
            let axes = if self.rng.bool() { vec![0, 1] } else { some(self.rng, &[0, 1, 2][..2 + usize::from(with_z)]) };
            let dimensions =
                axes.iter().map(|&at| self.run.model.dimension_handle(["X", "Y", "Z"][at]).unwrap()).collect();
            let handle = RegionHandle(self.run.number(who, Call::CreateRegion { dimensions }));
            self.regions.push((handle, who, [0, 1, 2].map(|at| axes.contains(&at).then_some((0, 0)))));
            self.place(self.regions.len() - 1);
            chosen.insert(self.regions.len() - 1);
        }
        let handles = chosen.iter().map(|&region| self.regions[region].0).collect();
        (chosen, handles)
    }

    fn subscribe(&mut self, who: usize, on: bool) {
        use Call::*;
        let (what, plain) = (self.rng.usize(..3), self.rng.u8(..if on { 12 } else { 3 }) == 0);
        let (chosen, handles) = self.choose(who, what == 2);
        let (class, attributes, active, update_rate) =
            (self.class, vec![self.attributes[what % 2]], self.rng.bool(), None);
        let regions = vec![AttributeRegions { attributes: attributes.clone(), regions: handles.clone() }];
        let call = match (what == 2, on, plain) {
            (false, true, true) => SubscribeObjectClassAttributes { class, attributes, active, update_rate },
            (false, true, false) => SubscribeObjectClassAttributesWithRegions { class, regions, active, update_rate },
            (false, false, true) => UnsubscribeObjectClassAttributes { class, attributes },
            (false, false, false) => UnsubscribeObjectClassAttributesWithRegions { class, regions },
            (true, true, true) => SubscribeInteractionClass { class: self.fire, active },
            (true, true, false) => SubscribeInteractionClassWithRegions { class: self.fire, regions: handles, active },
            (true, false, true) => UnsubscribeInteractionClass { class: self.fire },
            (true, false, false) => UnsubscribeInteractionClassWithRegions { class: self.fire, regions: handles },
        };
        self.run.call(who, call);
        for region in chosen.into_iter().map(|region| (!plain).then_some(region)) {
            _ = if on { self.wants[who][what].insert(region) } else { self.wants[who][what].remove(&region) };
        }
    }

    fn act(&mut self) {
        let who = self.rng.usize(..self.count);
        match self.rng.u8(..20) {
            0..5 => self.subscribe(who, true),
            5..7 => self.subscribe(who, false),
            7..9 => {
                let (what, (chosen, regions)) = (some(self.rng, &[0, 1]), self.choose(who, false));
                let regions = vec![AttributeRegions {
                    attributes: what.iter().map(|&at| self.attributes[at]).collect(),
                    regions,
                }];
                let call = Call::RegisterObjectInstanceWithRegions { class: self.class, regions, name: None };
                let regions = [0, 1].map(|at| if what.contains(&at) { chosen.clone() } else { BTreeSet::new() });
                self.objects.push(Object { handle: ObjectHandle(self.run.number(who, call)), owner: who, regions });
            }
            9..12 if !self.objects.is_empty() => {
                let (own, what, on) = (self.rng.usize(..self.objects.len()), self.rng.usize(..2), self.rng.bool());
                let Object { handle: object, owner, .. } = self.objects[own];
                let (chosen, regions) = self.choose(owner, false);
                let regions = vec![AttributeRegions { attributes: vec![self.attributes[what]], regions }];
                let set = &mut self.objects[own].regions[what];
                *set = if on { &*set | &chosen } else { &*set - &chosen };
                self.run.call(
                    owner,
                    match on {
                        true => Call::AssociateRegionsForUpdates { object, regions },
                        false => Call::UnassociateRegionsForUpdates { object, regions },
                    },
                );
            }
            12 if !self.objects.is_empty() => {
                let Object { handle: object, owner, .. } =
                    self.objects.swap_remove(self.rng.usize(..self.objects.len()));
                self.run.call(owner, Call::DeleteObjectInstance { object, tag: Vec::new(), at: None });
            }
            _ if !self.regions.is_empty() => {
                let region = self.rng.usize(..self.regions.len());
                self.place(region);
            }
            _ => {}
        }
    }

    /// With several calls in a round, an object may rightly be discovered on its way through a region.
    fn check_scopes(&mut self, exactly: bool) {
        for (who, callback) in self.run.settle() {
            match callback {
                Callback::DiscoverObjectInstance { object, .. } => {
                    assert_eq!(self.told.insert((who, object), BTreeSet::new()), None);
                    let found = self.objects.iter().find(|it| it.handle == object);
                    assert!(!exactly || !self.scope(found.unwrap(), who).is_empty(), "discovered without overlap");
                }
                Callback::Attributes { object, attributes, notice } => {
                    let (told, gained) =
                        (self.told.get_mut(&(who, object)).unwrap(), notice == Notice::AttributesInScope);
                    assert!(attributes.iter().all(|one| if gained { told.insert(*one) } else { told.remove(one) }));
                }
                Callback::Message(it) => _ = self.told.remove(&(who, it.message.subject.object().unwrap())).unwrap(),
                other => panic!("{other:?}"),
            }
        }
        for (object, who) in self.objects.iter().flat_map(|object| (0..self.count).map(move |who| (object, who))) {
            let told = self.told.get(&(who, object.handle)).cloned().unwrap_or_default();
            assert_eq!(told, self.scope(object, who), "{who} {:?}", object.handle);
        }
    }

    fn check_routes(&mut self, met: &mut Met) {
        let from = self.rng.usize(..self.count);
        let (sent, regions) = self.choose(from, true);
        self.run.call(
            from,
            Call::SendInteractionWithRegions { class: self.fire, regions, payload: Payload::default(), at: None },
        );
        let mut expected: Vec<_> =
            (0..self.count).filter(|&who| who != from && self.reaches(&sent, who, 2)).map(|who| (who, 0)).collect();
        met.insert(if expected.is_empty() { "no receiver" } else { "a receiver" });
        if let Some(object) = self.objects.get(self.rng.usize(..=self.objects.len())) {
            let mut payload = Payload::default();
            self.attributes.iter().for_each(|attribute| payload.push(attribute.0, b"").unwrap());
            self.run.call(object.owner, Call::UpdateAttributeValues { object: object.handle, payload, at: None });
            expected
                .extend((0..self.count).flat_map(|who| self.scope(object, who).into_iter().map(move |it| (who, it.0))));
        }
        let mut found = Vec::new();
        for (who, callback) in self.run.settle() {
            let Callback::Message(Delivery { message, .. }) = callback else { panic!("{callback:?}") };
            found.extend(message.payload.values().map(|value| (who, value.0)));
            found.extend((message.subject == Subject::Interaction(self.fire)).then_some((who, 0)));
        }
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected);
    }
}

fn federation(rng: &mut Rng, met: &mut Met) {
    let (count, default_z, longest) = (rng.usize(2..=8), rng.bool(), pick(rng, &[1, 1, 6]));
    let options = if default_z { "+attributeScopeAdvisory default-z" } else { "+attributeScopeAdvisory" };
    let mut run = Run::seated(options, None, vec![TimePolicy::default(); count]);
    let (class, attributes, fire) =
        (run.class("Vehicle"), [run.attribute("place"), run.attribute("paint")], run.interaction("Fire"));
    for who in 0..count {
        run.call(who, Call::PublishObjectClassAttributes { class, attributes: attributes.to_vec() });
        run.call(who, Call::PublishInteractionClass { class: fire });
    }
    let (wants, (regions, objects, told)) = (vec![Default::default(); count], Default::default());
    let mut case = Case { run, rng, count, default_z, regions, objects, wants, told, class, attributes, fire };
    for _ in 0..150 / longest {
        (0..longest).for_each(|_| case.act());
        case.check_scopes(longest == 1);
        case.check_routes(met);
    }
}

#[test]
fn the_index_equals_brute_force() {
    check(150, &["a receiver", "no receiver"], federation);
}
