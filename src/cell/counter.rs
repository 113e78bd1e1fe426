use std::fmt;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

/// An `i64` attribute that counts through `&self`, from any thread.
///
/// It starts at 0, or at its `#[attr(default = ..)]`, and wraps on overflow. A clone counts on its
/// own from the same value. [`counter_summary`](crate::counter_summary) lists an object's counters.
///
/// ```
/// # use rolecall::prelude::*;
/// #[derive(Object)]
/// struct Importer {
///     #[attr(default = 10)]
///     rows: Counter,
/// }
///
/// let importer = Importer::builder().build();
/// importer.rows().inc_by(3);
/// assert_eq!(importer.rows().get(), 13);
/// importer.rows().reset();
/// assert_eq!(importer.rows().get(), 10);
/// ```
#[derive(Default)]
pub struct Counter {
    value: AtomicI64,
    start: i64,
}

impl Counter {
    /// A counter that starts at `start`, and goes back there on [`reset`](Self::reset).
    pub const fn new(start: i64) -> Self {
        Self { value: AtomicI64::new(start), start }
    }

    /// The current value.
    pub fn get(&self) -> i64 {
        self.value.load(Relaxed)
    }

    /// Sets the current value.
    pub fn set(&self, value: i64) {
        self.value.store(value, Relaxed);
    }

    /// Adds 1.
    pub fn inc(&self) {
        self.inc_by(1);
    }

    /// Subtracts 1.
    pub fn dec(&self) {
        self.dec_by(1);
    }

    /// Adds `step`.
    pub fn inc_by(&self, step: i64) {
        self.value.fetch_add(step, Relaxed);
    }

    /// Subtracts `step`.
    pub fn dec_by(&self, step: i64) {
        self.value.fetch_sub(step, Relaxed);
    }

    /// Goes back to the starting value.
    pub fn reset(&self) {
        self.set(self.start);
    }
}

/// A counter that resets to `start` and stands at `value`, if there is one.
pub fn counter(start: i64, value: Option<i64>) -> Counter {
    Counter { value: value.unwrap_or(start).into(), start }
}

impl Clone for Counter {
    fn clone(&self) -> Self {
        counter(self.start, Some(self.get()))
    }
}

impl fmt::Debug for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.get(), f)
    }
}

impl fmt::Display for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.get(), f)
    }
}

impl PartialEq for Counter {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

impl Eq for Counter {}

#[cfg(feature = "serde")]
impl serde::Serialize for Counter {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.get().serialize(serializer)
    }
}

/// For serde's own derive, which knows no default: the counter resets to 0.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Counter {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        i64::deserialize(deserializer).map(|value| counter(0, Some(value)))
    }
}
