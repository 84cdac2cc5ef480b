//! The names that scripts use for handles and times.

use std::collections::BTreeMap;

use wasmrti_core::*;

use super::Setup;

/// A script's times count thousandths in a federation with integer time.
const SCALE: f64 = 1000.0;

/// A handle that nothing has.
const WILD: u32 = 9999;

/// The value of `key=value`, or "" for a bare `key`.
pub fn option<'a>(options: &'a str, key: &str) -> Option<&'a str> {
    let rest = options.split(' ').filter_map(|word| word.strip_prefix(key));
    rest.into_iter().find_map(|rest| rest.strip_prefix('=').or(rest.is_empty().then_some("")))
}

pub struct Names {
    pub model: Model,
    time_type: TimeType,
    pub federates: BTreeMap<String, FederateHandle>,
    pub objects: BTreeMap<String, ObjectHandle>,
    pub regions: BTreeMap<String, RegionHandle>,
    /// By tag: who sent it last, and the handle that it got.
    pub sent: BTreeMap<String, (String, Option<RetractionHandle>)>,
}

fn short(path: &str) -> String {
    path.rsplit('.').next().unwrap().replace("HLAprivilegeToDeleteObject", "privilege")
}

fn name_of<T: PartialEq + std::fmt::Debug>(names: &BTreeMap<String, T>, handle: T) -> String {
    names.iter().find(|(_, own)| **own == handle).map_or_else(|| format!("{handle:?}"), |(name, _)| name.clone())
}

impl Names {
    pub fn new(setup: &Setup) -> Self {
        Self {
            model: setup.model(),
            time_type: setup.time_type,
            federates: BTreeMap::new(),
            objects: BTreeMap::from([("noObject".into(), ObjectHandle(WILD.into()))]),
            regions: BTreeMap::from([("noRegion".into(), RegionHandle(WILD.into()))]),
            sent: BTreeMap::from([("unsent".into(), (String::new(), Some(RetractionHandle(WILD.into()))))]),
        }
    }

    /// `5`, `5+` for the next time after it, `final`, `alien` for one of the other type, or exactly `i7` or `f1e30`.
    pub fn time(&self, word: &str) -> LogicalTime {
        use LogicalTime::{Integer, Real};
        let float = self.time_type == TimeType::Float64;
        match (word, word.split_at(1)) {
            ("final", _) => return if float { Real(f64::MAX) } else { Integer(i64::MAX) },
            ("alien", _) => return if float { Integer(1) } else { Real(1.0) },
            (_, ("i", number)) => return Integer(number.parse().unwrap()),
            (_, ("f", number)) => return Real(number.parse().unwrap()),
            _ => {}
        }
        let (time, after): (f64, _) = (word.trim_end_matches('+').parse().unwrap(), word.ends_with('+'));
        match float {
            true => Real(if after { time.next_up() } else { time }),
            false => Integer((time * SCALE).round() as i64 + i64::from(after)),
        }
    }

    pub fn show_time(&self, time: LogicalTime) -> String {
        let near = match time {
            LogicalTime::Real(time) => (time * 100.0).round() / 100.0,
            LogicalTime::Integer(time) => (time as f64 / SCALE * 100.0).round() / 100.0,
        };
        let plain = [format!("{near}"), format!("{near}+")].into_iter().filter(|_| near < 1e9);
        plain.chain(["final".into()]).find(|word| self.time(word) == time).unwrap_or_else(|| match time {
            LogicalTime::Real(time) => format!("f{time:e}"),
            LogicalTime::Integer(time) => format!("i{time}"),
        })
    }

    pub fn note(&mut self, caller: &str, call: &Call, reply: &Reply, binding: Option<&str>) {
        use Call::*;
        match (call, reply, binding) {
            (CreateRegion { .. }, &Reply::Number(n), Some(name)) => {
                _ = self.regions.insert(name.into(), RegionHandle(n))
            }
            (_, &Reply::Number(n), Some(name)) => _ = self.objects.insert(name.into(), ObjectHandle(n)),
            (_, &Reply::Retraction(handle), _) => {
                let tag = match call {
                    UpdateAttributeValues { payload, .. }
                    | SendInteraction { payload, .. }
                    | SendInteractionWithRegions { payload, .. }
                    | SendDirectedInteraction { payload, .. } => payload.tag(),
                    DeleteObjectInstance { tag, .. } => tag,
                    _ => panic!("{call:?} answered {reply:?}"),
                };
                if !tag.is_empty() {
                    self.sent.insert(String::from_utf8_lossy(tag).into(), (caller.into(), handle));
                }
            }
            _ => {}
        }
    }

    pub fn federate(&self, handle: FederateHandle) -> String {
        name_of(&self.federates, handle)
    }

    pub fn object(&self, handle: ObjectHandle) -> String {
        name_of(&self.objects, handle)
    }

    pub fn class(&self, handle: ObjectClassHandle) -> String {
        short(&self.model.object_class(handle).unwrap().name)
    }

    pub fn interaction(&self, handle: InteractionClassHandle) -> String {
        short(&self.model.interaction_class(handle).unwrap().name)
    }

    pub fn attribute(&self, handle: u32) -> String {
        short(&self.model.attribute(AttributeHandle(handle)).unwrap().name)
    }

    pub fn parameter(&self, handle: u32) -> String {
        short(&self.model.parameter(ParameterHandle(handle)).unwrap().name)
    }

    pub fn dimension(&self, handle: u32) -> String {
        short(&self.model.dimension(DimensionHandle(handle)).unwrap().name)
    }

    pub fn transportation(&self, handle: TransportationHandle) -> String {
        short(&self.model.transportation(handle).unwrap().name)
    }
}

/// A call's arguments, sorted by what each word names. `NoClass`, `noAttribute` and the like are wild handles.
#[derive(Default)]
pub struct Words {
    pub class: Option<ObjectClassHandle>,
    pub interactions: Vec<InteractionClassHandle>,
    pub attributes: Vec<AttributeHandle>,
    pub parameters: Vec<ParameterHandle>,
    pub dimensions: Vec<DimensionHandle>,
    pub transportation: Option<TransportationHandle>,
    pub object: Option<ObjectHandle>,
    pub regions: Vec<RegionHandle>,
    pub federates: Vec<FederateHandle>,
    /// `@5`, or `@5/2` with a tie-break.
    pub at: Option<Stamp>,
    pub tag: Vec<u8>,
    pub retraction: Option<RetractionHandle>,
    pub range: Option<Range>,
    /// What was in quotes. `"x*9"` is nine of x.
    pub texts: Vec<String>,
    pub flags: Vec<String>,
    /// Each attribute and parameter with its name as its value, then `bytes=N` of padding.
    pub values: Vec<(u32, Vec<u8>)>,
}

impl Words {
    pub fn read(text: &str, names: &Names) -> Self {
        let mut words = Self::default();
        text.split_whitespace().for_each(|word| words.add(word, names));
        words
    }

    fn add(&mut self, word: &str, names: &Names) {
        let model = &names.model;
        let find = |wild: &str, all: &mut dyn Iterator<Item = (u32, &String)>| {
            all.filter(|(_, name)| short(name) == word)
                .map(|(handle, _)| handle)
                .next()
                .or((word == wild).then_some(WILD))
        };
        if let Some(time) = word.strip_prefix('@') {
            let (time, tie_break) = time.split_once('/').unwrap_or((time, "0"));
            self.at = Some(Stamp { time: names.time(time), tie_break: tie_break.parse().unwrap() });
        } else if let Some(tag) = word.strip_prefix('#') {
            (self.tag, self.retraction) = (tag.into(), names.sent.get(tag).and_then(|sent| sent.1));
        } else if word.starts_with('"') {
            let (text, count) = word.trim_matches('"').split_once('*').unwrap_or((word.trim_matches('"'), "1"));
            self.texts.push(text.repeat(count.parse().unwrap()));
        } else if let Some(count) = word.strip_prefix("bytes=") {
            self.values.last_mut().unwrap().1.resize(count.parse().unwrap(), 0);
        } else if let Some((lower, upper)) = word.split_once("..") {
            self.range = Some(Range { lower: lower.parse().unwrap(), upper: upper.parse().unwrap() });
        } else if let Some(&object) = names.objects.get(word) {
            self.object = Some(object);
        } else if let Some(&region) = names.regions.get(word) {
            self.regions.push(region);
        } else if let Some(federate) = names.federates.get(word).or((word == "Nobody").then_some(&FederateHandle(WILD)))
        {
            self.federates.push(*federate);
        } else if let Some(n) = find("NoClass", &mut model.object_classes().map(|(h, it)| (h.0, &it.name))) {
            self.class = Some(ObjectClassHandle(n));
        } else if let Some(n) = find("NoInteraction", &mut model.interaction_classes().map(|(h, it)| (h.0, &it.name))) {
            self.interactions.push(InteractionClassHandle(n));
        } else if let Some(n) = find("noAttribute", &mut model.attributes().map(|(h, it)| (h.0, &it.name))) {
            self.attributes.push(AttributeHandle(n));
            self.values.push((n, word.into()));
        } else if let Some(n) = find("noParameter", &mut model.parameters().map(|(h, it)| (h.0, &it.name))) {
            self.parameters.push(ParameterHandle(n));
            self.values.push((n, word.into()));
        } else if let Some(n) = find("NoDimension", &mut model.dimensions().map(|(h, it)| (h.0, &it.name))) {
            self.dimensions.push(DimensionHandle(n));
        } else if let Some(n) = find("NoTransport", &mut model.transportations().map(|(h, it)| (h.0, &it.name))) {
            self.transportation = Some(TransportationHandle(n));
        } else {
            self.flags.push(word.into());
        }
    }
}
