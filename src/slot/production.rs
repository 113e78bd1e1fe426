//! The three things that the `D` of a slot can be: an implementation, a lazy one, or none.

use std::marker::PhantomData;

use super::Slot;
use super::double::{Erase, Replaces, Share, Shared};
use crate::cell::lazy::{Lazy, force, force_mut, force_owned};

/// The `D` of a slot that has no production default: plain `TaxSlot` is `TaxSlot<NoDefault>`.
///
/// Some roles need the role implemented on it; those get a type of their own for the purpose.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NoDefault;

/// Gets from a slot's `D` to the implementation in it.
pub trait Via<D> {
    /// The implementation.
    type Real;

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

impl<D> Via<D> for Direct {
    type Real = D;

    #[inline(always)]
    fn get(production: &D) -> Option<&D> {
        Some(production)
    }

    #[inline(always)]
    fn get_mut(production: &mut D) -> Option<&mut D> {
        Some(production)
    }

    #[inline(always)]
    fn take(production: D) -> Option<D> {
        Some(production)
    }

    fn wrap(real: D) -> D {
        real
    }
}

/// `D` is a [`Lazy`] implementation.
pub struct Lazily;

impl<T> Via<Lazy<T>> for Lazily {
    type Real = T;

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

impl<R> Via<NoDefault> for Absent<R> {
    type Real = R;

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
pub trait Sourced: Slot {
    /// [`Direct`], [`Lazily`] or [`Absent`].
    type Via;
}

/// Compiles only if the slot's `D` plays its role.
pub const fn check_default<S: Sourced>() {}

/// Hides the type of a production default, so that a scope's around can call through to it.
pub trait Detach<S: Slot> {
    /// The default as a replacement, if there is one.
    fn detach(production: S::Production) -> Option<Shared<S::Any>>;
}

impl<S: Slot + 'static> Detach<S> for Direct
where
    Replaces: Erase<S, S::Production>,
{
    fn detach(production: S::Production) -> Option<Shared<S::Any>> {
        Some(Shared::new::<S, Replaces, _, Share>(production))
    }
}

impl<S: Slot<Production = Lazy<T>> + 'static, T: 'static> Detach<S> for Lazily
where
    Replaces: Erase<S, T>,
{
    fn detach(production: Lazy<T>) -> Option<Shared<S::Any>> {
        Some(Shared::new::<S, Replaces, _, Share>(force_owned(production)))
    }
}

impl<S: Slot, R> Detach<S> for Absent<R> {
    fn detach(_: S::Production) -> Option<Shared<S::Any>> {
        None
    }
}
