//! Everything behind the `testing` feature.

pub(crate) mod ambient;
pub(crate) mod assert;
pub(crate) mod call;
pub(crate) mod capture;
pub(crate) mod contract;
pub(crate) mod deferred;
pub(crate) mod entered;
pub(crate) mod entry;
pub(crate) mod expectation;
pub(crate) mod factory;
pub(crate) mod log;
pub(crate) mod method;
pub(crate) mod order;
pub(crate) mod owner;
pub mod plain;
pub(crate) mod registry;
pub(crate) mod same_data;
pub(crate) mod scope;
pub(crate) mod spy;
pub(crate) mod suite;
mod unavailable;

use std::any::Any;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// No double or closure runs under these locks, so what they guard is whole even after a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A line diff, with `left` marked `<` and `right` marked `>`.
fn diff(left: &str, right: &str) -> String {
    pretty_assertions::StrComparison::new(left, right).to_string()
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let owned = || payload.downcast_ref::<String>().map(String::as_str);
    payload.downcast_ref::<&str>().copied().or_else(owned).unwrap_or("(no message)")
}
