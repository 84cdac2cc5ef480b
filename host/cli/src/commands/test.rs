use std::io::{self, IsTerminal, Write};
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicU32, Ordering};

use anyhow::{Context, ensure};
use wasmrti_runtime::manifest::FILE_NAME;
use wasmrti_runtime::testing::{Expectations, Suite, Verdict, junit};
use wasmrti_runtime::{Cache, Compiled, Error, Options, Overrides, Plan, Run, printable};

/// Run federations and check their [[expect]] tables
#[derive(clap::Args)]
pub struct Args {
    /// Manifests, or folders to search for federation.toml
    #[arg(value_name = "MANIFEST", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Write the results as JUnit XML, with one test case for each expectation
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Run this many seeds, counting up from the first, in parallel
    #[arg(long, value_name = "N", default_value = "1")]
    seeds: NonZeroU32,
    /// The first seed, in place of the manifest's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

/// How many failing seeds of one expectation are shown in full.
const EXPLAINED: usize = 1;

/// A folder's own manifest, or else those of the folders below it.
fn find(path: &Path, depth: usize, found: &mut Vec<PathBuf>) -> anyhow::Result<()> {
    if !path.is_dir() || path.join(FILE_NAME).exists() {
        found.push(if path.is_dir() { path.join(FILE_NAME) } else { path.to_owned() });
        return Ok(());
    }
    let entries = path.read_dir().with_context(|| format!("cannot read {}", path.display()))?;
    let searched = |name: &str| !name.starts_with('.') && !["target", "node_modules"].contains(&name);
    let mut folders: Vec<_> =
        entries.flatten().filter(|it| searched(&it.file_name().to_string_lossy())).map(|it| it.path()).collect();
    folders.sort();
    folders.iter().filter(|folder| depth < 8 && folder.is_dir()).try_for_each(|folder| find(folder, depth + 1, found))
}

struct Case {
    path: PathBuf,
    plan: Plan,
    compiled: Compiled,
}

impl Case {
    fn open(path: PathBuf, seed: Option<u64>) -> anyhow::Result<Self> {
        let plan = Plan::open(&path, &Overrides { seed, ..Overrides::default() })?;
        let external = plan.manifest.federate.iter().any(|federate| federate.external);
        ensure!(!external, "{}: an external federate has no way to join a test", path.display());
        let compiled = crate::terminal::compiling(|| Compiled::new(&plan, &Cache::from_environment()))?;
        Run::with_compiled(plan.clone(), compiled.clone(), &Options::default())?;
        Ok(Self { path, plan, compiled })
    }

    fn run(&self, seed: u64, threads: Option<NonZeroUsize>) -> Result<(u64, f64, Vec<Verdict>), Error> {
        let plan = self.plan.with_seed(seed);
        let mut expectations = Expectations::new(&plan)?;
        let run = Run::with_compiled(plan, self.compiled.clone(), &Options { threads, ..Options::default() })?;
        let watched = !self.plan.manifest.expect.is_empty();
        let summary = run.run(&mut [&mut expectations as _][..usize::from(watched)], &mut |_| {})?;
        Ok((seed, summary.wall_seconds, expectations.verdicts(&summary)))
    }

    /// In order of seed.
    fn run_seeds(&self, seeds: u32) -> Result<Vec<(u64, f64, Vec<Verdict>)>, Error> {
        // Runs that write to one folder must not do so at once.
        let writes = self.plan.manifest.federate.iter().flat_map(|federate| &federate.mounts).any(|mount| mount.write);
        let workers =
            if writes { 1 } else { std::thread::available_parallelism().map_or(1, usize::from).min(seeds as usize) };
        let (next, threads) = (AtomicU32::new(0), (workers > 1).then_some(NonZeroUsize::MIN));
        let work = || {
            let mine =
                std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&index| index < seeds);
            mine.map(|index| Ok((index, self.run(self.plan.seed().wrapping_add(index.into()), threads)?)))
                .collect::<Vec<_>>()
        };
        let runs = std::thread::scope(|scope| {
            let workers: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
            let finished = workers
                .into_iter()
                .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            finished.flatten().collect::<Result<std::collections::BTreeMap<_, _>, Error>>()
        })?;
        Ok(runs.into_values().collect())
    }

    fn command(&self, seed: u64) -> String {
        let path = printable(&self.path.display().to_string()).into_owned();
        let plain = path.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
        format!(
            "wasmrti test {} --seed {seed}",
            if plain { path } else { format!("'{}'", path.replace('\'', r"'\''")) }
        )
    }

    /// One verdict for each expectation, over all seeds.
    fn suite(&self, runs: &[(u64, f64, Vec<Verdict>)]) -> Suite {
        let verdicts = runs[0].2.iter().enumerate().map(|(index, verdict)| {
            let failed: Vec<_> =
                runs.iter().filter_map(|(seed, _, all)| Some((seed, all[index].failure.as_ref()?))).collect();
            let seen = failed.iter().take(EXPLAINED).map(|(seed, seen)| match runs.len() {
                1 => seen.to_string(),
                all => format!("{} of {all} seeds fail; with seed {seed}, {seen}", failed.len()),
            });
            let repeats =
                failed.iter().filter(|_| runs.len() > 1).map(|(seed, _)| format!("repeat: {}", self.command(**seed)));
            let lines: Vec<String> = seen.chain(repeats).collect();
            Verdict::new(&verdict.name, (!lines.is_empty()).then(|| lines.join("\n")).as_deref())
        });
        Suite {
            name: self.path.display().to_string(),
            seconds: runs.iter().map(|run| run.1).sum(),
            verdicts: verdicts.collect(),
        }
    }
}

fn show(suite: &Suite) -> String {
    let colour = io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let paint = |code: u8, word: &str| if colour { format!("\x1b[{code}m{word}\x1b[0m") } else { word.to_owned() };
    let lines = suite.verdicts.iter().map(|verdict| match &verdict.failure {
        None => format!("  {}    {}\n", paint(32, "ok"), verdict.name),
        Some(seen) => {
            format!("  {}  {}\n          {}\n", paint(31, "FAIL"), verdict.name, seen.replace('\n', "\n          "))
        }
    });
    format!("{}\n{}", printable(&suite.name), lines.collect::<String>())
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut paths = Vec::new();
    for path in &args.paths {
        let before = paths.len();
        find(path, 0, &mut paths)?;
        ensure!(paths.len() > before, "{}: there is no {FILE_NAME} in it or below it", path.display());
    }
    // A mistake in the last manifest should not have to wait for the others to run.
    let cases = paths.into_iter().map(|path| Case::open(path, args.seed)).collect::<anyhow::Result<Vec<_>>>()?;
    args.junit.iter().try_for_each(|path| crate::output::check_junit(path))?;
    let create =
        |path: &PathBuf| std::fs::File::create(path).with_context(|| format!("cannot write {}", path.display()));
    let file = args.junit.as_ref().map(create).transpose()?;
    let mut suites = Vec::new();
    for case in &cases {
        let suite = case.suite(&case.run_seeds(args.seeds.get())?);
        let _ = write!(io::stdout(), "{}", show(&suite));
        suites.push(suite);
    }
    file.into_iter()
        .try_for_each(|mut file| file.write_all(junit(&suites).as_bytes()))
        .context("cannot write the JUnit file")?;
    let verdicts = || suites.iter().flat_map(|suite| &suite.verdicts);
    let failed = verdicts().filter(|verdict| verdict.failure.is_some()).count();
    let over = if args.seeds.get() > 1 { format!(", over {} seeds", args.seeds) } else { String::new() };
    let _ = writeln!(io::stdout(), "\n{} passed, {failed} failed{over}", verdicts().count() - failed);
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
