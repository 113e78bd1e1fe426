//! Setting the lifetimes of a type that a macro cannot see into.
//!
//! In `fn(&()) -> Cow<str>`, elision ties every lifetime of the result to the input's, even one
//! that is hidden in a path. [`SetLifetime`] then picks that one lifetime.

/// A function pointer type, read as its result with the input's lifetime set to `'a`.
pub trait SetLifetime<'a> {
    /// That result.
    type Out;
}

impl<'a, F: FnOnce(&'a ()) -> T, T> SetLifetime<'a> for F {
    // Not `T`: the compiler would lose track of `'a` under a `for<'a>`.
    type Out = F::Output;
}

/// The type that `F` returns, with its lifetimes set to `'a`.
pub type WithLifetime<'a, F> = <F as SetLifetime<'a>>::Out;
