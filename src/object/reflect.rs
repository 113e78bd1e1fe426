//! What the derive tells the runtime about a struct.

use std::any::{Any, TypeId};
use std::marker::PhantomData;

use crate::cell::counter::Counter;
use crate::location::Location;
use crate::show::Shown;
use crate::slot::role::RoleInfo;
use crate::slot::stack::Slot;

/// A struct's own declarations.
pub struct ObjectInfo {
    /// The struct's name.
    pub name: &'static str,
    /// Its doc comment.
    pub doc: &'static str,
    /// Where it is declared.
    pub location: Location,
    /// The object that it extends.
    pub parent: Option<&'static ObjectInfo>,
    /// The inherited attributes that it gives other defaults.
    pub presets: &'static [&'static str],
    /// Its data attributes.
    pub attributes: &'static [AttributeInfo],
    /// Its slots.
    pub slots: &'static [SlotInfo],
}

/// One data attribute.
pub struct AttributeInfo {
    /// The field's name.
    pub name: &'static str,
    /// Its doc comment.
    pub doc: &'static str,
    /// Its type as written.
    pub ty: &'static str,
    /// Its type with aliases resolved and paths in full.
    pub resolved_ty: fn() -> &'static str,
    /// Where its value comes from.
    pub kind: AttributeKind,
    /// The reader's name.
    pub reader: Option<&'static str>,
    /// The writer's name.
    pub writer: Option<&'static str>,
    /// Whether the field has any `pub`.
    pub public: bool,
    /// The delegated methods that take `&mut self`.
    pub mutators: &'static [&'static str],
    /// The user's markers.
    pub tags: &'static [&'static str],
    /// False with `no_export`.
    pub exported: bool,
    /// Its name in an export.
    pub key: &'static str,
}

/// Where an attribute's value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AttributeKind {
    /// The builder insists on it.
    Required,
    /// It has a default, or is an `Option`.
    Optional,
    /// It is built at first read.
    Lazy,
    /// It is a [`Counter`].
    Counter,
}

/// One slot.
pub struct SlotInfo {
    /// The field's name.
    pub name: &'static str,
    /// Its doc comment.
    pub doc: &'static str,
    /// Its role.
    pub role: &'static RoleInfo,
    /// Whether the host handles the role.
    pub handles: bool,
    /// Whether the builder insists on an implementation.
    pub required: bool,
}

/// Addresses an attribute from an object: how many parents up, and which name.
#[derive(Clone, Copy)]
pub struct Address(pub usize, pub &'static str);

impl Address {
    /// The same attribute, seen from the parent.
    #[must_use]
    pub fn up(self) -> Self {
        Self(self.0 - 1, self.1)
    }

    /// The arm of a generated `match` for addresses that the metadata never gives.
    #[cold]
    pub fn unknown(self) -> ! {
        unreachable!("no attribute `{}` at depth {}", self.1, self.0)
    }
}

/// An attribute's value, in the forms that need no `'static`.
pub enum View<'a> {
    /// Any attribute but a counter.
    Value(Shown<'a>),
    /// A counter.
    Counter(&'a Counter),
}

/// One attribute of two objects.
pub enum Comparison {
    /// They are equal.
    Same,
    /// They differ; these are their texts.
    Different(String, String),
    /// Neither equals even itself, as a NaN does not, and they print alike.
    Alike,
    /// The type is not `PartialEq`.
    Unknown,
}

impl Comparison {
    /// Makes one from what the type can tell: whether the values are equal, and each to itself.
    pub fn new([equal, own @ ..]: [Option<bool>; 3], left: Shown<'_>, right: Shown<'_>) -> Self {
        let Some(false) = equal else { return equal.map_or(Self::Unknown, |_| Self::Same) };
        let is_printed = !matches!(left, Shown::Opaque(_));
        let (left, right) = (format!("{left:#?}"), format!("{right:#?}"));
        if is_printed && left == right && own == [Some(false); 2] {
            return Self::Alike;
        }
        Self::Different(left, right)
    }
}

/// Access to a struct's fields by [`Address`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a rolecall object",
    note = "add `#[derive(Object)]` to the struct"
)]
pub trait Reflect {
    /// The struct's declarations.
    #[doc(hidden)]
    const __INFO: &'static ObjectInfo;

    /// An attribute's value; a lazy one is built.
    #[doc(hidden)]
    fn __view(&self, at: Address) -> View<'_>;

    /// An attribute's value, for downcasting.
    #[doc(hidden)]
    fn __any(&self, at: Address) -> &dyn Any
    where
        Self: 'static;

    /// Whether any slot has a double of this type.
    #[doc(hidden)]
    fn __has_double(&self, double: TypeId) -> bool;

    /// Compares one attribute of two objects.
    #[cfg(feature = "testing")]
    #[doc(hidden)]
    fn __compare(&self, other: &Self, at: Address) -> Comparison;

    /// Lets a macro reach the object through any number of references.
    #[doc(hidden)]
    fn __object(&self) -> &Self {
        self
    }
}

/// Catches a slot field that lacks `#[slot]`: the inherent `check` exists only for slots, and
/// cannot be called.
pub struct Unmarked<T: ?Sized>(PhantomData<T>);

impl<S: Slot> Unmarked<S> {
    /// Never compiles.
    pub fn check<Field: MarkedAsSlot>() {}
}

/// The fallback of [`Unmarked::check`].
pub trait NotASlot {
    /// Always compiles.
    fn check<Field: ?Sized>() {}
}

impl<T: ?Sized> NotASlot for Unmarked<T> {}

/// Never implemented.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is a role slot, but its field is not marked as one",
    label = "this would count as a data attribute",
    note = "put `#[slot]` or `#[slot(handles)]` on the field"
)]
pub trait MarkedAsSlot {}
