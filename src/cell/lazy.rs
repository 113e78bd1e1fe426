use std::any::type_name;
use std::cell::Cell;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use super::once::get_or_build;

thread_local! {
    /// How often `==` has taken a built `Lazy` and an unbuilt one to be equal.
    pub(crate) static GUESSES: Cell<usize> = const { Cell::new(0) };
}

/// A value that is built once, when it is first needed.
///
/// As an attribute it is built by the function in `#[attr(lazy = path)]`, unless the builder was
/// given a value. As a slot's default, `TaxSlot<Lazy<RealTax>>`, it is built by the first call that
/// reaches it.
///
/// ```
/// # use rolecall::prelude::*;
/// #[derive(Object)]
/// struct Square {
///     side: u32,
///     #[attr(lazy = Self::measure)]
///     area: Lazy<u32>,
/// }
///
/// impl Square {
///     fn measure(&self) -> u32 {
///         self.side * self.side
///     }
/// }
///
/// assert_eq!(Square::builder().side(3).build().area(), 9);
/// ```
///
/// Racing threads build it once. If building panics, the next read tries again. Values that need
/// each other panic with the cycle.
///
/// So that reading an attribute does not make an object differ from its clone, an unbuilt `Lazy`
/// equals every other, and none adds to a hash. Two built ones compare by value.
#[derive(Clone)]
pub struct Lazy<T> {
    cell: OnceLock<T>,
    build: Option<fn() -> T>,
}

impl<T> Lazy<T> {
    /// An unbuilt attribute, for a constructor of your own.
    pub const fn new() -> Self {
        Self { cell: OnceLock::new(), build: None }
    }

    /// An unbuilt default for a slot, which `build` will make.
    pub const fn with(build: fn() -> T) -> Self {
        Self { cell: OnceLock::new(), build: Some(build) }
    }

    /// The value, if it has been built or given.
    pub fn get(&self) -> Option<&T> {
        self.cell.get()
    }
}

/// Borrows a slot's lazy default.
#[inline]
pub fn force<T>(lazy: &Lazy<T>) -> &T {
    get_or_build(&lazy.cell, type_name::<T>(), || match lazy.build {
        Some(build) => build(),
        None => panic!(
            "the slot's `Lazy<{}>` has no way to build its value.\nMake it with `Lazy::default()` \
             or `Lazy::with(..)`; `Lazy::new()` is for attributes.",
            crate::names::short_name_of::<T>()
        ),
    })
}

/// Borrows a slot's lazy default mutably.
pub fn force_mut<T>(lazy: &mut Lazy<T>) -> &mut T {
    force(lazy);
    lazy.cell.get_mut().expect("just built")
}

/// Takes a slot's lazy default.
pub fn force_owned<T>(lazy: Lazy<T>) -> T {
    force(&lazy);
    lazy.cell.into_inner().expect("just built")
}

/// Reads the lazy attribute `name`.
#[inline]
#[track_caller]
pub fn read_lazy<'a, T>(lazy: &'a Lazy<T>, name: &'static str, build: impl FnOnce() -> T) -> &'a T {
    get_or_build(&lazy.cell, name, build)
}

/// Unbuilt. A slot will build it with `T::default`.
impl<T: Default> Default for Lazy<T> {
    fn default() -> Self {
        Self::with(T::default)
    }
}

/// Already built.
impl<T> From<T> for Lazy<T> {
    fn from(value: T) -> Self {
        Self { cell: value.into(), build: None }
    }
}

impl<T: fmt::Debug> fmt::Debug for Lazy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.get() {
            Some(value) => value.fmt(f),
            None => f.write_str("<not built>"),
        }
    }
}

impl<T: PartialEq> PartialEq for Lazy<T> {
    fn eq(&self, other: &Self) -> bool {
        if self.get().is_some() != other.get().is_some() {
            GUESSES.set(GUESSES.get().wrapping_add(1));
        }
        self.get().zip(other.get()).is_none_or(|(this, other)| this == other)
    }
}

impl<T: Eq> Eq for Lazy<T> {}

impl<T> Hash for Lazy<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
