//! `cargo xtask bench`: the workloads of sample-federates/bench, on wasmrti and on its peers.
//!
//! Contenders take turns, so that a change in the machine's speed meets them all, and each figure is a median.

mod chart;
mod features;
mod peers;
mod report;
mod rows;
mod scale;
mod workload;

use std::path::{Path, PathBuf};
use std::{env, fs};

use self::peers::{Missing, Peer, Rate};
use self::workload::{Host, Mode, WORKLOADS, Workload};
use crate::shell::Result;

const USAGE: &str = "\
usage: cargo xtask bench [OPTION...] [NAME...]

Each NAME is a workload (lockstep-8, lockstep-64, fanout-8, phold-8, phold-64, pingpong-2) or a group of rows
(threads, federates, objects, memory, recording, pacing, rollback, languages). With none, all of them run.

  --runs N              how often to run each, 5 unless given
  --seconds S           about how long each run lasts, 2 unless given
  --peer NAME=COMMAND   another RTI. The shell runs `COMMAND lockstep|fanout|phold|pingpong FEDERATES SECONDS`, with
                        {fom} replaced by a FOM's path. It prints `KIND FEDERATES RATE UNIT ok`, as the programs in
                        xtask/peers do. It runs in target/peers, so give absolute paths, and it is stopped after a
                        minute. Of several commands with one name, the fastest counts
  --no-helics           leave HELICS out
  --json                print JSON in place of tables
  --svg FILE            draw a chart of the workloads too";

struct Options {
    names: Vec<String>,
    runs: usize,
    seconds: f64,
    peers: Vec<Peer>,
    helics: bool,
    json: bool,
    svg: Option<PathBuf>,
}

impl Options {
    fn parse(args: &[String]) -> Result<Self> {
        let mut options =
            Self { names: Vec::new(), runs: 5, seconds: 2.0, peers: Vec::new(), helics: true, json: false, svg: None };
        let mut args = args.iter();
        while let Some(arg) = args.next() {
            let mut value = || args.next().ok_or_else(|| format!("{arg} needs a value"));
            let positive = || format!("{arg} takes a number above 0");
            match arg.as_str() {
                "--runs" => options.runs = value()?.parse().ok().filter(|runs| *runs > 0).ok_or_else(positive)?,
                "--seconds" => {
                    let usable = |seconds: &f64| seconds.is_finite() && *seconds > 0.0;
                    options.seconds = value()?.parse().ok().filter(usable).ok_or_else(positive)?;
                }
                "--peer" => options.peers.push(Peer::given(value()?)?),
                "--no-helics" => options.helics = false,
                "--json" => options.json = true,
                "--svg" => options.svg = Some(env::current_dir()?.join(value()?)),
                name if WORKLOADS.iter().any(|load| load.name == name)
                    || rows::GROUPS.iter().any(|it| it.0 == name) =>
                {
                    options.names.push(name.to_owned());
                }
                _ => return Err(format!("`{arg}` is no option, workload or group\n\n{USAGE}").into()),
            }
        }
        Ok(options)
    }

    fn wants(&self, name: &str) -> bool {
        self.names.is_empty() || self.names.iter().any(|wanted| wanted == name)
    }
}

/// Work per second in one workload.
struct Comparison {
    workload: &'static Workload,
    wasmrti: f64,
    one_thread: f64,
    bare: f64,
    peers: Vec<(String, Rate)>,
}

impl Comparison {
    fn fastest_peer(&self) -> Option<f64> {
        self.peers.iter().filter_map(|(_, rate)| rate.ok()).reduce(f64::max)
    }

    /// The bare boundary has one thread.
    fn times_bare(&self) -> f64 {
        self.one_thread / self.bare
    }
}

pub fn run(args: &[String]) -> Result {
    if args.iter().any(|arg| arg == "--help" || arg == "-h") {
        println!("{USAGE}");
        return Ok(());
    }
    let mut options = Options::parse(args)?;
    let workloads: Vec<_> = WORKLOADS.iter().filter(|workload| options.wants(workload.name)).collect();
    if options.svg.as_ref().is_some_and(|path| workloads.is_empty() || !path.parent().is_some_and(Path::is_dir)) {
        return Err("--svg needs a workload to draw, and a folder that exists".into());
    }
    let host = Host::prepare()?;
    if options.helics && !workloads.is_empty() {
        options.peers.splice(0..0, peers::helics()?);
    }
    let method = report::method(options.runs, options.seconds);
    let comparisons: Vec<_> = workloads.iter().map(|load| compare(&host, load, &options)).collect::<Result<_>>()?;
    let rows = rows::measure(&host, &options)?;
    print!("{}", if options.json { report::json } else { report::tables }(&method, &comparisons, &rows));
    if let Some(path) = &options.svg {
        fs::write(path, chart::svg(&comparisons))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(())
}

fn compare(host: &Host, workload: &'static Workload, options: &Options) -> Result<Comparison> {
    let length = host.length_for(workload, Mode::Default, options.seconds)?;
    let bare_length = host.length_for(workload, Mode::Bare, options.seconds)?;
    let mut own = [const { Vec::new() }; 3];
    let mut theirs = vec![Ok(Vec::new()); options.peers.len()];
    for round in 1..=options.runs {
        eprintln!("xtask: {}, run {round} of {}", workload.name, options.runs);
        let default = host.run(workload, Mode::Default, length)?;
        let single = host.run(workload, Mode::Threads(1), length)?;
        default.agrees_with(&single)?;
        for (rates, ran) in own.iter_mut().zip([default, single, host.run(workload, Mode::Bare, bare_length)?]) {
            rates.push(ran.rate());
        }
        for (peer, rates) in options.peers.iter().zip(&mut theirs) {
            let Ok(so_far) = rates else { continue };
            match peer.run(workload, options.seconds)? {
                Ok(rate) => so_far.push(rate),
                Err(missing) => *rates = Err(missing),
            }
        }
    }
    let [wasmrti, one_thread, bare] = own.map(median);
    let named = options.peers.iter().map(|peer| peer.name.clone());
    Ok(Comparison { workload, wasmrti, one_thread, bare, peers: best_by_name(named.zip(theirs)) })
}

fn best_by_name(runs: impl Iterator<Item = (String, Rate<Vec<f64>>)>) -> Vec<(String, Rate)> {
    let mut best: Vec<(String, Rate)> = Vec::new();
    for (name, rates) in runs {
        let rate = rates.map(median);
        match best.iter_mut().find(|(known, _)| *known == name) {
            Some((_, known)) => {
                *known = match (*known, rate) {
                    (Ok(one), Ok(other)) => Ok(one.max(other)),
                    (Err(Missing::NotRun), other) => other,
                    (one, other) => other.or(one),
                }
            }
            None => best.push((name, rate)),
        }
    }
    best
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    f64::midpoint(values[(values.len() - 1) / 2], values[values.len() / 2])
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_peer_counts_with_the_best_median_of_its_commands() {
        use super::Missing::{Failed, NotRun};
        let runs = [
            ("a", Ok(vec![9.0, 1.0, 2.0])),
            ("b", Err(Failed)),
            ("a", Ok(vec![4.0, 2.0])),
            ("a", Err(Failed)),
            ("b", Err(NotRun)),
        ];
        let best = super::best_by_name(runs.into_iter().map(|(name, rates)| (name.to_owned(), rates)));
        assert_eq!(best, [("a".to_owned(), Ok(3.0)), ("b".to_owned(), Err(Failed))]);
    }
}
