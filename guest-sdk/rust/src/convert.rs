//! Between the SDK's types and the generated ones.

use std::ops::Range;

use crate::bindings::types;

/// To the generated type.
pub trait Lower {
    type Raw;
    fn lower(self) -> Self::Raw;
}

/// From the generated type `R`.
pub trait Lift<R> {
    fn lift(raw: R) -> Self;
}

/// Hands a lowered value to a generated function, which takes lists as slices.
pub trait Pass<'a, A> {
    fn pass(&'a self) -> A;
}

impl<A: Copy> Pass<'_, A> for A {
    fn pass(&self) -> A {
        *self
    }
}

impl<'a, A> Pass<'a, &'a [A]> for Vec<A> {
    fn pass(&'a self) -> &'a [A] {
        self
    }
}

macro_rules! unchanged {
    (lower $($lowered:ty),*; lift $($lifted:ty),*) => {
        $(impl<'a> Lower for $lowered {
            type Raw = Self;
            fn lower(self) -> Self {
                self
            }
        })*
        $(impl Lift<$lifted> for $lifted {
            fn lift(raw: Self) -> Self {
                raw
            }
        })*
    };
}

unchanged!(lower bool, &'a str, &'a [u8]; lift (), bool, u64, f64, String);

impl<A: Lower> Lower for Option<A> {
    type Raw = Option<A::Raw>;
    fn lower(self) -> Self::Raw {
        self.map(A::lower)
    }
}

impl<R, A: Lift<R>> Lift<Option<R>> for Option<A> {
    fn lift(raw: Option<R>) -> Self {
        raw.map(A::lift)
    }
}

impl<R, A: Lift<R>> Lift<Vec<R>> for Vec<A> {
    fn lift(raw: Vec<R>) -> Self {
        raw.into_iter().map(A::lift).collect()
    }
}

impl Lower for &[&str] {
    type Raw = Vec<String>;
    fn lower(self) -> Vec<String> {
        self.iter().map(|&text| text.to_owned()).collect()
    }
}

impl Lower for Range<u64> {
    type Raw = types::RangeBounds;
    fn lower(self) -> Self::Raw {
        types::RangeBounds { lower: self.start, upper: self.end }
    }
}

impl Lift<types::RangeBounds> for Range<u64> {
    fn lift(raw: types::RangeBounds) -> Self {
        raw.lower..raw.upper
    }
}
