//! The three things that the `D` of a slot can be: an implementation, a lazy one, or none.

use std::marker::PhantomData;

use super::stack::Slot;
use crate::cell::lazy::{Lazy, force, force_mut, force_owned};

/// The `D` of a slot that has no production default: plain `TaxSlot` is `TaxSlot<NoDefault>`.
///
/// Some roles need the role implemented on it; those get a type of their own for the purpose.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NoDefault;

/// Gets from a slot's `D` to the implementation in it.
pub trait DefaultAccess<D> {
    /// The implementation.
    type Real;

    /// Whether there is one.
    const EXISTS: bool = true;

    /// Whether a call would reach it without building it first.
    #[inline]
    fn is_built(_: &D) -> bool {
        true
    }

    /// Borrows it.
    fn get(production: &D) -> Option<&Self::Real>;
    /// Borrows it mutably.
    fn get_mut(production: &mut D) -> Option<&mut Self::Real>;
    /// Takes it out.
    fn take(production: D) -> Option<Self::Real>;
    /// Makes a `D` from the result of a function that returns `Self`.
    fn wrap(real: Self::Real) -> D;
}

/// `D` is the implementation.
pub struct Direct;

impl<D> DefaultAccess<D> for Direct {
    type Real = D;

    #[inline]
    fn get(production: &D) -> Option<&D> {
        Some(production)
    }

    #[inline]
    fn get_mut(production: &mut D) -> Option<&mut D> {
        Some(production)
    }

    #[inline]
    fn take(production: D) -> Option<D> {
        Some(production)
    }

    fn wrap(real: D) -> D {
        real
    }
}

/// `D` is a [`Lazy`] implementation.
pub struct Lazily;

impl<T> DefaultAccess<Lazy<T>> for Lazily {
    type Real = T;

    #[inline]
    fn is_built(production: &Lazy<T>) -> bool {
        production.get().is_some()
    }

    #[inline]
    fn get(production: &Lazy<T>) -> Option<&T> {
        Some(force(production))
    }

    fn get_mut(production: &mut Lazy<T>) -> Option<&mut T> {
        Some(force_mut(production))
    }

    fn take(production: Lazy<T>) -> Option<T> {
        Some(force_owned(production))
    }

    fn wrap(real: T) -> Lazy<T> {
        Lazy::from(real)
    }
}

/// `D` is [`NoDefault`]. `R` is any implementor of the role, for the call that never happens.
pub struct Absent<R>(PhantomData<R>);

impl<R> DefaultAccess<NoDefault> for Absent<R> {
    type Real = R;

    const EXISTS: bool = false;

    fn is_built(_: &NoDefault) -> bool {
        false
    }

    fn get(_: &NoDefault) -> Option<&R> {
        None
    }

    fn get_mut(_: &mut NoDefault) -> Option<&mut R> {
        None
    }

    fn take(_: NoDefault) -> Option<R> {
        None
    }

    fn wrap(_: R) -> NoDefault {
        NoDefault
    }
}

/// A slot whose `D` is one of the three.
pub trait HasDefault: Slot {
    /// [`Direct`], [`Lazily`] or [`Absent`].
    type Access: DefaultAccess<Self::Production>;
}

/// The type that implements the role in the slot `S`.
pub(crate) type RealOf<S> =
    <<S as HasDefault>::Access as DefaultAccess<<S as Slot>::Production>>::Real;

/// Compiles only if the slot's `D` plays its role.
pub const fn check_default<S: HasDefault>() {}
