//! The database: tenants, exercises and seats. `wasmrti tenant` writes to it while a server runs.

mod exercises;
mod seats;
mod tenants;

use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::{Context, bail};
use rusqlite::{Connection, Row, Transaction, TransactionBehavior};
use serde::de::DeserializeOwned;

pub(crate) use exercises::{Ending, Exercise, NewExercise, Pace, Save, State};
pub(crate) use seats::{NewSeat, Seat};
pub(crate) use tenants::{Tenant, TenantId, Usage};

use crate::error::Result;

/// A database's `user_version` is how many of these it has had. A released one is never edited.
const MIGRATIONS: &[&str] = &[include_str!("0001-tenants-and-exercises.sql")];

/// "wRTI", which tells our databases from other programs'.
const APPLICATION_ID: i32 = 0x7752_5449;

pub(crate) struct Store(Connection);

impl Store {
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        Self::open_with(path, MIGRATIONS).with_context(|| format!("cannot open the database {}", path.display()))
    }

    fn open_with(path: &Path, migrations: &[&str]) -> anyhow::Result<Self> {
        let store = Self(Connection::open(path)?);
        store.0.busy_timeout(Duration::from_secs(30))?;
        let transaction = store.begin()?;
        let number = |pragma| store.0.pragma_query_value(None, pragma, |row| row.get::<_, i32>(0));
        let version = number("user_version")? as usize;
        if number("schema_version")? != 0 && number("application_id")? != APPLICATION_ID {
            bail!("it belongs to another program");
        }
        let Some(due) = migrations.get(version..) else {
            bail!("a newer wasmrti wrote it: it has version {version}, and this one reads up to {}", migrations.len());
        };
        if !due.is_empty() {
            due.iter().try_for_each(|migration| store.0.execute_batch(migration))?;
            store.0.pragma_update(None, "user_version", migrations.len() as i32)?;
            store.0.pragma_update(None, "application_id", APPLICATION_ID)?;
        }
        transaction.commit()?;
        store.0.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")?;
        Ok(store)
    }

    fn begin(&self) -> rusqlite::Result<Transaction<'_>> {
        Transaction::new_unchecked(&self.0, TransactionBehavior::Immediate)
    }

    /// All that `work` writes is kept, or none of it.
    pub fn atomically<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let transaction = self.begin()?;
        let value = work()?;
        transaction.commit()?;
        Ok(value)
    }

    fn rows<T>(
        &self,
        sql: &str,
        parameters: impl rusqlite::Params,
        read: impl FnMut(&Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.0.prepare_cached(sql)?.query_and_then(parameters, read)?.collect()
    }
}

/// Reads a column of JSON. SQL's null reads as JSON's.
fn json<T: DeserializeOwned>(row: &Row, column: &str) -> Result<T> {
    Ok(serde_json::from_str(row.get::<_, Option<String>>(column)?.as_deref().unwrap_or("null"))?)
}

fn amount(row: &Row, column: &str) -> Result<u64> {
    Ok(row.get::<_, i64>(column)?.max(0) as u64)
}

fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64)
}

fn random_hex(bytes: usize) -> Result<String> {
    let mut random = vec![0; bytes];
    getrandom::fill(&mut random).context("the system gave no random bytes")?;
    Ok(random.iter().map(|byte| format!("{byte:02x}")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(path: &Path, migrations: &[&str]) -> String {
        format!("{:#}", Store::open_with(path, migrations).err().unwrap())
    }

    #[test]
    fn a_later_migration_keeps_the_rows_and_a_failed_one_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("db");
        let token = Store::open(&path).unwrap().add_tenant("blue", &Default::default()).unwrap();

        let column = "ALTER TABLE tenants ADD COLUMN later TEXT";
        assert!(refusal(&path, &[MIGRATIONS, &[column, "NOT SQL"]].concat()).contains("syntax"));
        Store::open(&path).unwrap();

        let upgraded = Store::open_with(&path, &[MIGRATIONS, &[column]].concat()).unwrap();
        assert_eq!(upgraded.authenticate(&token).unwrap().name, "blue");
        assert!(refusal(&path, MIGRATIONS).contains("a newer wasmrti wrote it"));
    }

    #[test]
    fn a_foreign_file_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let (database, text) = (folder.path().join("db"), folder.path().join("text"));
        Connection::open(&database).unwrap().execute_batch("CREATE TABLE theirs (a)").unwrap();
        assert!(refusal(&database, MIGRATIONS).contains("another program"));
        std::fs::write(&text, "some notes, and no database at all").unwrap();
        assert!(refusal(&text, MIGRATIONS).contains("not a database"));
    }
}
