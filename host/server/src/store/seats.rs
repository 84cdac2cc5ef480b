//! Federates of one tenant's exercise whose components other tenants supply.

use rusqlite::params;

use super::{Store, TenantId, json};
use crate::error::Result;

pub(crate) struct NewSeat {
    /// That of a `[[federate]]` in the manifest.
    pub name: String,
    /// The federates that the entry stands for: several, if it has a `count`.
    pub federates: Vec<String>,
    pub tenant: TenantId,
}

#[derive(Clone, Debug)]
pub(crate) struct Seat {
    pub position: u32,
    pub name: String,
    pub federates: Vec<String>,
    /// Absent once the tenant has been removed, as is its name.
    pub tenant: Option<TenantId>,
    pub tenant_name: Option<String>,
    pub filled: bool,
}

impl Store {
    pub(super) fn add_seat(&self, exercise: &str, position: u32, seat: &NewSeat) -> Result<()> {
        self.0.execute(
            "INSERT INTO seats (exercise, position, name, federates, tenant) VALUES (?, ?, ?, ?, ?)",
            params![exercise, position, seat.name, serde_json::to_string(&seat.federates)?, seat.tenant],
        )?;
        Ok(())
    }

    pub(super) fn seats(&self, exercise: &str) -> Result<Vec<Seat>> {
        let sql = "SELECT seats.*, tenants.name AS tenant_name FROM seats LEFT JOIN tenants ON tenant = id
                   WHERE exercise = ? ORDER BY position";
        self.rows(sql, [exercise], |row| {
            Ok(Seat {
                position: row.get("position")?,
                name: row.get("name")?,
                federates: json(row, "federates")?,
                tenant: row.get("tenant")?,
                tenant_name: row.get("tenant_name")?,
                filled: row.get::<_, Option<i64>>("bytes")?.is_some(),
            })
        })
    }

    pub fn fill_seat(&self, exercise: &str, position: u32, bytes: u64) -> Result<()> {
        let sql = "UPDATE seats SET bytes = ? WHERE exercise = ? AND position = ?";
        self.0.execute(sql, params![bytes as i64, exercise, position])?;
        Ok(())
    }

    /// Queued exercises that can never run, because a seat's tenant has been removed.
    pub fn deserted(&self) -> Result<Vec<String>> {
        let sql = "SELECT DISTINCT id FROM exercises JOIN seats ON exercise = id
                   WHERE state = 'queued' AND seats.tenant IS NULL";
        self.rows(sql, [], |row| Ok(row.get(0)?))
    }
}
