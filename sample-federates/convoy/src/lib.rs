//! What the three federates share: the object model and the terrain. Units are metres and seconds.

pub mod fom;

use std::f64::consts::TAU;

use fom::{GroundVehicle, SpatialVariantStruct, WorldLocationStruct};

/// The road is a circle round the origin.
pub const ROAD_RADIUS: f64 = 400.0;

/// The length of one lap.
pub const LAP: f64 = TAU * ROAD_RADIUS;

/// How far along its lap a place on the road is.
pub fn along_road(place: &WorldLocationStruct) -> f64 {
    place.y.atan2(place.x).rem_euclid(TAU) * ROAD_RADIUS
}

/// Six woods hide the road, each for 100 m.
pub fn is_hidden(place: &WorldLocationStruct) -> bool {
    along_road(place) % (LAP / 6.0) > LAP / 6.0 - 100.0
}

/// Where a vehicle will be in `seconds`, if it keeps its velocity.
pub fn dead_reckon(vehicle: &GroundVehicle, seconds: f64) -> Option<WorldLocationStruct> {
    match vehicle.spatial.as_ref()? {
        SpatialVariantStruct::SpatialStatic(at_rest) => Some(at_rest.world_location.clone()),
        SpatialVariantStruct::SpatialFPW(moving) => {
            let (place, velocity) = (&moving.world_location, &moving.velocity_vector);
            Some(WorldLocationStruct {
                x: place.x + seconds * f64::from(velocity.x_velocity),
                y: place.y + seconds * f64::from(velocity.y_velocity),
                z: place.z,
            })
        }
        SpatialVariantStruct::Other(_) => None,
    }
}
