use std::fmt;
use std::sync::OnceLock;

use super::once::get_or_build;

/// A cache of something computed from an object's attributes, by `#[attr(derived = path)]`.
///
/// Any write, rebuild or role change empties it. It is not part of the data: it is left out of
/// metadata, export and comparison, and a clone starts empty.
///
/// ```
/// # use rolecall::prelude::*;
/// #[derive(Object)]
/// struct Square {
///     #[attr(rw)]
///     side: u32,
///     #[attr(derived = |square: &Self| square.side * square.side)]
///     area: Derived<u32>,
/// }
///
/// let mut square = Square::builder().side(3).build();
/// assert_eq!(square.area(), 9);
/// square.set_side(5);
/// assert_eq!(square.area(), 25);
/// ```
pub struct Derived<T>(OnceLock<T>);

impl<T> Derived<T> {
    /// An empty cache.
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// Empties the cache. Call it from a method of your own that assigns to a field directly.
    pub fn clear(&mut self) {
        self.0.take();
    }
}

/// Reads the derived value `name`.
#[inline]
#[track_caller]
pub fn read_derived<'a, T>(
    derived: &'a Derived<T>,
    name: &'static str,
    build: impl FnOnce() -> T,
) -> &'a T {
    get_or_build(&derived.0, name, build)
}

impl<T> Default for Derived<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Clone for Derived<T> {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for Derived<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<derived>")
    }
}

crate::__neutral!([T] Derived<T>);
