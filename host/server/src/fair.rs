//! Whose exercise runs next.

use std::collections::HashMap;
use std::time::Duration;

use crate::store::TenantId;

/// A tenant's oldest exercise that is ready to run.
pub(crate) struct Candidate {
    pub tenant: TenantId,
    /// The tenant's quota of exercises at once.
    pub most: u64,
    /// The order of submission.
    pub number: i64,
    pub exercise: String,
}

#[derive(Default)]
struct Account {
    running: u64,
    used: Duration,
}

/// Gives a free worker to the tenant that holds the fewest, and among those to the one that has used them least.
#[derive(Default)]
pub(crate) struct Ledger {
    accounts: HashMap<TenantId, Account>,
    /// The least use among the tenants that compete. A tenant that was idle starts from here, so it saves up no credit.
    floor: Duration,
}

impl Ledger {
    /// Chooses one, and counts it as running until `release`.
    pub fn choose(&mut self, candidates: Vec<Candidate>) -> Option<Candidate> {
        let mut eligible = Vec::new();
        for candidate in candidates {
            let account = self.accounts.entry(candidate.tenant).or_default();
            account.used = account.used.max(self.floor);
            if account.running < candidate.most {
                eligible.push((account.running, account.used, candidate));
            }
        }
        self.floor = eligible.iter().map(|(_, used, _)| *used).min()?;
        let (.., chosen) = eligible.into_iter().min_by_key(|(running, used, next)| (*running, *used, next.number))?;
        self.accounts.entry(chosen.tenant).or_default().running += 1;
        Some(chosen)
    }

    pub fn release(&mut self, tenant: TenantId, held_for: Duration) {
        let account = self.accounts.entry(tenant).or_default();
        account.running -= 1;
        account.used += held_for;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choose(ledger: &mut Ledger, tenants: &[TenantId]) -> Option<TenantId> {
        let waiting = tenants.iter().map(|&tenant| Candidate { tenant, most: 2, number: tenant, exercise: "".into() });
        ledger.choose(waiting.collect()).map(|chosen| chosen.tenant)
    }

    /// Runs `turns` exercises on one worker, each as long as its tenant's number, and gives the order.
    fn one_worker(ledger: &mut Ledger, tenants: &[TenantId], turns: usize) -> Vec<TenantId> {
        let turn = |_| {
            let tenant = choose(ledger, tenants).unwrap();
            ledger.release(tenant, Duration::from_secs(tenant as u64));
            tenant
        };
        (0..turns).map(turn).collect()
    }

    #[test]
    fn workers_are_spread_over_tenants_up_to_their_quotas() {
        let mut ledger = Ledger::default();
        let chosen: Vec<_> = (0..5).map(|_| choose(&mut ledger, &[1, 2])).collect();
        assert_eq!(chosen, [Some(1), Some(2), Some(1), Some(2), None]);
    }

    #[test]
    fn tenants_get_equal_time_however_long_their_exercises_are() {
        let order = one_worker(&mut Ledger::default(), &[1, 10], 110);
        assert_eq!(order.iter().filter(|&&tenant| tenant == 10).count(), 10);
    }

    #[test]
    fn a_newcomer_is_served_at_once_but_has_saved_up_nothing() {
        let mut ledger = Ledger::default();
        one_worker(&mut ledger, &[1], 1000);
        assert_eq!(one_worker(&mut ledger, &[1, 2], 6), [2, 1, 1, 2, 1, 1]);
    }
}
