//! Adding modifiers to one method of a slot, whatever the method's signature.

use std::any::Any;
use std::sync::{Arc, Mutex};

use super::lock;
use super::log::Log;
use super::owner::Owner;
use super::spy::Spy;
use crate::slot::control::Handle;
use crate::slot::role::{MethodPath, RoleInfo, Site};
use crate::slot::route::{Found, misrouted};
use crate::slot::stack::{Action, Layer, Stack};
use crate::slot::tag::{Covers, Rank, Selector, Tag, TypeName};
use crate::slot::{AnyDouble, Slot};

/// One method of one slot.
pub struct Method<'a, S: Slot> {
    stack: &'a mut Stack<S>,
    at: Place,
}

struct Place {
    role: &'static RoleInfo,
    site: Option<&'static Site>,
    selector: Selector,
}

impl Place {
    #[inline]
    fn tag(&self, name: &'static str, rank: Rank) -> Tag {
        let what = TypeName::untyped(name);
        let covers =
            if rank == Rank::Spies { Covers::Nothing } else { Covers::Method(self.selector) };
        Tag::new(self.role, what, covers, rank, self.site)
    }
}

impl<S: Slot> Handle<'_, S> {
    /// Picks a method.
    #[inline]
    pub fn method(&mut self, selector: &Selector) -> Method<'_, S> {
        Method {
            stack: self.stack,
            at: Place { role: S::ROLE, site: self.site, selector: *selector },
        }
    }
}

impl<S: Slot> Method<'_, S> {
    /// Adds a closure layer; `name` is the modifier's.
    #[inline]
    pub fn layer(self, name: &'static str, hook: Arc<S::Any>) {
        self.stack.push(self.at.tag(name, Rank::Applied), Action::Hook(hook));
    }

    /// Adds a closure that stays above all layers.
    pub fn add_capture(self, hook: Arc<S::Any>) {
        self.stack.push(self.at.tag("capture", Rank::Capture), Action::Hook(hook));
    }

    /// Adds a layer that runs the trait's own body.
    pub fn add_provided(self) {
        self.stack.push(self.at.tag("provided", Rank::Applied), Action::Provided);
    }

    /// Records every call from now on.
    pub fn spy(&mut self) -> Spy {
        self.add_spy(None)
    }

    /// Adds a spy that knows how to print the method's generic types.
    pub fn spy_with(&mut self, printers: impl Any + Send + Sync) -> Spy {
        self.add_spy(Some(Box::new(printers)))
    }

    fn add_spy(&mut self, printers: Option<Box<dyn Any + Send + Sync>>) -> Spy {
        let log = Arc::new(Log::new(S::ROLE, self.at.selector, self.at.site, printers));
        match self.stack.layer_mut() {
            Some(Layer { action: Action::Spies(logs), .. }) => logs.push(Arc::clone(&log)),
            _ => self
                .stack
                .push(self.at.tag("spy", Rank::Spies), Action::Spies(vec![Arc::clone(&log)])),
        }
        Spy { log, owner: Owner::current() }
    }

    /// Holds the value of `returns_once`.
    pub fn once<T>(&self, value: T) -> Once<T> {
        Once(Mutex::new(Some(value)), MethodPath(S::ROLE, self.at.selector.method))
    }
}

impl<S: Slot + 'static> Stack<S> {
    /// Whether the layer that takes this call is a `provided()`.
    #[inline]
    #[track_caller]
    pub fn runs_provided(&self, call: &Selector) -> bool {
        matches!(self.find(call).1, Found::Layer(Layer { action: Action::Provided, .. }))
    }
}

/// `Clone`, with an error in rolecall's terms.
#[diagnostic::on_unimplemented(
    message = "`returns` cannot repeat a `{Self}`, which is not `Clone`",
    label = "every call gets a clone of this",
    note = "use `returns_once(value)` for one call, or `answers(|..| value)` to make one for each"
)]
pub trait Repeatable: Clone {}

#[diagnostic::do_not_recommend]
impl<T: Clone> Repeatable for T {}

/// A value for one call.
pub struct Once<T>(Mutex<Option<T>>, MethodPath);

impl<T> Once<T> {
    /// Takes the value, or fails the second call.
    pub fn take(&self) -> T {
        let value = lock(&self.0).take();
        value.unwrap_or_else(|| {
            panic!(
                "`{}` was called again after `returns_once` gave its value away.\nUse `returns` or \
                 `answers` for a method that is called more than once.",
                self.1
            )
        })
    }
}

/// Gives back the closure that a modifier stored.
#[inline(always)]
pub fn hook<H: ?Sized + 'static>(hook: &(impl AnyDouble + ?Sized)) -> &H {
    match hook.as_any().downcast_ref::<Box<H>>() {
        Some(hook) => hook,
        None => misrouted(),
    }
}
