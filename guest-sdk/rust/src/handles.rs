//! Handles: numbers with which the RTI names things. Each kind has a type of its own.

use std::{fmt, slice};

use serde::{Deserialize, Serialize};

use crate::convert::{Lift, Lower};

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident($raw:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[repr(transparent)]
        pub struct $name($raw);

        impl $name {
            /// The handle with this number, which may have come in a message.
            pub const fn from_raw(raw: $raw) -> Self {
                Self(raw)
            }

            /// The number, which means the same to every federate.
            pub const fn raw(self) -> $raw {
                self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl Lower for $name {
            type Raw = $raw;
            #[inline]
            fn lower(self) -> $raw {
                self.0
            }
        }

        impl Lift<$raw> for $name {
            #[inline]
            fn lift(raw: $raw) -> Self {
                Self(raw)
            }
        }

        impl<'a> Lower for &'a [$name] {
            type Raw = &'a [$raw];
            fn lower(self) -> &'a [$raw] {
                // SAFETY: the handle is `repr(transparent)` over the number.
                unsafe { slice::from_raw_parts(self.as_ptr().cast(), self.len()) }
            }
        }

        impl<'a> Lift<&'a [$raw]> for &'a [$name] {
            fn lift(raw: &'a [$raw]) -> Self {
                // SAFETY: the handle is `repr(transparent)` over the number, and every number is a handle.
                unsafe { slice::from_raw_parts(raw.as_ptr().cast(), raw.len()) }
            }
        }
    )*};
}

handles! {
    /// A federate. They count from 1 in the manifest's order, and 0 is the RTI.
    FederateHandle(u32);
    /// An object class.
    ObjectClassHandle(u32);
    /// An attribute: the same at the class that declares it and at every subclass.
    AttributeHandle(u32);
    /// An interaction class.
    InteractionClassHandle(u32);
    /// A parameter: the same at the class that declares it and at every subclass.
    ParameterHandle(u32);
    /// A dimension.
    DimensionHandle(u32);
    /// A transportation type.
    TransportationTypeHandle(u32);
    /// An object instance.
    ObjectInstanceHandle(u64);
    /// A region.
    RegionHandle(u64);
    /// A message that was sent in time-stamp order.
    MessageRetractionHandle(u64);
}

impl AttributeHandle {
    /// HLAprivilegeToDeleteObject.
    pub const PRIVILEGE_TO_DELETE: Self = Self(1);
}

impl TransportationTypeHandle {
    /// HLAreliable.
    pub const RELIABLE: Self = Self(1);
    /// HLAbestEffort.
    pub const BEST_EFFORT: Self = Self(2);
}
