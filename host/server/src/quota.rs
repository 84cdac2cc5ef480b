//! What a tenant may use.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::time::Duration;

use bytesize::ByteSize;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::error::{Error, Result};

/// One kind of limit on a tenant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Quota {
    Exercises,
    Queued,
    Federates,
    Memory,
    Cpu,
    Duration,
    Storage,
    Upload,
    Unpacked,
    Rate,
}

#[derive(Clone, Copy)]
enum Unit {
    Count,
    Bytes,
    Seconds,
}

const MIB: u64 = 1 << 20;

/// Far above any real quota, and small enough that sums and deadlines cannot overflow.
const LARGEST: u64 = 1 << 50;

impl Quota {
    pub const ALL: &[Self] = &[
        Self::Exercises,
        Self::Queued,
        Self::Federates,
        Self::Memory,
        Self::Cpu,
        Self::Duration,
        Self::Storage,
        Self::Upload,
        Self::Unpacked,
        Self::Rate,
    ];

    fn row(self) -> (&'static str, Unit, u64, &'static str) {
        match self {
            Self::Exercises => ("exercises", Unit::Count, 2, "Exercises that run at once; further ones wait"),
            Self::Queued => ("queued", Unit::Count, 100, "Exercises that wait"),
            Self::Federates => ("federates", Unit::Count, 256, "Federates in one exercise"),
            Self::Memory => ("memory", Unit::Bytes, 2048 * MIB, "Memory of one exercise, compiling included"),
            Self::Cpu => ("cpu", Unit::Seconds, 600, "Processor time of one exercise, compiling included"),
            Self::Duration => ("duration", Unit::Seconds, 4 * 3600, "Real time of one exercise, pauses included"),
            Self::Storage => ("storage", Unit::Bytes, 4096 * MIB, "Disk space of all the tenant's exercises"),
            Self::Upload => ("upload", Unit::Bytes, 128 * MIB, "Size of one upload"),
            Self::Unpacked => ("unpacked", Unit::Bytes, 512 * MIB, "Size of one bundle, unpacked"),
            Self::Rate => ("rate", Unit::Count, 100, "Requests a second, in bursts of up to twice as many"),
        }
    }

    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// What it limits, in a few words.
    pub fn meaning(self) -> &'static str {
        self.row().3
    }

    /// Reads an amount such as `4`, `512 MiB` or `10 min`.
    pub fn parse(self, text: &str) -> std::result::Result<u64, String> {
        let text = text.trim();
        let (amount, example) = match self.row().1 {
            Unit::Count => (text.parse().ok(), "a whole number"),
            Unit::Bytes => (text.parse::<ByteSize>().ok().map(|size| size.0), "a size such as `512 MiB`"),
            Unit::Seconds => (
                humantime::parse_duration(text).ok().filter(|time| time.subsec_nanos() == 0).map(|time| time.as_secs()),
                "whole seconds, such as `90 s` or `10 min`",
            ),
        };
        match amount {
            Some(0) => Err("it must be more than nothing".into()),
            Some(amount) if amount > LARGEST => Err("it is too large".into()),
            Some(amount) => Ok(amount),
            None => Err(format!("expected {example}")),
        }
    }

    /// An amount with its unit.
    pub fn show(self, amount: u64) -> String {
        match self.row().1 {
            Unit::Count => amount.to_string(),
            Unit::Bytes => ByteSize(amount).display().iec().to_string().replace(".0 ", " "),
            Unit::Seconds => humantime::format_duration(Duration::from_secs(amount)).to_string(),
        }
    }
}

/// A tenant's limits: counts, bytes or seconds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Quotas(BTreeMap<Quota, u64>);

impl Default for Quotas {
    fn default() -> Self {
        Self(Quota::ALL.iter().map(|&quota| (quota, quota.row().2)).collect())
    }
}

impl Quotas {
    pub fn get(&self, quota: Quota) -> u64 {
        // A tenant that was stored before a quota existed has its default.
        self.0.get(&quota).copied().unwrap_or(quota.row().2)
    }

    pub(crate) fn with(mut self, changes: &[(Quota, u64)]) -> Self {
        self.0.extend(changes.iter().map(|&(quota, amount)| (quota, amount.clamp(1, LARGEST))));
        self
    }

    /// Completes the sentence that `what` begins.
    pub(crate) fn sentence(&self, quota: Quota, what: impl Display) -> String {
        format!("{what} is over the `{}` quota of {}", quota.name(), quota.show(self.get(quota)))
    }

    pub(crate) fn over(&self, quota: Quota, what: impl Display) -> Error {
        Error::Over { quota, message: self.sentence(quota, what) }
    }

    pub(crate) fn admit(&self, quota: Quota, amount: u64, what: impl Display) -> Result<()> {
        if amount <= self.get(quota) {
            Ok(())
        } else {
            Err(self.over(quota, format!("{what} ({})", quota.show(amount))))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_reads_back_as_it_is_shown_and_is_named_as_in_json() {
        for &quota in Quota::ALL {
            let amount = Quotas::default().get(quota);
            assert_eq!(quota.parse(&quota.show(amount)), Ok(amount));
            assert_eq!(serde_json::json!(quota), quota.name());
        }
    }

    #[test]
    fn amounts_without_a_meaning_are_refused() {
        for (quota, text) in [
            (Quota::Rate, "0"),
            (Quota::Rate, "-1"),
            (Quota::Rate, "1.5"),
            (Quota::Cpu, "10"),
            (Quota::Cpu, "1500 ms"),
            (Quota::Memory, "lots"),
            (Quota::Storage, "9000 PiB"),
        ] {
            assert!(quota.parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_refusal_names_the_quota_and_both_amounts() {
        let quotas = Quotas::default().with(&[(Quota::Upload, MIB)]);
        assert!(quotas.admit(Quota::Upload, MIB, "it").is_ok());
        let error = quotas.admit(Quota::Upload, 3 * MIB, "the upload").unwrap_err();
        assert_eq!(error.to_string(), "the upload (3 MiB) is over the `upload` quota of 1 MiB");
    }
}
