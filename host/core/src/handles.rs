//! The handles that an execution gives out.

use serde::{Deserialize, Serialize};

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident($type:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub $type);
    )*};
}

handles! {
    /// Counts from 1, in order of enrolment.
    FederateHandle(u32);
    ObjectHandle(u64);
    RegionHandle(u64);
    RetractionHandle(u64);
}

/// Each federate numbers its own objects, regions and messages, so a call can return a handle at once.
const SERIAL_BITS: u32 = 44;

impl FederateHandle {
    /// The owner of the MOM's objects and the sender of its reports.
    pub const RTI: Self = Self(0);

    /// The highest handle whose ranges fit in 64 bits.
    pub(crate) const LAST: Self = Self((1 << (64 - SERIAL_BITS)) - 1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The handle with this serial number in the federate's range.
    pub(crate) fn range(self, serial: u64) -> u64 {
        u64::from(self.0) << SERIAL_BITS | serial
    }

    /// The federate in whose range an object, region or retraction handle lies.
    pub(crate) fn of(handle: u64) -> Self {
        Self((handle >> SERIAL_BITS) as u32)
    }
}

impl ObjectHandle {
    /// The name of an instance that `registrar` registered without one.
    pub fn automatic_name(self, registrar: &str) -> String {
        format!("HLA{registrar}#{}", self.0 & ((1 << SERIAL_BITS) - 1))
    }

    /// Only the RTI may give a name that starts so. Its own instances have names of another form.
    pub(crate) fn has_automatic_name(self, name: &str) -> bool {
        name.starts_with("HLA") && FederateHandle::of(self.0) != FederateHandle::RTI
    }

    /// The only instance that could have this automatic name.
    pub(crate) fn of_automatic_name(name: &str, federate: impl FnOnce(&str) -> Option<FederateHandle>) -> Option<Self> {
        let (registrar, serial) = name.strip_prefix("HLA")?.rsplit_once('#')?;
        Some(Self(federate(registrar)?.range(serial.parse().ok()?)))
    }
}
