//! Two-body motion round the Earth, in the plane of the equator.

use std::array;
use std::f64::consts::{PI, TAU};

use crate::fom::ReferenceFrameTranslation as Motion;

/// The Earth's gravitational parameter.
const MU: f64 = 3.986_004_418e14;
const EARTH_RADIUS: f64 = 6_378_137.0;

fn length(vector: [f64; 3]) -> f64 {
    vector.iter().map(|part| part * part).sum::<f64>().sqrt()
}

fn plus(vector: [f64; 3], factor: f64, other: [f64; 3]) -> [f64; 3] {
    array::from_fn(|axis| vector[axis] + factor * other[axis])
}

pub fn radius(motion: &Motion) -> f64 {
    length(motion.position)
}

pub fn range(one: &Motion, other: &Motion) -> f64 {
    length(plus(one.position, -1.0, other.position))
}

/// The speed at `radius` on an orbit with this semi-major axis.
pub fn speed(radius: f64, axis: f64) -> f64 {
    (MU * (2.0 / radius - 1.0 / axis)).sqrt()
}

pub fn circular(altitude: f64, degrees: f64) -> Motion {
    let radius = EARTH_RADIUS + altitude;
    let ((sin, cos), speed) = (degrees.to_radians().sin_cos(), speed(radius, radius));
    Motion { position: [radius * cos, radius * sin, 0.0], velocity: [-speed * sin, speed * cos, 0.0] }
}

/// One leapfrog step, which keeps the orbit's energy.
pub fn coast(motion: &mut Motion, seconds: f64) {
    let kick = |motion: &Motion| plus(motion.velocity, -MU / radius(motion).powi(3) * seconds / 2.0, motion.position);
    motion.velocity = kick(motion);
    motion.position = plus(motion.position, seconds, motion.velocity);
    motion.velocity = kick(motion);
}

/// Changes the speed along the path, and returns by how much.
pub fn burn(motion: &mut Motion, speed: f64) -> f64 {
    let before = length(motion.velocity);
    motion.velocity = motion.velocity.map(|part| part * speed / before);
    speed - before
}

/// The angle by which `other` is ahead.
pub fn lead(own: &Motion, other: &Motion) -> f64 {
    let angle = |motion: &Motion| motion.position[1].atan2(motion.position[0]);
    (angle(other) - angle(own)).rem_euclid(TAU)
}

/// Half of the ellipse that touches both circles.
pub fn transfer_time(from: f64, to: f64) -> f64 {
    PI * (((from + to) / 2.0).powi(3) / MU).sqrt()
}

/// How far ahead the goal must be, for both to reach the end of the transfer together.
pub fn lead_for_transfer(from: f64, to: f64) -> f64 {
    PI - transfer_time(from, to) * speed(to, to) / to
}
