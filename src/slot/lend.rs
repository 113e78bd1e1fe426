//! Setting the lifetimes of a type that a macro cannot see into.
//!
//! In `fn(&()) -> Cow<str>`, elision ties every lifetime of the result to the input's, even one
//! that is hidden in a path. [`Lend`] then picks that one lifetime.

/// A type with its lifetimes set to `'a`.
pub trait Lend<'a> {
    /// That type.
    type Out;
}

impl<'a, F: FnOnce(&'a ()) -> T, T> Lend<'a> for F {
    // Not `T`: the compiler would lose track of `'a` under a `for<'a>`.
    type Out = F::Output;
}

/// The type that `F` returns, with its lifetimes set to `'a`.
pub type Lends<'a, F> = <F as Lend<'a>>::Out;
