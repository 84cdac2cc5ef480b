//! Other RTIs, each run by a command.

use std::ffi::OsString;
use std::path::Path;
use std::{env, fs};

use super::workload::Workload;
use crate::pypi;
use crate::shell::{Result, command, root, run, target_dir};

/// Work per second, or why there is no such figure.
pub type Rate<T = f64> = std::result::Result<T, Missing>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Missing {
    Failed,
    NotRun,
}

impl Missing {
    pub fn word(self) -> &'static str {
        match self {
            Self::Failed => "fails",
            Self::NotRun => "not run",
        }
    }
}

pub struct Peer {
    pub name: String,
    command: Vec<OsString>,
    /// The kinds of workload that it has, and its word for each.
    kinds: Vec<(&'static str, &'static str)>,
}

fn same(kinds: &[&'static str]) -> Vec<(&'static str, &'static str)> {
    kinds.iter().map(|kind| (*kind, *kind)).collect()
}

impl Peer {
    /// From `NAME=COMMAND`.
    pub fn given(option: &str) -> Result<Self> {
        let usable = |(name, line): &(&str, &str)| !name.is_empty() && !name.contains('|') && !line.trim().is_empty();
        let (name, line) =
            option.split_once('=').filter(usable).ok_or("--peer takes NAME=COMMAND, with no | in NAME")?;
        let fom = target_dir().join("peers/Bench.xml");
        fs::create_dir_all(target_dir().join("peers"))?;
        fs::write(&fom, peer_fom())?;
        let script = format!("fom=$1; shift; {} \"$@\"", line.replace("{fom}", "\"$fom\""));
        let command = vec!["sh".into(), "-c".into(), script.into(), "sh".into(), fom.into()];
        Ok(Self { name: name.to_owned(), command, kinds: same(&["lockstep", "fanout", "phold", "pingpong"]) })
    }

    /// A peer that fails its own checks, or hangs, has no rate.
    pub fn run(&self, workload: &Workload, seconds: f64) -> Result<Rate> {
        let Some((_, kind)) = self.kinds.iter().find(|(kind, _)| *kind == workload.kind()) else {
            return Ok(Err(Missing::NotRun));
        };
        let mut peer = command("timeout");
        peer.args(["--verbose", "--kill-after=5", &(60.0 + 2.0 * seconds).to_string()]);
        // Some RTIs leave logs where they run.
        peer.current_dir(target_dir().join("peers")).args(&self.command);
        let output = peer.args([(*kind).to_owned(), workload.federates.to_string(), seconds.to_string()]).output()?;
        let printed = String::from_utf8_lossy(&output.stdout);
        let rate = rate(&printed, kind, workload.federates).filter(|_| output.status.success());
        if rate.is_none() {
            let said = printed.into_owned() + &String::from_utf8_lossy(&output.stderr);
            let last = said.lines().last().unwrap_or_default().escape_debug();
            eprintln!("xtask: {} failed {} ({}): {last}", self.name, workload.name, output.status);
        }
        Ok(rate.ok_or(Missing::Failed))
    }
}

fn rate(printed: &str, kind: &str, federates: usize) -> Option<f64> {
    printed.lines().find_map(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [first, count, rate, unit, "ok", ..]
            if first == kind && count.parse() == Ok(federates) && unit.ends_with("/s") =>
        {
            rate.parse().ok().filter(|rate: &f64| rate.is_normal() && *rate > 0.0)
        }
        _ => None,
    })
}

/// HELICS in each of its quick set-ups, all within one process.
pub fn helics() -> Result<Vec<Peer>> {
    let install = pypi::install("helics", "3.6.1")?.join("helics/install");
    let library = ["lib64", "lib"].map(|name| install.join(name)).into_iter().find(|folder| folder.is_dir());
    let library = library.ok_or("the HELICS package has no library for this system; pass --no-helics")?;
    let (source, program) = (root().join("xtask/peers/helics_bench.cpp"), target_dir().join("peers/helics_bench"));
    let changed = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    if changed(&program) < changed(&source) {
        fs::create_dir_all(target_dir().join("peers"))?;
        if env::var_os("CXX").is_none() {
            crate::c::install_on_debian(&["g++"])?;
        }
        let mut compile = command(env::var_os("CXX").unwrap_or_else(|| "c++".into()));
        compile.args(["-O2", "-std=c++17", "-pthread", "-o"]).arg(&program).arg(source);
        compile.arg("-I").arg(install.join("include")).arg("-L").arg(&library);
        run(compile.arg(format!("-Wl,-rpath,{}", library.display())).arg("-lhelics"))?;
    }
    let mut peers = Vec::new();
    for setup in ["shared", "shared+global"] {
        for kinds in [same(&["lockstep", "fanout", "phold"]), vec![("fanout", "fanout-values")]] {
            peers.push(Peer { name: "HELICS".to_owned(), command: vec![program.clone().into(), setup.into()], kinds });
        }
    }
    Ok(peers)
}

/// What xtask/peers/hla1516e_bench.cpp needs: one object class, and an interaction class for each destination.
fn peer_fom() -> String {
    let policy = "<transportation>HLAreliable</transportation><order>TimeStamp</order>";
    let (shared, neither) = ("<sharing>PublishSubscribe</sharing>", "<sharing>Neither</sharing>");
    let destination = |index| format!("<interactionClass><name>To{index}</name>{shared}{policy}</interactionClass>\n");
    let destinations: String = (0..64).map(destination).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<objectModel xmlns="http://standards.ieee.org/IEEE1516-2010">
<modelIdentification><name>Bench</name><type>FOM</type><version>1</version></modelIdentification>
<objects><objectClass><name>HLAobjectRoot</name>{neither}<objectClass><name>Thing</name>{shared}
<attribute><name>State</name><dataType>HLAopaqueData</dataType><updateType>Periodic</updateType>
<ownership>NoTransfer</ownership>{shared}{policy}</attribute>
</objectClass></objectClass></objects>
<interactions><interactionClass><name>HLAinteractionRoot</name>{neither}{policy}
<interactionClass><name>Event</name>{neither}{policy}
<parameter><name>Data</name><dataType>HLAopaqueData</dataType></parameter>
{destinations}</interactionClass></interactionClass></interactions>
</objectModel>
"#
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_run_that_passed_its_checks_has_a_rate() {
        assert_eq!(super::rate("starting\nphold 8 87000 events/s ok sent=1\n", "phold", 8), Some(87000.0));
        for line in [
            "phold 8 87000 events/s HUNG",
            "phold 8 0 events/s ok",
            "phold 8 -5 events/s ok",
            "phold 9 5 events/s ok",
            "phold 8 5 ms ok",
            "fanout 8 5 events/s ok",
            "",
        ] {
            assert_eq!(super::rate(line, "phold", 8), None, "{line}");
        }
    }
}
