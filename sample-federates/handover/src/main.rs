//! One sector of an airway. It flies the aircraft that it owns, watches a margin beyond its borders, and asks for an
//! aircraft that has come in. Units are kilometres and minutes.

mod fom;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use fom::{Aircraft, Track};
use serde::{Deserialize, Serialize};
use wasmrti_sdk::{
    AttributeHandle, AttributeRegions, DimensionHandle, Federate, ObjectClass, ObjectInstanceHandle, Reflection,
    RegionHandle, Result, Rng, Rti, TaggedAttributes, Transfer,
};

const WIDTH: f64 = 200.0;
const MARGIN: f64 = 20.0;
const STEP: f64 = 0.25;
const DEPARTURES: u32 = 5;

#[derive(Serialize, Deserialize)]
struct Sector {
    airspace: Range<f64>,
    /// Of the whole airway.
    length: f64,
    airway: DimensionHandle,
    /// The track, and the privilege to delete.
    attributes: [AttributeHandle; 2],
    rng: Rng,
    /// Only the sectors at the two ends have any.
    departures: Vec<(f64, String)>,
    /// Each has an update region, which moves with it.
    flights: BTreeMap<ObjectInstanceHandle, (Track, RegionHandle)>,
    spare_regions: Vec<RegionHandle>,
    inbound: BTreeMap<ObjectInstanceHandle, Track>,
    asked_for: BTreeSet<ObjectInstanceHandle>,
    taken: u32,
    landed: u32,
}

impl Sector {
    fn place(&self, rti: &Rti, region: RegionHandle, range: Range<f64>) -> Result {
        let whole = |kilometres: f64| kilometres.clamp(0.0, self.length) as u64;
        rti.set_range_bounds(region, self.airway, whole(range.start)..whole(range.end) + 1)?;
        rti.commit_region_modifications(&[region])
    }

    fn region_at(&mut self, rti: &Rti, position: f64) -> Result<RegionHandle> {
        let region = self.spare_regions.pop().map_or_else(|| rti.create_region(&[self.airway]), Ok)?;
        self.place(rti, region, position..position).map(|()| region)
    }

    fn depart(&mut self, rti: &Rti, callsign: String) -> Result {
        let speed = self.rng.uniform(11.0..15.0);
        let (position, speed) = if self.airspace.start == 0.0 { (0.0, speed) } else { (self.length, -speed) };
        let region = self.region_at(rti, position)?;
        let regions = [AttributeRegions { attributes: &self.attributes[..1], regions: &[region] }];
        let object = rti.register_object_instance_with_regions(Aircraft::handle()?, &regions, None)?;
        self.flights.insert(object, (Track { callsign, position, speed, time: rti.now() }, region));
        Ok(())
    }
}

impl Federate for Sector {
    const STATE: Transfer<Self> = Transfer::SERDE;

    fn step(&mut self, rti: &mut Rti) -> Result {
        if let Some((_, callsign)) = self.departures.pop_if(|(time, _)| *time <= rti.now()) {
            self.depart(rti, callsign)?;
        }
        let time = rti.earliest();
        for (object, (mut track, region)) in std::mem::take(&mut self.flights) {
            // Ownership passes outside logical time, so the track says how old it is.
            (track.position, track.time) = (track.position + track.speed * (time - track.time), time);
            if (0.0..=self.length).contains(&track.position) {
                self.place(rti, region, track.position..track.position)?;
                rti.update(object, &Aircraft { track: Some(track.clone()) }, time)?;
                self.flights.insert(object, (track, region));
            } else {
                println!("{time:6.2}  {} has landed", track.callsign);
                rti.delete_object_instance(object, time)?;
                self.landed += 1;
            }
        }
        Ok(())
    }

    fn reflect_attribute_values(&mut self, rti: &mut Rti, reflection: Reflection) -> Result {
        let Some(Aircraft { track: Some(track) }) = reflection.decode()? else { return Ok(()) };
        let object = reflection.object;
        if !(self.airspace.start - MARGIN..self.airspace.end + MARGIN + 1.0).contains(&track.position) {
            return Err(
                format!("{} at {:.0} km is outside this sector's region", track.callsign, track.position).into()
            );
        }
        if self.airspace.contains(&track.position) && !self.flights.contains_key(&object) {
            // An airway has no turns, so no aircraft comes in twice.
            if self.asked_for.insert(object) {
                rti.attribute_ownership_acquisition(object, &self.attributes, &[])?;
            }
            self.inbound.insert(object, track);
        }
        Ok(())
    }

    fn request_attribute_ownership_release(&mut self, rti: &mut Rti, wanted: TaggedAttributes) -> Result {
        rti.attribute_ownership_divestiture_if_wanted(wanted.object, wanted.attributes, &[])?;
        self.spare_regions.extend(self.flights.remove(&wanted.object).map(|(_, region)| region));
        Ok(())
    }

    fn attribute_ownership_acquisition_notification(&mut self, rti: &mut Rti, owned: TaggedAttributes) -> Result {
        let Some(track) = self.inbound.remove(&owned.object) else { return Ok(()) };
        println!("{:6.2}  takes {} at {:.0} km", track.time, track.callsign, track.position);
        let region = self.region_at(rti, track.position)?;
        let regions = [AttributeRegions { attributes: &self.attributes[..1], regions: &[region] }];
        rti.associate_regions_for_updates(owned.object, &regions)?;
        self.flights.insert(owned.object, (track, region));
        self.taken += 1;
        Ok(())
    }

    fn execution_ended(&mut self, _: &mut Rti) -> Result {
        println!("took {}, landed {}, still flying {}", self.taken, self.landed, self.flights.len());
        Ok(())
    }
}

fn main() -> Result {
    let mut rti = Rti::connect()?;
    let (index, count) = (rti.index(), rti.count());
    let mut rng = Rng::new()?;
    let heading = [(0, "EAST"), (count - 1, "WEST")].into_iter().find(|&(end, _)| end == index);
    let schedule =
        heading.into_iter().flat_map(|(_, heading)| (1..=DEPARTURES).rev().map(move |number| (heading, number)));
    let departures =
        schedule.map(|(heading, n)| (6.0 * (f64::from(n) - rng.unit()), format!("{heading}{n}"))).collect();
    let mut sector = Sector {
        airspace: WIDTH * f64::from(index)..WIDTH * f64::from(index + 1),
        length: WIDTH * f64::from(count),
        airway: rti.get_dimension_handle("Airway")?,
        attributes: [Aircraft::TRACK.handle()?, AttributeHandle::PRIVILEGE_TO_DELETE],
        rng,
        departures,
        flights: BTreeMap::new(),
        spare_regions: Vec::new(),
        inbound: BTreeMap::new(),
        asked_for: BTreeSet::new(),
        taken: 0,
        landed: 0,
    };

    rti.publish::<Aircraft>()?;
    let watched = rti.create_region(&[sector.airway])?;
    sector.place(&rti, watched, sector.airspace.start - MARGIN..sector.airspace.end + MARGIN)?;
    let regions = [AttributeRegions { attributes: Aircraft::attributes()?, regions: &[watched] }];
    rti.subscribe_object_class_attributes_with_regions(Aircraft::handle()?, &regions, true, None)?;
    rti.run_stepped(&mut sector, STEP)
}
