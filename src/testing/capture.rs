use std::sync::{Arc, Mutex};
use std::{fmt, mem};

use super::lock;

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

/// The writing end of a [`Capture`].
pub struct Sink<T>(Capture<T>);

impl<T> Sink<T> {
    /// Both ends.
    pub fn open() -> (Self, Capture<T>) {
        let capture = Capture(Arc::default());
        (Self(capture.clone()), capture)
    }

    /// Adds a value.
    pub fn push(&self, value: T) {
        lock(&self.0.0).push(value);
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
