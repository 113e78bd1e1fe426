//! The tax role, and its rates in SQLite.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rolecall::role;
use rusqlite::{Connection, OptionalExtension};

/// Why a price cannot be taxed.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum TaxError {
    /// There is no rate for this region.
    UnknownRegion(String),
    /// The rates cannot be read.
    Unavailable(String),
}

/// Works out tax.
#[role(tape)]
pub trait Tax {
    /// The tax in cents on `net` cents in `region`.
    ///
    /// # Errors
    ///
    /// If there is no rate to be had.
    fn tax_on(&self, region: &str, net: u32) -> Result<u64, TaxError>;
}

/// Reads each rate from the `rates` table.
#[derive(Debug)]
pub struct SqliteTax(Mutex<Connection>);

impl SqliteTax {
    /// Opens the database, and adds the standard rates if it lacks them.
    ///
    /// # Errors
    ///
    /// Whatever SQLite reports.
    pub fn open(path: impl AsRef<Path>) -> rusqlite::Result<Self> {
        let connection = Connection::open(path)?;
        connection.execute_batch(
            "CREATE TABLE IF NOT EXISTS rates (region TEXT PRIMARY KEY, percent INTEGER NOT NULL);
             INSERT OR IGNORE INTO rates VALUES ('north', 15), ('south', 20);",
        )?;
        Ok(Self(Mutex::new(connection)))
    }
}

impl Tax for SqliteTax {
    fn tax_on(&self, region: &str, net: u32) -> Result<u64, TaxError> {
        let connection = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let percent: u32 = connection
            .query_row("SELECT percent FROM rates WHERE region = ?1", [region], |row| row.get(0))
            .optional()
            .map_err(|error| TaxError::Unavailable(error.to_string()))?
            .ok_or_else(|| TaxError::UnknownRegion(region.to_owned()))?;
        Ok(u64::from(net) * u64::from(percent) / 100)
    }
}
