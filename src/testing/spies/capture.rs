use std::sync::{Arc, Mutex};
use std::{fmt, mem};

use crate::testing::lock::lock;

/// A value of your choosing from each call to a method. `on_<method>().capture(..)` makes it.
///
/// Like a [`Spy`](crate::Spy) it borrows nothing and sees every call from then on. It keeps every
/// value until [`take`](Self::take).
///
/// ```
/// # use rolecall::prelude::*;
/// #[role]
/// trait Rates {
///     fn rate(&self, region: &str) -> u64;
/// }
///
/// let mut rates = RatesSlot::from_fn(|_| 15);
/// let regions = RatesSlot::control(&mut rates).on_rate().capture(|region| region.to_owned());
/// rates.rate("eu");
/// assert_eq!(regions.values(), ["eu"]);
/// ```
pub struct Capture<T>(Arc<Mutex<Vec<T>>>);

impl<T> Capture<T> {
    pub(crate) fn empty() -> Self {
        Self(Arc::default())
    }

    pub(crate) fn push(&self, value: T) {
        lock(&self.0).push(value);
    }

    /// A copy of the values, oldest first.
    pub fn values(&self) -> Vec<T>
    where
        T: Clone,
    {
        lock(&self.0).clone()
    }

    /// Moves the values out, oldest first.
    pub fn take(&self) -> Vec<T> {
        mem::take(&mut lock(&self.0))
    }
}

impl<T> Clone for Capture<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T: fmt::Debug> fmt::Debug for Capture<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Capture").field(&*lock(&self.0)).finish()
    }
}
