//! Limits on each tenant's requests.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::error::{Error, Result};
use crate::lock;
use crate::quota::Quota;
use crate::store::{Tenant, TenantId};

/// Event streams and downloads hold a connection for as long as the client likes.
const OPEN_REQUESTS: usize = 128;
/// An upload takes disk space and a thread before it counts towards any quota.
const UPLOADS: usize = 2;

struct Gate {
    tokens: f64,
    filled: Instant,
    open: Arc<Semaphore>,
    uploads: Arc<Semaphore>,
}

impl Gate {
    fn new(now: Instant) -> Self {
        let (open, uploads) = (Arc::new(Semaphore::new(OPEN_REQUESTS)), Arc::new(Semaphore::new(UPLOADS)));
        Self { tokens: f64::MAX, filled: now, open, uploads }
    }
}

#[derive(Default)]
pub(crate) struct Gates(Mutex<HashMap<TenantId, Gate>>);

impl Gates {
    /// Counts one request, which is open until the permit is dropped.
    pub fn enter(&self, tenant: &Tenant, now: Instant) -> Result<OwnedSemaphorePermit> {
        let mut gates = lock(&self.0);
        let gate = gates.entry(tenant.id).or_insert_with(|| Gate::new(now));
        let rate = tenant.quotas.get(Quota::Rate) as f64;
        gate.tokens = (gate.tokens + now.saturating_duration_since(gate.filled).as_secs_f64() * rate).min(2.0 * rate);
        gate.filled = gate.filled.max(now);
        if gate.tokens < 1.0 {
            return Err(tenant.quotas.over(Quota::Rate, "the number of requests a second"));
        }
        gate.tokens -= 1.0;
        gate.open.clone().try_acquire_owned().map_err(|_| Error::Over {
            quota: Quota::Rate,
            message: format!("the `rate` quota allows {OPEN_REQUESTS} open requests and event streams at once"),
        })
    }

    /// Waits until the tenant's earlier uploads make room.
    pub async fn upload(&self, tenant: TenantId) -> Result<OwnedSemaphorePermit> {
        let uploads = lock(&self.0).entry(tenant).or_insert_with(|| Gate::new(Instant::now())).uploads.clone();
        Ok(uploads.acquire_owned().await.map_err(anyhow::Error::from)?)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::quota::Quotas;

    fn tenant(id: TenantId, rate: u64) -> Tenant {
        Tenant { id, name: id.to_string(), quotas: Quotas::default().with(&[(Quota::Rate, rate)]) }
    }

    #[test]
    fn a_burst_is_twice_the_rate_and_then_the_rate_holds() {
        let (gates, start) = (Gates::default(), Instant::now());
        let admitted = |id, seconds| {
            (0..100).filter(|_| gates.enter(&tenant(id, 5), start + Duration::from_secs(seconds)).is_ok()).count()
        };
        assert_eq!(
            [admitted(1, 0), admitted(1, 0), admitted(2, 0), admitted(1, 1), admitted(1, 60)],
            [10, 0, 10, 5, 10]
        );
    }

    #[test]
    fn open_requests_are_bounded() {
        let (gates, tenant) = (Gates::default(), tenant(1, 1000));
        let mut open: Vec<_> = (0..200).filter_map(|_| gates.enter(&tenant, Instant::now()).ok()).collect();
        assert_eq!(open.len(), OPEN_REQUESTS);
        open.pop();
        assert!(gates.enter(&tenant, Instant::now()).is_ok());
    }
}
