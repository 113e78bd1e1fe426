//! Printing and comparing values without a bound on their type.
//!
//! An inherent method wins over a trait's, but only where its impl's bounds hold. So generated
//! code, which sees concrete types, gets the real thing where there is one and a fallback
//! elsewhere.

use std::fmt::{self, Debug, Display};

use crate::names::short_name;

/// A value, as well as it can be printed.
#[derive(Clone, Copy)]
pub enum Shown<'a> {
    /// By its `Debug`.
    Debug(&'a dyn Debug),
    /// An `impl Display` argument, as the string that it prints.
    Display(&'a dyn Display),
    /// By the name of its type.
    Opaque(fn() -> &'static str),
}

impl Debug for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Debug(value) => value.fmt(f),
            Self::Display(value) => Debug::fmt(&value.to_string(), f),
            Self::Opaque(name) => write!(f, "<{}>", short_name(name())),
        }
    }
}

/// A value that may be `Debug`.
pub struct Show<'a, T>(pub &'a T);

impl<'a, T: Debug> Show<'a, T> {
    /// The value.
    #[inline(always)]
    pub fn __show(self) -> Shown<'a> {
        Shown::Debug(self.0)
    }
}

/// The fallback of [`Show::__show`].
pub trait ShowOpaque<'a> {
    /// The name of the type.
    fn __show(self) -> Shown<'a>;
}

impl<'a, T> ShowOpaque<'a> for Show<'a, T> {
    #[inline(always)]
    fn __show(self) -> Shown<'a> {
        Shown::Opaque(std::any::type_name::<T>)
    }
}

/// Two values that may be `PartialEq`.
pub struct Pair<'a, T>(pub &'a T, pub &'a T);

impl<T: PartialEq> Pair<'_, T> {
    /// Whether they are equal.
    pub fn __equal(self) -> Option<bool> {
        Some(self.0 == self.1)
    }
}

/// The fallback of [`Pair::__equal`].
pub trait Incomparable: Sized {
    /// No answer.
    fn __equal(self) -> Option<bool> {
        None
    }
}

impl<T> Incomparable for Pair<'_, T> {}
