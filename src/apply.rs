//! Applying a double to an object, with the slot found by type inference.
//!
//! Each method has a trait of its own, which an object has only while neither its accessors nor
//! the roles that it handles use that name. So the user's method wins every clash.
//!
//! The comments beside the bounds are for users: the compiler quotes those lines when inference is
//! ambiguous, an error whose wording a library cannot set.

use std::any::TypeId;

use crate::object::reflect::Reflect;
use crate::slot::control::Control;
use crate::slot::double::{BoxDouble, Fork, Fresh, Remake, Share};
use crate::slot::stack::Slot;

/// Gives objects `obj.with_role::<SimpleTax>()`. `OneSlot` is inferred.
pub trait WithRole<OneSlot>: Offers<name::WithRole> + Sized {
    /// Applies `R::default()` to the one slot that it fits, and returns the object.
    #[must_use = "this returns the object with the role applied"]
    fn with_role<R: Fresh>(mut self) -> Self
    where
        Self: Takes<OneSlot, R>, // if several slots fit, name one: `obj.field_slot().apply(..)`
    {
        self.take_double::<Remake>(R::fresh());
        self
    }
}

impl<T: Offers<name::WithRole>, OneSlot> WithRole<OneSlot> for T {}

/// Gives objects `obj.with(double)`.
pub trait With: Offers<name::With> + Sized {
    /// Applies `double` to the one slot that it fits, and returns the object.
    #[must_use = "this returns the object with the double applied"]
    fn with<R, OneSlot>(mut self, double: R) -> Self
    where
        Self: Takes<OneSlot, R>, // if several slots fit, name one: `obj.field_slot().apply(..)`
    {
        self.take_double::<Share>(double);
        self
    }
}

impl<T: Offers<name::With>> With for T {}

/// Gives objects `obj.apply(double)`.
pub trait Apply: Offers<name::Apply> {
    /// Applies `double` to the one slot that it fits.
    fn apply<R, OneSlot>(&mut self, double: R)
    where
        Self: Takes<OneSlot, R>, // if several slots fit, name one: `obj.field_slot().apply(..)`
    {
        self.take_double::<Share>(double);
    }
}

impl<T: Offers<name::Apply>> Apply for T {}

/// Gives objects `obj.does::<SimpleTax>()`.
pub trait Does: Offers<name::Does> + Reflect {
    /// Whether a double of type `R` is in any of the object's slots, a parent's included.
    fn does<R: 'static>(&self) -> bool {
        self.__has_double(TypeId::of::<R>())
    }
}

impl<T: Offers<name::Does> + Reflect> Does for T {}

/// Marks the slot field with this index.
pub struct Field<const INDEX: usize>;

/// Marks the parent.
pub struct Parent;

/// The derive implements this once for each slot; inference picks the one that `R` fits.
#[diagnostic::on_unimplemented(
    message = "`{R}` fits no slot of `{Self}`",
    label = "this plays none of the object's roles",
    note = "implement a role's trait for `{R}` to replace the role, or its `Around` trait to \
            wrap it",
    note = "an `Arc`, `Box`, `Rc` or reference plays a role only if that is `#[role(pointers)]`"
)]
pub trait Locate<OneSlot, R> {
    /// The field's type.
    type Slot: Slot;
    /// Whether `R` replaces or wraps.
    type Kind;

    /// The field's control handle.
    fn locate(&mut self) -> Control<'_, Self::Slot>;
}

/// An object with a slot that `R` fits.
#[diagnostic::on_unimplemented(
    message = "`{R}` fits no slot of `{Self}`",
    label = "this plays none of the object's roles",
    note = "implement a role's trait for `{R}` to replace the role, or its `Around` trait to \
            wrap it",
    note = "an `Arc`, `Box`, `Rc` or reference plays a role only if that is `#[role(pointers)]`"
)]
pub trait Takes<OneSlot, R> {
    /// Applies the double.
    fn take_double<F: Fork<R>>(&mut self, double: R);
}

impl<H: Locate<OneSlot, R>, OneSlot, R: 'static> Takes<OneSlot, R> for H
where
    H::Slot: 'static,
    H::Kind: BoxDouble<H::Slot, R>,
{
    fn take_double<F: Fork<R>>(&mut self, double: R) {
        self.locate().apply_as::<H::Kind, R, F>(double);
    }
}

/// An object on which rolecall's method `Name` is free.
pub trait Offers<Name> {}

/// Which of `with_role`, `with`, `apply` and `does` a role or an object uses itself.
pub struct Uses<const WITH_ROLE: bool, const WITH: bool, const APPLY: bool, const DOES: bool>;

/// Implemented for the names that a [`Uses`] leaves free.
pub trait Leaves<Name> {}

impl<const A: bool, const B: bool, const C: bool> Leaves<name::WithRole> for Uses<false, A, B, C> {}
impl<const A: bool, const B: bool, const C: bool> Leaves<name::With> for Uses<A, false, B, C> {}
impl<const A: bool, const B: bool, const C: bool> Leaves<name::Apply> for Uses<A, B, false, C> {}
impl<const A: bool, const B: bool, const C: bool> Leaves<name::Does> for Uses<A, B, C, false> {}

mod name {
    pub struct WithRole;
    pub struct With;
    pub struct Apply;
    pub struct Does;
}
