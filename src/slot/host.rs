//! How a host that handles a role reaches its slot.

use std::marker::PhantomData;
use std::mem;

use super::stack::{Node, Slot, Stack};

/// What `#[slot(handles)]` implements. The role's `Handles` trait is a blanket impl over it, so
/// the derive never has to name that trait.
pub trait Handles<Key>: Sized {
    /// The field's type.
    type Slot: Slot + 'static;

    /// Borrows the field.
    fn __handled(&self) -> &Self::Slot;
    /// Borrows the field mutably.
    fn __handled_mut(&mut self) -> &mut Self::Slot;
}

/// Implemented on a role's key for the hosts that meet its requirement.
pub trait Requires<Host> {}

/// Compiles only if `Host` meets the requirement of the role in `S`.
pub const fn check_requirement<S: Slot<Key: Requires<Host>>, Host>() {}

/// Equality of types, for two uses. As a bound it is the requirement of a role whose host has a
/// concrete type. And `impl<S> .. where Field: Identity<This = S>` lets a public impl have a
/// private type as an associated type, which Rust refuses when the type is named directly.
pub trait Identity {
    /// `Self`.
    type This;

    /// Borrows `self` as `This`.
    fn __this(&self) -> &Self::This;
    /// Borrows `self` mutably as `This`.
    fn __this_mut(&mut self) -> &mut Self::This;
}

impl<T> Identity for T {
    type This = T;

    #[inline]
    fn __this(&self) -> &T {
        self
    }

    #[inline]
    fn __this_mut(&mut self) -> &mut T {
        self
    }
}

/// A slot taken out of its host, so that one call can have it mutably and the host shared. It
/// goes back on drop, so also after a panic or a cancelled future.
pub struct Lent<'h, H: Handles<Key>, Key> {
    host: &'h mut H,
    slot: H::Slot,
    key: PhantomData<fn() -> Key>,
}

impl<'h, H: Handles<Key>, Key> Lent<'h, H, Key> {
    /// Takes the slot out.
    pub fn new(host: &'h mut H) -> Self {
        let slot = mem::replace(host.__handled_mut(), H::Slot::from_stack(Stack::of(Node::Lent)));
        Self { host, slot, key: PhantomData }
    }

    /// The slot and its host.
    pub fn split(&mut self) -> (&mut H::Slot, &H) {
        (&mut self.slot, self.host)
    }
}

impl<H: Handles<Key>, Key> Drop for Lent<'_, H, Key> {
    fn drop(&mut self) {
        mem::swap(self.host.__handled_mut(), &mut self.slot);
    }
}
