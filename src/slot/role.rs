//! The static description of a role, and the failures that name one of its methods.

use std::fmt;

use crate::Location;

/// One `static` per role; its address is the role's identity.
#[derive(Debug)]
pub struct RoleInfo {
    /// The trait's name.
    pub name: &'static str,
    /// The method names, by index.
    pub methods: &'static [&'static str],
    /// The indices of the methods that return a future.
    pub asynchronous: &'static [usize],
    /// Where the role is declared.
    pub location: Location,
}

/// A field that holds a slot.
#[derive(Debug)]
pub struct Site {
    /// The struct's name.
    pub host: &'static str,
    /// The field's name.
    pub field: &'static str,
}

/// Prints as `Tax::calculate_tax`.
#[derive(Clone, Copy)]
pub(crate) struct MethodPath(pub(crate) &'static RoleInfo, pub(crate) usize);

impl fmt::Display for MethodPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}::{}", self.0.name, self.0.methods[self.1])
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.host, self.field)
    }
}

impl RoleInfo {
    /// Fails a call to a slot that holds nothing. `T` stands in for the method's return type.
    #[cold]
    #[track_caller]
    pub fn missing<T>(&'static self, method: usize) -> T {
        self.empty(method)
    }

    #[cold]
    #[track_caller]
    pub(crate) fn empty(&'static self, method: usize) -> ! {
        panic!(
            "`{}` was called on an empty slot: it has no production default and no double \
             answered.\nApply one with `.with(..)`, pass an implementation to the builder, or \
             declare the field as `{}Slot<YourDefault>`.",
            MethodPath(self, method),
            self.name
        )
    }

    /// Fails a call whose signature mentions `Self` where a slot cannot stand in for its default.
    #[cold]
    #[track_caller]
    pub fn unreachable_through_slot(&'static self, method: usize) -> ! {
        panic!(
            "`{}` cannot be called through a slot: its signature uses `Self` where the slot \
             cannot stand in for the implementation.\nCall it on the implementation, which \
             `{}Slot::production(&slot)` lends.",
            MethodPath(self, method),
            self.name
        )
    }
}
