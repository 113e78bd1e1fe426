//! Starting a slot from its production default, or from what a builder was given.

use std::marker::PhantomData;

use super::double::{BoxDouble, Replaces};
use super::production::NoDefault;
use super::stack::{Slot, Stack};
use crate::cell::lazy::Lazy;

/// A slot whose `D` can make itself.
pub fn from_default<S: Slot<Production: DefaultProduction>>() -> S {
    S::from_stack(Stack::new(DefaultProduction::make()))
}

/// `Default`, with an error in rolecall's terms.
#[diagnostic::on_unimplemented(
    message = "the production default `{Self}` does not implement `Default`",
    label = "this slot cannot construct its default",
    note = "implement `Default`, or write `#[slot(default = expr)]` or `#[slot(required)]`"
)]
pub trait DefaultProduction {
    /// The default value.
    fn make() -> Self;
}

#[diagnostic::do_not_recommend]
impl<D: Default> DefaultProduction for D {
    #[inline]
    fn make() -> Self {
        D::default()
    }
}

/// What `#[slot(default = expr)]` does with an `expr` of type `X`.
#[diagnostic::on_unimplemented(
    message = "`{X}` is not the production default of `{Self}`",
    label = "expected the type between the slot's angle brackets",
    note = "change the expression, or the slot's type to match it"
)]
pub trait DefaultFrom<How, X>: Sized {
    /// Makes the slot.
    fn default_from(expr: fn() -> X) -> Self;
}

/// The slot for `#[slot(default = expr)]`.
pub fn default_from<S: DefaultFrom<How, X>, How, X>(expr: fn() -> X) -> S {
    S::default_from(expr)
}

/// Tells the impls of [`DefaultFrom`] apart.
pub struct How<T>(PhantomData<T>);

#[diagnostic::do_not_recommend]
impl<S: Slot<Production = X>, X> DefaultFrom<How<()>, X> for S {
    fn default_from(expr: fn() -> X) -> S {
        S::from_stack(Stack::new(expr()))
    }
}

#[diagnostic::do_not_recommend]
impl<S: Slot<Production = Lazy<X>>, X> DefaultFrom<How<Lazy<()>>, X> for S {
    fn default_from(expr: fn() -> X) -> S {
        S::from_stack(Stack::new(Lazy::with(expr)))
    }
}

#[diagnostic::do_not_recommend]
impl<S: Slot<Key = S> + 'static, X: 'static> DefaultFrom<How<NoDefault>, X> for S
where
    Replaces: BoxDouble<S, X>,
{
    fn default_from(expr: fn() -> X) -> S {
        Stack::inject(expr())
    }
}

/// What a builder can inject into the slot `S`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be injected into `{S}`",
    label = "expected an implementor of the role that is `Send + Sync + 'static`",
    note = "an around wraps what is already there: build the object, then use `.with(..)`",
    note = "an `Arc`, `Box`, `Rc` or reference plays a role only if that is `#[role(pointers)]`"
)]
pub trait Implements<S> {
    /// Makes the slot.
    fn inject(self) -> S;

    /// Makes a slot whose clones each get a clone.
    fn inject_cloned(self) -> S
    where
        Self: Clone;
}

#[diagnostic::do_not_recommend]
impl<S: Slot + 'static, R: 'static> Implements<S> for R
where
    Replaces: BoxDouble<S, R>,
{
    fn inject(self) -> S {
        Stack::inject(self)
    }

    fn inject_cloned(self) -> S
    where
        Self: Clone,
    {
        Stack::inject_cloned(self)
    }
}
