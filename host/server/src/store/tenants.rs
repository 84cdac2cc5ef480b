//! Tenants and their tokens.

use rusqlite::{Row, params};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Store, amount, json, random_hex};
use crate::error::{Error, Result};
use crate::quota::Quotas;

pub(crate) type TenantId = i64;

#[derive(Clone, Debug)]
pub(crate) struct Tenant {
    pub id: TenantId,
    pub name: String,
    pub quotas: Quotas,
}

/// How much of its quotas a tenant is using.
#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
pub(crate) struct Usage {
    /// Exercises that are running or paused.
    pub exercises: u64,
    pub queued: u64,
    /// Bytes.
    pub storage: u64,
}

fn read(row: &Row) -> Result<Tenant> {
    Ok(Tenant { id: row.get("id")?, name: row.get("name")?, quotas: json(row, "quotas")? })
}

fn new_token() -> Result<String> {
    Ok(format!("wrti_{}", random_hex(32)?))
}

/// A token has 256 random bits, so a fast hash with no salt gives nothing away.
fn hash(token: &str) -> [u8; 32] {
    blake3::hash(token.as_bytes()).into()
}

impl Store {
    /// Returns the token, which is not kept.
    pub fn add_tenant(&self, name: &str, quotas: &Quotas) -> Result<String> {
        let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
        if !plain || name.len() > 64 || !name.starts_with(|c: char| c.is_ascii_alphanumeric()) {
            return Err(Error::Invalid(format!(
                "{name:?} cannot name a tenant: use a letter or digit, then up to 63 more of those, `-`, `_` or `.`"
            )));
        }
        let token = new_token()?;
        let added = self.0.execute(
            "INSERT INTO tenants (name, token_hash, quotas) VALUES (?, ?, ?) ON CONFLICT (name) DO NOTHING",
            params![name, hash(&token), serde_json::to_string(quotas)?],
        )?;
        if added == 0 { Err(Error::Conflict(format!("there is a tenant called {name:?} already"))) } else { Ok(token) }
    }

    pub fn rotate_token(&self, tenant: TenantId) -> Result<String> {
        let token = new_token()?;
        self.0.execute("UPDATE tenants SET token_hash = ? WHERE id = ?", params![hash(&token), tenant])?;
        Ok(token)
    }

    pub fn set_quotas(&self, tenant: TenantId, quotas: &Quotas) -> Result<()> {
        self.0
            .execute("UPDATE tenants SET quotas = ? WHERE id = ?", params![serde_json::to_string(quotas)?, tenant])?;
        Ok(())
    }

    /// Its exercises go with it. Returns their ids.
    pub fn remove_tenant(&self, tenant: TenantId) -> Result<Vec<String>> {
        let exercises = self.rows("SELECT id FROM exercises WHERE tenant = ?", [tenant], |row| Ok(row.get(0)?))?;
        self.0.execute("DELETE FROM tenants WHERE id = ?", [tenant])?;
        Ok(exercises)
    }

    pub fn authenticate(&self, token: &str) -> Result<Tenant> {
        self.rows("SELECT * FROM tenants WHERE token_hash = ?", [hash(token)], read)?.pop().ok_or(Error::Unauthorized)
    }

    pub fn tenant_named(&self, name: &str) -> Result<Tenant> {
        let found = self.rows("SELECT * FROM tenants WHERE name = ?", [name], read)?.pop();
        found.ok_or_else(|| Error::Invalid(format!("there is no tenant called {name:?}")))
    }

    pub fn tenants(&self) -> Result<Vec<Tenant>> {
        self.rows("SELECT * FROM tenants ORDER BY name", [], read)
    }

    pub fn usage(&self, tenant: TenantId) -> Result<Usage> {
        // A seat's component is its supplier's to pay for, and is kept only until the exercise ends.
        let sql = "SELECT count(*) FILTER (WHERE state IN ('running', 'paused')) AS exercises,
                          count(*) FILTER (WHERE state = 'queued') AS queued,
                          coalesce(sum(bytes), 0) + (
                              SELECT coalesce(sum(seats.bytes), 0) FROM seats JOIN exercises ON id = exercise
                              WHERE seats.tenant = ?1 AND state != 'ended'
                          ) AS storage
                   FROM exercises WHERE tenant = ?1";
        self.0.query_row_and_then(sql, [tenant], |row| {
            Ok(Usage {
                exercises: amount(row, "exercises")?,
                queued: amount(row, "queued")?,
                storage: amount(row, "storage")?,
            })
        })
    }
}
