//! The workings of generated builders.
//!
//! A derive sees one struct, so a child's builder cannot restate its parent's setters. It derefs
//! to them instead. Those take `&self`, as `Deref` demands, move the draft out of its cell, and
//! return the child's builder by way of a [`Cursor`].

use std::cell::Cell;
use std::marker::PhantomData;

use super::invalid::Invalid;
use super::state::{Left, Path, Set, State};
use crate::names::short_name_of;

/// An object that can be made from a bag of optional values.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no builder",
    note = "it needs `#[derive(Object)]` without `no_builder`"
)]
pub trait Assemble: Sized {
    /// An `Option` for each attribute and slot, and the parent's parts.
    type Parts;

    /// Parts with no value in them.
    fn no_parts() -> Self::Parts;
    /// The defaults that this object and its parents give to attributes further up.
    fn presets() -> Self::Parts;
    /// Makes an object.
    ///
    /// # Errors
    ///
    /// Names a required field that has no value, which a builder's type rules out.
    fn create(
        given: Self::Parts,
        presets: Self::Parts,
        triggers: bool,
    ) -> Result<Self, &'static str>;
    /// Overrides what `given` has a value for.
    fn patch(&mut self, given: Self::Parts);
    /// Runs the parent's check and then the object's own.
    ///
    /// # Errors
    ///
    /// The first that refuses it.
    fn check(&self) -> Result<(), Invalid>;
}

/// An object with a builder.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no builder",
    note = "it needs `#[derive(Object)]` without `no_builder`"
)]
pub trait Build: Assemble {
    /// The state of a new builder.
    type Unset: State;
    /// The builder.
    type Builder<S: State>;
    /// The `&self` setters, which children deref to.
    type Setters<C: Cursor<Target = Self>>;

    /// Wraps a draft.
    fn builder_of<S: State>(draft: Draft<Self>) -> Self::Builder<S>;
    /// Unwraps it.
    fn draft_of<S: State>(builder: Self::Builder<S>) -> Draft<Self>;
    /// Wraps a cursor.
    fn setters_of<C: Cursor<Target = Self>>(cursor: C) -> Self::Setters<C>;
    /// Borrows it.
    fn cursor_of<C: Cursor<Target = Self>>(setters: &Self::Setters<C>) -> &C;
}

/// An object with an `extends` field.
pub trait Extends: Assemble {
    /// That field's type.
    type Parent: Assemble;

    /// The parent's share of the parts.
    fn parent_parts(parts: &mut Self::Parts) -> &mut <Self::Parent as Assemble>::Parts;
}

/// The values given so far, and the object that they override if this is a copy.
pub struct Draft<T: Assemble> {
    base: Option<T>,
    parts: T::Parts,
}

impl<T: Build> Draft<T> {
    /// A builder for a new object.
    pub fn blank() -> T::Builder<T::Unset> {
        T::builder_of(Self { base: None, parts: T::no_parts() })
    }

    /// A builder that overrides `base`.
    pub fn over(base: T) -> T::Builder<Set> {
        T::builder_of(Self { base: Some(base), parts: T::no_parts() })
    }

    /// `T`'s own presets, with a child's set on top.
    pub fn presets(set: impl FnOnce(T::Builder<Set>) -> T::Builder<Set>) -> T::Parts {
        T::draft_of(set(T::builder_of(Self { base: None, parts: T::presets() }))).parts
    }

    /// Builds the object, and panics if its check refuses it.
    #[track_caller]
    pub fn finish(self) -> T {
        let object = self.unchecked();
        if let Err(invalid) = object.check() {
            refuse::<T>(&invalid);
        }
        object
    }

    /// Builds the object.
    pub fn unchecked(self) -> T {
        match self.base {
            Some(mut object) => {
                object.patch(self.parts);
                object
            }
            None => T::create(self.parts, T::presets(), true)
                .unwrap_or_else(|name| panic!("the builder has no value for `{name}`")),
        }
    }
}

/// `Default`, with an error in rolecall's terms.
#[diagnostic::on_unimplemented(
    message = "an attribute with `default_from` needs a type that is `Default`",
    label = "the object holds a `{Self}::default()` here while the function runs",
    note = "implement `Default`, or make the field a `Lazy<{Self}>` with `#[attr(lazy = ..)]`"
)]
pub trait HasPlaceholder: Default {}

#[diagnostic::do_not_recommend]
impl<T: Default> HasPlaceholder for T {}

/// What an attribute holds until its computed default is there.
pub fn placeholder<T: HasPlaceholder>() -> T {
    T::default()
}

/// The parent's error, as the `E` that a child's `try_build` returns.
#[track_caller]
pub fn parent_error<T, E: 'static>(invalid: Invalid) -> E {
    match invalid.downcast() {
        Ok(error) => error,
        Err(invalid) => panic!(
            "the parent of `{}` is not valid: {invalid}\n`try_build` cannot return that, since it is \
             not a `{}`. Give both checks one error type, or remove `error = ..`.",
            short_name_of::<T>(),
            short_name_of::<E>()
        ),
    }
}

#[track_caller]
fn refuse<T>(invalid: &Invalid) -> ! {
    panic!(
        "this `{}` is not valid: {invalid}\nTo get that as an error, call `try_build()`.",
        short_name_of::<T>()
    )
}

/// Points from a builder to the parts of its object or of one of that object's parents.
pub trait Cursor {
    /// The object whose parts it points to.
    type Target: Assemble;
    /// The builder, after the attribute at `P` in the target has been set.
    type Next<P: Path>;

    /// Changes the target's parts, and moves the draft into the next builder.
    fn set<P: Path>(
        &self,
        set: impl FnOnce(&mut <Self::Target as Assemble>::Parts),
    ) -> Self::Next<P>;
}

/// The cursor on the object that is being built.
pub struct Root<T: Assemble, S>(Cell<Option<Draft<T>>>, PhantomData<fn() -> S>);

impl<T: Assemble, S> Root<T, S> {
    /// Stores a draft.
    pub fn new(draft: Draft<T>) -> Self {
        Self(Cell::new(Some(draft)), PhantomData)
    }

    /// Takes it out.
    pub fn take(&self) -> Draft<T> {
        self.0.take().expect(
            "this builder was used after one of its setters.\nEach setter returns the builder: go \
             on with that one",
        )
    }
}

impl<T: Build, S: State> Cursor for Root<T, S> {
    type Target = T;
    type Next<P: Path> = T::Builder<P::Mark<S>>;

    fn set<P: Path>(&self, set: impl FnOnce(&mut T::Parts)) -> Self::Next<P> {
        let mut draft = self.take();
        set(&mut draft.parts);
        T::builder_of(draft)
    }
}

/// The cursor on the parent of `C`'s target.
pub struct Up<C>(pub C);

impl<C: Cursor<Target: Extends>> Cursor for Up<C> {
    type Target = <C::Target as Extends>::Parent;
    type Next<P: Path> = C::Next<Left<P>>;

    fn set<P: Path>(
        &self,
        set: impl FnOnce(&mut <Self::Target as Assemble>::Parts),
    ) -> Self::Next<P> {
        self.0.set::<Left<P>>(|parts| set(C::Target::parent_parts(parts)))
    }
}

/// What the setter of an `Option<String>` takes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be given to an `Option<String>` attribute",
    label = "expected `&str`, `String` or `Option<String>`"
)]
pub trait OptionalString {
    /// Converts it.
    fn into_option(self) -> Option<String>;
}

impl OptionalString for &str {
    fn into_option(self) -> Option<String> {
        Some(self.to_owned())
    }
}

impl OptionalString for &String {
    fn into_option(self) -> Option<String> {
        Some(self.clone())
    }
}

impl OptionalString for String {
    fn into_option(self) -> Option<String> {
        Some(self)
    }
}

impl OptionalString for Option<String> {
    fn into_option(self) -> Self {
        self
    }
}
