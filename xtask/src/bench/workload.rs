//! The workloads, and one run of one on wasmrti.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use crate::shell::{Result, command, empty_folder, root, target_dir};
use crate::{host, rust};

#[derive(Clone, Copy)]
pub struct Workload {
    /// Its manifest in sample-federates/bench.
    pub name: &'static str,
    pub federates: usize,
    pub unit: &'static str,
    /// How many times the fastest peer's rate wasmrti aims at.
    pub aim: f64,
}

pub const WORKLOADS: [Workload; 6] = [
    Workload { name: "lockstep-8", federates: 8, unit: "grants", aim: 10.0 },
    Workload { name: "lockstep-64", federates: 64, unit: "grants", aim: 10.0 },
    Workload { name: "fanout-8", federates: 8, unit: "reflections", aim: 4.0 },
    Workload { name: "phold-8", federates: 8, unit: "events", aim: 10.0 },
    Workload { name: "phold-64", federates: 64, unit: "events", aim: 10.0 },
    Workload { name: "pingpong-2", federates: 2, unit: "round trips", aim: 10.0 },
];

pub const SHORTEST: u64 = 10;

impl Workload {
    pub fn kind(&self) -> &'static str {
        self.name.split_once('-').map_or(self.name, |(kind, _)| kind)
    }

    fn work(&self, summary: &str) -> f64 {
        match self.unit {
            "grants" => numbers(summary, "grants").sum(),
            "round trips" => numbers(summary, "received").sum::<f64>() / 2.0,
            _ => numbers(summary, "received").sum(),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Mode {
    /// As users run it.
    Default,
    Threads(usize),
    Recorded,
    /// Steps per second.
    Paced(u32),
    /// The same guest calls, answered by empty host functions.
    Bare,
}

pub struct Ran {
    work: f64,
    digest: String,
    summary: String,
    /// Without compiling and instantiating.
    pub seconds: f64,
    /// From the start of the process to its end.
    pub elapsed: f64,
    /// The most bytes resident at once, where the system tells.
    pub peak: Option<f64>,
}

impl Ran {
    pub fn rate(&self) -> f64 {
        self.work / self.seconds
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        numbers(&self.summary, key).next()
    }

    /// What this run did beyond a shorter one.
    pub fn beyond(self, shorter: &Self) -> Self {
        Self { work: self.work - shorter.work, seconds: self.seconds - shorter.seconds, ..self }
    }

    pub fn agrees_with(&self, other: &Self) -> Result {
        if self.digest == other.digest {
            return Ok(());
        }
        Err(format!("two runs of one workload have the digests {} and {}", self.digest, other.digest).into())
    }
}

/// The binary, and a copy of the sample in which manifests can be changed.
pub struct Host {
    pub binary: PathBuf,
    folder: PathBuf,
}

impl Host {
    pub fn prepare() -> Result<Self> {
        rust::sample_federates(&["bench"])?;
        let folder = empty_folder(&target_dir().join("bench"))?;
        for entry in fs::read_dir(root().join("sample-federates/bench"))? {
            let entry = entry?;
            if entry.path().is_file() {
                fs::copy(entry.path(), folder.join(entry.file_name()))?;
            }
        }
        Ok(Self { binary: host::binary()?, folder })
    }

    /// Copies a file to where the manifests are.
    pub fn take(&self, file: &Path) -> Result {
        Ok(fs::copy(file, self.folder.join(file.file_name().unwrap_or_default())).map(drop)?)
    }

    /// Adds a manifest with one key changed.
    pub fn write(&self, name: &str, manifest: &str, key: &str, value: &str) -> Result {
        Ok(fs::write(self.folder.join(format!("{name}.toml")), set(manifest, key, value)?)?)
    }

    /// The length at which a run lasts about `seconds` more than the shortest.
    pub fn length_for(&self, workload: &Workload, mode: Mode, seconds: f64) -> Result<u64> {
        let setting_up = self.run(workload, mode, SHORTEST)?.seconds;
        for added in (1..16).map(|power| 5u64.pow(power)) {
            let took = self.run(workload, mode, SHORTEST + added)?.seconds - setting_up;
            // Less than this could be noise in the setting up.
            if took > (seconds / 6.0).max(setting_up / 2.0) {
                return Ok(SHORTEST + (added as f64 * (seconds.max(setting_up) / took)).ceil() as u64);
            }
        }
        Err(format!("a run of {} does not grow with its length", workload.name).into())
    }

    pub fn run(&self, workload: &Workload, mode: Mode, length: u64) -> Result<Ran> {
        let manifest = fs::read_to_string(self.folder.join(format!("{}.toml", workload.name)))?;
        // Each workload takes the federation's `until` as its length.
        self.write("changed", &manifest, "until", &length.to_string())?;
        let [changed, printed] = ["changed.toml", "summary.json"].map(|name| self.folder.join(name));

        let mut wasmrti = command(&self.binary);
        match mode {
            Mode::Default => wasmrti.args(["run", "--json"]),
            Mode::Threads(threads) => wasmrti.args(["run", "--json", "--threads", &threads.to_string()]),
            Mode::Recorded => wasmrti.args(["run", "--json", "--record"]).arg(self.folder.join("run.rec")),
            Mode::Paced(rate) => wasmrti.args(["run", "--json", "--pace", &rate.to_string()]),
            Mode::Bare => wasmrti.arg("bare"),
        };
        let errors = self.folder.join("errors.txt");
        wasmrti.arg(changed).stdout(File::create(&printed)?).stderr(File::create(&errors)?);
        let started = Instant::now();
        let mut child = wasmrti.spawn()?;
        let mut peak = None;
        let status = loop {
            peak = peak_resident(child.id()).or(peak);
            match child.try_wait()? {
                Some(status) => break status,
                None => thread::sleep(Duration::from_millis(10)),
            }
        };
        let elapsed = started.elapsed().as_secs_f64();

        let summary = fs::read_to_string(printed)?;
        let found = (numbers(&summary, "wall_seconds").next(), values(&summary, "digest").next().map(str::to_owned));
        match found {
            (Some(seconds), Some(digest)) if status.success() => {
                Ok(Ran { work: workload.work(&summary), digest, summary, seconds, elapsed, peak })
            }
            _ => Err(format!("{} failed ({status}):\n{}", workload.name, fs::read_to_string(errors)?).into()),
        }
    }
}

/// Linux keeps the high-water mark, so only a rise in a process's last moments is missed.
fn peak_resident(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0)
}

fn set(manifest: &str, key: &str, value: &str) -> Result<String> {
    let (before, rest) = manifest.split_once(&format!("\n{key} = ")).ok_or(format!("a benchmark must set `{key}`"))?;
    Ok(format!("{before}\n{key} = {value}\n{}", rest.split_once('\n').unwrap_or_default().1))
}

/// The plain values of a key, at any depth of a summary.
fn values<'a>(json: &'a str, key: &str) -> impl Iterator<Item = &'a str> {
    let after: Vec<_> = json.split(&format!("\"{key}\":")).skip(1).collect();
    after.into_iter().filter_map(|rest| Some(rest.split([',', '}']).next()?.trim()))
}

fn numbers(json: &str, key: &str) -> impl Iterator<Item = f64> {
    values(json, key).filter_map(|value| value.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_summed_over_the_federates() {
        let summary = r#"{"federates": [{"received": 10, "grants": 3}, {"grants":4,"received":30
            }]}"#;
        assert_eq!(WORKLOADS.map(|workload| workload.work(summary)), [7.0, 7.0, 40.0, 40.0, 40.0, 20.0]);
    }

    #[test]
    fn every_manifest_can_be_given_a_length_and_has_the_peers_size() {
        for workload in WORKLOADS {
            let path = root().join(format!("sample-federates/bench/{}.toml", workload.name));
            let manifest = fs::read_to_string(path).unwrap();
            assert!(manifest.contains(&format!("\ncount = {}\n", workload.federates)), "{}", workload.name);
            assert!(set(&manifest, "until", "12345").unwrap().contains("\nuntil = 12345\n"));
        }
    }
}
