//! What recording, pacing, rollback and an interpreted language cost.

use std::fs;

use super::rows::Bench;
use super::workload::{Mode, SHORTEST, WORKLOADS, Workload};
use crate::shell::{Result, command, root, run};
use crate::{rust, scripts};

impl Bench<'_> {
    pub fn recording(&mut self) -> Result {
        let fanout = &WORKLOADS[2];
        let length = self.length(fanout, 1.0)?;
        let pairs = self.pairs((fanout, Mode::Default, length), (fanout, Mode::Recorded, length))?;
        pairs.iter().try_for_each(|(plain, recorded)| plain.agrees_with(recorded))?;
        let row = ("fanout-8: time with `--record` against without", "×", "under 1.3");
        self.add(row, &pairs, |plain, recorded| Some(recorded.seconds / plain.seconds));
        Ok(())
    }

    pub fn pacing(&mut self) -> Result {
        let ran = self.host.run(&WORKLOADS[0], Mode::Paced(100), 1000)?;
        for (key, what, aim) in [
            ("median_late_ms", "median", "under 1"),
            ("first_late_ms", "median of the first 100", ""),
            ("last_late_ms", "median of the last 100", "as the first"),
            ("p99_late_ms", "99th percentile", ""),
        ] {
            let late = ran.number(key).ok_or_else(|| format!("a paced run has no {key}"))?;
            self.push((&format!("lockstep-8 at 100 steps/s for 10 s: lateness of grants, {what}"), "ms", aim), late);
        }
        Ok(())
    }

    pub fn rollback(&mut self) -> Result {
        rust::sample_federates(&["phold"])?;
        let sample = root().join("sample-federates/phold");
        ["Phold.xml", "phold.wasm"].iter().try_for_each(|file| self.host.take(&sample.join(file)))?;
        let [plain, ahead] = ["federation", "optimistic"].map(|name| Workload { name, ..WORKLOADS[3] });
        for lookahead in ["1", "0.1", "0.01", "0.001"] {
            for Workload { name, .. } in [plain, ahead] {
                let manifest = fs::read_to_string(sample.join(format!("{name}.toml")))?;
                self.host.write(name, &manifest, "lookahead", lookahead)?;
            }
            let length = self.length(&plain, 0.5)?;
            let pairs = self.pairs((&plain, Mode::Default, length), (&ahead, Mode::Default, length))?;
            pairs.iter().try_for_each(|(plain, ahead)| plain.agrees_with(ahead))?;
            let what = |mode| format!("the phold sample with lookahead {lookahead}: {mode}");
            self.add((&what("conservative"), "events/s", ""), &pairs, |plain, _| Some(plain.rate()));
            self.add((&what("optimistic"), "events/s", ""), &pairs, |_, ahead| Some(ahead.rate()));
        }
        Ok(())
    }

    pub fn languages(&mut self) -> Result {
        let sample = root().join("sample-federates/bench");
        for (language, key, names) in [
            ("Python", "python", ["python-lockstep-8", "python-phold-8"]),
            ("JavaScript", "js", ["js-lockstep-8", "js-phold-8"]),
        ] {
            let manifest = sample.join(format!("{}.toml", names[0]));
            run(command(&self.host.binary).env("WASMRTI_TOOLS", scripts::tools()).arg("build").arg(&manifest))?;
            self.host.take(&sample.join(format!("{key}.wasm")))?;
            let own = [Workload { name: names[0], ..WORKLOADS[0] }, Workload { name: names[1], ..WORKLOADS[3] }];
            for (workload, rust, unit) in [(&own[0], &WORKLOADS[0], "grants/s"), (&own[1], &WORKLOADS[3], "events/s")] {
                let lengths = (self.length(rust, 0.5)?, self.length(workload, 0.5)?);
                let pairs = self.pairs((rust, Mode::Default, lengths.0), (workload, Mode::Default, lengths.1))?;
                let what = format!("{} in {language}", rust.name);
                self.add((&what, unit, ""), &pairs, |_, own| Some(own.rate()));
                let what = format!("{what}: time against Rust");
                self.add((&what, "×", ""), &pairs, |rust, own| Some(rust.rate() / own.rate()));
            }

            let twenty = Workload { name: "twenty", federates: 20, ..own[0] };
            self.host.write(twenty.name, &fs::read_to_string(manifest)?, "count", "20")?;
            let pairs = self.pairs((&own[0], Mode::Default, SHORTEST), (&twenty, Mode::Default, SHORTEST))?;
            let what = format!("8 {language} federates, compiled before: start, ten steps and exit");
            self.add((&what, "s", "under 0.5"), &pairs, |few, _| Some(few.elapsed));
            let pairs = self.pairs((&own[0], Mode::Default, 1000), (&twenty, Mode::Default, 1000))?;
            let what = format!("20 {language} federates: resident memory for each, shared pages included");
            let added = (twenty.federates - own[0].federates) as f64;
            self.add((&what, "MB", ""), &pairs, |few, many| Some((many.peak? - few.peak?) / added / 1e6));
        }
        Ok(())
    }
}
