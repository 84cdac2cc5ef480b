//! The ranges of a region, and when two regions overlap.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::{DimensionHandle, Model};

/// The half-open range `lower..upper` of one dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Range {
    pub lower: u64,
    pub upper: u64,
}

impl Range {
    fn overlaps(self, other: Self) -> bool {
        self.lower < other.upper && other.lower < self.upper
    }
}

/// The committed ranges of a region.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Extent(SmallVec<[(DimensionHandle, Range); 2]>);

impl FromIterator<(DimensionHandle, Range)> for Extent {
    fn from_iter<I: IntoIterator<Item = (DimensionHandle, Range)>>(ranges: I) -> Self {
        let mut ranges: SmallVec<[_; 2]> = ranges.into_iter().collect();
        ranges.sort_by_key(|&(dimension, _)| dimension);
        Self(ranges)
    }
}

impl Extent {
    /// In ascending order of dimension.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = (DimensionHandle, Range)> + Clone {
        self.0.iter().copied()
    }

    pub(crate) fn range(&self, dimension: DimensionHandle) -> Option<Range> {
        self.ranges().find(|&(own, _)| own == dimension).map(|(_, range)| range)
    }

    /// Whether the two share one of the `available` dimensions and overlap in all that they share. A dimension that a
    /// region leaves out has the FOM's default range.
    pub(crate) fn overlaps(&self, other: &Self, available: &[DimensionHandle], model: &Model) -> bool {
        let mut shared = false;
        for &dimension in available {
            let default = || model.dimension(dimension)?.default_range.map(|(lower, upper)| Range { lower, upper });
            if let (Some(own), Some(theirs)) =
                (self.range(dimension).or_else(default), other.range(dimension).or_else(default))
            {
                if !own.overlaps(theirs) {
                    return false;
                }
                shared = true;
            }
        }
        shared
    }
}
