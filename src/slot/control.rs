//! The handle through which a test changes one slot.

use std::any::{Any, TypeId};
use std::fmt;
use std::ops::{Deref, DerefMut};

use super::Slot;
use super::double::{Erase, Fits, Fork, PerClone, Share};
use super::hold::Hold;
use super::role::Site;
use super::stack::{Stack, State};

/// Changes the layers of one slot. Get it from `obj.tax_slot()`, or from
/// `TaxSlot::control(&mut field)` in a struct without the derive.
///
/// ```
/// # use rolecall::prelude::*;
/// #[role]
/// trait Clock {
///     fn now(&self) -> u64;
/// }
///
/// let mut clock = ClockSlot::from_fn(|| 1);
/// ClockSlot::control(&mut clock).apply(ClockSlot::from_fn(|| 2));
/// assert_eq!(clock.now(), 2);
/// ClockSlot::control(&mut clock).undo();
/// assert_eq!(clock.now(), 1);
/// ```
///
/// # Closure modifiers
///
/// With the `testing` feature the handle also has an `on_<method>()` for each method of the role,
/// which offers:
///
/// | call | effect |
/// |---|---|
/// | `returns(value)` | answers with a clone of `value` |
/// | `returns_once(value)` | answers with `value`, and fails a second call |
/// | `answers(\|args..\| ..)` | answers with the closure's result |
/// | `around(\|orig, args..\| ..)` | answers with `orig`, the layers beneath, at hand |
/// | `before(\|args..\| ..)` | sees the arguments by reference, then calls through |
/// | `after(\|result\| ..)` | calls through, then sees the result by reference |
/// | `provided()` | runs the trait's own body for the method over the layered slot |
/// | `spy()` | records every call from now on; not a layer |
/// | `capture(\|args..\| ..)` | keeps the closure's result for every call; not a layer |
pub struct Control<'a, S: Slot + 'a>(S::Modifiers<'a>);

/// A slot, and the field that it is in.
pub struct Handle<'a, S: Slot> {
    pub(crate) stack: &'a mut Stack<S>,
    pub(crate) site: Option<&'static Site>,
}

/// The generated type that has a role's `on_*` methods.
pub trait Modifiers<'a, S: Slot> {
    /// Wraps a handle.
    fn from_handle(handle: Handle<'a, S>) -> Self;
    /// Borrows the handle.
    fn handle(&self) -> &Handle<'a, S>;
    /// Borrows the handle mutably.
    fn handle_mut(&mut self) -> &mut Handle<'a, S>;
    /// Unwraps the handle.
    fn into_handle(self) -> Handle<'a, S>;
}

/// Makes the control handle for `slot`.
pub fn control<'a, S: Slot>(slot: &'a mut S, site: Option<&'static Site>) -> Control<'a, S> {
    Control(Modifiers::from_handle(Handle { stack: slot.stack_mut(), site }))
}

impl<'a, S: Slot + 'static> Control<'a, S> {
    /// Adds `double` as the outermost layer: an implementor of the role replaces it, and one of
    /// its `Around` trait wraps it. Later clones of the object share the double.
    pub fn apply<R: 'static, K: Erase<S, R>>(&mut self, double: R)
    where
        S: Fits<K, R>,
    {
        self.apply_as::<K, R, Share>(double);
    }

    /// As [`apply`](Self::apply), but each later clone of the object gets its own clone of the
    /// double, so `&mut self` methods work on all of them.
    pub fn apply_cloned<R: Clone + 'static, K: Erase<S, R>>(&mut self, double: R)
    where
        S: Fits<K, R>,
    {
        self.apply_as::<K, R, PerClone>(double);
    }

    pub(crate) fn apply_as<K: Erase<S, R>, R: 'static, F: Fork<R>>(&mut self, double: R) {
        let handle = self.0.handle_mut();
        handle.stack.apply::<K, R, F>(double, handle.site);
    }

    /// Removes the newest layer, and says whether there was one. What the object was built with
    /// stays, and so do spies and captures.
    pub fn undo(&mut self) -> bool {
        self.0.handle_mut().stack.undo()
    }

    /// Removes every layer applied since the object was built. Spies and captures stay.
    pub fn reset(&mut self) {
        while self.undo() {}
    }

    /// Whether a double of type `R` is in this slot.
    pub fn does<R: 'static>(&self) -> bool {
        self.0.handle().stack.does(TypeId::of::<R>())
    }

    /// The newest double or injected implementation of type `R`, even beneath other layers.
    pub fn double<R: 'static>(self) -> Option<&'a R> {
        let mut stack = &*self.0.into_handle().stack;
        while let Some(layer) = stack.layer() {
            if let Some(double) = layer.double() {
                return Some(double);
            }
            stack = layer.inner.stack();
        }
        match &stack.0 {
            State::Real(held) => (held.get() as &dyn Any).downcast_ref(),
            State::Node(_) => None,
        }
    }

    /// As [`double`](Self::double), but mutable: for a mock's `checkpoint`, say.
    ///
    /// # Panics
    ///
    /// If a clone of the object shares the double.
    #[track_caller]
    pub fn double_mut<R: 'static>(self) -> Option<&'a mut R> {
        let stack = self.0.into_handle().stack;
        let depth = stack.layers().take_while(|layer| layer.double::<R>().is_none()).count();
        let stack = stack.descend(depth);
        if stack.layer().is_some() {
            return stack.layer_mut()?.double_mut();
        }
        match &mut stack.0 {
            State::Real(held) => (held.get_mut() as &mut dyn Any).downcast_mut(),
            State::Node(_) => None,
        }
    }

    /// Names the newest layer, in its failures and in the slot's `Debug`.
    ///
    /// # Panics
    ///
    /// If the slot has no layer.
    #[cfg(feature = "testing")]
    #[track_caller]
    pub fn label(&mut self, label: impl Into<String>) {
        let top = self.0.handle_mut().stack.top_of(super::tag::Rank::Applied);
        let Some(layer) = top.layer_mut() else {
            panic!("this `{}Slot` has no layer to label.\nApply the double first.", S::ROLE.name)
        };
        layer.tag.label = Some(label.into().into());
    }
}

impl<'a, S: Slot> Deref for Control<'a, S> {
    type Target = S::Modifiers<'a>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<S: Slot> DerefMut for Control<'_, S> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<S: Slot> fmt::Debug for Control<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.handle().stack.fmt(f)
    }
}
