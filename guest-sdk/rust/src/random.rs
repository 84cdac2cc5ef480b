//! Random numbers that are the same on every run.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// SplitMix64. Keep it in the federate's state, and a rollback or a restore rewinds it too.
///
/// The numbers for a seed stay the same in every release. They are no good for secrets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rng(u64);

impl Rng {
    /// Seeded by the host, from the manifest's `seed` and the federate's name.
    pub fn new() -> Result<Self> {
        getrandom::u64().map(Self).map_err(|error| Error::other(format_args!("no random bytes: {error}")))
    }

    /// With a seed of the caller's.
    pub const fn seeded(seed: u64) -> Self {
        Self(seed)
    }

    /// The seed that goes on from here.
    pub const fn state(&self) -> u64 {
        self.0
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Uniform in `0..count`, to within one part in 2³². It is 0 if `count` is.
    #[inline]
    pub fn below(&mut self, count: u32) -> u32 {
        self.bits().checked_rem(count.into()).unwrap_or(0) as u32
    }

    /// Uniform in `0.0..1.0`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Uniform in the range.
    pub fn uniform(&mut self, range: Range<f64>) -> f64 {
        range.start + (range.end - range.start) * self.unit()
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// Exponentially distributed.
    #[inline]
    pub fn exponential(&mut self, mean: f64) -> f64 {
        -mean * (-self.unit()).ln_1p()
    }

    /// Normally distributed.
    pub fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        mean + deviation * self.exponential(2.0).sqrt() * (std::f64::consts::TAU * self.unit()).cos()
    }
}

#[cfg(test)]
mod tests {
    use super::Rng;

    #[test]
    fn the_stream_is_splitmix64() {
        let mut rng = Rng::seeded(0);
        assert_eq!([rng.bits(), rng.bits()], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }

    #[test]
    fn each_distribution_has_its_mean_and_variance() {
        type Draw = fn(&mut Rng) -> f64;
        let cases: [(Draw, f64, f64); 5] = [
            (|rng| rng.below(6).into(), 2.5, 35.0 / 12.0),
            (|rng| rng.uniform(2.0..8.0), 5.0, 3.0),
            (|rng| u8::from(rng.chance(0.25)).into(), 0.25, 0.1875),
            (|rng| rng.exponential(2.0), 2.0, 4.0),
            (|rng| rng.normal(1.0, 3.0), 1.0, 9.0),
        ];
        for (draw, mean, variance) in cases {
            let mut rng = Rng::seeded(1);
            let draws: Vec<f64> = (0..100_000).map(|_| draw(&mut rng)).collect();
            let average = |f: &dyn Fn(&f64) -> f64| draws.iter().map(f).sum::<f64>() / draws.len() as f64;
            assert!((average(&|x| *x) / mean - 1.0).abs() < 0.03, "mean {mean}");
            assert!((average(&|x| (x - mean).powi(2)) / variance - 1.0).abs() < 0.03, "variance {variance}");
        }
    }
}
