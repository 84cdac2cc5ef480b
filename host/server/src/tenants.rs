//! The operator's view of the tenants. A running server sees each change at once.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::Serialize;

use crate::data::{self, DataFolder};
use crate::quota::{Quota, Quotas};
use crate::store::Store;

/// The tenants of one data folder.
pub struct Tenants {
    data: DataFolder,
    store: Store,
}

/// A tenant, and how much of its quotas it is using.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct TenantInfo {
    pub name: String,
    pub running: u64,
    pub queued: u64,
    pub stored_bytes: u64,
    pub quotas: Quotas,
}

impl Tenants {
    /// Opens a data folder, and makes it if need be.
    pub fn create(folder: &Path) -> Result<Self> {
        let data = DataFolder::create(folder)?;
        Ok(Self { store: Store::open(&data.database())?, data })
    }

    /// Opens a data folder that exists.
    pub fn open(folder: &Path) -> Result<Self> {
        let exists = folder.join(data::DATABASE).is_file();
        ensure!(exists, "{} is not a data folder: it has no {}", folder.display(), data::DATABASE);
        Self::create(folder)
    }

    /// Returns the tenant's token, of which only a hash is kept. Quotas that are not given have their defaults.
    pub fn add(&self, name: &str, quotas: &[(Quota, u64)]) -> Result<String> {
        Ok(self.store.add_tenant(name, &Quotas::default().with(quotas))?)
    }

    /// Changes some quotas. An exercise that is running keeps those that it started with.
    pub fn set(&self, name: &str, quotas: &[(Quota, u64)]) -> Result<()> {
        Ok(self.store.atomically(|| {
            let tenant = self.store.tenant_named(name)?;
            self.store.set_quotas(tenant.id, &tenant.quotas.with(quotas))
        })?)
    }

    /// Returns a new token. The old one stops working.
    pub fn rotate(&self, name: &str) -> Result<String> {
        Ok(self.store.atomically(|| self.store.rotate_token(self.store.tenant_named(name)?.id))?)
    }

    /// Deletes the tenant with all its exercises, and returns how many those were.
    pub fn remove(&self, name: &str) -> Result<usize> {
        let tenant = self.store.tenant_named(name)?;
        let exercises = self.store.atomically(|| self.store.remove_tenant(tenant.id))?;
        for id in &exercises {
            data::discard(&self.data.exercise(id));
        }
        data::discard(&self.data.cache(tenant.id));
        Ok(exercises.len())
    }

    pub fn list(&self) -> Result<Vec<TenantInfo>> {
        let mut list = Vec::new();
        for tenant in self.store.tenants()? {
            let usage = self.store.usage(tenant.id)?;
            list.push(TenantInfo {
                name: tenant.name,
                running: usage.exercises,
                queued: usage.queued,
                stored_bytes: usage.storage,
                quotas: tenant.quotas,
            });
        }
        Ok(list)
    }
}
