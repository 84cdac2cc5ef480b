//! Prometheus metrics. Every label is a word of the server's own, so no tenant's text or name can appear.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};
use std::sync::Mutex;
use std::time::Duration;

use crate::app::App;
use crate::error::Result;
use crate::lock;
use crate::quota::Quota;
use crate::store::{Ending, State, Store};

const OUTCOMES: [&str; 3] = ["completed", "failed", "stalled"];
const BUCKETS: [f64; 7] = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10.0];

pub(crate) fn known_outcome(outcome: &str) -> &'static str {
    OUTCOMES.into_iter().find(|known| *known == outcome).unwrap_or("failed")
}

#[derive(Default)]
struct Counts {
    /// By method, route pattern and status.
    requests: BTreeMap<(&'static str, String, u16), u64>,
    /// Requests answered within each bucket's time.
    within: [u64; BUCKETS.len()],
    request_seconds: f64,
    ended: BTreeMap<&'static str, u64>,
    over: BTreeMap<Quota, u64>,
    cpu_seconds: f64,
}

#[derive(Default)]
pub(crate) struct Metrics(Mutex<Counts>);

impl Metrics {
    pub fn request(&self, method: &str, route: &str, status: u16, took: Duration) {
        let method = ["GET", "HEAD", "POST", "PUT", "DELETE"].into_iter().find(|known| *known == method);
        let mut counts = lock(&self.0);
        *counts.requests.entry((method.unwrap_or("other"), route.to_owned(), status)).or_default() += 1;
        counts.request_seconds += took.as_secs_f64();
        for (count, bound) in counts.within.iter_mut().zip(BUCKETS) {
            *count += u64::from(took.as_secs_f64() <= bound);
        }
    }

    pub fn over(&self, quota: Quota) {
        *lock(&self.0).over.entry(quota).or_default() += 1;
    }

    pub fn exercise_ended(&self, ending: &Ending) {
        ending.quota.into_iter().for_each(|quota| self.over(quota));
        let mut counts = lock(&self.0);
        *counts.ended.entry(known_outcome(&ending.outcome)).or_default() += 1;
        counts.cpu_seconds += ending.cpu_seconds;
    }
}

#[derive(Default)]
struct Page {
    text: String,
    family: &'static str,
}

impl Page {
    fn family(&mut self, name: &'static str, kind: &str, help: &str) -> &mut Self {
        self.family = name;
        let _ = writeln!(self.text, "# HELP wasmrti_{name} {help}\n# TYPE wasmrti_{name} {kind}");
        self
    }

    fn sample(&mut self, suffix: &str, value: impl Display) {
        let _ = writeln!(self.text, "wasmrti_{}{suffix} {value}", self.family);
    }
}

pub(crate) fn render(app: &App, store: &Store) -> Result<String> {
    let mut page = Page::default();
    let tenants = store.tenants()?;
    page.family("tenants", "gauge", "Tenants.").sample("", tenants.len());
    page.family("workers", "gauge", "Exercises that may run at once.").sample("", app.workers);
    let stored = tenants.iter().map(|tenant| Ok(store.usage(tenant.id)?.storage)).sum::<Result<u64>>()?;
    page.family("storage_bytes", "gauge", "Space that counts towards storage quotas.").sample("", stored);
    page.family("exercises", "gauge", "Exercises in each state.");
    for state in State::ALL {
        page.sample(&format!("{{state=\"{}\"}}", state.name()), store.count(state)?);
    }

    let counts = lock(&app.metrics.0);
    page.family("exercises_ended_total", "counter", "Exercises that ended, by outcome.");
    for outcome in OUTCOMES {
        page.sample(&format!("{{outcome=\"{outcome}\"}}"), counts.ended.get(outcome).unwrap_or(&0));
    }
    page.family("exercise_cpu_seconds_total", "counter", "Processor time of the exercises that ended.")
        .sample("", counts.cpu_seconds);
    page.family("over_quota_total", "counter", "Requests refused and exercises ended for a quota.");
    for quota in Quota::ALL {
        page.sample(&format!("{{quota=\"{}\"}}", quota.name()), counts.over.get(quota).unwrap_or(&0));
    }
    page.family("http_requests_total", "counter", "Requests answered.");
    for ((method, route, status), count) in &counts.requests {
        page.sample(&format!("{{method=\"{method}\",route=\"{route}\",status=\"{status}\"}}"), count);
    }
    page.family("http_request_duration_seconds", "histogram", "Time until an answer began.");
    for (count, bound) in counts.within.iter().zip(BUCKETS) {
        page.sample(&format!("_bucket{{le=\"{bound}\"}}"), count);
    }
    let requests: u64 = counts.requests.values().sum();
    page.sample("_bucket{le=\"+Inf\"}", requests);
    page.sample("_sum", counts.request_seconds);
    page.sample("_count", requests);
    Ok(page.text)
}
