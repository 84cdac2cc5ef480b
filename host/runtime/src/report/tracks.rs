//! The numbers in attributes, over time.

use std::collections::{BTreeMap, HashMap};

use serde_json::{Value, json};
use wasmrti_core::{AttributeHandle, ObjectHandle, Subject};

use super::{Place, place};
use crate::journal::{Context, Happening, What};
use crate::text::excerpt;
use crate::trace::leaves;

type Points = Vec<(u64, Place, f64)>;

const MOST_INSTANCES: usize = 20;
const MOST_TRACKS: usize = 2000;
const MOST_FIELDS: usize = 48;
/// All numbers together. Past this the longest tracks are halved.
const BUDGET: usize = 120_000;

/// One attribute of one instance.
struct Track {
    object: String,
    /// The class that declares it, and its name.
    attribute: String,
    data_type: String,
    seen: u64,
    /// One in two to this power is kept.
    halvings: u32,
    /// For each field: the number of the update, its place, and the value.
    fields: Vec<(String, Points)>,
    /// The latest update, if it was passed over: a plot should end on the last value.
    passed_over: Option<(Place, Vec<u8>)>,
}

impl Track {
    fn points(&self) -> usize {
        self.fields.iter().map(|(_, points)| points.len()).sum()
    }

    /// Returns how many numbers it added.
    fn add(&mut self, context: &Context, at: Place, bytes: &[u8]) -> usize {
        let (Ok(value), mut added) = (context.model.decode(&self.data_type, bytes), 0) else { return 0 };
        leaves(&self.attribute, &value, &mut |path, value| {
            let Some(number) = value.as_f64().or(value.as_bool().map(f64::from)) else { return };
            let known = self.fields.iter().position(|(name, _)| name == path);
            if known.is_none() && self.fields.len() < MOST_FIELDS {
                self.fields.push((path.into(), vec![(self.seen, at, number)]));
                added += 1;
            } else if let Some(field) = known {
                self.fields[field].1.push((self.seen, at, number));
                added += 1;
            }
        });
        added
    }
}

#[derive(Default)]
pub(super) struct Tracks {
    tracks: BTreeMap<(u32, ObjectHandle), Track>,
    instances: HashMap<u32, usize>,
    points: usize,
    left_out: bool,
}

impl Tracks {
    pub fn see(&mut self, context: &Context, happening: &Happening<'_>) {
        let What::Sent(note) = happening.what else { return };
        let Subject::Reflect(object) = note.subject else { return };
        let at = place(context, note.stamp.map(|stamp| stamp.time).or(happening.time));
        for (attribute, bytes) in note.payload.values() {
            if !self.tracks.contains_key(&(attribute, object)) {
                self.begin(context, attribute, object);
            }
            let Some(track) = self.tracks.get_mut(&(attribute, object)) else { continue };
            if track.seen.trailing_zeros() >= track.halvings {
                self.points += track.add(context, at, bytes);
                track.passed_over = None;
            } else {
                track.passed_over = (bytes.len() <= 4096).then(|| (at, bytes.into()));
            }
            track.seen += 1;
        }
        if self.points > BUDGET {
            self.thin();
        }
    }

    fn begin(&mut self, context: &Context, handle: u32, object: ObjectHandle) -> Option<()> {
        let attribute = context.model.attribute(AttributeHandle(handle))?;
        let (data_type, instances) = (attribute.data_type.as_ref()?, self.instances.entry(handle).or_default());
        if *instances >= MOST_INSTANCES || self.tracks.len() >= MOST_TRACKS {
            self.left_out = true;
            return None;
        }
        *instances += 1;
        let class = context.model.object_class(attribute.class)?.name.rsplit('.').next()?;
        let track = Track {
            object: excerpt(&context.instance(object)?.name, 100),
            attribute: excerpt(&format!("{class}.{}", attribute.name), 200),
            data_type: data_type.clone(),
            seen: 0,
            halvings: 0,
            fields: Vec::new(),
            passed_over: None,
        };
        self.tracks.insert((handle, object), track);
        Some(())
    }

    fn thin(&mut self) {
        let most = self.tracks.values().map(Track::points).max().unwrap_or(0);
        for track in self.tracks.values_mut().filter(|track| track.points() > most / 2) {
            track.halvings += 1;
            for (_, points) in &mut track.fields {
                points.retain(|(number, ..)| number.trailing_zeros() >= track.halvings);
            }
        }
        self.points = self.tracks.values().map(Track::points).sum();
    }

    pub fn finish(mut self, context: &Context) -> Value {
        let mut fields = BTreeMap::<String, Vec<Value>>::new();
        for track in self.tracks.values_mut() {
            if let Some((at, bytes)) = track.passed_over.take() {
                track.add(context, at, &bytes);
            }
            for (path, points) in &track.fields {
                let points: Vec<_> = points.iter().map(|(_, (time, round), value)| (time, round, value)).collect();
                let every = 1u64 << track.halvings.min(52);
                fields
                    .entry(path.clone())
                    .or_default()
                    .push(json!({ "object": track.object, "every": every, "points": points }));
            }
        }
        json!({ "fields": fields.into_iter().collect::<Vec<_>>(), "mostInstances": self.left_out.then_some(MOST_INSTANCES) })
    }
}
